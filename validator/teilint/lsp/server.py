"""The language server. Each feature is a module in features/ that has a function `register(server)`."""

import asyncio
import pkgutil
from collections.abc import Awaitable, Callable, Iterable
from importlib import import_module
from inspect import isawaitable
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from teilint.assist.checking.kept_findings import TextChange
from teilint.display import shortened
from teilint.documents.differences import differences
from teilint.findings import Edit, TeilintError
from teilint.lsp import features, uris
from teilint.lsp.checking.live import LiveChecks
from teilint.lsp.lines import TextLines
from teilint.lsp.workspace import EditorWorkspace
from teilint.session.options import Options
from teilint.version import __version__

Actions = Iterable[types.CodeAction]
ActionSource = Callable[[types.CodeActionParams], Actions | Awaitable[Actions]]
_Source = TypeVar("_Source", bound=ActionSource)


class EditorProtocol(LanguageServerProtocol):
    """The protocol, with texts kept by us: pygls goes through the whole of one at each keystroke."""

    _server: "TeiServer"

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        document, editor = params.text_document, self._server.editor
        text = editor.put(document.uri, document.version, TextLines(document.text, editor.encoding))
        self._server.checks.opened(text.path)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        document, editor = params.text_document, self._server.editor
        if (text := editor.open.get(editor.path_of(document.uri))) is None:
            return
        lines, changes = text.lines, []
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                edits, after = [(change.range, change.text)], lines.changed(change.range, change.text)
            else:
                found = differences(lines.text, change.text)
                edits = [(lines.range(start, end), new) for start, end, new in found]
                after = TextLines(change.text, editor.encoding)
            changes.append(TextChange(text.path, [Edit(lines.span(text.path, at), new) for at, new in edits]))
            lines = after
        editor.put(text.uri, document.version, lines)
        self._server.checks.edited(text.path, changes)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        if text := self._server.editor.close(params.text_document.uri):
            self._server.checks.closed(text.path)

    @lsp_method(types.EXIT)
    def lsp_exit(self, *_: object) -> None:  # type: ignore[override]
        self._server.ended.set_result(0 if self._shutdown else 1)

    def _send_handler_result(self, future: Any, *, msg_id: str | int) -> None:
        """A TeilintError is an answer in words, not a fault with a traceback."""
        if future.cancelled() or not isinstance(error := future.exception(), TeilintError):
            super()._send_handler_result(future, msg_id=msg_id)
            return
        self._request_futures.pop(msg_id, None)
        refusal = JsonRpcException(shortened(str(error)), types.LSPErrorCodes.RequestFailed.value)
        self._send_response(msg_id, error=refusal.to_response_error())


class TeiServer(LanguageServer):
    """The language server. The open texts are in `editor`. The `workspace` of pygls has only the folders."""

    ended: "asyncio.Future[int]"

    def __init__(self, options: Options, baseline: str | None = None, is_restricted: bool = False) -> None:
        super().__init__("teilint", __version__, protocol_cls=EditorProtocol)
        self.editor = EditorWorkspace(options, baseline, is_restricted)
        self.checks = LiveChecks(self, self.editor)
        self._action_sources: list[tuple[tuple[str, ...], ActionSource]] = []
        for module in pkgutil.iter_modules(features.__path__, f"{features.__name__}."):
            if register := getattr(import_module(module.name), "register", None):
                register(self)
        self._register_own()

    def code_actions(self, *kinds: str) -> Callable[[_Source], _Source]:
        """Decorates a function that offers actions of these kinds. It may be a coroutine."""

        def add(source: _Source) -> _Source:
            self._action_sources.append((kinds, source))
            return source

        return add

    def _register_own(self) -> None:
        kinds = list(dict.fromkeys(kind for each, _ in self._action_sources for kind in each))
        options = types.CodeActionOptions(code_action_kinds=kinds, resolve_provider=True)

        @self.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)
        async def actions(params: types.CodeActionParams) -> list[types.CodeAction]:
            only, found = params.context.only, list[types.CodeAction]()
            for offered, source in self._action_sources:
                if any(is_wanted(kind, only) for kind in offered):
                    result = source(params)
                    found += await result if isawaitable(result) else result
            return [action for action in found if is_wanted(action.kind or "", only)]

        @self.feature(types.TEXT_DOCUMENT_DID_SAVE)
        def saved(params: types.DidSaveTextDocumentParams) -> None:
            self.checks.saved(self.editor.path_of(params.text_document.uri))

        @self.feature(types.INITIALIZE)
        def initialize(params: types.InitializeParams) -> None:
            encoding = self.workspace.position_encoding or types.PositionEncodingKind.Utf16
            self.editor.encoding = types.PositionEncodingKind(encoding).value
            edits = params.capabilities.workspace and params.capabilities.workspace.workspace_edit
            self.editor.has_versioned_edits = bool(edits and edits.document_changes)
            folders_changed(None)

        @self.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
        def folders_changed(_: object) -> None:
            named = [folder.uri for folder in self.workspace.folders.values()] or [self.workspace.root_uri]
            self.editor.roots[:] = filter(None, (uris.path_of(uri) for uri in named if uri))


def is_wanted(kind: str, only: Iterable[str] | None) -> bool:
    """Whether an action of this kind answers a request for `only` these."""
    return not only or any(kind == each or kind.startswith(f"{_plain(each)}.") for each in only)


def _plain(kind: str) -> str:
    return kind.value if isinstance(kind, types.CodeActionKind) else kind

"""Code actions: each finding's fixes, and all safe ones at once."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from lsprotocol import types

from teilint.documents.differences import Replacement
from teilint.findings import Diagnostic, Fix, TeilintError
from teilint.lsp.checking.subjects import CheckedFile
from teilint.lsp.diagnostics import as_diagnostic
from teilint.lsp.server import TeiServer, is_wanted
from teilint.lsp.workspace import EditorWorkspace
from teilint.resources import is_url

QUICK_FIX, FIX_ALL = "quickfix", "source.fixAll.teilint"
_FIX_ALL_TITLE = "Fix all that are safe"
_WAIT_SECONDS = 10


def register(server: TeiServer) -> None:
    actions = FixActions(server)
    server.code_actions(QUICK_FIX, FIX_ALL)(actions.offered)

    @server.feature(types.CODE_ACTION_RESOLVE)
    async def resolve(action: types.CodeAction) -> types.CodeAction:
        if isinstance(action.data, dict) and isinstance(uri := action.data.get("fixAll"), str):
            action.edit = await actions.all_safe(server.editor.path_of(uri))
        return action


class FixActions:
    def __init__(self, server: TeiServer) -> None:
        self._server, self._editor, self._checks = server, server.editor, server.checks
        self._last: tuple[object, list[Replacement]] = (None, [])

    async def offered(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        path, only = self._editor.path_of(params.text_document.uri), params.context.only
        # An editor that asks of its own accord asks again when the diagnostics come.
        is_idle = params.context.trigger_kind == types.CodeActionTriggerKind.Automatic and not only
        owners: list[CheckedFile] = []
        with suppress(TimeoutError):
            async with asyncio.timeout(0 if is_idle else _WAIT_SECONDS):
                owners = await self._checks.settled(path)
        reviews = [each.review for each in owners if each.review]
        findings = [each for review in reviews for each in review.findings if each.file == path]
        here = list(self._at(params.range, path, findings))
        actions = list(self._quick_fixes(path, here)) if is_wanted(QUICK_FIX, only) else []
        safe = [each for each in findings if any(fix.safe for fix in each.fixes)]
        # VS Code's menu at a finding leaves out source actions.
        kinds = [QUICK_FIX] if len(safe) > 1 and not set(safe).isdisjoint(here) else []
        kinds += [FIX_ALL] if safe or any(review.omitted for review in reviews) else []
        for kind in (each for each in kinds if is_wanted(each, only)):
            actions.append(action := types.CodeAction(_FIX_ALL_TITLE, kind=kind))
            if self._may_defer() and not (only and kind == FIX_ALL):
                action.data = {"fixAll": params.text_document.uri}
                continue
            with suppress(TeilintError):
                action.edit = await self.all_safe(path)
            if action.edit is None:
                actions.pop()
        return actions

    async def all_safe(self, path: str) -> types.WorkspaceEdit:
        """As `teilint check --fix` would change this file. Raises TeilintError."""
        owners = await self._checks.settled(path)
        text = self._editor.open.get(path)
        state = text, [each.review for each in owners]
        if owners and self._last[0] != state:
            # A request that is taken back must not cost the worker.
            job = self._checks.foreground.call("safe_fixes", path, [each.path for each in owners])
            self._last = state, [Replacement(*each) for each in await asyncio.shield(job)]
        if not owners or self._editor.open.get(path) is not text:
            raise TeilintError("The text has changed meanwhile. Try again.")
        if not self._last[1]:
            raise TeilintError("No fix is safe here: each would bring another finding.")
        return self._editor.edit({path: self._last[1]})

    def _may_defer(self) -> bool:
        document = self._server.client_capabilities.text_document
        support = document and document.code_action and document.code_action.resolve_support
        return bool(support and "edit" in support.properties)

    def _at(self, where: types.Range, path: str, findings: list[Diagnostic]) -> Iterator[Diagnostic]:
        for finding in findings:
            own = self._editor.lines(path).range_of(finding.span)
            if finding.fixes and own.start <= where.end and where.start <= own.end:
                yield finding

    def _quick_fixes(self, path: str, findings: list[Diagnostic]) -> Iterator[types.CodeAction]:
        for fix, finding in {each: owner for owner in findings for each in owner.fixes}.items():
            if not any(is_url(span.file) for span, _ in fix.edits):
                yield types.CodeAction(
                    fix.title,
                    kind=QUICK_FIX,
                    diagnostics=[as_diagnostic(finding, self._editor.lines(path))],
                    is_preferred=fix.safe,
                    edit=_edit_of(fix, self._editor),
                )


def _edit_of(fix: Fix, editor: EditorWorkspace) -> types.WorkspaceEdit:
    by_file = defaultdict(list)
    for span, text in fix.edits:
        lines = editor.lines(span.file)
        by_file[span.file].append(Replacement(*lines.offsets_of(span), text.replace("\n", lines.line_ending)))
    return editor.edit(by_file)

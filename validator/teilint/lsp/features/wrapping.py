"""Wrapping the selection in an element: as code actions, and as the request teilint/wrappers."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from lsprotocol import types

from teilint.assist.completion.wrapping import Wrapper, wrappers
from teilint.lsp.features.completion import situations_of
from teilint.lsp.server import TeiServer

WRAP = "refactor.rewrite.wrap"
# Among other actions. Whoever asks for this kind alone gets all.
_MOST_ACTIONS = 20


def register(server: TeiServer) -> None:
    editor = server.editor

    def around(uri: str, selection: types.Range) -> Iterator[Wrapper]:
        start, end = sorted(editor.cursor(uri, each) for each in (selection.start, selection.end))
        context = editor.context(start)
        return wrappers(start, end.offset, context, situations_of(server)) if context else iter(())

    @server.code_actions(WRAP)
    def actions(params: types.CodeActionParams) -> Iterator[types.CodeAction]:
        uri, is_asked_for = params.text_document.uri, WRAP in (params.context.only or ())
        if params.range.start == params.range.end and not is_asked_for:
            return
        for wrapper in islice(around(uri, params.range), None if is_asked_for else _MOST_ACTIONS):
            edit = editor.edit({editor.path_of(uri): wrapper.edits})
            yield types.CodeAction(f"Wrap in <{wrapper.name}>", kind=WRAP, edit=edit)

    @server.feature("teilint/wrappers")
    def listed(params: Any) -> list[dict[str, object]]:
        uri, edges = params.textDocument.uri, (params.range.start, params.range.end)
        selection = types.Range(*(types.Position(each.line, each.character) for each in edges))
        lines = editor.lines(editor.path_of(uri))
        return [
            {"name": name, "description": description, "edits": list(map(lines.text_edit, edits))}
            for name, description, edits in around(uri, selection)
        ]

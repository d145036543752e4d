"""textDocument/completion."""

import re
from functools import cache
from itertools import count

from lsprotocol import types

from teilint.assist.completion.completer import Completer
from teilint.assist.completion.situation import Situations
from teilint.assist.completion.suggestion import BLANK, Suggestion, without_blanks
from teilint.documents.scan.places import is_in_tag
from teilint.lsp.lines import TextLines
from teilint.lsp.server import TeiServer

_TRIGGERS = ["<", "/", " ", '"', "'", "#", ":"]
_KINDS = {
    "element": types.CompletionItemKind.Class,
    "end-tag": types.CompletionItemKind.Keyword,
    "attribute": types.CompletionItemKind.Property,
    "value": types.CompletionItemKind.EnumMember,
    "pointer": types.CompletionItemKind.Reference,
    "name": types.CompletionItemKind.Reference,
}
_SPECIAL_IN_SNIPPETS = re.compile(rf"[\\$}}{BLANK}]")


@cache
def situations_of(server: TeiServer) -> Situations:
    return Situations(xinclude=server.editor.options.xinclude)


def register(server: TeiServer) -> None:
    completer = Completer(situations_of(server))

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=_TRIGGERS))
    def completion(params: types.CompletionParams) -> types.CompletionList:
        editor = server.editor
        cursor = editor.cursor(params.text_document.uri, params.position)
        is_triggered = params.context and params.context.trigger_character
        # A space or a quotation mark in prose asks for nothing.
        if (is_triggered and not is_in_tag(cursor.text, cursor.offset)) or not (
            context := editor.context(cursor)
        ):
            return types.CompletionList(False, [])
        found = completer.at(cursor, context, editor.session)
        writer = _ItemWriter(server.client_capabilities, editor.lines(cursor.path))
        return types.CompletionList(
            not found.complete, [writer.item(*each) for each in enumerate(found.items)]
        )


class _ItemWriter:
    def __init__(self, capabilities: types.ClientCapabilities, lines: TextLines) -> None:
        completion = capabilities.text_document and capabilities.text_document.completion
        able = completion and completion.completion_item
        self._has_snippets = bool(able and able.snippet_support)
        self._has_tags = bool(able and able.tag_support)
        self._range = cache(lines.range)

    def item(self, rank: int, suggestion: Suggestion) -> types.CompletionItem:
        """A description goes as a plain string, which no editor reads as Markdown."""
        (start, end, text), also = suggestion.edit, suggestion.also
        is_snippet = self._has_snippets and text != without_blanks(text)
        notes = filter(None, (suggestion.detail, "deprecated" if suggestion.is_deprecated else ""))
        return types.CompletionItem(
            suggestion.label,
            kind=_KINDS[suggestion.kind],
            tags=[types.CompletionItemTag.Deprecated]
            if suggestion.is_deprecated and self._has_tags
            else None,
            detail=", ".join(notes) or None,
            documentation=suggestion.description or None,
            sort_text=f"{rank:05}",
            filter_text=suggestion.sought_by or None,
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
            text_edit=types.TextEdit(
                self._range(start, end), _snippet(text) if is_snippet else without_blanks(text)
            ),
            additional_text_edits=also and [types.TextEdit(self._range(also.start, also.end), also.text)],
        )


def _snippet(template: str) -> str:
    stops = count(1)
    return _SPECIAL_IN_SNIPPETS.sub(lambda m: f"${next(stops)}" if m[0] == BLANK else f"\\{m[0]}", template)

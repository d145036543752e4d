"""Hover, definition, references and rename."""

import os
import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from lsprotocol import types

from teilint.assist.editing.buffers import Cursor
from teilint.assist.editing.context import EditingContext
from teilint.assist.navigation.explaining import AskedName, Explainer
from teilint.assist.navigation.labels import source_at
from teilint.assist.navigation.linked_documents import Anchor
from teilint.assist.navigation.navigator import Navigator, Pointed, pointing_attribute
from teilint.assist.navigation.renaming import unread_caution
from teilint.display import shortened
from teilint.documents.differences import Replacement
from teilint.documents.scan.places import CursorPlace, place_at
from teilint.documents.scan.tags import attributes_between, token_at
from teilint.findings import TeilintError
from teilint.lsp.server import TeiServer

_Params = (
    types.HoverParams
    | types.DefinitionParams
    | types.ReferenceParams
    | types.PrepareRenameParams
    | types.RenameParams
)
_MOST_TARGETS = 3
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>&~|#$!]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]")
_NAME = re.compile(r"(<[\w:.-]+>|(?<!\S)@[\w:.-]*\w)")


class _Request(NamedTuple):
    cursor: Cursor
    place: CursorPlace
    context: EditingContext
    pointed: Pointed | None

    @property
    def identified(self) -> Anchor | None:
        """The element whose identifier is at the cursor."""
        return (
            next((each for each in self.pointed.anchors if each.identifier), None) if self.pointed else None
        )


def register(server: TeiServer) -> None:
    feature = _Navigation(server)
    # pygls marks the function that it is given, which a bound method does not allow.
    server.feature(types.TEXT_DOCUMENT_HOVER)(lambda params: feature.hover(params))
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(lambda params: feature.definition(params))
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(lambda params: feature.references(params))
    server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(lambda params: feature.prepare_rename(params))
    server.feature(types.TEXT_DOCUMENT_RENAME)(lambda params: feature.rename(params))


class _Navigation:
    def __init__(self, server: TeiServer) -> None:
        self._server, self._editor = server, server.editor
        self._navigator = Navigator(server.editor.contexts, server.editor.roots)
        self._explainer = Explainer(server.editor.contexts)

    def hover(self, params: types.HoverParams) -> types.Hover | None:
        if not (request := self._request(params)):
            return None
        offered = self._server.client_capabilities.text_document
        formats = offered and offered.hover and offered.hover.content_format
        kind = types.MarkupKind((formats or [types.MarkupKind.PlainText])[0])
        words, code = (as_markdown, as_code_block) if kind == types.MarkupKind.Markdown else (str, str)
        lines, parts = self._editor.lines(request.cursor.path), []
        if request.pointed and not request.pointed.is_definition:
            for anchor in request.pointed.anchors[:_MOST_TARGETS]:
                target = self._editor.lines(anchor.span.file)
                source = source_at(target.text, target.offsets_of(anchor.span)[0]) if anchor.element else ""
                parts += [words(_heading(anchor)), *([code(source)] if source else [])]
        elif subject := self._subject(request):
            parts += map(words, self._explainer.paragraphs(subject))
        where = lines.range(request.place.start, request.place.end)
        return types.Hover(types.MarkupContent(kind, "\n\n".join(parts)), where) if parts else None

    def definition(self, params: types.DefinitionParams) -> list[types.Location] | None:
        if not (request := self._request(params)):
            return None
        if request.pointed:
            return [self._location(each) for each in request.pointed.anchors if os.path.isabs(each.span.file)]
        # A pointer that leads nowhere must not lead to the ODD.
        subject = None if pointing_attribute(request.place, request.context) else self._subject(request)
        spans = self._explainer.lines(subject) if subject else []
        return self._editor.locations(each for each in spans if os.path.isabs(each.file)) or None

    def references(self, params: types.ReferenceParams) -> list[types.Location] | None:
        if not (request := self._request(params)) or not (anchor := request.identified):
            return None
        usage = self._navigator.usage(anchor, request.context, list(self._editor.open))
        if usage.unread:
            self._warn(unread_caution(usage))
        roles = ("pointer", "definition") if params.context.include_declaration else ("pointer",)
        return self._editor.locations(each.span for each in usage.mentions if each.role in roles)

    def prepare_rename(self, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
        _, pointed, anchor = self._renamable(params)
        return types.PrepareRenamePlaceholder(self._editor.location(pointed.span).range, anchor.identifier)

    def rename(self, params: types.RenameParams) -> types.WorkspaceEdit:
        context, _, anchor = self._renamable(params)
        edits, cautions = self._navigator.rename(anchor, params.new_name, context, list(self._editor.open))
        replacements, lines = defaultdict(list), cache(self._editor.lines)
        for span, text in edits:
            replacements[span.file].append(Replacement(*lines(span.file).offsets_of(span), text))
        for caution in cautions:
            self._warn(caution)
        return self._editor.edit(replacements)

    def _request(self, params: _Params) -> _Request | None:
        cursor = self._editor.cursor(params.text_document.uri, params.position)
        if not (context := self._editor.context(cursor)):
            return None
        place = place_at(cursor.text, cursor.offset)
        return _Request(cursor, place, context, self._navigator.pointed(cursor, place, context))

    def _location(self, anchor: Anchor) -> types.Location:
        """That of the identifier itself, where one can go on to references or a rename."""
        location, lines = self._editor.location(anchor.span), self._editor.lines(anchor.span.file)
        if anchor.identifier:
            tag = token_at(lines.text, lines.offset(location.range.start))
            for each in attributes_between(lines.text, tag.start + 1 + len(tag.name), tag.end):
                if each.name in ("xml:id", "id") and each.value.strip() == anchor.identifier:
                    location.range = lines.range(each.value_start, each.value_end)
        return location

    def _subject(self, request: _Request) -> AskedName | None:
        return self._explainer.subject(request.cursor.text, request.place, request.context)

    def _renamable(self, params: _Params) -> tuple[EditingContext, Pointed, Anchor]:
        if (request := self._request(params)) and request.pointed and request.identified:
            return request.context, request.pointed, request.identified
        raise TeilintError(
            "There is no identifier here to rename. "
            "Put the cursor in an xml:id, or in a pointer that leads to one."
        )

    def _warn(self, text: str) -> None:
        self._server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, shortened(text)))


def _heading(anchor: Anchor) -> str:
    name = os.path.basename(anchor.span.file)
    if not anchor.element:
        return f"The file {shortened(anchor.span.file)}"
    place = f"<{anchor.element}> in {name}, line {anchor.span.line}"
    return f"{anchor.label}: {place}" if anchor.label else place


def as_markdown(text: str) -> str:
    """One paragraph, in which nothing is a link or a tag. Names of elements and attributes are code."""
    parts = _NAME.split(" ".join(text.split()))
    return "".join(
        f"`{part}`" if n % 2 else _MARKDOWN_SIGNS.sub(r"\\\g<0>", part) for n, part in enumerate(parts)
    )


def as_code_block(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}xml\n{text}\n{fence}"

"""From a place in a text to what it points at, and to all else that points there."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from teilint.assist.completion.identifiers import PointerFinder
from teilint.assist.editing.buffers import Cursor
from teilint.assist.editing.context import EditingContext, EditingContexts
from teilint.assist.editing.includers import Includers
from teilint.assist.navigation.linked_documents import (
    ID_ATTRIBUTES,
    Anchor,
    LinkedDocument,
    LinkedDocuments,
    ParsedDocuments,
    anchor_of,
)
from teilint.assist.navigation.mentions import DocumentMentions, IdMention
from teilint.assist.navigation.pointing_attributes import Pointing, pointing
from teilint.assist.navigation.renaming import IdRenaming, check_name, renaming
from teilint.assist.navigation.usage import IdUsage
from teilint.documents.scan.places import CursorPlace
from teilint.documents.scan.tags import TextElement, expanded
from teilint.documents.text import SourceFile
from teilint.documents.xinclude.include_element import INCLUDE
from teilint.documents.xinclude.pointers import PointerError, select
from teilint.findings import Span, TeilintError
from teilint.links.syntax import private_prefix
from teilint.resources import is_url, join

_MOST_CANDIDATES = 50_000


class Pointed(NamedTuple):
    """What is written at `span` leads to the `anchors`. A definition leads to its own element."""

    span: Span
    anchors: list[Anchor]
    is_definition: bool = False


def span_in(path: str, text: str, start: int, end: int) -> Span:
    """The span between offsets into a text whose line endings are as they were written."""
    before = (SourceFile(path, text[:offset].removeprefix("\ufeff")) for offset in (start, end))
    first, last = (file.line_and_column(file.length) for file in before)
    return Span(path, *first, *last)


def pointing_attribute(place: CursorPlace, context: EditingContext) -> str | None:
    """The name of the attribute in whose value the place is, if that may hold an identifier or pointers."""
    if place.kind != "attribute-value" or not place.element or not place.attribute:
        return None
    name = expanded(place.attribute.name, place.namespaces, is_attribute=True)
    schemas = [schema for _, schema in context.grammars]
    return name if name in ID_ATTRIBUTES or pointing(schemas, place.element.name, name) != "text" else None


class Navigator:
    """Finds where pointers lead, and what points to an identifier.

    Keep one for as long as the editor runs. `roots` are the folders that it has open.
    """

    def __init__(self, contexts: EditingContexts, roots: Sequence[str] = ()) -> None:
        self._contexts = contexts
        self._roots = roots
        self._parsed = ParsedDocuments()
        self._identifiers = PointerFinder()
        self._includers = Includers(roots)

    def pointed(self, cursor: Cursor, place: CursorPlace, context: EditingContext) -> Pointed | None:
        """Where the identifier, pointer or include at the cursor leads, if anywhere."""
        if place.element and place.element.name == INCLUDE and place.kind != "other":
            return self._included(cursor, place, place.element, context)
        if not place.element or not (name := pointing_attribute(place, context)):
            return None
        at = span_in(cursor.path, cursor.text, cursor.offset, cursor.offset)
        for whole in self._documents_for(context, cursor.text[place.start : place.end]):
            try:
                found = self._mention_at(at, self._documents().of(whole), place.element, name)
            except TeilintError:
                if skimmed := self._skimmed(cursor, place, context, whole, name):
                    return skimmed
            else:
                if found:
                    return Pointed(found.span, found.anchors, found.role == "definition")
        return None

    def usage(self, anchor: Anchor, context: EditingContext, opened: Sequence[str] = ()) -> IdUsage:
        """The mentions of an identifier. `opened` are the files that the editor has open."""
        return self._usage(anchor, context, opened, self._documents())

    def rename(
        self, anchor: Anchor, name: str, context: EditingContext, opened: Sequence[str] = ()
    ) -> IdRenaming:
        if name == anchor.identifier:
            return IdRenaming([], [])
        check_name(name)
        documents = self._documents()
        return renaming(self._usage(anchor, context, opened, documents), name, documents)

    def _documents(self) -> LinkedDocuments:
        return LinkedDocuments(self._contexts.session, self._parsed)

    def _usage(
        self, anchor: Anchor, context: EditingContext, opened: Sequence[str], documents: LinkedDocuments
    ) -> IdUsage:
        files = [each for each in (context.path, context.whole, anchor.span.file) if not is_url(each)]
        folders = []
        for path in files:
            around = [root for root in self._roots if path.startswith(os.path.join(root, ""))]
            configured = documents.session.project(path).folder
            folders += [*around, str(configured)] if configured else around or [os.path.dirname(path)]
        return IdUsage(anchor, dict.fromkeys([*folders, *files, *opened]), documents, self._mentions)

    def _mentions(self, linked: LinkedDocument, only: str | None = None) -> DocumentMentions:
        # Most documents of a project do not mention the identifier, and need no schema.
        context = cache(lambda: self._contexts.of(linked.document.location))

        def kind_of(element: str, attribute: str) -> Pointing:
            schemas = [schema for _, schema in context().grammars]
            return pointing(schemas, element, attribute) if context().is_ours else "text"

        return DocumentMentions(linked, kind_of, only)

    def _documents_for(self, context: EditingContext, pointer: str) -> Iterator[str]:
        """The documents in which to read the text. A corpus may have what one of its texts points to."""
        yield from dict.fromkeys((context.whole, context.path))
        if not pointer.startswith("#") and not private_prefix(pointer):
            return
        seen = [context.whole]
        while (found := next(self._includers.of(seen[-1], context.project), None)) and found.path not in seen:
            seen.append(found.path)
            yield found.path

    def _mention_at(self, at: Span, linked: LinkedDocument, tag: TextElement, name: str) -> IdMention | None:
        document, identity = linked.document, linked.others.identity
        mentions, here = self._mentions(linked), (at.line, at.column)
        for element in document.root.iter(f"{{*}}{tag.tag.name.rpartition(':')[2]}"):
            if name in element.attrib:
                span = document.position(element, name)
                if (span.line, span.column) <= here <= span.end and identity(span.file) == identity(at.file):
                    for each in mentions.in_attribute(document.parsed, element, name):
                        if (each.extent.line, each.extent.column) <= here <= each.extent.end and each.anchors:
                            return each if each.role != "lookalike" else None
        return None

    def _skimmed(
        self, cursor: Cursor, place: CursorPlace, context: EditingContext, whole: str, name: str
    ) -> Pointed | None:
        """While the document is not well-formed, go by the pointers that completion would offer."""
        word, is_definition = cursor.text[place.start : place.end], name in ID_ATTRIBUTES
        written = f"#{word}" if is_definition else word
        project = context.project
        offered = self._identifiers.pointers(project, cursor, written, whole=whole, most=_MOST_CANDIDATES)
        if not (known := next((each for each in offered.pointers if each.written == written), None)):
            return None
        is_own = known.file == cursor.path
        text = cursor.text if is_own else self._identifiers.files.of(known.file, project.resolver).text
        start = span_in(known.file, text, known.offset, known.offset + 1 + len(known.element))
        anchor = Anchor(start, known.identifier, known.element, known.label)
        return Pointed(span_in(cursor.path, cursor.text, place.start, place.end), [anchor], is_definition)

    def _included(
        self, cursor: Cursor, place: CursorPlace, include: TextElement, context: EditingContext
    ) -> Pointed | None:
        """Where an include leads. Only its tag is read, so this works while its file is broken."""
        resolver, base = context.project.resolver, cursor.path
        try:
            for element in (*place.ancestors, include):
                base = join(element.get("xml:base") or "", base)
            path = resolver.locate(href, base) if (href := include.get("href")) else cursor.path
        except TeilintError:
            return None
        if is_url(path) or resolver.files.kind(path) != "file":
            return None
        anchors = []
        if pointer := (include.get("xpointer") or include.get("fragid") or "").strip():
            with suppress(TeilintError, PointerError):
                document = self._documents().of(path).document
                nodes = select(pointer, document.parsed).nodes
                elements = (each for each in nodes if isinstance(each.tag, str))
                anchors = [anchor_of(document, each, each.get(ID_ATTRIBUTES[0], "")) for each in elements]
        # Only the identifier itself stands for it: on the href, nothing is to be renamed.
        word = cursor.text[place.start : place.end]
        anchors = [each if each.identifier == word else each._replace(identifier="") for each in anchors]
        span = span_in(cursor.path, cursor.text, place.start, place.end)
        return Pointed(span, anchors or [Anchor(Span(path))])

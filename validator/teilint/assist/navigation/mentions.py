"""The places in one document at which identifiers are defined or pointed to."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import chain
from typing import Literal, NamedTuple
from urllib.parse import unquote

from lxml.etree import XPath, _Element

from teilint.assist.completion.abbreviation import Abbreviation
from teilint.assist.navigation.linked_documents import ID_ATTRIBUTES, Anchor, LinkedDocument, anchor_of
from teilint.assist.navigation.pointing_attributes import Pointing
from teilint.documents.reading import Parsed
from teilint.documents.scan import markup
from teilint.documents.xinclude.include_element import INCLUDE
from teilint.findings import Span, TeilintError
from teilint.links.following import LinkContext
from teilint.links.shared_ids import PrefixDef, Targets, prefix_def
from teilint.links.syntax import PREFIX_DEF, is_in_example, is_under_base, pointer_spans, private_prefix

_VALUES = XPath("//@*", smart_strings=False)
_CHARACTER = re.compile(r"&#?\w+;|.", re.DOTALL)
_QUOTED_WORD = re.compile(r"""(?<=['"])[^\s'"]++(?=['"])""")
_XPOINTERS = ("xpointer", "fragid")
# A lookalike reads as a pointer to the identifier, but stands where it is none, or is not understood.
Role = Literal["definition", "pointer", "lookalike"]
# In these schemes a bare name is an identifier (TEI Guidelines, "TEI XPointer Schemes", and element()).
_TAKE_NAMES = ("left", "right", "range", "string-index", "string-range", "match", "element")
_NAME = r"[^\W\d][\w.\u00b7\u0300-\u036f-]*+"
_SCHEME_TOKEN = re.compile(
    rf"(?:id\s*+\((?=\s*+{markup.QUOTED}\s*+\))|@xml:id\s*+(?:=|eq))\s*+(?P<ids>{markup.QUOTED})"
    rf"|{markup.QUOTED}|\^."
    rf"|(?P<opens>(?:{_NAME})?)\(|(?P<closes>\))|(?<=[(,])\s*+(?P<name>{_NAME})(?=\s*+(?P<next>[,)/]))|{_NAME}"
)


class IdMention(NamedTuple):
    """A place at which an identifier is defined or pointed to.

    `span` is what changes with the identifier's name, and `extent` the whole pointer.
    `respell` gives the text of `span` for another name, if there is one. It is None if the text is not
    written out there, but comes from an entity or a DTD. A mention `is_local` if it names no file.
    """

    role: Role
    anchors: list[Anchor]
    span: Span
    extent: Span
    respell: Callable[[str], str | None] | None
    is_local: bool


class _Found(NamedTuple):
    """As a mention, by offsets in an attribute's value."""

    role: Role
    anchors: list[Anchor]
    span: tuple[int, int]
    extent: tuple[int, int]
    is_local: bool = True
    respell: Callable[[str], str | None] = str


class DocumentMentions:
    """Finds the mentions of identifiers in one document.

    `pointing` says what an element's attribute holds. With `only`, other identifiers are passed over.
    """

    def __init__(
        self, linked: LinkedDocument, pointing: Callable[[str, str], Pointing], only: str | None = None
    ) -> None:
        self._linked, self._document = linked, linked.document
        self._pointing = cache(pointing)
        self._only = only
        self._lookup = cache(linked.links.lookup)

    def all(self) -> Iterator[IdMention]:
        document = self._document
        if values := set(filter(self._may_concern, set(_VALUES(document.root)))):
            for element in document.root.iter("*"):
                for name, value in element.items():
                    if value in values:
                        yield from self.in_attribute(document.parsed, element, name)
        # The includes, with the fallbacks that were not needed, are not in that tree.
        is_expanded = document.unexpanded is not document.parsed
        for include in document.unexpanded.root.iter(INCLUDE) if is_expanded else ():
            for element in include.iter("*"):
                for name, value in element.items():
                    if name not in ID_ATTRIBUTES and self._may_concern(value):
                        yield from self.in_attribute(document.unexpanded, element, name)

    def in_attribute(self, parsed: Parsed, element: _Element, name: str) -> Iterator[IdMention]:
        written, text = parsed.written_attributes(element)[name], parsed.text
        raw, first = written[2][1:-1], written.start(2) + 1
        starts = [*(each.start() for each in _CHARACTER.finditer(raw)), len(raw)] if "&" in raw else None
        for found in self._in_value(parsed, element, name, markup.unescaped(raw)):
            start, end, *extent = (first + (starts[at] if starts else at) for at in found.span + found.extent)
            respell = found.respell if text.edit(start, end, "") else None
            span = text.position(start, end)
            yield IdMention(found.role, found.anchors, span, text.position(*extent), respell, found.is_local)

    def _may_concern(self, value: str) -> bool:
        if self._only is None or self._only in (unquote(value) if "%" in value else value):
            return True
        return ":" in value and any(private_prefix(word) in self._definitions for word in value.split())

    def _is_wanted(self, identifier: str | None) -> bool:
        return self._only in (None, identifier)

    @cached_property
    def _definitions(self) -> dict[str, list[PrefixDef]]:
        document, shared = self._document, self._linked.others.shared(self._linked.project)
        own = [prefix_def(document, each) for each in document.root.iter(PREFIX_DEF)]
        return Targets(definitions=chain(own, *shared.definitions.values())).definitions

    def _in_value(self, parsed: Parsed, element: _Element, name: str, value: str) -> Iterator[_Found]:
        whole = (len(value) - len(value.lstrip()), len(value.rstrip()))
        if name in ID_ATTRIBUTES:
            if value.strip() and self._is_wanted(value.strip()):
                yield _Found("definition", [anchor_of(self._document, element, value.strip())], whole, whole)
        elif element.tag == INCLUDE and name in _XPOINTERS:
            yield from self._in_xpointer(parsed, element, value, whole)
        elif context := self._context(parsed, element, name):
            kind = self._pointing(str(element.tag), name)
            is_example = is_in_example(element)
            for start, end in pointer_spans(value):
                for found in self._in_pointer(value, (start, end), kind, context, is_under_base(element)):
                    yield found._replace(role="lookalike") if is_example or kind == "text" else found

    def _context(self, parsed: Parsed, element: _Element, name: str) -> LinkContext | None:
        if parsed is self._document.parsed:
            return self._linked.links.context(element, name)
        with suppress(TeilintError):
            return LinkContext(parsed.base(element), (), shows_media=False)
        return None

    def _in_pointer(
        self, value: str, extent: tuple[int, int], kind: Pointing, context: LinkContext, under_base: bool
    ) -> Iterator[_Found]:
        start, end = extent
        pointer, linked = value[start:end], self._linked
        address, sign, fragment = pointer.partition("#")
        look = partial(self._lookup, context=context, under_base=under_base)
        if "(" in fragment:
            shift = end - len(fragment)
            for span, role in self._in_scheme(fragment):
                lookup = look(f"{address}#{fragment[slice(*span)]}")
                at = (shift + span[0], shift + span[1])
                yield _Found(role, linked.found_by(lookup), at, at, lookup.is_local)
        elif kind == "idref":
            if self._is_wanted(pointer):
                yield _Found("pointer", linked.anchors(pointer), extent, extent)
        elif not (lookup := look(pointer)).places:
            if kind != "text" and pointer == self._only:  # It lacks its #, or a DTD may make it an IDREF.
                yield _Found("lookalike", linked.found_by(look(f"#{pointer}")), extent, extent)
        elif self._is_wanted(identifier := lookup.places[0].identifier):
            found = _Found("pointer", linked.found_by(lookup), extent, extent, lookup.is_local)
            if prefix := private_prefix(pointer) if identifier else None:
                respell = partial(self._prefixed, pointer, context)
                yield found._replace(span=(start + len(prefix) + 1, end), respell=respell)
            else:
                yield found._replace(span=(end - len(fragment), end)) if sign else found

    def _in_scheme(self, xpointer: str) -> Iterator[tuple[tuple[int, int], Role]]:
        known = [span for span in _ids_in_scheme(xpointer) if self._is_wanted(xpointer[slice(*span)])]
        yield from ((span, "pointer") for span in known)
        for quoted in _QUOTED_WORD.finditer(xpointer):
            if quoted[0] == self._only and quoted.span() not in known:
                yield quoted.span(), "lookalike"

    def _in_xpointer(
        self, parsed: Parsed, include: _Element, value: str, whole: tuple[int, int]
    ) -> Iterator[_Found]:
        if "xml" not in include.get("parse", "xml"):
            return
        linked, href = self._linked, include.get("href")
        try:
            path = linked.project.resolver.locate(href, parsed.base(include)) if href else None
        except TeilintError:
            return
        bare: list[tuple[tuple[int, int], Role]] = [(whole, "pointer")]
        for span, role in self._in_scheme(value) if "(" in value else bare:
            if self._is_wanted(identifier := value[slice(*span)]):
                anchors = linked.others.anchors(path or self._document.location, identifier)
                yield _Found(role, anchors, span, span, is_local=False)

    def _prefixed(self, pointer: str, context: LinkContext, name: str) -> str | None:
        """What follows the colon in the pointer that leads to the same file and to that identifier."""
        look = partial(self._lookup, context=context, under_base=False)
        old, (prefix, _, rest) = look(pointer).places[0], pointer.partition(":")
        guesses = [f"{prefix}:{name.join(rest.rsplit(old.identifier or '', 1))}"]
        guesses += filter(
            None, (Abbreviation(each).pointer_to(name) for each in self._definitions.get(prefix, []))
        )
        fitting = (each for each in guesses if look(each).places[:1] == [old._replace(identifier=name)])
        return next((each.partition(":")[2] for each in fitting), None)


def _ids_in_scheme(pointer: str) -> Iterator[tuple[int, int]]:
    """The spans of the identifiers in an XPointer, such as `range(a,b)` or `xpath(id('a'))`."""
    opened: list[str] = []
    for token in _SCHEME_TOKEN.finditer(pointer):
        if token["ids"]:
            if token[0].startswith("id"):
                opened.append("id")
            words = re.compile(r"\S+").finditer(pointer, token.start("ids") + 1, token.end("ids") - 1)
            yield from (word.span() for word in words)
        elif token["opens"] is not None:
            opened.append(token["opens"])
        elif token["closes"]:
            del opened[-1:]
        elif (
            token["name"] and opened and opened[-1] in (("element",) if token["next"] == "/" else _TAKE_NAMES)
        ):
            yield token.span("name")

"""The ways in which a document breaks an XML Schema or a DTD, as findings."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents import Document, edits
from teilint.documents.malformed.scanning import NAME
from teilint.documents.names import qualified_attribute, qualified_name
from teilint.documents.scan import markup
from teilint.findings import Diagnostic, Fix, Message, Severity, Span, say, suggestion
from teilint.findings.tallies import Tallier, Tally
from teilint.namespaces import XML, join
from teilint.phrasing import closest

BLANKS = " \t\r\n"
WORD = re.compile(r"[^ \t\r\n]+")
_MOST_COMPARED = 2000
# Advice that is slow to work out is given as a function, and asked for only if the finding is shown.
Advice = Callable[[], Message | None]
_Worded = tuple[Message, tuple[Fix, ...]]


class _Violation(NamedTuple):
    rule: str
    element: _Element
    attribute: str | None
    worded: Message | Callable[[], _Worded]
    place: Callable[[], Span] | None
    kind: Hashable  # With the rule and the names, it decides which mistake this is.
    detail: str | None  # The value or text at fault.


def texts_in(element: _Element) -> list[tuple[_Element, str]]:
    """Each text directly in `element`, with the node that it follows; the first follows `element` itself."""
    return [(element, element.text or ""), *((child, child.tail or "") for child in element)]


class Violations:
    """One document's violations. Attributes at fault have lxml's names; all other names are as written."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._found: dict[object, _Violation] = {}

    def __len__(self) -> int:
        return len(self._found)

    def findings(self, most: int) -> tuple[list[Diagnostic], tuple[Tally, ...]]:
        """The first in the document, and tallies of the others."""
        start = self.document.offsets.start
        found, unlisted = sorted(self._found.values(), key=lambda each: start(each.element)), Tallier()
        for each in found[most:]:
            kind = str(each.element.tag), each.attribute, each.kind
            unlisted.add(each.rule, Severity.ERROR, kind, each.detail, partial(self._finding, each))
        return list(map(self._finding, found[:most])), unlisted.tallies()

    def _finding(self, violation: _Violation) -> Diagnostic:
        element, attribute, worded = violation.element, violation.attribute, violation.worded
        wording, fixes = (worded, ()) if isinstance(worded, Message) else worded()
        span = violation.place() if violation.place else self._position(element, attribute)
        xpath = self.document.xpath(element, attribute)
        return Diagnostic("grammar", violation.rule, Severity.ERROR, wording, span, xpath, fixes)

    def _position(self, element: _Element, attribute: str | None) -> Span:
        if attribute and attribute not in element.attrib:  # a namespace declaration
            text = self.document.text
            for written in markup.attributes(text.string, self.document.offsets.start(element)):
                if written[1] == attribute:
                    return text.position(written.start(1), written.end())
        return self.document.position(element, attribute)

    def _add(
        self,
        rule: str,
        element: _Element,
        attribute: str | None,
        worded: Message | Callable[[], _Worded],
        *,
        place: Callable[[], Span] | None = None,
        about: object = None,
        kind: Hashable = None,
        detail: str | None = None,
    ) -> None:
        """libxml2 may complain of one thing in several ways. The first counts."""
        violation = _Violation(rule, element, attribute, worded, place, kind, detail)
        self._found.setdefault((rule, element, attribute, about), violation)

    def has(self, rule: str, element: _Element, attribute: str | None = None) -> bool:
        return (rule, element, attribute, None) in self._found

    def other(self, wording: Message, element: _Element, attribute: str | None = None) -> None:
        kind, detail = wording.key, str(wording.arguments)
        self._add("schema-violation", element, attribute, wording, about=wording, kind=kind, detail=detail)

    def wrong_root(self, advice: Message | None) -> None:
        root = self.document.root
        wording = say("libxml.wrong-root", element=qualified_name(root)).then(advice)
        self._add("wrong-root", root, None, wording)

    def element(self, child: _Element, possible: Collection[str], advice: Advice) -> None:
        """`possible` are the children that the parent may have anywhere."""
        parent = child.getparent()

        def worded() -> _Worded:
            name = qualified_name(child)
            holder = "" if parent is None else qualified_name(parent)
            if name in possible:
                return say("libxml.element-out-of-place", element=name, parent=holder).then(advice()), ()
            refusal = say("libxml.element-not-allowed", element=name, parent=holder)
            prefix = name[: name.find(":") + 1]
            if guess := closest(name, (each for each in possible if each[: each.find(":") + 1] == prefix)):
                renaming = edits.rename_element(self.document, child, guess.rpartition(":")[2])
                fixes = edits.as_fixes(say("libxml.rename-element", name=guess), renaming)
                return refusal.then(say("common.did-you-mean", name=f"<{guess}>")), fixes
            others = sorted(possible, key=lambda each: (len(each), each))
            general = say("libxml.may-contain", element=holder, names=others) if others else None
            return refusal.then(advice() or general), ()

        kind = None if parent is None else str(parent.tag)
        self._add("element-not-allowed", child, None, worded, kind=kind)

    def too_early(self, child: _Element, missing: Sequence[str]) -> None:
        parent = child.getparent()
        holder = "" if parent is None else qualified_name(parent)
        wording = say("libxml.too-early", element=qualified_name(child), parent=holder)
        wording = wording.then(say("libxml.first", names=missing))
        self._add("element-missing", child, None, wording, about=holder, kind=holder)

    def unknown_element(self, element: _Element) -> None:
        wording = say("libxml.element-not-declared", element=qualified_name(element))
        self._add("element-not-allowed", element, None, wording, kind=wording.key)

    def incomplete(self, element: _Element, advice: Advice) -> None:
        wording = say("libxml.incomplete", element=qualified_name(element))
        self._add("element-missing", element, None, lambda: (wording.then(advice()), ()))

    def text(self, element: _Element) -> None:
        """Each text in an element that may have none."""
        for node, text in texts_in(element):
            if text.strip(BLANKS):
                wording = say("libxml.text-not-allowed", text=text.strip(), element=qualified_name(element))
                place = partial(self.document.text_position, node, tail=node is not element)
                self._add("text-not-allowed", element, None, wording, place=place, about=node, detail=text)

    def not_empty(self, element: _Element) -> None:
        name = qualified_name(element)
        if (child := next(element.iterchildren("*"), None)) is not None:
            self.element(child, (), lambda: say("libxml.must-be-empty", element=name))
        elif any(text.strip(BLANKS) for _, text in texts_in(element)):
            self.text(element)
        else:
            self._add("text-not-allowed", element, None, say("libxml.blank", element=name), kind="blank")

    def attribute(self, element: _Element, attribute: str, possible: Iterable[str]) -> None:
        """`attribute` may also be a namespace declaration, as it is written."""

        def worded() -> _Worded:
            name = qualified_attribute(attribute, element)
            refusal = say("libxml.attribute-not-allowed", attribute=name, element=qualified_name(element))
            if attribute not in element.attrib:
                return refusal.then(say("libxml.declare-namespace", attribute=name)), ()
            if self.document.is_supplied_by_dtd(element, attribute):
                return refusal.then(say("libxml.supplied-by-dtd")), ()
            present = {qualified_attribute(each, element) for each in element.keys()}  # noqa: SIM118
            unused = sorted(set(possible) - present, key=lambda each: (len(each), each))
            if guess := f"xml:{name}" if f"xml:{name}" in unused else closest(name, unused):
                prefix, _, local = guess.rpartition(":")
                namespace = {**element.nsmap, "xml": XML}.get(prefix, "")
                renaming = edits.rename_attribute(self.document, element, attribute, join(namespace, local))
                fixes = edits.as_fixes(say("libxml.rename-attribute", name=guess), renaming)
                return refusal.then(say("common.did-you-mean", name=f"@{guess}")), fixes
            advice = say("libxml.remove-or-use", names=unused) if unused else say("libxml.remove")
            removal = edits.remove_attribute(self.document, element, attribute)
            return refusal.then(advice), edits.as_fixes(say("libxml.remove-attribute", name=name), removal)

        self._add("attribute-not-allowed", element, attribute, worded)

    def missing_attribute(self, element: _Element, name: str) -> None:
        """One that is only misspelt has had its finding."""
        strays = [each for each in element.attrib if self.has("attribute-not-allowed", element, each)]
        if not any(closest(qualified_attribute(each, element), [name]) for each in strays):
            wording = say("libxml.attribute-missing", element=qualified_name(element), attribute=name)
            self._add("attribute-missing", element, None, wording, about=name, kind=name)

    def value(
        self, element: _Element, attribute: str | None, value: str, need: Message, choices: Sequence[str] = ()
    ) -> None:
        """Without an attribute, it is the element's text that is wrong. `choices` are all that it may be."""

        def worded() -> _Worded:
            name = qualified_name(element)
            if attribute is None:
                wording = say("libxml.invalid-content", element=name, value=value)
            else:
                written = qualified_attribute(attribute, element)
                wording = say("libxml.invalid-value", attribute=written, element=name, value=value)
            if attribute and self.document.is_supplied_by_dtd(element, attribute):
                return wording.then(need, say("libxml.supplied-by-dtd")), ()
            if hidden := next(
                (each for each in value if not each.isprintable() and each not in BLANKS), None
            ):
                return wording.then(need, say("libxml.invisible", code=f"{ord(hidden):04X}")), ()
            if (guess := closest(value.strip(BLANKS), choices)) is None:
                return wording.then(need), ()
            change = edits.set_value(self.document, element, attribute, guess) if attribute else None
            fixes = edits.as_fixes(say("libxml.write-value", value=guess), change)
            return wording.then(need, say("common.did-you-mean", name=f'"{guess}"')), fixes

        has_text = attribute is None and (element.text or "").strip(BLANKS)
        place = partial(self.document.text_position, element) if has_text else None
        rule = "invalid-value" if attribute else "invalid-content"
        self._add(rule, element, attribute, worded, place=place, detail=value)

    def repeated_id(self, element: _Element, attribute: str | None, value: str, first: _Element) -> None:
        def worded() -> _Worded:
            here, there = self.document.position(element), self.document.position(first)
            other = qualified_name(first)
            if here.file == there.file:
                where = say("libxml.first-use", element=other, line=there.line)
            else:
                where = say("libxml.first-use-elsewhere", element=other, line=there.line, file=there.file)
            return say("libxml.duplicate-id", value=value).then(where), ()

        self._add("duplicate-id", element, attribute, worded, detail=value)

    def unknown_id(
        self, element: _Element, attribute: str | None, value: str, known: Collection[str]
    ) -> None:
        def worded() -> _Worded:
            wording = say("libxml.unknown-id", subject=subject(element, attribute), value=value)
            return wording.then(suggestion(value, known) if len(known) < _MOST_COMPARED else None), ()

        self._add("unknown-id", element, attribute, worded, about=value, detail=value)


def subject(element: _Element, attribute: str | None) -> Message:
    name = qualified_name(element)
    if attribute is None:
        return say("libxml.an-element", element=name)
    return say("libxml.an-attribute", attribute=qualified_attribute(attribute, element), element=name)


class Identifiers:
    """One document's IDs and references. A word that is no name is reported as a wrong value instead."""

    def __init__(self, violations: Violations, entities: Collection[str]) -> None:
        self._violations, self._entities = violations, entities
        self.known: dict[str, _Element] = {}
        self._references: list[tuple[_Element, str | None, str]] = []

    def note(self, kind: str, element: _Element, attribute: str | None, value: str) -> None:
        """`kind` is the type of each word of `value`. Only ID, IDREF and ENTITY ask for anything."""
        if kind not in ("ID", "IDREF", "ENTITY"):
            return
        for name in filter(NAME.fullmatch, WORD.findall(value)):
            if kind == "IDREF":
                self._references.append((element, attribute, name))
            elif kind == "ENTITY":
                if name not in self._entities:
                    need = say("libxml.need-entity")
                    self._violations.value(element, attribute, value, need, sorted(self._entities))
            elif name in self.known:
                self._violations.repeated_id(element, attribute, name, self.known[name])
            else:
                self.known[name] = element

    def finish(self) -> None:
        for element, attribute, name in self._references:
            if name not in self.known:
                self._violations.unknown_id(element, attribute, name, self.known)

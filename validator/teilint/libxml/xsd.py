"""W3C XML Schema 1.0."""

from collections.abc import Sequence
from threading import Lock

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.malformed.scanning import NAME
from teilint.findings import Diagnostic, Severity, Span, TeilintError, say
from teilint.findings.tallies import Tally
from teilint.libxml.complaints import Respelling, complaints_of, refusal
from teilint.libxml.violations import BLANKS, WORD, Identifiers, Violations, subject, texts_in
from teilint.libxml.xsd_compiling import compiled
from teilint.libxml.xsd_complaints import XsdComplaints
from teilint.libxml.xsd_outline import SimpleKind, TypeOutline, XsdOutline
from teilint.libxml.xsd_parts import XsdParts
from teilint.resources import Resolver, Resource

_SPACE_COUNTS = frozenset({"string", "normalizedString", "anySimpleType"})


class XsdSchema:
    """An XML Schema to validate with. `documents` are its files; Schematron in them is not run here."""

    def __init__(self, parts: XsdParts) -> None:
        self.documents = list(dict.fromkeys(part.document for part in parts.all))
        self._outline = XsdOutline(parts.all)
        self._validator = compiled(parts)
        self._lock = Lock()

    def validate(self, document: Document, max_findings: int) -> tuple[list[Diagnostic], tuple[Tally, ...]]:
        """The findings, and tallies of those past the limit. Raises TeilintError if there is no verdict."""
        violations = Violations(document)
        with self._lock:
            survey = _ValueSurvey(document, self._outline, violations)
            complaints = complaints_of(self._validator, document, survey.respellings)
        XsdComplaints(violations, self._outline, survey.types).report(complaints)
        if not violations:
            survey.refuse_unsure_references()
        return violations.findings(max_findings)


def load_xsd(resources: Sequence[Resource], resolver: Resolver) -> XsdSchema:
    """Reads an XML Schema. Several resources make one, as the pairs of an xsi:schemaLocation do."""
    try:
        return XsdSchema(XsdParts(resources, resolver))
    except RecursionError:
        raise refusal(
            say("libxml.nested-too-deeply"), Span(resources[0].location), "limit-exceeded"
        ) from None


class _ValueSurvey:
    """Checks what libxml2 does not: references, entities, and identifiers that are an element's text."""

    def __init__(self, document: Document, outline: XsdOutline, violations: Violations) -> None:
        self.types: dict[_Element | None, TypeOutline] = {}
        self.respellings: list[Respelling] = []
        self._violations = violations
        self._identifiers = Identifiers(violations, document.unparsed_entities)
        self._unsure_references: list[tuple[_Element, str | None, str]] = []
        for element in document.root.iter("*"):
            parent = element.getparent()
            around = self.types.get(parent)
            own = outline.of_element(element, around) if around or parent is None else None
            if own is None:
                continue
            self.types[element] = own
            for name, value in element.items():
                if kind := outline.of_attribute(name, own):
                    self._value(kind, element, name, value)
            for name, value in own.defaults.items():
                if name not in element.attrib and len(kinds := own.attributes[name].builtins) == 1:
                    self._identifiers.note(next(iter(kinds)), element, name, value)
            if own.text and next(element.iterchildren("*"), None) is None:
                self._value(own.text, element, None, "".join(text for _, text in texts_in(element)))
        self._identifiers.finish()

    def _value(self, kind: SimpleKind, element: _Element, attribute: str | None, value: str) -> None:
        bare = value.strip(BLANKS)
        # libxml2 refuses a date that has spaces around it, and accepts an empty list of names.
        if bare and bare != value and kind.builtins.isdisjoint(_SPACE_COUNTS):
            self.respellings.append(Respelling(element, attribute, bare))
        if kind.is_builtin_list and not bare and attribute:
            self._violations.value(element, attribute, value, say("libxml.need-something"))
        if len(kind.builtins) == 1:
            self._identifiers.note(next(iter(kind.builtins)), element, attribute, value)
        elif not kind.builtins.isdisjoint(("IDREF", "ENTITY")):
            names = filter(NAME.fullmatch, WORD.findall(value))
            self._unsure_references += (
                (element, attribute, name) for name in names if name not in kind.values
            )
        elif "ID" in kind.builtins:
            self._identifiers.known.setdefault(bare, element)

    def refuse_unsure_references(self) -> None:
        """Whether a value is a reference can depend on the member of a union that libxml2 chose for it."""
        document = self._violations.document
        for element, attribute, name in self._unsure_references:
            if name not in self._identifiers.known and name not in document.unparsed_entities:
                wording = say("libxml.doubtful-reference", subject=subject(element, attribute), value=name)
                place = document.position(element, attribute)
                finding = Diagnostic("lint", "not-checked", Severity.ERROR, wording, place)
                raise TeilintError(f"{place}: {wording}", [finding])

"""Where a declaration is written, and what is reported about it."""

from typing import NamedTuple, TypeAlias

from lxml import etree

from teilint.documents import Document
from teilint.findings import Diagnostic, Fix, Message, Severity, Span, TeilintError, say

Element: TypeAlias = etree._Element


class Place(NamedTuple):
    """An element of an ODD or a source. A TEI release has no Document, only its location."""

    document: Document | str
    node: Element

    @property
    def is_in_release(self) -> bool:
        return isinstance(self.document, str)

    def position(self, attribute: str | None = None) -> Span:
        """Where it is written. Worked out on request, as that costs a second parse of the file."""
        if isinstance(self.document, str):
            return Span(self.document, self.node.sourceline or 1)
        return self.document.position(self.node, attribute if attribute in self.node.keys() else None)  # noqa: SIM118

    def at(self, node: Element) -> "Place":
        return Place(self.document, node)

    def base(self) -> str:
        """The location against which references written here resolve."""
        return self.document if isinstance(self.document, str) else self.document.base(self.node)

    def finding(self, severity: Severity, message: Message, attribute: str | None = None) -> Diagnostic:
        return Diagnostic("lint", message.rule, severity, message, self.position(attribute))


class BrokenOdd(TeilintError):
    """The ODD cannot be compiled."""

    def __init__(
        self, place: Place, message: Message, attribute: str | None = None, fixes: tuple[Fix, ...] = ()
    ) -> None:
        finding = place.finding(Severity.ERROR, message, attribute)
        super().__init__(str(message), [finding._replace(fixes=fixes)])
        self.place, self.attribute = place, attribute


class Budget:
    """A count of parts, which stops a small ODD whose parts repeat one another from growing without end."""

    MOST = 500_000

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, place: Place, parts: int = 1) -> None:
        self._spent += parts
        if self._spent > self.MOST:
            raise BrokenOdd(place, say("limit-exceeded.parts", most=self.MOST))


class Warnings:
    """Collects what is untidy in the ODD's own files. Its author cannot fix the source."""

    def __init__(self) -> None:
        self.documents: list[Document] = []
        self._found: dict[Diagnostic, None] = {}

    def owns(self, place: Place) -> bool:
        return any(place.document is document for document in self.documents)

    def add(self, place: Place, message: Message, attribute: str | None = None) -> None:
        if self.owns(place):
            self._found[place.finding(Severity.WARNING, message, attribute)] = None

    def add_finding(self, finding: Diagnostic) -> None:
        """Adds a finding wherever it is, as in a grammar that the ODD imports."""
        self._found[finding] = None

    def findings(self) -> tuple[Diagnostic, ...]:
        of_xml = (warning for document in self.documents for warning in document.warnings)
        return tuple(
            sorted(
                dict.fromkeys([*self._found, *of_xml]),
                key=lambda found: (found.span.file, found.span.line, found.span.column),
            )
        )

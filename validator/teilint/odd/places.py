"""Where a declaration is written, and what is reported about it."""

from typing import NamedTuple, TypeAlias

from lxml import etree

from teilint.documents import Document
from teilint.findings import Finding, Position, Severity, TeilintError

Element: TypeAlias = etree._Element


class Place(NamedTuple):
    """An element of an ODD or a source. A TEI release has no Document, only its location."""

    document: Document | str
    node: Element

    def position(self, attribute: str | None = None) -> Position:
        """Worked out on request, because an exact position costs a second parse of the file."""
        if isinstance(self.document, str):
            return Position(self.document, self.node.sourceline or 1)
        return self.document.position(self.node, attribute if attribute in self.node.keys() else None)  # noqa: SIM118

    def at(self, node: Element) -> "Place":
        return Place(self.document, node)

    def base(self) -> str:
        """The location against which references written here resolve."""
        return self.document if isinstance(self.document, str) else self.document.base(self.node)

    def finding(self, rule: str, severity: Severity, message: str, attribute: str | None = None) -> Finding:
        return Finding("lint", rule, severity, message, *self.position(attribute))


class BrokenOdd(TeilintError):
    """The ODD cannot be compiled."""

    def __init__(self, place: Place, rule: str, message: str, attribute: str | None = None) -> None:
        super().__init__(message, [place.finding(rule, Severity.ERROR, message, attribute)])


class Budget:
    """Stops a small ODD whose parts repeat one another from unfolding without end."""

    MOST = 500_000

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, place: Place, parts: int = 1) -> None:
        self._spent += parts
        if self._spent > self.MOST:
            message = f"Written out in full, the ODD has more than {self.MOST:,} parts. Repeat less of it."
            raise BrokenOdd(place, "limit-exceeded", message)


class Warnings:
    """Collects what is untidy in the ODD's own files. Its author cannot mend the source."""

    def __init__(self) -> None:
        self.documents: list[Document] = []
        self._found: dict[Finding, None] = {}

    def owns(self, place: Place) -> bool:
        return any(place.document is document for document in self.documents)

    def add(self, place: Place, rule: str, message: str, attribute: str | None = None) -> None:
        if self.owns(place):
            self._found[place.finding(rule, Severity.WARNING, message, attribute)] = None

    def findings(self) -> tuple[Finding, ...]:
        return tuple(sorted(self._found, key=lambda found: (found.file, found.line, found.column)))

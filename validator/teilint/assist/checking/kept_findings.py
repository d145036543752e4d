"""Findings that outlast changes to their text, for the while in which it cannot be checked."""

from collections.abc import Iterable

from teilint.documents.rewriting import Displacement
from teilint.findings import Diagnostic, Edit, Span

_MOST_PENDING = 500


class TextChange:
    """Edits to one file that do not overlap."""

    def __init__(self, file: str, edits: Iterable[Edit]) -> None:
        self.file = file
        plain = (Edit(span, text.replace("\r\n", "\n").replace("\r", "\n")) for span, text in edits)
        self._displacement = Displacement(plain)

    def moved(self, span: Span) -> Span | None:
        """Where a span is after the change. None if all that it covered is gone."""
        (line, column), of = span.end, self._displacement.of
        start, end = of((span.line, span.column)), of((line, column))
        last_line, last_column = of((line, column - 1))
        # What is typed just behind a span does not belong to it.
        end = min(end, (last_line, last_column + 1)) if column > 1 else end
        return Span(span.file, *start, *end) if start < end else None


class KeptFindings:
    """Earlier findings, without fixes, which might not fit. They are moved only when they are needed."""

    def __init__(self, findings: Iterable[Diagnostic] = (), since: Iterable[TextChange] = ()) -> None:
        self._findings = list(findings)
        self._pending = list(since)

    def follow(self, change: TextChange) -> None:
        self._pending.append(change)
        if len(self._pending) > _MOST_PENDING:
            self.current()

    def forget(self, file: str) -> None:
        self._findings = [each for each in self._findings if each.file != file]

    def current(self) -> list[Diagnostic]:
        found = []
        for finding in self._findings:
            span: Span | None = finding.span
            for change in self._pending:
                span = change.moved(span) if span and change.file == span.file else span
            if span:
                found.append(finding._replace(span=span, fixes=()))
        self._findings, self._pending = found, []
        return found

"""The results of a run. Programs get them in the shapes of `report`."""

from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from teilint.findings.diagnostic import Diagnostic, Severity
from teilint.findings.errors import NotChecked
from teilint.findings.finding import Finding
from teilint.findings.message import say
from teilint.findings.span import Span
from teilint.findings.tallies import Tally

SKIP_REASONS = {
    "not-tei": "not TEI",
    "schema": "part of a schema",
    "included": "included in another document",
    "needs-tei": "an ODD, which only a TEI release can check",
    "link": "a link to an ODD that is here under another name",
}
# In a file's `details`: by rule, the number of findings that --select or --ignore took out.
FILTERED = "filtered"


class Excerpt(NamedTuple):
    """A window of a source line, and the index in it of the character at fault."""

    text: str
    caret: int


class SchemaUse(NamedTuple):
    """A schema that was applied, and why. `kind` is odd, grammar or rules."""

    kind: str
    name: str
    hash: str
    tei: str | None
    why: str

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "odd": self.name if self.kind == "odd" else None}


class FileReport(NamedTuple):
    """The result for one file. `valid` is None when there is no verdict.

    `not_checked` says what could not be done, and `notes` what was left out on request.
    `omitted` counts, by severity, the findings past the limit. `excerpts` is empty or has an entry for
    each finding. `dependencies` are the other files and URLs on which the result rests. `details` holds
    further fields of the JSON report.

    `unlisted` and `reasons` are the data behind `omitted` and `not_checked`, where that is known.
    `is_lint` says that the file was linted as an ODD, and not checked as a document.
    """

    path: str
    valid: bool | None
    findings: tuple[Finding, ...] = ()
    schemas: tuple[SchemaUse, ...] = ()
    not_checked: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    omitted: Mapping[str, int] = MappingProxyType({})
    excerpts: tuple[Excerpt | None, ...] = ()
    dependencies: tuple[str, ...] = ()
    details: Mapping[str, Any] = MappingProxyType({})
    unlisted: tuple[Tally, ...] = ()
    reasons: tuple[NotChecked, ...] = ()
    is_lint: bool = False

    def all_reasons(self) -> tuple[NotChecked, ...]:
        """One for each entry of `not_checked`."""
        return self.reasons or tuple(NotChecked.of(text, self.path) for text in self.not_checked)

    def with_reasons(self, reasons: Iterable[NotChecked]) -> Self:
        reasons = tuple(reasons)
        return self._replace(reasons=reasons, not_checked=tuple(each.text for each in reasons))

    def tallies(self) -> Iterator[Tally]:
        """All findings, listed or not."""
        yield from (Tally(finding.diagnostic, 1) for finding in self.findings)
        yield from self.unlisted
        for severity, number in self.omitted.items():
            if number and not self.unlisted:  # A program may give the numbers alone.
                message = say("too-many-findings.others")
                sample = Diagnostic("lint", message.rule, Severity(severity), message, Span(self.path))
                yield Tally(sample, number)

    def total(self, severity: Severity) -> int:
        return sum(f.severity is severity for f in self.findings) + self.omitted.get(severity, 0)

    def to_json(self) -> dict[str, Any]:
        schemas = [schema.to_json() for schema in self.schemas]
        return {
            "path": self.path,
            "valid": self.valid,
            "schema": schemas[0] if schemas else {"odd": None, "hash": None, "tei": None},
            "schemas": schemas,
            "findings": [finding.to_json() for finding in self.findings],
            "omitted": dict(self.omitted),
            "not_checked": list(self.not_checked),
            "notes": list(self.notes),
            **self.details,
        }


class Report(NamedTuple):
    """The results for all files. `schema_findings` are about the schemas.

    `skipped` lists the files in folders that were passed over. `skip_reasons` has a key of `SKIP_REASONS`
    for each.
    """

    files: tuple[FileReport, ...]
    skipped: tuple[str, ...] = ()
    schema_findings: tuple[Finding, ...] = ()
    skip_reasons: Mapping[str, str] = MappingProxyType({})

    @property
    def exit_status(self) -> int:
        """0: no errors. 1: errors. 2: some file has no verdict."""
        verdicts = {file.valid for file in self.files}
        return 2 if None in verdicts else int(False in verdicts)

    @property
    def statistics(self) -> list[dict[str, Any]]:
        """Each mistake, the commonest first. Worked out on request, so it holds for the files as they are."""
        if not any(file.findings or file.omitted for file in self.files):
            return []
        from teilint.findings.mistakes import mistakes_in

        return [mistake.to_json() for mistake in mistakes_in(file.tallies() for file in self.files)]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "files": [file.to_json() for file in self.files],
            "skipped": list(self.skipped),
            "skip_reasons": dict(self.skip_reasons),
            "statistics": self.statistics,
            "schema_findings": [finding.to_json() for finding in self.schema_findings],
        }

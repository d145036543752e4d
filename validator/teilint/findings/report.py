"""`FileReport` and `Report` as programs get them from the Python API.

Programs build and unpack these tuples, so they can have no more fields. What their methods need besides is
attached to the values of `omitted` and `skipped`, where it survives `_replace` and pickling. Their pickles
name this module, and `tallies.Omitted`, so these classes cannot move.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from teilint.findings import packing, results
from teilint.findings.diagnostic import Severity
from teilint.findings.finding import Finding
from teilint.findings.results import Excerpt, SchemaUse
from teilint.findings.tallies import Omitted


class Skipped(tuple[str, ...]):
    reasons: Mapping[str, str]


class FileReport(NamedTuple):
    """The result for one file. `valid` is None when there is no verdict.

    `not_checked` says what could not be done, and `notes` what was left out on request.
    `omitted` counts, by severity, the findings past the limit. `excerpts` is empty or has an entry for
    each finding. `dependencies` are the other files and URLs on which the result rests. `details` holds
    further fields of the JSON report.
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

    def total(self, severity: Severity) -> int:
        return internal_file(self).total(severity)

    def to_json(self) -> dict[str, Any]:
        return internal_file(self).to_json()

    def packed(self) -> list[Any]:
        """All of it as JSON values, which this version's `unpacked` reads."""
        return list(packing.packed(internal_file(self)))

    @classmethod
    def unpacked(cls, fields: list[Any]) -> "FileReport":
        return public_file(packing.unpacked(results.FileReport, fields))


class Report(NamedTuple):
    """`skipped` lists the files in folders that were passed over. `schema_findings` are about the schemas."""

    files: tuple[FileReport, ...]
    skipped: tuple[str, ...] = ()
    schema_findings: tuple[Finding, ...] = ()

    @property
    def exit_status(self) -> int:
        """0: no errors. 1: errors. 2: some file has no verdict."""
        return internal_report(self).exit_status

    @property
    def skip_reasons(self) -> Mapping[str, str]:
        return self.skipped.reasons if isinstance(self.skipped, Skipped) else {}

    @property
    def statistics(self) -> list[dict[str, Any]]:
        """Each mistake, the commonest first. Worked out on request, so it holds for the files as they are."""
        return internal_report(self).statistics

    def to_json(self) -> dict[str, Any]:
        return internal_report(self).to_json()


def public_file(file: results.FileReport) -> FileReport:
    omitted = Omitted(file.omitted)
    omitted.tallies = file.unlisted
    return FileReport._make(getattr(file, name) for name in FileReport._fields)._replace(omitted=omitted)


def public_report(whole: results.Report) -> Report:
    skipped = Skipped(whole.skipped)
    skipped.reasons = dict(whole.skip_reasons)
    return Report(tuple(map(public_file, whole.files)), skipped, whole.schema_findings)


def internal_file(file: FileReport) -> results.FileReport:
    unlisted = file.omitted.tallies if isinstance(file.omitted, Omitted) else ()
    return results.FileReport(*file, unlisted=unlisted)


def internal_report(whole: Report) -> results.Report:
    files = tuple(map(internal_file, whole.files))
    return results.Report(files, whole.skipped, whole.schema_findings, whole.skip_reasons)

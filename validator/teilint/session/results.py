"""The result of checking one file, and how many of them become a report."""

import os
from collections.abc import Mapping
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

from teilint.display import shortened, shown
from teilint.findings import Diagnostic, TeilintError
from teilint.findings.errors import NotChecked
from teilint.findings.results import FileReport, Report
from teilint.project.file_kind import has_odd_ending
from teilint.project.walk import Target
from teilint.schemas.request import Request


class Checked(NamedTuple):
    """One file's result. `report` is None if it was skipped. `parts` are the files that it includes.

    `dependencies` include the file itself. `odds` are the files that govern it, usable or not, and `lacking`
    says why some schema was not to be had. `fault` is the traceback of a fault in teilint itself.
    `skipped` says why there is no report. `real_path` is that of a found ODD which is a link.
    """

    report: FileReport | None
    parts: tuple[str, ...] = ()
    schema_findings: tuple[Diagnostic, ...] = ()
    dependencies: Mapping[str, str | None] = MappingProxyType({})
    odds: tuple[Request, ...] = ()
    lacking: tuple[str, ...] = ()
    fault: str | None = None
    skipped: str = "not-tei"
    real_path: str | None = None


def reason_for(cause: TeilintError | str, *names: str) -> NotChecked:
    """The reason for no verdict on the document that has these `names`."""
    # What stops a document may be written in one of its parts.
    parts = (
        [each.file for each in cause.diagnostics if each.source == "xml"]
        if isinstance(cause, TeilintError)
        else []
    )
    return NotChecked.of(shortened(str(cause)), *map(shortened, (*names, *parts)))


def no_verdict(path: str, cause: TeilintError | str) -> Checked:
    return Checked(FileReport(path, None).with_reasons([reason_for(cause, path)]))


def failed(path: str, error: Exception) -> Checked:
    """The result for a file whose check raised an error. No other file loses its verdict by it."""
    if isinstance(error, TeilintError):
        return no_verdict(path, error)
    if isinstance(error, MemoryError):
        return no_verdict(path, f"There is not enough memory to check {path}.")
    if isinstance(error, RecursionError):
        return no_verdict(path, f"{path} or its schema is nested too deeply to be checked.")
    if os.environ.get("TEILINT_DEBUG"):
        raise error
    from traceback import format_exception

    from teilint.findings.crash import HOW_TO_REPORT

    cause = f"A fault in teilint itself stopped the check of {path}: {error!r}."
    return no_verdict(path, f"{cause} {HOW_TO_REPORT}")._replace(fault="".join(format_exception(error)))


def assemble(
    results: Mapping[Target, Checked], others: Mapping[Target, Checked] = MappingProxyType({})
) -> Report:
    """The run's report. A found file that other documents use, and that cannot be checked alone, is skipped.

    `others` are the results of documents that are not to be reported.
    """
    used = set().union(*{result.report.dependencies for result in results.values() if result.report})
    used = used.union(*(each.dependencies.keys() - {os.path.abspath(t.path)} for t, each in others.items()))
    included = set().union(*(result.parts for result in results.values()))
    # Files that only include each other are reported, as no other document includes them.
    including_documents = [
        result
        for target, result in results.items()
        if result.parts and not (target.found and os.path.abspath(target.path) in included)
    ]
    parts = set().union(*(result.parts for result in (*including_documents, *others.values())))
    odds = {os.path.abspath(t.path) for t, each in results.items() if not each.real_path}
    files, skipped = [], {}
    for target, result in results.items():
        report = result.report
        location = os.path.abspath(target.path) if target.found else None
        is_fragment = (
            location in parts and report and any(each.diagnostic.hides_the_rest for each in report.findings)
        )
        is_schema = location in used and location not in parts and has_odd_ending(target.path)
        if report is None:
            skipped[target.path] = result.skipped
        elif is_fragment:
            skipped[target.path] = "included"
        elif is_schema and not report.schemas and report.valid is None:
            skipped[target.path] = "schema"
        elif result.real_path in odds:
            skipped[target.path] = "link"
        else:
            files.append(report)
        if result.real_path:
            odds.add(result.real_path)
    about_schemas = dict.fromkeys(chain(*dict.fromkeys(each.schema_findings for each in results.values())))
    return Report(tuple(files), tuple(skipped), tuple(map(shown, about_schemas)), skipped)

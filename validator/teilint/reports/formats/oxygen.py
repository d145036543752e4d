"""The "linked messages" that oXygen reads from a custom validation engine."""

import os
from pathlib import Path

from teilint.findings import Finding, Severity
from teilint.findings.results import Report
from teilint.reports.notices import notices
from teilint.reports.text.terminal import plain


def render(report: Report) -> str:
    """The messages, with each file's notes, which may qualify its verdict. The lowest grade is a warning."""
    notes = (
        Finding("lint", "note", Severity.INFO, n, file.path) for file in report.files for n in file.notes
    )
    return "".join(map(_message, (*notices(report), *notes)))


def _message(finding: Finding) -> str:
    line, column = max(finding.line, 1), max(finding.column, 1)
    end_line, end_column = max((line, column + 1), (finding.end_line, finding.end_column))
    fields = {
        "Type": "E" if finding.severity == Severity.ERROR else "W",
        "SystemID": finding.file if "://" in finding.file else Path(os.path.abspath(finding.file)).as_uri(),
        "Line": line,
        "Column": column,
        # Without an end, oXygen takes the column to be one.
        "EndLine": end_line,
        "EndColumn": end_column,
        "Description": f"{finding.message} [{finding.rule}]",
    }
    return "".join(f"{name}: {plain(str(value))}\n" for name, value in fields.items())

"""A report as one list of findings, for formats that have no place for a verdict."""

from collections.abc import Iterator

from teilint.findings import Finding, Severity
from teilint.findings.results import Report
from teilint.reports.exit_policy import unchecked, unlisted
from teilint.reports.text.unevaluated import set_apart

NOT_CHECKED = "not-checked"


def notices(report: Report) -> list[Finding]:
    """Each finding once, although several documents may include the file that it is in."""
    return list(dict.fromkeys(_notices(report)))


def _notices(report: Report) -> Iterator[Finding]:
    report, rules = set_apart(report)
    yield from report.schema_findings
    yield from (rule.finding for rule in rules)
    for file in report.files:
        if cause := unchecked(file):
            yield Finding("lint", NOT_CHECKED, Severity.ERROR, cause, file.path)
        yield from file.findings
        if rest := unlisted(file):
            yield Finding("lint", "too-many-findings", *rest, file.path)

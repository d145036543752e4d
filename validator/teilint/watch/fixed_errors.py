"""Which errors an edit has fixed."""

from collections import Counter

from teilint.findings import Finding, Severity
from teilint.findings.results import FileReport
from teilint.reports.baseline.identity import identity, is_unreadable


def fixed_errors(old: FileReport, new: FileReport) -> tuple[Finding, ...]:
    """An error is not fixed if it has only moved, or if the new check did not get as far as it."""
    if new.not_checked or is_unreadable(new):
        return ()
    remaining = Counter((finding.file, finding.rule, identity(finding)) for finding in new.findings)
    gone = []
    for finding in old.findings:
        remaining[key := (finding.file, finding.rule, identity(finding))] -= 1
        if remaining[key] < 0 and finding.severity is Severity.ERROR:
            gone.append(finding)
    if new.omitted.get(Severity.ERROR):
        del gone[max(0, old.total(Severity.ERROR) - new.total(Severity.ERROR)) :]
    return tuple(gone)

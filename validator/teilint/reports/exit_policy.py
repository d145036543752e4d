"""Which files fail a run, given `--fail-on` and a baseline."""

from teilint.findings import Severity
from teilint.findings.results import FileReport, Report
from teilint.phrasing import counted, listing

# In a file's `details`: by severity, the number of findings that a baseline took out.
BASELINED = "baselined"


def baselined_errors(file: FileReport) -> int:
    number: int = file.details.get(BASELINED, {}).get(Severity.ERROR, 0)
    return number


def fails(file: FileReport, fail_on: Severity) -> bool:
    if file.total(Severity.ERROR) or (file.valid is False and not baselined_errors(file)):
        return True
    return fail_on is Severity.WARNING and file.total(Severity.WARNING) > 0


def is_undecided(file: FileReport) -> bool:
    """Whether the file counts as without a verdict. Old errors do not make up for checks that did not run."""
    return file.valid is None or (bool(file.not_checked) and not fails(file, Severity.ERROR))


def exit_status(report: Report, fail_on: Severity = Severity.ERROR) -> int:
    """0: passed. 1: failed. 2: some file has no verdict."""
    if any(map(is_undecided, report.files)):
        return 2
    return int(any(fails(file, fail_on) for file in report.files))


def unchecked(file: FileReport) -> str | None:
    """What was left unchecked in a file, for formats in which silence would look like a pass."""
    if file.valid is not None and not file.not_checked:
        return None
    return "\n".join([f"{file.path} was not fully checked.", *file.not_checked])


def unlisted(file: FileReport) -> tuple[Severity, str] | None:
    """The gravest severity among the findings past the limit, and a sentence about them."""
    severities = [severity for severity in Severity if file.omitted.get(severity)]
    if not severities:
        return None
    numbers = [counted(file.omitted[severity], f"more {severity}") for severity in severities]
    return severities[0], f"{listing(numbers, 'and')} not shown (the limit max_findings)."

"""Check files and folders."""

import sys
from collections.abc import Iterable, Mapping

from teilint.findings import TeilintError
from teilint.findings.results import Report
from teilint.project.walk import STANDARD_INPUT, Target
from teilint.resources.files.base import within_limit
from teilint.session.results import Checked, assemble, no_verdict
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress, check_targets


def check_paths(
    session: Session,
    paths: Iterable[str],
    *,
    jobs: int | None = None,
    progress: OnProgress | None = None,
    once: bool = True,
) -> Report:
    """Check files and folders. Without `once`, for a baseline, the caller runs `merge_warnings` later."""
    session.refresh()
    todo = session.search(paths).targets
    results = check_targets(session, [each for each in todo if each.path != STANDARD_INPUT], jobs, progress)
    results = {target: results.get(target) or _check_input(session, target) for target in todo}
    return report_of(session, results) if once else assemble(results)


def report_of(session: Session, results: Mapping[Target, Checked]) -> Report:
    return merge_warnings(assemble(results), session, results)


def merge_warnings(
    report: Report, session: Session, results: Mapping[Target, Checked] | None = None
) -> Report:
    """The report with the warnings of one cause merged. The `results` spare it reading the files again."""
    if not any(finding.source == "lint" for file in report.files for finding in file.findings):
        return report
    from teilint.session.merge_warnings import WarningMerger

    return WarningMerger(session).merged(report, results or {})


def _check_input(session: Session, target: Target) -> Checked:
    try:
        most = session.project().limits.max_bytes
        data = within_limit("Standard input", sys.stdin.buffer.read(most + 1) if sys.stdin else b"", most)
    except (TeilintError, OSError) as error:
        return no_verdict(target.path, str(error))
    return session.check(target, data)


def why_no_rules() -> str | None:
    """Why Saxon cannot start, if it cannot. A process that is to be confined finds that out beforehand."""
    from teilint.schematron.run.saxon_start import start_failure

    return str(failure) if (failure := start_failure()) else None

"""Tell an ODD's old findings and widenings, which a baseline lists, from its new ones."""

from collections.abc import Sequence

from teilint.commands.lint.odd import LintResult
from teilint.conformance.compare.extent import Spot, is_within
from teilint.conformance.results import Reason
from teilint.findings import Finding, Message, say
from teilint.findings.results import Report
from teilint.namespaces import split
from teilint.reports.baseline.file import Baseline
from teilint.session.session import Session


def record(session: Session, baseline: Baseline, results: Sequence[LintResult]) -> None:
    """List the measured `results` in the baseline, with every widening, refused by --require or not."""
    baseline.record(Report(tuple(each.for_programs() for each in results)))
    for report, found, _ in results:
        if found:
            spots = {spot for reason in found.reasons for spot in reason.spots}
            baseline.widenings[_key(session, baseline, report.path)] = spots


def without_old(session: Session, baseline: Baseline, result: LintResult) -> LintResult:
    """The result less what the baseline lists. Verdicts stay. A reason is old only if none of it is new."""
    (report,) = baseline.applied(Report((result.for_programs(),))).files
    if not (found := result.classification):
        return result._replace(report=report)
    known: dict[Spot, list[str]] = {}
    for spot in baseline.widenings.get(_key(session, baseline, report.path), ()):
        known.setdefault(_without_extent(spot), []).append(spot.extent)
    reasons, findings = [], list(report.findings)
    old: set[int] = set()
    new: set[int] = set()
    for reason in found.reasons:
        fresh = [
            s
            for s in reason.spots
            if not any(is_within(s.extent, each) for each in known.get(_without_extent(s), ()))
        ]
        is_old = bool(reason.spots) and not fresh
        has_grown = fresh and any(_without_extent(spot) in known for spot in reason.spots)
        advice = _growth(fresh) if has_grown else None
        for index in (index for index, each in enumerate(report.findings) if _stands_for(each, reason)):
            (old if is_old else new).add(index)
            own = findings[index].diagnostic
            findings[index] = Finding.of(own._replace(wording=own.wording.then(advice)))
        reasons.append(reason._replace(wording=reason.wording.then(advice), baselined=is_old))
    report = baseline.without(report._replace(findings=tuple(findings)), old - new)
    if any(reason.baselined for reason in reasons):
        report = report._replace(notes=tuple(dict.fromkeys([*report.notes, baseline.note])))
    return result._replace(report=report, classification=found.with_reasons(reasons))


def _without_extent(spot: Spot) -> Spot:
    return spot._replace(extent="")


def _key(session: Session, baseline: Baseline, path: str) -> str:
    """The ODD's name in the baseline. One file may hold several schemas."""
    spec = session.request_for(path).schema_spec
    return baseline.name(path) + (f"#{spec}" if spec else "")


def _stands_for(finding: Finding, reason: Reason) -> bool:
    wording = finding.diagnostic.wording
    is_there = (finding.line, finding.column) == (reason.place.line, reason.place.column)
    return is_there and reason.wording in (wording, wording.arguments.get("reason"))


def _growth(fresh: Sequence[Spot]) -> Message:
    return say("conformance.grown", holders=sorted({split(spot.holder)[1] for spot in fresh}))

"""Try fixes on drafts, and see whether a new check bears them out."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from teilint.commands.fix.workspace import Workspace
from teilint.documents.rewriting import Displacement, Point, rewritten
from teilint.findings import Edit, Finding, Severity, TeilintError
from teilint.project.walk import Target
from teilint.reports.baseline.identity import identity
from teilint.session.results import Checked

_Place = tuple[str, Point]


class Proposal(NamedTuple):
    """A finding's fix. The edits name their files by identity."""

    finding: Finding
    edits: frozenset[Edit]

    @property
    def files(self) -> set[str]:
        return {edit.span.file for edit in self.edits}


def findings_of(result: Checked) -> tuple[Finding, ...]:
    return result.report.findings if result.report else ()


def chosen_edits(finding: Finding, name: Callable[[str], str], *, unsafe: bool = False) -> frozenset[Edit]:
    """Those of its safe fix; else, if `unsafe`, of its only suggestion. `name` identifies a path."""
    fix = next((fix for fix in finding.fixes if fix.safe or (unsafe and len(finding.fixes) == 1)), None)
    return frozenset(fix.relocated(name).edits if fix else ())


class Trial:
    """Fixes in one or more steps. After each, `objections` are the findings that should not be there."""

    def __init__(
        self, workspace: Workspace, originals: Mapping[str, tuple[str, bytes]], *, unsafe: bool
    ) -> None:
        self.contents: dict[str, bytes] = {}
        self.results: dict[Target, Checked] = {}
        self.objections: list[tuple[Target, Finding]] = []
        self.mistakes: Counter[str] = Counter()
        self.loses_a_check = False
        self.uneditable: dict[str, str] = {}  # by file, why its encoding does not allow the edits
        self._workspace, self._originals = workspace, originals
        self._edits_of = partial(chosen_edits, name=workspace.identity, unsafe=unsafe)
        self._before: dict[Target, Checked] = {}
        self._first: Sequence[Proposal] = ()
        self._steps: list[dict[str, Displacement]] = []

    def step(self, proposals: Sequence[Proposal]) -> None:
        workspace = self._workspace
        self._first = self._first or proposals
        by_file = defaultdict(list)
        for edit in frozenset[Edit]().union(*(each.edits for each in proposals)):
            by_file[edit.span.file].append(edit)
        for target in workspace.documents_made_of(by_file):
            self._before.setdefault(target, workspace.result(target))
        for file, edits in by_file.items():
            data = self.contents.get(file) or workspace.drafts.get(file) or self._originals[file][1]
            try:
                self.contents[file] = rewritten(data, edits)
            except TeilintError as error:
                self.uneditable[file] = str(error)
                return
        self._steps.append({file: Displacement(edits) for file, edits in by_file.items()})
        for proposal in proposals:
            # One fix fixes every "&" of a file, but both tags of an element are one mistake.
            files = [edit.span.file for edit in proposal.edits]
            self.mistakes.update(files if proposal.finding.source == "xml" else proposal.files)
        with workspace.trying(self.contents):
            self.results = {target: workspace.session.check(target) for target in self._before}
        self.objections = [(target, each) for target in self.results for each in self._unexpected(target)]
        self.loses_a_check = any(map(self._is_less_checked, self.results))

    def suspects(self) -> set[Proposal]:
        """For each objection the fix that is at it, or else the last before it. It is only a guess."""
        ordered = sorted(self._first, key=lambda each: self._moved(each.finding))
        places = [self._moved(each.finding) for each in ordered]
        found = set()
        for _, objection in self.objections:
            index = bisect_left(places, place := self._place(objection))
            # A rule about an element is reported at its tag, before the attribute that was fixed.
            owner = objection.xpath and f"{objection.xpath}/@"
            is_at_it = index < len(places) and (
                places[index] == place or (owner and (ordered[index].finding.xpath or "").startswith(owner))
            )
            found.add(ordered[index if is_at_it else max(index - 1, 0)])
        return found

    def _unexpected(self, target: Target) -> list[Finding]:
        """What was to be fixed and is still there, and what is new and no milder than that."""
        before, after = findings_of(self._before[target]), findings_of(self.results[target])
        tried = {each.edits for each in self._first}
        fixed = {each for each in before if self._edits_of(each) in tried}
        were_at = {(each.rule, self._moved(each)) for each in fixed}
        if hiding := [each for each in before if each.diagnostic.hides_the_rest]:
            was_xml = all(each.source != "xml" for each in hiding)
            return [
                each
                for each in after
                if (each.rule, self._place(each)) in were_at or (was_xml and each.diagnostic.is_fatal)
            ]
        # Words may change, as when they name a parent that was renamed. Failing that, a place may.
        known: Iterable[Finding] = (each for each in before if each not in fixed)
        known, new = _unpaired(known, self._moved, after, self._place)
        _, new = _unpaired(known, identity, new, identity)
        fixes_errors = all(each.finding.severity is Severity.ERROR for each in self._first)
        return [
            each
            for each in new
            if each.severity is Severity.ERROR
            or (each.rule, self._place(each)) in were_at
            or not (fixes_errors or each.severity is Severity.INFO)
        ]

    def _is_less_checked(self, target: Target) -> bool:
        old, new = self._before[target], self.results[target]
        if (
            new.fault
            or old.report is None
            or any(each.diagnostic.hides_the_rest for each in old.report.findings)
        ):
            return bool(new.fault)
        return new.report is None or len(new.report.not_checked) > len(old.report.not_checked)

    def _place(self, finding: Finding) -> _Place:
        return self._workspace.identity(finding.file), (finding.line, finding.column)

    def _moved(self, finding: Finding) -> _Place:
        """Where a finding from before the trial would be now."""
        file, point = self._place(finding)
        for step in self._steps:
            point = step[file].of(point) if file in step else point
        return file, point


def _unpaired(
    old: Iterable[Finding],
    old_key: Callable[[Finding], object],
    new: Iterable[Finding],
    new_key: Callable[[Finding], object],
) -> tuple[list[Finding], list[Finding]]:
    """Those of each side that are left once findings with the same rule and key are paired off."""
    waiting, left = defaultdict(list), []
    for each in old:
        waiting[each.rule, old_key(each)].append(each)
    for each in new:
        if partners := waiting[each.rule, new_key(each)]:
            partners.pop()
        else:
            left.append(each)
    return [each for partners in waiting.values() for each in partners], left

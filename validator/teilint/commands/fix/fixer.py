"""Choose the fixes to try, and keep those that hold, until none is left."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

from teilint.commands.fix.scope import FixScope
from teilint.commands.fix.trial import Proposal, Trial, chosen_edits, findings_of
from teilint.commands.fix.workspace import Workspace
from teilint.findings import Edit, Finding, Span, TeilintError
from teilint.findings.results import Report
from teilint.phrasing import counted
from teilint.project.walk import Target
from teilint.session.filters import RuleFilter
from teilint.session.workers.batch import OnProgress

# Telling good fixes from bad takes a check each, so it is given up after checking this much of a document.
_MOST_BYTES_RETRIED = 30_000_000
_LEAST_RETRIES = 30
_MOST_RETRIES = 1000
# A suggestion may add an element that lacks another, and so on for ever.
_MOST_STEPS = 100


class Fixer:
    """Applies fixes to a workspace's drafts. `mistakes` counts what was fixed in each file, by identity."""

    def __init__(
        self, workspace: Workspace, scope: FixScope, rules: RuleFilter, *, unsafe: bool = False
    ) -> None:
        self._unsafe = unsafe
        self._edits_of = partial(chosen_edits, unsafe=unsafe)
        self.mistakes: Counter[str] = Counter()
        self._workspace, self._scope, self._rules = workspace, scope, rules
        self._refused: dict[str, tuple[str, str]] = {}
        # By file, the fixes that have failed since it last changed.
        self._failed: defaultdict[str, set[frozenset[Edit]]] = defaultdict(set)
        self._seen: defaultdict[str, set[int]] = defaultdict(set)

    def candidates(self, report: Report) -> list[Target]:
        """The documents that may have something to fix."""
        return [
            self._workspace.targets[file.path]
            for file in report.files
            if any(file.omitted.values()) or any(map(self._is_wanted, file.findings))
        ]

    def run(self, todo: list[Target], progress: OnProgress | None) -> None:
        workspace = self._workspace
        while todo:
            before = self.mistakes.total()
            # First let every document be read, so that each has a say about the parts that it shares.
            for is_reading in (True, False):
                for done, target in enumerate(todo, 1):
                    self._fix(target, is_reading)
                    if progress:
                        progress(done if is_reading else len(todo) + done, 2 * len(todo))
            if self.mistakes.total() == before:
                break
            todo = list(
                dict.fromkeys([*todo, *sorted(workspace.stale), *workspace.documents_made_of(self.mistakes)])
            )

    def refusals(self) -> dict[str, str]:
        """By path, why fixes were not applied."""
        cause = "would bring another finding, here or in a document that includes it."
        doubts = {
            self._scope.originals[file][0]: f"Fixing {counted(len(failed), 'mistake')} {cause}"
            for file, failed in self._failed.items()
            if failed
        }
        return doubts | dict(self._refused.values())

    def _fix(self, target: Target, only_to_read: bool) -> None:
        while (result := self._workspace.result(target)).report:
            findings = (
                each for each in findings_of(result) if each.diagnostic.hides_the_rest or not only_to_read
            )
            proposals = self._proposals((target, each) for each in findings)
            proposals = [each for each in proposals if each.edits not in self._failed[min(each.files)]]
            if not (proposals := without_overlaps(self._undisputed(proposals))):
                return
            if not self._keep_the_good(proposals):
                for each in proposals:
                    self._failed[min(each.files)].add(each.edits)
        # Now that it can be read, it turns out to be no document of ours.
        if (file := self._workspace.identity(target.path)) in self.mistakes and self._is_alone(target, file):
            self._workspace.discard(file)
            del self.mistakes[file]
            self._refused[file] = (target.path, "It is not TEI, and no schema describes it.")

    def _is_alone(self, target: Target, file: str) -> bool:
        holders = self._workspace.documents_made_of([file])
        return not any(self._workspace.result(each).report for each in holders if each != target)

    def _is_wanted(self, finding: Finding) -> bool:
        return not self._rules.option_against(finding.rule) and bool(self._edits_of(finding, str))

    def _proposals(self, findings: Iterable[tuple[Target, Finding]]) -> list[Proposal]:
        """One for each finding whose fix may be applied."""
        return [
            Proposal(finding, self._edits_of(finding, self._workspace.identity))
            for target, finding in findings
            if self._is_wanted(finding) and self._may_change(target, finding)
        ]

    def _may_change(self, target: Target, finding: Finding) -> bool:
        for path in {edit.span.file for edit in self._edits_of(finding, str)}:
            if (file := self._workspace.identity(path)) in self._refused:
                return False
            try:
                self._scope.admit(path, target)
            except TeilintError as error:
                self._refused[file] = (path, str(error))
                return False
        return True

    def _undisputed(self, proposals: list[Proposal]) -> list[Proposal]:
        """Where documents would fix a shared part in different ways, neither is the one possible reading."""
        workspace, readings = self._workspace, defaultdict(set)
        for target in workspace.documents_made_of({file for each in proposals for file in each.files}):
            for finding in findings_of(workspace.result(target)):
                for span, text in self._edits_of(finding, workspace.identity):
                    readings[span].add(text)
        disputed = {each for each in proposals if any(len(readings[span]) > 1 for span, _ in each.edits)}
        for each in disputed:
            self._failed[min(each.files)].add(each.edits)
        return [each for each in proposals if each not in disputed]

    def _keep_the_good(self, proposals: list[Proposal]) -> bool:
        """Whether any was kept. Each trial is of the drafts as they are now, so that places hold."""
        size = sum(len(self._scope.originals[file][1]) for file in {f for p in proposals for f in p.files})
        retries = min(max(_MOST_BYTES_RETRIED // size, _LEAST_RETRIES), _MOST_RETRIES)
        good: list[Proposal] = []
        best, pending = None, [proposals]
        while pending and retries:
            group = pending.pop()
            trial, holds = self._try([*good, *group])
            if holds:
                good, best = [*good, *group], trial
                continue
            retries -= 1
            if len(group) > 1:
                suspects = trial.suspects()
                doubted = [each for each in group if each in suspects]
                others = [each for each in group if each not in suspects]
                half = len(group) // 2
                pending += [doubted, others] if doubted and others else [group[half:], group[:half]]
        if best is None:
            return False
        self._workspace.keep(best.contents, best.results)
        self.mistakes.update(best.mistakes)
        for file, data in best.contents.items():
            self._seen[file].add(hash(data))
            self._failed.pop(file, None)
        return True

    def _try(self, proposals: Sequence[Proposal]) -> tuple[Trial, bool]:
        """A misnamed element hides the mistakes in it. They do not count as new if they are fixed too."""
        trial, states = Trial(self._workspace, self._scope.originals, unsafe=self._unsafe), set()
        for _ in range(_MOST_STEPS):
            trial.step(proposals)
            for file, cause in trial.uneditable.items():
                self._refused[file] = (self._scope.originals[file][0], cause)
                return trial, False
            state = frozenset((file, hash(data)) for file, data in trial.contents.items())
            # Fixes that undo each other would go on for ever.
            if trial.loses_a_check or state in states or all(h in self._seen[file] for file, h in state):
                return trial, False
            if not trial.objections:
                return trial, True
            states.add(state)
            further = self._proposals(trial.objections)
            if len(further) < len(trial.objections):
                return trial, False
            proposals = without_overlaps(further)
        return trial, False


def without_overlaps(proposals: Iterable[Proposal]) -> list[Proposal]:
    """The proposals that touch no earlier one. What is still needed comes up in the next round."""
    taken: list[Span] = []
    kept = []
    for proposal in proposals:
        if not any(_touches(taken, span) for span, _ in proposal.edits):
            kept.append(proposal)
            for span, _ in proposal.edits:
                insort(taken, span)
    return kept


def _touches(ordered: list[Span], span: Span) -> bool:
    index = bisect_left(ordered, span)
    return any(
        other.file == span.file
        and (other.line, other.column) <= span.end
        and (span.line, span.column) <= other.end
        for other in ordered[max(index - 1, 0) : index + 1]
    )

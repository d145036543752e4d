"""What the safe fixes make of one file. Nothing is written: an editor makes the change."""

import os

from teilint.commands.fix.fixer import Fixer, without_overlaps
from teilint.commands.fix.scope import FixScope
from teilint.commands.fix.trial import Proposal, chosen_edits
from teilint.commands.fix.workspace import Workspace
from teilint.commands.lint.odd import lint_odd
from teilint.documents.rewriting import rewritten
from teilint.findings import TeilintError
from teilint.findings.results import Report
from teilint.project.walk import Target
from teilint.resources.files.overlay import Overlay
from teilint.session.filters import RuleFilter
from teilint.session.session import Session

# An ODD that cannot be compiled may show one mistake at a time.
_MOST_ROUNDS = 20


class _OneFileScope(FixScope):
    def __init__(self, workspace: Workspace, report: Report, path: str) -> None:
        super().__init__(workspace, report, [path], will_write=False)
        self._file = workspace.identity(path)

    def admit(self, path: str, document: Target) -> None:
        if self._workspace.identity(path) != self._file:
            raise TeilintError("It is another file.")
        super().admit(path, document)


def fixed_document(session: Session, path: str, documents: list[str]) -> bytes | None:
    """The file with its safe fixes, if it has any. `documents` are itself, or those that include it."""
    checked = (session.check(Target(each), project=session.project(each)) for each in documents)
    report = Report(tuple(each.report for each in checked if each.report))
    workspace = Workspace(session, report, documents)
    fixer = Fixer(workspace, _OneFileScope(workspace, report, path), RuleFilter(session.options))
    fixer.run(fixer.candidates(report), None)
    return workspace.drafts.get(path)


def fixed_odd(session: Session, path: str, odd: str) -> bytes | None:
    """The file with the fixes of `teilint lint`, if it has any. `path` is the ODD or a part of it."""
    drafts = Overlay(session.files, hard_links=True)
    trial, file = Session(session.options, drafts, cache=session.resolver.cache), drafts.identity(path)
    for _ in range(_MOST_ROUNDS):
        trial.refresh()
        findings = lint_odd(trial, trial.request_for(odd)).report.findings
        proposals = (Proposal(each, chosen_edits(each, drafts.identity)) for each in findings)
        if not (chosen := without_overlaps(each for each in proposals if each.files == {file})):
            break
        data = trial.resolver.read_location(os.path.abspath(path)).data
        drafts.put(file, rewritten(data, [edit for each in chosen for edit in each.edits]))
    return drafts.get(file)

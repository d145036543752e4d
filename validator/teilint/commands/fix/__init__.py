"""Apply the safe fixes of a check. Nothing else in teilint changes a document."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from teilint.commands.fix.fixer import Fixer
from teilint.commands.fix.scope import FixScope
from teilint.commands.fix.trial import chosen_edits, findings_of
from teilint.commands.fix.workspace import Workspace
from teilint.findings import Finding, TeilintError
from teilint.findings.results import Report
from teilint.reports.baseline.identity import identity
from teilint.resources import DISK, Files
from teilint.resources.files.overlay import Overlay
from teilint.resources.files.overwriting import overwrite
from teilint.session.filters import RuleFilter
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress, size_of

# A plain check tries its fixes on this much, so that it stays quick.
_MOST_BYTES_TRIED = 1_000_000


class FixedFile(NamedTuple):
    """A file before and after its fixes. `mistakes` is how many were fixed."""

    path: str
    old: bytes
    new: bytes
    mistakes: int


class FixResult(NamedTuple):
    """`refused` says, by path, why fixes were left out. `files` are what a further check should see."""

    fixed_files: list[FixedFile]
    refused: dict[str, str]
    files: Files


def fix_documents(
    session: Session,
    report: Report,
    paths: Sequence[str],
    *,
    write: bool,
    unsafe: bool = False,
    progress: OnProgress | None = None,
) -> FixResult:
    """`report` is the session's on `paths`, the files and folders that the user named.

    If `unsafe`, a finding's only suggestion is tried like a safe fix.
    """
    workspace = Workspace(session, report, paths)
    scope = FixScope(workspace, report, paths, will_write=write)
    fixer = Fixer(workspace, scope, RuleFilter(session.options), unsafe=unsafe)
    fixer.run(fixer.candidates(report), progress)
    fixed_files, refused, afterwards = [], fixer.refusals(), Overlay(session.files, hard_links=True)
    for file, mistakes in fixer.mistakes.items():
        path, old = scope.originals[file]
        new = workspace.drafts.read(file, sys.maxsize)
        try:
            if write:
                overwrite(path, old, new)
        except TeilintError as error:
            refused[path] = str(error)
        else:
            fixed_files.append(FixedFile(path, old, new, mistakes))
            afterwards.put(file, new)
    is_on_disk = write and session.files is DISK
    return FixResult(sorted(fixed_files), dict(sorted(refused.items())), DISK if is_on_disk else afterwards)


def count_fixable(session: Session, report: Report, paths: Sequence[str]) -> tuple[int, bool]:
    """How many findings --fix would fix, and whether that is all: only so many bytes are tried."""
    workspace = Workspace(session, report, paths)
    fixer = Fixer(workspace, FixScope(workspace, report, paths, will_write=True), RuleFilter(session.options))
    candidates = fixer.candidates(report)
    sizes = accumulate(size_of(target.path, session.files) for target in candidates)
    tried = [target for target, total in zip(candidates, sizes, strict=True) if total <= _MOST_BYTES_TRIED]
    fixer.run(tried, None)

    def fixable(findings: Iterable[Finding]) -> Counter[tuple[str, str, str]]:
        """A finding in a part that several documents share counts once."""
        distinct = {edits: each for each in findings if (edits := chosen_edits(each, workspace.identity))}
        return Counter(
            (workspace.identity(each.file), each.rule, identity(each)) for each in distinct.values()
        )

    paths_tried = {target.path for target in tried}
    before = fixable(each for file in report.files if file.path in paths_tried for each in file.findings)
    after = fixable(each for target in tried for each in findings_of(workspace.result(target)))
    fixed = (number for (file, _, _), number in (before - after).items() if file in fixer.mistakes)
    return sum(fixed), len(tried) == len(candidates)

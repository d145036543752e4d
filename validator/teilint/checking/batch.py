"""Check many files, and put their results in a stable order."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from teilint.checking.run import Checked
from teilint.checking.workspace import Workspace, no_verdict
from teilint.display import shown
from teilint.findings import Finding, Report, Severity, TeilintError
from teilint.limits import LimitExceeded
from teilint.project.walk import STANDARD_INPUT, Target, targets

# A worker needs about 0.15 s to start, in which this process checks some megabytes.
_BYTES_PER_WORKER = 3_000_000
_BYTES_PER_FILE = 4_000
_RULES_COST = 4

OnProgress = Callable[[int, int], None]


def check_paths(
    workspace: Workspace, paths: Iterable[str], *, jobs: int | None = None, progress: OnProgress | None = None
) -> Report:
    workspace.refresh()
    todo = targets(paths, workspace.config)
    return assemble(todo, check_targets(workspace, todo, jobs=jobs, progress=progress))


def check_targets(
    workspace: Workspace,
    todo: Sequence[Target],
    *,
    jobs: int | None = None,
    progress: OnProgress | None = None,
) -> list[Checked]:
    """`jobs` is the most processes to use, this one included; by default one for each core."""
    results = {i: _check_input(workspace) for i, target in enumerate(todo) if target.path == STANDARD_INPUT}
    sizes = {i: _size(target.path) for i, target in enumerate(todo) if i not in results}
    queue = deque(sorted(sizes, key=lambda index: -sizes[index]))
    work = sum(sizes.values()) * (_RULES_COST if workspace.options.schematron else 1)
    workers = min((jobs or cores()) - 1, len(queue) - 1, work // _BYTES_PER_WORKER)

    def drain() -> None:
        while True:
            try:
                index = queue.popleft()
            except IndexError:
                return
            results[index] = workspace.check(todo[index])
            if progress:
                progress(len(results), len(todo))

    if workers > 0:
        from teilint.checking.pool import Pool

        with Pool(workers, workspace.options, todo, queue, results):
            drain()
    drain()
    return [results[index] for index in range(len(todo))]


def assemble(
    todo: Sequence[Target],
    results: Sequence[Checked],
    *,
    also_used: Iterable[str] = (),
    also_parts: Iterable[str] = (),
) -> Report:
    """A found file that others use, and that cannot be checked alone, is skipped.

    `also_used` and `also_parts` are the dependencies and parts of documents that are not in `todo`.
    """
    used = set(also_used).union(*{result.report.dependencies for result in results if result.report})
    included = set().union(*(result.parts for result in results))
    # Files that only include each other are reported, as no whole document speaks for them.
    wholes = (
        result
        for target, result in zip(todo, results, strict=True)
        if result.parts and not (target.found and os.path.abspath(target.path) in included)
    )
    parts = set(also_parts).union(*(result.parts for result in wholes))
    files, skipped = [], []
    for target, (report, _, _) in zip(todo, results, strict=True):
        location = os.path.abspath(target.path) if target.found else None
        is_fragment = location in parts and report and any(map(_shows_a_fragment, report.findings))
        is_schema = location in used and location not in parts and target.path.endswith(".odd")
        if report is None or is_fragment or (is_schema and not report.schemas and report.valid is None):
            skipped.append(target.path)
        else:
            files.append(report)
    about_schemas = dict.fromkeys(chain(*dict.fromkeys(result.schema_findings for result in results)))
    return Report(tuple(files), tuple(skipped), tuple(map(shown, about_schemas)))


def _shows_a_fragment(finding: Finding) -> bool:
    return finding.rule == "wrong-root" or (finding.source, finding.severity) == ("xml", Severity.ERROR)


def _check_input(workspace: Workspace) -> Checked:
    target = Target(STANDARD_INPUT)
    try:
        most = workspace.project().limits.max_bytes
        data = sys.stdin.buffer.read(most + 1) if sys.stdin else b""
        if len(data) > most:
            raise LimitExceeded(f"Standard input is larger than {most:,} bytes", "max_bytes")
    except (TeilintError, OSError) as error:
        return no_verdict(target, str(error))
    return workspace.check(target, data)


def _size(path: str) -> int:
    try:
        return os.path.getsize(path) + _BYTES_PER_FILE
    except (OSError, ValueError):
        return 0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

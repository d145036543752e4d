"""Where findings lie in a repository, for the services that show them beside its files."""

import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

from teilint.findings import Finding
from teilint.findings.results import Report
from teilint.reports.notices import notices
from teilint.resources import DISK, is_url


class Placed(NamedTuple):
    """A finding's place. `path` starts at the top of the repository, or is absolute for a file outside it.

    A finding in a remote file has no place there. It stands at the start of a document that uses that file,
    and its `message` begins with the true place.
    """

    finding: Finding
    path: str
    start: tuple[int, int]
    end: tuple[int, int]
    message: str


def placed_findings(report: Report) -> list[Placed]:
    """Each finding once, although links may lead to its file by several paths."""
    path_of, user_of = cache(_path_in_repository), cache(lambda address: _user_of(address, report))
    placed: dict[Finding, Placed] = {}
    for finding in notices(report):
        if is_url(finding.file):
            message = f"{finding.file}:{finding.line}:{finding.column}: {finding.message}"
            user = user_of(finding.file)
            path = path_of(user) if user else finding.file.partition("://")[2].lstrip("/")
            placed[finding] = Placed(finding, path, (1, 1), (1, 2), message)
        else:
            path, start = path_of(finding.file), (max(finding.line, 1), max(finding.column, 1))
            end = max(start, (finding.end_line, max(finding.end_column, 1)))
            placed.setdefault(finding._replace(file=path), Placed(finding, path, start, end, finding.message))
    return list(placed.values())


def _user_of(address: str, report: Report) -> str | None:
    local = [file for file in report.files if not is_url(file.path)]
    users = (f for f in local if address in f.dependencies or any(s.name == address for s in f.schemas))
    return next((file.path for file in (*users, *local)), None)


def _path_in_repository(file: str) -> str:
    here = Path.cwd()
    if here == here.parent and not os.path.isabs(file):
        # The service works in the root. An upload's name is a label, which must not be looked up on its disk.
        return file.replace(os.sep, "/")
    written = Path(os.path.abspath(file))
    # GitHub shows nothing at a link.
    real = Path(DISK.real_path(file))
    named = os.environ.get("GITHUB_WORKSPACE")
    workspace = Path(DISK.real_path(named)) if named else None
    # The workspace comes first, as the command may run in a submodule; a checkout may also lie below it.
    tops = [workspace] if workspace and _is_top(workspace) else []
    for start in (here / "any", real):
        tops += [folder for folder in start.parents if _is_top(folder)][:1]
    for top in filter(None, [*tops, workspace, here]):
        if path := next((each for each in (real, written) if each.is_relative_to(top)), None):
            return path.relative_to(top).as_posix()
    return written.as_posix()


def _is_top(folder: Path) -> bool:
    return DISK.kind(str(folder / ".git")) is not None

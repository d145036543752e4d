"""The files in folders: the documents that a check takes, and all files for those who look for others."""

import os
import sys
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS
from teilint.project.config import Config
from teilint.project.file_kind import may_be_document
from teilint.resources import Files, Resolver
from teilint.resources.files.base import FileKind
from teilint.resources.files.globs import HIDDEN, Globs
from teilint.resources.files.identity import identity

STANDARD_INPUT = "-"


class Target(NamedTuple):
    """A file to check. One that was `found` in a folder, not named, is skipped if it is no document of ours.

    `problem` says why it cannot be checked.
    """

    path: str
    found: bool = False
    problem: str | None = None


class Search:
    """The files that a check of some paths takes.

    `targets` are in the order given, each folder's files by name, and no file twice.
    No .gitignore hides the files and folders whose locations are `in_git`.
    """

    def __init__(
        self,
        paths: Iterable[str],
        config_of: Callable[[str], Config],
        files: Files,
        in_git: Callable[[str], bool] = lambda location: False,
    ) -> None:
        self._in_git = in_git
        self._files = files
        self._config_of = config_of
        self._folders: dict[str, _Folder] = {}
        by_location: dict[str, Target] = {}
        for path in paths:
            if path != STANDARD_INPUT and files.kind(os.path.abspath(path)) == "folder":
                for target in self._walk(path, None, set()):
                    by_location.setdefault(os.path.abspath(target.path), target)
            else:
                by_location[path if path == STANDARD_INPUT else os.path.abspath(path)] = Target(path)
        self.targets = list(by_location.values())

    @property
    def folders(self) -> Collection[str]:
        """The locations of the folders that were searched."""
        return self._folders.keys()

    def would_find(self, location: str, *, is_folder: bool = False) -> str | None:
        """The path under which a new entry of a searched folder would be found, if it would."""
        parent, name = os.path.split(location)
        folder = self._folders.get(parent)
        return folder.path_of(name) if folder and folder.admits(name, is_folder) else None

    def _walk(self, path: str, above: list[Globs] | None, visited: set[str]) -> Iterator[Target]:
        location = os.path.abspath(path)
        if (real := identity(location, self._files)) in visited:
            return
        visited.add(real)
        try:
            config = self._config_of(location)
            entries = self._files.entries(location)
        except TeilintError as error:
            yield Target(path, problem=str(error))
            return
        folder = _Folder(path, location, config, ignores_in(location, self._files, above), self._in_git)
        self._folders.setdefault(location, folder)
        for name, kind in entries.items():
            if not folder.admits(name, kind == "folder"):
                continue
            if kind == "folder":
                yield from self._walk(folder.path_of(name), folder.ignores, visited)
            else:
                yield Target(folder.path_of(name), found=True)


def walk(
    starts: Iterable[str],
    resolver: Resolver,
    *,
    enters: Callable[[str], bool] = lambda folder: True,
    entries: Callable[[str], Mapping[str, FileKind]] | None = None,
    most_folders: int = sys.maxsize,
) -> Iterator[str]:
    """The files in and below these folders, the nearest first, whatever git ignores.

    Hidden names, node_modules and folders that cannot be read are passed over. `entries` lists a folder.
    """
    pending, visited = deque(starts), set[str]()
    while pending and len(visited) < most_folders:
        folder = pending.popleft()
        if (real := identity(folder, resolver.files)) in visited:
            continue
        visited.add(real)
        try:
            listed = (entries or resolver.entries)(folder)
        except TeilintError:
            continue
        prefix = os.path.join(folder, "")
        for name, kind in listed.items():
            if name.startswith(HIDDEN):
                continue
            if kind != "folder":
                yield prefix + name
            elif name != "node_modules" and enters(prefix + name):
                pending.append(prefix + name)


class _Folder(NamedTuple):
    path: str
    location: str
    config: Config
    ignores: list[Globs]
    in_git: Callable[[str], bool]

    def path_of(self, name: str) -> str:
        return name if self.path == "." else os.path.join(self.path, name)

    def admits(self, name: str, is_folder: bool) -> bool:
        location = os.path.join(self.location, name)
        if name.startswith(HIDDEN) or not (is_folder or may_be_document(location, self.config)):
            return False
        subject = f"{location}/" if is_folder else location
        if self.config.exclude.match(subject):
            return False
        return not is_ignored(subject, self.ignores) or self.in_git(location)


def ignores_in(folder: str, files: Files, above: list[Globs] | None) -> list[Globs]:
    """The .gitignore files that apply in a folder, nearest first. `above` are its parent's, if known."""
    return [*_gitignore(folder, files), *(_ignores_above(folder, files) if above is None else above)]


def is_ignored(location: str, ignores: list[Globs]) -> bool:
    """Whether git ignores it. A folder's location ends in a slash."""
    decisions = (ignore.decision(location) for ignore in ignores)
    return next((each for each in decisions if each is not None), False)


def _ignores_above(folder: str, files: Files) -> list[Globs]:
    """The .gitignore files between a folder and the top of its repository, nearest first."""
    ignores: list[Globs] = []
    start = os.path.join(folder, "")
    while not files.kind(os.path.join(folder, ".git")):
        if folder == (folder := os.path.dirname(folder)):
            return []
        ignores += _gitignore(folder, files)
    # Whoever names an ignored folder wants it checked.
    return [ignore for ignore in ignores if not ignore.match(start)]


def _gitignore(folder: str, files: Files) -> list[Globs]:
    try:
        data = files.read(os.path.join(folder, ".gitignore"), DEFAULT_LIMITS.max_bytes)
    except TeilintError:
        return []
    return [_parsed_gitignore(folder, data)]


@lru_cache(maxsize=64)
def _parsed_gitignore(folder: str, data: bytes) -> Globs:
    lines = data.decode("utf-8-sig", "surrogateescape").splitlines()
    return Globs(folder, [line for line in lines if _is_pattern(folder, line)])


def _is_pattern(folder: str, line: str) -> bool:
    """Git passes over a malformed line."""
    try:
        return Globs(folder, [line]).spec is not None
    except ValueError:
        return False

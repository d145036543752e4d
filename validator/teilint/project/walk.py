"""Find the documents in folders."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from teilint.findings import TeilintError
from teilint.project.config import Config
from teilint.project.globs import Globs

SUFFIXES = (".xml", ".tei", ".odd")
STANDARD_INPUT = "-"


class Target(NamedTuple):
    """A file to check. One that was `found` in a folder, not named, is skipped if it is no document of ours.

    `problem` says why it cannot be checked.
    """

    path: str
    found: bool = False
    problem: str | None = None


def targets(paths: Iterable[str], config_of: Callable[[str], Config]) -> list[Target]:
    """In the order given, each folder's files by name, and no file twice."""
    by_location: dict[str, Target] = {}
    for path in paths:
        if path != STANDARD_INPUT and os.path.isdir(path):
            for target in _walk(path, _ignores_above(os.path.abspath(path)), config_of, set()):
                by_location.setdefault(os.path.abspath(target.path), target)
        else:
            by_location[path if path == STANDARD_INPUT else os.path.abspath(path)] = Target(path)
    return list(by_location.values())


def _walk(
    folder: str, ignores: list[Globs], config_of: Callable[[str], Config], visited: set[str]
) -> Iterator[Target]:
    absolute, real = os.path.abspath(folder), os.path.realpath(folder)
    if real in visited:
        return
    visited.add(real)
    try:
        exclude = config_of(absolute).exclude
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        yield Target(folder, problem=f"The folder {folder} cannot be read: {error.strerror}.")
        return
    except TeilintError as error:
        yield Target(folder, problem=str(error))
        return
    ignores = [*_gitignore(absolute), *ignores]
    for entry in entries:
        # Hidden names are version control, editors' locks and the "._" companions that macOS writes.
        if entry.name.startswith((".", "~$")):
            continue
        path = entry.name if folder == "." else entry.path
        is_folder = os.path.isdir(path) if entry.is_symlink() else entry.is_dir()
        if not is_folder and not entry.name.lower().endswith(SUFFIXES):
            continue
        subject = os.path.join(absolute, entry.name) + "/" * is_folder
        decisions = (ignore.decision(subject) for ignore in ignores)
        if exclude.match(subject) or next((d for d in decisions if d is not None), False):
            continue
        if is_folder:
            yield from _walk(path, ignores, config_of, visited)
        else:
            yield Target(path, found=True)


def _ignores_above(folder: str) -> list[Globs]:
    """The .gitignore files between a folder and the top of its repository, nearest first."""
    ignores: list[Globs] = []
    start = os.path.join(folder, "")
    while not os.path.exists(os.path.join(folder, ".git")):
        if folder == (folder := os.path.dirname(folder)):
            return []
        ignores += _gitignore(folder)
    # Whoever names an ignored folder wants it checked.
    return [ignore for ignore in ignores if not ignore.match(start)]


def _gitignore(folder: str) -> list[Globs]:
    path = os.path.join(folder, ".gitignore")
    if os.path.isfile(path):
        with suppress(OSError), open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
            return [Globs(folder, [line for line in file.read().splitlines() if _is_pattern(folder, line)])]
    return []


def _is_pattern(folder: str, line: str) -> bool:
    """Git passes over a malformed line."""
    try:
        return Globs(folder, [line]).spec is not None
    except ValueError:
        return False

"""The identifiers and URI prefixes that a file defines, and those of a project's `shared_ids` files."""

import os
import time
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from teilint.documents import Document, parse
from teilint.findings import TeilintError
from teilint.lint.near_ids import NearIds
from teilint.namespaces import TEI
from teilint.project.config import Config
from teilint.project.walk import SUFFIXES
from teilint.resources import Resolver, digest, is_url

Stamp = tuple[int, int, int] | None
# File systems round their times, so a file this young may change again without its time showing it.
_SETTLING_NS = 2_000_000_000
_IDS = etree.XPath("//@xml:id | //@id", smart_strings=False)


class Targets:
    def __init__(self, ids: Iterable[str] = (), prefixes: Iterable[str] = ()) -> None:
        self.ids = frozenset(ids)
        self.prefixes = frozenset(prefixes)

    @cached_property
    def near(self) -> NearIds:
        return NearIds(self.ids)


def targets_of(document: Document) -> Targets:
    """A grammar need not type every xml:id as an identifier, so this asks the tree."""
    definitions = document.root.iter(f"{{{TEI}}}prefixDef")
    return Targets(
        map(str.strip, _IDS(document.root)), (each.get("ident", "").strip() for each in definitions)
    )


class _File(NamedTuple):
    """`digests` and `stamps` cover the file and all that it includes."""

    targets: Targets
    problem: str | None
    digests: dict[str, str | None]
    stamps: dict[str, Stamp]


class Shared(NamedTuple):
    targets: Targets
    locations: list[str]
    problems: list[str]


class SharedIds:
    """For one project. Each file is parsed once, and again only when it has changed."""

    def __init__(self, config: Config, resolver: Resolver) -> None:
        self._config = config
        self._resolver = resolver
        self._paths: list[str] = []
        self._folders: dict[str, Stamp] = {}
        self._files: dict[str, _File] = {}
        self._joined: tuple[list[Targets], Targets] = ([], Targets())

    def current(self) -> Shared:
        if not self._folders or not _unchanged(self._folders):
            self._search()
        self._files = {path: self._file(path) for path in self._paths}
        files = self._files.values()
        parts = [each.targets for each in files]
        if parts != self._joined[0]:
            ids, prefixes = (i for p in parts for i in p.ids), (x for p in parts for x in p.prefixes)
            self._joined = (parts, Targets(ids, prefixes))
        problems = [each.problem for each in files if each.problem]
        if not files:
            problems.append(f"No file matches `shared_ids` in {self._config.path}.")
        return Shared(self._joined[1], [location for each in files for location in each.digests], problems)

    def _search(self) -> None:
        globs = self._config.shared_ids
        self._paths, self._folders = [], {}
        pending, visited = [globs.prefix], set()
        while pending:
            folder = pending.pop()
            if (real := os.path.realpath(folder)) in visited:
                continue
            visited.add(real)
            self._folders[folder] = _stamp(folder)
            try:
                names = sorted(name for name in os.listdir(folder) if not name.startswith((".", "~$")))
            except OSError:
                continue
            for path in (folder + name for name in names):
                if not os.path.isdir(path):
                    self._paths += [path] * (path.lower().endswith(SUFFIXES) and globs.match(path))
                elif any(_leads_to(path[len(globs.prefix) :], each) for each in globs.patterns):
                    pending.append(os.path.join(path, ""))

    def _file(self, path: str) -> _File:
        if known := self._files.get(path):
            if _unchanged(known.stamps):
                return known
            stamps = {location: _stamp(location) for location in known.stamps}
            if all(self._digest(location) == checksum for location, checksum in known.digests.items()):
                return known._replace(stamps=stamps)
        targets, problem, config = Targets(), None, self._config
        with self._resolver.recording() as read:
            try:
                resource = self._resolver.read_location(path)
                folder = Path(config.shared_ids.prefix)
                targets = targets_of(
                    parse(resource, self._resolver, xinclude=config.xinclude, project=folder)
                )
            except TeilintError as error:
                problem = f"The identifiers in {path} (`shared_ids`) could not be read: {error.message}"
        return _File(targets, problem, dict(read), {each: _stamp(each) for each in read if not is_url(each)})

    def _digest(self, location: str) -> str | None:
        try:
            return digest(self._resolver.read_location(location).data)
        except TeilintError:
            return None


def _leads_to(folder: str, pattern: str) -> bool:
    """Whether a file below the folder may match. As in .gitignore, a slash ties a pattern to the top."""
    if pattern.startswith("!"):
        return False
    if "/" not in pattern.rstrip("/"):
        return True
    steps = pattern.removeprefix("./").strip("/").split("/")
    for name, step in zip(folder.split(os.sep), steps, strict=False):
        if any(each in step for each in "*?[\\"):
            return True
        if name != step:
            return False
    return True


def _stamp(path: str) -> Stamp:
    """None if the file is absent or too young to be told by its time."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    changed = max(status.st_mtime_ns, status.st_ctime_ns)
    return (changed, status.st_size, status.st_ino) if time.time_ns() - changed > _SETTLING_NS else None


def _unchanged(stamps: dict[str, Stamp]) -> bool:
    return all(stamp is not None and stamp == _stamp(path) for path, stamp in stamps.items())

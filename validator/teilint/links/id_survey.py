"""The index of the identifiers in the files below a project's folder. It serves advice, never a verdict.

What is learnt is kept in the cache by each file's digest.
"""

import json
import os
import re
from collections import Counter
from collections.abc import Collection, Mapping

from teilint.findings import TeilintError
from teilint.links.file_ids import FileIds, scan_ids
from teilint.project.config import NAMES, is_config
from teilint.project.file_kind import has_document_ending, has_odd_ending
from teilint.project.walk import ignores_in, is_ignored, walk
from teilint.resources import Resolver, digest
from teilint.resources.files.base import FileKind
from teilint.resources.files.globs import Globs

_KIND, _FORMAT = "identifiers", 3
_MOST_FOLDERS = 2_000
# Files that the run has not read anyway.
_MOST_OTHER_FILES = 2_000
_MOST_SOUGHT = 8
_MOST_BYTES = 256 * 1024 * 1024
_LIKELY = re.compile(r"ind(ex|ice)|regist|list|author|pe(ople|rs)|place|org|bibl|taxon|header|corpus", re.I)


class IdSurvey:
    """The index for one folder. It reads a file again only when that has changed."""

    def __init__(self, folder: str, resolver: Resolver, *, use_cache: bool) -> None:
        self._folder = folder
        self._resolver = resolver
        self._key = f"{_FORMAT}\0{folder}" if use_cache else None
        stored = self._key and resolver.cache.get(_KIND, self._key)
        rows, stamped = json.loads(stored or "[{}, {}]")
        # For each digest, the file's size and identifiers.
        self._by_digest: dict[str, tuple[int, FileIds]] = {
            checksum: (size, FileIds(root, *map(frozenset, sets)))
            for checksum, (size, (root, *sets)) in rows.items()
        }
        self._stamped: dict[str, list[str]] = stamped  # For each path, a stamp and the digest under it.
        self._listings: dict[str, tuple[object, dict[str, FileKind]]] = {}
        self._ignores: dict[str, list[Globs]] = {}
        self._other_projects: set[str] = set()
        self._has_changed = False
        self._is_stored = False

    def current(self, digests: Mapping[str, str | None], wanted: Collection[str] = ()) -> dict[str, FileIds]:
        """The index, by path. `digests` has the files of the run, each with its digest if that is known.

        Where nothing is kept for later, it is empty if no file may define one of a few `wanted` identifiers.
        """
        others = [path for path in self._paths() if path not in digests and not has_odd_ending(path)]
        others.sort(key=lambda path: not _LIKELY.search(path, len(self._folder)))
        inside, apart = os.path.join(self._folder, ""), tuple(self._other_projects)
        known = [path for path in digests if path.startswith(inside) and not path.startswith(apart)]
        known = [path for path in known if not has_odd_ending(path)]
        del others[_MOST_OTHER_FILES:]
        is_quick = not self._key and not self._by_digest and 0 < len(wanted) <= _MOST_SOUGHT
        if is_quick and not self._may_define([*known, *others], wanted):
            return {}
        found = {path: checksum for path in known if (checksum := self._scanned(path, digests[path]))}
        room = _MOST_BYTES
        for path in others:
            if room > 0 and (checksum := self._scanned(path, None)):
                found[path] = checksum
                room -= self._by_digest[checksum][0]
        self._keep(found)
        return {path: self._by_digest[checksum][1] for path, checksum in self._without_links(found).items()}

    def _may_define(self, paths: list[str], wanted: Collection[str]) -> bool:
        """Whether a file lists one of them. Only files that have one without a # before it are scanned."""
        if not all(map(str.isascii, wanted)):
            return True
        sought, room = [each.encode() for each in wanted], _MOST_BYTES
        for path in paths:
            data = self._read(path) or b""
            has_one = b"\0" in data[:4] or any(data.count(each) > data.count(b"#" + each) for each in sought)
            if has_one and not scan_ids(data).entries.isdisjoint(wanted):
                return True
            if (room := room - len(data)) <= 0:
                break
        return False

    def _read(self, path: str) -> bytes | None:
        try:
            return self._resolver.read_location(path).data
        except TeilintError:
            return None

    def _scanned(self, path: str, checksum: str | None) -> str | None:
        """The digest under which the file's identifiers are kept. None if it cannot be read."""
        stamp = None if checksum else self._resolver.files.stamp(path)
        if stamp and (was := self._stamped.get(path)) and was[0] == stamp:
            checksum = was[1]
        if checksum in self._by_digest:
            return checksum
        if (data := self._read(path)) is None:
            return None
        if (checksum := digest(data)) not in self._by_digest:
            self._by_digest[checksum] = len(data), scan_ids(data)
            self._has_changed = True
        if stamp:
            self._stamped[path] = [stamp, checksum]
            self._has_changed = True
        return checksum

    def _without_links(self, found: dict[str, str]) -> dict[str, str]:
        """Each file once, under its real name if that is among them."""
        real_path, copies = self._resolver.files.real_path, Counter(found.values())
        top = real_path(self._folder)
        names: dict[str, str] = {}
        for path, checksum in found.items():
            real = self._folder + real_path(path).removeprefix(top) if copies[checksum] > 1 else path
            if real not in names or real == path:
                names[real] = path
        return {path: found[path] for path in names.values()}

    def _keep(self, found: dict[str, str]) -> None:
        """Store what was learnt, but only once: a watcher need not write it again at each save."""
        if not self._has_changed:
            return
        self._by_digest = {checksum: self._by_digest[checksum] for checksum in found.values()}
        self._stamped = {path: each for path, each in self._stamped.items() if path in found}
        if self._key and not self._is_stored:
            rows = json.dumps([self._by_digest, self._stamped], default=list)
            self._resolver.cache.put(_KIND, self._key, rows.encode())
        self._has_changed, self._is_stored = False, True

    def _paths(self) -> list[str]:
        """The documents, the nearest first."""
        files = walk([self._folder], self._resolver, entries=self._listing, most_folders=_MOST_FOLDERS)
        return list(filter(has_document_ending, files))

    def _listing(self, folder: str) -> dict[str, FileKind]:
        """A folder's entries without what git ignores. One with a configuration is another project."""
        resolver, is_top = self._resolver, folder == self._folder
        above = None if is_top else self._ignores[os.path.dirname(folder)]
        ignores = self._ignores[folder] = ignores_in(folder, resolver.files, above)
        stamp = resolver.files.stamp(folder)
        if stamp is None or folder not in self._listings or self._listings[folder][0] != (stamp, ignores):
            entries = resolver.entries(folder)
            configs = (os.path.join(folder, name) for name in NAMES if name in entries)
            self._other_projects.discard(os.path.join(folder, ""))
            if not is_top and any(is_config(path, resolver) for path in configs):
                self._other_projects.add(os.path.join(folder, ""))
                entries = {}
            kept = {
                name: kind
                for name, kind in entries.items()
                if not is_ignored(os.path.join(folder, f"{name}/" if kind == "folder" else name), ignores)
            }
            self._listings[folder] = (stamp, ignores), kept
        return self._listings[folder][1]

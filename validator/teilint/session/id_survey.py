"""Which identifiers the files below a project's folder define. It serves advice, never a verdict.

The text is searched, not parsed, and what is learnt is kept in the cache by each file's digest.
"""

import json
import os
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property

from teilint.documents.scan import markup
from teilint.findings import TeilintError
from teilint.project.file_kind import has_document_ending
from teilint.project.walk import walk
from teilint.resources import Resolver, digest
from teilint.resources.files.base import FileKind

_KIND, _FORMAT = "identifiers", 2
_MOST_FOLDERS = 2_000
# Files that the run has not read anyway.
_MOST_OTHER_FILES = 2_000
_MOST_SOUGHT = 8
_MOST_BYTES = 256 * 1024 * 1024
_LIKELY = re.compile(r"ind(ex|ice)|regist|list|author|pe(ople|rs)|place|org|bibl|taxon|header|corpus", re.I)
_NOT_TEXT = re.compile(markup.TOLERANT_OPAQUE)
_ID = re.compile(r"""xml:id\s*+=\s*+["']\s*+([^\s"'<]++)""")
_TAG = re.compile(rf"<{markup.PREFIX}([\w.-]++)")
_POINTER = re.compile(r"""#(?<=["'\s]#)([\w.-]++)""")
_LONGEST_TAG = 2_000
# A corpus has millions of these, and no other file points to them by a bare `#`.
_TOKENS = ("w", "pc", "c", "m")


class FileIds:
    """`by_element` and `pointed_to`, the identifiers that the file uses itself, are separated by spaces."""

    def __init__(self, size: int, by_element: dict[str, str], pointed_to: str) -> None:
        self.size = size
        self.by_element = by_element
        self.pointed_to = pointed_to

    @cached_property
    def elements(self) -> dict[str, str]:
        """By identifier, the name of its element."""
        return {each: element for element, ids in self.by_element.items() for each in ids.split()}

    @cached_property
    def used(self) -> frozenset[str]:
        return frozenset(self.pointed_to.split())


def _scanned(data: bytes) -> FileIds:
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
    except UnicodeError:
        text = data.decode("latin-1")
    text = _NOT_TEXT.sub("", text)
    by_element = defaultdict(list)
    for match in _ID.finditer(text):
        start = text.rfind("<", max(0, match.start() - _LONGEST_TAG), match.start())
        if start >= 0 and (tag := _TAG.match(text, start)) and tag[1] not in _TOKENS:
            by_element[tag[1]].append(match[1])
    used = set(_POINTER.findall(text)) if by_element else set()
    pointed_to = " ".join(each for ids in by_element.values() for each in ids if each in used)
    return FileIds(len(data), {element: " ".join(ids) for element, ids in by_element.items()}, pointed_to)


class IdSurvey:
    def __init__(self, folder: str, resolver: Resolver, *, use_cache: bool) -> None:
        self._folder = folder
        self._resolver = resolver
        self._key = f"{_FORMAT}\0{folder}" if use_cache else None
        stored = self._key and resolver.cache.get(_KIND, self._key)
        by_digest, stamped = json.loads(stored or "[{}, {}]")
        self._by_digest = {checksum: FileIds(*fields) for checksum, fields in by_digest.items()}
        self._stamped: dict[str, list[str]] = stamped  # For each path, a stamp and the digest under it.
        self._listings: dict[str, tuple[str | None, dict[str, FileKind]]] = {}
        self._has_learnt = False
        self._is_stored = False

    def current(self, digests: Mapping[str, str | None], wanted: Collection[str]) -> dict[str, FileIds]:
        """By path. `digests` has the files of the run, each with its digest if that is known.

        Where nothing is kept for later, another file is scanned only if it mentions one of the `wanted`.
        """
        is_quick = not self._key and len(wanted) <= _MOST_SOUGHT and all(map(str.isascii, wanted))
        sought = [each.encode() for each in wanted] if is_quick else None
        others = [path for path in self._paths() if path not in digests]
        others.sort(key=lambda path: not _LIKELY.search(path, len(self._folder)))
        inside = os.path.join(self._folder, "")
        known = [path for path in digests if path.startswith(inside)]
        found = {path: ids for path in known if (ids := self._of(path, digests[path]))}
        room = _MOST_BYTES
        for path in others[:_MOST_OTHER_FILES]:
            if room > 0 and (ids := self._of(path, None, sought)):
                found[path] = ids
                room -= ids.size
        self._keep(found)
        return found

    def _of(self, path: str, checksum: str | None, sought: list[bytes] | None = None) -> FileIds | None:
        stamp = None if checksum else self._resolver.files.stamp(path)
        if stamp and (was := self._stamped.get(path)) and was[0] == stamp:
            checksum = was[1]
        if checksum in self._by_digest:
            return self._by_digest[checksum]
        try:
            data = self._resolver.read_location(path).data
        except TeilintError:
            return None
        if sought is not None and b"\0" not in data[:4] and not any(each in data for each in sought):
            return FileIds(len(data), {}, "")
        if (checksum := digest(data)) not in self._by_digest:
            self._by_digest[checksum] = _scanned(data)
            self._has_learnt = True
        if stamp:
            self._stamped[path] = [stamp, checksum]
            self._has_learnt = True
        return self._by_digest[checksum]

    def _keep(self, found: dict[str, FileIds]) -> None:
        """A watcher has it in memory, so it does not write it again at each save."""
        if not self._has_learnt:
            return
        alive = set(found.values())
        self._by_digest = {checksum: ids for checksum, ids in self._by_digest.items() if ids in alive}
        self._stamped = {path: each for path, each in self._stamped.items() if path in found}
        if self._key and not self._is_stored:
            rows = {key: (ids.size, ids.by_element, ids.pointed_to) for key, ids in self._by_digest.items()}
            self._resolver.cache.put(_KIND, self._key, json.dumps([rows, self._stamped]).encode())
        self._has_learnt, self._is_stored = False, True

    def _paths(self) -> list[str]:
        """The nearest first."""
        files = walk([self._folder], self._resolver, entries=self._listing, most_folders=_MOST_FOLDERS)
        return list(filter(has_document_ending, files))

    def _listing(self, folder: str) -> dict[str, FileKind]:
        stamp = self._resolver.files.stamp(folder)
        if stamp is None or folder not in self._listings or self._listings[folder][0] != stamp:
            self._listings[folder] = stamp, self._resolver.entries(folder)
        return self._listings[folder][1]

"""Whether the files that documents point to are there, and which was meant if one is not.

Each answer becomes a dependency, of the kind that is cheapest to confirm and least often disturbed.
"""

import os
from contextlib import suppress
from functools import cached_property

from teilint.findings import TeilintError
from teilint.limits import LimitExceeded
from teilint.links.near_ids import NearIds, has_same_label
from teilint.resources import Dependencies, Resolver, Unavailable
from teilint.resources.files.globs import HIDDEN, Globs
from teilint.resources.files.paths import composed

# A listing by these patterns is made for advice only, so a change in it neither fixes nor breaks a link.
FOR_ADVICE = ("/*", "!.*")
_SMALL_BYTES = 256 * 1024
_SHORTEST_STEM = 4
_MOST_LEVELS = 4


def literal_pattern(name: str) -> str:
    """The pattern, as in .gitignore, that matches just this name."""
    return "".join(f"\\{each}" if each in "*?[]\\" else each for each in name)


class _FolderNames:
    def __init__(self, names: list[str], dependencies: Dependencies) -> None:
        self.names = frozenset(map(composed, names))
        self.dependencies = dependencies

    @cached_property
    def near(self) -> NearIds:
        return NearIds(self.names)


class LinkedFiles:
    """The files that one project's pointers lead to."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._listings: dict[tuple[str, ...], _FolderNames] = {}
        self._present: dict[str, Dependencies] = {}

    def exists(self, path: str, *, is_text: bool) -> bool:
        """Whether it is there. A folder's path may end in a slash. Only a small `is_text` file is read."""
        if "\0" in path:
            return False
        resolver = self._resolver
        if (known := self._present.get(path)) and resolver.still_holds(known):
            return True
        kind = resolver.files.kind(path)
        with resolver.recording() as read:
            if kind == "folder" or (kind is None and not is_text):
                self._names(path, "!*")
            if kind is None and not path.endswith(os.sep):
                resolver.depend_on({path: None})
            if kind == "file":
                self._depend_on_presence(path, is_text)
            if kind is None or self._is_miscased(path.rstrip(os.sep)):
                return False
        self._present[path] = read
        return True

    def meant(self, path: str, levels: int = _MOST_LEVELS) -> str | None:
        """What is there under nearly that path, of which the last `levels` names may be wrong."""
        if "\0" in path:
            return None
        folder, name = os.path.split(path.rstrip(os.sep))
        if not name or not levels:
            return None
        listed = self._names(folder, *FOR_ADVICE)
        if not listed.names and self._resolver.files.kind(folder) != "folder":
            if (other := self.meant(folder, levels - 1)) is None:
                return None
            folder, listed = other, self._names(other, *FOR_ADVICE)
        name = composed(name)
        found = next((each for each in (name, f"{name}.xml") if each in listed.names), None)
        if found is None and (near := listed.near.meant(name)) and _is_slip(name, near):
            found = near
        return found and os.path.join(folder, found)

    def is_listed(self, path: str) -> bool:
        folder, name = os.path.split(path)
        return "\0" not in path and composed(name) in self._names(folder, *FOR_ADVICE).names

    def _depend_on_presence(self, path: str, is_text: bool) -> None:
        """A listing for each of many files in a folder would take quadratic time."""
        folder, name = os.path.split(path)
        if is_text or name.startswith(HIDDEN):  # A listing leaves hidden files out.
            with suppress(TeilintError):
                try:
                    self._resolver.files.read(path, _SMALL_BYTES)
                except LimitExceeded:
                    if not name.startswith(HIDDEN):
                        raise
                self._resolver.read_location(path)
                return
        suffix = "" if is_text else os.path.splitext(name)[1]
        self._names(folder, f"/*{literal_pattern(suffix)}" if suffix else f"/{literal_pattern(name)}")

    def _is_miscased(self, path: str) -> bool:
        """Where the file system ignores letter case, the link works until the edition is published."""
        folder, name = os.path.split(path)
        if name == name.swapcase() or name.startswith(HIDDEN):
            return False
        is_blind = self._resolver.files.kind(os.path.join(folder, name.swapcase())) is not None
        return is_blind and not self.is_listed(path)

    def _names(self, folder: str, *patterns: str) -> _FolderNames:
        key, resolver = (folder, *patterns), self._resolver
        if key not in self._listings or not resolver.still_holds(self._listings[key].dependencies):
            names = []
            with resolver.recording() as read, suppress(Unavailable):
                names = list(resolver.entries(folder, Globs(folder, patterns)))
            self._listings[key] = _FolderNames(names, read)
        return self._listings[key]


def _is_slip(name: str, near: str) -> bool:
    """a.xml is no slip for b.xml, nor vol_a.xml for vol_b.xml."""
    stem, other = os.path.splitext(name)[0], os.path.splitext(near)[0]
    if stem.casefold() == other.casefold():
        return True
    is_long = sum(map(str.isalpha, stem)) >= _SHORTEST_STEM
    return has_same_label(stem, other) and (is_long or NearIds([other]).meant(stem) is not None)

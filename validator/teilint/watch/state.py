"""The documents of the watched folders, their results, and what each result rests on."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from teilint.api import Options, Progress, Request, Target, Workspace
from teilint.api.watching import (
    SUFFIXES,
    Checked,
    Globs,
    Search,
    Traced,
    assemble,
    digest_of,
    no_verdict,
    setting_files,
    settings_of,
    traced_check,
)
from teilint.findings import Report

WAITING = "It is waiting to be checked."
_MIXED = "read in more than one version"


@dataclass
class Entry:
    """A document and its last result, which may be shown only while it `is_current`."""

    target: Target
    settings: str
    checked: Checked | None = None
    is_current: bool = False
    digest: str | None = None
    files: frozenset[str] = frozenset()
    odds: tuple[Request, ...] = ()
    shared: Globs | None = None

    @property
    def obstacles(self) -> tuple[str, ...]:
        """Why no schema was to be had, unless the fault is in the schema."""
        if not self.checked or not (report := self.checked.report) or report.schemas:
            return ()
        lacks_release = any("`teilint source fetch" in cause for cause in report.not_checked)
        return report.not_checked if lacks_release or not self.checked.schema_findings else ()


@dataclass
class Effect:
    """What some changes did. `saved` are documents that changed themselves; `stale` includes them."""

    saved: list[str] = field(default_factory=list)
    stale: set[str] = field(default_factory=set)
    removed: list[Entry] = field(default_factory=list)
    searched: bool = False


class State:
    """Documents are known by their locations."""

    def __init__(self, folders: Sequence[str], options: Options, progress: Progress | None = None) -> None:
        self._folders = folders
        self._roots = [os.path.abspath(folder) for folder in folders]
        self._progress = progress
        self.workspace = Workspace(options, progress)
        self.entries: dict[str, Entry] = {}
        self.search = Search((), self.workspace.config)
        self.setting_files: set[str] = set()
        self._is_sorted = True
        self._users: defaultdict[str, set[str]] = defaultdict(set)
        self._used_version: dict[str, str | None] = {}
        self._new_version: dict[str, str | None] = {}

    def start(self) -> Effect:
        effect = Effect()
        self._search_again(effect)
        return effect

    def knows(self, location: str) -> bool:
        return location in self.entries or location in self._users or location in self.setting_files

    def users_of(self, location: str) -> set[str]:
        return self._users.get(location, set())

    def absorb(self, hints: set[str]) -> Effect:
        """Find out which of the hinted locations did change, and withdraw the results that rest on them."""
        effect = Effect()
        folders = tuple(os.path.join(hint, "") for hint in hints if self._is_folder_of_ours(hint))
        if folders or not hints.isdisjoint(self.setting_files):
            self._search_again(effect)
            hints = hints | {known for known in (*self.entries, *self._users) if known.startswith(folders)}
        for location in sorted(hints):
            self._absorb_one(location, effect)
        self._absorb_shared(hints, effect)
        # What was missing may be there by now, as a TEI release is after `teilint source fetch`.
        if any(self.entries[location].obstacles for location in effect.saved):
            self.workspace.refresh()
        effect.stale &= self.entries.keys()
        for location in effect.stale:
            self.entries[location].is_current = False
        return effect

    def retry(self, obstacles: tuple[str, ...]) -> Effect:
        """Withdraw the results that had these obstacles, which one check has got past."""
        effect = Effect(stale={each for each, entry in self.entries.items() if entry.obstacles == obstacles})
        for location in effect.stale:
            self.entries[location].is_current = False
        return effect

    def check(self, location: str) -> None:
        """The entry is still not current if its file changed meanwhile."""
        entry = self.entries[location]
        before = digest_of(location)
        traced = self._traced(entry.target)
        newer = {file: self._new_version.pop(file) for file in self._new_version.keys() & traced.read.keys()}
        if any(traced.read[file] != version for file, version in newer.items() if file != location):
            # Something remembers an old version, as a resolver does of a catalog that another one names.
            self.workspace = Workspace(self.workspace.options, self._progress)
            traced = self._traced(entry.target)
        self._link(location, entry, traced.files)
        entry.shared = traced.shared
        for file, version in traced.read.items():
            if file in self._users and self._used_version.setdefault(file, version) != version:
                self._used_version[file] = _MIXED
        entry.digest = traced.read.get(location) or before
        if entry.digest == digest_of(location):
            entry.checked, entry.odds, entry.is_current = traced.checked, traced.odds, True

    def report(self) -> Report:
        if not self._is_sorted:
            self.entries = dict(sorted(self.entries.items(), key=lambda item: self._place(item[0])))
            self._is_sorted = True
        entries = self.entries.values()
        return assemble([entry.target for entry in entries], [_shown(entry) for entry in entries])

    def _traced(self, target: Target) -> Traced:
        try:
            return traced_check(self.workspace, target)
        except Exception as error:  # One document must not end the watch.
            if os.environ.get("TEILINT_DEBUG"):
                raise
            return Traced(no_verdict(target, f"A fault in teilint itself: {error!r}. Please report it."))

    def _is_folder_of_ours(self, location: str) -> bool:
        if location in self.search.folders or location in self._roots:
            return True
        if location in self.entries and self.entries[location].target.problem:
            return True
        return os.path.isdir(location) and self.search.would_find(location, is_folder=True) is not None

    def _absorb_one(self, location: str, effect: Effect) -> None:
        # A schema that has lost its last user may still be hot.
        entry, was_used = self.entries.get(location), location in self._users
        if entry is None and not was_used and self.search.would_find(location) is None:
            return
        version = digest_of(location)
        if was_used and version != self._used_version.get(location, _MIXED):
            self._used_version.pop(location, None)
            self._new_version[location] = version
            self.workspace.refresh()
            effect.stale |= self._users[location]
        is_file = os.path.lexists(location) and not os.path.isdir(location)
        if entry is None:
            if is_file and (path := self.search.would_find(location)):
                settings = settings_of(self.workspace, os.path.dirname(location))
                self.entries[location] = Entry(Target(path, found=True), settings)
                self._is_sorted = False
                effect.saved.append(location)
                effect.stale.add(location)
        elif not entry.target.problem:
            if not is_file:
                self._remove([location], effect)
            elif version != entry.digest:
                effect.saved.append(location)
                effect.stale.add(location)

    def _absorb_shared(self, hints: set[str], effect: Effect) -> None:
        unused = [hint for hint in hints if not self.users_of(hint) and hint.lower().endswith(SUFFIXES)]
        for globs in {entry.shared for entry in self.entries.values() if entry.shared} if unused else ():
            if any(globs.match(file) and os.path.isfile(file) and not _is_hidden(file) for file in unused):
                effect.stale.update(each for each, entry in self.entries.items() if entry.shared is globs)

    def _search_again(self, effect: Effect) -> None:
        effect.searched = True
        self.workspace.refresh()
        self.search = Search(self._folders, self.workspace.config)
        found = {os.path.abspath(target.path): target for target in self.search.targets}
        for location, root in zip(self._roots, self._folders, strict=True):
            if not os.path.isdir(location):
                found[location] = Target(root, problem=f"The folder {root} is gone.")
        self._remove(self.entries.keys() - found.keys(), effect)
        by_folder = {folder: settings_of(self.workspace, folder) for folder in self.search.folders}
        for location, target in found.items():
            settings = by_folder.get(os.path.dirname(location), "")
            entry = self.entries.setdefault(location, Entry(target, settings))
            if entry.checked is None or (entry.target, entry.settings) != (target, settings):
                entry.target, entry.settings = target, settings
                effect.stale.add(location)
        self._is_sorted = False
        unreadable = (location for location, target in found.items() if target.problem)
        self.setting_files = setting_files(self.workspace, [*self.search.folders, *unreadable])

    def _remove(self, locations: Iterable[str], effect: Effect) -> None:
        for location in sorted(locations):
            effect.removed.append(entry := self.entries.pop(location))
            self._link(location, entry, frozenset())

    def _link(self, location: str, entry: Entry, files: frozenset[str]) -> None:
        for file in files - entry.files:
            self._users[file].add(location)
        for file in entry.files - files:
            self._users[file].discard(location)
        entry.files = files

    def _place(self, location: str) -> tuple[int, list[str]]:
        """The order of `teilint check`."""
        inside = (f"{location}{os.sep}".startswith(os.path.join(root, "")) for root in self._roots)
        return next(index for index, is_inside in enumerate(inside) if is_inside), location.split(os.sep)


def _is_hidden(location: str) -> bool:
    return os.path.basename(location).startswith((".", "~$"))


def _shown(entry: Entry) -> Checked:
    if entry.checked and entry.is_current:
        return entry.checked
    waiting = no_verdict(entry.target, WAITING).report
    assert waiting is not None
    waiting = waiting._replace(dependencies=tuple(entry.files), details={"pending": True})
    return Checked(waiting, entry.checked.parts if entry.checked else ())

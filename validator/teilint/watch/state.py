"""The documents of the watched folders, their results, and what each result rests on."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from teilint.findings.results import FileReport, Report
from teilint.project.config import NAMES
from teilint.project.walk import Target
from teilint.resources import is_url
from teilint.resources.dependencies import place_of
from teilint.resources.files.disk import has_entry
from teilint.session.merge_warnings import WarningMerger
from teilint.session.results import Checked, assemble
from teilint.session.session import Session


@dataclass
class WatchedFile:
    """A document and its last result, which may be shown only while it `is_current`."""

    target: Target
    checked: Checked = field(default_factory=lambda: Checked(None))
    is_current: bool = False
    digest: str | None = None


@dataclass
class Effect:
    """What some changes did. `saved` are documents that changed themselves; `stale` includes them."""

    saved: list[str] = field(default_factory=list)
    stale: set[str] = field(default_factory=set)
    removed: list[WatchedFile] = field(default_factory=list)
    searched: bool = False


class WatchedFolders:
    """The watched documents, by their locations, with their results."""

    def __init__(self, folders: Sequence[str], session: Session) -> None:
        self._folders = folders
        self._roots = [os.path.abspath(folder) for folder in folders]
        self._session = session
        self._merger = WarningMerger(session)
        self.entries: dict[str, WatchedFile] = {}
        self.search = session.search(())
        self.setting_files: set[str] = set()
        self._is_sorted = True
        # For each file or folder, the dependencies that are about it, with the documents that have each.
        self._users: defaultdict[str, defaultdict[str, set[str]]] = defaultdict(lambda: defaultdict(set))

    def start(self) -> Effect:
        effect = Effect()
        self._search_again(effect)
        return effect

    def knows(self, location: str) -> bool:
        return location in self.entries or location in self._users or location in self.setting_files

    def users_of(self, location: str) -> set[str]:
        return set(self._users[location][location]) if location in self._users else set()

    def places_of(self, location: str) -> set[str]:
        """The local files and folders that a document's result rests on."""
        return {place_of(key) for key in self.entries[location].checked.dependencies if not is_url(key)}

    def apply_changes(self, hints: set[str]) -> Effect:
        """Find out which of the hinted locations did change, and withdraw the results that rest on them."""
        effect = Effect()
        folders = tuple(os.path.join(hint, "") for hint in hints if self._is_folder_of_ours(hint))
        if folders or not hints.isdisjoint(self.setting_files):
            self._search_again(effect)
            hints = hints | {known for known in (*self.entries, *self._users) if known.startswith(folders)}
        for place in hints | {os.path.join(os.path.dirname(hint), "") for hint in hints}:
            self._update_dependency(place, effect)
        for location in sorted(hints):
            self._update_document(location, effect)
        # What was missing may be there by now, as a TEI release is after `teilint source fetch`.
        if any(self.entries[location].checked.lacking for location in effect.saved):
            self._session.refresh()
        return self._withdrawn(effect)

    def retry(self, lacking: tuple[str, ...]) -> Effect:
        """Withdraw the results that lacked this, which one check has now had."""
        return self._withdrawn(
            Effect(stale={at for at, each in self.entries.items() if each.checked.lacking == lacking})
        )

    def check(self, location: str) -> None:
        """Check a document. Its entry is still not current if its file changed meanwhile."""
        entry, digest_of = self.entries[location], self._session.resolver.digest_of
        before = digest_of(location)
        checked = self._session.check(entry.target)
        entry.digest = checked.dependencies.get(location) or before
        if entry.digest == digest_of(location):
            self._link(location, entry, checked)
            entry.is_current = True

    def report(self) -> Report:
        if not self._is_sorted:
            self.entries = dict(sorted(self.entries.items(), key=lambda item: self._place(item[0])))
            self._is_sorted = True
        results = {entry.target: _shown(entry) for entry in self.entries.values()}
        return self._merger.merged(assemble(results), results)

    def _withdrawn(self, effect: Effect) -> Effect:
        effect.stale &= self.entries.keys()
        for location in effect.stale:
            self.entries[location].is_current = False
        return effect

    def _is_folder_of_ours(self, location: str) -> bool:
        if location in self.search.folders or location in self._roots:
            return True
        if location in self.entries and self.entries[location].target.problem:
            return True
        is_folder = self._session.files.kind(location) == "folder" and not location.endswith(os.sep)
        return is_folder and self.search.would_find(location, is_folder=True) is not None

    def _update_dependency(self, place: str, effect: Effect) -> None:
        for key, users in self._users.get(place, {}).items():
            now = self._session.resolver.digest_of(key)
            stale = {user for user in users if self.entries[user].checked.dependencies[key] != now}
            effect.stale |= stale
            if stale or not users:  # A schema that has lost its last user may still be hot.
                self._session.refresh()

    def _update_document(self, location: str, effect: Effect) -> None:
        entry = self.entries.get(location)
        is_file = has_entry(location) and self._session.files.kind(location) != "folder"
        if entry is None and is_file and (path := self.search.would_find(location)):
            self.entries[location] = WatchedFile(Target(path, found=True))
            self._is_sorted = False
        elif entry is None or entry.target.problem:
            return None
        elif not is_file:
            return self._remove([location], effect)
        elif self._session.resolver.digest_of(location) == entry.digest:
            return None
        effect.saved.append(location)
        effect.stale.add(location)

    def _search_again(self, effect: Effect) -> None:
        effect.searched = True
        self._session.refresh()
        self.search = self._session.search(self._folders)
        found = {os.path.abspath(target.path): target for target in self.search.targets}
        for location, root in zip(self._roots, self._folders, strict=True):
            if self._session.files.kind(location) != "folder":
                found[location] = Target(root, problem=f"The folder {root} is gone.")
        self._remove(self.entries.keys() - found.keys(), effect)
        for location, target in found.items():
            entry = self.entries.setdefault(location, WatchedFile(target))
            if not entry.is_current or entry.target != target:
                entry.target = target
                effect.stale.add(location)
        self._is_sorted = False
        lineage = set()
        for folder in (*self.search.folders, *(location for location, each in found.items() if each.problem)):
            while folder not in lineage:
                lineage.add(folder)
                folder = os.path.dirname(folder)
        self.setting_files = {
            os.path.join(folder, name) for folder in lineage for name in (*NAMES, ".gitignore")
        }
        self.setting_files.update(map(os.path.abspath, filter(None, [self._session.options.config])))

    def _remove(self, locations: Iterable[str], effect: Effect) -> None:
        for location in sorted(locations):
            effect.removed.append(entry := self.entries.pop(location))
            self._link(location, entry, Checked(None))

    def _link(self, location: str, entry: WatchedFile, checked: Checked) -> None:
        for key in entry.checked.dependencies.keys() - {location}:
            self._users[place_of(key)][key].discard(location)
        for key in checked.dependencies.keys() - {location}:
            self._users[place_of(key)][key].add(location)
        entry.checked = checked

    def _place(self, location: str) -> tuple[int, list[str]]:
        """The order of `teilint check`."""
        inside = (f"{location}{os.sep}".startswith(os.path.join(root, "")) for root in self._roots)
        return next(index for index, is_inside in enumerate(inside) if is_inside), location.split(os.sep)


def _shown(entry: WatchedFile) -> Checked:
    if entry.is_current:
        return entry.checked
    used = entry.checked.report.dependencies if entry.checked.report else ()
    waiting = FileReport(
        entry.target.path, None, not_checked=("It is waiting to be checked.",), dependencies=used
    )
    return Checked(waiting._replace(details={"pending": True}), entry.checked.parts)

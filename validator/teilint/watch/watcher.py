"""Check folders, and then check again whatever each change affects."""

import os
import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from types import MappingProxyType
from typing import NamedTuple

from teilint.findings import Finding, Severity, TeilintError
from teilint.findings.results import FileReport, Report
from teilint.reports.baseline.identity import identity, is_unreadable
from teilint.resources import DISK
from teilint.resources.downloads import Progress
from teilint.resources.files.disk import has_entry
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.watch.changes import Changes
from teilint.watch.state import Effect, WatchedFolders

# A person saves at most so many files at once. More are a burst, which may take its turn.
_MOST_SAVED = 8
# For an editor to finish, when a file has vanished or is not well-formed.
_GRACE_SECONDS = 0.06
# Files that never stop changing hold back the others' results for no longer than this.
_PATIENCE_SECONDS = 1.0
_IDLE_SECONDS = 0.05
_INTERIM_SECONDS = 0.3


class Round(NamedTuple):
    """One round of checks. `report` is the whole current state, and the other fields use its paths.

    `changed` were checked in this round, the one just saved first. `fixed` counts the errors that are gone,
    and `gone` lists them. `digests` has the SHA-256 of the bytes that each result belongs to. `pending`
    counts the files that are `waiting` to be checked, which have no verdict in `report`. `saved` are those of
    `changed` that were edited themselves, or in a part that they include.
    """

    report: Report
    changed: tuple[str, ...]
    removed: tuple[str, ...]
    fixed: dict[str, int]
    odds: tuple[Request, ...]
    digests: dict[str, str]
    pending: int = 0
    saved: tuple[str, ...] = ()
    gone: Mapping[str, tuple[Finding, ...]] = MappingProxyType({})
    waiting: frozenset[str] = frozenset()


class Watcher:
    def __init__(
        self,
        folders: Sequence[str],
        options: Options,
        *,
        poll: bool = False,
        progress: Progress | None = None,
    ) -> None:
        for folder in folders:
            if (kind := DISK.kind(folder)) != "folder":
                cause = "is a file; name its folder" if kind else "does not exist"
                raise TeilintError(f"Only a folder can be watched, and {folder} {cause}.")
        self.folders = tuple(folders)
        self.options = options
        self._poll = poll
        self._progress = progress

    def rounds(
        self, stop: threading.Event | None = None, *, interim: bool = False
    ) -> Generator[Round, None, None]:
        """Blocks, and checks in the calling thread. The first round is the whole folder.

        A save during a long re-check gets a round at once, with the rest `pending`. With `interim`, long
        work also gives a few such rounds a second, and so does the first check.
        """
        stop = stop or threading.Event()
        roots = [os.path.abspath(folder) for folder in self.folders]
        with closing(Changes(roots, poll=self._poll)) as changes:
            state = WatchedFolders(self.folders, Session(self.options, progress=self._progress))
            queue = _CheckQueue(state, changes, interim)
            while not stop.is_set():
                if queue.step():
                    yield queue.round()


class _CheckQueue:
    """What is to be checked next, and what has happened since the last round."""

    def __init__(self, state: WatchedFolders, changes: Changes, interim: bool) -> None:
        self._state = state
        self._changes = changes
        self._interim = interim
        self._queue: OrderedDict[str, None] = OrderedDict()
        self._urgent: set[str] = set()
        self._saved: list[str] = []
        self._checked: dict[str, None] = {}
        self._removed: dict[str, None] = {}
        self._gone: dict[str, tuple[Finding, ...]] = {}
        self._is_first = self._has_news = True
        self._may_be_unfinished = False
        self._answered_at: float | None = None
        self._interim_due = 0.0
        self._plan(state.start())
        self._untried = set(self._queue)

    def step(self) -> bool:
        """Check at most one document, and take in the changes. Returns whether a round is due."""
        if self._queue and not (self._interim and self._interim_due == 0):
            self._check(next(iter(self._queue)))
        is_idle = not self._queue and not self._has_news
        self._listen(_IDLE_SECONDS if is_idle else 0)
        if self._may_be_unfinished and not self._urgent and not self._is_first:
            self._may_be_unfinished = False
            self._listen(_GRACE_SECONDS)
        now = time.monotonic()
        if not self._queue:
            return self._has_news
        if self._interim and now >= self._interim_due:
            return True
        if self._answered_at is None or (not self._interim and any(e in self._queue for e in self._untried)):
            return False
        return not self._urgent or now > self._answered_at + _PATIENCE_SECONDS

    def round(self) -> Round:
        entries, report = self._state.entries, self._state.report()
        listed = {file.path for file in report.files}
        current = {
            location: entry
            for location, entry in entries.items()
            if entry.is_current and entry.target.path in listed
        }
        saved = [each for each in dict.fromkeys(self._saved) if each in self._checked and each in current]
        changed = [each for each in dict.fromkeys([*saved, *self._checked]) if each in current]
        gone = {current[each].target.path: self._gone[each] for each in changed if self._gone.get(each)}
        result = Round(
            report,
            changed=tuple(current[each].target.path for each in changed),
            removed=tuple(path for path in self._removed if path not in listed),
            fixed={path: len(findings) for path, findings in gone.items()},
            odds=tuple(dict.fromkeys(odd for entry in entries.values() for odd in entry.checked.odds)),
            digests={entry.target.path: entry.digest for entry in current.values() if entry.digest},
            pending=len(self._queue),
            saved=tuple(current[each].target.path for each in saved),
            gone=gone,
            waiting=frozenset(entries[each].target.path for each in self._queue),
        )
        self._saved = [each for each in self._saved if each in self._queue]
        self._checked, self._removed, self._gone = {}, {}, {}
        self._is_first = self._has_news = False
        self._answered_at = None
        self._interim_due = time.monotonic() + _INTERIM_SECONDS
        return result

    def _check(self, location: str) -> None:
        entry = self._state.entries[location]
        old = entry.checked
        self._state.check(location)
        self._untried.discard(location)
        self._changes.follow_read(self._state.places_of(location) | {location})
        is_urgent = location in self._urgent
        self._urgent.discard(location)
        if is_urgent and self._answered_at is None:
            self._answered_at = time.monotonic()
        if not entry.is_current:
            # It is being written. The hint for that will make it urgent again.
            self._queue.move_to_end(location)
            self._answered_at = self._answered_at or time.monotonic()
            return
        del self._queue[location]
        self._checked[location] = None
        self._has_news = True
        if report := entry.checked.report:
            self._may_be_unfinished |= is_urgent and is_unreadable(report)
            if old.report:
                self._gone[location] = fixed_errors(old.report, report)
            if old.lacking and is_urgent and not entry.checked.lacking:
                self._plan(self._state.retry(old.lacking))

    def _listen(self, seconds: float) -> None:
        if not (hints := self._changes.take(seconds)):
            return
        if any(self._has_vanished(hint) for hint in hints):
            time.sleep(_GRACE_SECONDS)
            hints |= self._changes.take(0)
        self._plan(self._state.apply_changes(hints), hints)

    def _has_vanished(self, location: str) -> bool:
        """Some editors move the old file away before they write the new one."""
        return self._state.knows(location) and not has_entry(location)

    def _plan(self, effect: Effect, hints: set[str] | None = None) -> None:
        state = self._state
        if effect.searched:
            self._changes.follow_folders(state.search.folders, [*state.entries, *state.setting_files])
        for entry in effect.removed:
            location = os.path.abspath(entry.target.path)
            self._queue.pop(location, None)
            self._urgent.discard(location)
            self._removed[entry.target.path] = None
            self._has_news = True
        if not effect.stale:
            return
        saved = self._as_saved(effect, hints or set())
        urgent = [*saved, *sorted(effect.stale)] if len(effect.stale) <= _MOST_SAVED else saved
        if not self._queue:
            # A view learns at once that long work has begun, but does not flicker for a save.
            self._interim_due = 0 if self._is_first or not urgent else time.monotonic() + _INTERIM_SECONDS
        self._queue.update(dict.fromkeys(sorted(effect.stale)))
        for location in reversed(urgent):
            self._queue.move_to_end(location, last=False)
        self._urgent.update(urgent)
        self._saved[:0] = saved

    def _as_saved(self, effect: Effect, hints: set[str]) -> list[str]:
        """The documents that a person is waiting for, the latest first. An ODD is saved for its users."""
        state = self._state
        saved = {
            location: location
            for location in effect.saved
            if location in effect.stale and not (location.endswith(".odd") and state.users_of(location))
        }
        for hint in hints:
            for user in state.users_of(hint) & effect.stale:
                if hint in state.entries[user].checked.parts:
                    saved.setdefault(user, hint)
        return sorted(saved, key=lambda each: -_date(saved[each])) if len(saved) <= _MOST_SAVED else []


def fixed_errors(old: FileReport, new: FileReport) -> tuple[Finding, ...]:
    """The errors that an edit has fixed: not those that only moved, or that the new check did not reach."""
    if new.not_checked or is_unreadable(new):
        return ()
    remaining = Counter((finding.file, finding.rule, identity(finding)) for finding in new.findings)
    gone = []
    for finding in old.findings:
        remaining[key := (finding.file, finding.rule, identity(finding))] -= 1
        if remaining[key] < 0 and finding.severity is Severity.ERROR:
            gone.append(finding)
    if new.omitted.get(Severity.ERROR):
        del gone[max(0, old.total(Severity.ERROR) - new.total(Severity.ERROR)) :]
    return tuple(gone)


def _date(location: str) -> int:
    return status.st_mtime_ns if (status := DISK.status(location)) else 0

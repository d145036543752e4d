"""Which files may have changed: from notifications where they work, and from looking where they do not."""

import os
import stat
import time
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from teilint.watch.notifications import Notifications

_POLL_SECONDS = 0.25
# Notifications can be lost in a burst, so everything is looked at now and then even with them.
_RESCAN_SECONDS = 3.0
# Looking takes at most one part in so many of the time, however large or slow the folder.
_POLL_SHARE, _RESCAN_SHARE = 5, 100
# FAT keeps dates to two seconds, so a file this fresh can change again and keep its date.
_FRESH_SECONDS = 2.5

Stamp = tuple[int, ...]
_ABSENT: Stamp = ()
_UNKNOWN: Stamp = (-1,)


class Changes:
    """Gives hints, which may be false alarms but leave out no change to what is followed.

    watchfiles can poll too, but it knows neither the ignored folders nor the files outside.
    """

    def __init__(self, roots: Sequence[str], *, poll: bool) -> None:
        self._roots = {root: _stamp(root) for root in roots}
        self._notifications = None if poll else Notifications(roots)
        self._folders: Collection[str] = ()
        self._stamps = dict(self._roots)
        self._unnotified = set(roots)
        self._all_due = self._unnotified_due = 0.0

    @property
    def is_polling(self) -> bool:
        return self._notifications is None

    def follow_folders(self, folders: Collection[str], known: Iterable[str]) -> None:
        """Follow the entries of `folders`, and the `known` locations from how they are now."""
        self._folders = folders
        for location in (*folders, *known):
            if location not in self._stamps:
                self._follow(location, _stamp(location))
        self._all_due = time.monotonic() + (_POLL_SECONDS if self.is_polling else _RESCAN_SECONDS)

    def follow_read(self, locations: Iterable[str]) -> None:
        """Follow files that have been read, and that may have changed since."""
        for location in locations:
            if location not in self._stamps:
                self._follow(location, _UNKNOWN)
            elif os.path.islink(location):
                self._unnotified.add(location)

    def take(self, seconds: float) -> set[str]:
        """Waits at most that long for a hint."""
        hints = self._look()
        if self._notifications is None:
            if not hints and seconds:
                time.sleep(seconds)
            return hints
        hints |= self._notifications.take(0 if hints else seconds)
        # A watched folder that was removed or replaced sends no more notifications.
        if self._notifications.failed or any(_stamp(r) != self._roots[r] for r in self._roots.keys() & hints):
            self.close()
            self._all_due = 0
        return hints

    def close(self) -> None:
        if self._notifications:
            self._notifications.close()
            self._notifications = None

    def _follow(self, location: str, stamp: Stamp) -> None:
        self._stamps[location] = stamp
        if os.path.dirname(location) not in self._folders or os.path.islink(location):
            self._unnotified.add(location)

    def _look(self) -> set[str]:
        start = time.monotonic()
        if start >= self._all_due:
            hints = self._compare({*self._stamps, *self._entries()})
            pause = _POLL_SECONDS if self.is_polling else _RESCAN_SECONDS
            share = _POLL_SHARE if self.is_polling else _RESCAN_SHARE
            self._all_due = start + max(pause, (time.monotonic() - start) * share)
            return hints
        if start >= self._unnotified_due and not self.is_polling:
            hints = self._compare(self._unnotified)
            self._unnotified_due = start + max(_POLL_SECONDS, (time.monotonic() - start) * _POLL_SHARE)
            return hints
        return set()

    def _entries(self) -> list[str]:
        entries: list[str] = []
        for folder in self._folders:
            with suppress(OSError), os.scandir(folder) as listing:
                entries += (entry.path for entry in listing)
        return entries

    def _compare(self, locations: Iterable[str]) -> set[str]:
        stamps = ((location, _stamp(location)) for location in locations)
        changed = {location: stamp for location, stamp in stamps if stamp != self._stamps.get(location)}
        self._stamps.update(changed)
        return set(changed)


def _stamp(location: str) -> Stamp:
    """A fresh file's stamp changes once more as it ages, which brings to light what its date hid."""
    try:
        status = os.stat(location)
    except (OSError, ValueError):
        return _ABSENT
    if stat.S_ISDIR(status.st_mode) and not location.endswith(os.sep):  # With that, it is a listing.
        return (status.st_ino, status.st_mode)
    is_fresh = abs(time.time() - status.st_mtime) < _FRESH_SECONDS
    return (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, is_fresh)

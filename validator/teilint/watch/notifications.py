"""The operating system's notifications of changes to files."""

import os
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread

import watchfiles

# Events are handed over once none has come for a step, or at the latest after the debounce time.
_STEP_MS = 12
_DEBOUNCE_MS = 60


class Notifications:
    """A listener, which has begun when the constructor returns. `failed` means that events may be lost."""

    def __init__(self, folders: Sequence[str]) -> None:
        self.failed = False
        # Some systems report the real path of a folder that was named through a link.
        self._prefixes = [(os.path.join(os.path.realpath(f), ""), os.path.join(f, "")) for f in folders]
        self._queue: SimpleQueue[set[str]] = SimpleQueue()
        self._ready, self._stop = Event(), Event()
        self._thread = Thread(target=self._listen, name="teilint-notifications", daemon=True)
        self._thread.start()
        self._ready.wait()

    def take(self, seconds: float) -> set[str]:
        """The locations touched since the last call, waiting that long for the first."""
        locations: set[str] = set()
        with suppress(Empty):
            locations |= self._queue.get(timeout=seconds)
            while True:
                locations |= self._queue.get_nowait()
        return locations

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _listen(self) -> None:
        try:
            for changes in watchfiles.watch(
                *{real for real, _ in self._prefixes},
                watch_filter=_may_matter,
                debounce=_DEBOUNCE_MS,
                step=_STEP_MS,
                stop_event=self._stop,
                rust_timeout=_STEP_MS,
                yield_on_timeout=True,
                force_polling=False,
                ignore_permission_denied=True,
            ):
                self._ready.set()
                if changes:
                    self._queue.put({name for _, path in changes for name in self._names_of(path)})
        except (OSError, RuntimeError, ValueError):  # too many folders for the system, or a name not in UTF-8
            self.failed = True
        finally:
            self._ready.set()

    def _names_of(self, path: str) -> list[str]:
        path = os.path.join(path, "")
        return [
            os.path.normpath(named + path[len(real) :])
            for real, named in self._prefixes
            if path.startswith(real)
        ]


def _may_matter(change: watchfiles.Change, path: str) -> bool:
    """Some systems call a folder modified whenever a file in it is saved."""
    return change is not watchfiles.Change.modified or not os.path.isdir(path)

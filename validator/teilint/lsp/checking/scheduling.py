"""Which job runs when, and when one is given up."""

import asyncio
import logging
from collections import Counter
from collections.abc import Awaitable, Callable, Hashable, Sequence
from contextlib import suppress
from math import inf
from typing import Generic, Protocol, TypeVar

from teilint.findings.crash import LOGGED_FAULT

# Cancelling a job costs its worker, with all that is hot in it. So even a stale one may run for this long.
_PATIENCE_SECONDS = 3.0
_MOST_DOUBLINGS_WHEN_STALE = 2
_LOOK_SECONDS = 0.25


class Lane(Protocol):
    is_downloading: bool


_Key = TypeVar("_Key", bound=Hashable)
_Lane = TypeVar("_Lane", bound=Lane)


class Scheduler(Generic[_Key, _Lane]):
    """Runs jobs when they are due.

    Each lane runs one job at a time. `lane_of` is asked anew, as the user's attention moves.
    `finished` is called after each job, when `is_pending` is up to date.
    """

    def __init__(
        self,
        lanes: Sequence[_Lane],
        lane_of: Callable[[_Key], _Lane],
        run: Callable[[_Key, _Lane], Awaitable[None]],
        finished: Callable[[_Key], None],
    ) -> None:
        self._lane_of, self._run, self._finished = lane_of, run, finished
        self._wakeups = {lane: asyncio.Event() for lane in lanes}
        self._due: dict[_Key, float] = {}
        self._running: set[_Key] = set()
        self._dropped: set[_Key] = set()
        self._took: dict[_Key, float] = {}
        self._stops: Counter[_Key] = Counter()

    def request(self, key: _Key, delay: float = 0) -> None:
        """Schedule a job. It replaces an earlier request, and makes a run that is under way stale."""
        self._due[key] = asyncio.get_running_loop().time() + delay
        self._wake()

    def drop(self, key: _Key) -> None:
        for known in (self._due, self._took, self._stops):
            known.pop(key, None)
        self._dropped |= {key} & self._running

    def is_pending(self, key: _Key) -> bool:
        return key in self._due or key in self._running

    async def work(self) -> None:
        await asyncio.gather(*map(self._work_in, self._wakeups))

    def _wake(self) -> None:
        for wakeup in self._wakeups.values():
            wakeup.set()

    def _next_in(self, lane: _Lane) -> tuple[_Key | None, float]:
        """With the seconds until it is due."""
        keys = (key for key in self._due if key not in self._running and self._lane_of(key) is lane)
        key = min(keys, key=self._due.__getitem__, default=None)
        return key, inf if key is None else self._due[key] - asyncio.get_running_loop().time()

    async def _work_in(self, lane: _Lane) -> None:
        while True:
            self._wakeups[lane].clear()
            key, seconds = self._next_in(lane)
            if key is None or seconds > 0:
                with suppress(TimeoutError):
                    async with asyncio.timeout(None if key is None else seconds):
                        await self._wakeups[lane].wait()
                continue
            del self._due[key]
            self._running.add(key)
            try:
                try:
                    await self._supervise(key, lane)
                finally:
                    self._running.discard(key)
                    if key in self._dropped and key not in self._due:
                        self.drop(key)
                    self._dropped.discard(key)
                    self._wake()
                self._finished(key)
            except Exception:
                logging.exception(LOGGED_FAULT)

    async def _supervise(self, key: _Key, lane: _Lane) -> None:
        clock = asyncio.get_running_loop().time
        task, begun = asyncio.ensure_future(self._run(key, lane)), clock()
        try:
            while not (await asyncio.wait([task], timeout=_LOOK_SECONDS))[0]:
                if lane.is_downloading:
                    begun = clock()
                elif clock() - begun > self._patience(key, lane):
                    self._stops[key] += 1
                    if key not in self._dropped:
                        self._due.setdefault(key, clock())
                    return
            self._took[key] = clock() - begun
            self._stops.pop(key, None)
            task.result()
        finally:
            task.cancel()
            await asyncio.wait([task])

    def _patience(self, key: _Key, lane: _Lane) -> float:
        """A job that is in another's way starts again behind it, with more time, so that both get done."""
        stops = self._stops[key]
        if key in self._due or key in self._dropped:
            stops = min(stops, _MOST_DOUBLINGS_WHEN_STALE)
        elif self._next_in(lane)[1] > 0:
            return inf
        return max(_PATIENCE_SECONDS * 2.0**stops, 2 * self._took.get(key, 0))

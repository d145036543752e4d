"""Check many files: in this process, and in workers if there is enough to do."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from threading import Event, Thread
from typing import TYPE_CHECKING

from teilint.findings.packing import packed, unpacked
from teilint.project.walk import Target
from teilint.resources import Cache, Files
from teilint.session.cache.results import DependencySurvey
from teilint.session.options import Options
from teilint.session.results import Checked, no_verdict
from teilint.session.session import Session

if TYPE_CHECKING:
    from teilint.session.workers.supervisor import Supervisor
    from teilint.session.workers.worker import Answer

# A worker needs about 0.15 s to start, in which this process checks some megabytes.
_BYTES_PER_WORKER = 3_000_000
_BYTES_PER_FILE = 4_000
_RULES_COST = 4
# A worker is handed several files at once, so that it seldom waits for this process's attention.
_PORTIONS_EACH = 4

OnProgress = Callable[[int, int], None]


def check_targets(
    session: Session, todo: Sequence[Target], jobs: int | None = None, progress: OnProgress | None = None
) -> dict[Target, Checked]:
    """The results, in the order of `todo`. `jobs` is the most processes, this one too; default one a core."""
    survey, results = DependencySurvey(), {}
    for target in todo:
        if checked := session.cached(target, survey):
            results[target] = checked
            if progress:
                progress(len(results), len(todo))
    batch = _Batch([target for target in todo if target not in results], session.files)
    work = sum(batch.sizes.values()) * (_RULES_COST if session.options.schematron else 1)
    workers = min((jobs or cores()) - 1, len(batch.sizes) - 1, work // _BYTES_PER_WORKER)
    with batch.with_workers(session, workers) if workers > 0 else nullcontext():
        while len(batch.results) < len(batch.sizes):
            batch.changed.clear()
            if taken := batch.take():
                batch.results[taken] = session.check_anew(taken, survey)
            elif len(batch.results) < len(batch.sizes):
                batch.changed.wait(0.5)  # Without a limit, Windows would not let Ctrl-C in.
            if progress:
                progress(len(results) + len(batch.results), len(todo))
    results |= batch.results
    return {target: results[target] for target in todo}


class _Batch:
    """The files to check, largest first. `changed` is set when a worker adds a result or returns files."""

    def __init__(self, todo: Sequence[Target], files: Files) -> None:
        self.sizes = {target: size_of(target.path, files) for target in todo}
        self.queue = deque(sorted(self.sizes, key=lambda target: -self.sizes[target]))
        self.results: dict[Target, Checked] = {}
        self.changed = Event()

    def take(self) -> Target | None:
        with suppress(IndexError):
            return self.queue.popleft()
        return None

    @contextmanager
    def with_workers(self, session: Session, workers: int) -> Iterator[None]:
        """Saxon wants this thread for itself, so the supervisor has another."""
        import asyncio

        from teilint.session.workers.supervisor import Supervisor

        async def supervise() -> None:
            async with supervisor:
                feeders = [asyncio.create_task(self._feed(supervisor, workers + 1)) for _ in range(workers)]
                await is_over.wait()
                for feeder in feeders:
                    feeder.cancel()
                await asyncio.gather(*feeders, return_exceptions=True)

        supervisor = Supervisor(
            workers, partial(_handler, session.options, session.files, session.resolver.cache)
        )
        loop, is_over = asyncio.new_event_loop(), asyncio.Event()
        thread = Thread(target=loop.run_until_complete, args=(supervise(),), daemon=True)
        thread.start()
        try:
            yield
        finally:
            loop.call_soon_threadsafe(is_over.set)
            thread.join()
            loop.close()

    async def _feed(self, supervisor: "Supervisor", processes: int) -> None:
        from teilint.session.workers.supervisor import WorkerStopped

        while self.queue:
            async with supervisor.lease() as worker:
                room = sum(self.sizes[target] for target in self.queue.copy()) // (processes * _PORTIONS_EACH)
                portion: deque[Target] = deque()
                while room >= 0 and (target := self.take()):
                    portion.append(target)
                    room -= self.sizes[target]
                if not portion:
                    return
                try:
                    async for answer in worker.answers(list(portion)):
                        self.results[portion[0]] = unpacked(Checked, answer.facts)
                        portion.popleft()
                        self.changed.set()
                except WorkerStopped:
                    path = (lost := portion.popleft()).path
                    cause = f"The process that was checking {path} stopped. It may have run out of memory."
                    self.results[lost] = no_verdict(path, cause)
                finally:
                    self.queue.extend(portion)
                    self.changed.set()


def _handler(options: Options, files: Files, cache: Cache) -> "Callable[[list[Target]], Iterator[Answer]]":
    from teilint.session.workers.worker import Answer

    session, survey = Session(options, files, cache=cache), DependencySurvey()
    return lambda todo: (
        Answer(packed(session.check_anew(each, survey)), is_last=each is todo[-1]) for each in todo
    )


def size_of(path: str, files: Files) -> int:
    """An estimate in bytes, with the fixed cost of checking any file."""
    status = files.status(files.location_of(path))
    return (status.st_size if status else 0) + _BYTES_PER_FILE


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

"""Starts, lends and replaces worker processes. They are new interpreters, since Saxon cannot be forked."""

import asyncio
import json
import mmap
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from typing import Any, Literal

from teilint.session.workers.worker import COMMAND, SIZES, Answer, Confinement, Handler

Cause = Literal["died", "time", "memory", "cancelled", "recycled", "unstarted"]
_LOOK_SECONDS = 0.05
_START_SECONDS = 60
_MOST_KEPT = 512 * 2**20
_READ_AHEAD = 2**20
_NEW_PROCESS_GROUP = 0x200


class WorkerStopped(Exception):
    def __init__(self, cause: Cause) -> None:
        self.cause = cause


class Worker:
    def __init__(self, process: Process, confinement: Confinement | None) -> None:
        self.process = process
        self.unfit: Cause | None = None
        self._confinement = confinement

    async def answers(self, job: object) -> AsyncIterator[Answer]:
        """The answers to a job. Raises WorkerStopped. To cancel it, cancel the task or leave the lease."""
        assert self.process.stdin is not None
        self.unfit = "cancelled"
        self.process.stdin.write(pickle.dumps(job))
        begun = asyncio.get_running_loop().time()
        while not (answer := await self._watched(begun)).is_last:
            yield answer
        # Heaps do not shrink, and the next job must have room.
        limits = self._confinement
        is_too_large = limits and resident_bytes(self.process.pid) > min(limits.memory / 2, _MOST_KEPT)
        self.unfit = "recycled" if is_too_large or answer.spent else None
        yield answer

    def reply(self, value: object) -> None:
        """Answer a question that the worker has sent with `ask_supervisor`."""
        assert self.process.stdin is not None
        self.process.stdin.write(pickle.dumps(value))

    async def _watched(self, begun: float) -> Answer:
        limits, reading = self._confinement, asyncio.create_task(_receive(self.process))
        try:
            while not (await asyncio.wait([reading], timeout=_LOOK_SECONDS if limits else None))[0]:
                if limits and resident_bytes(self.process.pid) > limits.memory:
                    raise self._stopped("memory")
                if limits and asyncio.get_running_loop().time() > begun + limits.seconds:
                    raise self._stopped("time")
            return reading.result()
        except (EOFError, OSError):
            raise self._stopped("died") from None
        finally:
            reading.cancel()

    def _stopped(self, cause: Cause) -> WorkerStopped:
        self.unfit = cause
        return WorkerStopped(cause)

    def kill(self) -> None:
        if sys.platform != "win32" and self.process.returncode is None:
            with suppress(OSError):  # With what it has started, such as Java.
                os.killpg(self.process.pid, signal.SIGKILL)
        with suppress(ProcessLookupError):
            self.process.kill()


class Supervisor:
    """Keeps `size` workers while its block runs.

    Whenever one has to be replaced, `replaced` is told why. `starting` is given what one sends as it starts.
    """

    def __init__(
        self,
        size: int,
        handler: Handler,
        *,
        confinement: Confinement | None = None,
        environment: Mapping[str, str] | None = None,
        folder: str | None = None,
        replaced: Callable[[Cause], None] = lambda cause: None,
        starting: Callable[[Any], None] = lambda facts: None,
    ) -> None:
        self.ready: set[Worker] = set()
        self.is_failing = False
        self._size = size
        self._setup = pickle.dumps((handler, confinement))
        self._confinement = confinement
        self._environment = environment
        self._folder = folder
        self._replaced = replaced
        self._starting = starting
        self._idle: list[Worker] = []
        self._free = asyncio.Semaphore(0)  # It wakes its waiters in the order of their arrival.

    async def __aenter__(self) -> None:
        self._tasks = [asyncio.create_task(self._keep_worker_running()) for _ in range(self._size)]

    async def __aexit__(self, *_: object) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    @asynccontextmanager
    async def lease(self, patience: float | None = None) -> AsyncIterator[Worker]:
        """The idle worker that was used last, whose schemas are the hottest. Raises TimeoutError."""
        async with asyncio.timeout(patience):
            await self._free.acquire()
            while not self._idle or self._idle[-1].process.returncode is not None:
                del self._idle[-1:]
                await self._free.acquire()
        worker = self._idle.pop()
        try:
            yield worker
        finally:
            if worker.unfit:
                self._replaced(worker.unfit)
                worker.kill()
            else:
                self._give_back(worker)

    def _give_back(self, worker: Worker) -> None:
        self._idle.append(worker)
        self._free.release()

    async def _keep_worker_running(self) -> None:
        while True:
            try:
                await self._one_life()
            except (EOFError, OSError):
                self.is_failing = True
                self._replaced("unstarted")
                await asyncio.sleep(0.5)

    async def _one_life(self) -> None:
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            *COMMAND,
            stdin=PIPE,
            stdout=PIPE,
            cwd=self._folder,
            env=self._environment,
            # These keep Ctrl-C away, on POSIX and on Windows.
            start_new_session=True,
            creationflags=_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
            limit=_READ_AHEAD,
        )
        assert process.stdin is not None
        process.stdin.write(self._setup)
        worker = Worker(process, self._confinement)
        try:
            while not (answer := await asyncio.wait_for(_receive(process), _START_SECONDS)).is_last:
                self._starting(answer.facts)
            self.is_failing = False
            self.ready.add(worker)
            self._give_back(worker)
            await process.wait()
        finally:
            self.ready.discard(worker)
            if worker in self._idle:
                self._idle.remove(worker)
                self._replaced("died")
            worker.kill()
            await process.wait()


async def _receive(process: Process) -> Answer:
    """Raises EOFError if the process has ended."""
    assert process.stdout is not None
    head, body = SIZES.unpack(await process.stdout.readexactly(SIZES.size))
    facts, is_last, spent = json.loads(await process.stdout.readexactly(head))
    return Answer(facts, await process.stdout.readexactly(body), is_last, spent)


def resident_bytes(pid: int) -> int:
    """A process's memory, or 0 if it has ended."""
    if sys.platform != "linux":
        return _resident_with_children(pid)
    try:
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * mmap.PAGESIZE
    except (OSError, IndexError):
        return 0


def _resident_with_children(pid: int) -> int:
    """On Windows, a virtual environment's python.exe only starts the real one."""
    import psutil

    try:
        process = psutil.Process(pid)
        children = process.children() if sys.platform == "win32" and pid != os.getpid() else []
        return sum(each.memory_info().rss for each in (process, *children))
    except psutil.Error:
        return 0

"""Spawned workers, with limits on time and memory. One that hangs or dies is replaced."""

import asyncio
import mmap
import os
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from teilint.api.serving import source_environment
from teilint.phrasing import counted
from teilint.service.jobs import Answer, Job, receive
from teilint.service.metrics import Metrics
from teilint.service.problems import Problem, busy, log
from teilint.service.settings import MEGABYTE, Settings

_LOOK_SECONDS = 0.05
_START_SECONDS = 60
_MOST_KEPT = 512 * MEGABYTE
_NEEDED = ("HOME", "XDG_DATA_HOME", "LD_LIBRARY_PATH", "PYTHONHOME", "SYSTEMROOT", "LOCALAPPDATA", "TZ")
_FOR_DOWNLOADS = ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR")


def scrubbed_environment(offline: bool) -> dict[str, str]:
    """Only what a worker needs to find Python and the TEI."""
    ours = source_environment()
    wanted = _NEEDED if offline or ours["TEILINT_OFFLINE"] == "1" else _NEEDED + _FOR_DOWNLOADS
    kept = {name: value for name, value in os.environ.items() if name.upper() in wanted}
    if paths := os.environ.get("PYTHONPATH"):
        kept["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, paths.split(os.pathsep)))
    return {**kept, **ours, "PYTHONUTF8": "1"}


def resident_bytes(pid: int) -> int:
    """0 where the system does not tell."""
    try:
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * mmap.PAGESIZE
    except (OSError, IndexError):
        return 0


def kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()


class Pool:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self.ready: set[Process] = set()
        self.is_failing = False
        self._settings = settings
        self._metrics = metrics
        self._environment = scrubbed_environment(settings.options.offline)
        self._idle: list[Process] = []
        self._free = asyncio.Semaphore(0)  # It wakes its waiters in the order of their arrival.
        self._keepers: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> None:
        self._keepers = [asyncio.create_task(self._keep_one()) for _ in range(self._settings.workers)]

    async def __aexit__(self, *_: object) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)

    async def run(self, job: Job) -> Answer:
        """Jobs change nothing, so one whose worker dies is given to another, once."""
        for _ in range(2):
            with suppress(EOFError, OSError):
                answer = await self._attempt(await self._take(), job)
                break
        else:
            detail = "The process that worked on this request stopped, and so did a second. Try again."
            raise Problem(503, "worker-died", f"{detail} If that fails too, the input needs too much memory.")
        self._metrics.count("compilations_total", answer.facts["compilations"])
        if "log" in answer.facts:
            log.error("%s", answer.facts["log"])
        if "problem" in answer.facts:
            raise Problem(**answer.facts["problem"])
        return answer

    async def _take(self) -> Process:
        """The worker that was used last, whose schemas are the hottest."""
        try:
            async with asyncio.timeout(max(2 * self._settings.timeout, 30)):
                while True:
                    await self._free.acquire()
                    while self._idle:
                        if (worker := self._idle.pop()).returncode is None:
                            return worker
        except TimeoutError:
            raise busy() from None

    def _give_back(self, worker: Process) -> None:
        self._idle.append(worker)
        self._free.release()

    async def _attempt(self, worker: Process, job: Job) -> Answer:
        assert worker.stdin is not None and worker.stdout is not None
        settings, clock = self._settings, asyncio.get_running_loop().time
        worker.stdin.write(pickle.dumps(job))
        reading = asyncio.create_task(receive(worker.stdout))
        deadline = clock() + settings.timeout
        cause: str | None = "died"
        try:
            while not (await asyncio.wait([reading], timeout=_LOOK_SECONDS))[0]:
                if resident_bytes(worker.pid) > settings.max_memory:
                    cause = "memory"
                    raise _too_costly("memory-limit", f"{settings.max_memory // MEGABYTE:,} MB of memory")
                if clock() > deadline:
                    cause = "time"
                    raise _too_costly("time-limit", counted(round(settings.timeout), "second"))
            answer = reading.result()
            # Heaps do not shrink, and the next job must have room.
            is_swollen = resident_bytes(worker.pid) > min(settings.max_memory / 2, _MOST_KEPT)
            cause = "recycled" if is_swollen or answer.facts.get("spent") else None
            return answer
        finally:
            reading.cancel()
            if cause:
                self._metrics.count("workers_replaced_total", cause=cause)
                kill(worker)
            else:
                self._give_back(worker)

    async def _keep_one(self) -> None:
        while True:
            try:
                await self._one_life()
            except (EOFError, OSError) as error:
                self.is_failing = True
                log.error("A worker could not be started (%r). Trying again.", error)
                await asyncio.sleep(0.5)

    async def _one_life(self) -> None:
        # -P keeps folders off the import path, a session of its own keeps Ctrl-C away, and with the root
        # as its working folder no relative name can give ours away.
        worker = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "teilint.service.worker"),
            stdin=PIPE,
            stdout=PIPE,
            cwd=os.sep,
            env=self._environment,
            start_new_session=True,
            limit=MEGABYTE,
        )
        assert worker.stdin is not None and worker.stdout is not None
        settings = self._settings
        try:
            worker.stdin.write(
                pickle.dumps((settings.options, settings.timeout, settings.max_memory, settings.max_cache))
            )
            await asyncio.wait_for(receive(worker.stdout), _START_SECONDS)
            self.is_failing = False
            self.ready.add(worker)
            self._give_back(worker)
            await worker.wait()
        finally:
            self.ready.discard(worker)
            if worker in self._idle:
                self._idle.remove(worker)
                self._metrics.count("workers_replaced_total", cause="died")
            kill(worker)
            await worker.wait()


def _too_costly(code: str, amount: str) -> Problem:
    detail = (
        f"The work was stopped, because it needed more than {amount}. Either the input is very large, or a "
        "rule in the ODD does not come to an end. Send less at once, or simplify the rule."
    )
    return Problem(422, code, detail)

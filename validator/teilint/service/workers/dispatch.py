"""The bounded queue in front of the workers. Work that many ask for at once is done once."""

import asyncio
import os
import shutil
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

from teilint.findings.crash import LOGGED_FAULT
from teilint.phrasing import counted
from teilint.resources import Resolver, TeiSources
from teilint.resources.resolver import ambient_catalogs
from teilint.service.http.metrics import Metrics
from teilint.service.http.parameters import ABOUT_THE_ODD, REPORT_TYPES
from teilint.service.http.problems import Problem, busy, log
from teilint.service.settings import MEGABYTE, ServiceSettings
from teilint.service.workers import sandbox
from teilint.service.workers.handler import started
from teilint.service.workers.jobs import Job, OfferedOdd, Step, WorkerState
from teilint.service.workers.operator_reader import OperatorReader
from teilint.session.workers.supervisor import Cause, Supervisor, Worker, WorkerStopped
from teilint.session.workers.worker import Answer, Confinement

_MOST_REMEMBERED = 1024
# To replace a worker costs more than to let it finish an ordinary document that nobody waits for.
_GRACE_SECONDS = 0.5
_NEEDED = (
    *("HOME", "JAVA_HOME", "XDG_DATA_HOME", "TZ", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *("PYTHONHOME", "PYTHONUSERBASE", "PYTHONNOUSERSITE", "PYTHONPLATLIBDIR"),
    *("SYSTEMROOT", "SYSTEMDRIVE", "WINDIR", "USERPROFILE", "HOMEDRIVE", "HOMEPATH"),
    *("APPDATA", "LOCALAPPDATA", "PROCESSOR_ARCHITECTURE"),
)


def scrubbed_environment(offline: bool, scratch: str) -> dict[str, str]:
    """Only what a worker needs to find Python and the TEI, from another working folder."""
    resolver = Resolver(offline=offline)
    kept = {name: value for name, value in os.environ.items() if name.upper() in _NEEDED}
    if paths := os.environ.get("PYTHONPATH"):
        kept["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, paths.split(os.pathsep)))
    if base := kept.get("PYTHONUSERBASE"):
        kept["PYTHONUSERBASE"] = os.path.abspath(base)
    kept["PATH"] = os.path.dirname(shutil.which("java") or "")  # Trang is the only program that is run.
    return kept | {
        "TEILINT_CACHE_DIR": str(resolver.cache.folder),
        "TEILINT_TEI_MIRROR": TeiSources(resolver).mirror,
        "TEILINT_OFFLINE": str(int(resolver.offline)),
        "XML_CATALOG_FILES": ";".join(ambient_catalogs()),
        "PYTHONUTF8": "1",
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch),
    }


def unconfined_warning(cause: str) -> str:
    return f"The workers that check uploads are not confined: {cause}. For the public, use a container."


def _may_be_shared(job: Job) -> bool:
    """Whether a run that has begun may answer it. The operator may have saved an ODD since then."""
    odds = [each for each in (job.odd, *(side.odd for side in job.compared)) if each]
    return not job.documents and bool(odds or job.project) and all(odd.kind != "configured" for odd in odds)


class Dispatcher:
    def __init__(self, settings: ServiceSettings, metrics: Metrics, reader: OperatorReader) -> None:
        self.in_progress = 0
        self.state = WorkerState(None, sandbox.obstacle())  # As the worker that started last has it.
        self._reader = reader
        self._scratch = TemporaryDirectory(prefix="teilint-", ignore_cleanup_errors=True)
        self.supervisor = Supervisor(
            settings.workers,
            partial(started, settings._replace(token=None)),
            confinement=Confinement(settings.timeout, settings.max_memory),
            environment=scrubbed_environment(settings.options.offline, self._scratch.name),
            folder=os.sep,  # so that no relative name can give ours away
            replaced=self._replaced,
            starting=self._starting,
        )
        self.waiting = 0
        self._settings = settings
        self._metrics = metrics
        self._running: dict[Job, asyncio.Task[Answer]] = {}
        self._waiters: Counter[Job] = Counter()
        self._preparing: dict[object, Job] = {}
        self._prepared: dict[object, None] = {}

    async def run(self, job: Job) -> Answer:
        """Answer a job of any task but "batch", which takes a `Batch`."""
        async with self.admitted(job):
            return await (self._shared(job) if _may_be_shared(job) else self._answer(job))

    @asynccontextmanager
    async def admitted(self, job: Job) -> AsyncIterator[None]:
        if self.in_progress >= self._settings.workers + self._settings.queue:
            raise busy()
        self.in_progress += 1
        try:
            if job.odd and not job.project:  # A project may choose another release for it.
                await self._prepare(job, job.odd)
            yield
        finally:
            self.in_progress -= 1

    @asynccontextmanager
    async def worker(self, *, without_timeout: bool = False) -> AsyncIterator[Worker]:
        timeout = None if without_timeout else max(2 * self._settings.timeout, 30)
        async with AsyncExitStack() as stack:
            self.waiting += 1
            try:
                worker = await stack.enter_async_context(self.supervisor.lease(timeout))
            except TimeoutError:
                raise busy() from None
            finally:
                self.waiting -= 1
            yield worker

    async def ask(self, worker: Worker, step: Step) -> Answer:
        """Run a step, which has the whole time limit. Raises WorkerStopped, or the worker's Problem."""

        async def answered() -> Answer:
            replying = None  # A task of its own, so that the limits are watched meanwhile.
            try:
                async for answer in worker.answers(step):
                    if not answer.is_last:
                        replying = asyncio.create_task(self._reply(worker, answer.facts))
            finally:
                if replying:
                    replying.cancel()
            return answer

        answering = asyncio.create_task(answered())
        try:
            await asyncio.wait([answering])
        except asyncio.CancelledError:
            await asyncio.wait([answering], timeout=_GRACE_SECONDS)
            raise
        finally:
            if not answering.cancel() and not answering.cancelled():
                answering.exception()  # Or asyncio would log it, if nobody waits for it any more.
        answer = answering.result()
        self._metrics.count("compilations_total", answer.facts["compilations"])
        if "log" in answer.facts:
            log.error("%s\n%s", LOGGED_FAULT, answer.facts["log"])
        if members := answer.facts.get("problem"):
            problem = Problem(**members)
            if answer.body:
                problem.as_report = REPORT_TYPES.get(answer.facts["report"], "text/plain"), answer.body
            raise problem
        return answer

    async def _reply(self, worker: Worker, question: list[Any]) -> None:
        try:
            worker.reply(await asyncio.to_thread(self._reader.reply, *question))
        except Exception:
            log.exception(LOGGED_FAULT)
            worker.kill()

    def exceeded(self, cause: Cause) -> str | None:
        """The limit for which a worker was stopped, if it was for one."""
        if cause == "memory":
            return f"{self._settings.max_memory // MEGABYTE:,} MB of memory"
        return counted(round(self._settings.timeout), "second") if cause == "time" else None

    def refusal(self, cause: Cause) -> Problem:
        if amount := self.exceeded(cause):
            detail = (
                f"The work was stopped, because it needed more than {amount}. Either the input is very "
                "large, or a rule in the ODD does not come to an end. Send less at once, or simplify the "
                "rule."
            )
            return Problem(422, f"{cause}-limit", detail)
        detail = "The process that worked on this request stopped, and so did a second. Try again."
        return Problem(503, "worker-died", f"{detail} If that fails too, the input needs too much memory.")

    async def _prepare(self, job: Job, odd: OfferedOdd) -> None:
        """A new ODD is compiled by one worker, into the cache, while all who need it wait."""
        choices = tuple((name, value) for name, value in job.choices if name in ABOUT_THE_ODD)
        key = odd.request._replace(data=None), choices
        preparation = Job("prepare", odd, choices, report=job.report, with_text=job.with_text)
        # The same ODD may come under several file names, which a refusal must use.
        while (other := self._preparing.get(key, preparation)) != preparation:
            with suppress(Problem):
                await self._shared(other)
            if self._preparing.get(key) == other:
                del self._preparing[key]
        if key not in self._prepared:
            self._preparing[key] = preparation
            try:
                await self._shared(preparation)
            finally:
                if self._preparing.get(key) == preparation:
                    del self._preparing[key]
        self._prepared.pop(key, None)
        self._prepared[key] = None
        if len(self._prepared) > _MOST_REMEMBERED:
            del self._prepared[next(iter(self._prepared))]

    async def _shared(self, job: Job) -> Answer:
        """Runs a job once for all who ask for it. It stops when the last of them has left."""
        if job not in self._running:
            self._running[job] = asyncio.create_task(self._answer(job))
        self._waiters[job] += 1
        try:
            return await asyncio.shield(self._running[job])
        finally:
            self._waiters[job] -= 1
            if not self._waiters[job]:
                del self._waiters[job]
                self._running.pop(job).cancel()

    async def _answer(self, job: Job, *, may_repeat: bool = True) -> Answer:
        """Jobs change nothing, so one whose worker dies is given to another, once."""
        try:
            async with self.worker() as worker:
                return await self.ask(worker, job)
        except WorkerStopped as stop:
            if self.exceeded(stop.cause) or not may_repeat:
                raise self.refusal(stop.cause) from None
        return await self._answer(job, may_repeat=False)

    def _starting(self, facts: list[str | None]) -> None:
        before, self.state = self.state, WorkerState(*facts)
        if self.state.unconfined and not before.unconfined:
            log.warning(unconfined_warning(self.state.unconfined))
        if self.state.without_rules and not before.without_rules:
            log.error(self.state.without_rules)

    def _replaced(self, cause: Cause) -> None:
        if cause == "unstarted":
            log.error("A worker could not be started. Trying again.")
        else:
            self._metrics.count("workers_replaced_total", cause=cause)

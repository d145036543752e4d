"""The work on strangers' uploads. It is done in worker processes, whose working folder is the root."""

import json
import os
import signal
import traceback
from collections.abc import Callable, Iterator

from teilint.commands.check import why_no_rules
from teilint.findings import TeilintError
from teilint.findings.packing import packed, unpacked
from teilint.findings.results import Report
from teilint.resources import DISK, Files
from teilint.resources.downloads import fetcher
from teilint.service.http.problems import Problem, fault
from teilint.service.registry.data_folder import BUNDLE, Registry, files_of
from teilint.service.registry.offered import OfferedOdds
from teilint.service.settings import ServiceSettings
from teilint.service.uploads.files import UploadedProject
from teilint.service.uploads.folders import Folder
from teilint.service.uploads.guards import BoundedCache
from teilint.service.uploads.operator_schemas import OperatorSchemas
from teilint.service.uploads.session import UploadSession
from teilint.service.workers.folders import WorkerFolders
from teilint.service.workers.jobs import Conclusion, Job, NextDocument, Step, WorkerState
from teilint.service.workers.relay import Relay
from teilint.service.workers.tasks import odd_tasks, project_tasks, question_tasks
from teilint.service.workers.tasks.validating import UploadCheck, check_one
from teilint.service.workers.work import UnusableOdd, Work
from teilint.session.results import Checked
from teilint.session.workers.worker import Answer, sender

# Each gives the body of the answer.
TASKS: dict[str, Callable[[Work], bytes]] = {
    "validate": check_one,
    "prepare": odd_tasks.prepare,
    "lint": odd_tasks.lint,
    "compile": odd_tasks.compile_schema,
    "elements": odd_tasks.elements,
    "page": odd_tasks.page,
    "bundle": odd_tasks.bundle,
    "diff": question_tasks.diff,
    "explain": question_tasks.explain,
    "inspect": project_tasks.inspect,
    "file": project_tasks.file,
}


def started(settings: ServiceSettings) -> "UploadHandler":
    # A service manager signals every process at once. We finish the job, and leave when the server does.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    relay = Relay()
    fetcher.set(relay)
    handler = UploadHandler(settings, relay)
    relay.schemas = handler.operator.in_use
    state = WorkerState(why_no_rules(), handler.folders.confine())
    sender.get()(Answer(state, is_last=False))
    # What rules print with trace() or xsl:message does not belong in the operator's log.
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    return handler


class UploadHandler:
    """Answers one step at a time."""

    def __init__(self, settings: ServiceSettings, disk: Files = DISK) -> None:
        self._cache = BoundedCache(settings.max_cache)
        self._registry = Registry(settings.data_dir, settings.max_odds, settings.max_store)
        self.folders = WorkerFolders(self._cache, self._registry)
        files = UploadedProject(self._registered)
        self.operator = OperatorSchemas(settings.options, files, self._cache, disk)
        offered = OfferedOdds(settings.options, self._registry, disk)
        self._work = Work(UploadSession(files, self.operator, offered), settings)

    def _registered(self, ident: str) -> Folder:
        bundle = self._registry.read(ident, BUNDLE)
        return files_of(bundle) if bundle else {}

    def __call__(self, step: Step) -> Iterator[Answer]:
        work, before = self._work, self._cache.compilations
        work.facts = {}
        facts = work.facts
        body, refusal = b"", None
        try:
            body = self._done(step)
        except Problem as problem:
            refusal = problem
        except (MemoryError, RecursionError):
            detail = "The input is too large or too deeply nested to be checked here."
            refusal = Problem(422, "memory-limit", detail)
        except Exception:
            refusal, facts["log"] = fault(), traceback.format_exc()
        if refusal:
            facts["problem"] = {
                "status": refusal.status,
                "code": refusal.code,
                "detail": refusal.detail,
                **refusal.more,
            }
        if isinstance(refusal, UnusableOdd) and work.job.report not in ("json", "ndjson"):
            body, facts["report"] = work.rendered(Report((refusal.report,))), work.job.report
        facts["compilations"] = self._cache.compilations - before
        needs_restart = "log" in facts or bool(refusal and refusal.code == "memory-limit")
        yield Answer(facts, body, spent=needs_restart or self.folders.were_replaced())

    def _done(self, step: Step) -> bytes:
        work = self._work
        try:
            if isinstance(step, Job):
                work.begin(step)
            with work.session.operator.project.resolver.recording() as work.operator_dependencies:
                if isinstance(step, NextDocument):
                    return json.dumps(packed(self._check.document(step.number, step.failure))).encode()
                if isinstance(step, Conclusion):
                    return self._check.report([unpacked(Checked, json.loads(each)) for each in step.results])
                if step.task != "batch":
                    return TASKS[step.task](work)
                self._check: UploadCheck = UploadCheck(work)
                return b""
        except TeilintError as error:
            raise work.unusable(error) from None

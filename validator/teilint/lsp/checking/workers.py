"""The worker process for slow work on the editor's texts: the server's side, and its own."""

import asyncio
import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from teilint.assist.editing.buffers import EditorBuffers
from teilint.assist.editing.restricted import RestrictedBuffers
from teilint.findings import TeilintError
from teilint.findings.packing import packed
from teilint.lsp.checking.progress import ProgressBar
from teilint.lsp.workspace import EditorWorkspace
from teilint.resources.downloads import on_progress
from teilint.session.options import Options
from teilint.session.results import failed
from teilint.session.workers.supervisor import Supervisor, Worker, WorkerStopped
from teilint.session.workers.worker import Answer, Confinement, sender

# Far above real use. They end an endless rule, even if the server has been killed.
_LIMITS = Confinement(seconds=600, memory=8 * 2**30)
_CAUSES = {
    "time": f"The check was given up after {_LIMITS.seconds // 60:.0f} minutes.",
    "memory": "The check was given up, as it needs too much memory.",
    "died": "The process that was checking it stopped. It may have run out of memory.",
    "unstarted": "No process could be started to check it. The editor's log of teilint may say why.",
}
_TASKS = {
    "review": "Checking",
    "including_documents": "Looking for what includes",
    "safe_fixes": "Fixing",
    "prepare": "Preparing completion for",
}
_LONG_SECONDS = 2
_PROGRESS_SECONDS = 0.1


class EditorJob(NamedTuple):
    """A call of a method of the `Reviewer`. `texts` has each open path, with None if it is unchanged."""

    method: str
    arguments: tuple[Any, ...]
    texts: dict[str, tuple[str, bool] | None]
    roots: list[str]


class EditorWorker:
    """The server's end of a worker process.

    `downloaded` is called after a job in which something was fetched.
    """

    def __init__(self, editor: EditorWorkspace, bar: ProgressBar, downloaded: Callable[[], None]) -> None:
        self.supervisor = Supervisor(
            1, partial(_handler, editor.options, editor.baseline, editor.is_restricted), confinement=_LIMITS
        )
        self.is_downloading = False
        self._editor, self._bar, self._downloaded = editor, bar, downloaded
        self._sent: tuple[Worker | None, dict[str, str | None]] = (None, {})

    async def call(self, method: str, *arguments: Any, begun: Callable[[], None] = lambda: None) -> Any:
        """Call a `Reviewer` method on the texts as they are when `begun` is called. Raises TeilintError."""
        may_retry = True
        while True:
            try:
                async with self.supervisor.lease(patience=2) as worker:
                    begun()
                    return await self._answer(worker, self._job(worker, method, arguments))
            except TimeoutError:
                if self.supervisor.is_failing:
                    raise TeilintError(_CAUSES["unstarted"]) from None
            except WorkerStopped as stop:
                # The job may not be to blame for a death.
                if stop.cause != "died" or not may_retry:
                    raise TeilintError(_CAUSES[stop.cause]) from None
                may_retry = False

    def _job(self, worker: Worker, method: str, arguments: tuple[Any, ...]) -> EditorJob:
        editor, known = self._editor, self._sent[1] if self._sent[0] is worker else {}
        stamps = {path: editor.buffers.stamp(path) for path in editor.open}
        self._sent = worker, stamps
        texts = {
            path: None if known.get(path) == stamps[path] else (text.lines.text, text.is_file)
            for path, text in editor.open.items()
        }
        return EditorJob(method, arguments, texts, editor.roots)

    async def _answer(self, worker: Worker, job: EditorJob) -> Any:
        has_fetched = False
        task = f"{_TASKS[job.method]} {os.path.basename(job.arguments[0])}"
        reminder = asyncio.get_running_loop().call_later(_LONG_SECONDS, self._bar.show, task)
        try:
            async for answer in worker.answers(job):
                if not answer.is_last:
                    reminder.cancel()
                    url, received, total = answer.facts
                    self.is_downloading, has_fetched = received != total, has_fetched or received > 0
                    percentage = received * 100 // total if total else None
                    self._bar.show(f"Downloading {url}", percentage, is_rare=True)
        finally:
            self.is_downloading = False
            reminder.cancel()
            self._bar.hide()
        if has_fetched:
            self._downloaded()
        result, refusal = answer.facts
        if refusal:
            raise TeilintError(refusal)
        return result


def _handler(
    options: Options, baseline: str | None, is_restricted: bool
) -> Callable[[EditorJob], Iterator[Answer]]:
    from teilint.assist.checking.reviewer import Reviewer

    buffers = RestrictedBuffers([], options, baseline) if is_restricted else EditorBuffers()
    reviewer, told_at = Reviewer(options, buffers, baseline), 0.0

    def tell(url: str, received: int, total: int | None) -> None:
        nonlocal told_at
        if received in (0, total) or time.monotonic() > told_at + _PROGRESS_SECONDS:
            told_at = time.monotonic() if received else 0.0
            sender.get()(Answer([url, received, total], is_last=False))

    def handle(job: EditorJob) -> Iterator[Answer]:
        for path in buffers.texts.keys() - job.texts.keys():
            buffers.remove(path)
        for path, given in job.texts.items():
            if given:
                buffers.put_text(path, given[0], is_listed=given[1])
        if isinstance(buffers, RestrictedBuffers):
            buffers.serve(job.arguments[0], job.roots)
        try:
            result = getattr(reviewer, job.method)(*job.arguments)
        except Exception as error:
            report = failed(job.arguments[0], error).report
            yield Answer([None, report and report.not_checked[0]])
        else:
            yield Answer([packed(result), None])

    on_progress.set(tell)
    return handle

"""Check each open text, and again whenever something changes that its result rests on."""

import asyncio
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count

from pygls.lsp.server import LanguageServer

from teilint.assist.checking.kept_findings import TextChange
from teilint.assist.checking.review import Review
from teilint.assist.editing.includers import may_include
from teilint.findings import TeilintError
from teilint.findings.packing import unpacked
from teilint.lsp.checking.progress import ProgressBar
from teilint.lsp.checking.publishing import Publisher
from teilint.lsp.checking.scheduling import Scheduler
from teilint.lsp.checking.subjects import CheckedFile, CheckedFiles, Job
from teilint.lsp.checking.workers import EditorWorker
from teilint.lsp.workspace import EditorWorkspace
from teilint.resources import Resolver

# How long typing must pause before the text itself is checked, and before those that depend on it are.
_PAUSE_SECONDS = 0.04
_LONG_PAUSE_SECONDS = 0.3
_IDLE_SECONDS = 1
_POLL_SECONDS = 0.5
_POLLS_PER_SEARCH = 6


class LiveChecks:
    """Schedules the checks. The text that the user works in has the `foreground` worker to itself."""

    def __init__(self, server: LanguageServer, editor: EditorWorkspace) -> None:
        self._editor = editor
        self.foreground, self._background = lanes = [
            EditorWorker(editor, ProgressBar(server), editor.contexts.renew) for _ in range(2)
        ]
        self._scheduler = Scheduler(lanes, self._lane_of, self._run, self._finished)
        self.files = CheckedFiles(self._scheduler.is_pending, editor.buffers.identity)
        self._publisher = Publisher(server, editor, self.files)
        self._focus = ""
        self._progressed = asyncio.Event()

    async def work(self) -> None:
        """Run until cancelled, which ends the workers."""
        async with self.foreground.supervisor, self._background.supervisor, asyncio.TaskGroup() as tasks:
            tasks.create_task(self._scheduler.work())
            tasks.create_task(self._follow_the_disk())

    async def settled(self, path: str) -> list[CheckedFile]:
        """The documents that own an open text, once their findings are those of the text as it is."""
        while path in self._editor.open:
            if owners := self.files.owning_documents(path):
                return owners
            self._progressed.clear()
            await self._progressed.wait()
        return []

    def opened(self, path: str) -> None:
        self._focus = path
        self.files.setdefault(path, CheckedFile(path)).kept.forget(path)
        self._scheduler.request(Job("review", path))
        if self._editor.open[path].is_file:
            self._scheduler.request(Job("including_documents", path))
        else:
            self.files[path].including_documents = []
        self._publisher.forget(path)
        self._watch(self.files.values())
        self._touched(path)

    def edited(self, path: str, changes: Sequence[TextChange]) -> None:
        self._focus = path
        for file in self.files.values():
            for change in changes:
                file.kept.follow(change)
            if self._scheduler.is_pending(Job("review", file.path)):
                file.changes += changes
            # What it rests on is not known, and this text may be why its check does not end.
            if file.review is None or not file.review.dependencies:
                self._scheduler.request(Job("review", file.path), _LONG_PAUSE_SECONDS)
        self._scheduler.request(Job("review", path), _PAUSE_SECONDS)
        self._touched(path)

    def saved(self, path: str) -> None:
        """Check it again, as the editor may have written it in another encoding."""
        identity = self._editor.buffers.identity(path)
        for file in self.files.values():
            if file.path == path or (file.review and identity in file.review.parts):
                self._scheduler.request(Job("review", file.path))
        self._publisher.publish()

    def closed(self, path: str) -> None:
        for file in self.files.values():
            file.kept.forget(path)
        self._scheduler.drop(Job("including_documents", path))
        self.files[path].including_documents = None
        self._scheduler.request(Job("review", path))  # For any open text that it includes.
        self._track_including_documents()
        self._watch(self.files.values())
        self._touched(path)
        self._progressed.set()

    def _touched(self, path: str) -> None:
        for file in self.files.values():
            if file.path != path:
                file.touched.add(path)
                self._check_if_stale(file, [path])
        content = self._editor.buffers.get(path)
        if content is None or may_include(content):
            self._search_again(self._editor.open.keys() - {path})
        self._publisher.publish()

    def _check_if_stale(self, file: CheckedFile, touched: Iterable[str]) -> None:
        if (review := file.review) is None:
            return
        identity, job = self._editor.buffers.identity, Job("review", file.path)
        places = {identity(each) for path in touched for each in (path, os.path.dirname(path))}
        keys = {key: review.dependencies[key] for place in places for key in review.places.get(place, ())}
        if any(self._editor.session.resolver.changed(keys)):
            is_awaited = self._lane_of(job) is self.foreground
            self._scheduler.request(job, _PAUSE_SECONDS if is_awaited else _LONG_PAUSE_SECONDS)

    def _watch(self, files: Iterable[CheckedFile]) -> None:
        identities = list(map(self._editor.buffers.identity, self._editor.open))
        for file in files:
            file.watch_all_but(identities)

    def _lane_of(self, job: Job) -> EditorWorker:
        focus = self.files.get(self._focus)
        is_part = focus and focus.review and focus.review.may_be_part
        is_awaited = job.path == self._focus or (
            focus and is_part and job.path in (focus.including_documents or ())
        )
        return self.foreground if job.kind == "review" and is_awaited else self._background

    async def _run(self, job: Job, worker: EditorWorker) -> None:
        if file := self.files.get(job.path):
            steps = {"review": self._review, "including_documents": self._search, "prepare": self._prepare}
            await steps[job.kind](file, worker)

    async def _review(self, file: CheckedFile, worker: EditorWorker) -> None:
        last = file.review or Review("none")
        try:
            review = unpacked(Review, await worker.call("review", file.path, begun=file.begin_check))
        except TeilintError as error:
            # The cause may be in any file that the last check read.
            digests = {key: self._editor.session.resolver.digest_of(key) for key in last.dependencies}
            review = Review("none", not_checked=(str(error),), dependencies=digests, places=last.places)
        file.end_check(review)
        if review.may_be_part and last.dependencies and not last.may_be_part:
            self._search_again(self._editor.open.keys() & {file.path})
        if review.schemas and review.schema_hashes != last.schema_hashes and file.path in self.files:
            self._scheduler.request(Job("prepare", file.path), _IDLE_SECONDS)

    async def _prepare(self, file: CheckedFile, worker: EditorWorker) -> None:
        with suppress(TeilintError):
            await worker.call("prepare", file.path)

    async def _search(self, file: CheckedFile, worker: EditorWorker) -> None:
        found = []
        with suppress(TeilintError):
            found = await worker.call("including_documents", file.path, self._editor.roots)
        if file.path in self._editor.open:
            file.including_documents = [whole for whole, _ in found]
            self._editor.contexts.set_includer(file.path, found[0][1] if found else None)
            self._track_including_documents()

    def _track_including_documents(self) -> None:
        """Check the documents that include open texts, and no others that are closed."""
        wanted = set(self._editor.open).union(
            *(self.files[path].including_documents or () for path in self._editor.open)
        )
        for path in self.files.keys() - wanted:
            del self.files[path]
            self._scheduler.drop(Job("review", path))
            self._scheduler.drop(Job("prepare", path))
        for path in wanted - self.files.keys():
            self.files[path] = CheckedFile(path)
            self._scheduler.request(Job("review", path))

    def _finished(self, job: Job) -> None:
        if job.kind == "review" and (file := self.files.get(job.path)):
            self._check_if_stale(file, file.touched)
            self._watch([file])
            self._search_again(path for path in self._editor.open if self.files.seems_to_lack(file, path))
        self._publisher.publish()
        self._progressed.set()

    def _search_again(self, paths: Iterable[str]) -> None:
        """For those that may be fragments. An include may have been added or moved."""
        for path in paths:
            review = self.files[path].review
            if self._editor.open[path].is_file and (review is None or review.may_be_part):
                self._scheduler.request(Job("including_documents", path), _LONG_PAUSE_SECONDS)

    async def _follow_the_disk(self) -> None:
        resolver = Resolver(offline=True)
        for number in count(1):
            await asyncio.sleep(_POLL_SECONDS)
            for file in list(self.files.values()):
                if file.watch is None or not await asyncio.to_thread(file.watch.has_changed, resolver):
                    continue
                if file.path in self.files:
                    self._scheduler.request(Job("review", file.path))
                    self._publisher.publish()
            if number % _POLLS_PER_SEARCH == 0:
                self._search_again(path for path in self._editor.open if self.files[path].lacks_includer)

"""The watched folders' state, and the routes of the live page."""

import asyncio
import json
import os
from collections.abc import AsyncIterator
from contextlib import suppress
from hashlib import sha256
from typing import Any

from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from teilint.findings import TeilintError
from teilint.findings.packing import unpacked
from teilint.resources import DISK
from teilint.schemas.request import Request as SchemaRequest
from teilint.service.http.parameters import Parameters
from teilint.service.http.problems import Problem, busy, log
from teilint.service.live.watching import is_watched, started
from teilint.service.registry.offered import OfferedOdds
from teilint.service.routes.common import as_json
from teilint.service.settings import ServiceSettings
from teilint.service.uploads.redaction import text_of
from teilint.session.workers.supervisor import Supervisor, WorkerStopped

_MOST_LISTENERS = 100
_HEARTBEAT_SECONDS = 15
_RESTART_SECONDS = 1
_NO_STORE = {"Cache-Control": "no-store"}


class Live:
    def __init__(self, settings: ServiceSettings, offered: OfferedOdds) -> None:
        self._settings = settings
        self._offered = offered
        self._files: dict[str, dict[str, Any]] = {}
        self._odd_files: dict[str, str] = {}
        self._update: dict[str, Any] = {"saved": [], "pending": 0, "mended": {}, "odds": [], "schemas": ""}
        self._overview: dict[str, Any] = {"statistics": [], "schema_findings": []}
        self._round = 0
        self._listeners = 0
        self._is_ending = False
        self._changed = asyncio.Event()
        self._state = ""
        self._publish("starting")

    def routes(self) -> list[Route]:
        return [
            Route("/watch", self.state),
            Route("/watch/events", self.events),
            Route("/watch/file", self.file),
            Route("/watch/overview", self.overview),
        ]

    async def __aenter__(self) -> None:
        self._watch_task = asyncio.create_task(self._keep_watching())

    async def __aexit__(self, *_: object) -> None:
        self._watch_task.cancel()
        await asyncio.gather(self._watch_task, return_exceptions=True)

    def end_streams(self) -> None:
        self._is_ending = True
        self._changed.set()

    async def state(self, request: Request) -> Response:
        return Response(self._state, headers=_NO_STORE, media_type="application/json")

    async def overview(self, request: Request) -> Response:
        return as_json(self._overview, headers=_NO_STORE)

    async def events(self, request: Request) -> Response:
        if self._listeners >= _MOST_LISTENERS:
            raise busy()
        headers = {**_NO_STORE, "X-Accel-Buffering": "no"}
        return StreamingResponse(self._stream(), headers=headers, media_type="text/event-stream")

    async def _stream(self) -> AsyncIterator[str]:
        """Each event is the whole state, so a slow reader skips some and nothing piles up."""
        self._listeners += 1
        try:
            while not self._is_ending:
                changed = self._changed
                yield f"retry: 1000\ndata: {self._state}\n\n"
                while not changed.is_set():
                    try:
                        await asyncio.wait_for(changed.wait(), _HEARTBEAT_SECONDS)
                    except TimeoutError:
                        yield ":\n\n"
        finally:
            self._listeners -= 1

    async def file(self, request: Request) -> Response:
        """A file's report with its source. Only names that the watcher gave us lead to a file."""
        name = Parameters(request, "path").text("path") or ""
        if name in self._odd_files and name not in self._files:
            entry = {"report": None, "digest": None, "locations": {name: self._odd_files[name]}}
        elif name in self._files:
            entry = self._files[name]
        else:
            raise Problem(404, "not-found", "The watched folders have no such document.")
        return as_json(await asyncio.to_thread(self._with_texts, name, entry), headers=_NO_STORE)

    def _with_texts(self, name: str, entry: dict[str, Any]) -> dict[str, Any]:
        contents = {each: self._read(location) for each, location in entry["locations"].items()}
        own = contents[name]
        # Saved again since: the old findings must not be shown in the new text.
        if own is not None and entry["digest"] not in (None, sha256(own).hexdigest()):
            return {"stale": True, "report": None, "texts": {}}
        texts = {each: text_of(data) for each, data in contents.items() if data is not None}
        return {"stale": False, "report": entry["report"], "texts": texts}

    def _read(self, location: str) -> bytes | None:
        if is_watched(path := DISK.real_path(location), self._settings.watch):
            with suppress(TeilintError):
                return DISK.read(path, self._settings.max_body)
        return None

    async def _keep_watching(self) -> None:
        settings, failures = self._settings, 0
        environment = {name: value for name, value in os.environ.items() if name != "TEILINT_TOKEN"}
        supervisor = Supervisor(1, started, environment=environment)
        async with supervisor:
            while True:
                before = self._round
                with suppress(WorkerStopped):
                    async with supervisor.lease() as worker:
                        async for answer in worker.answers(
                            (settings.watch, settings.watch_options, settings.poll)
                        ):
                            self._apply_update(answer.facts)
                failures = failures + 1 if self._round == before else 0
                log.error("The watcher stopped, and is started again.")
                self._files = {}
                self._publish("stopped")
                await asyncio.sleep(min(_RESTART_SECONDS * 2**failures, 30))

    def _apply_update(self, update: dict[str, Any]) -> None:
        self._round += 1
        for name in update.pop("removed"):
            self._files.pop(name, None)
        self._files |= {name: {**entry, "round": self._round} for name, entry in update.pop("files").items()}
        in_use = {unpacked(SchemaRequest, odd): name for odd, name in update["odds"]}
        odds = self._offer(in_use)
        showable = {None, *(odd.name for odd, offered in zip(in_use, odds, strict=True) if offered["id"])}
        self._overview = {
            "statistics": update.pop("statistics"),
            "schema_findings": [
                each["shown" if each["outside"] in showable else "hidden"]
                for each in update.pop("schema_findings")
            ],
        }
        self._update = update | {"odds": odds}
        self._publish("watching")

    def _offer(self, names: dict[SchemaRequest, str | None]) -> list[dict[str, Any]]:
        """Put the ODDs in use on offer. One outside the folders has an id only if it is configured."""
        self._offered.watched = tuple(odd for odd, name in names.items() if name or odd.kind == "exemplar")
        self._odd_files = {name: odd.name for odd, name in names.items() if name}
        ids = {}
        with suppress(Problem):
            ids = {odd.request: odd.id for odd in self._offered.configured()}
        return [
            {"id": ids.get(odd), "name": os.path.basename(odd.name), "kind": odd.kind, "path": name or None}
            for odd, name in names.items()
        ]

    def _publish(self, status: str) -> None:
        files = [
            {"path": name, "valid": entry["report"]["valid"]}
            | {k: entry[k] for k in ("errors", "warnings", "round")}
            for name, entry in sorted(self._files.items())
        ]
        folders = [os.path.basename(os.path.abspath(folder)) for folder in self._settings.watch]
        state = {"status": status, "round": self._round, "folders": folders, "files": files, **self._update}
        self._state = json.dumps(state, separators=(",", ":"))
        self._changed.set()
        self._changed = asyncio.Event()

"""What all routes share. openapi.json describes them."""

import json
import mimetypes
import os
from asyncio import to_thread
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from hashlib import sha256
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from teilint.service.http.bodies import Bodies, Parts
from teilint.service.http.metrics import Metrics
from teilint.service.http.parameters import REPORT_TYPES, Parameters
from teilint.service.http.problems import Problem, bad_request
from teilint.service.registry.data_folder import Registry
from teilint.service.registry.offered import OfferedOdds
from teilint.service.routes.intake import until_disconnect, with_uploads
from teilint.service.settings import ServiceSettings
from teilint.service.uploads.archives import screen
from teilint.service.workers.dispatch import Dispatcher
from teilint.service.workers.jobs import Job
from teilint.service.workers.operator_reader import OperatorReader
from teilint.session.workers.worker import Answer


class Service:
    def __init__(self, settings: ServiceSettings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.registry = Registry(settings.data_dir, settings.max_odds, settings.max_store)
        self.offered = OfferedOdds(settings.options, self.registry)
        reader = OperatorReader(settings.options, lambda: self.offered.watched)
        self.dispatcher = Dispatcher(settings, self.metrics, reader)
        self.supervisor = self.dispatcher.supervisor
        self.bodies = Bodies(settings.max_body, settings.max_files)

    @asynccontextmanager
    async def received(
        self, request: Request, job: Job, given: Parameters, fields: Sequence[str], *, is_named: bool = True
    ) -> AsyncIterator[Job]:
        """The job with the request's uploads, which count as held until the block ends."""
        async with self.bodies.parts(request, fields, is_named=is_named) as parts:
            yield await self.with_parts(job, parts, given)

    async def with_parts(self, job: Job, parts: Parts, given: Parameters) -> Job:
        job = with_uploads(job, parts, given, self.offered)
        job = job._replace(choices=given.choices(has_project=job.project is not None))
        if job.project and job.project.archive:
            await to_thread(screen, job.project.archive, self.settings.archive_limits)
        return job

    async def answer(self, request: Request, job: Job) -> Answer:
        return await until_disconnect(request, self.dispatcher.run(job))

    async def about_an_odd(self, request: Request, job: Job, given: Parameters) -> Answer:
        """For a request that uploads its ODD, alone or in a project, or names it."""
        async with self.received(request, job, given, ("odd", "file")) as job:
            if not (job.odd or job.project):
                raise lacking("odd")
            return await self.answer(request, job)


def as_json(value: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(json.dumps(value) + "\n", status, headers, "application/json")


def as_report(body: bytes, form: str) -> Response:
    return Response(body, headers={"Vary": "Accept"}, media_type=REPORT_TYPES.get(form, "text/plain"))


def tagged(request: Request, content: bytes, media_type: str | None) -> Response:
    """A response with an ETag, so that an editor or a browser fetches it only when it has changed."""
    headers = {"ETag": f'"{sha256(content).hexdigest()[:32]}"', "Cache-Control": "no-cache"}
    held = [tag.strip().removeprefix("W/") for tag in request.headers.get("if-none-match", "").split(",")]
    if headers["ETag"] in held or "*" in held:
        return Response(None, 304, headers)
    return Response(content, 200, headers, media_type)


def media_type_of(name: str) -> str | None:
    """A file's media type. Some systems' tables are wrong about scripts, which a browser then refuses."""
    ours = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".odd": "application/tei+xml"}
    return ours.get(os.path.splitext(name)[1]) or mimetypes.guess_type(name)[0]


def lacking(field: str) -> Problem:
    noun = "ODD" if field == "odd" else field
    return bad_request(f'There is no {noun}. Send it as the body, or as a part called "{field}".')

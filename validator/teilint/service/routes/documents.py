"""The routes that check uploaded documents, and that tell what an upload holds."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack

from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from teilint.findings.crash import LOGGED_FAULT
from teilint.service.http.parameters import ABOUT_THE_CHECK, ABOUT_THE_ODD, REPORT_TYPES, Parameters
from teilint.service.http.problems import Problem, bad_request, fault, log
from teilint.service.routes.common import Service, as_report, lacking
from teilint.service.routes.intake import until_disconnect
from teilint.service.workers.batches import Batch
from teilint.service.workers.jobs import Job

_VERDICTS = {True: "valid", False: "invalid", None: "none"}
_FOR_CHECKS = ("odd", "name", "format", "text", *ABOUT_THE_ODD, *ABOUT_THE_CHECK)


class DocumentRoutes:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[Route]:
        return [
            Route("/validate", self.validate, methods=["POST"]),
            Route("/inspect", self.inspect, methods=["POST"]),
            Route("/file", self.file, methods=["POST"]),
        ]

    async def validate(self, request: Request) -> Response:
        service, given = self._service, Parameters(request, *_FOR_CHECKS, repeatable=("odd_path", "path"))
        hosts = (request.headers.get("host", ""), *(f"{host}:*" for host in service.settings.allowed_hosts))
        job = Job("validate", report=given.report_format("ndjson"), with_text=bool(given.flag("text")))
        job = job._replace(watched=service.offered.watched, hosts=hosts)
        async with AsyncExitStack() as held:
            fields = ("document", "odd", "schema", "file")
            job = await held.enter_async_context(service.received(request, job, given, fields))
            if not (job.documents or job.project):
                raise lacking("document")
            if job.odd is None:
                service.offered.configured()  # A broken configuration is the server's fault, not the ODD's.
            if job.report != "ndjson":
                return as_report(
                    await until_disconnect(request, self._report(job, lambda _: None)), job.report
                )
            # The stream outlasts this call, and the body is held until its work is done.
            return await self._stream(request, job, held.pop_all())

    async def _report(self, job: Job, send_line: Callable[[bytes], None]) -> bytes:
        dispatcher = self._service.dispatcher
        is_single = len(job.documents) == 1 and job.report != "ndjson"
        answer = await (dispatcher.run(job) if is_single else Batch(dispatcher, job, send_line).report())
        for verdict in answer.facts["verdicts"]:
            self._service.metrics.count("documents_total", verdict=_VERDICTS[verdict])
        return answer.body

    async def _stream(self, request: Request, job: Job, held: AsyncExitStack) -> Response:
        """A failure before the first line has its own status. A slow reader keeps no worker waiting."""
        lines: asyncio.Queue[bytes | Problem | None] = asyncio.Queue()

        async def work() -> None:
            try:
                async with held:
                    lines.put_nowait(await until_disconnect(request, self._report(job, lines.put_nowait)))
            except Problem as problem:
                lines.put_nowait(problem)
            except Exception:
                log.exception(LOGGED_FAULT)
                lines.put_nowait(fault())
            finally:
                lines.put_nowait(None)

        async def body(line: bytes | Problem | None) -> AsyncIterator[bytes]:
            try:
                while isinstance(line, bytes):
                    yield line
                    line = await lines.get()
                if line:
                    yield json.dumps({"event": "problem", "problem": line.members()}).encode() + b"\n"
            finally:
                working.cancel()

        working = asyncio.create_task(work())
        if isinstance(first := await lines.get(), Problem):
            raise first
        headers = {"Vary": "Accept", "X-Accel-Buffering": "no"}
        return StreamingResponse(body(first), headers=headers, media_type=REPORT_TYPES["ndjson"])

    async def inspect(self, request: Request) -> Response:
        return await self._about_the_upload(request, Job("inspect"), Parameters(request, "name"))

    async def file(self, request: Request) -> Response:
        given = Parameters(request, "name", "path", "format")
        if not given.paths("path"):
            raise bad_request("Name the file with ?path=.")
        job = Job("file", as_bytes=given.one_of("format", ("json", "bytes")) == "bytes")
        return await self._about_the_upload(request, job, given)

    async def _about_the_upload(self, request: Request, job: Job, given: Parameters) -> Response:
        async with self._service.received(request, job, given, ("file",)) as job:
            if job.project is None:
                raise lacking("file")
            answer = await self._service.answer(request, job)
        return Response(
            answer.body, media_type="application/octet-stream" if job.as_bytes else "application/json"
        )

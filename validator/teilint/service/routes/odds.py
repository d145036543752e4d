"""The routes that lint, compile, keep and serve ODDs."""

from asyncio import to_thread
from typing import Any
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from teilint.commands.lint.odd import REQUIREMENTS
from teilint.reports import FORMATS
from teilint.service.http.middleware import require_token
from teilint.service.http.parameters import ABOUT_THE_ODD, SCHEMA_TYPES, Parameters
from teilint.service.http.problems import Problem
from teilint.service.registry.data_folder import BUNDLE, PLAIN
from teilint.service.routes.common import Service, as_json, as_report, media_type_of, tagged
from teilint.service.uploads.archives import is_zip
from teilint.service.workers.jobs import Job, UploadedFile

# `format` is also that of the report on an ODD that cannot be used.
_FOR_UPLOADS = ("name", "format", *ABOUT_THE_ODD)


class OddRoutes:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[Route]:
        return [
            Route("/lint", self.lint, methods=["POST"]),
            Route("/compile", self.compile, methods=["POST"]),
            Route("/odds", self.odds, methods=["GET", "POST"]),
            Route("/odds/{id}.rng", self.schema),
            Route("/odds/{id}.sch", self.schema),
            Route("/odds/{id}.odd", self.schema),
            Route("/odds/{id}", self.odd, methods=["GET", "DELETE"]),
            Route("/odds/{id}/elements", self.elements),
            Route("/odds/{id}/reference", self.to_reference),
            Route("/odds/{id}/reference/{page:path}", self.reference),
        ]

    async def lint(self, request: Request) -> Response:
        given = Parameters(request, "odd", *_FOR_UPLOADS, "text", "require", repeatable=["odd_path"])
        require = given.one_of("require", REQUIREMENTS)
        job = Job("lint", report=given.report_format(), with_text=bool(given.flag("text")), require=require)
        return as_report((await self._service.about_an_odd(request, job, given)).body, job.report)

    async def compile(self, request: Request) -> Response:
        given = Parameters(request, "odd", "odd_path", *_FOR_UPLOADS, "to")
        form, report = given.one_of("to", SCHEMA_TYPES) or "rng", given.one_of("format", FORMATS) or "json"
        answer = await self._service.about_an_odd(
            request, Job("compile", report=report, schema_language=form), given
        )
        return Response(
            answer.body, media_type="application/zip" if is_zip(answer.body) else SCHEMA_TYPES[form]
        )

    async def odds(self, request: Request) -> Response:
        if request.method == "POST":
            return await self._register(request)
        service, settings = self._service, self._service.settings
        named = [self._described(odd.id, odd.name, odd.kind) for odd in service.offered.named()]
        kept = await to_thread(
            lambda: [
                self._described(e.id, e.name, "registered", e.registered) for e in service.registry.entries()
            ]
        )
        return as_json(
            {
                "odds": named + kept,
                "has_project": bool(settings.options.odd or settings.options.config),
                "needs_token": settings.needs_token,
                "limits": {
                    "bytes": settings.max_body,
                    "files": settings.max_files,
                    "unpacked": settings.max_unpacked,
                },
            }
        )

    async def _register(self, request: Request) -> Response:
        require_token(request, self._service.settings)
        given = Parameters(request, "odd_path", *_FOR_UPLOADS)
        job = Job("bundle", report=given.one_of("format", FORMATS) or "json")
        answer = await self._service.about_an_odd(request, job, given)
        upload = UploadedFile(answer.facts["name"], answer.body)
        ending = PLAIN if answer.facts["is_plain"] else BUNDLE
        entry, is_new = await to_thread(self._service.registry.add, upload, ending)
        described = self._described(entry.id, entry.name, "registered", entry.registered)
        return as_json(described, 201 if is_new else 200, {"Location": f"odds/{entry.id}"})

    async def odd(self, request: Request) -> Response:
        name, service = request.path_params["id"], self._service
        if request.method == "DELETE":
            require_token(request, service.settings)
            if await to_thread(service.registry.remove, name):
                return Response(None, 204)
            raise Problem(404, "unknown-odd", "No ODD is registered under this id.")
        odd = service.offered.find(name)
        registered = service.registry.entry(odd.id).registered if odd.kind == "registered" else None
        return as_json(self._described(odd.id, odd.name, odd.kind, registered))

    async def schema(self, request: Request) -> Response:
        form = request.scope["path"][-3:]
        return tagged(
            request, await self._about(request, Job("compile", schema_language=form)), SCHEMA_TYPES[form]
        )

    async def elements(self, request: Request) -> Response:
        return tagged(request, await self._about(request, Job("elements")), "application/json")

    async def to_reference(self, request: Request) -> Response:
        return RedirectResponse("reference/")

    async def reference(self, request: Request) -> Response:
        page = request.path_params["page"] or "index.html"
        return tagged(request, await self._about(request, Job("page", name=page)), media_type_of(page))

    async def _about(self, request: Request, job: Job) -> bytes:
        """The answer to a job about the ODD in the address."""
        choices = Parameters(request, *ABOUT_THE_ODD).choices()
        odd = self._service.offered.find(request.path_params["id"])
        return (await self._service.answer(request, job._replace(odd=odd, choices=choices))).body

    def _described(self, ident: str, name: str, kind: str, registered: str | None = None) -> dict[str, Any]:
        address, head = f"/odds/{quote(ident)}", self._service.registry.head(ident)
        choices = {"schema_spec": head and head.schema_spec, "tei_source": head and head.tei_source}
        links = {"rng": f"{address}.rng", "sch": f"{address}.sch", "reference": f"{address}/reference/"}
        return {"id": ident, "name": name, "kind": kind, "registered": registered, **choices, **links}

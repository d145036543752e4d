"""The routes that answer a question about schemas: what differs between two, and what a name allows."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from teilint.project.file_kind import RELAX_NG_ENDINGS
from teilint.service.http.bodies import Parts
from teilint.service.http.parameters import ABOUT_THE_ODD, Parameters
from teilint.service.http.problems import bad_request
from teilint.service.registry.offered import uploaded_odd, uploaded_schema
from teilint.service.routes.common import Service, as_report, tagged
from teilint.service.uploads.archives import is_zip
from teilint.service.workers.jobs import ComparedSide, Job

_SIDES = ("old", "new")
_FORMS = ("json", "text")


class QuestionRoutes:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[Route]:
        return [
            Route("/diff", self.diff, methods=["GET", "POST"]),
            Route("/explain", self.explain, methods=["GET", "POST"]),
        ]

    async def diff(self, request: Request) -> Response:
        of_sides = (f"{side}{what}" for side in _SIDES for what in ("", "_path", "_tei_source"))
        service, given = self._service, Parameters(request, *of_sides, "format", "all", *ABOUT_THE_ODD)
        job = Job("diff", report=given.format_among(_FORMS))
        async with service.bodies.parts(request, ("file", *_SIDES)) as parts:
            old, new = (self._side(side, parts, given) for side in _SIDES)
            if not (new.odd or new.path) and (old.release or new.release):
                new = old._replace(release=new.release)
            if not all(side.odd or side.path for side in (old, new)):
                raise bad_request(
                    'Give two schemas: as parts called "old" and "new", by their ids in ?old= and ?new=, or '
                    "by ?old_path= and ?new_path= in a project. Or give the old one and ?new_tei_source=."
                )
            job = await service.with_parts(job, {"file": parts["file"]}, given)
            if bool(job.project) != bool(old.path or new.path):
                raise bad_request("?old_path= and ?new_path= go with a project, and a project with them.")
            job = job._replace(compared=(old, new), show_all=bool(given.flag("all")))
            return _answer(request, (await service.answer(request, job)).body, job)

    def _side(self, side: str, parts: Parts, given: Parameters) -> ComparedSide:
        ident, path = given.text(side), next(iter(given.paths(f"{side}_path")), "")
        if len(parts[side]) + bool(ident) + bool(path) > 1:
            raise bad_request(f'Give the {side} schema once: as a part "{side}", ?{side}= or ?{side}_path=.')
        odd = self._service.offered.find(ident) if ident else None
        for upload in parts[side]:
            if is_zip(upload.data):
                raise bad_request('Send one zip with both schemas as "file", with ?old_path= and ?new_path=.')
            odd = (uploaded_schema if upload.name.endswith(RELAX_NG_ENDINGS) else uploaded_odd)(upload)
        return ComparedSide(odd, path, given.release(f"{side}_tei_source"))

    async def explain(self, request: Request) -> Response:
        given = Parameters(request, "name", "odd", "odd_path", "format", *ABOUT_THE_ODD)
        if not (name := given.text("name")):
            raise bad_request("Say what to explain, as in ?name=persName or ?name=name/@type.")
        job = Job("explain", report=given.format_among(_FORMS), name=name)
        async with self._service.received(request, job, given, ("odd", "file"), is_named=False) as job:
            if not (job.odd or job.project):
                job = job._replace(odd=self._service.offered.usual())
            return _answer(request, (await self._service.answer(request, job)).body, job)


def _answer(request: Request, body: bytes, job: Job) -> Response:
    response = as_report(body, job.report)
    if request.method != "POST":
        response = tagged(request, body, response.media_type)
        response.headers["Vary"] = "Accept"
    return response

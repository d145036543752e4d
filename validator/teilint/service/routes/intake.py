"""From a request's parts and parameters to what a job is about."""

import asyncio
from collections.abc import Coroutine
from typing import Any, TypeVar

from starlette.requests import Request

from teilint.service.http.bodies import Parts
from teilint.service.http.parameters import Parameters
from teilint.service.http.problems import Problem, bad_request
from teilint.service.registry.offered import OfferedOdds, uploaded_odd, uploaded_schema
from teilint.service.uploads.archives import is_zip
from teilint.service.uploads.folders import project_path
from teilint.service.workers.jobs import ONLY_ODD, Job, SentProject, UploadedFile

_Result = TypeVar("_Result")


def with_uploads(job: Job, parts: Parts, given: Parameters, offered: OfferedOdds) -> Job:
    """Beside a project, an `odd` or `schema` part joins it and applies, and a `document` part is checked."""
    zips = _zips(parts)
    loose = {field: [each for each in uploads if each not in zips] for field, uploads in parts.items()}
    documents, odds, schemas = (loose.get(field, []) for field in ("document", "odd", "schema"))
    name, odd_paths, paths = given.text("odd"), given.paths("odd_path"), given.paths("path")
    is_project = bool(zips or loose.get("file"))
    if len(odds) + bool(name) + bool(odd_paths) + (bool(schemas) if is_project else len(schemas)) > 1:
        raise bad_request("Give one ODD or schema: upload it, or name it with ?odd= or ?odd_path=.")
    job = job._replace(odd=offered.find(name) if name else None)
    if not is_project:
        if odd_paths or paths:
            raise bad_request(
                '?odd_path= and ?path= name files of a project. Send a zip, or parts called "file".'
            )
        uploaded = [*map(uploaded_odd, odds), *map(uploaded_schema, schemas)]
        return job._replace(odd=job.odd or next(iter(uploaded), None), documents=tuple(documents))
    if len(zips) > 1:
        raise bad_request("Send one zip at a time.")
    if not (zips or paths or documents) and len(loose["file"]) == 1 and job.task == "validate":
        documents = loose["file"]  # Whatever it is called.
    files = (each._replace(name=project_path(each.name)) for uploads in loose.values() for each in uploads)
    if (
        job.task == "validate"
        and not (name or odd_paths)
        and zips
        and zips[0] in (*parts["odd"], *parts["schema"])
    ):
        odd_paths = (ONLY_ODD,)
    return job._replace(
        project=SentProject(tuple(files), zips[0].data if zips else None),
        odd_paths=odd_paths or tuple(each.name for each in (*odds, *schemas)),
        paths=(*paths, *(each.name for each in documents)),
    )


def _zips(parts: Parts) -> list[UploadedFile]:
    """The uploads to unpack. A .docx, or a zip in one of a project's folders, is a file like any other."""
    is_alone = sum(map(len, parts.values())) == 1

    def is_archive(field: str, name: str) -> bool:
        is_so_named = "/" not in name and name.lower().endswith((".zip", "blob", "document.xml"))
        return is_alone or field != "file" or is_so_named

    return [
        e for field, uploads in parts.items() for e in uploads if is_zip(e.data) and is_archive(field, e.name)
    ]


async def until_disconnect(request: Request, work: Coroutine[Any, Any, _Result]) -> _Result:
    """Do the work, unless its client leaves. The body must have been read, or be of no interest."""
    working, leaving = asyncio.create_task(work), asyncio.create_task(_disconnection(request))
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
    finally:
        leaving.cancel()
        is_abandoned = working.cancel()
    if is_abandoned:
        raise Problem(408, "too-slow", "The client has left.")  # Only the metrics will see it.
    return working.result()


async def _disconnection(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass

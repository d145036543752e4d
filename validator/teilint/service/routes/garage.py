"""TEIGarage's addresses for conversions from ODD, so that a build script needs only another host."""

import re
from typing import NamedTuple
from urllib.parse import parse_qsl, quote

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from teilint.phrasing import listing, quoted
from teilint.service.http.bodies import ANY_FIELD, plain_name
from teilint.service.http.parameters import ABOUT_THE_ODD, Parameters
from teilint.service.http.problems import bad_request
from teilint.service.routes.common import Service
from teilint.service.uploads.archives import is_zip
from teilint.service.workers.jobs import Job, UploadedFile


class GarageFormat(NamedTuple):
    """A target format: teilint's name for it, and the media type and ending that TEIGarage gives."""

    form: str
    media_type: str
    ending: str


_ODD, _COMPILED = "ODD:text:xml", "ODDC:text:xml"
TARGETS = {
    _COMPILED: GarageFormat("odd", "text/xml", ".xml"),
    "relaxng:application:xml-relaxng": GarageFormat("rng", "application/xml-relaxng", ".rng"),
    "rnc:application:relaxng-compact": GarageFormat("rnc", "application/relaxng-compact", ".rnc"),
    "isosch:text:xml": GarageFormat("sch", "text/xml", ".xml"),
    "xsd:application:xml-xsd": GarageFormat("xsd", "application/xml-xsd", ".xsd"),
}
_PROPERTY = re.compile(r"""<property\s+id\s*=\s*["']([\w.]{1,80})["']\s*>([^<]*)<""", re.ASCII)
_ABOUT_IMAGES = {"oxgarage.getImages", "oxgarage.getOnlineImages", "oxgarage.textOnly"}
_USUAL = {"oxgarage.lang": "en", "pl.psnc.dl.ege.tei.profileNames": "default"}


class GarageRoutes:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[Route]:
        """Scripts often join a host that ends in a slash to a path that starts with one."""
        starts = ("/ege-webservice", "//ege-webservice")
        return [Route(f"{start}/{{conversion:path}}", self.convert, methods=["POST"]) for start in starts]

    async def convert(self, request: Request) -> Response:
        service, target = self._service, target_of(request.path_params["conversion"])
        given = Parameters(request, "properties", "filename", *ABOUT_THE_ODD)
        async with service.bodies.parts(request, (ANY_FIELD,)) as parts:
            odd, *others = _files(parts[ANY_FIELD], given)
            fields = {"file": [odd, *others]} if is_zip(odd.data) else {"odd": [odd], "file": others}
            job = await service.with_parts(Job("compile", schema_language=target.form), fields, given)
            body = (await service.answer(request, job)).body
        # An XML Schema of several files comes as a zip.
        if is_zip(body):
            target = target._replace(media_type="application/octet-stream", ending=".zip")
        name = odd.name.rpartition("/")[2]
        name = quote((name.rpartition(".")[0] or name) + target.ending, errors="replace")
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        if unapplied := unapplied_properties(given.text("properties") or ""):
            headers["Teilint-Unapplied"] = ", ".join(unapplied)
        return Response(body, headers=headers, media_type=target.media_type)


def target_of(path: str) -> GarageFormat:
    """The target format of a path that names each format that the file passes through."""
    first, *steps = [step for step in path.split("/") if step] or [""]
    steps = steps[:-1] if steps[-1:] == ["conversion"] else steps
    ways = ([_ODD], [_ODD, _COMPILED], [_COMPILED])
    if first == "Conversions" and steps[:-1] in ways and steps[-1] in TARGETS:
        return TARGETS[steps[-1]]
    raise bad_request(
        f"teilint has no conversion {quoted(path, 200)}. After Conversions/, it takes {_ODD} or {_COMPILED}, "
        f"and then {listing(list(TARGETS))}."
    )


def _files(parts: list[UploadedFile], given: Parameters) -> list[UploadedFile]:
    """The first is the ODD. A form's other fields count only if it has no file."""
    if files := [each for each in parts if each.name and each.data]:
        return files
    name, data = given.text("filename"), max((each.data for each in parts), key=len, default=b"")
    if re.match(rb"(input|filename|properties)=", data):  # An HTML form's own encoding.
        form = {k: v.encode("latin-1") for k, v in parse_qsl(data.decode("latin-1"), encoding="latin-1")}
        name, data = form.get("filename", b"").decode(errors="replace") or name, form.get("input", b"")
    if not data:
        raise bad_request("There is no ODD. Send it as a part of any name, as in curl -F upload=@my.odd.")
    return [UploadedFile(plain_name(name or "") or "customisation.odd", data)]


def unapplied_properties(properties: str) -> list[str]:
    """The properties that are ignored. None can change what a schema accepts here.

    Scripts send them as XML that is often not well-formed.
    """
    given = _PROPERTY.findall(properties)
    unusual = {key for key, value in given if value.strip() not in ("", _USUAL.get(key))}
    return sorted(unusual - _ABOUT_IMAGES)

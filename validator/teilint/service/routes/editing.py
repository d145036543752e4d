"""A file with a fix or with typed changes, in its own encoding. A browser can write only UTF-8."""

import codecs
import json
import re
from asyncio import to_thread
from itertools import pairwise

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from teilint.documents.differences import line_edits
from teilint.documents.encoding import codec_named, codec_of, declared_in
from teilint.documents.rewriting import rewritten
from teilint.findings import Edit, Span, TeilintError
from teilint.phrasing import quoted
from teilint.service.http.parameters import Parameters
from teilint.service.http.problems import Problem, bad_request
from teilint.service.routes.common import Service

_PLACE = ("line", "column", "end_line", "end_column")


class EditRoutes:
    def __init__(self, service: Service) -> None:
        self._bodies = service.bodies

    def routes(self) -> list[Route]:
        return [Route("/edit", self.edit, methods=["POST"])]

    async def edit(self, request: Request) -> Response:
        Parameters(request)
        async with self._bodies.parts(request, ("file", "edits", "text")) as parts:
            changes = [*parts["edits"], *parts["text"]]
            if len(parts["file"]) != 1 or len(changes) != 1:
                raise bad_request('Give one part "file", and one part "edits" or "text".')
            correct = with_edits if parts["edits"] else with_text
            try:
                data = await to_thread(correct, parts["file"][0].data, changes[0].data)
            except TeilintError as error:
                raise Problem(422, "uneditable", f"The file was not changed. {error}") from None
            return Response(data, media_type="application/octet-stream")


def with_edits(data: bytes, edits_as_json: bytes) -> bytes:
    """The file with the edits of one fix in a JSON report."""
    lengths = [len(line) for line in _text_in(data).split("\n")]
    try:
        given = json.loads(edits_as_json)
        # Adding "" raises TypeError for a text that is no string.
        edits = sorted(Edit(Span("", *(each[key] for key in _PLACE)), each["text"] + "") for each in given)
        points = [
            point
            for span, _ in edits
            for point in ((span.line, span.column), (span.end_line, span.end_column))
        ]
        fits = all(line > 0 and column - 1 in range(lengths[line - 1] + 1) for line, column in points)
        if fits and all(before <= after for before, after in pairwise(points)):
            return rewritten(data, edits)
    except (ValueError, TypeError, LookupError, RecursionError):
        pass
    detail = "The edits must be a fix's, as in a JSON report: inside the file, and without overlap."
    raise bad_request(detail)


def with_text(data: bytes, utf8: bytes) -> bytes:
    """The file with a new text. What was not retyped keeps its bytes, unless the encoding changes."""
    try:
        old, new = _text_in(data), _plain(utf8.decode())
    except UnicodeError:
        raise bad_request("The text must be in UTF-8.") from None
    codec, name = codec_of(data), declared_in(new)
    edits = list(line_edits(old, new))
    if name == declared_in(old):
        return rewritten(data, edits)
    # XML that declares nothing is in UTF-8, unless a mark says otherwise.
    has_mark = data.startswith("\ufeff".encode(codec, "ignore") or codecs.BOM_UTF8)
    wanted = codec_named(name) if name is not None else codec if has_mark else "utf-8"
    if wanted is None:
        raise TeilintError(f"It would declare {quoted(name or '')}, which is no encoding that teilint knows.")
    if wanted in (codec, codec[:6]):
        return rewritten(data, edits)
    undeclared = data.decode(codec).removeprefix("\ufeff").encode()
    # Behind a mark, the bytes are read as UTF-8 whatever they declare.
    return (
        rewritten(codecs.BOM_UTF8 + undeclared, edits).decode("utf-8-sig").encode(wanted, "xmlcharrefreplace")
    )


def _text_in(data: bytes) -> str:
    try:
        return _plain(data.decode(codec_of(data)))
    except UnicodeError:
        raise TeilintError("It is not in the encoding that it declares. Save it as UTF-8.") from None


def _plain(text: str) -> str:
    return re.sub("\r\n?", "\n", text.removeprefix("\ufeff"))

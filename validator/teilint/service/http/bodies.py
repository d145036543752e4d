"""Request bodies: raw or multipart, perhaps compressed, and never larger than the limit."""

import asyncio
import re
import time
import zlib
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import ClientDisconnect, Request

from teilint.phrasing import listing, quoted
from teilint.service.http.problems import Problem, bad_request, busy
from teilint.service.settings import MEGABYTE
from teilint.service.uploads.archives import too_many
from teilint.service.uploads.folders import project_path
from teilint.service.workers.jobs import UploadedFile

Parts = dict[str, list[UploadedFile]]

# As the only field, it takes the parts of any name. Those that are no files then have no name.
ANY_FIELD = "*"
MOST_DOCUMENTS = 1000
_BODIES_HELD = 8
_QUICK_BYTES = 256 * 1024
_SMALL_BYTES, _RESERVE = MEGABYTE, 64 * MEGABYTE
_UPLOAD_SECONDS = 120
_STALLED_SECONDS = 1
_GZIP = b"\x1f\x8b"
_DEFAULT_NAMES = {
    ANY_FIELD: "",
    "old": "old.odd",
    "new": "new.odd",
    "odd": "customisation.odd",
    "schema": "schema",
}


class _HeldBytes:
    """The bytes that one request holds. While its body is arriving, it has a `deadline`."""

    def __init__(self) -> None:
        self.size = 0
        self.deadline: asyncio.Timeout | None = None
        self.last_received = time.monotonic()


class Bodies:
    """Bounds each body, and the bytes of all bodies in memory together."""

    def __init__(self, limit: int, max_files: int = MOST_DOCUMENTS) -> None:
        self._limit = limit
        self._max_files = max_files
        self._unpacking = asyncio.Lock()
        self._room = max(_BODIES_HELD * limit, 64 * MEGABYTE)
        self._arriving: set[_HeldBytes] = set()

    @asynccontextmanager
    async def parts(
        self, request: Request, fields: Sequence[str], *, is_named: bool = True
    ) -> AsyncIterator[Parts]:
        """The uploads of each field. A raw body belongs to the first field, and `is_named` by ?name=."""
        share = _HeldBytes()
        try:
            coding = request.headers.get("content-encoding", "identity").strip().lower()
            if coding not in ("", "identity", "gzip", "x-gzip"):
                raise Problem(415, "encoding", f"A body may be compressed with gzip, not {quoted(coding)}.")
            declared = request.headers.get("content-length", "")
            _within(int(declared) if declared.isdecimal() else 0, self._limit)
            body = await self._received(request, share)
            name = request.query_params.get("name", "") if is_named else ""
            unpack = partial(self._unpacked, request, body, fields, name, is_gzip="gzip" in coding)
            if len(body) < _QUICK_BYTES:
                parts = unpack()
            else:
                async with self._unpacking:  # One at a time, since what it inflates is not counted yet.
                    parts = await asyncio.to_thread(unpack)
            del body, unpack
            self._hold(share, sum(len(upload.data) for uploads in parts.values() for upload in uploads))
            yield parts
        finally:
            self._hold(share, 0)

    async def _received(self, request: Request, share: _HeldBytes) -> bytes:
        body = bytearray()
        try:
            async with asyncio.timeout(_UPLOAD_SECONDS) as share.deadline:
                self._arriving.add(share)
                async for chunk in request.stream():
                    share.last_received = time.monotonic()
                    self._hold(share, _within(len(body) + len(chunk), self._limit))
                    body += chunk
        except (TimeoutError, ClientDisconnect):
            detail = f"The body stopped coming, or did not arrive in {_UPLOAD_SECONDS} seconds."
            raise Problem(408, "too-slow", detail) from None
        finally:
            self._arriving.discard(share)
        return bytes(body)

    def _hold(self, share: _HeldBytes, size: int) -> None:
        """Small bodies have room of their own. For others, those that have stalled make way."""
        growth, reserve = size - share.size, _RESERVE if size <= _SMALL_BYTES else 0
        while growth > max(self._room + reserve, 0):
            others = (each for each in self._arriving if each.size and each is not share)
            stalled = min(others, key=lambda each: each.last_received, default=None)
            if stalled is None or time.monotonic() - stalled.last_received < _STALLED_SECONDS:
                raise busy()
            self._arriving.remove(stalled)
            self._hold(stalled, 0)
            if stalled.deadline and not stalled.deadline.expired():
                stalled.deadline.reschedule(0)
        self._room, share.size = self._room - growth, size

    def _unpacked(
        self, request: Request, body: bytes, fields: Sequence[str], raw_name: str, *, is_gzip: bool
    ) -> Parts:
        limit = self._limit
        body = inflated(body, limit) if is_gzip else body
        kind, parameters = parse_options_header(request.headers.get("content-type"))
        if kind.lower() == b"multipart/form-data":
            found = _multipart(body, parameters.get(b"boundary", b""), self._max_files)
        else:
            found = [(fields[0], raw_name, body)] if body else []
        parts: Parts = {field: [] for field in fields}
        total = 0
        for field, name, data in found:
            field = ANY_FIELD if ANY_FIELD in parts else field
            if field not in parts:
                expected = listing([f'"{each}"' for each in fields])
                raise bad_request(f"A part is called {quoted(field)}. Here it must be {expected}.")
            # A compressed file in a project's folder is left as it is, as on the command line.
            if data.startswith(_GZIP) and not (field == "file" and re.search(r"[/\\].*z$", name)):
                data, name = inflated(data, limit, total), name.removesuffix(".gz")
            total = _within(total + len(data), limit)
            if data or name:  # a form sends an empty part for a file that was not chosen
                # Browsers write a quotation mark so.
                name = project_path(name.replace("%22", '"')) if field == "file" else plain_name(name)
                parts[field].append(UploadedFile(name or _DEFAULT_NAMES.get(field, "document.xml"), data))
        return parts


def _within(size: int, limit: int) -> int:
    if size > limit:
        amount = f"{limit / MEGABYTE:g} MB"
        raise Problem(413, "too-large", f"This server takes at most {amount} at once, counted uncompressed.")
    return size


def inflated(data: bytes, limit: int, used: int = 0) -> bytes:
    """All the members of a gzip file (RFC 1952). It stops as soon as the limit is passed."""
    pieces: list[bytes] = []
    while data:
        decoder = zlib.decompressobj(wbits=31)
        try:
            pieces.append(decoder.decompress(data, limit - used + 1))
        except zlib.error:
            raise bad_request("The body is said to be gzip, but is not, or is damaged.") from None
        used = _within(used + len(pieces[-1]), limit)
        data = decoder.unused_data
        if not decoder.eof or (len(pieces) * len(data) > 8 * limit):
            raise bad_request("The gzip data is cut short, or is in too many pieces.")
    return b"".join(pieces)


def plain_name(name: str) -> str:
    """A label for reports: a relative path that leads nowhere, without control characters."""
    steps = re.split(r"[/\\]", "".join(letter if letter.isprintable() else "_" for letter in name[-240:]))
    steps = [step.strip() for step in steps]
    if not steps[0] or steps[0].endswith(":") or ".." in steps:
        steps = steps[-1:]
    return "/".join(step for step in steps if step.strip("."))


def _multipart(body: bytes, boundary: bytes, max_files: int) -> list[tuple[str, str, bytes]]:
    """Each part's field, file name and bytes. Starlette's would decode some and spool others to disk."""
    found: list[tuple[str, str, bytes]] = []
    headers, content, ended = bytearray(), bytearray(), []
    counts: Counter[bool] = Counter()

    def end_part() -> None:
        disposition = re.search(rb"(?im)^content-disposition(.*)$", headers)
        options = parse_options_header(disposition[1] if disposition else None)[1]
        field, name = (options.get(key, b"").decode(errors="replace") for key in (b"name", b"filename"))
        found.append((field, name, bytes(content)))
        counts[field == "file"] += 1
        if counts[field == "file"] > (most := max_files if field == "file" else MOST_DOCUMENTS):
            raise too_many(most)
        headers.clear()
        content.clear()

    callbacks: Any = {
        "on_header_field": lambda data, start, end: headers.extend(data[start:end]),
        "on_header_value": lambda data, start, end: headers.extend(data[start:end]),
        "on_header_end": lambda: headers.extend(b"\n"),
        "on_part_data": lambda data, start, end: content.extend(data[start:end]),
        "on_part_end": end_part,
        "on_end": lambda: ended.append(True),
    }
    try:
        if boundary:
            MultipartParser(boundary, callbacks).write(body)
    except (FormParserError, ValueError):
        ended.clear()
    if not ended:
        raise bad_request("The multipart body is damaged, cut short, or has no boundary.")
    return found

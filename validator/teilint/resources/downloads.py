"""HTTP, with limits on size and time, and a cache of what was downloaded."""

import json
import re
import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple, Protocol

from teilint.limits import LimitExceeded, Limits
from teilint.resources.cache import Cache
from teilint.resources.locations import Missing, Resource, Unavailable, is_url
from teilint.resources.vault import Mirror, first_available, read_in_folder, vault_address
from teilint.version import __version__

if TYPE_CHECKING:
    import httpx

Progress = Callable[[str, int, int | None], None]
# The callback for downloads that have no `progress` of their own. It is also called before the first reply.
on_progress: ContextVar[Progress | None] = ContextVar("on_progress", default=None)

_SLOWEST_BYTES_PER_SECOND = 4096
# How long one resolver trusts an answer or a failure, so that a folder of documents asks once.
REMEMBER_SECONDS = 60
_WEB_PAGE = re.compile(rb"<!doctype\s+html|<html[\s>]", re.IGNORECASE)
_REFUSALS = {
    407: "the proxy wants a user name and a password ({})",
    511: "the network wants you to log in with a browser first ({})",
}
_CONDITIONS = {"etag": "If-None-Match", "last-modified": "If-Modified-Since"}


class Fetcher(Protocol):
    """Another process, which fetches and caches for one that may open no connection."""

    def download(self, url: str) -> Resource: ...

    def release(self, name: str) -> tuple[str, Resource]:
        """The number and the p5subset.xml of a TEI release, or of `current`."""

    def exemplar(self, name: str, release: str) -> Resource: ...


fetcher: ContextVar[Fetcher | None] = ContextVar("fetcher", default=None)


class Reply(NamedTuple):
    resource: Resource
    conditions: dict[str, str]  # request headers that ask whether it has changed


def download(
    url: str, limits: Limits, *, known: Reply | None = None, progress: Progress | None = None
) -> Reply:
    """What is at `url` now. That is `known` if the server says that it has not changed."""
    import zlib

    import httpx

    from teilint.resources.connections import cause_of, trusted_certificates

    if progress is None and (progress := on_progress.get()) and known is None:
        progress(url, 0, None)
    asked = url
    headers = {"User-Agent": f"teilint/{__version__}", "Accept-Encoding": "gzip"}
    headers.update(known.conditions if known else {})
    try:
        with httpx.Client(
            timeout=limits.timeout_seconds, headers=headers, verify=trusted_certificates()
        ) as client:
            request = client.build_request("GET", url)
            # Redirects are followed here because httpx would read their bodies, however large.
            for _ in range(10):
                response = client.send(request, stream=True, follow_redirects=False)
                try:
                    if response.next_request is None:
                        if response.status_code == 304 and known:
                            return known
                        return _reply(url, response, limits, progress)
                    request = response.next_request
                    asked = str(request.url)
                finally:
                    response.close()
        cause = "it redirects without end"
    except (
        httpx.HTTPError,
        httpx.InvalidURL,
        OSError,
        ValueError,
        ImportError,
        zlib.error,
        EOFError,
    ) as error:
        cause = cause_of(error, asked, limits.timeout_seconds)
    raise Unavailable(f"{url} could not be downloaded: {cause}.")


def _reply(url: str, response: "httpx.Response", limits: Limits, progress: Progress | None) -> Reply:
    status, headers = response.status_code, response.headers
    if status not in (200, 203):
        failure = Missing if status in (404, 410) else Unavailable
        answer = f"{status} {response.reason_phrase}".strip()
        cause = _REFUSALS.get(status, "the server answered {}").format(answer)
        raise failure(f"{url} could not be downloaded: {cause}.")
    data = _body(url, response, limits, progress)
    if "text/html" in headers.get("content-type", "").lower():
        refuse_web_page(url, data)
    # A reply of no stated length may be cut short unnoticed, so the server is never asked to vouch for it.
    is_whole = "content-length" in headers or "transfer-encoding" in headers
    conditions = {
        ask: headers[told]
        for told, ask in _CONDITIONS.items()
        if is_whole and told in headers and headers[told].isascii()
    }
    return Reply(Resource(str(response.url), data), conditions)


def refuse_web_page(url: str, data: bytes) -> None:
    if _WEB_PAGE.search(data, 0, 512):
        raise Unavailable(
            f"{url} could not be downloaded: the server sent a web page instead of the file. "
            "Open the address in a browser: the network may want you to log in."
        )


def _body(url: str, response: "httpx.Response", limits: Limits, progress: Progress | None) -> bytes:
    import zlib

    most = limits.max_download_bytes
    too_large = LimitExceeded(f"{url} is larger than {most:,} bytes", "max_download_bytes")
    stated = response.headers.get("content-length", "")
    total = int(stated) if stated.isdecimal() else None
    if total is not None and total > most:
        raise too_large
    coding = response.headers.get("content-encoding", "identity").strip().lower()
    if coding not in ("identity", "", "gzip", "x-gzip", "deflate"):
        raise ValueError(f"the server compressed it as {coding!r}, which was not asked for")
    inflater = None if coding in ("identity", "") else zlib.decompressobj(32 + zlib.MAX_WBITS)
    body, received, started = bytearray(), 0, time.monotonic()
    for chunk in response.iter_raw():
        received += len(chunk)
        body += inflater.decompress(chunk, most + 1 - len(body)) if inflater else chunk
        if max(len(body), received) > most:
            raise too_large
        if time.monotonic() - started > limits.timeout_seconds + received / _SLOWEST_BYTES_PER_SECOND:
            raise TimeoutError
        if progress:
            progress(url, received, total)
    if inflater and (not inflater.eof or inflater.unused_data):
        raise EOFError
    return bytes(body)


class Downloads:
    """Remote files. A cached copy is revalidated, and serves when the server cannot be asked."""

    def __init__(self, cache: Cache, limits: Limits, offline: bool) -> None:
        self._cache, self._limits, self._offline = cache, limits, offline
        self._recent: Mapping[str, tuple[float, Resource | Unavailable]] = {}

    def read(self, url: str) -> Resource:
        """A file of the Vault comes from the user's mirror first; without one, from any of its hosts."""
        if (address := vault_address(url)) is None:
            return self._remembered(url)
        mirror = Mirror()
        places = [url, *mirror.places(address)] if mirror.is_default else [*mirror.places(address), url]

        def read(place: str) -> Resource:
            return self._remembered(place) if is_url(place) else read_in_folder(place, self._limits)

        if self._offline and mirror.is_default:  # One cause is enough.
            places = [next((place for place in places if self._kept(place)), url)]
        # Under its own address, what it refers to is looked for in the same way.
        return Resource(url, first_available(list(dict.fromkeys(places)), read).data)

    def _remembered(self, url: str) -> Resource:
        now = time.monotonic()
        recent = {key: entry for key, entry in self._recent.items() if now - entry[0] < REMEMBER_SECONDS}
        if url not in recent:
            outcome: Resource | Unavailable
            try:
                outcome = self._fetch(url)
            except Unavailable as error:
                outcome = error
            recent[url] = (time.monotonic(), outcome)
        self._recent = recent
        outcome = recent[url][1]
        if isinstance(outcome, Unavailable):
            raise type(outcome)(outcome.message)
        return outcome

    def _fetch(self, url: str) -> Resource:
        if other := fetcher.get():
            return other.download(url)
        known = self._kept(url)
        if self._offline:
            if known:
                return known.resource
            raise Unavailable(
                f"{url} is not in the cache, and teilint is offline. "
                "Run once while online, or map the address to a local file in teilint.toml."
            )
        try:
            reply = download(url, self._limits, known=known)
        except Unavailable as error:
            if known is None or isinstance(error, Missing):
                raise
            return known.resource
        if reply != known:
            head = json.dumps([reply.resource.location, reply.conditions]).encode()
            self._cache.put("download", url, head + b"\n" + reply.resource.data)
        return reply.resource

    def _kept(self, url: str) -> Reply | None:
        head, _, data = (self._cache.get("download", url) or b"").partition(b"\n")
        if not head:
            return None
        if len(data) > (most := self._limits.max_download_bytes):
            raise LimitExceeded(f"{url} is larger than {most:,} bytes", "max_download_bytes")
        location, conditions = json.loads(head)
        return Reply(Resource(location, data), conditions)

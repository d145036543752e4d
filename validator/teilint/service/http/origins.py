"""Lets the pages of other sites, such as editors in a browser, read our answers."""

import re
from collections.abc import Collection

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from teilint.findings import TeilintError
from teilint.phrasing import quoted

ANY_ORIGIN = "*"
_ORIGIN = re.compile(r"[a-z][a-z0-9+.-]*://(\[[0-9a-f:.]+\]|[a-z0-9_.-]+)(:\d+)?")


def as_origin(written: str) -> str:
    """An --allow-origin value in the form in which a browser sends it."""
    origin = re.sub(r"^(https://.*):443$|^(http://.*):80$", r"\1\2", written.lower().removesuffix("/"))
    if origin != ANY_ORIGIN and not _ORIGIN.fullmatch(origin):
        raise TeilintError(
            f"--allow-origin takes a site such as https://editor.example.org, or *, not {quoted(written)}."
        )
    return origin


def is_shared(path: str) -> bool:
    """Whether other sites may read this address. The watched documents are the operator's alone."""
    return not path.startswith("/watch")


def is_allowed(origin: str, path: str, origins: Collection[str]) -> bool:
    return is_shared(path) and (origin in origins or ANY_ORIGIN in origins)


class OriginsMiddleware:
    def __init__(self, app: ASGIApp, origins: Collection[str]) -> None:
        self._app = app
        self._sharing = CORSMiddleware(
            app,
            allow_origins=origins,
            allow_methods=("GET", "POST", "DELETE"),
            allow_headers=("Authorization", "Content-Encoding", "If-None-Match"),
            allow_private_network=True,  # A public site may then call a server on the user's own computer.
            expose_headers=("Content-Disposition", "ETag", "Location", "Retry-After", "Teilint-Unapplied"),
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (self._sharing if is_shared(scope.get("path", "")) else self._app)(scope, receive, send)

"""Failures as problem details (RFC 9457)."""

import json
import logging
from http import HTTPStatus
from typing import Any

from starlette.responses import Response

log = logging.getLogger("teilint")

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}


class Problem(Exception):
    """`code` is for programs and `detail` for people. `more` holds further members, such as findings."""

    def __init__(self, status: int, code: str, detail: str, **more: Any) -> None:
        super().__init__(detail)
        self.status = status
        self.code = code
        self.detail = detail
        self.more = more

    def response(self) -> Response:
        members = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": self.detail,
            **self.more,
        }
        headers = _HEADERS.get(self.status)
        return Response(json.dumps(members) + "\n", self.status, headers, "application/problem+json")


def busy() -> Problem:
    return Problem(503, "busy", "The server is too busy to take this on. Try again in a moment.")

"""Failures as problem details (RFC 9457)."""

import json
import logging
from http import HTTPStatus
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from starlette.responses import Response

log = logging.getLogger("teilint")

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}


class Problem(Exception):
    """A failed request. `code` is for programs, `detail` for people, and `more` has further members."""

    # A media type, and the failure as a report of that type, if one was asked for.
    as_report: tuple[str, bytes] | None = None

    def __init__(self, status: int, code: str, detail: str, **more: Any) -> None:
        super().__init__(detail)
        self.status = status
        self.code = code
        self.detail = detail
        self.more = more

    def members(self) -> dict[str, Any]:
        return {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": self.detail,
            **self.more,
        }

    def response(self) -> "Response":
        from starlette.responses import Response  # Workers have problems too, and start sooner without it.

        media_type, body = self.as_report or ("application/problem+json", json.dumps(self.members()) + "\n")
        return Response(body, self.status, _HEADERS.get(self.status), media_type)


def busy() -> Problem:
    return Problem(503, "busy", "The server is too busy to take this on. Try again in a moment.")


def bad_request(detail: str) -> Problem:
    return Problem(400, "bad-request", detail)


def fault() -> Problem:
    detail = "A fault in teilint itself stopped this request. The server's log has the details."
    return Problem(500, "fault", detail)

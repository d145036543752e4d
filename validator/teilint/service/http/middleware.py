"""What every request passes: the checks of Host and Origin, the security headers, and the count."""

import hmac
import re
import time

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from teilint.findings.crash import LOGGED_FAULT
from teilint.service.http.metrics import Metrics
from teilint.service.http.origins import is_allowed
from teilint.service.http.problems import Problem, fault, log
from teilint.service.settings import ServiceSettings, is_loopback

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)
# A schema can carry a stranger's XHTML, which a browser would show as ours.
_POLICY_FOR_DATA = "default-src 'none'; frame-ancestors 'none'; sandbox"
_HEADERS = [
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cross-origin-resource-policy", b"same-origin"),
]


class SecurityMiddleware:
    def __init__(self, app: ASGIApp, settings: ServiceSettings, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics
        self._allowed = {host.lower() for host in settings.allowed_hosts}
        self._origins = settings.allowed_origins
        self._checks_host = is_loopback(settings.host) or bool(self._allowed)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        begun, is_answered = time.monotonic(), False

        async def answer(message: Message) -> None:
            nonlocal is_answered
            if message["type"] == "http.response.start":
                is_answered = True
                is_page = Headers(raw=message["headers"]).get("content-type", "").startswith("text/html")
                policy = (b"content-security-policy", (_POLICY if is_page else _POLICY_FOR_DATA).encode())
                # A browser puts the headers of a 304 in place of those that it has kept with the content.
                policies = [] if message["status"] == 304 else [policy]
                message["headers"] = [*message["headers"], *policies, *_HEADERS]
                route = getattr(scope.get("route"), "path_format", "other")
                self._metrics.observe(route, message["status"], time.monotonic() - begun)
            await send(message)

        try:
            self._admit(scope)
            await self._app(scope, receive, answer)
        except Problem as problem:
            await problem.response()(scope, receive, answer)
        except Exception:
            log.exception(LOGGED_FAULT)
            if not is_answered:
                await fault().response()(scope, receive, answer)

    def _admit(self, scope: Scope) -> None:
        """Refuses a foreign Host or Origin: any web page can call loopback, or point its own name at it."""
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin", "").lower()
        if not self._checks_host:
            return
        is_probe = scope["path"] == "/healthz" and self._allowed  # an orchestrator uses a bare address
        if not (is_loopback(_name_in(host)) or _name_in(host) in self._allowed or is_probe):
            detail = "This server does not answer to that host name. Its operator can use --allow-host."
            raise Problem(403, "wrong-host", detail)
        site = origin.partition("://")[2]
        is_ours = site == host or _name_in(site) in self._allowed
        if origin and not (is_ours or is_allowed(origin, scope["path"], self._origins)):
            detail = "This server does not answer that site's pages. Its operator can use --allow-origin."
            raise Problem(403, "wrong-origin", detail)


def _name_in(authority: str) -> str:
    match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?", authority)
    return (match[1] or match[2]) if match else ""


def require_token(request: Request, settings: ServiceSettings) -> None:
    if not settings.needs_token:
        return
    if not settings.token:
        detail = "ODDs cannot be registered or deleted here: the operator has set no token (TEILINT_TOKEN)."
        raise Problem(401, "token", detail)
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    is_right = hmac.compare_digest(given.strip().encode("latin-1"), settings.token.encode())
    if scheme.lower() != "bearer" or not is_right:
        raise Problem(
            401, "token", "This needs the server's token, as the header Authorization: Bearer TOKEN."
        )

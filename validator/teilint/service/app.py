"""The application: the routes, the pages' files, and the processes that live as long as it does."""

import json
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from teilint.service.http.middleware import SecurityMiddleware
from teilint.service.http.origins import OriginsMiddleware
from teilint.service.http.problems import Problem
from teilint.service.live.routes import Live
from teilint.service.openapi import description
from teilint.service.routes.common import Service, media_type_of, tagged
from teilint.service.routes.documents import DocumentRoutes
from teilint.service.routes.editing import EditRoutes
from teilint.service.routes.garage import GarageRoutes
from teilint.service.routes.odds import OddRoutes
from teilint.service.routes.questions import QuestionRoutes
from teilint.service.routes.status import StatusRoutes
from teilint.shipped_data import files_in, shipped


def application(service: Service, live: Live | None) -> Starlette:
    static, samples = files_in(Path(__file__).with_name("static")), files_in(shipped("samples"))
    # Read once and looked up by name, so that no address ever becomes a path.
    files = {f"/static/{name}": data for name, data in static.items() if not name.endswith(".html")}
    files |= {f"/samples/{name}": data for name, data in samples.items() if "." in name and "/" not in name}
    files["/openapi.json"] = json.dumps(description(), indent=1).encode()
    pages = {"/check": "check.html", "/": "watch.html" if live else "check.html"}
    files |= {address: static[name] for address, name in pages.items()}

    async def file(request: Request) -> Response:
        if (address := request.scope["path"]) not in files:
            raise HTTPException(404)
        return tagged(request, files[address], media_type_of(pages.get(address) or address))

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(service.supervisor)
            if live:
                await stack.enter_async_context(live)
            yield

    addresses = [*pages, "/openapi.json", "/static/{name}", "/samples/{name}"]
    routes = [
        route
        for each in (DocumentRoutes, EditRoutes, GarageRoutes, OddRoutes, QuestionRoutes, StatusRoutes)
        for route in each(service).routes()
    ]
    origins = service.settings.allowed_origins
    sharing = [Middleware(OriginsMiddleware, origins)] if origins else []
    app = Starlette(
        routes=[*routes, *(live.routes() if live else []), *(Route(a, file) for a in addresses)],
        middleware=[*sharing, Middleware(SecurityMiddleware, service.settings, service.metrics)],
        exception_handlers={HTTPException: _as_problem},
        lifespan=lifespan,
    )
    app.router.redirect_slashes = False  # Behind a proxy, it would name the wrong address.
    return app


async def _as_problem(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if error.status_code != 405:
        return Problem(
            404, "not-found", "There is nothing here. /openapi.json lists the addresses."
        ).response()
    allowed = (error.headers or {}).get("Allow", "")
    response = Problem(405, "method", f"This address takes {allowed}.").response()
    response.headers["Allow"] = allowed
    return response

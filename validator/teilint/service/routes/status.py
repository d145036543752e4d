"""The routes by which an operator watches the service."""

import os

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from teilint.service.http.problems import Problem
from teilint.service.routes.common import Service, as_json
from teilint.session.workers.supervisor import resident_bytes
from teilint.version import __version__


class StatusRoutes:
    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[Route]:
        return [Route("/healthz", self.health), Route("/metrics", self.measurements)]

    async def health(self, request: Request) -> Response:
        supervisor = self._service.supervisor
        if supervisor.is_failing and not supervisor.ready:
            raise Problem(503, "no-workers", "No worker can be started. The server's log says why.")
        if cause := self._service.dispatcher.state.without_rules:
            raise Problem(503, "no-saxon", cause)
        return as_json({"status": "ok", "version": __version__, "workers": len(supervisor.ready)})

    async def measurements(self, request: Request) -> Response:
        workers = self._service.supervisor.ready
        gauges = {
            "workers": len(workers),
            "workers_confined": 0 if self._service.dispatcher.state.unconfined else 1,
            "requests_in_progress": self._service.dispatcher.in_progress,
            "resident_bytes": sum(
                map(resident_bytes, [os.getpid(), *(each.process.pid for each in workers)])
            ),
        }
        return Response(self._service.metrics.text(gauges), media_type="text/plain; version=0.0.4")

"""Listen, and on SIGTERM or Ctrl-C finish the requests in hand before leaving."""

import logging
import math
import os
import signal
import socket
from collections.abc import Callable

import uvicorn

from teilint.findings import TeilintError
from teilint.service.app import application
from teilint.service.live.routes import Live
from teilint.service.routes.common import Service
from teilint.service.settings import ServiceSettings


class _Server(uvicorn.Server):
    live: Live | None = None

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if self.live:
            self.live.end_streams()  # They would never finish by themselves.
        await super().shutdown(sockets)


def serve(settings: ServiceSettings, announce: Callable[[str], None]) -> None:
    """Run the service. `announce` is given the address once connections are taken."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # The client is told instead.
    service = Service(settings)
    live = Live(settings, service.offered) if settings.watch else None
    config = uvicorn.Config(
        application(service, live),
        loop="asyncio",
        ws="none",
        lifespan="on",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_keep_alive=75,  # longer than a proxy's, or it would send on a connection that is closing
        timeout_graceful_shutdown=math.ceil(3 * settings.timeout),
    )
    server = _Server(config)
    server.live = live
    # uvicorn raises the signal again after draining, for the handler that it found.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, server.handle_exit)
    with _listening(settings.host, settings.port) as listener:
        host, port = listener.getsockname()[:2]
        announce(f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/")
        server.run([listener])


def _listening(host: str, port: int) -> socket.socket:
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        family, kind, protocol, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        # asyncio turns Nagle's delay off only if the socket names its protocol.
        listener = socket.socket(family, kind, protocol)
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen(2048)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "that is not a host name"
        raise TeilintError(
            f"teilint cannot listen on {host}, port {port}: {cause}. Choose another with --host or --port."
        ) from None
    return listener

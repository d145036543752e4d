"""Runs the server on standard input and output."""

import asyncio
import logging
import os
import signal
import sys
from contextlib import suppress
from threading import Event

from pygls.io_ import StdinAsyncReader, StdoutWriter, run_async

from teilint.findings.crash import LOGGED_FAULT
from teilint.lsp.server import TeiServer


async def serve(server: TeiServer) -> int:
    """Serve until the end, and return the exit status. A thread may still be waiting for input."""
    server.protocol.set_writer(StdoutWriter(os.fdopen(os.dup(1), "wb")))
    os.dup2(2, 1)  # Whatever a library prints must not be taken for a message.
    logging.basicConfig(level=logging.ERROR, format="teilint: %(message)s")
    loop = asyncio.get_running_loop()
    server.ended = loop.create_future()

    def end(*_: object) -> None:
        if not server.ended.done():
            server.ended.set_result(1)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        with suppress(AttributeError):  # Windows has no SIGHUP.
            signal.signal(getattr(signal, name), lambda *_: loop.call_soon_threadsafe(end))
    reader = StdinAsyncReader(sys.stdin.buffer, server.thread_pool)
    works = run_async(Event(), reader, server.protocol), server.checks.work()
    tasks = list(map(asyncio.create_task, works))
    for task in tasks:
        task.add_done_callback(end)
    status = await server.ended
    for task in tasks:
        task.cancel()
    for outcome in await asyncio.gather(*tasks, return_exceptions=True):
        if isinstance(outcome, Exception) and not isinstance(outcome, BrokenPipeError):
            logging.error(LOGGED_FAULT, exc_info=outcome)
    return status

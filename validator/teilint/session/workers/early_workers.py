"""Start workers' processes before there is a supervisor, whose asyncio takes a while to import."""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from teilint.session.workers.worker import COMMAND, Handler

EarlyProcess = subprocess.Popen[bytes]
_PIPE_BYTES = 4096  # A pipe takes this much without a reader.


@contextmanager
def started_early(count: int, handler: Handler) -> Iterator[list[EarlyProcess]]:
    """For a supervisor of the same handler. It starts those that are missing: on Windows, all."""
    started: list[EarlyProcess] = []
    setup, pipe = pickle.dumps((handler, None)), subprocess.PIPE
    with ExitStack() as cleanup:
        with suppress(OSError):
            for _ in range(count if sys.platform != "win32" and len(setup) <= _PIPE_BYTES else 0):
                command = [sys.executable, *COMMAND]
                process = subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, start_new_session=True)
                cleanup.enter_context(process)
                cleanup.callback(process.kill)
                assert process.stdin is not None
                process.stdin.write(setup)
                started.append(process)
        yield started

"""A worker process, and what passes between it and its supervisor.

Jobs are pickled, since they come from the supervisor. Answers are JSON and plain bytes, since they come from
a process that may run strangers' rules.
"""

import json
import os
import pickle
import signal
import struct
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, NamedTuple

SIZES = struct.Struct("!QQ")
# -P keeps the user's folder off the import path.
COMMAND = ("-P", "-c", "from teilint.session.workers.worker import run; run()")
_GRACE_SECONDS = 5
_MEMORY_MARGIN = 2**30


class Answer(NamedTuple):
    """A worker's answer. `facts` are JSON values. A worker that says it is `spent` is replaced."""

    facts: Any = None
    body: bytes = b""
    is_last: bool = True
    spent: bool = False


# Called once in each worker, for the function that answers its jobs. The last answer to a job says so.
Handler = Callable[[], Callable[[Any], Iterable[Answer]]]


class Confinement(NamedTuple):
    """The limits of one job, and of the worker's memory in bytes."""

    seconds: float
    memory: int


# In a worker, it sends an answer at once, from wherever in a job: for news that cannot wait for a `yield`.
sender: ContextVar[Callable[[Answer], None]] = ContextVar("sender")


def ask_supervisor(question: object) -> Any:
    """In a job, send JSON values and wait for `Worker.reply`."""
    sender.get()(Answer(question, is_last=False))
    try:
        return pickle.load(sys.stdin.buffer)
    except EOFError:
        os._exit(0)


def _confine(memory: int) -> None:
    """The supervisor watches our memory, but looks only now and then. This stops what is quicker."""
    if sys.platform != "win32":
        import resource

        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, memory + _MEMORY_MARGIN)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (value, value))


def _die_after(seconds: float) -> None:
    """So that an endless rule ends even if the supervisor has been killed."""
    if sys.platform != "win32":
        signal.alarm(int(seconds))


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not be taken for an answer.

    def send(answer: Answer) -> None:
        head = json.dumps([answer.facts, answer.is_last, answer.spent]).encode()
        answers.writelines([SIZES.pack(len(head), len(answer.body)), head, answer.body])
        answers.flush()

    sender.set(send)
    handler, confinement = pickle.load(sys.stdin.buffer)
    handle = handler()
    if confinement:
        _confine(confinement.memory)
    send(Answer())
    while True:
        job = pickle.load(sys.stdin.buffer)
        _die_after(confinement.seconds + _GRACE_SECONDS if confinement else 0)
        for answer in handle(job):
            send(answer)
        _die_after(0)


def run() -> None:
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        main()
    os._exit(0)

"""What passes between the server and its child processes.

Jobs are pickled, since they come from the server. Answers are JSON and plain bytes, since they come from a
process that runs strangers' rules.
"""

import json
import os
import struct
from asyncio import StreamReader
from typing import Any, BinaryIO, Literal, NamedTuple

from teilint.api.serving import Odd, Upload

_SIZES = struct.Struct("!QQ")


class Job(NamedTuple):
    """`form` is the report's format, the schema's language or the page's name. `choices` are options."""

    task: Literal["prepare", "validate", "lint", "compile", "page", "elements"]
    odd: Odd | None
    choices: tuple[tuple[str, Any], ...] = ()
    form: str = ""
    documents: tuple[Upload, ...] = ()
    with_text: bool = False
    require: str | None = None


class Answer(NamedTuple):
    facts: dict[str, Any]
    body: bytes = b""


def private_output() -> BinaryIO:
    """Standard output, kept for answers: whatever a library prints must not be taken for one."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return answers


def send(stream: BinaryIO, answer: Answer) -> None:
    facts = json.dumps(answer.facts).encode()
    stream.writelines([_SIZES.pack(len(facts), len(answer.body)), facts, answer.body])
    stream.flush()


async def receive(stream: StreamReader) -> Answer:
    """Raises EOFError if the process has ended."""
    facts, body = _SIZES.unpack(await stream.readexactly(_SIZES.size))
    return Answer(json.loads(await stream.readexactly(facts)), await stream.readexactly(body))

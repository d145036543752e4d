"""Whether Saxon can start here. When it lacks address space it ends the process, so another tries first."""

import sys
from contextlib import suppress
from functools import cache

from teilint.findings import Message, TeilintError, say

_TRIAL = "from saxonche import PySaxonProcessor; PySaxonProcessor()"
_AMPLE_BYTES = 2**30
_TIMEOUT_SECONDS = 30


class SaxonUnavailable(TeilintError):
    def __init__(self, reason: Message) -> None:
        super().__init__(str(reason))
        self.reason = reason


@cache
def start_failure() -> Message | None:
    """Why Saxon cannot start, or None. The trial takes 50 ms, so it is made only where memory is limited."""
    try:
        import saxonche  # noqa: F401
    except (ImportError, OSError) as error:
        if isinstance(error, ModuleNotFoundError) or not _memory_is_limited():
            return say("unrunnable.no-saxon", text=str(error))
    return say("unrunnable.saxon-without-memory") if _memory_is_limited() and _trial_fails() else None


def _trial_fails() -> bool:
    import subprocess

    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False  # That says nothing about Saxon.
    return done.returncode != 0


def _memory_is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    space, data = (resource.getrlimit(each)[0] for each in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    if space != resource.RLIM_INFINITY or (data != resource.RLIM_INFINITY and data < _AMPLE_BYTES):
        return True
    with suppress(OSError), open("/proc/sys/vm/overcommit_memory", "rb") as mode:
        return mode.read(1) == b"2"
    return False

"""Standard output and error, on terminals, in pipes and in files."""

import errno
import os
import sys
from typing import TextIO

_VIRTUAL_TERMINAL_PROCESSING = 0x0004


def prepare() -> None:
    """Make redirected output UTF-8. Windows would write it in a code page that has no Greek."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            is_ours_to_choose = not stream.isatty() and not os.environ.get("PYTHONIOENCODING")
            reconfigure(encoding="utf-8" if is_ours_to_choose else None, errors="backslashreplace")


def takes_escapes(stream: TextIO) -> bool:
    """Whether it is a terminal that shows colours and moves its cursor."""
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    if sys.platform == "win32":
        # The classic console prints the codes as they are until it is told not to. Old ones refuse.
        import ctypes
        import msvcrt

        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(
            kernel.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
    return True


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return takes_escapes(stream) or bool(os.environ.get("FORCE_COLOR"))


def emit(output: str | bytes) -> bool:
    """Write to standard output. False if its reader has gone, as `head` does, which changes no verdict."""
    try:
        if isinstance(output, bytes):
            sys.stdout.buffer.write(output)
        else:
            sys.stdout.write(output)
        sys.stdout.flush()
    except OSError as error:
        # Windows calls a broken pipe an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.EPIPE):
            raise
        discard_output()
        return False
    return True


def discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

"""Confinement of this process, and of all that it starts, by Linux: Landlock for files, seccomp for sockets.

See landlock(7) and seccomp(2). Both hold only for the calling thread and later ones, and cannot be undone.
"""

import ctypes
import errno
import os
import platform
import struct
import sys
from collections.abc import Iterable
from contextlib import suppress

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_SET_SECCOMP, _SET_NO_NEW_PRIVS = 22, 38
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_DIR, _REMOVE_FILE = (1 << bit for bit in range(6))
_MAKE_DIR, _MAKE_FILE, _TRUNCATE = 1 << 7, 1 << 8, 1 << 14
_READING = _READ_FILE | _READ_DIR
_WRITING = _READING | _WRITE_FILE | _TRUNCATE | _MAKE_DIR | _MAKE_FILE | _REMOVE_DIR | _REMOVE_FILE
_ON_FILES = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
# How many rights on files each version of Landlock knows.
_RIGHTS_KNOWN = {1: 13, 2: 14, 3: 15, 4: 15, 5: 16}
_WITH_TCP, _WITH_SCOPES = 4, 6
# For each processor: its number in a seccomp filter, and that of the call socket().
_SOCKET_CALLS = {"x86_64": (0xC000003E, 41), "aarch64": (0xC00000B7, 198)}
_IO_URING_SETUP, _FIRST_X32_CALL = 425, 0x40000000


def obstacle() -> str | None:
    """Why no process can be confined here, as a clause; None if one can."""
    if sys.platform != "linux":
        return "only Linux can confine them"
    if not (version := _landlock_version()):
        return "this system does not offer Landlock, which needs Linux 5.13 and may be switched off"
    if version < _WITH_TCP and _socket_call() is None:
        return "on this processor, that needs Linux 6.7"
    return None


def confine(programs: Iterable[str], readable: Iterable[str], writable: Iterable[str]) -> str | None:
    """Allow only these files and folders, and no socket. Returns why that could not be done, or None."""
    if why := obstacle():
        return why
    try:
        _call("prctl", _SET_NO_NEW_PRIVS, 1, 0, 0, 0)
        rights = [(programs, _READING | _EXECUTE), (readable, _READING), (writable, _WRITING)]
        _restrict_files([(path, right) for paths, right in rights for path in paths])
        if call := _socket_call():
            _forbid_sockets(*call)  # Landlock knows only TCP.
    except OSError as error:
        return f"the system refused it ({error.strerror})"
    return None


def _landlock_version() -> int:
    with suppress(OSError):
        return _call("syscall", _CREATE_RULESET, 0, 0, 1)
    return 0


def _socket_call() -> tuple[int, int] | None:
    return _SOCKET_CALLS.get(platform.machine()) if sys.maxsize > 2**32 else None


def _restrict_files(allowed: Iterable[tuple[str, int]]) -> None:
    assert sys.platform == "linux"
    version = _landlock_version()
    known = (1 << _RIGHTS_KNOWN[min(version, max(_RIGHTS_KNOWN))]) - 1
    # Also TCP's bind and connect, and signals and abstract sockets that would leave the sandbox.
    handled = struct.pack("QQQ", known, 3 if version >= _WITH_TCP else 0, 3 if version >= _WITH_SCOPES else 0)
    ruleset = _call("syscall", _CREATE_RULESET, handled, len(handled), 0)
    try:
        for path, rights in allowed:
            try:
                place = os.open(path, os.O_PATH)
            except OSError:
                continue  # What is not there stays forbidden.
            try:
                rights &= known if os.path.isdir(path) else known & _ON_FILES
                _call("syscall", _ADD_RULE, ruleset, 1, struct.pack("=Qi", rights, place), 0)
            finally:
                os.close(place)
        _call("syscall", _RESTRICT_SELF, ruleset, 0)
    finally:
        os.close(ruleset)


def _forbid_sockets(processor: int, socket_call: int) -> None:
    load, if_equal, if_at_least, answer = 0x20, 0x15, 0x35, 0x06
    allow, refuse = 0x7FFF0000, 0x00050000 | errno.EACCES
    # Each is an operation, how many steps to skip if true and if false, and an operand.
    steps = [
        (load, 0, 0, 4),
        (if_equal, 0, 5, processor),
        (load, 0, 0, 0),
        (if_at_least, 3, 0, _FIRST_X32_CALL),
        (if_equal, 2, 0, socket_call),
        (if_equal, 1, 0, _IO_URING_SETUP),  # It can make sockets too.
        (answer, 0, 0, allow),
        (answer, 0, 0, refuse),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    _call("prctl", _SET_SECCOMP, 2, struct.pack("HP", len(steps), ctypes.addressof(code)), 0, 0)


def _call(function: str, *arguments: int | bytes) -> int:
    call = getattr(ctypes.CDLL(None, use_errno=True), function)
    result: int = call(*(ctypes.c_long(each) if isinstance(each, int) else each for each in arguments))
    if result < 0:
        raise OSError(number := ctypes.get_errno(), os.strerror(number))
    return result

"""Reading and writing local files safely."""

import os
import stat
import sys
import time
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from teilint.findings import TeilintError
from teilint.limits import LimitExceeded
from teilint.resources.locations import Missing, Unavailable

_PAUSES = (0.01, 0.05, 0.2, 0.5)


def digest(data: bytes) -> str:
    return sha256(data).hexdigest()


def read_file(path: str | Path, max_bytes: int) -> bytes:
    """The content of a regular file. A pipe or a device could block or never end, so it is not opened."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device, pipe or socket"
            raise Unavailable(f"{path} is {kind}, not a file.")
        if status.st_size <= max_bytes:
            with open(path, "rb") as file:
                data = file.read(status.st_size + 1)
                if len(data) > status.st_size:  # it is growing, or does not know its size
                    data += file.read(max_bytes + 1 - len(data))
            if len(data) <= max_bytes:
                return data
    except (FileNotFoundError, NotADirectoryError):
        raise Missing(f"{path} does not exist.") from None
    except OSError as error:
        raise Unavailable(f"{path} cannot be read: {error.strerror}.") from None
    except ValueError:
        raise Missing(f"{str(path)!r} is not a possible file name.") from None
    raise LimitExceeded(f"{path} is larger than {max_bytes:,} bytes", "max_bytes")


def has_entry(path: str | Path) -> bool:
    """Whether its folder lists it. Unlike `Files.kind`, this counts a link that leads nowhere."""
    return os.path.lexists(path)


def make_executable(path: Path) -> None:
    with suppress(OSError):  # Some file systems have no modes.
        path.chmod(path.stat().st_mode | 0o111)


def write_atomically(path: Path, data: bytes) -> None:
    """Write so that readers see the old content or the new, never a part. Missing folders are made."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # such as /dev/stdout, which must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise TeilintError(f"{path} cannot be written: {error.strerror}.") from None


def draft_beside(path: Path) -> Path:
    """A new name, from which a file can be moved to `path` in one step."""
    return path.with_name(f".teilint-{os.urandom(8).hex()}.tmp")


def move_into_place(draft: Path, path: Path) -> None:
    """Rename, with retries: Windows refuses while a virus scanner or another process has a file open."""
    for pause in _PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


def _replace(path: Path, data: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    draft = draft_beside(path)
    try:
        with draft.open("xb") as file:
            file.write(data)
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        move_into_place(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_checked(path: Path, data: bytes) -> None:
    """Write `data` behind a checksum that also covers the file's name."""
    write_atomically(path, _checksum(path, data) + data)


def read_checked(path: Path) -> bytes | None:
    """What `write_checked` wrote, or None if it is absent or damaged."""
    try:
        content = read_file(path, 2**31)
    except TeilintError:
        return None
    data = content[65:]
    return data if content[:65] == _checksum(path, data) else None


def _checksum(path: Path, data: bytes) -> bytes:
    checksum = sha256(os.fsencode(path.name) + b"\n")
    checksum.update(data)
    return checksum.hexdigest().encode() + b"\n"

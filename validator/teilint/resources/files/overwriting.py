"""Whether a user's file may be overwritten, and how to give it new content and keep all else about it.

These look at the disk, whatever `Files` a session has, since that is where the writing goes.
"""

import os
import shutil
import stat
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Literal, NamedTuple

from teilint.findings import TeilintError
from teilint.phrasing import listing
from teilint.resources.files.base import DISK
from teilint.resources.files.disk import draft_beside, has_entry, move_into_place, read_file
from teilint.resources.files.identity import write_target

_ANY_WRITING = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_MOST_BYTES_OF_OURS = 2**29

# A "stream" is a device or a pipe, such as /dev/stdout. A link that leads nowhere is a "file".
Occupant = Literal["nothing", "same content", "file", "folder", "stream"]


class Clash(NamedTuple):
    """A path to be written that is one of the inputs, or else the same file as an earlier path."""

    path: str
    is_input: bool


def first_clash(outputs: Iterable[str], inputs: Iterable[str] = ()) -> Clash | None:
    """The first output that is an input or an earlier output, under any of its names."""
    protected, seen = set(map(write_target, inputs)), set()
    for path in outputs:
        if (file := write_target(path)) in protected or file in seen:
            return Clash(path, file in protected)
        seen.add(file)
    return None


def occupant(path: str | Path, data: bytes | None = None) -> Occupant:
    """What writing `data` to `path` would replace."""
    # Writing reaches a file by names such as absent/../a.xml too, which the system does not open.
    place = os.fspath(path) if has_entry(path) else DISK.real_path(os.fspath(path))
    if (status := DISK.status(place)) is None:
        return "file" if has_entry(place) else "nothing"
    if not stat.S_ISREG(status.st_mode):
        return "folder" if stat.S_ISDIR(status.st_mode) else "stream"
    with suppress(TeilintError):
        if data is not None and read_file(place, len(data)) == data:
            return "same content"
    return "file"


def file_in_the_way(folder: Path) -> Path | None:
    """What keeps this from being a folder to write in: a file in its place, or in that of one above."""
    return next((each for each in (folder, *folder.parents) if occupant(each) in ("file", "stream")), None)


def with_checksum(name: str, content: bytes) -> bytes:
    """`content`, which ends a line, with a last line that holds a checksum of it and the file's name."""
    checksum = sha256(os.fsencode(name.lower()) + b"\n" + content.replace(b"\r\n", b"\n")).hexdigest()[:16]
    form = "/* {} */\n" if name.endswith((".css", ".js")) else "<!-- {} -->\n"
    return content + form.format(f"Written by teilint: {checksum}").encode()


def is_ours(path: Path) -> bool:
    """Whether teilint wrote it `with_checksum`, and nobody has edited it since."""
    if path.is_symlink():
        return False
    try:
        # Git may have changed the line ends.
        data = read_file(path, _MOST_BYTES_OF_OURS).replace(b"\r\n", b"\n")
    except TeilintError:
        return False
    return with_checksum(path.name, data[: data.rfind(b"\n", 0, -1) + 1]) == data


def require_ours(paths: Iterable[Path]) -> None:
    if foreign := [str(path) for path in paths if occupant(path) != "nothing" and not is_ours(path)]:
        them = "it" if len(foreign) == 1 else "them"
        raise TeilintError(
            f"Nothing was written, because that would replace {listing(foreign, 'and', 3)}. teilint did not "
            f"write {them}, or somebody has edited {them} since. Move {them} away, or choose another place."
        )


def remove_if_ours(path: Path) -> None:
    if is_ours(path):
        path.unlink()


def require_writable(path: str) -> None:
    """Refuse a read-only file by its mode: renaming would get past its protection, and so would root."""
    real = os.path.realpath(path)
    try:
        if not os.stat(real).st_mode & _ANY_WRITING or not os.access(real, os.W_OK):
            raise TeilintError("It is read-only.")
    except OSError as error:
        raise TeilintError(f"It cannot be written: {error.strerror}.") from None
    if not os.access(os.path.dirname(real), os.W_OK):
        raise TeilintError("Its folder is read-only.")


def overwrite(path: str, old: bytes, new: bytes) -> None:
    """Replace a file's content. Raises TeilintError, and changes nothing, unless it still holds `old`."""
    require_writable(path)
    real = Path(os.path.realpath(path))
    draft = draft_beside(real)
    is_only_copy = False
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(new)
            file.flush()
            os.fsync(file.fileno())
        status = real.stat()
        _copy_attributes(real, status, draft)
        with real.open("rb") as current:  # last, to leave an editor the least time to save unseen
            if current.read(len(old) + 1) != old:
                raise TeilintError("It has changed since it was checked. Run the command again.")
        if status.st_nlink == 1:
            move_into_place(draft, real)
        else:
            # Renaming would part it from its other names. If this is cut short, the draft has the text.
            with real.open("r+b") as shared:
                is_only_copy = True
                shared.write(new)
                shared.truncate()
                os.fsync(shared.fileno())
            is_only_copy = False
    except OSError as error:
        rescue = f" It may be damaged: the fixed text is in {draft}." if is_only_copy else ""
        raise TeilintError(f"It cannot be written: {error.strerror}.{rescue}") from None
    finally:
        if not is_only_copy:
            with suppress(OSError):
                draft.unlink()


def _copy_attributes(source: Path, status: os.stat_result, draft: Path) -> None:
    """The owner, the group and extended attributes, as far as we may; and the mode, but not the times."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):
        shutil.copystat(source, draft)
    with suppress(OSError):  # Some file systems have no modes.
        draft.chmod(stat.S_IMODE(status.st_mode))
    with suppress(OSError):
        os.utime(draft)

"""Give a user's file new content, and keep all else about it."""

import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from teilint.findings import TeilintError
from teilint.resources.files.disk import draft_beside, move_into_place

_ANY_WRITING = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def require_writable(path: str) -> None:
    """Renaming would get past a file's protection, and so would root, so its mode is looked at."""
    real = os.path.realpath(path)
    try:
        if not os.stat(real).st_mode & _ANY_WRITING or not os.access(real, os.W_OK):
            raise TeilintError("It is read-only.")
    except OSError as error:
        raise TeilintError(f"It cannot be written: {error.strerror}.") from None
    if not os.access(os.path.dirname(real), os.W_OK):
        raise TeilintError("Its folder is read-only.")


def overwrite(path: str, old: bytes, new: bytes) -> None:
    """Raises TeilintError, and changes nothing, unless the file still holds `old`."""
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
        rescue = f" It may be damaged: the fixed text is in {draft}." * is_only_copy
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

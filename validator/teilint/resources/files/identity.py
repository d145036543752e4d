"""Whether two names are one file, and whether a file lies in a folder.

`identity` and `Identities` never take two files for one, so that no file is given another's text.
`write_target` errs the other way, so that no file is overwritten under another name.
"""

import os
import sys
from pathlib import Path

from teilint.resources.files.base import DISK, Files
from teilint.resources.files.paths import as_stored, composed, folded


def identity(location: str, files: Files) -> str:
    """The same through symbolic links and in every spelling that opens the file. Saving does not change it.

    An address stays as it is, and so does the name of input from memory, which may be no path at all.
    """
    if not os.path.isabs(location):
        return location
    real = files.real_path(location)
    return as_stored(real) if sys.platform == "darwin" and files.status(real) else os.path.normcase(real)


class Identities:
    """Remembers the `identity` of paths as a user writes them.

    With `hard_links`, the first of a file's names stands for the others. An editor may part them by saving.
    """

    def __init__(self, files: Files, *, hard_links: bool = False) -> None:
        self._files, self._hard_links = files, hard_links
        self._known: dict[str, str] = {}
        self._first_names: dict[tuple[int, int], str] = {}

    def of(self, path: str) -> str:
        if path not in self._known:
            name = identity(self._files.location_of(path), self._files)
            status = self._files.status(name) if self._hard_links else None
            if status and status.st_nlink > 1 and status.st_ino:
                name = self._first_names.setdefault((status.st_dev, status.st_ino), name)
            self._known[path] = name
        return self._known[path]

    def forget(self) -> None:
        self._known.clear()
        self._first_names.clear()


def write_target(path: str) -> tuple[int, int] | str:
    """The same for all paths by which one file on the disk might be written, whether it exists yet or not."""
    real = DISK.real_path(path)
    if (status := DISK.status(real)) and status.st_ino:
        return status.st_dev, status.st_ino
    return folded(real) if sys.platform in ("win32", "darwin") else real


def as_in_git(path: str) -> str:
    """The same for a path as the system and as git spell it: macOS decomposes accents, and git does not."""
    return composed(os.path.normcase(os.path.normpath(path)))


def is_inside(path: str, folder: str | Path, files: Files) -> bool:
    """Whether it is in the folder, or is the folder. Symbolic links are followed, so none leads out."""
    return "\0" not in path and Path(files.real_path(path)).is_relative_to(files.real_path(str(folder)))

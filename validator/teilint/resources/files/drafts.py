"""New contents for files, which a session can check before any is written."""

import os

from teilint.resources.files.base import FileKind, Files, within_limit
from teilint.resources.locations import is_url


class Drafts(Files):
    """`contents` over the files `behind`, by `identity`: a draft is seen through every link to its file.

    Unlike `Buffers` it adds no file, so folders cost nothing however many drafts there are.
    """

    def __init__(self, behind: Files) -> None:
        self.behind = behind
        self.contents: dict[str, bytes] = {}
        self._identities: dict[str, str] = {}

    def identity(self, path: str) -> str:
        """The same for all names of one file."""
        if path not in self._identities:
            self._identities[path] = path if is_url(path) else _identity(path)
        return self._identities[path]

    def read(self, path: str, max_bytes: int) -> bytes:
        draft = self.contents.get(self.identity(path))
        return self.behind.read(path, max_bytes) if draft is None else within_limit(path, draft, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return self.behind.kind(path)

    def entries(self, folder: str) -> dict[str, FileKind]:
        return self.behind.entries(folder)

    def location_of(self, path: str) -> str:
        return self.behind.location_of(path)

    def real_path(self, path: str) -> str:
        return self.behind.real_path(path)

    def stamp(self, path: str) -> str | None:
        return None if self.identity(path) in self.contents else self.behind.stamp(path)


def _identity(path: str) -> str:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.abspath(path)
    has_namesakes = status.st_nlink > 1 and status.st_ino
    return f"{status.st_dev} {status.st_ino}" if has_namesakes else os.path.realpath(path)

"""The files that a session sees: the disk, or an upload with nothing behind it."""

import os
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType

from teilint.limits import LimitExceeded
from teilint.resources.files.disk import read_file
from teilint.resources.files.file_tree import FileKind as FileKind
from teilint.resources.files.file_tree import FileTree
from teilint.resources.locations import Missing, Unavailable, is_url

# File systems round their times, so a file this young may change again without its time showing it.
_SETTLING_NS = 2_000_000_000


class Files(ABC):
    """Files by absolute path. Those that are not `trusted` come from a stranger, and may do less."""

    trusted = True

    @abstractmethod
    def read(self, path: str, max_bytes: int) -> bytes: ...

    @abstractmethod
    def kind(self, path: str) -> FileKind | None:
        """None if nothing is there."""

    @abstractmethod
    def entries(self, folder: str) -> dict[str, FileKind]:
        """Sorted by name. Raises Unavailable."""

    def location_of(self, path: str) -> str:
        """What a file is called in messages, given the path that a user wrote."""
        return path

    def real_path(self, path: str) -> str:
        """With links followed."""
        return path

    def status(self, path: str) -> os.stat_result | None:
        """Of the file or folder on the disk, if there is one. Its content there may be another."""
        return None

    def stamp(self, path: str) -> str | None:
        """A value that is cheap to get, and differs after every change; None if there is no such value."""
        return None

    def admit(self, location: str, written: str) -> None:
        """Raises Unavailable, without a look at it, if a file or URL is out of reach from these files."""
        return

    def shows_neighbours(self) -> bool:
        """Whether a document comes with the files around it, so that a link to an absent one is broken."""
        return True


class Disk(Files):
    def read(self, path: str, max_bytes: int) -> bytes:
        return read_file(path, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return "folder" if os.path.isdir(path) else "file" if os.path.exists(path) else None

    def entries(self, folder: str) -> dict[str, FileKind]:
        try:
            with os.scandir(folder) as found:
                return dict(sorted((entry.name, _kind_of(entry)) for entry in found))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            raise Missing(f"The folder {folder} does not exist.") from None
        except OSError as error:
            raise Unavailable(f"The folder {folder} cannot be read: {error.strerror}.") from None

    def location_of(self, path: str) -> str:
        return path if is_url(path) else os.path.abspath(path)

    def real_path(self, path: str) -> str:
        return path if "\0" in path else os.path.realpath(path)

    def status(self, path: str) -> os.stat_result | None:
        try:
            return os.stat(path)
        except (OSError, ValueError):
            return None

    def stamp(self, path: str) -> str | None:
        if (status := self.status(path)) is None:
            return None
        # Tools restore a file's modification time, but cannot set the time of its last change of status.
        changed = max(status.st_mtime_ns, status.st_ctime_ns)
        if os.name == "nt" or time.time_ns() - changed <= _SETTLING_NS:
            return None
        return f"{status.st_mtime_ns} {status.st_ctime_ns} {status.st_size} {status.st_ino}"


def _kind_of(entry: os.DirEntry[str]) -> FileKind:
    is_folder = os.path.isdir(entry.path) if entry.is_symlink() else entry.is_dir()
    return "folder" if is_folder else "file"


DISK = Disk()


class Upload(Files):
    """A stranger's files, by path. They can refer to one another, and to no other file or address."""

    trusted = False

    def __init__(self, contents: Mapping[str, bytes] = MappingProxyType({})) -> None:
        self.contents = FileTree(contents)

    def read(self, path: str, max_bytes: int) -> bytes:
        if path not in self.contents:
            raise out_of_reach(path)
        return within_limit(path, self.contents[path], max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return "file" if path in self.contents else "folder" if self.contents.is_folder(path) else None

    def entries(self, folder: str) -> dict[str, FileKind]:
        self.admit(folder, folder)
        return self.contents.entries(folder)

    def admit(self, location: str, written: str) -> None:
        if self.kind(location) is None:
            raise out_of_reach(written)

    def shows_neighbours(self) -> bool:
        return False


NO_FILES = Upload()


def out_of_reach(written: str) -> Unavailable:
    return Unavailable(f"{written} was not read: here, input may not refer to other files or addresses.")


def within_limit(path: str, data: bytes, max_bytes: int) -> bytes:
    if len(data) > max_bytes:
        raise LimitExceeded(f"{path} is larger than {max_bytes:,} bytes", "max_bytes")
    return data

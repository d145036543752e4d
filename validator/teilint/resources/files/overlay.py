"""Contents in memory that lie over other files: an editor's unsaved texts, or fixes not yet written."""

import os

from teilint.resources.files.base import DISK, FileKind, Files, within_limit
from teilint.resources.files.file_tree import FileTree
from teilint.resources.files.identity import Identities


class Overlay(Files):
    """What is `put` is seen under every name of its file. All else is as the files `behind` have it."""

    def __init__(self, behind: Files = DISK, *, hard_links: bool = False) -> None:
        self.behind = behind
        self.trusted = behind.trusted
        self._identities = Identities(self, hard_links=hard_links)
        self._contents: dict[str, bytes] = {}
        self._stamps: dict[str, str] = {}
        self._by_identity: dict[str, str] = {}
        self._listed = FileTree()

    def put(self, path: str, data: bytes, *, is_listed: bool = False) -> None:
        """Set a file's content. With `is_listed`, which costs time, its folder lists it even if it is new."""
        self._contents[path] = data
        self._stamps[path] = os.urandom(8).hex()  # Stamps are kept between runs, so a counter would not do.
        self._by_identity[self.identity(path)] = path
        if is_listed:
            self._listed[path] = data

    def remove(self, path: str) -> None:
        if path in self._contents:
            del self._contents[path], self._stamps[path]
            self._listed.pop(path, None)
            if self._by_identity.get(file := self.identity(path)) == path:
                del self._by_identity[file]

    def get(self, path: str) -> bytes | None:
        """What was put for this file."""
        name = self.name_of(path)
        return self._contents[name] if name else None

    def name_of(self, path: str) -> str | None:
        """The path under which this file was put, if it was."""
        if path in self._contents:
            return path
        return None if path.endswith(os.sep) else self._by_identity.get(self.identity(path))

    def identity(self, path: str) -> str:
        """One name for all names of a file."""
        return self._identities.of(path)

    def forget_links(self) -> None:
        """Forget where links lead, for when that may have changed."""
        self._identities.forget()
        self._by_identity = {self.identity(path): path for path in self._contents}

    def read(self, path: str, max_bytes: int) -> bytes:
        data = self.get(path)
        return self.behind.read(path, max_bytes) if data is None else within_limit(path, data, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return "file" if self.name_of(path) else self.behind.kind(path)

    def entries(self, folder: str) -> dict[str, FileKind]:
        entries, added = self.behind.entries(folder), self._listed.entries(folder)
        return dict(sorted((entries | added).items())) if added else entries

    def stamp(self, path: str) -> str | None:
        if name := self.name_of(path):
            return self._stamps[name]
        return None if self._listed.is_folder(path) else self.behind.stamp(path)

    def location_of(self, path: str) -> str:
        return self.behind.location_of(path)

    def real_path(self, path: str) -> str:
        return self.behind.real_path(path)

    def status(self, path: str) -> os.stat_result | None:
        return self.behind.status(path)

    def admit(self, location: str, written: str) -> None:
        self.behind.admit(location, written)

    def shows_neighbours(self) -> bool:
        return self.behind.shows_neighbours()

"""Files in memory, with their folders."""

import os
from collections.abc import Iterator, Mapping, MutableMapping
from types import MappingProxyType
from typing import Literal

FileKind = Literal["file", "folder"]


class FileTree(MutableMapping[str, bytes]):
    """Contents by absolute path. Asking about a folder costs the same however many files there are."""

    def __init__(self, contents: Mapping[str, bytes] = MappingProxyType({})) -> None:
        self._contents: dict[str, bytes] = {}
        self._names: dict[str, set[str]] = {}
        self.update(contents)

    def __getitem__(self, path: str) -> bytes:
        return self._contents[path]

    def __contains__(self, path: object) -> bool:
        return path in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)

    def __setitem__(self, path: str, data: bytes) -> None:
        self._contents[path] = data
        self._enter(path)

    def __delitem__(self, path: str) -> None:
        del self._contents[path]
        while path not in self._contents and not self._names.get(path):
            self._names.pop(path, None)
            path, name = os.path.split(path)
            if not name:
                break
            self._names[path].discard(name)

    def add_folder(self, folder: str) -> None:
        """Add a folder that may have no file."""
        self._names.setdefault(folder, set())
        self._enter(folder)

    def is_folder(self, path: str) -> bool:
        return _without_closing_slash(path) in self._names

    def entries(self, folder: str) -> dict[str, FileKind]:
        """Sorted by name."""
        names = sorted(self._names.get(_without_closing_slash(folder), ()))
        return {name: "folder" if os.path.join(folder, name) in self._names else "file" for name in names}

    def _enter(self, path: str) -> None:
        folder, name = os.path.split(path)
        while name and name not in (names := self._names.setdefault(folder, set())):
            names.add(name)
            folder, name = os.path.split(folder)


def _without_closing_slash(path: str) -> str:
    return os.path.dirname(path) if path.endswith(os.sep) else path

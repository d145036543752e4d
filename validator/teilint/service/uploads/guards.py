"""What keeps strangers in bounds: a fence round the operator's rules, and a bounded cache."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from teilint.resources import DISK, Cache, Files, Unavailable, is_url
from teilint.resources.files.base import Disk, FileKind
from teilint.resources.files.paths import relative_path
from teilint.service.uploads.files import UploadedProject

_KIND = "service"
_MOST_ENTRIES = 2000


class BoundedCache(Cache):
    """Keeps what the service compiles apart, and drops what was used longest ago."""

    def __init__(self, max_bytes: int) -> None:
        super().__init__()
        self.max_bytes = max_bytes
        self.compilations = 0
        self.own_folder = self._path(_KIND, "").parent

    def get(self, kind: str, key: str) -> bytes | None:
        self.touch(_KIND, f"{kind}\0{key}")
        return super().get(_KIND, f"{kind}\0{key}")

    def put(self, kind: str, key: str, data: bytes) -> None:
        self.compilations += kind == "schema"
        super().put(_KIND, f"{kind}\0{key}", data)
        self.prune(_KIND, _MOST_ENTRIES, self.max_bytes)


class FencedDisk(Disk):
    """The disk as the operator's rules see it. A stranger's document can steer doc(@ref), but not far.

    They also see the `upload`, where they find the files beside a document.
    """

    def __init__(self, upload: UploadedProject, disk: Files = DISK) -> None:
        self._disk = disk
        self._upload = upload
        self._places: list[str] = []
        self._rules: list[object] = []
        self._is_open = False

    def fence(self, places: Iterable[str]) -> None:
        """Allow only what is below `places`, which are folders and addresses."""
        self._places, self._rules = list(places), []

    def widen(self, folder: str, rules: object) -> None:
        """Allow a schema's folder too, and what its `rules` spell out."""
        if folder and folder not in self._places:
            self._places.append(folder)
        if all(each is not rules for each in self._rules):
            self._rules.append(rules)

    @contextmanager
    def opened(self) -> Iterator[None]:
        """For work in which no stranger has a say."""
        was_open, self._is_open = self._is_open, True
        try:
            yield
        finally:
            self._is_open = was_open

    def read(self, path: str, max_bytes: int) -> bytes:
        return self._holder(path).read(path, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return self._holder(path).kind(path)

    def entries(self, folder: str) -> dict[str, FileKind]:
        return self._holder(folder).entries(folder)

    def real_path(self, path: str) -> str:
        return self._holder(path).real_path(path)

    def status(self, path: str) -> os.stat_result | None:
        return self._holder(path).status(path)

    def _holder(self, path: str) -> Files:
        return self._upload if self._upload.covers(path) else self._disk

    def admit(self, location: str, written: str) -> None:
        if self._is_open or self._upload.covers(location) or is_within(location, self._places):
            return
        spellings = [location]
        if os.path.isabs(location):
            folders = (place for place in self._places if not is_url(place))
            spellings += [Path(location).as_uri(), *(relative_path(location, each) for each in folders)]
        quoted = [f"{quote}{name}{quote}" for name in spellings for quote in "'\""]
        if not any(name in text for text in _strings_in(self._rules) for name in quoted):
            raise Unavailable(
                "Here, rules may read only the project's files and the addresses that they name."
            )


def is_within(location: str, places: Iterable[str]) -> bool:
    """Whether it is one of these folders and addresses, or below one."""
    if os.path.isabs(location):
        return any(_plainly_inside(location, place) for place in places if not is_url(place))
    return any(f"{location}/".startswith(f"{place.rstrip('/')}/") for place in places)


def _plainly_inside(location: str, folder: str) -> bool:
    """Hidden files, such as .git/config, do not count; nor does the way out of a folder, which is `..`."""
    rest = Path(relative_path(DISK.real_path(location), DISK.real_path(folder)))
    is_below = not rest.is_absolute() and not any(part.startswith(".") for part in rest.parts)
    return is_below and os.path.dirname(folder) != folder


def _strings_in(value: object) -> Iterator[str]:
    todo = [value]
    for each in todo:
        if isinstance(each, str):
            yield each
        elif isinstance(each, Mapping | list | tuple):
            todo += each.values() if isinstance(each, Mapping) else each

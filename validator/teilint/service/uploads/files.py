"""All that a stranger's input can see, under folders that no disk has."""

import os
from collections.abc import Callable

from teilint.resources import Missing, Unavailable, is_url
from teilint.resources.files.base import FileKind, Upload, within_limit
from teilint.resources.files.file_tree import FileTree
from teilint.resources.files.paths import composed
from teilint.service.uploads.folders import Folder, top_folder

UPLOAD = os.path.abspath(f"{os.sep}teilint-upload")
# It has a folder for each registered ODD of several files.
REGISTERED = os.path.abspath(f"{os.sep}teilint-registered")
# For the few of the operator's files that an upload may read.
STAND_INS = os.path.abspath(f"{os.sep}teilint-lent")
_MOST_LINKS = 40


def below(root: str, path: str) -> str:
    """A relative path under `root`. Not os.path.join, for which a name such as "C:" starts anew."""
    return os.sep.join([root.rstrip(os.sep), *path.split("/")]) if path else root


def path_in(root: str, location: str) -> str | None:
    """The reverse of `below`; None for a location elsewhere."""
    is_inside = f"{location}{os.sep}".startswith(root + os.sep)
    return location[len(root) + 1 :].replace(os.sep, "/") if is_inside else None


class UploadedProject(Upload):
    """One request's files at a time, and the registered ODDs, whose files `registered` gives by id.

    As on macOS, it makes no difference whether the accents in a path are composed.
    """

    def __init__(self, registered: Callable[[str], Folder]) -> None:
        self._registered = registered
        self.read_stand_in: Callable[[str], bytes] | None = None
        self.replace(None)

    def replace(self, folder: Folder | None) -> None:
        """None is for documents that come without a project."""
        self.contents = FileTree()
        self.folder = folder
        self.top = top_folder(folder or {})
        self._opened: set[str] = set()
        self._links: dict[str, str] = {}
        self._add(UPLOAD, folder or {})

    def shows_neighbours(self) -> bool:
        return self.folder is not None

    def covers(self, location: str) -> bool:
        """Whether a file that is not here is absent from the project too."""
        is_sent = self.folder is not None and path_in(UPLOAD, location) is not None
        return is_sent or path_in(REGISTERED, location) is not None

    def is_stand_in(self, location: str) -> bool:
        return path_in(STAND_INS, location) is not None

    def locations(self) -> list[str]:
        """The locations of the request's files, sorted."""
        return [
            below(UPLOAD, path)
            for path, entry in sorted((self.folder or {}).items())
            if entry.kind != "folder"
        ]

    def admit(self, location: str, written: str) -> None:
        if not (self.covers(location) or self.is_stand_in(location)):
            raise not_sent(written, is_address=is_url(location))

    def read(self, path: str, max_bytes: int) -> bytes:
        self.admit(path, path)
        if self.read_stand_in and self.is_stand_in(path):
            return within_limit(path, self.read_stand_in(path), max_bytes)
        if (real := self.real_path(path)) in self.contents:
            return within_limit(path, self.contents[real], max_bytes)
        if not self.covers(real):
            raise Unavailable(f"{path} was not read: it is a link that leads out of the upload.")
        if self.contents.is_folder(real):
            raise Unavailable(f"{path} is a folder, not a file.")
        raise Missing(f"{path} does not exist.")

    def kind(self, path: str) -> FileKind | None:
        real = self.real_path(path)
        kind = super().kind(real) if self.covers(real) else None
        return None if kind == "file" and path.endswith(os.sep) else kind

    def entries(self, folder: str) -> dict[str, FileKind]:
        self.admit(folder, folder)
        if self.kind(folder) != "folder":
            raise Missing(f"The folder {folder} does not exist.")
        entries = self.contents.entries(real := self.real_path(folder))
        links = (name for name in entries if real + os.sep + name in self._links)
        return entries | {name: self.kind(real + os.sep + name) or "file" for name in links}

    def real_path(self, path: str) -> str:
        """Links that go round in a circle lead to no file."""
        if not self.covers(path):
            return path
        path = composed(os.path.normpath(path))
        for _ in range(_MOST_LINKS):
            self._open_registered(path)
            if (link := self._first_link(path)) is None:
                return path
            path = os.path.normpath(self._links[link] + path[len(link) :])
        return ""

    def _first_link(self, path: str) -> str | None:
        if not self._links:
            return None
        ends = [*(at for at, letter in enumerate(path) if letter == os.sep), len(path)]
        return next((path[:end] for end in ends if path[:end] in self._links), None)

    def _open_registered(self, location: str) -> None:
        ident = (path_in(REGISTERED, location) or "").partition("/")[0]
        if ident and ident not in self._opened and (folder := self._registered(ident)):
            self._opened.add(ident)
            self._add(below(REGISTERED, ident), folder)

    def _add(self, root: str, folder: Folder) -> None:
        self.contents.add_folder(root)
        for path, entry in folder.items():
            location = below(root, path)
            if entry.kind == "folder":
                self.contents.add_folder(location)
                continue
            self.contents[location] = entry.data
            if entry.kind == "link":
                target = composed(entry.data[:4096].decode(errors="replace"))
                self._links[location] = os.path.join(os.path.dirname(location), target)


def not_sent(written: str, *, is_address: bool) -> Unavailable:
    advice = (
        "Add a copy to the upload, and map the address to it in the upload's teilint.toml."
        if is_address
        else "Send the folder that holds both files, or a zip of it."
    )
    return Unavailable(
        f"{written} was not read: here, input may refer only to what is sent with it. {advice}"
    )

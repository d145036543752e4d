"""A project as it is unpacked from a request. Nothing of it ever touches the disk."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from teilint.phrasing import quoted
from teilint.resources.files.globs import HIDDEN
from teilint.resources.files.paths import composed
from teilint.service.http.problems import bad_request

_LONGEST_PATH = 1000


class FolderEntry(NamedTuple):
    """A file; or a link, whose `data` say where it leads; or a folder."""

    kind: str
    data: bytes = b""


# By `project_path`.
Folder = dict[str, FolderEntry]


def project_path(name: str) -> str:
    """Relative, with "/" and composed accents. A drive or a leading slash is dropped, as unzip does."""
    if len(name) > _LONGEST_PATH:
        raise bad_request(f"The path {quoted(name)} is longer than {_LONGEST_PATH:,} characters.")
    name = re.sub(r"[\x00-\x1f\x7f-\x9f]", "_", composed(name))
    steps: list[str] = []
    for step in re.split(r"[/\\]", re.sub(r"^[A-Za-z]:(?=[/\\])", "", name)):
        if step == ".." and not steps:
            raise bad_request(
                f"The path {quoted(name, 200)} leads out of the upload. Send a folder that holds it."
            )
        if step == "..":
            steps.pop()
        elif step not in ("", "."):
            steps.append(step)
    return "/".join(steps)


def gathered(entries: Iterable[tuple[str, FolderEntry]]) -> Folder:
    """The entries as a Folder. Two different files with one path are refused."""
    folder: Folder = {}
    for path, entry in entries:
        if folder.setdefault(path, entry) != entry:
            raise bad_request(
                f"Two different files are called {quoted(path, 200)}. Send each with its path in the project."
            )
    return folder


def require_a_tree(folder: Folder) -> None:
    seen: set[str] = set()
    for path in folder:
        while (path := path.rpartition("/")[0]) and path not in seen:
            seen.add(path)
            if path in folder and folder[path].kind != "folder":
                raise bad_request(f"{quoted(path, 200)} is both a file and a folder in the upload.")


def top_folder(folder: Folder) -> str | None:
    """The one folder that holds all else, as when a folder is zipped or dropped."""
    tops = {
        path.partition("/")[0]: "/" in path or entry.kind == "folder"
        for path, entry in folder.items()
        if "/" in path or not path.startswith(HIDDEN)
    }
    return next(iter(tops)) if list(tops.values()) == [True] else None

"""A registered ODD that is more than one file's bytes. docs/deployment.md describes the format.

Its id is the hash of these bytes, so the way in which they are written can never change.
"""

import json
from typing import NamedTuple

from teilint.service.uploads.folders import Folder, FolderEntry


class BundleHead(NamedTuple):
    """`odd` is the ODD's path among the files."""

    odd: str
    schema_spec: str | None
    tei_source: str | None


def bundled(head: BundleHead, folder: Folder) -> bytes:
    """Folders are left out, so that it makes no difference whether the files came in a zip."""
    entries = sorted((path, entry) for path, entry in folder.items() if entry.kind != "folder")
    listed = [[path, entry.kind, len(entry.data)] for path, entry in entries]
    lines = (json.dumps(each, separators=(",", ":")).encode() + b"\n" for each in (head._asdict(), listed))
    return b"".join([*lines, *(entry.data for _, entry in entries)])


def head_of(first_line: bytes) -> BundleHead:
    """Raises ValueError or TypeError."""
    return BundleHead(**json.loads(first_line))


def files_of(bundle: bytes) -> Folder:
    _, listed, contents = bundle.split(b"\n", 2)
    folder, start = {}, 0
    for path, kind, size in json.loads(listed):
        folder[path] = FolderEntry(kind, contents[start : start + size])
        start += size
    return folder

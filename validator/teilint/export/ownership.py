"""Tells the files that teilint wrote, and that nobody has edited since, from all others."""

import os
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from teilint.findings import TeilintError
from teilint.phrasing import listing
from teilint.resources import write_atomically
from teilint.resources.files.disk import read_file

_MAX_BYTES = 2**29


def stamped(name: str, content: bytes) -> bytes:
    """With a last line that holds a checksum of the file's name and content. `content` ends a line."""
    checksum = sha256(os.fsencode(name.lower()) + b"\n" + content.replace(b"\r\n", b"\n")).hexdigest()[:16]
    form = "/* {} */\n" if name.endswith((".css", ".js")) else "<!-- {} -->\n"
    return content + form.format(f"Written by teilint: {checksum}").encode()


def is_ours(path: Path) -> bool:
    if path.is_symlink():
        return False
    try:
        # Git may have changed the line ends.
        data = read_file(path, _MAX_BYTES).replace(b"\r\n", b"\n")
    except TeilintError:
        return False
    return stamped(path.name, data[: data.rfind(b"\n", 0, -1) + 1]) == data


def refuse_to_replace(paths: Iterable[Path]) -> None:
    if foreign := [str(path) for path in paths if os.path.lexists(path) and not is_ours(path)]:
        them = "it" if len(foreign) == 1 else "them"
        raise TeilintError(
            f"Nothing was written, because that would replace {listing(foreign, 'and', 3)}. teilint did not "
            f"write {them}, or somebody has edited {them} since. Move {them} away, or choose another place."
        )


def save_pages(folder: Path, files: dict[str, bytes]) -> None:
    """Replaces only our own unedited pages, and removes those of names that the ODD no longer has."""
    if folder.exists() and not folder.is_dir():
        raise TeilintError(f"{folder} is a file. The pages need a folder: choose another name.")
    refuse_to_replace(folder / name for name in files)
    for path in folder.glob("*.html"):
        if path.name not in files and is_ours(path):
            path.unlink()
    for name, content in files.items():
        write_atomically(folder / name, content)

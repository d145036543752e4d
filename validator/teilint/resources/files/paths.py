"""Paths on every system: they may lie on different drives, and one file's name may have several spellings."""

import os
import sys
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Literal

_XDG = {"cache": ("XDG_CACHE_HOME", "~/.cache"), "data": ("XDG_DATA_HOME", "~/.local/share")}


def user_folder(kind: Literal["cache", "data"]) -> Path:
    """The user's own folder for teilint."""
    # Importing platformdirs takes a tenth of a warm run, so the plain case on Linux does without it.
    variable, default = _XDG[kind]
    base = os.environ.get(variable, os.path.expanduser(default))
    if sys.platform == "linux" and os.path.isabs(base) and "ANDROID_DATA" not in os.environ:
        return Path(base, "teilint")
    import platformdirs

    find = platformdirs.user_cache_path if kind == "cache" else platformdirs.user_data_path
    return find("teilint", appauthor=False)


def relative_path(path: str, start: str) -> str:
    """The way from the folder `start` to `path`. Between drives there is none, so it is the whole path."""
    try:
        return os.path.relpath(path, start)
    except ValueError:
        return os.path.abspath(path)


def common_folder(paths: Iterable[str]) -> str | None:
    """The deepest folder that holds them all. None if they share no drive, or only its top."""
    try:
        folder = os.path.commonpath(list(paths))
    except ValueError:
        return None
    return None if os.path.dirname(folder) == folder else folder


def composed(name: str) -> str:
    """The name in NFC: macOS may store "é" as "e" and an accent, and keyboards write one character."""
    return unicodedata.normalize("NFC", name)


def folded(name: str) -> str:
    """What the spellings of one name have in common on Windows and macOS."""
    return composed(name).casefold()


def as_stored(path: str) -> str:
    """An absolute path with each name as its folder lists it, where only letter case or accents differ."""
    folder, name = os.path.split(path)
    if folder == path:
        return path
    folder = as_stored(folder)
    with suppress(OSError, ValueError):
        if len(alike := _names_in(folder, os.stat(folder).st_mtime_ns).get(folded(name), [])) == 1:
            name = alike[0]
    return os.path.join(folder, name)


def spelling_advice(path: str) -> str:
    """Advice for a file that is not there, if it would be on a system that is less exact about names."""
    if (stored := as_stored(path)) == path or not os.path.exists(stored):
        return ""
    if composed(stored) == composed(path):
        return (
            " A file's name there looks the same, but stores its accents in another way, as macOS may."
            " Rename that file, and type its name anew."
        )
    return f" There is {stored} though. Letter case counts here, if not on Windows and macOS."


@lru_cache(maxsize=256)
def _names_in(folder: str, _changed: int) -> dict[str, list[str]]:
    """Listing a folder anew for each of its files would take quadratic time."""
    names: dict[str, list[str]] = {}
    for name in os.listdir(folder):
        names.setdefault(folded(name), []).append(name)
    return names

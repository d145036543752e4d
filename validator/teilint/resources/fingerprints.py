"""What tells this installation from any other that might give different results."""

import os
import sys
from contextlib import suppress
from functools import cache

from teilint.resources.files.disk import digest
from teilint.shipped_data import shipped
from teilint.version import __version__

_ENGINES = ("lxml-", "saxonche-", "elementpath-", "pyschematron-", "pathspec-")


@cache
def code_fingerprint() -> str:
    """The version, and the state of our own files, which can differ under one version number."""
    facts, folders = [__version__], [os.path.dirname(os.path.dirname(__file__)), str(shipped("rules"))]
    for folder in folders:
        for entry in os.scandir(folder):
            if entry.is_file():
                facts.append(f"{entry.name} {(status := entry.stat()).st_size} {status.st_mtime_ns}")
            elif entry.name != "__pycache__":
                folders.append(entry.path)
    return digest("\n".join(sorted(facts)).encode())


@cache
def engine_versions() -> list[str]:
    """The engines' versions, from their metadata's names: imports and importlib.metadata take too long."""
    versions = [sys.version]
    for folder in sys.path:
        with suppress(OSError):
            versions += sorted(
                name
                for name in os.listdir(folder)
                if name.endswith((".dist-info", ".egg-info")) and name.lower().startswith(_ENGINES)
            )
    return versions

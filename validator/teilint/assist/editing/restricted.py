"""The files that an editor's untrusted folders may reach: their own, and those of TEI releases."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from teilint.assist.editing.buffers import EditorBuffers
from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS
from teilint.project.config import NAMES, may_configure
from teilint.resources import DISK, Unavailable
from teilint.resources.files.base import FileKind
from teilint.resources.vault import vault_address
from teilint.session.options import Options


class RestrictedBuffers(EditorBuffers):
    """Buffers that reach only what is in the `folders`, and the files that the user's own options name.

    What lies elsewhere is not even looked at: on Windows, a look at another computer's file signs in there.
    """

    def __init__(self, folders: Sequence[str], options: Options, baseline: str | None) -> None:
        super().__init__()
        self.trusted = False
        self._folders = folders
        self._subject: str | None = None
        named = (options.odd, *options.schemas, options.config, options.tei_source, baseline)
        self._named = {self.location_of(name) for name in named if name}

    def serve(self, path: str, folders: Sequence[str]) -> None:
        """From now on, only the folder that holds `path` is in reach; if none does, only its own text."""
        self._subject = path
        self._folders = [folder for folder in folders if _is_below(path, _spellings([folder]))]
        self.forget_links()

    def admit(self, location: str, written: str) -> None:
        if not (vault_address(location) or self._is_in_reach(location)):
            raise Unavailable(
                f"{written} was not read, because it is outside the open folder, which you have not trusted. "
                "Trust the folder in your editor, or open one that holds both."
            )

    def read(self, path: str, max_bytes: int) -> bytes:
        self.admit(path, path)
        return super().read(path, max_bytes)

    def entries(self, folder: str) -> dict[str, FileKind]:
        self.admit(folder, folder)
        return super().entries(folder)

    def kind(self, path: str) -> FileKind | None:
        if self._is_in_reach(path):
            return super().kind(path)
        return "file" if self._is_configuration_above(path) else None

    def status(self, path: str) -> os.stat_result | None:
        return super().status(path) if self._is_in_reach(path) else None

    def stamp(self, path: str) -> str | None:
        return super().stamp(path) if self._is_in_reach(path) else None

    def real_path(self, path: str) -> str:
        return super().real_path(path) if self._is_own(path) or self._seems_inside(path) else path

    def _is_own(self, location: str) -> bool:
        is_open = location in self.texts and self._subject in (None, location)
        return is_open or location in self._named

    def _seems_inside(self, location: str) -> bool:
        return os.path.isabs(location) and _is_below(location, _spellings(self._folders))

    def _is_in_reach(self, location: str) -> bool:
        """A link may not lead out."""
        if self._is_own(location):
            return True
        return self._seems_inside(location) and self._seems_inside(DISK.real_path(location))

    def _is_configuration_above(self, path: str) -> bool:
        """It cannot be read, but to pass over it would give a verdict under other rules."""
        folder, name = os.path.split(path)
        if name in NAMES and any(_is_below(each, [folder]) for each in (*self._folders, *self.texts)):
            with suppress(TeilintError):
                return may_configure(path, DISK.read(path, DEFAULT_LIMITS.max_bytes))
        return False


def _spellings(folders: Iterable[str]) -> list[str]:
    return [name for folder in folders for name in (folder, DISK.real_path(folder))]


def _is_below(path: str, folders: Iterable[str]) -> bool:
    return any(map(Path(os.path.normpath(path)).is_relative_to, folders))

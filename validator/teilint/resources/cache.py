"""A store of things that can be made again. It may forget, but never returns what was not put."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

from teilint.findings import TeilintError
from teilint.resources.files.disk import digest, read_checked, write_checked
from teilint.resources.files.folders import user_folder

_OUR_FILE = re.compile(r"[0-9a-f]{64}|\.teilint-[0-9a-f]{16}\.tmp")


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        chosen = folder or os.environ.get("TEILINT_CACHE_DIR") or user_folder("cache")
        self.folder = Path(os.path.abspath(os.path.expanduser(chosen)))
        self._entries = self.folder / "entries-v1"

    def get(self, kind: str, key: str) -> bytes | None:
        return read_checked(self._path(kind, key))

    def touch(self, kind: str, key: str) -> None:
        """Make the entry's date that of this use."""
        with suppress(OSError):
            os.utime(self._path(kind, key))

    def put(self, kind: str, key: str, data: bytes) -> None:
        """A cache that is full or read-only costs time and nothing else."""
        with suppress(TeilintError):
            write_checked(self._path(kind, key), data)

    def info(self) -> dict[str, tuple[int, int]]:
        """For each kind, how many entries there are and how many bytes they take."""
        totals: dict[str, tuple[int, int]] = {}
        for path in self.files():
            with suppress(OSError):
                kind = unquote(path.parent.name)
                entries, size = totals.get(kind, (0, 0))
                totals[kind] = (entries + (path.suffix != ".tmp"), size + path.stat().st_size)
        return totals

    def clear(self) -> None:
        """Delete the entries. TEI releases, the pin of `current` and other people's files stay."""
        for path in [*self.files(), *self._entries.glob("*.tally")]:
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise TeilintError(f"{path} cannot be deleted: {error.strerror}.") from None

    def files(self, kind: str | None = None) -> Iterator[Path]:
        """Those of the entries, and drafts of entries."""
        for folder, _, names in sorted(
            os.walk(self._entries / _folder_name(kind) if kind else self._entries)
        ):
            yield from (Path(folder, name) for name in names if _OUR_FILE.fullmatch(name))

    def tally_of(self, kind: str) -> Path:
        """A file in which to count what has been put."""
        return self._entries / f"{_folder_name(kind)}.tally"

    def _path(self, kind: str, key: str) -> Path:
        name = digest(f"{kind}\0{key}".encode(errors="surrogatepass"))
        return self._entries.joinpath(_folder_name(kind), name)


def _folder_name(kind: str) -> str:
    return quote(kind, safe="").replace(".", "%2E")

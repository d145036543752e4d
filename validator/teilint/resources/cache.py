"""A store of things that can be made again. It may forget, but never returns what was not put."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

from teilint.findings import TeilintError
from teilint.resources.files.disk import digest, read_checked, write_checked
from teilint.resources.files.paths import user_folder

_OUR_FILE = re.compile(r"[0-9a-f]{64}|\.teilint-[0-9a-f]{16}\.tmp")
# The folder is looked through only when this share of its bounds has been written since the last time.
_SLACK = 0.1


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

    def prune(self, kind: str, most_entries: float, most_bytes: float) -> None:
        """Deletes the entries past these bounds, those used longest ago first."""
        found = []
        for path in self.files(kind):
            with suppress(OSError):  # Another process may be pruning too.
                status = os.stat(path)
                found.append((status.st_mtime_ns, status.st_size, path))
        size = 0
        for count, (_, own_size, path) in enumerate(sorted(found, reverse=True), 1):
            size += own_size
            if count > most_entries or size > most_bytes:
                with suppress(OSError):
                    os.unlink(path)

    def files(self, kind: str | None = None) -> Iterator[Path]:
        """The files of the entries, and drafts of entries."""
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


class PrunedEntries:
    """Entries of one kind in the cache, of which those unused for longest give way to new ones."""

    def __init__(self, cache: Cache, kind: str, *, most_entries: int, most_bytes: int) -> None:
        self._cache, self._kind = cache, kind
        self._most_entries, self._most_bytes = most_entries, most_bytes

    def get(self, key: str) -> bytes | None:
        if (data := self._cache.get(self._kind, key)) is not None:
            self._cache.touch(self._kind, key)
        return data

    def put(self, key: str, data: bytes) -> None:
        if len(data) > self._most_bytes * _SLACK:
            return
        self._cache.put(self._kind, key, data)
        # All processes append to one tally: a mark for each entry's share of the bytes, or part of a share.
        marks = (len(data) + 65) * self._most_entries // self._most_bytes + 1
        with suppress(OSError), open(self._cache.tally_of(self._kind), "ab", buffering=0) as tally:
            tally.write(b"." * marks)
            if tally.tell() >= self._most_entries * _SLACK:
                tally.truncate(0)
                kept = 1 - _SLACK
                self._cache.prune(self._kind, self._most_entries * kept, self._most_bytes * kept)


def _folder_name(kind: str) -> str:
    return quote(kind, safe="").replace(".", "%2E")

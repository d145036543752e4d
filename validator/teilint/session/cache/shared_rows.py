"""Store once the rows that many cached results have in common, such as the files of their schema."""

import json
from collections.abc import Iterable, Iterator
from typing import Any
from zlib import crc32

from teilint.resources import digest
from teilint.resources.cache import PrunedEntries

# Some rows, or the key of the entry that holds them.
Chunk = list[Any] | str

_USUAL_LENGTH = 64
_LEAST_SHARED_BYTES = 1000
_MOST_REMEMBERED = 20_000


class SharedRows:
    """A chunk of rows gets an entry of its own when it is stored for the second time."""

    def __init__(self, entries: PrunedEntries) -> None:
        self._entries = entries
        self._is_stored: dict[str, bool] = {}
        self._read: dict[str, list[Any]] = {}

    def stored(self, chunks: Iterable[list[Any]]) -> list[Chunk]:
        if len(self._is_stored) > _MOST_REMEMBERED:
            self._is_stored.clear()
        return [self._stored(rows) for rows in chunks]

    def rows(self, chunk: Chunk) -> list[Any]:
        """Raises LookupError if the cache has lost them."""
        if not isinstance(chunk, str):
            return chunk
        if chunk not in self._read:
            if (data := self._entries.get(chunk)) is None:
                self._is_stored.pop(chunk, None)
                raise LookupError(chunk)
            if len(self._read) > _MOST_REMEMBERED:
                self._read.clear()
            self._read[chunk] = json.loads(data)
        return self._read[chunk]

    def _stored(self, rows: list[Any]) -> Chunk:
        if len(data := json.dumps(rows).encode()) < _LEAST_SHARED_BYTES:
            return rows
        if (key := digest(data)) not in self._is_stored:
            self._is_stored[key] = False
            return rows
        if not self._is_stored[key]:
            self._entries.put(key, data)
            self._is_stored[key] = True
        return key


def chunks_of(names: Iterable[str]) -> Iterator[list[str]]:
    """Where one ends depends on the name alone, so lists that differ in a few names share most of theirs."""
    chunk = []
    for name in names:
        chunk.append(name)
        if crc32(name.encode(errors="surrogatepass")) % _USUAL_LENGTH == 0:
            yield chunk
            chunk = []
    if chunk:
        yield chunk

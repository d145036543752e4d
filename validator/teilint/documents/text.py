"""Text that knows where each of its characters is written.

Entities and XInclude are expanded by splicing text, not trees. So namespaces stay as they are written,
every position leads back to its file, and the size of an expansion is known before it is built.
"""

import re
from abc import ABC, abstractmethod
from array import array
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from teilint.findings import Edit, Span


class DtdDefault(str):
    """An attribute that a DTD adds to a tag."""

    __slots__ = ()


class Text(ABC):
    nesting = 0  # how many entities or includes deep its innermost part is

    @property
    @abstractmethod
    def string(self) -> str: ...

    @property
    def length(self) -> int:
        return len(self.string)

    @abstractmethod
    def origin(self, offset: int) -> tuple["SourceFile", int]:
        """The file in which the character at `offset` is written, and its offset there."""

    def position(self, offset: int, end: int | None = None) -> Span:
        """The span of a range. It has an end only if both edges are written out, and in one file."""
        file, start = self.origin(offset)
        span = Span(file.location, *file.line_and_column(start))
        if end is None:
            return span
        if self._is_one_piece(offset, end):
            stop = start + end - offset
        elif offset < end and self._is_one_piece(offset, offset + 1) and self._is_one_piece(end - 1, end):
            last_file, last = self.origin(end - 1)
            if last_file is not file or last < start:
                return span
            stop = last + 1
        else:
            return span
        return Span(span.file, span.line, span.column, *file.line_and_column(stop))

    def edit(self, start: int, end: int, text: str) -> Edit | None:
        """The edit of a range. None unless it is written out in one piece, unlike an entity's text."""
        return Edit(self.position(start, end), text) if self._is_one_piece(start, end) else None

    def mentions(self, word: str) -> bool:
        return word in self.string

    def is_dtd_default(self, offset: int) -> bool:
        return False

    def _is_one_piece(self, start: int, end: int) -> bool:
        return True


class SourceFile(Text):
    """One file's characters, with every line ending as a line feed. Bytes are UTF-8, decoded on demand."""

    def __init__(self, location: str, content: str | bytes) -> None:
        self.location = location
        self._content = content
        self._last_line = (0, "")

    @cached_property
    def string(self) -> str:
        content = self._content
        decoded = content if isinstance(content, str) else content.decode("utf-8-sig", "replace")
        return decoded.replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def line_starts(self) -> "array[int]":
        starts = array("q", [0])
        starts.extend(match.end() for match in re.finditer("\n", self.string))
        return starts

    def origin(self, offset: int) -> tuple["SourceFile", int]:
        return self, offset

    def mentions(self, word: str) -> bool:
        return word in self._content if isinstance(self._content, str) else word.encode() in self._content

    def line_and_column(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line(self, number: int) -> str | None:
        starts = self.line_starts
        if not 1 <= number <= len(starts):
            return None
        last = self._last_line  # a file on one long line is not copied once for each finding
        if last[0] != number:
            end = starts[number] - 1 if number < len(starts) else None
            last = self._last_line = (number, self.string[starts[number - 1] : end])
        return last[1]


class _Piece(NamedTuple):
    source: Text
    start: int
    end: int
    stand_in: Text | str | None  # what appears instead, with all of it placed at `start`


class Spliced(Text):
    """Pieces of other texts, one after another. It is complete before it is first read."""

    def __init__(self) -> None:
        self._pieces: list[_Piece] = []
        self._starts = array("q")
        self._length = 0

    @property
    def length(self) -> int:
        return self._length

    def copy(self, source: Text, start: int = 0, end: int | None = None) -> None:
        end = source.length if end is None else end
        self._append(_Piece(source, start, end, None), end - start)

    def insert(self, content: Text | str, source: Text, at: int) -> None:
        """Add text that is not written out anywhere. All of it is placed at offset `at` of `source`."""
        self._append(
            _Piece(source, at, at, content), len(content) if isinstance(content, str) else content.length
        )

    def _append(self, piece: _Piece, length: int) -> None:
        if length > 0:
            self._pieces.append(piece)
            self._starts.append(self._length)
            self._length += length

    @cached_property
    def string(self) -> str:
        parts = []
        for source, start, end, stand_in in self._pieces:
            if stand_in is None:
                parts.append(source.string[start:end])
            else:
                parts.append(stand_in if isinstance(stand_in, str) else stand_in.string)
        return "".join(parts)

    def origin(self, offset: int) -> tuple[SourceFile, int]:
        index = bisect_right(self._starts, offset) - 1
        source, start, _, stand_in = self._pieces[index]
        return source.origin(start + offset - self._starts[index] if stand_in is None else start)

    def is_dtd_default(self, offset: int) -> bool:
        index = bisect_right(self._starts, offset) - 1
        source, start, _, stand_in = self._pieces[index]
        within = offset - self._starts[index]
        if isinstance(stand_in, str):
            return isinstance(stand_in, DtdDefault)
        return source.is_dtd_default(start + within) if stand_in is None else stand_in.is_dtd_default(within)

    def _is_one_piece(self, start: int, end: int) -> bool:
        index = bisect_right(self._starts, start) - 1
        piece = self._pieces[index]
        shift = piece.start - self._starts[index]
        if piece.stand_in is not None or end + shift > piece.end:
            return False
        return piece.source._is_one_piece(start + shift, end + shift)

"""A text by lines, and places in it as the protocol counts them."""

import io
import re
from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import accumulate

from lsprotocol import types

from teilint.documents.differences import Replacement
from teilint.findings import Span

# For each of the protocol's encodings: the characters of more than one unit, a codec, and a unit's bytes.
_WIDE = {
    "utf-8": (re.compile(r"[^\x00-\x7f]"), "utf-8", 1),
    "utf-16": (re.compile(r"[^\x00-\uffff]"), "utf-16-le", 2),
}


def _split(text: str) -> list[str]:
    """Only CR, LF and CRLF end a line. The last line has no ending, and may be empty."""
    lines = io.StringIO(text, newline="").readlines()
    return lines if lines and lines[-1][-1] not in "\r\n" else [*lines, ""]


class TextLines:
    """An immutable text by lines. Offsets count characters; a place outside is moved to the edge."""

    def __init__(self, text: str | list[str], encoding: str = "utf-16") -> None:
        self._lines = _split(text) if isinstance(text, str) else text
        self._encoding = encoding
        self._wide: dict[int, tuple[list[int], list[int]]] = {}

    @cached_property
    def text(self) -> str:
        return "".join(self._lines)

    @property
    def line_ending(self) -> str:
        first = self._lines[0]
        return first[len(first.rstrip("\r\n")) :] or "\n"

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate(map(len, self._lines[:-1]), initial=0))

    def offset(self, position: types.Position) -> int:
        line, index = self._place(position)
        return self._starts[line] + index

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, max(offset, 0)) - 1
        return self._position(line, offset - self._starts[line])

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def text_edit(self, replacement: Replacement) -> types.TextEdit:
        return types.TextEdit(self.range(replacement.start, replacement.end), replacement.text)

    def range_of(self, span: Span) -> types.Range:
        return types.Range(self._at(span.line, span.column), self._at(*span.end))

    def offsets_of(self, span: Span) -> tuple[int, int]:
        found = self.range_of(span)
        return self.offset(found.start), self.offset(found.end)

    def span(self, file: str, where: types.Range) -> Span:
        first, last = sorted((self._place(where.start), self._place(where.end)))
        is_marked = self._lines[0].startswith("\ufeff")
        start, end = ((line + 1, index + 1 - (is_marked and not line)) for line, index in (first, last))
        return Span(file, *start, *end)

    def changed(self, where: types.Range, text: str) -> "TextLines":
        (first, start), (last, end) = sorted((self._place(where.start), self._place(where.end)))
        lines = self._lines
        # With the line before, whose CR may now meet an LF.
        before = max(first - 1, 0)
        middle = _split("".join(lines[before:first]) + lines[first][:start] + text + lines[last][end:])
        if last + 1 < len(lines):
            middle.pop()
        return TextLines(lines[:before] + middle + lines[last + 1 :], self._encoding)

    def _at(self, line: int, column: int) -> types.Position:
        """A finding's columns do not count a byte order mark."""
        if line > len(self._lines):
            return self._position(len(self._lines) - 1, len(self._lines[-1]))
        is_marked = line <= 1 and self._lines[0].startswith("\ufeff")
        return self._position(max(line - 1, 0), column - 1 + is_marked)

    def _length(self, line: int) -> int:
        text = self._lines[line]
        return len(text) - (2 if text.endswith("\r\n") else text.endswith(("\r", "\n")))

    def _position(self, line: int, index: int) -> types.Position:
        index = max(0, min(index, self._length(line)))
        indices, extra = self._wide_in(line)
        return types.Position(line, index + extra[bisect_left(indices, index)])

    def _place(self, position: types.Position) -> tuple[int, int]:
        """A line, and the index of a character in it."""
        if (line := position.line) >= len(self._lines):
            return len(self._lines) - 1, len(self._lines[-1])
        indices, extra = self._wide_in(line)
        passed = bisect_left(range(len(indices)), position.character, key=lambda n: indices[n] + extra[n])
        index = max(position.character - extra[passed], indices[passed - 1] if passed else 0)
        return line, min(index, self._length(line))

    def _wide_in(self, line: int) -> tuple[list[int], list[int]]:
        """Where its wide characters are, and the surplus of units before each and after the last."""
        text = self._lines[line]
        if text.isascii() or self._encoding not in _WIDE:
            return [], [0]
        if line not in self._wide:
            pattern, codec, size = _WIDE[self._encoding]
            indices = [match.start() for match in pattern.finditer(text)]
            surplus = (len(text[index].encode(codec, "surrogatepass")) // size - 1 for index in indices)
            self._wide[line] = indices, list(accumulate(surplus, initial=0))
        return self._wide[line]

"""Apply edits to a file's bytes, so that every byte outside them stays."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterable

from teilint.documents.encoding import codec_of
from teilint.findings import Edit, TeilintError

Point = tuple[int, int]  # a line and a column
_LINE_END = re.compile(r"\r\n?|\n")


def rewritten(data: bytes, edits: Iterable[Edit]) -> bytes:
    """The bytes after edits that do not overlap. What the encoding lacks becomes a character reference."""
    if not (edits := sorted(edits, key=lambda edit: edit.span[1:])):
        return data
    codec = codec_of(data)
    try:
        return _spliced(data, codec, edits)
    except UnicodeError:
        name = codecs.lookup(codec).name.upper()
        raise TeilintError(
            f"Its {name} text cannot be edited without changing other bytes. Save it as UTF-8."
        ) from None


def _spliced(data: bytes, codec: str, edits: list[Edit]) -> bytes:
    """The old parts are copied, not encoded anew: a code page may spell a character in two ways."""
    text = data.decode(codec)
    ends = list(_LINE_END.finditer(text))
    starts = [int(text.startswith("\ufeff")), *(end.end() for end in ends)]
    pieces, expected, at, byte = [], [], 0, 0
    for span, new in edits:
        start, end = starts[span.line - 1] + span.column - 1, starts[span.end[0] - 1] + span.end[1] - 1
        line_end = ends[min(span.line, len(ends)) - 1][0] if ends else "\n"
        inserted = new.replace("\n", line_end).encode(codec, "xmlcharrefreplace")
        first = byte + len(text[at:start].encode(codec))
        pieces += [data[byte:first], inserted]
        expected += [text[at:start], inserted.decode(codec)]
        at, byte = end, first + len(text[start:end].encode(codec))
    result = b"".join([*pieces, data[byte:]])
    # Where escapes switch between character sets, the lengths may have been wrong.
    if result.decode(codec) != "".join([*expected, text[at:]]):
        raise UnicodeError
    return result


class Displacement:
    """Where the places in a file are, once edits that do not overlap have been made in it."""

    def __init__(self, edits: Iterable[Edit]) -> None:
        self._starts: list[Point] = []
        self._moves: list[tuple[Point, Point, Point]] = []
        for span, text in sorted(edits, key=lambda edit: edit.span[1:]):
            line, column = start = self.of((span.line, span.column))
            _, line_break, last = text.rpartition("\n")
            end = (line + text.count("\n"), len(last) + (1 if line_break else column))
            self._starts.append((span.line, span.column))
            self._moves.append((span.end, start, end))

    def of(self, point: Point) -> Point:
        """Where a place has moved to. One in what was replaced is at the start of the replacement."""
        if not (index := bisect_right(self._starts, point)):
            return point
        old_end, start, end = self._moves[index - 1]
        if point < old_end:
            return start
        column = point[1] - old_end[1] + end[1] if point[0] == old_end[0] else point[1]
        return point[0] - old_end[0] + end[0], column

"""How two texts differ: as replacements for an editor, as edits of whole lines, or as `diff -u` shows it."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import accumulate, takewhile
from operator import eq
from typing import NamedTuple

from teilint.findings import Edit, Span

_LINE = r".*\n|.+"
_CONTEXT = 3


class Replacement(NamedTuple):
    """`text` takes the place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str


class _Change(NamedTuple):
    """The old lines from `start` up to `end` become the new ones from `new_start` up to `new_end`."""

    start: int
    end: int
    new_start: int
    new_end: int


def differences(old: str, new: str) -> list[Replacement]:
    """Small replacements, so that the cursor and marks stay put. In order, and none divides a CRLF."""
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    starts = list(accumulate(map(len, before), initial=0))
    found = []
    for first, last, new_first, new_last in _line_by_line(_changes(before, after)):
        start, end, text = starts[first], starts[last], "".join(after[new_first:new_last])
        head, tail = _shared_edges(old[start:end], text)
        head -= head > 0 and text[head - 1] == "\r"
        tail -= tail > 0 and text[len(text) - tail] == "\n" and old[: end - tail].endswith("\r")
        found.append(Replacement(start + head, end - tail, text[head : len(text) - tail]))
    return found


def line_edits(old: str, new: str) -> Iterator[Edit]:
    """Edits of whole lines, for texts with plain line feeds. They spare line ends, which a file may mix."""
    before, after = re.findall(_LINE, old), re.findall(_LINE, new)
    for first, last, new_first, new_last in _line_by_line(_changes(before, after)):
        gone, come = "".join(before[first:last]), "".join(after[new_first:new_last])
        if gone.endswith("\n") and come.endswith("\n"):
            gone, come = gone[:-1], come[:-1]
        end = first + 1 + gone.count("\n"), len(gone.rpartition("\n")[2]) + 1
        yield Edit(Span("", first + 1, 1, *end), come)


def unified_diff(name: bytes, old: bytes, new: bytes) -> Iterator[bytes]:
    """Its lines, each with the file's own line end, so that `patch` can apply them."""
    before, after = re.findall(_LINE.encode(), old), re.findall(_LINE.encode(), new)
    label = name + b"\t" if b" " in name else name  # Without a tab, patch ends the name at a space.
    yield from (b"--- %s\n" % label, b"+++ %s\n" % label)
    for hunk in _hunks(_changes(before, after)):
        first, last = hunk[0], hunk[-1]
        above, below = min(_CONTEXT, first.start), min(_CONTEXT, len(before) - last.end)
        at, new_at = first.start - above, first.new_start - above
        yield b"@@ -%d,%d +%d,%d @@\n" % (
            at + 1,
            last.end + below - at,
            new_at + 1,
            last.new_end + below - new_at,
        )
        for change in hunk:
            yield from _marked(b" ", before[at : change.start])
            yield from _marked(b"-", before[change.start : change.end])
            yield from _marked(b"+", after[change.new_start : change.new_end])
            at = change.end
        yield from _marked(b" ", before[at : at + below])


def _hunks(changes: Iterable[_Change]) -> list[list[_Change]]:
    """Changes whose contexts meet are shown together."""
    hunks: list[list[_Change]] = []
    for change in changes:
        if not hunks or change.start - hunks[-1][-1].end > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append(change)
    return hunks


def _marked(mark: bytes, lines: list[bytes]) -> Iterator[bytes]:
    for line in lines:
        if line.endswith(b"\n"):
            yield mark + line
        else:
            yield from (mark + line + b"\n", b"\\ No newline at end of file\n")


def _changes(before: Sequence[Hashable], after: Sequence[Hashable]) -> Iterator[_Change]:
    """Edits seldom move lines, so the nearest match will do. The search for the longest is quadratic."""
    head, tail = _shared_edges(before, after)
    before, after = before[: len(before) - tail], after[: len(after) - tail]
    old = new = head
    while old < len(before) or new < len(after):
        if old < len(before) and new < len(after) and before[old] == after[new]:
            old, new = old + 1, new + 1
        else:
            end, new_end = _next_match(before, after, old, new)
            yield _Change(old, end, new, new_end)
            old, new = end, new_end


def _next_match(before: Sequence[Hashable], after: Sequence[Hashable], old: int, new: int) -> tuple[int, int]:
    """The nearest lines from `old` and `new` on that are the same, or else the ends."""
    is_in_step = len(before) - old == len(after) - new
    in_before: dict[Hashable, int] = {}
    in_after: dict[Hashable, int] = {}
    while old < len(before) or new < len(after):
        one = before[old] if old < len(before) else None
        other = after[new] if new < len(after) else None
        if one == other:
            return old, new
        if not is_in_step:
            if one in in_after:
                return old, in_after[one]
            if other in in_before:
                return in_before[other], new
            in_before.setdefault(one, old)
            in_after.setdefault(other, new)
        old, new = old + 1, new + 1
    return len(before), len(after)


def _line_by_line(changes: Iterable[_Change]) -> Iterator[_Change]:
    """One that keeps the number of lines becomes a change to each."""
    for change in changes:
        old, new = range(change.start, change.end), range(change.new_start, change.new_end)
        if len(old) == len(new):
            yield from (_Change(at, at + 1, to, to + 1) for at, to in zip(old, new, strict=True))
        else:
            yield change


def _shared_edges(old: Sequence[Hashable], new: Sequence[Hashable]) -> tuple[int, int]:
    """How many items are the same at the start, and how many further ones at the end."""
    head = sum(takewhile(bool, map(eq, old, new)))
    return head, sum(takewhile(bool, map(eq, reversed(old[head:]), reversed(new[head:]))))

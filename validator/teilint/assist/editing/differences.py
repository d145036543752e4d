"""Small replacements that turn one text into another, so that the cursor and marks stay where they are."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, takewhile
from operator import eq

from teilint.assist.editing.cursor import Replacement

# Matching takes quadratic time at worst.
_MOST_MATCHED = 3_000


def differences(old: str, new: str) -> list[Replacement]:
    """In order, and apart. None divides a CRLF."""
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    starts = list(accumulate(map(len, before), initial=0))
    found = []
    for first, last, lines in _changed_lines(before, after):
        start, end, text = starts[first], starts[last], "".join(lines)
        head, tail = _shared_edges(old[start:end], text)
        head -= head > 0 and text[head - 1] == "\r"
        tail -= tail > 0 and text[len(text) - tail] == "\n" and old[: end - tail].endswith("\r")
        found.append(Replacement(start + head, end - tail, text[head : len(text) - tail]))
    return found


def _changed_lines(before: list[str], after: list[str]) -> Iterator[tuple[int, int, list[str]]]:
    head, tail = _shared_edges(before, after)
    old, new = before[head : len(before) - tail], after[head : len(after) - tail]
    if len(old) == len(new):
        pairs = enumerate(zip(old, new, strict=True), head)
        yield from ((at, at + 1, [line]) for at, (was, line) in pairs if was != line)
    elif len(old) + len(new) > _MOST_MATCHED:
        yield head, head + len(old), new
    else:
        for kind, first, last, start, end in SequenceMatcher(None, old, new).get_opcodes():
            if kind != "equal":
                yield head + first, head + last, new[start:end]


def _shared_edges(old: Sequence[str], new: Sequence[str]) -> tuple[int, int]:
    """How many items are the same at the start, and how many further ones at the end."""
    head = sum(takewhile(bool, map(eq, old, new)))
    return head, sum(takewhile(bool, map(eq, reversed(old[head:]), reversed(new[head:]))))

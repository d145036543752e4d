"""The changes to a file, as `diff -u` shows them."""

import re
from collections.abc import Iterator
from difflib import Match, SequenceMatcher
from itertools import count

_LINE = re.compile(rb"[^\n]*\n|[^\n]+")
_CONTEXT = 3


def unified_diff(name: bytes, old: bytes, new: bytes) -> Iterator[bytes]:
    """Its lines, each with the file's own line end, so that `patch` can apply them."""
    before, after = _LINE.findall(old), _LINE.findall(new)
    label = name + b"\t" * (b" " in name)  # Without a tab, patch ends the name at a space.
    yield from (b"--- %s\n" % label, b"+++ %s\n" % label)
    for group in _NearbyMatcher(before, after).get_grouped_opcodes(_CONTEXT):
        (_, first, _, new_first, _), (_, _, last, _, new_last) = group[0], group[-1]
        yield b"@@ -%d,%d +%d,%d @@\n" % (first + 1, last - first, new_first + 1, new_last - new_first)
        for kind, start, end, new_start, new_end in group:
            yield from _marked(b" " if kind == "equal" else b"-", before[start:end])
            if kind != "equal":
                yield from _marked(b"+", after[new_start:new_end])


def _marked(mark: bytes, lines: list[bytes]) -> Iterator[bytes]:
    for line in lines:
        if line.endswith(b"\n"):
            yield mark + line
        else:
            yield from (mark + line + b"\n", b"\\ No newline at end of file\n")


class _NearbyMatcher(SequenceMatcher[bytes]):
    """Fixes move no lines, so the nearest match will do. The search for the longest is quadratic."""

    def __init__(self, before: list[bytes], after: list[bytes]) -> None:
        super().__init__(a=[], b=[])
        self._before, self._after = before, after

    def get_matching_blocks(self) -> list[Match]:
        before, after = self._before, self._after
        blocks, old, new = [], 0, 0
        while start := self._next_match(old, new):
            old, new = start
            while old < len(before) and new < len(after) and before[old] == after[new]:
                old, new = old + 1, new + 1
            blocks.append(Match(*start, old - start[0]))
        return [*blocks, Match(len(before), len(after), 0)]

    def _next_match(self, old: int, new: int) -> tuple[int, int] | None:
        before, after = self._before, self._after
        is_in_step = len(before) - old == len(after) - new
        in_before: dict[bytes, int] = {}
        in_after: dict[bytes, int] = {}
        for left, right in zip(range(old, len(before)), count(new)):
            other = after[right] if right < len(after) else b""
            if before[left] == other:
                return left, right
            if not is_in_step:
                if before[left] in in_after:
                    return left, in_after[before[left]]
                if other in in_before:
                    return in_before[other], right
                in_before.setdefault(before[left], left)
                in_after.setdefault(other, right)
        return None

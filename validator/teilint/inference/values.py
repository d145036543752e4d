"""The values of one attribute: whether they make a closed list, and which look like slips."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from teilint.findings import Span
from teilint.phrasing import closest

MOST_IN_A_LIST = 12
FEWEST_USES = 10
FEWEST_USES_EACH = 3  # On average.
_MOST_KEPT = 200
_LONGEST = 60
_MOST_USES_OF_A_SLIP = 2
_SHARE_OF_A_SLIP = 0.1
_FEWEST_USES_OF_COMMON = 4
_KINDS = {
    "count": re.compile("[0-9]{1,15}"),
    "pointer": re.compile(r"#[\w.-]+|https?://[A-Za-z0-9.-]+(/[\w./~-]*)?(#[\w.-]*)?"),
}


class ValueSlip(NamedTuple):
    rare: str
    rare_uses: int
    common: str
    common_uses: int
    place: Span


class ValueCounts:
    """Counts of a bounded number of values. `kinds` are those, of count and pointer, that all have."""

    def __init__(self) -> None:
        self.uses: Counter[str] = Counter()
        self.kinds = set(_KINDS)
        self._places: dict[str, Span] = {}
        self._is_open_ended = False

    def add(self, values: Sequence[str], place: Callable[[], Span], *, is_repeat: bool = False) -> None:
        """A repeat, from a file that has been read before, counts only if its value is new."""
        for value in values:
            if value not in self.uses:
                self.kinds = {kind for kind in self.kinds if _KINDS[kind].fullmatch(value)}
                if len(self.uses) >= _MOST_KEPT or not 0 < len(value) <= _LONGEST or " " in value:
                    self._is_open_ended = True
                    continue
                self._places[value] = place()
            elif is_repeat:
                continue
            self.uses[value] += 1

    @property
    def make_a_list(self) -> bool:
        enough = max(FEWEST_USES, FEWEST_USES_EACH * len(self.uses))
        return not self._is_open_ended and len(self.uses) <= MOST_IN_A_LIST and self.uses.total() >= enough

    def slips(self, known: Collection[str] = ()) -> Iterator[ValueSlip]:
        """The `known` values are TEI's own, and so no slips. Nor are numbers and pointers that are alike."""
        for rare, uses in () if self.kinds else self.uses.items():
            common = [other for other, its in self.uses.items() if _is_rare_beside(uses, its)]
            if rare not in known and (meant := closest(rare, common)):
                yield ValueSlip(rare, uses, meant, self.uses[meant], self._places[rare])


def _is_rare_beside(uses: int, other: int) -> bool:
    is_few = uses <= _MOST_USES_OF_A_SLIP and other >= uses * _FEWEST_USES_OF_COMMON
    return is_few or uses <= other * _SHARE_OF_A_SLIP

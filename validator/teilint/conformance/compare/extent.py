"""How far a widening reaches, in a form that can be stored and held against a later one.

It needs no grammar, and says nothing of lines or of how the ODD is written.
"""

import json
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

# What a state makes of the sequence that leads to it.
REFUSED, AS_IN_TEI, BEYOND_TEI = range(3)
# The letter of a datatype that takes every text, and that of elements which are clean extensions.
ANY_TEXT, FOREIGN = "any text", "*"
# Begins the letter of a child that TEI does not allow there.
STRAY = "stray "
_NOWHERE = -1


class Extent(NamedTuple):
    """An automaton over children or values. A state is its status, then where each group of letters leads.

    A child that is a widening of its own, or a clean extension, does not make another one grow.
    """

    letters: Sequence[Sequence[str]]
    states: Sequence[Sequence[int]]

    @classmethod
    def of(cls, statuses: Sequence[int], moves: Sequence[Mapping[str, int]]) -> Self:
        """The smallest that is like these states, of which the first is the start."""
        letters = sorted({letter for each in moves for letter in each})
        rows = [[each.get(letter, _NOWHERE) for letter in letters] for each in moves]
        blocks = [*_numbered(statuses), _NOWHERE]  # The last is for the index _NOWHERE.
        while True:
            rest = [(blocks[state], *(blocks[to] for to in row)) for state, row in enumerate(rows)]
            if (finer := [*_numbered(rest), _NOWHERE]) == blocks:
                break
            blocks = finer
        kept = {blocks[state]: state for state in reversed(range(len(rows)))}
        states = [kept[block] for block in range(len(kept))]
        columns: dict[tuple[int, ...], list[str]] = {}
        for index, letter in enumerate(letters):
            columns.setdefault(tuple(blocks[rows[state][index]] for state in states), []).append(letter)
        table = [[statuses[state], *(column[n] for column in columns)] for n, state in enumerate(states)]
        return cls(list(columns.values()), table)

    @classmethod
    def only(cls, letter: str) -> Self:
        return cls([[letter]], [[REFUSED, 1], [BEYOND_TEI, _NOWHERE]])

    @classmethod
    def parse(cls, text: str) -> Self:
        """Raises ValueError or TypeError for what `written` cannot have given."""
        extent = cls(**json.loads(text))
        words = (letter for group in extent.letters for letter in group)
        is_whole = extent.states and all(
            len(row) == len(extent.letters) + 1
            and all(to in range(_NOWHERE, len(extent.states)) for to in row[1:])
            for row in extent.states
        )
        numbers = (number for row in extent.states for number in row)
        if not (
            is_whole and all(type(each) is str for each in words) and all(type(n) is int for n in numbers)
        ):
            raise ValueError
        return extent

    def written(self) -> str:
        return json.dumps(self._asdict(), ensure_ascii=False)

    def covers(self, later: "Extent") -> bool:
        """Whether this accepts every sequence by which `later` goes beyond TEI."""
        columns = {letter: column for column, group in enumerate(self.letters, 1) for letter in group}
        if ANY_TEXT in columns:
            return True
        steps = {
            (
                column,
                None if letter == FOREIGN else columns.get(letter, None if letter.startswith(STRAY) else 0),
            )
            for column, group in enumerate(later.letters, 1)
            for letter in group
        }
        queue = [(0, frozenset([0]))]
        seen = set(queue)
        for state, own in queue:
            if later.states[state][0] == BEYOND_TEI and not any(self.states[each][0] for each in own):
                return False
            for column, own_column in steps:
                pair = later.states[state][column], self._after(own, own_column)
                if pair[0] != _NOWHERE and pair not in seen:
                    seen.add(pair)
                    queue.append(pair)
        return True

    def _after(self, states: frozenset[int], column: int | None) -> frozenset[int]:
        """None is a letter that may be passed over or stand in for another; 0 is one that is refused."""
        if column is None:
            return states.union(to for each in states for to in self.states[each][1:]) - {_NOWHERE}
        return frozenset(self.states[each][column] for each in states if column) - {_NOWHERE}


class Spot(NamedTuple):
    """One widening in one place: of this `kind`, about `name`, in the element `holder`.

    `effect` is its reason's, and `extent` is written out.
    """

    effect: str
    kind: str
    name: str
    holder: str
    extent: str


@lru_cache(maxsize=4096)
def is_within(later: str, earlier: str) -> bool:
    return later == earlier or Extent.parse(earlier).covers(Extent.parse(later))


def _numbered(values: Sequence[Hashable]) -> list[int]:
    """Equal values get one number, in the order of their first use."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(each, len(numbers)) for each in values]

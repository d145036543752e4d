"""What a document lacks at an error, and the state in which validation goes on."""

from collections.abc import Callable
from typing import NamedTuple

from teilint.relaxng.engine.derivatives import Leaves
from teilint.relaxng.engine.states import State, States
from teilint.relaxng.patterns import ATTRIBUTE, CHOICE, ELEMENT, Pattern

_MAX_MISSING = 12


class Gap(NamedTuple):
    """Missing children: each step lists the elements of which one is. `beyond` is the state after them."""

    steps: list[list[Pattern]]
    beyond: State


class Recovery:
    def __init__(self, states: States) -> None:
        self.states = states
        self._expected: dict[State, Leaves] = {}
        self._past_anything: dict[State, State] = {}
        self._gaps: dict[tuple[State, Leaves | None], Gap | None] = {}

    def expected(self, state: State) -> Leaves:
        if state not in self._expected:
            firsts = self.states.derivatives.firsts
            self._expected[state] = frozenset[Pattern]().union(*(firsts(r) for _, r in state.candidates))
        return self._expected[state]

    def past_anything(self, state: State) -> State:
        """After a stray child, which is either surplus or stands where some other should."""
        if state not in self._past_anything:
            replaced = self.states.after(state, self.expected(state))
            self._past_anything[state] = self.states.either((state, replaced))
        return self._past_anything[state]

    def past_element(self, state: State, name: str) -> tuple[State, Gap | None]:
        """After a child that may not come here. With it the gap, if the child only comes too early."""
        onward = self.past_anything(state)
        declarations = frozenset(self.states.grammar.elements_by_name.get(name, ()))
        gap = self.gap(state, declarations) if declarations else None
        if gap is None or not all(gap.steps):
            return onward, None
        return self.states.either((onward, self.states.after(gap.beyond, declarations))), gap

    def gap(self, state: State, before: Leaves | None) -> Gap | None:
        """The fewest children that lead to one of the elements `before`, or with None to the end tag."""

        def arrived(here: State) -> bool:
            return here.complete if before is None else not before.isdisjoint(self.expected(here))

        if (state, before) not in self._gaps:
            self._gaps[state, before] = self._gap(state, arrived)
        return self._gaps[state, before]

    def _gap(self, state: State, arrived: Callable[[State], bool]) -> Gap | None:
        distance = self._distance(state, arrived, _MAX_MISSING)
        if distance is None:
            return None
        steps = []
        for remaining in reversed(range(distance)):
            options = [
                leaf
                for leaf in self.expected(state)
                if self._distance(self.states.after(state, frozenset((leaf,))), arrived, remaining)
                is not None
            ]
            steps.append([leaf for leaf in options if leaf.kind is ELEMENT])
            state = self.states.after(state, frozenset(options))
        return Gap(steps, state)

    def _distance(self, state: State, arrived: Callable[[State], bool], most: int) -> int | None:
        for distance in range(most + 1):
            if arrived(state):
                return distance
            if distance < most:
                state = self.states.after(state, self.expected(state))
        return None


def missing_attributes(pattern: Pattern) -> list[list[Pattern]]:
    """Each step lists the attributes of which one is required."""
    if pattern.kind is ATTRIBUTE:
        return [[pattern]]
    if not pattern.has_attributes:
        return []
    each = [missing_attributes(part) for part in pattern.parts]
    if pattern.kind is not CHOICE:
        return [step for steps in each for step in steps]
    if not all(each):
        return []
    common = [step for step in each[0] if all(step in steps for steps in each)]
    return common or [[attribute for steps in each for attribute in steps[0]]]

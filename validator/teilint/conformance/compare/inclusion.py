"""Grammar inclusion, from the root down, over what is reachable and satisfiable.

Each element is compared with its counterpart on the assumption that its children are included, and each
child is compared in turn. So if no difference is found anywhere, inclusion is proved.
"""

from collections import deque
from collections.abc import Container
from functools import cached_property
from typing import NamedTuple

from teilint.conformance.compare.attributes import AttributeComparison
from teilint.conformance.compare.filling import Child, representative_names
from teilint.conformance.compare.sequences import SequenceComparison
from teilint.conformance.compare.widening import Descent, Difference, Pair, Route, Sides, Widening
from teilint.relaxng.engine.recovery import Recovery
from teilint.relaxng.patterns import ELEMENT, EMPTY, Pattern, leaves


class _Local(NamedTuple):
    differences: list[Difference]
    descents: list[Descent]


class Comparison:
    """Finds the widenings between two grammars. No stray element stands in for an `irreplaceable` one."""

    def __init__(self, sides: Sides, irreplaceable: Container[str] = ()) -> None:
        self.sides = sides
        self.irreplaceable = irreplaceable
        self._recovery = Recovery(sides.theirs)
        self._locals: dict[Pair, _Local] = {}
        self._sequences: dict[tuple[Pattern, Pattern], _Local] = {}

    def widenings(self, *, any_root: bool = False) -> list[Widening]:
        """All widenings. Routes that the other grammar allows come first, so a witness shows one thing."""
        found = []
        near: deque[Route] = deque()
        far: deque[Route] = deque()
        for descent in self._roots():
            (near if descent.allowed else far).append(route := Route(descent, None))
            if not descent.allowed and descent.pair.others and not any_root:
                content = self.sides.mine.grammar.content(descent.pair.child.element)
                found.append(Widening(Difference("root", route.name, (), content), route))
        visited: set[Pair] = set()
        while near or far:
            route = (near or far).popleft()
            if route.descent.pair not in visited:
                visited.add(route.descent.pair)
                local = self._local(route.descent.pair)
                found += [Widening(difference, route) for difference in local.differences]
                for descent in local.descents:
                    if descent.pair not in visited:
                        (near if descent.allowed else far).append(Route(descent, route))
        return found

    @cached_property
    def parents(self) -> dict[Pair, list[Pair]]:
        """After `widenings`: all that each pair was met in. A widening has the route through only one."""
        found: dict[Pair, list[Pair]] = {}
        for pair, local in self._locals.items():
            for descent in local.descents:
                found.setdefault(descent.pair, []).append(pair)
        return found

    def _roots(self) -> list[Descent]:
        theirs = self.sides.theirs.grammar
        starts = self.sides.theirs.derivatives.next_elements(theirs.start)
        roots = []
        for element in filter(self.sides.filling.can_satisfy, leaves(self.sides.mine.grammar.start)):
            for name in representative_names(
                element.payload.names, (e.payload.names for e in leaves(theirs.start))
            ):
                allowed = starts.matching(name)
                others = frozenset(allowed or theirs.elements_by_name.get(name, []))
                roots.append(Descent(Pair(Child(element, name), others), (), EMPTY, bool(allowed)))
        return roots

    def _local(self, pair: Pair) -> _Local:
        if pair not in self._locals:
            self._locals[pair] = _Local([], [])  # For `_holds`, while it is being worked out.
            self._locals[pair] = self._compare(pair) if pair.others else self._unknown(pair.child)
        return self._locals[pair]

    def _holds(self, pair: Pair) -> bool:
        queue, seen = [pair], {pair}
        for each in queue:
            differences, descents = self._local(each)
            if differences:
                return False
            queue += (fresh := [descent.pair for descent in descents if descent.pair not in seen])
            seen.update(fresh)
        return True

    def _compare(self, pair: Pair) -> _Local:
        theirs = self.sides.theirs.grammar
        others = sorted(pair.others, key=lambda element: element.payload.number)
        content = self.sides.mine.grammar.content(pair.child.element)
        attributes = AttributeComparison(
            self.sides, content, theirs.builder.choice(map(theirs.content, others))
        )
        local = _Local(list(attributes.differences.values()), [])
        for tag, my_rest, their_rest in attributes.openings:
            differences, descents = self._children(my_rest, their_rest)
            local.differences.extend(each._replace(items=tag + each.items) for each in differences)
            local.descents.extend(
                [each._replace(items=tag + each.items) for each in descents] if tag else descents
            )
        return local

    def _children(self, mine: Pattern, theirs: Pattern) -> _Local:
        """Many elements share one content model."""
        if (mine, theirs) not in self._sequences:
            found = SequenceComparison(
                self.sides, self._recovery, self.irreplaceable, self._holds, (mine, theirs)
            )
            self._sequences[mine, theirs] = _Local([*found.differences.values()], [*found.descents.values()])
        return self._sequences[mine, theirs]

    def _unknown(self, child: Child) -> _Local:
        """An element that the other grammar lacks. Its named children are compared with their namesakes."""
        mine, filling = self.sides.mine, self.sides.filling
        content = mine.grammar.content(child.element)
        local = _Local([Difference("element", child.name, (), content)], [])
        for element in (
            leaf for leaf in leaves(content) if leaf.kind is ELEMENT and filling.can_satisfy(leaf)
        ):
            for name in () if element.payload.names.is_wildcard else sorted(element.payload.names.names):
                others = frozenset(self.sides.theirs.grammar.elements_by_name.get(name, ()))
                if around := filling.around(content, element):
                    local.descents.append(Descent(Pair(Child(element, name), others), *around, False))
        return local

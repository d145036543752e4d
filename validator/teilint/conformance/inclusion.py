"""Grammar inclusion, from the root down, over what is reachable and satisfiable.

Each element is compared with its counterpart on the assumption that its children are included, and each
child is compared in turn. So if no difference is found anywhere, inclusion is proved.
"""

from collections import deque
from collections.abc import Container
from typing import NamedTuple

from teilint.conformance.attributes import AttributeComparison
from teilint.conformance.filling import Child, telling_names
from teilint.conformance.sequences import SequenceComparison
from teilint.conformance.widening import Descent, Difference, Pair, Route, Sides, Widening
from teilint.relaxng.messages import names_of
from teilint.relaxng.patterns import CHOICE, ELEMENT, EMPTY, OPERATORS, Pattern, leaves
from teilint.relaxng.recovery import Recovery


class _Local(NamedTuple):
    differences: list[Difference]
    descents: list[Descent]


class Comparison:
    """`dropped` are the names that were not selected. Nothing may stand in for an `irreplaceable` one."""

    def __init__(
        self, sides: Sides, dropped: Container[str] = (), irreplaceable: Container[str] = ()
    ) -> None:
        self.sides = sides
        self.dropped = dropped
        self.irreplaceable = irreplaceable
        self._recovery = Recovery(sides.theirs)
        self._locals: dict[Pair, _Local] = {}
        self._sequences: dict[tuple[Pattern, Pattern], _Local] = {}
        self._thinned: dict[Pattern, Pattern | None] = {}

    def widenings(self, *, any_root: bool = False) -> list[Widening]:
        """Routes that the other grammar allows come first, so that a witness shows one thing if it can."""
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

    def _roots(self) -> list[Descent]:
        theirs = self.sides.theirs.grammar
        starts = self.sides.theirs.derivatives.next_elements(theirs.start)
        roots = []
        for element in filter(self.sides.filling.can_satisfy, leaves(self.sides.mine.grammar.start)):
            for name in telling_names(element.payload.names, (e.payload.names for e in leaves(theirs.start))):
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

        def compared(other: Pattern) -> SequenceComparison:
            return SequenceComparison(
                self.sides, self._recovery, self.irreplaceable, self._holds, (mine, other)
            )

        if (mine, theirs) not in self._sequences:
            strict = lenient = compared(theirs)
            if self.dropped and any(kind == "missing-child" for kind, _ in strict.differences):
                lenient = compared(
                    self.sides.theirs.grammar.builder.choice((theirs, self._thin(theirs) or EMPTY))
                )
            excused = [
                each._replace(excused=True)
                for key, each in strict.differences.items()
                if key not in lenient.differences and each.kind == "missing-child"
            ]
            descents = list((lenient.descents | strict.descents).values())
            self._sequences[mine, theirs] = _Local([*lenient.differences.values(), *excused], descents)
        return self._sequences[mine, theirs]

    def _thin(self, pattern: Pattern) -> Pattern | None:
        """Their pattern once the dropped elements have dropped out. None if nothing is left of it."""
        if pattern.kind not in OPERATORS:
            is_dropped = pattern.kind is ELEMENT and any(
                name in self.dropped for name in names_of((pattern,))
            )
            return None if is_dropped else pattern
        if pattern not in self._thinned:
            builder = self.sides.theirs.grammar.builder
            kept = [thin for part in pattern.parts if (thin := self._thin(part)) is not None]
            is_gone = not kept or (pattern.kind is CHOICE and kept == [EMPTY])
            self._thinned[pattern] = None if is_gone else builder.rebuilt(pattern.kind, kept)
        return self._thinned[pattern]

    def _unknown(self, child: Child) -> _Local:
        """An element that the other grammar lacks. Its children are compared with their namesakes there."""
        mine, filling = self.sides.mine, self.sides.filling
        content = mine.grammar.content(child.element)
        local = _Local([Difference("element", child.name, (), content)], [])
        for element in (
            leaf for leaf in leaves(content) if leaf.kind is ELEMENT and filling.can_satisfy(leaf)
        ):
            for name in telling_names(element.payload.names, ()):
                others = frozenset(self.sides.theirs.grammar.elements_by_name.get(name, ()))
                if around := filling.around(content, element):
                    local.descents.append(Descent(Pair(Child(element, name), others), *around, False))
        return local

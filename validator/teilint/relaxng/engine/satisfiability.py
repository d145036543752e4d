"""Whether anything at all matches a pattern, and what the least that does would cost."""

from collections.abc import Callable

from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    ELEMENT,
    NOT_ALLOWED,
    OPERATORS,
    Pattern,
    name_class_of,
)

_NEVER = float("inf")


class Satisfiability:
    """The least cost of each pattern. `price` is that of an element without content, an attribute or a value.

    With `shallow`, every element is taken to have some valid content. Datatypes always are.
    """

    def __init__(
        self, grammar: Grammar, price: Callable[[Pattern], float] = lambda leaf: 0, *, shallow: bool = False
    ) -> None:
        self._price = price
        self._costs: dict[Pattern, float] = {}
        own = {element: self._own_cost(element) for element in grammar.elements}
        self._elements = own if shallow else dict.fromkeys(own, _NEVER)
        # Each round settles the elements whose cheapest content is one level deeper.
        while not shallow:
            self._costs.clear()
            costs = {element: cost + self.cost(grammar.content(element)) for element, cost in own.items()}
            if costs == self._elements:
                break
            self._elements = costs

    def can_satisfy(self, pattern: Pattern) -> bool:
        return self.cost(pattern) < _NEVER

    def cost(self, pattern: Pattern) -> float:
        if pattern.nullable:
            return 0
        if pattern.kind is ELEMENT:
            return self._elements[pattern]
        if pattern not in self._costs:
            if pattern.kind in OPERATORS:
                each = [self.cost(part) for part in pattern.parts]
                self._costs[pattern] = min(each) if pattern.kind is CHOICE else sum(each)
            else:
                self._costs[pattern] = self._own_cost(pattern)
        return self._costs[pattern]

    def _own_cost(self, leaf: Pattern) -> float:
        has_no_name = leaf.kind in (ELEMENT, ATTRIBUTE) and name_class_of(leaf).is_empty
        return _NEVER if leaf is NOT_ALLOWED or has_no_name else self._price(leaf)

"""The transitive closure of a graph, without recursion."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def closure(roots: Iterable[Node], onward: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """The roots, and whatever any number of steps `onward` leads to."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        fresh = set(onward(pending.pop())) - seen
        seen |= fresh
        pending += fresh
    return seen

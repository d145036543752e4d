"""One way in which a grammar accepts what another refuses, and the route by which a document gets there."""

from typing import Literal, NamedTuple

from teilint.conformance.compare.filling import Child, Filling, Item
from teilint.conformance.values.comparison import ValueComparison
from teilint.relaxng.engine.derivatives import Leaves
from teilint.relaxng.engine.states import States
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import Pattern

Kind = Literal[
    "root",  # `name` may be the root.
    "element",  # The other grammar has no element `name`.
    "child",  # `name` may stand where it may not in the other.
    "missing-child",  # One of `details` may be absent.
    "text",
    "content",  # The element's text may be one of `details`.
    "attribute",
    "attribute-combination",
    "missing-attribute",
    "value",
    "identifier",  # The attribute is no longer checked as an ID or a reference to one.
    "ambiguity",
    "unchecked",  # A wildcard admits `name`, which the other grammar declares, with content that it refuses.
]
ATTRIBUTE_KINDS = ("attribute", "attribute-combination", "missing-attribute", "value", "identifier")


class Difference(NamedTuple):
    """A difference in one element: `items` begin its attributes and content, and `rest` remains to fill.

    An `excused` one arises only because a required child was not selected.
    """

    kind: Kind
    name: str
    items: tuple[Item, ...]
    rest: Pattern
    details: tuple[str, ...] = ()
    excused: bool = False


class Pair(NamedTuple):
    """An element under one of its names, and the other grammar's declarations for it; perhaps none."""

    child: Child
    others: Leaves


class Descent(NamedTuple):
    """`pair` can come after `items`, with `rest` to follow. Unless `allowed`, the other grammar objects."""

    pair: Pair
    items: tuple[Item, ...]
    rest: Pattern
    allowed: bool


class Route(NamedTuple):
    """The way from the root down to `descent.pair`."""

    descent: Descent
    parent: "Route | None"

    @property
    def name(self) -> str:
        return self.descent.pair.child.name

    @property
    def element(self) -> Pattern:
        return self.descent.pair.child.element

    @property
    def is_wildcard(self) -> bool:
        """Whether the element is a wildcard, of which `name` is only an example."""
        return bool(self.element.payload.names.is_wildcard)


class Widening(NamedTuple):
    """A difference, and the route to the element in which it lies."""

    difference: Difference
    route: Route


class Sides:
    """The two grammars of a comparison. The question is what `mine` accepts and `theirs` does not."""

    def __init__(self, mine: Grammar, theirs: Grammar) -> None:
        self.mine = States(mine)
        self.theirs = States(theirs)
        self.filling = Filling(mine, self.mine.derivatives, theirs.elements_by_name)
        self.values = ValueComparison(self.mine.derivatives, self.theirs.derivatives)

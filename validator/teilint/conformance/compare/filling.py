"""The smallest way to satisfy each pattern of a grammar."""

from collections.abc import Container, Iterable
from functools import cache
from itertools import count
from typing import NamedTuple

from teilint.conformance.values.comparison import texts_of
from teilint.namespaces import join, split
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.engine.satisfiability import Satisfiability
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    ELEMENT,
    EMPTY,
    GROUP,
    OPERATORS,
    Pattern,
    leaves,
)

EXAMPLE_NAMESPACE = "http://example.org/ns"
# Each is dearer than any amount of what comes before it.
_ELEMENT, _UNFAMILIAR, _NO_SAMPLE = 100, 10_000, 1_000_000


class Child(NamedTuple):
    """An element whose content is to be filled in."""

    element: Pattern
    name: str


class AttributeItem(NamedTuple):
    """An attribute to write. Without a `value`, any that matches `pattern` will do."""

    name: str
    pattern: Pattern
    value: str | None = None


# A text is a string.
Item = Child | AttributeItem | str


def representative_names(own: NameClass, others: Iterable[NameClass], fresh: int = 1) -> list[str]:
    """Names of `own` that stand for all of it: no class in `others` tells the rest from them."""
    if not own.is_wildcard:
        return sorted(own.names)
    classes = [own, *others]
    mentioned = {name for names in classes for name in names.names}
    known = (
        {ns for names in classes for ns in names.namespaces} | {split(name)[0] for name in mentioned} | {""}
    )
    unknown = next(ns for n in count() if (ns := EXAMPLE_NAMESPACE + "/x" * n) not in known)
    locals_ = {split(name)[1] for name in mentioned}
    spare = [name for n in range(len(locals_) + fresh) if (name := f"other{n or ''}") not in locals_][:fresh]
    invented = [join(namespace, local) for namespace in (unknown, *sorted(known)) for local in spare]
    return [name for name in (*invented, *sorted(mentioned)) if own.holds(name)]


class Filling(Satisfiability):
    """The cheapest content for patterns. It prefers `familiar` names, so that a witness shows one thing."""

    def __init__(self, grammar: Grammar, derivatives: Derivatives, familiar: Container[str]) -> None:
        self.grammar = grammar
        self.derivatives = derivatives
        self._familiar = familiar
        self.sample = cache(lambda value: next(texts_of(value, derivatives), None))
        self._within = cache(lambda pattern: frozenset(leaves(pattern)))
        super().__init__(grammar, self._price_of)

    def _price_of(self, leaf: Pattern) -> float:
        if leaf.kind is ELEMENT:
            name = representative_names(leaf.payload.names, ())[0]
            return _ELEMENT + min(len(split(name)[1]), 50) + (0 if name in self._familiar else _UNFAMILIAR)
        # That we know no text for a datatype does not prove that it has none.
        return _NO_SAMPLE if self.sample(leaf.parts[0] if leaf.kind is ATTRIBUTE else leaf) is None else 1

    def around(self, pattern: Pattern, element: Pattern) -> tuple[tuple[Item, ...], Pattern] | None:
        """The items that lead up to `element` in `pattern`, and what must follow it; None if none do."""
        if pattern is element:
            return (), EMPTY
        if (
            pattern.kind not in OPERATORS
            or not self.can_satisfy(pattern)
            or element not in self._within(pattern)
        ):
            return None
        for index, part in enumerate(pattern.parts):
            if found := self.around(part, element):
                if pattern.kind is CHOICE:
                    return found
                before = [item for earlier in pattern.parts[:index] for item in self.items(earlier)]
                rest = self.grammar.builder.joined(GROUP, (found[1], *pattern.parts[index + 1 :]))
                return (*before, *found[0]), rest
        return None

    def items(self, pattern: Pattern) -> list[Item]:
        """The least that completes `pattern`."""
        if pattern.nullable:
            return []
        if pattern.kind is CHOICE:
            return self.items(min(pattern.parts, key=self.cost))
        if pattern.kind in OPERATORS:
            return [item for part in pattern.parts for item in self.items(part)]
        if pattern.kind is ELEMENT:
            return [Child(pattern, representative_names(pattern.payload.names, ())[0])]
        if pattern.kind is ATTRIBUTE:
            return [AttributeItem(representative_names(pattern.payload, ())[0], pattern.parts[0])]
        return [self.sample(pattern) or ""]

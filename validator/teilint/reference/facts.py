"""What each element may hold, read from the very grammar that the validator runs."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from teilint.conformance.compare.copies import wildcard_copies
from teilint.findings import TeilintError
from teilint.relaxng.engine.satisfiability import Satisfiability
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    ELEMENT,
    ONE_OR_MORE,
    TEXT,
    TYPED,
    Pattern,
    leaves,
)

# Each pair of an element and a child or attribute is shown, so their number can grow as a square.
MOST_PAIRS = 1_000_000


@dataclass
class ElementFacts:
    """What an element may hold, by all declarations of its name. A wildcard is no declaration."""

    contents: list[Pattern] = field(default_factory=list)
    children: set[str] = field(default_factory=set)
    parents: set[str] = field(default_factory=set)
    attributes: dict[str, list[Pattern]] = field(default_factory=dict)
    any_attributes: NameClass = field(default_factory=NameClass)
    text: bool = False


class Facts:
    def __init__(self, grammar: Grammar) -> None:
        self.builder = grammar.builder
        self._satisfiability = Satisfiability(grammar)
        self.roots = {name for leaf in leaves(grammar.start) for name in _exact(leaf.payload.names)}
        holdings: dict[str, ElementFacts] = defaultdict(ElementFacts)
        copies, pairs = wildcard_copies(grammar), 0
        for name, declarations in grammar.elements_by_name.items():
            own = holdings[name]
            own.contents = list(
                dict.fromkeys(grammar.content(each) for each in declarations if each not in copies)
            )
            for leaf in (leaf for content in own.contents for leaf in leaves(content)):
                if leaf.kind is ELEMENT and leaf not in copies:
                    own.children |= _exact(leaf.payload.names)
                elif leaf.kind is ATTRIBUTE and leaf.payload.is_wildcard:
                    own.any_attributes = own.any_attributes.union(leaf.payload)
                elif leaf.kind is ATTRIBUTE:
                    for attribute in sorted(leaf.payload.names):
                        own.attributes.setdefault(attribute, []).append(leaf.parts[0])
                own.text |= leaf is TEXT or leaf.kind in TYPED
            pairs += len(own.children) + len(own.attributes)
            if pairs > MOST_PAIRS:
                raise TeilintError(
                    f"This ODD is too large for a reference: its elements have more than {MOST_PAIRS:,} "
                    "possible children and attributes in all."
                )
            for child in own.children:
                holdings[child].parents.add(name)
        self.elements = dict(holdings)
        self._required = cache(self._find_required)

    def can_be_valid(self, element: str) -> bool:
        return any(map(self._satisfiability.can_satisfy, self.elements[element].contents))

    def required(self, element: str) -> frozenset[str]:
        """The attributes without which the element is never valid."""
        return frozenset.intersection(*map(self._required, self.elements[element].contents))

    def _find_required(self, pattern: Pattern) -> frozenset[str]:
        if not pattern.has_attributes:
            return frozenset()
        if pattern.kind is ATTRIBUTE:
            names = _exact(pattern.payload)
            return names if len(names) == 1 else frozenset()
        parts = [self._required(part) for part in pattern.parts]
        return frozenset.intersection(*parts) if pattern.kind is CHOICE else frozenset.union(*parts)

    def alternatives(self, element: str) -> list[tuple[list[list[str]], bool]]:
        """Sets of attributes that exclude one another, and whether one of the sets is needed."""
        contents = self.elements[element].contents
        found = []
        pending = [(content, True) for content in contents] if len(contents) == 1 else []
        seen: set[Pattern] = set()
        while pending:
            pattern, always = pending.pop()
            if not pattern.has_attributes or pattern.kind in (ATTRIBUTE, ONE_OR_MORE) or pattern in seen:
                continue
            seen.add(pattern)
            if pattern.kind is CHOICE and len(pattern.parts) > 1:
                branches = [names for part in pattern.parts if (names := _attributes_in(part))]
                if len(branches) > 1 and sum(map(len, branches)) == len(set().union(*branches)):
                    found.append((sorted(branches), always and all(map(self._required, pattern.parts))))
            pending += [(part, always and pattern.kind is not CHOICE) for part in reversed(pattern.parts)]
        return found


def _exact(names: NameClass) -> frozenset[str]:
    return frozenset() if names.is_wildcard else names.names


def _attributes_in(pattern: Pattern) -> list[str]:
    return sorted(
        {name for leaf in leaves(pattern) if leaf.kind is ATTRIBUTE for name in _exact(leaf.payload)}
    )

"""The copies of a wildcard that stand for declared elements, and say nothing about them.

RELAX NG's rules for identifiers forbid a wildcard to admit an element that has one. So the compiler takes
each such name out of the wildcard, and gives it to a copy that differs only in those attributes.
"""

from collections.abc import Hashable
from functools import cache, reduce
from typing import NamedTuple

from teilint.namespaces import split
from teilint.relaxng.engine.states import id_type_of
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import ATTRIBUTE, ELEMENT, Pattern, leaves


class _Admitted(NamedTuple):
    """What a content takes, in whatever order."""

    children: frozenset[Hashable]
    attributes: NameClass
    identifiers: frozenset[str]


def _admitted(content: Pattern) -> _Admitted:
    parts = leaves(content)
    attributes = [leaf for leaf in parts if leaf.kind is ATTRIBUTE]
    others = (leaf for leaf in parts if leaf.kind is not ATTRIBUTE)
    return _Admitted(
        frozenset(leaf.payload.names if leaf.kind is ELEMENT else leaf for leaf in others),
        reduce(NameClass.union, (leaf.payload for leaf in attributes), NameClass()),
        frozenset(name for leaf in attributes if id_type_of(leaf.parts[0]) for name in leaf.payload.names),
    )


def wildcard_copies(grammar: Grammar) -> set[Pattern]:
    admitted = cache(_admitted)
    copies: set[Pattern] = set()
    for wildcard in (element for element in grammar.elements if element.payload.names.is_wildcard):
        names, original = wildcard.payload.names, admitted(grammar.content(wildcard))
        for name in (name for name in names.names if names.covers(split(name)[0])):
            declared = {
                each: admitted(grammar.content(each)) for each in grammar.elements_by_name.get(name, ())
            }
            typed = NameClass(names=frozenset().union(*(each.identifiers for each in declared.values())))
            alike = {
                element
                for element, own in declared.items()
                if own.children == original.children
                and own.attributes.minus(typed) == original.attributes.minus(typed)
            }
            # Where all are alike, the declaration itself is as free as the wildcard.
            if typed.names and any(each not in alike and each not in copies for each in declared):
                copies |= alike
    return copies

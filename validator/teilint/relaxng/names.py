"""Name classes, in a normal form that is closed under union, intersection and difference."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from teilint.namespaces import split


class NameClass(NamedTuple):
    """A set of names. Each level lists the exceptions to the one above: all, namespaces, single names."""

    everything: bool = False
    namespaces: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()

    @property
    def is_wildcard(self) -> bool:
        return self.everything or bool(self.namespaces)

    @property
    def is_empty(self) -> bool:
        return not (self.is_wildcard or self.names)

    def covers(self, namespace: str) -> bool:
        return self.everything != (namespace in self.namespaces)

    def holds(self, name: str) -> bool:
        if not (self.everything or self.namespaces):
            return name in self.names
        return self.covers(split(name)[0]) != (name in self.names)

    def union(self, other: "NameClass") -> "NameClass":
        return self._combined(other, operator.or_)

    def minus(self, other: "NameClass") -> "NameClass":
        return self._combined(other, operator.gt)

    def overlaps(self, other: "NameClass") -> bool:
        if not self.is_wildcard:
            return any(map(other.holds, self.names))
        return not self._combined(other, operator.and_).is_empty

    def _combined(self, other: "NameClass", keep: Callable[[bool, bool], bool]) -> "NameClass":
        everything = keep(self.everything, other.everything)
        namespaces = frozenset(
            namespace
            for namespace in self.namespaces | other.namespaces
            if keep(self.covers(namespace), other.covers(namespace)) != everything
        )
        coarse = NameClass(everything, namespaces)
        names = frozenset(
            name
            for name in self.names | other.names
            if keep(self.holds(name), other.holds(name)) != coarse.holds(name)
        )
        return NameClass(everything, namespaces, names)


def named(name: str) -> NameClass:
    return NameClass(False, frozenset(), frozenset((name,)))

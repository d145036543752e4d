"""Simplified patterns (RELAX NG, section 5) as interned values: equal patterns are one object."""

from collections.abc import Hashable, Iterable
from enum import IntEnum
from operator import attrgetter
from typing import Any, NamedTuple

from teilint.relaxng.datatypes.datatype import Datatype
from teilint.relaxng.names import NameClass

# Past this, a nested group stays nested: definitions that double each other would fill the memory.
_MAX_FLAT = 2048
_HAS_ATTRIBUTES, _IS_NULLABLE = attrgetter("has_attributes"), attrgetter("nullable")


class PatternKind(IntEnum):
    NOT_ALLOWED = 0
    EMPTY = 1
    CHOICE = 2
    GROUP = 3
    INTERLEAVE = 4
    ONE_OR_MORE = 5
    TEXT = 6
    ELEMENT = 7
    ATTRIBUTE = 8
    DATA = 9
    VALUE = 10
    LIST = 11


# Module-level names, since looking up an enum's member is slow.
CHOICE = PatternKind.CHOICE
GROUP = PatternKind.GROUP
INTERLEAVE = PatternKind.INTERLEAVE
ONE_OR_MORE = PatternKind.ONE_OR_MORE
ELEMENT = PatternKind.ELEMENT
ATTRIBUTE = PatternKind.ATTRIBUTE
DATA = PatternKind.DATA
VALUE = PatternKind.VALUE
LIST = PatternKind.LIST
OPERATORS = frozenset((CHOICE, GROUP, INTERLEAVE, ONE_OR_MORE))
TYPED = frozenset((DATA, VALUE, LIST))


class Literal(NamedTuple):
    """The payload of a value pattern. `namespace` is the one that a QName's prefix stands for."""

    datatype: Datatype
    text: str
    value: Hashable
    namespace: str = ""


class Declared(NamedTuple):
    """The payload of an element pattern. Its content is the grammar's to give, as it may be recursive."""

    names: NameClass
    number: int


class Pattern:
    """A pattern. `parts` are its operands, an attribute's value, a list's items or a datatype's exception.

    `payload` is an element's Declared, an attribute's NameClass, a Datatype or a Literal.
    """

    __slots__ = ("has_attributes", "kind", "nullable", "parts", "payload")

    def __init__(
        self,
        kind: PatternKind,
        parts: tuple["Pattern", ...] = (),
        payload: Any = None,
        nullable: bool = False,
    ) -> None:
        self.kind = kind
        self.parts = parts
        self.payload = payload
        self.nullable = nullable
        self.has_attributes: bool = kind is ATTRIBUTE or (
            kind in OPERATORS and any(map(_HAS_ATTRIBUTES, parts))
        )


NOT_ALLOWED = Pattern(PatternKind.NOT_ALLOWED)
EMPTY = Pattern(PatternKind.EMPTY, nullable=True)
TEXT = Pattern(PatternKind.TEXT, nullable=True)


class Builder:
    """Makes patterns, removing notAllowed and empty as sections 4.20 and 4.21 say."""

    def __init__(self) -> None:
        self._interned: dict[Hashable, Pattern] = {}

    def __len__(self) -> int:
        return len(self._interned)

    def choice(self, options: Iterable[Pattern]) -> Pattern:
        flat: dict[Pattern, None] = {}
        for option in options:
            if option.kind is CHOICE:
                flat.update(dict.fromkeys(option.parts))
            elif option is not NOT_ALLOWED:
                flat[option] = None
        if len(flat) < 2:
            return next(iter(flat), NOT_ALLOWED)
        key = frozenset(flat)
        if (known := self._interned.get(key)) is None:
            nullable = any(map(_IS_NULLABLE, flat))
            known = self._interned[key] = Pattern(CHOICE, tuple(flat), None, nullable)
        return known

    def joined(self, kind: PatternKind, operands: Iterable[Pattern]) -> Pattern:
        """A group or an interleave."""
        flat: list[Pattern] = []
        for operand in operands:
            if operand is NOT_ALLOWED:
                return operand
            if operand.kind is kind and len(flat) + len(operand.parts) <= _MAX_FLAT:
                flat += operand.parts
            elif operand is not EMPTY:
                flat.append(operand)
        if len(flat) < 2:
            return flat[0] if flat else EMPTY
        key = (kind, tuple(flat))
        if (known := self._interned.get(key)) is None:
            known = self._interned[key] = Pattern(kind, key[1], None, all(map(_IS_NULLABLE, flat)))
        return known

    def optional(self, pattern: Pattern) -> Pattern:
        return self.choice((pattern, EMPTY))

    def one_or_more(self, pattern: Pattern) -> Pattern:
        if pattern is NOT_ALLOWED or pattern is EMPTY or pattern.kind is ONE_OR_MORE:
            return pattern
        return self._intern(ONE_OR_MORE, (pattern,), None, pattern.nullable)

    def leaf(self, kind: PatternKind, parts: tuple[Pattern, ...] = (), payload: Hashable = None) -> Pattern:
        if NOT_ALLOWED in parts:
            return self._intern(kind, (), payload) if kind is DATA else NOT_ALLOWED
        return self._intern(kind, parts, payload)

    def rebuilt(self, kind: PatternKind, parts: list[Pattern]) -> Pattern:
        """The operator `kind` over other operands."""
        if kind is CHOICE:
            return self.choice(parts)
        return self.one_or_more(parts[0]) if kind is ONE_OR_MORE else self.joined(kind, parts)

    def _intern(
        self, kind: PatternKind, parts: tuple[Pattern, ...], payload: Hashable, nullable: bool = False
    ) -> Pattern:
        key = (kind, parts, payload)
        if (known := self._interned.get(key)) is None:
            known = self._interned[key] = Pattern(kind, parts, payload, nullable)
        return known


def name_class_of(pattern: Pattern) -> NameClass:
    """The names that an element or attribute pattern admits."""
    names: NameClass = pattern.payload.names if pattern.kind is ELEMENT else pattern.payload
    return names


def leaves(pattern: Pattern) -> list[Pattern]:
    """What the operators of `pattern` join, each once, in the order written."""
    found, seen, pending = [], {EMPTY, NOT_ALLOWED}, [pattern]
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        if part.kind in OPERATORS:
            pending += reversed(part.parts)
        else:
            found.append(part)
    return found

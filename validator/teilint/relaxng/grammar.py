"""A simplified grammar, held as plain rows: it is stored as JSON, and patterns are made when first used."""

import sys
from functools import cached_property
from typing import Any

from teilint.relaxng.datatypes.builtin import ValueContext
from teilint.relaxng.datatypes.datatype import datatype
from teilint.relaxng.datatypes.xmlnames import collapse
from teilint.relaxng.names import NameClass, named
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    DATA,
    ELEMENT,
    EMPTY,
    NOT_ALLOWED,
    OPERATORS,
    TEXT,
    VALUE,
    Builder,
    Declared,
    Literal,
    Pattern,
    PatternKind,
)

_CONSTANTS = (NOT_ALLOWED, EMPTY, TEXT)
_KINDS = tuple(PatternKind)


def allow_deep_recursion() -> None:
    """Raises the recursion limit, since schemas and documents may nest over 1,000 levels deep."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 12_000))


def literal(type_name: str, text: str, namespace: str = "") -> Literal:
    kind = datatype(type_name)
    prefix = collapse(text).rpartition(":")[0] or None
    return Literal(kind, text, kind.value(text, ValueContext({prefix: namespace})), namespace)


class Grammar:
    """A grammar. `table` has `rows` (kind, parts, payload), the `start` row, and `elements` (names, row)."""

    def __init__(self, table: dict[str, Any]) -> None:
        allow_deep_recursion()
        self.table = table
        self.builder = Builder()
        self._made: dict[int, Pattern] = dict(enumerate(_CONSTANTS))
        self.start = self._pattern(table["start"])

    @classmethod
    def of(cls, start: Pattern, contents: dict[Pattern, Pattern]) -> "Grammar":
        """The grammar of `start`, given the content of each element that it reaches."""
        element_numbers = {element: number for number, element in enumerate(contents)}
        row_numbers = {pattern: number for number, pattern in enumerate(_CONSTANTS)}
        rows: list[Any] = [None] * len(_CONSTANTS)

        def row(pattern: Pattern) -> int:
            if pattern not in row_numbers:
                payload = element_numbers[pattern] if pattern.kind is ELEMENT else _stored(pattern)
                rows.append([pattern.kind.value, [row(part) for part in pattern.parts], payload])
                row_numbers[pattern] = len(rows) - 1
            return row_numbers[pattern]

        elements = [[_stored_names(e.payload.names), row(content)] for e, content in contents.items()]
        return cls({"start": row(start), "elements": elements, "rows": rows})

    def with_any_root(self) -> "Grammar":
        """The same, but a document may start with any element that has a name."""
        rows = [*self.table["rows"]]
        numbers = sorted({e.payload.number for each in self.elements_by_name.values() for e in each})
        first = len(rows)
        rows += [[ELEMENT.value, [], number] for number in numbers]
        rows.append([PatternKind.CHOICE.value, list(range(first, len(rows))), None])
        return Grammar({**self.table, "rows": rows, "start": len(rows) - 1})

    def content(self, element: Pattern) -> Pattern:
        return self._pattern(self.table["elements"][element.payload.number][1])

    @cached_property
    def elements(self) -> list[Pattern]:
        return [self._element(number) for number in range(len(self.table["elements"]))]

    @cached_property
    def elements_by_name(self) -> dict[str, list[Pattern]]:
        """The declarations of each name. Wildcards are left out."""
        by_name: dict[str, list[Pattern]] = {}
        for element in self.elements:
            if not element.payload.names.is_wildcard:
                for name in sorted(element.payload.names.names):
                    by_name.setdefault(name, []).append(element)
        return by_name

    def _element(self, number: int) -> Pattern:
        return self.builder.leaf(ELEMENT, (), Declared(_names(self.table["elements"][number][0]), number))

    def _pattern(self, number: int) -> Pattern:
        if (made := self._made.get(number)) is None:
            code, numbers, payload = self.table["rows"][number]
            kind, parts = _KINDS[code], [self._made.get(part) or self._pattern(part) for part in numbers]
            if kind in OPERATORS:
                made = self.builder.rebuilt(kind, parts)
            elif kind is ELEMENT:
                made = self._element(payload)
            else:
                made = self.builder.leaf(kind, tuple(parts), _payload(kind, payload))
            self._made[number] = made
        return made


def _stored_names(names: NameClass) -> str | list[Any]:
    if not names.is_wildcard and len(names.names) == 1:
        return next(iter(names.names))
    return [names.everything, sorted(names.namespaces), sorted(names.names)]


def _names(stored: str | list[Any]) -> NameClass:
    if isinstance(stored, str):
        return named(stored)
    return NameClass(stored[0], frozenset(stored[1]), frozenset(stored[2]))


def _stored(pattern: Pattern) -> Any:
    payload = pattern.payload
    if pattern.kind is ATTRIBUTE:
        return _stored_names(payload)
    if pattern.kind is DATA:
        return [payload.name, payload.parameters]
    if pattern.kind is VALUE:
        return [payload.datatype.name, payload.text, payload.namespace]
    return None


def _payload(kind: PatternKind, stored: Any) -> Any:
    if kind is ATTRIBUTE:
        return _names(stored)
    if kind is DATA:
        return datatype(stored[0], tuple(map(tuple, stored[1])))
    return literal(*stored) if kind is VALUE else None

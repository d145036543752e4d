"""What is left of a pattern once part of a document has matched it (RELAX NG, section 6)."""

from collections.abc import Hashable
from typing import NamedTuple

from teilint.relaxng.datatypes.builtin import NO_CONTEXT, ValueContext
from teilint.relaxng.datatypes.datatype import Datatype
from teilint.relaxng.datatypes.xmlnames import WHITESPACE, tokens
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    DATA,
    ELEMENT,
    EMPTY,
    GROUP,
    LIST,
    NOT_ALLOWED,
    ONE_OR_MORE,
    OPERATORS,
    TEXT,
    VALUE,
    Builder,
    Pattern,
    leaves,
    name_class_of,
)

Leaves = frozenset[Pattern]
ONLY_TEXT: Leaves = frozenset((TEXT,))


class ByName(NamedTuple):
    """Element or attribute patterns, indexed."""

    named: dict[str, list[Pattern]]
    wildcards: list[Pattern]

    @classmethod
    def of(cls, patterns: list[Pattern]) -> "ByName":
        index = cls({}, [])
        for pattern in patterns:
            names = name_class_of(pattern)
            if names.is_wildcard:
                index.wildcards.append(pattern)
            else:
                for name in names.names:
                    index.named.setdefault(name, []).append(pattern)
        return index

    def matching(self, name: str) -> list[Pattern]:
        wild = [pattern for pattern in self.wildcards if name_class_of(pattern).holds(name)]
        return self.named.get(name, []) + wild


class _Typed(NamedTuple):
    """The patterns that a text may match, with values indexed so that a long list costs one look-up."""

    values: dict[Datatype, dict[Hashable, list[Pattern]]]
    others: list[Pattern]


class Derivatives:
    """The derivatives of one builder's patterns. Every result is remembered."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._firsts: dict[Pattern, Leaves] = {EMPTY: frozenset(), NOT_ALLOWED: frozenset()}
        self._after: dict[tuple[Pattern, Leaves], Pattern] = {}
        self._after_attribute: dict[tuple[Pattern, Leaves], Pattern] = {}
        self._closed: dict[tuple[Pattern, Pattern], Pattern] = {}
        self._next_elements: dict[Leaves, ByName] = {}
        self._attributes: dict[Pattern, ByName] = {}
        self._typed: dict[Leaves, _Typed] = {}
        self._choices: dict[Pattern, tuple[Leaves, list[Pattern]]] = {}

    def firsts(self, pattern: Pattern) -> Leaves:
        """The elements, text and datatypes that can come next."""
        if (known := self._firsts.get(pattern)) is not None:
            return known
        found = set()
        if pattern.kind in OPERATORS:
            for part in pattern.parts:
                if part.kind is ELEMENT:
                    found.add(part)
                else:
                    found |= self.firsts(part)
                if pattern.kind is GROUP and not part.nullable:
                    break
        elif pattern.kind is not ATTRIBUTE:
            found.add(pattern)
        result = self._firsts[pattern] = frozenset(found)
        return result

    def next_elements(self, pattern: Pattern) -> ByName:
        firsts = self.firsts(pattern)
        if firsts not in self._next_elements:
            self._next_elements[firsts] = ByName.of([leaf for leaf in firsts if leaf.kind is ELEMENT])
        return self._next_elements[firsts]

    def attributes(self, pattern: Pattern) -> ByName:
        if pattern not in self._attributes:
            found, seen, pending = [], set(), [pattern]
            while pending:
                part = pending.pop()
                if part.kind is ATTRIBUTE:
                    found.append(part)
                elif part not in seen:
                    seen.add(part)
                    pending += [inner for inner in part.parts if inner.has_attributes]
            self._attributes[pattern] = ByName.of(found)
        return self._attributes[pattern]

    def after(self, pattern: Pattern, matched: Leaves) -> Pattern:
        """What must follow a child element or a text that matches the patterns `matched`."""
        kind = pattern.kind
        if kind not in OPERATORS:
            return NOT_ALLOWED if pattern not in matched else TEXT if pattern is TEXT else EMPTY
        if (known := self._after.get((pattern, matched))) is not None:
            return known
        builder, parts = self.builder, pattern.parts
        if matched.isdisjoint(self.firsts(pattern)):
            return NOT_ALLOWED
        if kind is CHOICE:
            elements, others = self._split(pattern)
            direct = () if elements.isdisjoint(matched) else (EMPTY,)
            result = builder.choice([*direct, *(self.after(part, matched) for part in others)])
        elif kind is ONE_OR_MORE:
            result = builder.joined(GROUP, (self.after(parts[0], matched), builder.optional(pattern)))
        else:
            options = []
            for index, part in enumerate(parts):
                # Of a run of one optional part, the first can do all that the others can.
                repeated = index > 0 and part is parts[index - 1]
                if not repeated and (rest := self.after(part, matched)) is not NOT_ALLOWED:
                    before = () if kind is GROUP else parts[:index]
                    options.append(builder.joined(kind, (*before, rest, *parts[index + 1 :])))
                if kind is GROUP and not part.nullable:
                    break
            result = builder.choice(options)
        self._after[pattern, matched] = result
        return result

    def _split(self, choice: Pattern) -> tuple[Leaves, list[Pattern]]:
        """A choice may have hundreds of elements, and is derived for each of them."""
        if choice not in self._choices:
            elements = frozenset(part for part in choice.parts if part.kind is ELEMENT)
            self._choices[choice] = (elements, [part for part in choice.parts if part not in elements])
        return self._choices[choice]

    def after_attribute(self, pattern: Pattern, matched: Leaves) -> Pattern:
        if not pattern.has_attributes:
            return NOT_ALLOWED
        kind = pattern.kind
        if kind is ATTRIBUTE:
            return EMPTY if pattern in matched else NOT_ALLOWED
        if (known := self._after_attribute.get((pattern, matched))) is not None:
            return known
        builder, parts = self.builder, pattern.parts
        rests = [self.after_attribute(part, matched) for part in parts]
        if kind is CHOICE:
            result = builder.choice(rests)
        elif kind is ONE_OR_MORE:
            result = builder.joined(GROUP, (rests[0], builder.optional(pattern)))
        else:
            result = builder.choice(
                builder.joined(kind, (*parts[:index], rest, *parts[index + 1 :]))
                for index, rest in enumerate(rests)
                if rest is not NOT_ALLOWED
            )
        self._after_attribute[pattern, matched] = result
        return result

    def closed(self, pattern: Pattern, unmatched: Pattern = NOT_ALLOWED) -> Pattern:
        """The content once the start tag ends. With `unmatched` EMPTY, missing attributes are forgiven."""
        if not pattern.has_attributes:
            return pattern
        if pattern.kind is ATTRIBUTE:
            return unmatched
        if (pattern, unmatched) not in self._closed:
            parts = [self.closed(part, unmatched) for part in pattern.parts]
            self._closed[pattern, unmatched] = self.builder.rebuilt(pattern.kind, parts)
        return self._closed[pattern, unmatched]

    def accepts_text(self, pattern: Pattern, text: str, context: ValueContext = NO_CONTEXT) -> bool:
        """Whether `text`, as an attribute's value or an element's whole content, matches (section 6.2.7)."""
        if pattern.kind is DATA and not pattern.parts:
            return pattern.payload.value(text, context) is not None
        if pattern is TEXT or (pattern.nullable and not text.strip(WHITESPACE)):
            return True
        if pattern.kind is CHOICE and pattern.parts[0].kind is DATA:
            # Such as the eight forms of a date: the first that fits settles it.
            return any(self.accepts_text(part, text, context) for part in pattern.parts)
        return self.after_text(pattern, text, context).nullable

    def after_text(self, pattern: Pattern, text: str, context: ValueContext) -> Pattern:
        """What must follow a text, or in a list one token."""
        typed = self._typed_firsts(pattern)
        matched = [leaf for leaf in typed.others if self._matches(leaf, text, context)]
        for kind, by_value in typed.values.items():
            matched += by_value.get(kind.value(text, context), ())
        return self.after(pattern, frozenset(matched))

    def _typed_firsts(self, pattern: Pattern) -> _Typed:
        firsts = self.firsts(pattern)
        if firsts not in self._typed:
            typed = self._typed[firsts] = _Typed({}, [])
            for leaf in firsts:
                if leaf.kind is VALUE:
                    by_value = typed.values.setdefault(leaf.payload.datatype, {})
                    by_value.setdefault(leaf.payload.value, []).append(leaf)
                elif leaf.kind is not ELEMENT:
                    typed.others.append(leaf)
        return self._typed[firsts]

    def _matches(self, leaf: Pattern, text: str, context: ValueContext) -> bool:
        if leaf.kind is LIST:
            rest = leaf.parts[0]
            for token in tokens(text):
                rest = self.after_text(rest, token, context)
            return rest.nullable
        if leaf.kind is DATA:
            return leaf.payload.value(text, context) is not None and not any(
                self.after_text(excepted, text, context).nullable for excepted in leaf.parts
            )
        return leaf is TEXT


def datatypes_in(pattern: Pattern) -> list[Datatype]:
    """The datatypes on which the match of a text depends."""
    found = []
    for leaf in leaves(pattern):
        if leaf.kind is VALUE:
            found.append(leaf.payload.datatype)
        elif leaf.kind is DATA or leaf.kind is LIST:
            found += [leaf.payload] if leaf.kind is DATA else []
            found += [inner for part in leaf.parts for inner in datatypes_in(part)]
    return found

"""The restrictions of RELAX NG section 7, on simplified patterns."""

from teilint.findings import Message, say
from teilint.namespaces import XML, split
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    DATA,
    ELEMENT,
    GROUP,
    INTERLEAVE,
    LIST,
    ONE_OR_MORE,
    OPERATORS,
    TEXT,
    TYPED,
    Pattern,
    PatternKind,
    leaves,
    name_class_of,
)

_WORDS = {
    ATTRIBUTE: say("invalid-grammar.kind-attribute"),
    ELEMENT: say("invalid-grammar.kind-element"),
    LIST: say("invalid-grammar.kind-list"),
    DATA: say("invalid-grammar.kind-data"),
    GROUP: say("invalid-grammar.kind-group"),
    INTERLEAVE: say("invalid-grammar.kind-interleave"),
    ONE_OR_MORE: say("invalid-grammar.kind-one-or-more"),
    PatternKind.VALUE: say("invalid-grammar.kind-value"),
    PatternKind.TEXT: say("invalid-grammar.kind-text"),
    PatternKind.EMPTY: say("invalid-grammar.kind-empty"),
}
# Section 7.1: what may not occur below each context.
_PROHIBITED = {
    "element": frozenset[PatternKind](),
    "repetition": frozenset[PatternKind](),
    "repeated sequence": frozenset((ATTRIBUTE,)),
    "attribute": frozenset((ATTRIBUTE, ELEMENT)),
    "list": frozenset((LIST, ELEMENT, ATTRIBUTE, PatternKind.TEXT, INTERLEAVE)),
    "datatype's exception": frozenset(_WORDS) - {DATA, PatternKind.VALUE},
    "start pattern": frozenset(_WORDS) - {ELEMENT},
}
_CONTEXTS = {
    "repeated sequence": say("invalid-grammar.within-repeated"),
    "attribute": say("invalid-grammar.within-attribute"),
    "list": say("invalid-grammar.within-list"),
    "datatype's exception": say("invalid-grammar.within-exception"),
    "start pattern": say("invalid-grammar.within-start"),
}
_NO_CONTENT, _COMPLEX, _SIMPLE = range(3)

_Names = tuple[frozenset[str], frozenset[NameClass]]
_NO_NAMES: _Names = (frozenset(), frozenset())


class Violation(Exception):
    """A broken restriction. `element` is the one in whose content it lies."""

    def __init__(self, wording: Message, element: str | None = None) -> None:
        super().__init__(wording)
        self.wording, self.element = wording, element


class Restrictions:
    """Checks patterns against section 7. Each check returns the elements that it is the first to reach."""

    def __init__(self) -> None:
        self._checked: dict[str, set[Pattern]] = {context: set() for context in _PROHIBITED}
        self._reached: set[Pattern] = set()
        self._fresh: list[Pattern] = []
        self._content_types: dict[Pattern, int] = {}
        self._names: dict[PatternKind, dict[Pattern, _Names]] = {ATTRIBUTE: {}, ELEMENT: {}}

    def check_start(self, start: Pattern) -> list[Pattern]:
        self._fresh = []
        try:
            self._check_paths(start, "start pattern")
        except Violation as violation:
            raise Violation(say("invalid-grammar.in-start", fault=violation.wording)) from None
        return self._fresh

    def check_element(self, element: Pattern, content: Pattern) -> list[Pattern]:
        self._fresh = []
        try:
            self._check_paths(content, "element")
            self._content_type(content)
            self._names_in(content, ATTRIBUTE)
        except Violation as violation:
            name = _shown(element.payload.names)
            raise Violation(
                say("invalid-grammar.in-element", element=name, fault=violation.wording), name
            ) from None
        return self._fresh

    def _check_paths(self, pattern: Pattern, context: str) -> None:
        self._checked[context].add(pattern)
        kind = pattern.kind
        if kind in _PROHIBITED[context]:
            raise Violation(say("invalid-grammar.prohibited", what=_WORDS[kind], where=_CONTEXTS[context]))
        if kind is ELEMENT and pattern not in self._reached:
            self._reached.add(pattern)
            self._fresh.append(pattern)
        elif kind is ATTRIBUTE:
            if pattern.payload.is_wildcard and context != "repetition":
                raise Violation(say("invalid-grammar.single-wildcard"))
            context = "attribute"
        elif kind is LIST:
            context = "list"
        elif kind is DATA:
            context = "datatype's exception"
        elif kind is ONE_OR_MORE and context == "element":
            context = "repetition"
        elif kind in (GROUP, INTERLEAVE) and context == "repetition":
            context = "repeated sequence"
        if kind is INTERLEAVE:
            self._check_interleave(pattern)
        checked = self._checked[context]
        for part in pattern.parts:
            if part not in checked:
                self._check_paths(part, context)

    def _content_type(self, pattern: Pattern) -> int:
        """Section 7.2."""
        if (known := self._content_types.get(pattern)) is not None:
            return known
        kind = pattern.kind
        if kind in OPERATORS:
            types = [self._content_type(part) for part in pattern.parts]
            if kind is ONE_OR_MORE:
                types *= 2  # What is repeated must be able to follow itself.
            result = max(types)
            if kind is not CHOICE and result == _SIMPLE and len(types) - types.count(_NO_CONTENT) > 1:
                raise Violation(say("invalid-grammar.datatype-not-alone"))
        elif kind is ATTRIBUTE:
            self._content_type(pattern.parts[0])
            result = _NO_CONTENT
        else:
            result = (
                _SIMPLE if kind in TYPED else _COMPLEX if kind in (ELEMENT, PatternKind.TEXT) else _NO_CONTENT
            )
        self._content_types[pattern] = result
        return result

    def _check_interleave(self, pattern: Pattern) -> None:
        """Section 7.4."""
        if sum(TEXT in leaves(part) for part in pattern.parts) > 1:
            raise Violation(say("invalid-grammar.interleaved-text"))
        if clash := _clash([self._names_in(part, ELEMENT) for part in pattern.parts]):
            raise Violation(say("invalid-grammar.interleaved-element", element=clash))

    def _names_in(self, pattern: Pattern, kind: PatternKind) -> _Names:
        """The plain names and the wildcards. Attributes are checked against section 7.3 on the way."""
        if kind is ATTRIBUTE and not pattern.has_attributes:
            return _NO_NAMES
        if (known := self._names[kind].get(pattern)) is not None:
            return known
        result = _NO_NAMES
        if pattern.kind is kind:
            names = name_class_of(pattern)
            result = (frozenset(), frozenset((names,))) if names.is_wildcard else (names.names, frozenset())
        elif pattern.kind in OPERATORS:
            each = [self._names_in(part, kind) for part in pattern.parts]
            if kind is ATTRIBUTE and pattern.kind is not CHOICE and (clash := _clash(each)):
                raise Violation(say("invalid-grammar.attribute-twice", attribute=clash))
            result = (_NO_NAMES[0].union(*[n for n, _ in each]), _NO_NAMES[1].union(*[w for _, w in each]))
        self._names[kind][pattern] = result
        return result


def _clash(operands: list[_Names]) -> str | None:
    """A name that two of the operands admit."""
    seen_names: set[str] = set()
    seen_wildcards: list[NameClass] = []
    for names, wildcards in operands:
        if not seen_names.isdisjoint(names):
            return _shown(NameClass(names=names & seen_names))
        for earlier in seen_wildcards:
            if shared := frozenset(filter(earlier.holds, names)):
                return _shown(NameClass(names=shared))
        for wildcard in wildcards:
            if shared := frozenset(filter(wildcard.holds, seen_names)):
                return _shown(NameClass(names=shared))
            if any(map(wildcard.overlaps, seen_wildcards)):
                return "*"
        seen_names |= names
        seen_wildcards += wildcards
    return None


def _shown(names: NameClass) -> str:
    if names.is_wildcard or not names.names:
        return "*"
    namespace, local = split(min(names.names))
    return f"xml:{local}" if namespace == XML else local

"""The validator's states, made as documents need them, so that a known transition is one look-up."""

from collections.abc import Iterable
from typing import NamedTuple

from teilint.relaxng.datatypes.datatype import ID_TYPES
from teilint.relaxng.engine.derivatives import ONLY_TEXT, Derivatives, Leaves, datatypes_in
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    DATA,
    EMPTY,
    GROUP,
    INTERLEAVE,
    NOT_ALLOWED,
    TYPED,
    VALUE,
    Pattern,
)

# An element pattern, and what is left of its content. One name may have several declarations.
Candidate = tuple[Pattern, Pattern]


class AttributeFacts(NamedTuple):
    """What a state knows about one attribute name."""

    patterns: list[Pattern]
    free: bool
    id_type: str | None
    contextual: bool
    is_uri: bool


class State:
    """A point in an element. The dictionaries and `opened` hold only transitions without an error."""

    __slots__ = (
        "after_text",
        "attributes",
        "candidates",
        "children",
        "complete",
        "free",
        "minds_text",
        "opened",
        "takes_any_text",
        "typed",
        "uses",
    )

    def __init__(self, candidates: tuple[Candidate, ...], free: dict[str, Pattern]) -> None:
        self.candidates = candidates
        self.free = free
        self.uses: dict[str, AttributeFacts] = {}
        self.attributes: dict[tuple[str, str], State] = {}
        self.opened: State | None = None
        self.children: dict[object, tuple[State, State]] = {}
        self.after_text: State | None = None
        self.complete = any(rest.nullable for _, rest in candidates)
        self.minds_text = True
        self.takes_any_text = False
        self.typed = False


class States:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.derivatives = Derivatives(grammar.builder)
        self._in_tag: dict[tuple[frozenset[Candidate], bool], State] = {}
        self._in_content: dict[frozenset[Candidate], State] = {}
        self._entered: dict[Leaves, State] = {}
        self._value_facts: dict[Pattern, tuple[bool, bool]] = {}
        self.start = self.in_content([(EMPTY, grammar.start)])

    def in_tag(self, candidates: Iterable[Candidate], free: dict[str, Pattern]) -> State:
        alive = frozenset(candidate for candidate in candidates if candidate[1] is not NOT_ALLOWED)
        key = (alive, bool(free))
        if key not in self._in_tag:
            self._in_tag[key] = State(tuple(alive), free)
        return self._in_tag[key]

    def in_content(self, candidates: Iterable[Candidate]) -> State:
        key = frozenset(candidate for candidate in candidates if candidate[1] is not NOT_ALLOWED)
        if (state := self._in_content.get(key)) is None:
            state = self._in_content[key] = State(tuple(key), {})
            derivatives = self.derivatives
            state.typed = any(leaf.kind in TYPED for _, rest in key for leaf in derivatives.firsts(rest))
            state.minds_text = not key or any(derivatives.after(r, ONLY_TEXT) is not r for _, r in key)
            state.takes_any_text = state.complete and not state.minds_text
        return state

    def finished(self, elements: Iterable[Pattern]) -> State:
        return self.in_content((element, EMPTY) for element in elements)

    def elements_named(self, state: State, name: str) -> Leaves:
        next_elements = self.derivatives.next_elements
        return frozenset(e for _, rest in state.candidates for e in next_elements(rest).matching(name))

    def entered(self, elements: Leaves) -> State:
        """The state at the start tag of an element that may be any of `elements`."""
        if elements not in self._entered:
            candidates = [(element, self.grammar.content(element)) for element in elements]
            free: dict[str, Pattern] = {}
            if len(candidates) == 1:
                candidates = [(candidates[0][0], self.without_free_attributes(candidates[0][1], free))]
            self._entered[elements] = self.in_tag(candidates, free)
        return self._entered[elements]

    def without_free_attributes(self, content: Pattern, free: dict[str, Pattern]) -> Pattern:
        """Move the plain optional attributes to `free`. By section 7.3 nothing else depends on them."""
        if not content.has_attributes:
            return content
        if content.kind is GROUP or content.kind is INTERLEAVE:
            rest = [self.without_free_attributes(part, free) for part in content.parts]
            return self.grammar.builder.joined(content.kind, rest)
        if content.kind is CHOICE and len(content.parts) == 2 and EMPTY in content.parts:
            attribute = content.parts[1] if content.parts[0] is EMPTY else content.parts[0]
            if attribute.kind is ATTRIBUTE and len(attribute.payload.names) == 1:
                (name,) = attribute.payload.names
                free[name] = attribute
                return EMPTY
        return content

    def after(self, state: State, matched: Leaves) -> State:
        after = self.derivatives.after
        return self.in_content((element, after(rest, matched)) for element, rest in state.candidates)

    def after_child(self, state: State, elements: Leaves, end: State) -> State:
        """After a child that may have been any of `elements`, and whose content ended in `end`."""
        matched = [element for element, rest in end.candidates if rest.nullable or not end.complete]
        return self.after(state, frozenset(matched) or elements)

    def use(self, state: State, name: str) -> AttributeFacts:
        if name in state.free:
            patterns = [state.free[name]]
        else:
            attributes = self.derivatives.attributes
            patterns = [p for _, rest in state.candidates for p in attributes(rest).matching(name)]
        values = [pattern.parts[0] for pattern in patterns]
        facts = [self.value_facts(value) for value in values]
        id_type = min(filter(None, map(id_type_of, values)), default=None)
        return AttributeFacts(
            patterns, name in state.free, id_type, any(f[0] for f in facts), any(f[1] for f in facts)
        )

    def value_facts(self, pattern: Pattern) -> tuple[bool, bool]:
        """Whether a value depends on its context, and whether it can be nothing but URIs."""
        if pattern not in self._value_facts:
            types = datatypes_in(pattern)
            is_uri = {kind.name for kind in types} == {"anyURI"}
            self._value_facts[pattern] = (any(kind.builtin.contextual for kind in types), is_uri)
        return self._value_facts[pattern]

    def after_attribute(self, state: State, matched: Leaves) -> State:
        after = self.derivatives.after_attribute
        return self.in_tag(
            ((element, after(rest, matched)) for element, rest in state.candidates), state.free
        )

    def opened(self, state: State, unmatched: Pattern = NOT_ALLOWED) -> State:
        closed = self.derivatives.closed
        return self.in_content((element, closed(rest, unmatched)) for element, rest in state.candidates)

    def either(self, states: Iterable[State]) -> State:
        """The state that goes on in any of these ways, so that one mistake gets one message."""
        rests: dict[Pattern, list[Pattern]] = {}
        for state in states:
            for element, rest in state.candidates:
                rests.setdefault(element, []).append(rest)
        return self.in_content(
            (element, self.grammar.builder.choice(each)) for element, each in rests.items()
        )


def id_type_of(value: Pattern) -> str | None:
    """RELAX NG DTD Compatibility, section 4."""
    if value.kind is not DATA and value.kind is not VALUE:
        return None
    name: str = (value.payload if value.kind is DATA else value.payload.datatype).name
    return name if name in ID_TYPES else None

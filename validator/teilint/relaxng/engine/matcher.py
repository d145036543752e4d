"""Follows a document that comes as events, and says what may come next. The states are the validator's."""

from copy import copy
from typing import NamedTuple, Self

from teilint.relaxng.datatypes.builtin import NO_CONTEXT, ValueContext
from teilint.relaxng.datatypes.xmlnames import WHITESPACE
from teilint.relaxng.engine.derivatives import ONLY_TEXT, Leaves
from teilint.relaxng.engine.recovery import Recovery, missing_attributes
from teilint.relaxng.engine.states import State
from teilint.relaxng.messages.offers import names_of
from teilint.relaxng.patterns import ELEMENT, EMPTY, NOT_ALLOWED, TEXT, Pattern


class _Outside(NamedTuple):
    """The state around an open element. Without `elements` it was not allowed, and `state` is past it."""

    state: State
    elements: Leaves
    outer: "_Outside | None"


class EventMatcher:
    """Matches events. One that is not allowed adds to `errors`, and matching goes on as validation does.

    Names are written `{namespace}local`. Identifiers are not checked against each other.
    """

    def __init__(self, recovery: Recovery) -> None:
        self.recovery = recovery
        self.states = recovery.states
        self.state = self.states.start
        self.errors = 0
        self._outside: _Outside | None = None
        # While an element that may hold a value has no child: its first state, and all its text.
        self._value: tuple[State, str] | None = None

    def fork(self) -> Self:
        """A copy that goes on from here by itself."""
        return copy(self)

    def start_tag(self, name: str) -> None:
        """Opens an element. Its attributes follow, and then `start_content`."""
        states, state = self.states, self.state
        elements = states.elements_named(state, name)
        if not elements:
            self.errors += 1
            state = self.recovery.past_element(state, name)[0]
        self._outside, self._value = _Outside(state, elements, self._outside), None
        self.state = states.entered(elements or frozenset(states.grammar.elements_by_name.get(name, ())))

    def attribute(self, name: str, value: str | None, context: ValueContext = NO_CONTEXT) -> None:
        """Matches an attribute. None stands for any value."""
        use, accepts = self.states.use(self.state, name), self.states.derivatives.accepts_text
        matched = [each for each in use.patterns if value is None or accepts(each.parts[0], value, context)]
        self.errors += not matched
        if use.patterns and not use.free:
            self.state = self.states.after_attribute(self.state, frozenset(matched or use.patterns))

    def start_content(self) -> None:
        opened = self.state.opened or self.states.opened(self.state)
        if not opened.candidates:
            self.errors += 1
            opened = self.states.opened(self.state, EMPTY)
        self.state, self._value = opened, (opened, "") if opened.typed else None

    def text(self, text: str) -> None:
        state = self.state
        if self._value:
            self._value = (self._value[0], self._value[1] + text)
        if state.minds_text and text.strip(WHITESPACE):
            self.state = state.after_text or self.states.after(state, ONLY_TEXT)
            if not self.state.candidates:
                self.errors += self._value is None
                self.state = self.recovery.past_anything(state)

    def end_tag(self, context: ValueContext = NO_CONTEXT) -> None:
        end, outside = self.state, self._outside
        if self._value:
            (end, text), accepts = self._value, self.states.derivatives.accepts_text
            matched = [element for element, rest in end.candidates if accepts(rest, text, context)]
            end = self.states.finished(matched) if matched else end
            self.errors += not matched
        else:
            self.errors += not end.complete
        if outside:
            self.state, elements, self._outside = outside
            if elements:
                self.state = self.states.after_child(self.state, elements, end)
        self._value = None

    def whole_element(self, name: str) -> None:
        """A child whose attributes and content are taken to be right."""
        state = self.state
        if step := state.children.get(name):
            self.state = step[1]
        elif elements := self.states.elements_named(state, name):
            self.state = self.states.after(state, elements)
            if len(elements) == 1:
                state.children[name] = (self.states.entered(elements), self.state)
        else:
            self.errors += 1
            self.state = self.recovery.past_element(state, name)[0]
        self._value = None

    def unknown_content(self) -> None:
        """Something that cannot be seen: perhaps nothing, perhaps whatever was expected."""
        self.state, self._value = self.recovery.past_anything(self.state), None

    def declarations(self, name: str) -> Leaves:
        """The declarations that such a child may match. With several, its content decides what follows."""
        return self.states.elements_named(self.state, name)

    def is_ambiguous(self, name: str) -> bool:
        return name not in self.state.children and len(self.declarations(name)) > 1

    def has_rivals(self, name: str) -> bool:
        """Whether a child of this name would match another declaration somewhere else."""
        return self.declarations(name) != set(self.states.grammar.elements_by_name.get(name, ()))

    def allows(self, name: str) -> bool:
        content = self.states.grammar.content
        return any(content(element) is not NOT_ALLOWED for element in self.declarations(name))

    @property
    def allows_text(self) -> bool:
        return self._value is not None or TEXT in self.recovery.expected(self.state)

    @property
    def expects_wildcard(self) -> bool:
        return any(self.states.derivatives.next_elements(rest).wildcards for _, rest in self.state.candidates)

    def elements(self) -> set[str]:
        """The children that may come next. Those that only a wildcard admits have no name to give."""
        expected = (leaf for leaf in self.recovery.expected(self.state) if leaf.kind is ELEMENT)
        return set(filter(self.allows, names_of(expected)))

    def required_elements(self) -> set[str]:
        """The children of which one comes next on the shortest way to the end tag."""
        gap = self.recovery.gap(self.state, None)
        return names_of(gap.steps[0]) if gap and gap.steps else set()

    def attributes(self) -> set[str]:
        """In a start tag, those that it may have. One that is optional is among them even once given."""
        by_name = (self.states.derivatives.attributes(rest).named for _, rest in self.state.candidates)
        return set(self.state.free).union(*by_name)

    def required_attributes(self) -> list[list[Pattern]]:
        """In a start tag, lists of attributes of each of which it still needs one."""
        return missing_attributes(self.states.grammar.builder.choice(r for _, r in self._candidates()))

    def attribute_value(self, name: str) -> Pattern:
        """In a start tag, what that attribute may hold."""
        patterns = self.states.use(self.state, name).patterns
        return self.states.grammar.builder.choice(each.parts[0] for each in patterns)

    def content_value(self) -> Pattern:
        """What the element's whole text may be, if it may be a value."""
        candidates = self._value[0].candidates if self._value else ()
        return self.states.grammar.builder.choice(rest for _, rest in candidates)

    @property
    def current(self) -> list[Pattern]:
        """The declarations that the open element may still match."""
        return [element for element, _ in self._candidates() if element.kind is ELEMENT]

    def _candidates(self) -> list[tuple[Pattern, Pattern]]:
        """In the grammar's order, so that what is offered is the same on every run."""
        state = self._value[0] if self._value else self.state
        return sorted(state.candidates, key=lambda each: each[0].payload.number if each[0].payload else 0)

"""Walk a document through a grammar's states."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic
from teilint.findings.tallies import IsWanted, Tally, every_rule
from teilint.limits import DEFAULT_LIMITS
from teilint.namespaces import XML_ID
from teilint.relaxng.datatypes.builtin import NO_CONTEXT, ValueContext
from teilint.relaxng.datatypes.xmlnames import WHITESPACE, tokens
from teilint.relaxng.engine.derivatives import ONLY_TEXT
from teilint.relaxng.engine.recovery import Recovery
from teilint.relaxng.engine.states import State, States
from teilint.relaxng.grammar import Grammar

if TYPE_CHECKING:
    from teilint.relaxng.messages.faults import Blamer, Faults
    from teilint.relaxng.messages.offers import Explainer

# A long-lived validator starts afresh once it has remembered this much.
_MAX_REMEMBERED = 300_000
_MAX_REMEMBERED_LENGTH = 200


class Occurrence(NamedTuple):
    element: _Element
    attribute: str
    value: str


class Validation(NamedTuple):
    """A result. `unlisted` are the errors past the limit. `uris` has at least each URI value's first use."""

    findings: list[Diagnostic]
    unlisted: tuple[Tally, ...]
    ids: dict[str, _Element]
    uris: list[Occurrence]
    watched: list[Occurrence]
    culprits: Sequence[tuple[_Element, str | None]] = ()  # The element and attribute of each finding.

    @property
    def omitted(self) -> int:
        return sum(each.number for each in self.unlisted)


class Validator:
    """Checks documents. `explain` says why an element is absent; `watch` picks attributes to collect."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        explain: "Explainer" = lambda name: None,
        watch: Callable[[str, str], bool] = lambda name, value: False,
    ) -> None:
        self.explain = explain
        self.watch = watch
        self._start(grammar)

    def _start(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.states = States(grammar)
        self.recovery = Recovery(self.states)
        self.remembered = 0

    def forget_beyond(self, most: int) -> None:
        """Drops the remembered transitions if there are more than `most`, to save memory."""
        if self.remembered > most:
            self._start(self.grammar)

    def validate(
        self,
        document: Document,
        max_findings: int = DEFAULT_LIMITS.max_findings,
        is_wanted: IsWanted = every_rule,
        blame: "Blamer | None" = None,
    ) -> Validation:
        if self.remembered + len(self.grammar.builder) > _MAX_REMEMBERED:
            self._start(Grammar(self.grammar.table))

        def make_faults() -> "Faults":
            from teilint.relaxng.messages.faults import Faults

            return Faults(self.recovery, document, max_findings, self.explain, is_wanted, blame)

        return _Walk(self, document, make_faults).run()


class _Walk:
    """One document's validation. `content` takes known transitions; the other methods find new ones."""

    def __init__(self, validator: Validator, document: Document, make_faults: Callable[[], "Faults"]) -> None:
        self.validator = validator
        self.states = validator.states
        self.document = document
        self.make_faults = make_faults
        self.ids: dict[str, _Element] = {}
        self.references: list[Occurrence] = []
        self.uris: list[Occurrence] = []
        self.watched: list[Occurrence] = []
        self.temporary_transitions: list[tuple[State, tuple[str, str]]] = []

    @cached_property
    def faults(self) -> "Faults":
        return self.make_faults()

    def run(self) -> Validation:
        try:
            self.child(self.states.start, self.document.root, None)
        finally:
            for state, item in self.temporary_transitions:
                del state.attributes[item]
        known = set(self.ids) if self.references else set()
        for element, name, identifier in self.references:
            if identifier not in known:
                self.faults.unknown_id(identifier, name, element, known)
        if "faults" not in vars(self):
            return Validation([], (), self.ids, self.uris, self.watched)
        faults = self.faults
        unlisted = faults.unlisted.tallies()
        return Validation(faults.findings, unlisted, self.ids, self.uris, self.watched, faults.culprits)

    def content(self, element: _Element, state: State) -> State:
        """Check the content of an element that has child nodes, and return the state at its end tag."""
        if state.typed and next(element.iterchildren("*"), None) is None:
            return self.only_text(element, state)
        if state.minds_text and (text := element.text) and text.strip(WHITESPACE):
            state = state.after_text or self.text(state, text, element, None)
        for child in element:
            step = state.children.get(child.tag)
            if step is None:
                state = self.child(state, child, element)
            else:
                inner, state = step
                for item in child.items():
                    inner = inner.attributes.get(item) or self.attribute(inner, item, child)
                inner = inner.opened or self.open(inner, child)
                if len(child):
                    self.content(child, inner)
                elif not inner.takes_any_text:
                    self.only_text(child, inner)
            if state.minds_text and (text := child.tail) and text.strip(WHITESPACE):
                state = state.after_text or self.text(state, text, element, child)
        if not state.complete:
            self.faults.incomplete(state, element)
        return state

    def only_text(self, element: _Element, state: State) -> State:
        text = element.text or ""
        if not state.typed:
            if text.strip(WHITESPACE):
                state = state.after_text or self.text(state, text, element, None)
            if not state.complete:
                self.faults.incomplete(state, element)
            return state
        text += "".join(node.tail or "" for node in element)
        contextual = any(self.states.value_facts(rest)[0] for _, rest in state.candidates)
        context = self.context(element) if contextual else NO_CONTEXT
        accepts = self.states.derivatives.accepts_text
        if matched := [e for e, rest in state.candidates if accepts(rest, text, context)]:
            return self.states.finished(matched)
        self.faults.content(state, text, element)
        return state

    def context(self, element: _Element) -> ValueContext:
        return ValueContext(element.nsmap, self.document.unparsed_entities)

    def child(self, state: State, child: _Element, parent: _Element | None) -> State:
        name = child.tag
        if not isinstance(name, str):  # A comment or a processing instruction.
            return state
        states = self.states
        elements = states.elements_named(state, name)
        if not elements:
            if parent is None:
                self.faults.wrong_root(child)
            else:
                state = self.faults.element(state, child, parent)
            self.unexpected(child)
            return state
        inner = states.entered(elements)
        if len(elements) == 1:
            following = states.after(state, elements)
            state.children[name] = (inner, following)
            self.validator.remembered += 1
            self.element(inner, child)
            return following
        return states.after_child(state, elements, self.element(inner, child))

    def element(self, state: State, element: _Element) -> State:
        for item in element.items():
            state = state.attributes.get(item) or self.attribute(state, item, element)
        state = state.opened or self.open(state, element)
        return self.content(element, state) if len(element) else self.only_text(element, state)

    def unexpected(self, element: _Element) -> None:
        """Check what can be checked of an element that has been reported, or that lies in an unknown one."""
        if declarations := self.states.grammar.elements_by_name.get(str(element.tag)):
            self.element(self.states.entered(frozenset(declarations)), element)
            return
        if identifier := element.get(XML_ID):
            self.ids.setdefault(identifier.strip(WHITESPACE), element)
        for child in element.iterchildren("*"):
            self.unexpected(child)

    def text(self, state: State, text: str, parent: _Element, after: _Element | None) -> State:
        following = self.states.after(state, ONLY_TEXT)
        if not following.candidates:
            return self.faults.text(state, text, parent, after)
        state.after_text = following
        return following

    def open(self, state: State, element: _Element) -> State:
        opened = self.states.opened(state)
        if not opened.candidates and state.candidates:
            return self.faults.missing_attributes(state, element)
        state.opened = opened
        return opened

    def attribute(self, state: State, item: tuple[str, str], element: _Element) -> State:
        name, value = item
        use = state.uses.get(name)
        if use is None:
            use = self.states.use(state, name)
            if not use.patterns:
                self.faults.attribute(state, name, element)
                return state
            state.uses[name] = use
            self.validator.remembered += 1
        context = self.context(element) if use.contextual else NO_CONTEXT
        accepts = self.states.derivatives.accepts_text
        matched = [pattern for pattern in use.patterns if accepts(pattern.parts[0], value, context)]
        following = (
            state if use.free else self.states.after_attribute(state, frozenset(matched or use.patterns))
        )
        if not matched:
            self.faults.value(use.patterns, name, value, element)
        elif use.id_type:
            self.identifiers(use.id_type, name, value, element)
        elif self.validator.watch(name, value):
            self.watched.append(Occurrence(element, name, value))
            if use.is_uri:
                self.uris.append(self.watched[-1])
        elif use.is_uri:
            # Remembered for this document only, so that each document's first use comes here.
            self.uris.append(Occurrence(element, name, value))
            self.temporary_transitions.append((state, item))
            state.attributes[item] = following
        elif not use.contextual and len(value) <= _MAX_REMEMBERED_LENGTH and self.has_room():
            state.attributes[item] = following
        return following

    def has_room(self) -> bool:
        self.validator.remembered += 1
        return self.validator.remembered <= _MAX_REMEMBERED

    def identifiers(self, id_type: str, name: str, value: str, element: _Element) -> None:
        if id_type != "ID":
            self.references += [Occurrence(element, name, token) for token in tokens(value)]
            return
        identifier = value.strip(WHITESPACE)
        if identifier in self.ids:
            self.faults.repeated_id(identifier, name, element, self.ids[identifier])
        else:
            self.ids[identifier] = element

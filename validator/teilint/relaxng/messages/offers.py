"""What the validator's messages share: the names that a grammar offers, and how they are shown."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.names import qualified_name, written_attribute, written_element
from teilint.findings import Fix, Message, say
from teilint.namespaces import XML, split
from teilint.phrasing import closest, resembling
from teilint.relaxng.engine.recovery import Recovery
from teilint.relaxng.engine.states import State
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import ATTRIBUTE, ELEMENT, Pattern, PatternKind, leaves, name_class_of


class Complaint(NamedTuple):
    """A message and its `fixes`. A generator of them is run only if the document can be edited."""

    message: Message
    fixes: Iterable[Fix] = ()


class Absence(NamedTuple):
    """Why the grammar lacks an element, and the name that it has instead, if any."""

    reason: Message
    successor: str | None = None


Explainer = Callable[[str], Absence | None]


def names_of(patterns: Iterable[Pattern]) -> set[str]:
    """The names, wildcards aside, of the element and attribute patterns."""
    classes = [name_class_of(p) for p in patterns if p.kind is ELEMENT or p.kind is ATTRIBUTE]
    return {name for names in classes if not names.is_wildcard for name in names.names}


class OfferedNames(NamedTuple):
    """The names that some element or attribute patterns admit."""

    plain: frozenset[str]
    wildcards: list[Pattern]

    @classmethod
    def of(cls, patterns: Iterable[Pattern], kind: PatternKind) -> "OfferedNames":
        own = [pattern for pattern in patterns if pattern.kind is kind]
        return cls(frozenset(names_of(own)), [each for each in own if name_class_of(each).is_wildcard])

    @property
    def is_empty(self) -> bool:
        return not (self.plain or self.wildcards)

    def admit(self, name: str) -> bool:
        return name in self.plain or any(name_class_of(each).holds(name) for each in self.wildcards)


def namesakes(name: str, candidates: Iterable[str]) -> list[str]:
    """The candidates with the same local part in another namespace."""
    local = split(name)[1]
    ending = f"}}{local}"
    return sorted(each for each in candidates if each != name and (each == local or each.endswith(ending)))


def intended_name(name: str, candidates: Iterable[str], *, loosely: bool = False) -> str | None:
    """The name that `name` is a slip for: in its namespace, its spelling, or both."""
    namespace, local = split(name)
    by_local = _by_local(frozenset(candidates) - {name}, namespace)
    if local in by_local:
        return by_local[local]
    if loosely:
        return next((by_local[each] for each in resembling(local, by_local)), None)
    # A word of another vocabulary is no misspelling of one of ours.
    guess = by_local.get(closest(local, by_local) or "")
    is_related = guess and (
        namespace in ("", split(guess)[0]) or split(guess)[1].casefold() == local.casefold()
    )
    return guess if is_related else None


@lru_cache(maxsize=32)
def _by_local(names: frozenset[str], namespace: str) -> dict[str, str]:
    """Of two names with one local part, the one in `namespace` comes last and wins."""
    ordered = sorted(names, key=lambda name: (split(name)[0] == namespace, name))
    return {split(name)[1]: name for name in ordered}


def differs_only_in_case(name: str, guess: str, candidates: Iterable[str]) -> bool:
    """Whether `guess` is the one candidate that is `name` in other letter case."""
    folded = name.casefold()
    if folded != guess.casefold() or split(name)[0] != split(guess)[0]:
        return False
    return {each for each in candidates if each.casefold() == folded} == {guess}


def namespace_of(name: str) -> Message:
    return _namespace(split(name)[0])


def _namespace(namespace: str) -> Message:
    return say("relaxng.namespace", namespace=namespace) if namespace else say("relaxng.no-namespace")


def shown_element(name: str, near: _Element, *, has_namesake: bool = False) -> Message:
    """An element's name for a message, as it would be written inside `near`."""
    namespace, local = split(name)
    written = written_element(name, near)
    if written is None:
        return say("relaxng.foreign-element", name=local, namespace=namespace)
    if not has_namesake:
        return say("relaxng.element", name=written)
    declaration = f"xmlns:{written.partition(':')[0]}" if ":" in written else "xmlns"
    return say("relaxng.namesake-element", name=written, declaration=declaration, namespace=namespace)


def shown_attribute(name: str, near: _Element, *, has_namesake: bool = False) -> Message:
    namespace, local = split(name)
    written = written_attribute(name, near)
    if written is None:
        return say("relaxng.foreign-attribute", name=local, namespace=namespace)
    if has_namesake and namespace not in ("", XML):
        return say("relaxng.namesake-attribute", name=written, namespace=namespace)
    return say("relaxng.attribute", name=written)


def shown_wildcards(patterns: Iterable[Pattern], near: _Element) -> list[Message]:
    """Phrases for the wildcards among the patterns, one for each wording."""
    by_kind: dict[tuple[int, str], Pattern] = {}
    wild = (pattern for pattern in patterns if name_class_of(pattern).is_wildcard)
    for pattern in sorted(wild, key=lambda pattern: sorted(name_class_of(pattern).names)):
        names = name_class_of(pattern)
        kind = (
            (0 if names.namespaces else 2, "")
            if names.everything
            else (1, " ".join(sorted(names.namespaces)))
        )
        by_kind.setdefault(kind, pattern)
    return [_wildcard(name_class_of(p), p.kind is ELEMENT, near) for _, p in sorted(by_kind.items())]


def _wildcard(names: NameClass, is_element: bool, near: _Element) -> Message:
    if names.everything and names.namespaces:
        return say("relaxng.other-element" if is_element else "relaxng.other-attribute")
    if names.everything:
        phrase = say("relaxng.any-element" if is_element else "relaxng.any-attribute")
    else:
        namespaces = [_namespace(each) for each in sorted(names.namespaces)]
        phrase = say("relaxng.element-in" if is_element else "relaxng.attribute-in", namespaces=namespaces)
    show = shown_element if is_element else shown_attribute
    excepted = [show(name, near) for name in sorted(names.names) if not names.holds(name)]
    return (
        say("relaxng.other-than", what=phrase, names=truncated(excepted, len(excepted), 3))
        if excepted
        else phrase
    )


def truncated(items: Sequence[Message], total: int, most: int) -> list[Message]:
    """The first of `total` items, and a count of the rest. A message then stays small."""
    return list(items) if total <= most + 1 else [*items[:most], say("relaxng.others", count=total - most)]


class Offers:
    """What the grammar offers in the states that one document has reached."""

    def __init__(self, recovery: Recovery, document: Document) -> None:
        self.recovery = recovery
        self.states = recovery.states
        self.grammar = recovery.states.grammar
        self.document = document
        # A copy of part of a document, such as an example, has positions but no text of its own.
        self.has_text = document.root is document.parsed.root
        self._contents: dict[Pattern, frozenset[Pattern]] = {}
        self._names: dict[tuple[State, PatternKind], OfferedNames] = {}
        self._lists: dict[object, list[Message]] = {}
        self._rankings: dict[frozenset[Pattern], list[str]] = {}

    @cached_property
    def _uses(self) -> Counter[object]:
        return Counter(element.tag for element in self.document.root.iter())

    @cached_property
    def _declared_locals(self) -> Counter[str]:
        return Counter(split(name)[1] for name in self.grammar.elements_by_name)

    def has_namesake(self, name: str) -> bool:
        """Whether the grammar declares an element of that local name in another namespace."""
        return self._declared_locals[split(name)[1]] > (name in self.grammar.elements_by_name)

    def within(self, element: Pattern) -> frozenset[Pattern]:
        if element not in self._contents:
            self._contents[element] = frozenset(leaves(self.grammar.content(element)))
        return self._contents[element]

    def anywhere_in(self, state: State) -> frozenset[Pattern]:
        """All the elements, attributes and text that the element of `state` may have."""
        return frozenset[Pattern]().union(*(self.within(element) for element, _ in state.candidates))

    def names_in(self, state: State, kind: PatternKind) -> OfferedNames:
        if (state, kind) not in self._names:
            self._names[state, kind] = OfferedNames.of(self.anywhere_in(state), kind)
        return self._names[state, kind]

    def ranked(self, patterns: Iterable[Pattern]) -> list[str]:
        """The names of elements, starting with those that this document uses most."""
        options = frozenset(pattern for pattern in patterns if pattern.kind is ELEMENT)
        if options not in self._rankings:
            names = names_of(options)
            self._rankings[options] = sorted(names, key=lambda name: (-self._uses[name], len(name), name))
        return self._rankings[options]

    def elements(
        self, patterns: Collection[Pattern], near: _Element, *, most: int = 6, beside: str | None = None
    ) -> list[Message]:
        """A short list. Where a name looks like another in it, or like `beside`, its namespace is shown."""
        beside = beside if beside and self.has_namesake(beside) else None
        if (alike := (frozenset(patterns), most, beside, *near.nsmap.items())) not in self._lists:
            self._lists[alike] = self._list(patterns, near, most, beside)
        return self._lists[alike]

    def _list(
        self, patterns: Collection[Pattern], near: _Element, most: int, beside: str | None
    ) -> list[Message]:
        names = self.ranked(patterns)
        first = names[: most + 1]
        others = [*first, *filter(None, [beside])]
        shown = [shown_element(name, near, has_namesake=bool(namesakes(name, others))) for name in first]
        wild = shown_wildcards((pattern for pattern in patterns if pattern.kind is ELEMENT), near)
        return truncated([*shown, *wild], len(names) + len(wild), most)

    def namesake_advice(self, element: _Element) -> Message | None:
        """Advice for an element that could be taken for its namesake in the document's own namespace."""
        name = str(element.tag)
        if element.prefix or split(name)[0] == split(str(self.document.root.tag))[0]:
            return None
        return self.namespace_advice(element) if self.has_namesake(name) else None

    def namespace_advice(self, element: _Element) -> Message:
        return say("relaxng.is-in", element=qualified_name(element), namespace=namespace_of(str(element.tag)))

    def from_dtd(self, element: _Element, attribute: str) -> Message | None:
        is_default = self.has_text and self.document.is_supplied_by_dtd(element, attribute)
        return say("relaxng.from-dtd") if is_default else None

"""What is said of an attribute that is out of place or missing, and how to fix it."""

from collections import Counter
from collections.abc import Iterator

from lxml.etree import _Element

from teilint.documents import edits
from teilint.documents.names import qualified_attribute, qualified_name, written_attribute
from teilint.findings import Fix, Message, say
from teilint.namespaces import XML, split
from teilint.phrasing import quotable
from teilint.relaxng.datatypes.builtin import ValueContext
from teilint.relaxng.engine.recovery import missing_attributes
from teilint.relaxng.engine.states import State
from teilint.relaxng.messages.offers import (
    Complaint,
    OfferedNames,
    Offers,
    differs_only_in_case,
    intended_name,
    names_of,
    namesakes,
    namespace_of,
    shown_attribute,
    shown_wildcards,
    truncated,
)
from teilint.relaxng.messages.values import description
from teilint.relaxng.patterns import ATTRIBUTE, TEXT, VALUE, Pattern, leaves

_MOST_FIXES = 5
# Past this, a tag's attributes are not compared with one another, which takes time by their square.
_MOST_COMPARED = 20


class AttributeMessages:
    """Messages and fixes for the attributes of one document."""

    def __init__(self, offers: Offers) -> None:
        self.offers = offers
        self.states = offers.states
        self.document = offers.document
        self._uses: dict[object, Counter[object]] = {}
        self._open: dict[State, OfferedNames] = {}
        self._values: dict[str, Counter[str]] = {}
        self._strays: dict[object, tuple[Message, Message, str | None]] = {}

    def _declared(self, state: State) -> frozenset[str]:
        return self.offers.names_in(state, ATTRIBUTE).plain

    def _required(self, state: State) -> list[list[Pattern]]:
        return missing_attributes(self.offers.grammar.builder.choice(rest for _, rest in state.candidates))

    def _still_open(self, state: State) -> OfferedNames:
        if state not in self._open:
            rests = (leaf for _, rest in state.candidates for leaf in leaves(rest))
            self._open[state] = OfferedNames.of([*state.free.values(), *rests], ATTRIBUTE)
        return self._open[state]

    def _on_any_declaration(self, element: _Element) -> OfferedNames:
        declarations = frozenset(self.offers.grammar.elements_by_name.get(str(element.tag), ()))
        return self.offers.names_in(self.states.entered(declarations), ATTRIBUTE)

    def stray(self, state: State, name: str, element: _Element) -> Complaint:
        beside = tuple(element.attrib) if len(element.attrib) < _MOST_COMPARED else element
        alike = (state, name, element.tag, element.prefix, beside, *element.nsmap.items())
        if alike not in self._strays:
            if name in self._declared(state):
                return self._conflict(state, name, element)
            self._strays[alike] = self._stray(state, name, element)
        claim, advice, guess = self._strays[alike]
        if from_dtd := self.offers.from_dtd(element, name):
            return Complaint(claim.then(from_dtd, say("attribute-not-allowed.remove-default")))
        return Complaint(claim.then(advice), self._fixes(state, name, element, guess))

    def _stray(self, state: State, name: str, element: _Element) -> tuple[Message, Message, str | None]:
        """The claim, the advice, and the name that was probably meant."""
        attribute, holder = qualified_attribute(name, element), qualified_name(element)
        declared = self._declared(state)
        # The prefix xml: always means the same, so it tells two names apart by itself.
        twins = [each for each in namesakes(name, declared) if XML not in (split(each)[0], split(name)[0])]
        if twins:
            claim = say(
                "attribute-not-allowed.namesake",
                attribute=attribute,
                namespace=namespace_of(name),
                element=holder,
            )
        else:
            claim = say("attribute-not-allowed.here", attribute=attribute, element=holder)
        elsewhere = self._on_any_declaration(element)
        if elsewhere.admit(name):
            return claim, say("attribute-not-allowed.elsewhere", element=holder), None
        open_ = self._still_open(state)
        absent = open_.plain.difference(element.keys())
        if guess := self._intended_name(state, name, declared):
            shown = shown_attribute(guess, element, has_namesake=guess in twins)
            if guess in absent:
                return claim, say("common.did-you-mean", name=shown), guess
            if guess in element.attrib:
                return claim, say("attribute-not-allowed.doubled", other=shown), None
        if self.offers.names_in(state, ATTRIBUTE).is_empty and elsewhere.is_empty:
            return claim, say("attribute-not-allowed.takes-none", element=holder), None
        used = self._uses_on(element)
        ranked = sorted(absent, key=lambda other: (-used[other], len(other), other))
        wild = shown_wildcards(open_.wildcards, element)
        if options := [*(shown_attribute(other, element) for other in ranked[:7]), *wild]:
            listed = truncated(options, len(ranked) + len(wild), 6)
            return claim, say("attribute-not-allowed.use", attributes=listed), None
        return claim, say("attribute-not-allowed.remove"), None

    def _intended_name(self, state: State, name: str, known: frozenset[str]) -> str | None:
        """A faint likeness is enough if the attribute that it suggests is required and missing."""
        if required := self._required(state):
            faint = intended_name(name, known, loosely=True)
            if any(faint in names_of(step) for step in required):
                return faint
        return intended_name(name, known)

    def _uses_on(self, element: _Element) -> Counter[object]:
        if element.tag not in self._uses:
            twins = self.document.root.iter(str(element.tag))
            self._uses[element.tag] = Counter(name for twin in twins for name in twin.attrib)
        return self._uses[element.tag]

    def _fixes(self, state: State, name: str, element: _Element, guess: str | None) -> Iterator[Fix]:
        if guess:
            title = say("relaxng.rename", name=shown_attribute(guess, element))
            made = edits.rename_attribute(self.document, element, name, guess)
            yield from edits.as_fixes(title, made, safe=self._is_certain(state, name, element, guess))
        title = say("attribute-not-allowed.delete", attribute=qualified_attribute(name, element))
        yield from edits.as_fixes(title, edits.remove_attribute(self.document, element, name))

    def _is_certain(self, state: State, name: str, element: _Element, guess: str) -> bool:
        """Whether only the letter case is wrong, and the right name collides with nothing."""
        names = list(map(str, element.attrib))
        if (
            len(names) >= _MOST_COMPARED
            or not differs_only_in_case(name, guess, self._declared(state))
            or not differs_only_in_case(guess, name, names)
        ):
            return False
        value, use = element.get(name, ""), self.states.use(state, guess)
        if use.id_type == "ID" and self._values_of(guess)[value.strip()] > 1:
            return False
        if (renamed := self._past(state, guess, element, value)) is None:
            return False
        later = names[names.index(name) + 1 :]
        return all(self._allows(renamed, each) or not self._allows(state, each) for each in later)

    def _values_of(self, name: str) -> Counter[str]:
        """In the whole document, with the name in any letter case."""
        if (folded := name.casefold()) not in self._values:
            items = (item for element in self.document.root.iter("*") for item in element.items())
            self._values[folded] = Counter(value.strip() for key, value in items if key.casefold() == folded)
        return self._values[folded]

    def _allows(self, state: State, name: str) -> bool:
        return bool(self.states.use(state, name).patterns)

    def _past(self, state: State, name: str, element: _Element, value: str | None) -> State | None:
        """The state after an attribute, with any value if none is given. None if it is refused."""
        use, accepts = self.states.use(state, name), self.states.derivatives.accepts_text
        context = ValueContext(element.nsmap, self.document.unparsed_entities)
        matched = [each for each in use.patterns if value is None or accepts(each.parts[0], value, context)]
        if not matched:
            return None
        return state if use.free else self.states.after_attribute(state, frozenset(matched))

    def _conflict(self, state: State, name: str, element: _Element) -> Complaint:
        """The element may have the attribute, but not beside those before it."""
        names, known = list(map(str, element.attrib)), self._declared(state)
        earlier = [each for each in names[: names.index(name)] if each in known and each not in state.free]
        start = self.states.entered(frozenset(declaration for declaration, _ in state.candidates))

        def excludes(other: str, value: str | None) -> bool:
            following = self._past(start, other, element, value)
            return following is not None and not self._allows(following, name)

        rivals = []
        for other in earlier:
            if excludes(other, None):
                rivals.append(shown_attribute(other, element))
            elif excludes(other, value := element.get(other, "")):
                written = qualified_attribute(other, element)
                rivals.append(say("attribute-not-allowed.with-value", name=written, value=quotable(value)))
        all_earlier = [shown_attribute(each, element) for each in earlier] or [
            say("attribute-not-allowed.its-others")
        ]
        message = say(
            "attribute-not-allowed.conflict",
            attribute=qualified_attribute(name, element),
            element=qualified_name(element),
            others=rivals or all_earlier,
        ).then(
            say("attribute-not-allowed.remove-one", earlier=all_earlier), self.offers.from_dtd(element, name)
        )
        return Complaint(message, self._fixes(state, name, element, None))

    def unreported_missing(self, state: State, element: _Element) -> list[list[Pattern]]:
        """The required attributes that are missing. One that is misspelt or excluded has had its message."""
        known = self._declared(state)
        present = {
            name if name in known else intended_name(name, known, loosely=True)
            for name in map(str, element.attrib)
        }
        return [step for step in self._required(state) if present.isdisjoint(names_of(step))]

    def missing(self, steps: list[list[Pattern]], element: _Element) -> Complaint:
        holder, options = qualified_name(element), [sorted(names_of(step)) for step in steps]
        only = written_attribute(options[0][0], element) if [len(each) for each in options] == [1] else None
        if only:
            message = say("attribute-missing.one", element=holder, attribute=only)
        else:
            shown = (
                [shown_attribute(name, element) for name in names] or shown_wildcards(step[:1], element)
                for names, step in zip(options, steps, strict=True)
            )
            needs = [say("attribute-missing.either", attributes=each) for each in shown]
            message = say("attribute-missing.several", element=holder, attributes=needs)
        if len(steps) == len(steps[0]) == 1 and steps[0][0].parts[0] is not TEXT:
            message = message.then(say("datatypes.must-be", what=description(steps[0][0].parts[0])))
        return Complaint(message, self._additions(steps, element))

    def _additions(self, steps: list[list[Pattern]], element: _Element) -> Iterator[Fix]:
        """A fix for each way to give the first; the others are added in their first way."""
        ways = [[(name, value) for each in step for name, value in _ways_to_give(each)] for step in steps]
        if not all(ways):
            return
        for first in sorted(set(ways[0]))[:_MOST_FIXES]:
            values = dict([first, *map(min, ways[1:])])
            added = [
                say("attribute-missing.assignment", name=qualified_attribute(name, element), value=value)
                for name, value in values.items()
            ]
            made = edits.add_attributes(self.document, element, values)
            yield from edits.as_fixes(say("attribute-missing.insert", attributes=added), made)


def _ways_to_give(attribute: Pattern) -> list[tuple[str, str]]:
    """With each value of a short list. Any other value is left empty, for only the encoder knows it."""
    options = leaves(attribute.parts[0])
    is_listed = 0 < len(options) <= _MOST_FIXES and all(leaf.kind is VALUE for leaf in options)
    values = [leaf.payload.text for leaf in options] if is_listed else [""]
    return [(name, value) for name in names_of([attribute]) for value in values]

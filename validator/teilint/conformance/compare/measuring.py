"""Measure the extent of widenings, so that a baseline can tell when one has grown."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from teilint.conformance.classification.causes import NOT_OWN
from teilint.conformance.compare.extent import (
    ANY_TEXT,
    AS_IN_TEI,
    BEYOND_TEI,
    FOREIGN,
    REFUSED,
    STRAY,
    Extent,
    Spot,
)
from teilint.conformance.compare.filling import representative_names
from teilint.conformance.compare.sequences import as_value
from teilint.conformance.compare.widening import Sides, Widening
from teilint.conformance.values.comparison import ValueComparison, is_anything
from teilint.conformance.values.languages import atoms
from teilint.namespaces import TEI, split
from teilint.relaxng.engine.derivatives import ONLY_TEXT, Leaves
from teilint.relaxng.engine.states import States
from teilint.relaxng.names import NameClass
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    DATA,
    ELEMENT,
    EMPTY,
    LIST,
    NOT_ALLOWED,
    TYPED,
    VALUE,
    Pattern,
    leaves,
    name_class_of,
)
from teilint.resources import digest

_MAX_STATES = 400
_IN_SEQUENCES = ("child", "missing-child", "text")
_NOT_OWN = NameClass(namespaces=NOT_OWN)
_PRESENT = Extent.only("present")

# A letter, and the patterns that it matches in each grammar.
_Letter = tuple[str, Leaves, Leaves]


class Measurer:
    """Measures widenings. It needs all that were found, with each place where a new element may stand."""

    def __init__(self, sides: Sides, widenings: Iterable[Widening]) -> None:
        self._sides = sides
        self._own = ValueComparison(sides.mine.derivatives, sides.mine.derivatives)
        self._theirs = set(sides.theirs.grammar.elements)
        self._places: dict[str, list[Widening]] = {}
        self._strays: dict[Pattern, set[str]] = {}
        for each in (each for each in widenings if each.difference.kind == "child"):
            self._places.setdefault(each.difference.name, []).append(each)
            self._strays.setdefault(each.route.element, set()).add(each.difference.name)
        self._children = cache(self._of_children)
        self._values = cache(self._of_values)
        self._shape = cache(self._shape_of)

    def spots(self, group: Sequence[Widening], effect: str) -> tuple[Spot, ...]:
        """The spots of a group. An unclean widening does not grow by the clean extensions around it."""
        found = (each for widening in group for each in self._of(widening, exact=effect == "clean"))
        return tuple(sorted({Spot(effect, *key, extent.written()) for key, extent in found}))

    def _of(self, widening: Widening, *, exact: bool) -> Iterator[tuple[tuple[str, str, str], Extent]]:
        kind, name, route = widening.difference.kind, widening.difference.name, widening.route
        holder, mine = _short(route.name), self._sides.mine.grammar.content(route.element)
        if kind in ("element", "unchecked"):
            yield from self._of_declaration(holder, route.element, exact)
            for place in self._places.get(route.name, ()):
                yield from self._of(place, exact=exact)
            return
        theirs = self._counterpart(widening)
        if kind in _IN_SEQUENCES:
            strays = frozenset(self._strays.get(route.element, ()))
            contents = (
                self._sides.mine.derivatives.closed(mine, EMPTY),
                self._sides.theirs.derivatives.closed(theirs, EMPTY),
            )
            extent, name = self._children(*contents, strays, exact), name and _short(name)
        elif kind == "content":
            extent = self._values(
                _content_value(self._sides.mine, mine), _content_value(self._sides.theirs, theirs)
            )
        elif kind in ("attribute", "value", "identifier"):
            allowed = _value_of(self._sides.theirs, theirs, name) if kind == "value" else NOT_ALLOWED
            extent = self._values(_value_of(self._sides.mine, mine, name), allowed)
        elif kind == "missing-attribute":
            extent = _PRESENT
        else:
            extent = Extent.only(self._shape(mine) if kind == "ambiguity" else self._bound_attributes(mine))
        yield (kind, name, holder), extent

    def _counterpart(self, widening: Widening) -> Pattern:
        """Some widenings come from a comparison with a TEI that lacks what the ODD does not select."""
        grammar, others = self._sides.theirs.grammar, widening.route.descent.pair.others
        declarations = (
            others if others <= self._theirs else grammar.elements_by_name.get(widening.route.name, ())
        )
        return grammar.builder.choice(map(grammar.content, declarations))

    def _of_declaration(
        self, name: str, element: Pattern, exact: bool
    ) -> Iterator[tuple[tuple[str, str, str], Extent]]:
        """All that an element takes is beyond TEI, if TEI does not have it."""
        mine = self._sides.mine
        content = mine.grammar.content(element)
        children = mine.derivatives.closed(content, EMPTY)
        yield ("element", "", name), self._children(children, NOT_ALLOWED, frozenset(), exact)
        if element in leaves(mine.grammar.start):
            yield ("root", "", name), _PRESENT
        if any(leaf.kind in TYPED for leaf in leaves(content)):
            yield ("content", "", name), self._values(_content_value(mine, content), NOT_ALLOWED)
        if bound := self._bound_attributes(content):
            yield ("attribute-combination", "", name), Extent.only(bound)
        for leaf in (leaf for leaf in leaves(content) if leaf.kind is ATTRIBUTE):
            for attribute in representative_names(leaf.payload, [_NOT_OWN]):
                if exact or _NOT_OWN.holds(attribute):
                    yield ("attribute", attribute, name), self._values(leaf.parts[0], NOT_ALLOWED)

    def _of_children(self, mine: Pattern, theirs: Pattern, strays: frozenset[str], exact: bool) -> Extent:
        """Children that TEI treats alike here are one letter, so that selecting more changes nothing."""
        classes = [leaf.payload.names for leaf in leaves(theirs) if leaf.kind is ELEMENT]
        roles = self._roles(theirs)
        letters: list[_Letter] = [("#text", ONLY_TEXT, ONLY_TEXT)]
        for element in (leaf for leaf in leaves(mine) if leaf.kind is ELEMENT):
            for name in representative_names(element.payload.names, [*classes, _NOT_OWN]):
                rivals = frozenset(leaf for leaf in roles if leaf.payload.names.holds(name))
                is_foreign = not _NOT_OWN.holds(name) or (
                    element.payload.names.is_wildcard and not split(name)[0]
                )
                if rivals and name not in strays:
                    letter = "like " + min(roles[each] for each in rivals)
                elif is_foreign and not exact:
                    letter = FOREIGN
                else:
                    letter = (STRAY if name in strays else "") + _short(name)
                letters.append((letter, frozenset([element]), rivals))
        return self._automaton(mine, theirs, letters)

    def _roles(self, content: Pattern) -> dict[Pattern, str]:
        """For each child, the first name of those that are its alternatives wherever it may stand."""
        contexts: dict[Pattern, set[tuple[Pattern, int]]] = {}
        parts = [content]
        seen = {content}
        for part in parts:
            for index, inner in enumerate(part.parts if part.kind not in TYPED else ()):
                if inner.kind is ELEMENT:
                    contexts.setdefault(inner, set()).add((part, 0 if part.kind is CHOICE else index))
                elif inner not in seen:
                    seen.add(inner)
                    parts.append(inner)
        if content.kind is ELEMENT:
            contexts[content] = set()
        firsts: dict[frozenset[tuple[Pattern, int]], str] = {}
        labels = {each: _short(representative_names(each.payload.names, ())[0]) for each in contexts}
        ordered = sorted(contexts, key=labels.__getitem__)
        return {each: firsts.setdefault(frozenset(contexts[each]), labels[each]) for each in ordered}

    def _of_values(self, mine: Pattern, theirs: Pattern) -> Extent:
        """A letter for each value or datatype that TEI does not allow, and a sequence for each list."""
        builder, values = self._sides.mine.grammar.builder, self._sides.values
        wider = [
            atom for atom in atoms(mine) if theirs is NOT_ALLOWED or not values.inclusion(atom, theirs).proved
        ]
        if any(map(is_anything, wider)):
            return Extent.only(ANY_TEXT)
        their_words = self._sides.theirs.grammar.builder.choice(
            word for atom in atoms(theirs) if atom.kind is LIST for word in leaves(atom.parts[0])
        )
        singles = [atom for atom in wider if atom.kind in (DATA, VALUE)]
        words = [word for atom in wider if atom.kind is LIST for word in leaves(atom.parts[0])]
        letters: list[_Letter] = [
            (self._letter(each, singles), frozenset([each]), frozenset()) for each in singles
        ]
        for word in words:
            is_teis = (
                their_words is not NOT_ALLOWED and values.inclusion(word, their_words, words=True).proved
            )
            letters.append(
                ("word of TEI's" if is_teis else self._letter(word, words), frozenset([word]), frozenset())
            )
        sequences = builder.choice(atom.parts[0] if atom.kind is LIST else atom for atom in wider)
        return self._automaton(sequences, NOT_ALLOWED, letters)

    def _letter(self, atom: Pattern, others: Sequence[Pattern]) -> str:
        """A value that an open list only suggests is no more than its datatype."""
        datatypes = (each for each in others if each.kind is DATA and atom.kind is VALUE)
        return self._described(
            next((each for each in datatypes if self._own.inclusion(atom, each).proved), atom)
        )

    def _automaton(self, mine: Pattern, theirs: Pattern, letters: list[_Letter]) -> Extent:
        """Of one that is too large there is only a checksum, so that any change to it counts as growth."""
        joined: dict[str, tuple[Leaves, Leaves]] = {}
        for letter, own, rivals in sorted(letters, key=lambda each: each[0]):
            before = joined.get(letter, (own, rivals))
            joined[letter] = before[0] | own, before[1] | rivals
        my_after, their_after = self._sides.mine.derivatives.after, self._sides.theirs.derivatives.after
        states, numbers, moves = [(mine, theirs)], {(mine, theirs): 0}, []
        for my_rest, their_rest in states:
            if len(states) > _MAX_STATES:
                return Extent.only(self._shape(mine))
            following = {}
            for letter, (own, rivals) in joined.items():
                if (rest := my_after(my_rest, own)) is not NOT_ALLOWED:
                    if (state := (rest, their_after(their_rest, rivals))) not in numbers:
                        numbers[state] = len(states)
                        states.append(state)
                    following[letter] = numbers[state]
            moves.append(following)
        statuses = [
            (AS_IN_TEI if other.nullable else BEYOND_TEI) if own.nullable else REFUSED
            for own, other in states
        ]
        if BEYOND_TEI not in statuses:  # What TEI takes depends on attributes, which are left out here.
            statuses = [status and BEYOND_TEI for status in statuses]
        return Extent.of(statuses, moves)

    def _bound_attributes(self, content: Pattern) -> str:
        """A checksum of those that are required or depend on each other; empty if there are none."""
        bound = self._sides.mine.without_free_attributes(content, {})
        return self._shape(bound, True) if bound.has_attributes else ""

    def _described(self, atom: Pattern) -> str:
        if atom.kind is VALUE:
            return f"{atom.payload.datatype.name} {json.dumps(atom.payload.text, ensure_ascii=False)}"
        facets = (f"{name}={value}" for name, value in sorted(atom.payload.parameters))
        return " ".join([atom.payload.name, *facets, *(f"except {self._shape(part)}" for part in atom.parts)])

    def _shape_of(self, pattern: Pattern, only_attributes: bool = False) -> str:
        """A checksum of how it is written, whatever the order of its alternatives."""
        if only_attributes and not pattern.has_attributes:
            return "none" if pattern is EMPTY else "content"
        own = ""
        if pattern.kind in (ELEMENT, ATTRIBUTE):
            names = name_class_of(pattern)
            own = json.dumps([names.everything, sorted(names.namespaces), sorted(names.names)])
        elif pattern.kind in (DATA, VALUE):
            own = self._described(pattern)
        inner = () if only_attributes and pattern.kind is ATTRIBUTE else pattern.parts
        parts = [self._shape(part, only_attributes) for part in inner]
        return digest(
            json.dumps([pattern.kind.name, own, sorted(parts) if pattern.kind is CHOICE else parts]).encode()
        )[:16]


def _short(name: str) -> str:
    """TEI's elements go without their namespace."""
    namespace, local = split(name)
    return local if namespace == TEI else f"{{{namespace}}}{local}"


def _value_of(side: States, content: Pattern, name: str) -> Pattern:
    return side.grammar.builder.choice(
        each.parts[0] for each in side.derivatives.attributes(content).matching(name)
    )


def _content_value(side: States, content: Pattern) -> Pattern:
    return as_value(side.derivatives, side.derivatives.closed(content, EMPTY))

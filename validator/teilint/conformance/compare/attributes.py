"""Compare the attributes of two elements, and find the contents that they can leave."""

from collections.abc import Iterator
from typing import NamedTuple

from teilint.conformance.compare.filling import AttributeItem, Item, representative_names
from teilint.conformance.compare.widening import Difference, Kind, Sides
from teilint.conformance.values.languages import atoms
from teilint.relaxng.engine.recovery import missing_attributes
from teilint.relaxng.engine.states import States, id_type_of
from teilint.relaxng.messages.offers import names_of
from teilint.relaxng.patterns import ATTRIBUTE, EMPTY, NOT_ALLOWED, Pattern, leaves

_MAX_COMBINATIONS = 2_000


class Opening(NamedTuple):
    """A start tag with `items`, and the content that each grammar then expects."""

    items: tuple[Item, ...]
    mine: Pattern
    theirs: Pattern


class AttributeComparison:
    """Compares plain optional attributes one by one, and the others in every combination."""

    def __init__(self, sides: Sides, mine: Pattern, theirs: Pattern) -> None:
        self.sides = sides
        self.differences: dict[tuple[Kind, str], Difference] = {}
        self.my_free: dict[str, Pattern] = {}
        self.their_free: dict[str, Pattern] = {}
        mine = sides.mine.without_free_attributes(mine, self.my_free)
        theirs = sides.theirs.without_free_attributes(theirs, self.their_free)
        self.their_bound = sides.theirs.derivatives.attributes(theirs)
        classes = [
            leaf.payload for leaf in (*_attributes(mine), *_attributes(theirs), *self.their_free.values())
        ]
        # Two invented names, as a wildcard can match several attributes that differ in nothing else.
        bound = {
            name: None
            for leaf in _attributes(mine)
            for name in representative_names(leaf.payload, classes, 2)
        }
        for name, attribute in self.my_free.items():
            if self.their_bound.matching(name):
                bound[name] = None
            else:
                self._compare_alone(Opening((), mine, theirs), name, attribute)
        openings = [Opening((), mine, theirs)]
        for name in bound:
            following: dict[tuple[Pattern, Pattern], Opening] = {}
            for opening in (each for before in openings for each in self._with_and_without(before, name)):
                if sides.filling.can_satisfy(opening.mine):
                    following.setdefault((opening.mine, opening.theirs), opening)
            openings = sorted(following.values(), key=lambda opening: len(opening.items))
            if len(openings) > _MAX_COMBINATIONS:
                self._note("ambiguity", name, (), mine)
                del openings[_MAX_COMBINATIONS:]
        self.openings = list(self._closed(openings, theirs))

    def _note(self, kind: Kind, name: str, items: tuple[Item, ...], rest: Pattern, *details: str) -> None:
        if self.sides.filling.can_satisfy(rest):
            self.differences.setdefault((kind, name), Difference(kind, name, items, rest, details))

    def _compare_alone(self, before: Opening, name: str, attribute: Pattern) -> None:
        """An attribute on which nothing else depends in their grammar. `before.mine` is what follows it."""
        if name in self.their_free:
            self._compare_values(before, name, attribute.parts[0], self.their_free[name].parts[0])
        else:
            self._note(
                "attribute", name, (*before.items, AttributeItem(name, attribute.parts[0])), before.mine
            )

    def _compare_values(self, before: Opening, name: str, mine: Pattern, theirs: Pattern) -> None:
        proved, examples = self.sides.values.inclusion(mine, theirs)
        if not proved:
            item = AttributeItem(name, mine, examples[0] if examples else None)
            self._note("value", name, (*before.items, item), before.mine, *examples)
        elif id_type_of(theirs) and id_type_of(theirs) != id_type_of(mine):
            self._note("identifier", name, (*before.items, AttributeItem(name, mine)), before.mine)

    def _with_and_without(self, opening: Opening, name: str) -> Iterator[Opening]:
        mine, theirs = self.sides.mine, self.sides.theirs
        items, my_rest, their_rest = opening
        yield Opening(items, _without(mine, my_rest, name), _without(theirs, their_rest, name))
        own = (
            [self.my_free[name]]
            if name in self.my_free
            else mine.derivatives.attributes(my_rest).matching(name)
        )
        for attribute in own:
            rest = my_rest
            if name not in self.my_free:
                rest = _without(
                    mine, mine.derivatives.after_attribute(my_rest, frozenset((attribute,))), name
                )
            for item, after in self._matched(Opening(items, rest, their_rest), name, attribute):
                yield Opening((*items, item), rest, _without(theirs, after, name))

    def _matched(
        self, before: Opening, name: str, attribute: Pattern
    ) -> Iterator[tuple[AttributeItem, Pattern]]:
        """The attribute, with what surely follows it in their grammar; after a difference, with what may."""
        derivatives, value = self.sides.theirs.derivatives, attribute.parts[0]
        rivals = derivatives.attributes(before.theirs).matching(name)
        if not rivals:
            if self.their_bound.matching(name):
                others = [item.name for item in before.items if isinstance(item, AttributeItem)]
                items = (*before.items, AttributeItem(name, value))
                self._note("attribute-combination", name, items, before.mine, *others)
            else:
                self._compare_alone(before, name, attribute)
            yield AttributeItem(name, value), before.theirs
            return
        choice = derivatives.builder.choice
        by_rest: dict[Pattern, list[Pattern]] = {}
        for rival in rivals:
            by_rest.setdefault(derivatives.after_attribute(before.theirs, frozenset((rival,))), []).append(
                rival.parts[0]
            )
        self._compare_values(before, name, value, choice(rival.parts[0] for rival in rivals))
        for atom in atoms(value) if len(by_rest) > 1 else ():
            sure = [
                rest
                for rest, each in by_rest.items()
                if self.sides.values.inclusion(atom, choice(each)).proved
            ]
            if not sure:
                self._note("ambiguity", name, (*before.items, AttributeItem(name, atom)), before.mine)
            yield AttributeItem(name, atom), choice(sure or by_rest)
        if len(by_rest) == 1:
            yield AttributeItem(name, value), next(iter(by_rest))

    def _closed(self, openings: list[Opening], their_content: Pattern) -> Iterator[Opening]:
        mine, theirs = self.sides.mine.derivatives, self.sides.theirs.derivatives
        seen = set()
        for items, my_rest, their_rest in openings:
            my_rest, their_rest = mine.closed(my_rest), theirs.closed(their_rest)
            if not self.sides.filling.can_satisfy(my_rest):
                continue
            if their_rest is NOT_ALLOWED and their_content is not NOT_ALLOWED:
                present = {item.name for item in items if isinstance(item, AttributeItem)}
                steps = [sorted(names_of(step)) for step in missing_attributes(their_content)]
                for names in [step for step in steps if present.isdisjoint(step)] or [[]]:
                    self._note("missing-attribute", names[0] if names else "", items, my_rest, *names)
                their_rest = theirs.closed(their_content, EMPTY)
            if (my_rest, their_rest) not in seen:
                seen.add((my_rest, their_rest))
                yield Opening(items, my_rest, their_rest)


def _attributes(pattern: Pattern) -> list[Pattern]:
    return [leaf for leaf in leaves(pattern) if leaf.kind is ATTRIBUTE] if pattern.has_attributes else []


def _without(side: States, pattern: Pattern, name: str) -> Pattern:
    """Once a name has had its turn it cannot come again, and combinations that differ only in it merge."""
    if not pattern.has_attributes:
        return pattern
    if pattern.kind is ATTRIBUTE:
        return NOT_ALLOWED if not pattern.payload.is_wildcard and pattern.payload.names == {name} else pattern
    if not side.derivatives.attributes(pattern).named.get(name):
        return pattern
    return side.grammar.builder.rebuilt(pattern.kind, [_without(side, part, name) for part in pattern.parts])

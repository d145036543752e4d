"""Random documents that are meant to match a grammar."""

from itertools import islice

from lxml import etree

from teilint.conformance.compare.filling import Filling, representative_names
from teilint.conformance.values.comparison import texts_of
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    CHOICE,
    ELEMENT,
    EMPTY,
    INTERLEAVE,
    ONE_OR_MORE,
    OPERATORS,
    TEXT,
)


class Generator:
    """It seeks out the elements in `favourites`, and takes the cheapest way once its fuel is spent."""

    def __init__(self, grammar, chance, favourites=()):
        self.grammar, self.chance = grammar, chance
        self.favourites = {e for name in favourites for e in grammar.elements_by_name.get(name, ())}
        self.filling = Filling(grammar, Derivatives(grammar.builder), grammar.elements_by_name)

    def document(self):
        self.fuel, holder = 25, etree.Element("holder")
        self.fill(self.grammar.start, holder)
        return etree.tostring(holder[0], encoding="unicode")

    def text(self, pattern):
        return self.chance.choice(list(islice(texts_of(pattern, self.filling.derivatives), 6)))

    def fill(self, pattern, parent):
        chance, parts = self.chance, list(pattern.parts)
        if pattern.kind is CHOICE:
            options = [part for part in parts if self.filling.can_satisfy(part)]
            if self.fuel <= 0 or (
                EMPTY in parts and chance.random() < (0.9 if pattern.has_attributes else 0.4)
            ):
                options = [min(options, key=self.filling.cost)]
            elif chance.random() < 0.7:
                options = [part for part in options if part in self.favourites] or options
            self.fill(chance.choice(options), parent)
        elif pattern.kind in OPERATORS:
            if pattern.kind is INTERLEAVE:
                chance.shuffle(parts)
            for part in parts * (
                chance.randint(1, 3) if pattern.kind is ONE_OR_MORE and self.fuel > 0 else 1
            ):
                self.fill(part, parent)
        elif pattern.kind is ELEMENT:
            self.fuel -= 1
            name = chance.choice(representative_names(pattern.payload.names, ()))
            self.fill(self.grammar.content(pattern), etree.SubElement(parent, name))
        elif pattern.kind is ATTRIBUTE:
            parent.set(chance.choice(representative_names(pattern.payload, ())), self.text(parts[0]))
        elif pattern is not EMPTY:
            text = "words" if pattern is TEXT else self.text(pattern)
            setattr(*((parent[-1], "tail") if len(parent) else (parent, "text")), text)

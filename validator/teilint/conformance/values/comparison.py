"""Whether every text that one value pattern accepts is accepted by another."""

from collections.abc import Hashable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from teilint.conformance.values.acceptors import Combined, Expression, Normalised, TooLarge, only_in
from teilint.conformance.values.hierarchy import implies
from teilint.conformance.values.languages import STRINGS, UNCOLLAPSED, atoms, language
from teilint.relaxng.datatypes.builtin import INTEGER_RANGES
from teilint.relaxng.datatypes.datatype import KEEPS_SPACE
from teilint.relaxng.datatypes.samples import near_limits, samples
from teilint.relaxng.datatypes.xmlnames import tokens
from teilint.relaxng.engine.derivatives import Derivatives, datatypes_in
from teilint.relaxng.patterns import CHOICE, DATA, EMPTY, LIST, NOT_ALLOWED, TEXT, VALUE, Pattern, leaves

# Tried before any search, as they make witnesses that are easy to read.
_PROBES = (
    "text",
    "two words",
    "1",
    "-1",
    "2",
    "0.5",
    "100000000000000000000",
    "",
    "a:b",
    "%",
    "9999-12-31",
    "0001",
)
_MAX_TRIES = 300


class Inclusion(NamedTuple):
    """A comparison's outcome: refuted if there are `examples`; else `proved`, or neither."""

    proved: bool
    examples: tuple[str, ...] = ()


def texts_of(pattern: Pattern, derivatives: Derivatives) -> Iterator[str]:
    """Some texts that match."""
    for atom in atoms(pattern):
        yield from (text for text in _guesses(atom, derivatives) if derivatives.accepts_text(atom, text))


def _guesses(atom: Pattern, derivatives: Derivatives) -> Iterator[str]:
    if atom.kind is VALUE:
        yield atom.payload.text
        yield from (" " + atom.payload.text, "0" + atom.payload.text)
        return
    if atom.kind is DATA:
        yield from samples(atom.payload)
    elif atom.kind is LIST:
        yield from _lists(atom.parts[0], derivatives)
    yield from _PROBES


def _lists(items: Pattern, derivatives: Derivatives) -> Iterator[str]:
    """Lists of each length, and with each item's texts."""
    words = {
        leaf: [text for text in islice(texts_of(leaf, derivatives), 12) if len(text.split()) == 1]
        for leaf in leaves(items)
    }
    queue = [("", items)]
    visits: dict[Pattern, int] = {}
    for text, rest in islice(queue, 5_000):
        if rest.nullable and text:
            yield text.strip()
        visits[rest] = visits.get(rest, 0) + 1
        if visits[rest] <= 4:
            firsts = derivatives.firsts(rest)
            for leaf in (leaf for leaf in words if leaf in firsts):
                queue += [
                    (f"{text} {word}", derivatives.after(rest, frozenset((leaf,)))) for word in words[leaf]
                ]


class ValueComparison:
    """Compares patterns of the grammar of `mine` with patterns of the grammar of `theirs`."""

    def __init__(self, mine: Derivatives, theirs: Derivatives) -> None:
        self.mine = mine
        self.theirs = theirs
        self._results: dict[tuple[Pattern, Pattern, bool], Inclusion] = {}
        self._shapes: dict[Pattern, int] = {}
        self._numbers: dict[Hashable, int] = {}

    def inclusion(self, narrow: Pattern, wide: Pattern, *, words: bool = False) -> Inclusion:
        """Whether `wide` accepts all texts of `narrow`; with `words`, those that can be items of a list."""
        if (narrow, wide, words) not in self._results:
            self._results[narrow, wide, words] = self._inclusion(narrow, wide, words)
        return self._results[narrow, wide, words]

    def _shape(self, pattern: Pattern) -> int:
        """Equal for patterns that are written alike, in whichever grammar."""
        if pattern not in self._shapes:
            parts = map(self._shape, pattern.parts)
            payload = pattern.payload
            if pattern.kind is DATA or pattern.kind is VALUE:
                kind = payload if pattern.kind is DATA else payload.datatype
                payload = (kind.name, kind.parameters, payload.value if pattern.kind is VALUE else None)
            key = (pattern.kind, frozenset(parts) if pattern.kind is CHOICE else tuple(parts), payload)
            self._shapes[pattern] = self._numbers.setdefault(key, len(self._numbers))
        return self._shapes[pattern]

    def _inclusion(self, narrow: Pattern, wide: Pattern, words: bool) -> Inclusion:
        options = atoms(wide)
        if any(map(is_anything, options)):
            return Inclusion(True)
        shapes = set(map(self._shape, options))
        results = [
            self._of_atom(atom, wide, words) for atom in atoms(narrow) if self._shape(atom) not in shapes
        ]
        examples = dict.fromkeys(example for result in results for example in result.examples)
        return Inclusion(all(result.proved for result in results), tuple(examples))

    def _of_atom(self, atom: Pattern, wide: Pattern, words: bool) -> Inclusion:
        def refutes(text: str) -> bool:
            if words and tokens(text) != [text]:
                return False
            return self.mine.accepts_text(atom, text) and not self.theirs.accepts_text(wide, text)

        if atom.kind is LIST:
            listed = (leaf.payload.text for leaf in leaves(atom.parts[0]) if leaf.kind is VALUE)
            if lost := tuple(filter(refutes, listed)):
                return Inclusion(False, lost)
        edges = (text for datatype in datatypes_in(wide) for text in near_limits(datatype))
        guesses = chain(
            islice(_guesses(atom, self.mine), _MAX_TRIES), edges if atom.kind is not VALUE else ()
        )
        if (example := next(filter(refutes, guesses), None)) is not None:
            return Inclusion(False, (example,))
        if self._evident(atom, wide):
            return Inclusion(True)
        given = atom.payload if atom.kind is DATA else atom.payload.datatype if atom.kind is VALUE else None
        possible = language(atom, self.mine, sure=False)
        if words:
            possible = Combined(all, [possible, Expression(r"\S+")])
        tried = 0
        try:
            for text in islice(
                only_in(possible, language(wide, self.theirs, sure=True, given=given)), _MAX_TRIES
            ):
                if refutes(text):
                    return Inclusion(False, (text,))
                tried += 1
        except TooLarge:
            return Inclusion(False)
        return Inclusion(not tried)

    def _evident(self, atom: Pattern, wide: Pattern) -> bool:
        """Proofs that need no search, or that automata cannot give."""
        options = atoms(wide)
        if atom.kind is VALUE:
            return any(self._value_within(atom, option) for option in options if option.kind is not VALUE)
        if atom.kind is DATA and any(_data_within(atom, option) for option in options):
            return True
        lists = [option.parts[0] for option in options if option.kind is LIST]
        if atom.kind is LIST:
            return any(self._list_within(atom.parts[0], items) for items in lists)
        return (
            bool(lists) and self._is_one_word(atom) and any(self._list_within(atom, items) for items in lists)
        )

    def _value_within(self, value: Pattern, option: Pattern) -> bool:
        """The option accepts one spelling of the value, and cannot tell the others from it."""
        name = value.payload.datatype.name
        if option is not EMPTY and not self.theirs.accepts_text(option, value.payload.text):
            return False
        types = datatypes_in(option)
        if option is EMPTY or any(datatype.builtin.contextual for datatype in types):
            return False
        if name in STRINGS:
            spaced = [t for t in types if t.name in UNCOLLAPSED]
            return name in KEEPS_SPACE or option.kind is LIST or not spaced
        family = INTEGER_RANGES if name in INTEGER_RANGES else (name,)
        return all(datatype.name in family and not datatype.patterns for datatype in types)

    def _is_one_word(self, atom: Pattern) -> bool:
        if atom.kind is not DATA:
            return False
        one_word = Expression(r"\S+")
        word = one_word if atom.payload.name in UNCOLLAPSED else Normalised(one_word, collapse=True)
        try:
            return next(only_in(language(atom, self.mine, sure=False), word), None) is None
        except TooLarge:
            return False

    def _list_within(self, narrow: Pattern, wide: Pattern) -> bool:
        queue, seen = [(narrow, wide)], {(narrow, wide)}
        for mine, theirs in queue:
            if theirs is NOT_ALLOWED or (mine.nullable and not theirs.nullable):
                return False
            for item in self.mine.firsts(mine):
                pair = (self.mine.after(mine, frozenset((item,))), self._after_item(theirs, item))
                if pair not in seen:
                    seen.add(pair)
                    queue.append(pair)
        return True

    def _after_item(self, rest: Pattern, item: Pattern) -> Pattern:
        """What surely may follow any word that matches `item`."""
        by_rest: dict[Pattern, list[Pattern]] = {}
        for leaf in self.theirs.firsts(rest):
            by_rest.setdefault(self.theirs.after(rest, frozenset((leaf,))), []).append(leaf)
        choice = self.theirs.builder.choice
        return choice(
            after for after, each in by_rest.items() if self.inclusion(item, choice(each), words=True).proved
        )


def is_anything(atom: Pattern) -> bool:
    if atom.kind is not DATA:
        return atom is TEXT
    return atom.payload.name in STRINGS and not atom.payload.parameters and not atom.parts


def _data_within(narrow: Pattern, wide: Pattern) -> bool:
    if wide.kind is not DATA or wide.parts or not implies(narrow.payload, wide.payload):
        return False
    return set(wide.payload.patterns) <= set(narrow.payload.patterns)

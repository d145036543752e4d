"""Regular expressions of XML Schema Part 2, appendix F, read into a tree."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn
from unicodedata import category

from teilint.findings import Message, say
from teilint.relaxng.datatypes.xmlnames import is_name_character, is_name_start

MAX_COUNT = 100_000
_CATEGORY = re.compile(r"L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?")
_QUANTITY = re.compile(r"\{([0-9]{1,9})(,([0-9]{0,9}))?\}")
_SINGLE_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"} | {c: c for c in "\\|.?*+(){}-[]^"}


class RegexError(ValueError):
    """Not a regular expression of XML Schema. `character` counts from 1."""

    def __init__(self, fault: Message, character: int) -> None:
        super().__init__(fault, character)
        self.fault, self.character = fault, character


class Characters:
    """A character class."""

    def __init__(
        self,
        ranges: tuple[tuple[str, str], ...] = (),
        *,
        categories: tuple[str, ...] = (),
        test: Callable[[str], bool] | None = None,
        members: tuple["Characters", ...] = (),
        negated: bool = False,
        minus: "Characters | None" = None,
    ) -> None:
        self.ranges = ranges
        self.categories = categories
        self.test = test
        self.members = members
        self.negated = negated
        self.minus = minus

    def __contains__(self, character: str) -> bool:
        listed = (
            any(low <= character <= high for low, high in self.ranges)
            or category(character).startswith(self.categories)
            or (self.test is not None and self.test(character))
            or any(character in member for member in self.members)
        )
        return listed != self.negated and not (self.minus is not None and character in self.minus)


class Quantified(NamedTuple):
    body: "Term"
    least: int
    most: int | None


class Branches:
    def __init__(self, branches: list[tuple["Term", ...]]) -> None:
        self.branches = branches


Term = Characters | Quantified | Branches

_CLASS_ESCAPES = {
    "s": Characters(((" ", " "), ("\t", "\n"), ("\r", "\r"))),
    "i": Characters(test=is_name_start),
    "c": Characters(test=is_name_character),
    "d": Characters(categories=("Nd",)),
    "w": Characters(categories=("P", "Z", "C"), negated=True),
}
_DOT = Characters((("\n", "\n"), ("\r", "\r")), negated=True)


def parse_regex(source: str) -> Branches:
    reader = RegexReader(source)
    tree = reader.branches()
    if reader.peek():
        reader.fail(say("datatypes.regex-unopened"))
    return tree


def classes_in(term: Term) -> Iterator[Characters]:
    """Every character class, nested ones included."""
    pending = [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Characters):
            yield term
            pending += [*term.members, *([term.minus] if term.minus else [])]
        elif isinstance(term, Quantified):
            pending.append(term.body)
        else:
            pending += [part for branch in term.branches for part in branch]


class RegexReader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.index = 0

    def fail(self, fault: Message) -> NoReturn:
        raise RegexError(fault, min(self.index + 1, len(self.source)))

    def peek(self, length: int = 1) -> str:
        return self.source[self.index : self.index + length]

    def take(self) -> str:
        if not (character := self.peek()):
            self.fail(say("datatypes.regex-ends-early"))
        self.index += 1
        return character

    def skip(self, text: str) -> bool:
        found = self.source.startswith(text, self.index)
        self.index += len(text) if found else 0
        return found

    def branches(self) -> Branches:
        branches = []
        while True:
            pieces = []
            while self.peek() not in ("", "|", ")"):
                pieces.append(self.quantified(self.atom()))
            branches.append(tuple(pieces))
            if not self.skip("|"):
                return Branches(branches)

    def quantified(self, atom: Term) -> Term:
        for sign, least, most in (("?", 0, 1), ("*", 0, None), ("+", 1, None)):
            if self.skip(sign):
                return Quantified(atom, least, most)
        if self.peek() != "{":
            return atom
        if not (match := _QUANTITY.match(self.source, self.index)):
            self.fail(say("datatypes.regex-bad-count", forms=["{2}", "{2,}", "{2,5}"]))
        least = int(match[1])
        most = least if not match[2] else int(match[3]) if match[3] else None
        if most is not None and most < least:
            self.fail(say("datatypes.regex-count-order"))
        if (most or least) > MAX_COUNT:
            self.fail(say("datatypes.regex-count-too-great", most=MAX_COUNT))
        self.index = match.end()
        return Quantified(atom, least, most)

    def atom(self) -> Term:
        character = self.take()
        if character == "(":
            inner = self.branches()
            if not self.skip(")"):
                self.fail(say("datatypes.regex-unclosed"))
            return inner
        if character == "[":
            return self.bracketed()
        if character == ".":
            return _DOT
        if character in "?*+{}]":
            self.fail(say("datatypes.regex-out-of-place", sign=character))
        item = self.escape() if character == "\\" else character
        return Characters(((item, item),)) if isinstance(item, str) else item

    def bracketed(self) -> Characters:
        negated = self.skip("^")
        ranges: list[tuple[str, str]] = []
        members: list[Characters] = []
        while not (ranges or members) or self.peek() != "]":
            if (ranges or members) and self.skip("-["):
                minus = self.bracketed()
                if not self.skip("]"):
                    self.fail(say("datatypes.regex-subtraction"))
                return Characters(tuple(ranges), members=tuple(members), negated=negated, minus=minus)
            low = high = self.item()
            if isinstance(low, Characters):
                members.append(low)
                continue
            if self.peek(2) not in ("-[", "-]") and self.skip("-"):
                high = self.item()
            if not isinstance(high, str) or high < low:
                self.fail(say("datatypes.regex-bad-range"))
            ranges.append((low, high))
        self.index += 1
        return Characters(tuple(ranges), members=tuple(members), negated=negated)

    def item(self) -> str | Characters:
        character = self.take()
        if character in "[]":
            self.fail(say("datatypes.regex-bracket", sign=character))
        return self.escape() if character == "\\" else character

    def escape(self) -> str | Characters:
        letter = self.take()
        if letter in _SINGLE_ESCAPES:
            return _SINGLE_ESCAPES[letter]
        if letter in "pP":
            named = self.property()
        elif letter in "sicdwSICDW":
            named = _CLASS_ESCAPES[letter.lower()]
        else:
            self.fail(say("datatypes.regex-bad-escape", letter=letter))
        return Characters(members=(named,), negated=True) if letter.isupper() else named

    def property(self) -> Characters:
        end = self.source.find("}", self.index)
        if self.peek() != "{" or end < 0:
            self.fail(say("datatypes.regex-bad-property", form="\\p{Lu}"))
        name, self.index = self.source[self.index + 1 : end], end + 1
        if _CATEGORY.fullmatch(name):
            return Characters(categories=(name,))
        if name.startswith("Is") and (ranges := _block(name[2:])):
            return Characters(ranges)
        self.fail(say("datatypes.regex-unknown-property", name=name))


def _block(name: str) -> tuple[tuple[str, str], ...]:
    from elementpath.regex import unicode_block

    try:
        spans = unicode_block(name).codepoints
    except KeyError:
        return ()
    return tuple((chr(s), chr(s)) if isinstance(s, int) else (chr(s[0]), chr(s[1] - 1)) for s in spans)

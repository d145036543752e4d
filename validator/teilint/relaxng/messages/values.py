"""Say what a value should have been."""

from functools import lru_cache
from typing import NamedTuple

from teilint.findings import Message, say
from teilint.phrasing import closest, quotable
from teilint.relaxng.datatypes.builtin import ValueContext
from teilint.relaxng.datatypes.datatype import Datatype
from teilint.relaxng.datatypes.samples import samples
from teilint.relaxng.datatypes.xmlnames import collapse, tokens
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.messages.offers import truncated
from teilint.relaxng.patterns import DATA, LIST, VALUE, Pattern, leaves

_FACETS = {
    "length": lambda limit: say("datatypes.length", limit=limit),
    "minLength": lambda limit: say("datatypes.min-length", limit=limit),
    "maxLength": lambda limit: say("datatypes.max-length", limit=limit),
    "minInclusive": lambda limit: say("datatypes.at-least", limit=limit),
    "minExclusive": lambda limit: say("datatypes.above", limit=limit),
    "maxInclusive": lambda limit: say("datatypes.at-most", limit=limit),
    "maxExclusive": lambda limit: say("datatypes.below", limit=limit),
    "totalDigits": lambda limit: say("datatypes.total-digits", limit=limit),
    "fractionDigits": lambda limit: say("datatypes.fraction-digits", limit=limit),
    "pattern": lambda limit: say("datatypes.pattern", limit=limit),
}
_ONE_WORD = (r"[^\p{C}\p{Z}]+", r"\S+", r"(\p{L}|\p{N}|\p{P}|\p{S})+")
# The order in which a reader looks for them.
_FIRST = ("date", "gYearMonth", "gYear", "dateTime", "time")
_MOST_COUNTED = 12
_MOST_SLIPS = 10


class Correction(NamedTuple):
    """A `value` that is accepted. For a list, `tokens` has what replaces each item that was wrong."""

    value: str
    tokens: dict[str, str]
    only_in_case: bool


class ValueAdvice:
    """What `pattern` takes instead of `text`: the `sentences`, and the `correction` if there is one."""

    def __init__(self, pattern: Pattern, text: str, derivatives: Derivatives, context: ValueContext) -> None:
        self._derivatives, self._context = derivatives, context
        self._pattern = pattern
        self.correction: Correction | None = None
        # Messages quote a text with its white space evened out, and must not seem to refuse a right value.
        self.is_only_spacing = self._accepts(pattern, " ".join(text.split()))
        options = leaves(pattern)
        if self._accepts(pattern, collapse(text)):
            self.correction = Correction(collapse(text), {}, False)
            sentences: list[Message | None] = [say("datatypes.spaces-count")]
        elif len(options) == 1 and options[0].kind is LIST:
            sentences = self._of_list(options[0].parts[0], tokens(text))
        else:
            sentences = self._of_whole(collapse(text))
        self.sentences = (*sentences, invisible_in(text))

    def _accepts(self, pattern: Pattern, text: str) -> bool:
        return self._derivatives.accepts_text(pattern, text, self._context)

    def _of_whole(self, text: str) -> list[Message | None]:
        pattern = self._pattern
        guess, only_in_case = _near_miss(pattern, text)
        if guess is not None and self._accepts(pattern, guess):
            self.correction = Correction(guess, {}, only_in_case)
        may_be_empty = pattern.nullable and leaves(pattern)
        return [
            say(
                "datatypes.must-be-or-empty" if may_be_empty else "datatypes.must-be",
                what=description(pattern),
            ),
            self.correction and say("datatypes.did-you-mean", value=self.correction.value),
        ]

    def _of_list(self, items: Pattern, given: list[str]) -> list[Message | None]:
        item = self._derivatives.builder.choice(leaves(items))
        if not (wrong := [token for token in dict.fromkeys(given) if not self._accepts(item, token)]):
            return [self._of_length(items, len(given), description(item))]
        guesses = {token: _near_miss(item, token) for token in wrong[:_MOST_SLIPS]}
        swaps = {token: guess for token, (guess, _) in guesses.items() if guess is not None}
        corrected = [swaps.get(token, token) for token in given]
        if self._accepts(self._pattern, " ".join(corrected)):
            is_certain = all(each for _, each in guesses.values()) and len(set(corrected)) == len(set(given))
            self.correction = Correction(" ".join(corrected), swaps, is_certain)
        return [
            say("datatypes.at-fault", value=quotable(wrong[0])) if len(given) > 1 else None,
            say("datatypes.each-must-be", what=description(item)),
            say("datatypes.did-you-mean", value=swaps[wrong[0]]) if wrong[0] in swaps else None,
        ]

    def _of_length(self, items: Pattern, given: int, what: Message) -> Message:
        """Each item could be right, so their number or their order is wrong."""
        counts, rest = [], items
        for count in range(max(given, _MOST_COUNTED) + 1):
            if rest.nullable:
                counts.append(count)
            rest = self._derivatives.after(rest, self._derivatives.firsts(rest))
        if given in counts:
            return say("datatypes.wrong-order", what=what)
        if counts and not self._derivatives.firsts(rest) and not rest.nullable:
            if len(counts) > 3 and counts[-1] - counts[0] == len(counts) - 1:
                return say("datatypes.needs-range", least=counts[0], most=counts[-1], what=what)
            if counts == [1]:
                return say("datatypes.needs-one", what=what)
            return say("datatypes.needs", counts=counts, what=what)
        if counts and given < counts[0]:
            return say("datatypes.needs-at-least", count=counts[0], what=what)
        return say("datatypes.wrong-count", count=given)


def invisible_in(text: str) -> Message | None:
    hidden = next((each for each in text if not each.isprintable() and each not in "\t\n\r"), None)
    return None if hidden is None else say("datatypes.invisible", code=f"{ord(hidden):04X}")


def described(pattern: Pattern) -> str:
    return str(description(pattern))


@lru_cache(maxsize=64)
def description(pattern: Pattern) -> Message:
    """A noun phrase, such as `a date (such as 1865-11-26)`."""
    options = leaves(pattern)
    typed = sorted((leaf for leaf in options if leaf.kind is DATA), key=_reading_order)
    values = sorted({leaf.payload.text for leaf in options if leaf.kind is VALUE})
    lists = (say("datatypes.list", what=description(leaf.parts[0])) for leaf in options if leaf.kind is LIST)
    shown = [
        say("datatypes.value", value=value) if value else say("datatypes.empty") for value in values[:13]
    ]
    phrases = list(dict.fromkeys([*map(_data, typed), *shown, *sorted(lists, key=str)]))
    total = len(phrases) + len(values) - len(shown)
    if total > 6 and typed:
        return say("datatypes.either", options=[*phrases[:5], say("datatypes.another-form")])
    return (
        say("datatypes.either", options=truncated(phrases, total, 12)) if phrases else say("datatypes.empty")
    )


def _reading_order(leaf: Pattern) -> tuple[int, str, str]:
    name = leaf.payload.name
    return (_FIRST.index(name) if name in _FIRST else len(_FIRST), name, str(leaf.payload.parameters))


def _data(leaf: Pattern) -> Message:
    datatype: Datatype = leaf.payload
    is_one_word = datatype.parameters in [(("pattern", source),) for source in _ONE_WORD]
    phrase = datatype.builtin.description
    if phrase == say("datatypes.text") and is_one_word:
        phrase = say("datatypes.one-word")
    elif datatype.name == "anyURI" and is_one_word:
        phrase = say("datatypes.one-pointer")
    else:
        if facets := [_FACETS[facet](limit) for facet, limit in datatype.parameters]:
            phrase = say("datatypes.restricted", what=phrase, facets=facets)
        example = next(samples(datatype), "")
        if example and not leaf.parts and datatype.name != "boolean":
            phrase = say("datatypes.such-as", what=phrase, example=example)
    return (
        say("datatypes.other-than", what=phrase, excepted=description(leaf.parts[0]))
        if leaf.parts
        else phrase
    )


def _near_miss(pattern: Pattern, text: str) -> tuple[str | None, bool]:
    """The listed value that `text` is a slip for, and whether it is the only one but for letter case."""
    options = leaves(pattern)
    listed = {leaf.payload.text for leaf in options if leaf.kind is VALUE}
    if any(leaf.kind is DATA and leaf.payload.name == "boolean" for leaf in options):
        listed |= {"true", "false"}
    guess = closest(text, listed)
    return guess, [each for each in listed if each.casefold() == text.casefold()] == [guess]

"""Texts that a datatype accepts, for messages and for documents that are made up."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from teilint.relaxng.datatypes.builtin import INTEGER_RANGES
from teilint.relaxng.datatypes.datatype import BOUNDS, LENGTHS, Datatype
from teilint.relaxng.datatypes.matcher import matcher
from teilint.relaxng.datatypes.regex import classes_in

_FAMILIAR = "a1A0-_.:/,+%#@ éÉ²ʰǅא\u0301(){}«»$^©"
_MAX_LENGTH = 10_000


def samples(datatype: Datatype) -> Iterator[str]:
    """Texts of the datatype, the most familiar first. There may be none even though it has values."""
    return (text for text in _guesses(datatype) if datatype.value(text) is not None)


def _guesses(datatype: Datatype) -> Iterator[str]:
    yield datatype.builtin.example
    for source in datatype.patterns:
        yield from islice(_matching(source), 50)
    yield from near_limits(datatype)


def near_limits(datatype: Datatype) -> Iterator[str]:
    """Texts at, just inside and just outside each facet."""
    for facet, text in datatype.parameters:
        if facet in BOUNDS:
            yield text.strip()
    for bound in filter(None, INTEGER_RANGES.get(datatype.name, ())):
        yield from (str(bound + step) for step in (0, 1, -1))
    for facet, limit in datatype.limits:
        if facet in LENGTHS and limit < _MAX_LENGTH:
            for length in (int(limit), int(limit) + 1, int(limit) - 1):
                yield from ("a" * length, "00" * length, " ".join("a" * length))
        elif facet in BOUNDS and isinstance(limit, Decimal | float) and abs(float(limit)) < 1e25:
            for step in ("1", "-1", "0.001", "-0.001"):
                yield f"{Decimal(str(limit)) + Decimal(step):f}"
        elif isinstance(limit, Decimal) and limit < _MAX_LENGTH:
            yield from ("1", "1" * (int(limit) + 1), "0." + "1" * (int(limit) + 1))


def _matching(source: str) -> Iterator[str]:
    """Texts that match, shortest first; the empty one last."""
    expression = matcher(source)
    named = [low for characters in classes_in(expression.tree) for low, _ in characters.ranges if low >= " "]
    alphabet = dict.fromkeys([*_FAMILIAR, *sorted(named)])
    queue, seen = [("", expression.start)], {expression.start.key}
    for text, progress in islice(queue, _MAX_LENGTH):
        for character in alphabet:
            following = expression.step(progress, character)
            if following.accepts:
                yield text + character
            if following.key not in seen:
                seen.add(following.key)
                queue.append((text + character, following))
    yield ""

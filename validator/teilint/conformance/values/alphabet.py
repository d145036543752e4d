"""One character for each set of characters that some regular expressions cannot tell apart."""

import sys
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import groupby
from unicodedata import category

from teilint.relaxng.datatypes.regex import Characters
from teilint.relaxng.datatypes.xmlnames import WHITESPACE, is_name_character, is_name_start

_FIRST_CHOICE = "a1A0 -_.:/#é"
_XML_EDGES = "\t\x0b\r\x0e \ud800\ue000\ufffe\U00010000"


def representatives(classes: Sequence[Characters]) -> list[str]:
    """One character for each set that the classes cannot tell apart, the most readable first."""
    with_names = any(characters.test for characters in classes)
    spans = [span for characters in classes for span in characters.ranges]
    ends = (chr(ord(high) + 1) for _, high in spans if ord(high) < sys.maxunicode)
    edges = sorted({*_XML_EDGES, *WHITESPACE, "!", *(low for low, _ in spans), *ends})
    alike: dict[Hashable, str] = {}
    for character in (*_FIRST_CHOICE, *sorted({*edges, *_run_starts(with_names)})):
        if _is_xml(character):
            alike.setdefault((bisect_right(edges, character), _kind(character, with_names)), character)
    distinct: dict[Hashable, str] = {}
    for character in sorted(alike.values(), key=lambda c: not c.isprintable()):
        spacing = character if character in WHITESPACE else ""
        distinct.setdefault((spacing, *(character in characters for characters in classes)), character)
    return list(distinct.values())


def _is_xml(character: str) -> bool:
    return character in WHITESPACE or not (
        character < " " or "\ud800" <= character <= "\udfff" or character in "\ufffe\uffff"
    )


def _kind(character: str, with_names: bool) -> Hashable:
    return category(character), with_names and is_name_character(character) and 1 + is_name_start(character)


@cache
def _run_starts(with_names: bool) -> list[str]:
    """The first of each run of characters of one kind."""
    if with_names:
        # Names have only characters of the first plane.
        runs = groupby(map(chr, range(0x10000)), key=lambda character: _kind(character, True))
        return [*(next(run) for _, run in runs), *_run_starts(False)]
    return [next(run) for _, run in groupby(map(chr, range(sys.maxunicode + 1)), key=category)]

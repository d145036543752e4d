"""Find the identifier that a pointer was meant for, in time that does not grow with their number."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

_IGNORED = re.compile(r"[-_.]|(?<![0-9])0+(?=[0-9])")
# Numbers, and a last letter that stands apart.
_LABEL = re.compile(r"[0-9]+|(?<=[-_.0-9])[A-Za-z]$|(?<=[a-z])[A-Z]$")
_SHORTEST, _LONGEST = 4, 60
_MOST_LETTERS = 60
_SAMPLE = 5000
_FEW = 500


def _key(identifier: str) -> str:
    """Without what people write in several ways: letter case, punctuation and leading zeros."""
    return _IGNORED.sub("", identifier.casefold())


def has_same_label(word: str, identifier: str) -> bool:
    """l1.12 is no slip for l11.2, nor witnessA for witnessB, however near they are."""

    def label(name: str) -> list[str]:
        return [part.casefold().lstrip("0") for part in _LABEL.findall(name)]

    return word.casefold() == identifier.casefold() or label(word) == label(identifier)


class NearIds:
    def __init__(self, identifiers: Iterable[str]) -> None:
        self._by_key = {_key(each): each for each in sorted(identifiers, reverse=True)}
        sample = "".join(islice(self._by_key, 0, None, len(self._by_key) // _SAMPLE + 1))
        letters = (letter for letter, _ in Counter(sample).most_common() if not letter.isdigit())
        self._letters = list(islice(letters, _MOST_LETTERS))
        self._lines = "\n".join(["", *self._by_key, ""]) if len(self._by_key) <= _FEW else None

    def meant(self, word: str) -> str | None:
        """The identifier that is spelt nearly so. Numbers must agree: p12 is never offered for p13."""
        key = _key(word)
        if key in self._by_key:
            return self._by_key[key]
        if sum(not each.isdigit() for each in key) < _SHORTEST or len(key) > _LONGEST:
            return None
        # One edit leaves the start or the end as it is, which among few is quicker to rule out.
        half = (len(key) - 1) // 2
        if self._lines and f"\n{key[:half]}" not in self._lines and f"{key[-half:]}\n" not in self._lines:
            return None
        return next((self._by_key[each] for each in self._edits(key) if each in self._by_key), None)

    def _edits(self, key: str) -> Iterator[str]:
        """Two letters swapped, one too many, one missing, one wrong."""
        cuts = [(key[:at], key[at:]) for at in range(len(key) + 1)]
        letters = [(head, tail) for head, tail in cuts if tail and not tail[0].isdigit()]
        yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in letters if tail[1:])
        yield from (head + tail[1:] for head, tail in letters)
        yield from (head + letter + tail for head, tail in cuts for letter in self._letters)
        yield from (head + letter + tail[1:] for head, tail in letters for letter in self._letters)

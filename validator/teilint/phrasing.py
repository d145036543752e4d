"""Pieces of sentences that messages in every layer share."""

import re
from collections.abc import Iterable, Sequence


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a slip for."""
    return next((name for name in resembling(word, candidates) if _is_slip(word, name)), None)


def resembling(word: str, candidates: Iterable[str]) -> list[str]:
    """A few candidates that look like `word`, the likeliest first. Many are other words, not slips."""
    by_folded = {name.casefold(): name for name in sorted(candidates) if name != word}
    folded = word.casefold()
    if folded in by_folded:
        return [by_folded[folded]]
    if len(word) > 200:
        return []
    from difflib import get_close_matches  # noqa: TID251 (words, not lines)

    return [by_folded[match] for match in get_close_matches(folded, by_folded, n=5, cutoff=0.74)]


def _is_slip(word: str, name: str) -> bool:
    """A letter or two mistyped, or an ending left off. div2 is no slip for div1, nor unknown for known."""
    numbers = [[run.lstrip("0") for run in re.findall("[0-9]+", each)] for each in (word, name)]
    if all(numbers) and numbers[0] != numbers[1]:
        return False
    if name.startswith(word) and name[len(word) :].isalpha() and name[len(word) :].islower():
        return True
    shorter, longer = sorted((word.casefold(), name.casefold()), key=len)
    if longer.endswith(shorter) and len(longer) > len(shorter) + 1:
        return False
    # A family's name, as in att.typed and att.timed, makes its members no more alike.
    family = _shared_start(shorter, longer).rfind(".") + 1
    return _within_edits(shorter[family:], longer[family:], 1 if len(longer) - family < 8 else 2)


def _shared_start(first: str, second: str) -> str:
    pairs = enumerate(zip(first, second, strict=False))
    return first[: next((at for at, (one, other) in pairs if one != other), len(second))]


def _within_edits(first: str, second: str, most: int) -> bool:
    """An edit adds, drops or replaces a letter, or swaps two."""
    same = len(_shared_start(first, second))
    first, second = first[same:], second[same:]
    if first == second or not most:
        return first == second
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[1::-1]:
        rests.append((first[2:], second[2:]))
    return any(_within_edits(*rest, most - 1) for rest in rests)


def did_you_mean(word: str, candidates: Iterable[str], form: str = '"{}"') -> str:
    """A sentence to append, with its leading space; empty if nothing is near."""
    match = closest(word, candidates)
    return f" Did you mean {form.format(match)}?" if match else ""


def listing(items: Sequence[str], conjunction: str = "or", most: int = 8) -> str:
    """`a, b or c`, cut short with a count of the rest."""
    if len(items) > most + 1:
        return f"{', '.join(items[:most])} {conjunction} {len(items) - most} others"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: str, most: int = 60) -> str:
    """Users' text on one line, short enough for a message."""
    line = quotable(text, most)
    return f'"{line[:most]}…"' if len(line) > most else f'"{line}"'


def quotable(text: str, most: int = 60) -> str:
    """As much of a text as `quoted` needs. It stays the same when the text is indented anew."""
    return " ".join(text[: most * 20].split())[: most + 2]

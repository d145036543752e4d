"""Pieces of sentences that messages in every layer share."""

from collections.abc import Iterable, Sequence


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a slip for."""
    by_folded = {name.casefold(): name for name in sorted(candidates) if name != word}
    folded = word.casefold()
    if folded in by_folded:
        return by_folded[folded]
    if len(word) > 200:
        return None
    from difflib import get_close_matches

    matches = get_close_matches(folded, by_folded, n=1, cutoff=0.74)
    return by_folded[matches[0]] if matches else None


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
    line = " ".join(text[: most * 20].split())
    return f'"{line[:most]}…"' if len(line) > most else f'"{line}"'

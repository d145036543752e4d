"""The table of the commonest mistakes."""

import textwrap
from collections.abc import Iterator, Sequence

from teilint.findings import Severity
from teilint.findings.grouping import is_merged_warning
from teilint.findings.mistakes import Mistake
from teilint.phrasing import counted, listing, quoted
from teilint.reports.text.terminal import Styler, plain, rows_of

_MOST_MISTAKES = 10
_FEWEST_MISTAKES = 3
_MESSAGE_ROWS = 2


def whole_table(mistakes: Sequence[Mistake], styler: Styler) -> list[str]:
    widths = _widths(mistakes)
    return [
        _heading(widths, styler),
        *(line for each in mistakes for line in _entry(each, widths, styler, None)),
    ]


def short_table(mistakes: Sequence[Mistake], styler: Styler, columns: int | None, rows: int) -> list[str]:
    """The main ones, in about so many rows of a terminal that has so many columns."""
    widths = _widths(mistakes)
    lines = [styler("bold", "The commonest mistakes:"), _heading(widths, styler)]
    entries: dict[int, list[str]] = {}
    for index in _by_importance(mistakes)[:_MOST_MISTAKES]:
        entry = list(_entry(mistakes[index], widths, styler, columns))
        rows -= rows_of(entry, columns)
        if len(entries) >= _FEWEST_MISTAKES and rows <= len(lines):
            break
        entries[index] = entry
    lines += (line for index in sorted(entries) for line in entries[index])
    if rest := len(mistakes) - len(entries):
        lines.append(styler("dim", f"… and {counted(rest, 'other mistake')}; --statistics lists them all."))
    return lines


def _by_importance(mistakes: Sequence[Mistake]) -> list[int]:
    """Their indexes. Errors decide the verdict, so others never crowd out the commonest; notes come last."""
    indexes = sorted(range(len(mistakes)), key=lambda index: mistakes[index].severity is Severity.INFO)
    errors = [index for index in indexes if mistakes[index].severity is Severity.ERROR]
    shared = [index for index in indexes if is_merged_warning(mistakes[index].first)]
    return list(dict.fromkeys([indexes[0], *errors[:1], *indexes[:3], *shared[:2], *errors[:3], *indexes]))


def _widths(mistakes: Sequence[Mistake]) -> tuple[int, int]:
    return max(5, len(f"{mistakes[0].number:,}")), max(5, len(f"{max(each.files for each in mistakes):,}"))


def _heading(widths: tuple[int, int], styler: Styler) -> str:
    return styler("dim", f"{'Count':>{widths[0]}}  {'Files':>{widths[1]}}  Mistake")


def _entry(mistake: Mistake, widths: tuple[int, int], styler: Styler, columns: int | None) -> Iterator[str]:
    numbers = f"{mistake.number:>{widths[0]},}  {mistake.files:>{widths[1]},}  "
    indent = " " * len(numbers)
    first, *others = _words(mistake, columns and max(columns - len(indent), 20))
    yield styler("bold", numbers) + first
    yield from (indent + line for line in others)
    place = styler("dim", f"({mistake.rule}) at {mistake.first.span}")
    yield f"{indent}{styler(mistake.severity, mistake.severity)} {place}"
    if mistake.blame:
        share = "" if mistake.blamed == mistake.number else f" of {mistake.blamed:,}"
        yield f"{indent}{styler('bold', f'Cause{share}:')} {plain(str(mistake.blame))}"


def _words(mistake: Mistake, columns: int | None) -> list[str]:
    """Where room is short, advice gives way: it stands with the finding, further up."""
    examples = listing([quoted(each, 30) for each in mistake.examples])
    ending = f" For example: {examples}." if examples else ""
    words = plain(f"{mistake.wording}{ending}")
    if not columns:
        return [words]
    if is_merged_warning(mistake.first):  # Its advice is what matters.
        return textwrap.wrap(words, columns, break_long_words=False, break_on_hyphens=False)
    if len(textwrap.wrap(words[: columns * 4], columns)) > _MESSAGE_ROWS:
        words = plain(mistake.claim + ending)
    return textwrap.wrap(words[: columns * 4], columns, max_lines=_MESSAGE_ROWS, placeholder=" …") or [""]

"""What a text report shows, and in which order, so that a long one ends with what matters most."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from teilint.findings import Finding
from teilint.findings.results import Report
from teilint.phrasing import counted
from teilint.reports.text.lines import (
    about_schemas,
    closing,
    context_lines,
    failures,
    file_lines,
    finding_lines,
    is_lint,
)
from teilint.reports.text.terminal import Styler, plain, rows_of
from teilint.reports.text.unevaluated import set_apart

if TYPE_CHECKING:
    from teilint.conformance.results import Classification
    from teilint.findings.mistakes import Mistake

# A report that has more rows than this, or than its terminal, is long. So many rows end it.
SCREENFUL = 40
_TIMES_IN_FULL = 3
_MOST_REPEATS = 5
_MOST_CAUSES = 2
_MOST_CONTEXT = 6


class Terminal(NamedTuple):
    columns: int
    rows: int


class Page(NamedTuple):
    """A report's parts, in the order of printing. The `failures` are for standard error."""

    findings: str
    early_failures: str
    ending: str
    late_failures: str
    summary: str


class ReportLayout:
    """Lays a report out. On a `terminal`, repeated mistakes are only counted, unless it is to `show_all`."""

    def __init__(
        self, report: Report, styler: Styler, terminal: Terminal | None = None, *, show_all: bool = False
    ) -> None:
        self._whole = report
        self._report, self._rules = set_apart(report)
        self._styler = styler
        self._terminal = terminal
        self._columns = terminal.columns if terminal else None
        self._show_all = show_all
        self._abridges = terminal is not None and not show_all

    def page(self, classifications: "Mapping[str, Classification] | None" = None) -> Page:
        styler, reasons = self._styler, failures(self._whole)
        context, summary = self._context(), closing(self._whole, styler)
        rules = list(self._rule_lines())
        if is_lint(self._whole):
            lines = [*self._odds(classifications or {}), *rules]
            return Page(_paragraph(lines), reasons, _joined(context), "", f"{summary}\n")
        # The next prompt needs a row, and so may a hint at --fix.
        room = min(self._terminal.rows if self._terminal else SCREENFUL, SCREENFUL) - 2
        lines = list(islice(self._findings(None), room + 1))
        fits = self._rows([*lines, *rules, *reasons.splitlines(), "", *context, summary]) <= room
        if fits and not self._is_repetitive():
            return Page(_paragraph([*lines, *rules]), reasons, _joined(context), "", f"{summary}\n")
        times: Counter[object] | None = Counter() if self._abridges else None
        lines = list(self._findings(times))
        if hidden := times and sum(max(number - _TIMES_IN_FULL, 0) for number in times.values()):
            more = counted(hidden, "more finding")
            lines.append(styler("dim", f"{more} of the same mistakes not shown; --all shows them."))
        # What is brief comes after the table. Of the rest, a terminal gets a digest there.
        late, digest = context[-_MOST_CONTEXT:], ""
        if self._rows(reasons.splitlines()) <= room // 4:
            reasons, digest = "", reasons
        elif self._terminal:
            digest = failures(self._whole, _MOST_CAUSES)
        if self._rows(rules) <= room // 4:
            late = [*rules, *late]
        else:
            lines += rules
            digest += _joined(self._causes_of_rules() if self._terminal else ())
        table = self._table(room - self._rows([*late, *digest.splitlines(), "", summary]))
        ending = _joined([*context[:-_MOST_CONTEXT], *table, *late])
        return Page(_paragraph(lines), reasons, ending, digest, f"{summary}\n")

    def statistics(self) -> tuple[str, str]:
        """The whole table, and for standard error all that is needed to read it rightly."""
        from teilint.reports.text.statistics import whole_table

        mistakes, styler = self._mistakes(), self._styler
        summary = closing(self._whole, styler)
        remarks = _joined(self._rule_lines()) + failures(self._whole) + _joined(self._context())
        if not mistakes:
            return f"{summary}\n", remarks
        return _joined(whole_table(mistakes, styler)), f"{remarks}{summary}\n"

    def _odds(self, classifications: "Mapping[str, Classification]") -> Iterator[str]:
        """An ODD's repeats are counted where they first occur, on a terminal or not, so it needs no table."""
        from teilint.reports.text.classification import classification_lines
        from teilint.reports.text.repeats import grouped_lines

        for file in self._report.files:
            if file.path in classifications:
                yield from classification_lines(file.path, classifications[file.path], self._styler)
            yield from (file_lines if self._show_all else grouped_lines)(file, self._styler)

    def _findings(self, times: Counter[object] | None) -> Iterator[str]:
        """With `times`, each mistake is counted there, and shown only the first few."""

        def is_shown(finding: Finding) -> bool:
            if times is None:
                return True
            from teilint.findings.grouping import key_of

            times[mistake := key_of(finding.diagnostic)] += 1
            return times[mistake] <= _TIMES_IN_FULL

        yield from about_schemas(self._report, self._styler)
        for file in self._report.files:
            yield from file_lines(file, self._styler, is_shown)

    def _rule_lines(self) -> Iterator[str]:
        for rule in self._rules:
            yield from finding_lines(rule.finding, None, self._styler)

    def _context(self) -> list[str]:
        return [
            self._styler("dim", line) for line in context_lines(self._report, names_all=not self._abridges)
        ]

    def _mistakes(self) -> "list[Mistake]":
        from teilint.findings.mistakes import mistakes_in

        return mistakes_in(file.tallies() for file in self._report.files)

    def _table(self, rows: int) -> list[str]:
        from teilint.reports.text.statistics import short_table

        mistakes = self._mistakes()
        return [*short_table(mistakes, self._styler, self._columns, rows), ""] if mistakes else []

    def _causes_of_rules(self) -> Iterator[str]:
        for cause, number in Counter(str(rule.cause) for rule in self._rules).most_common(_MOST_CAUSES):
            yield plain(f"{counted(number, 'rule')} cannot be checked: {cause}")

    def _is_repetitive(self) -> bool:
        """Whether a terminal is better served by a count, even if all would fit."""
        if not self._abridges or sum(len(file.findings) for file in self._report.files) <= _MOST_REPEATS:
            return False
        return self._mistakes()[0].number > _MOST_REPEATS

    def _rows(self, lines: Iterable[str]) -> int:
        return rows_of(lines, self._columns)


def _paragraph(lines: list[str]) -> str:
    return _joined([*lines, ""]) if lines else ""


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)

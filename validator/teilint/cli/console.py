"""What commands print: reports on standard output, progress and failures on standard error."""

import os
import sys
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from teilint.cli.streams import emit, wants_colour
from teilint.findings import Severity
from teilint.findings.results import Report
from teilint.reports import render
from teilint.reports.text.lines import context_lines, failures, summary_line
from teilint.reports.text.terminal import Styler, unstyled

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

    from teilint.conformance.results import Classification
    from teilint.reports.text.layout import Terminal

# A run that is over sooner shows no bar, and does not pay for importing one.
_BAR_DELAY_SECONDS = 0.5


def show(
    report: Report,
    form: str,
    fail_on: str,
    classifications: "Mapping[str, Classification] | None" = None,
    *,
    statistics: bool = False,
    show_all: bool = False,
) -> None:
    """Print a report. `statistics` and `show_all` bear on text alone: other formats always hold all."""
    if form != "text":
        # GitHub reads commands from standard error too, and its annotations hold the failures already.
        _to_stderr(failures(report) if form != "github" else "")
        emit(render(report, form, fail_on=Severity(fail_on)))
        return None
    styler = Styler(wants_colour(sys.stdout))
    if not (statistics or classifications or _needs_layout(report)):
        context = (styler("dim", line) for line in context_lines(report, names_all=True))
        emit("\n".join([*context, summary_line(report, styler), ""]))
        return None
    from teilint.reports.text.layout import ReportLayout

    layout = ReportLayout(report, styler, _terminal(), show_all=show_all)
    if statistics:
        table, remarks = layout.statistics()
        emit(table)
        return _to_stderr(remarks if wants_colour(sys.stderr) else unstyled(remarks))
    page = layout.page(classifications)
    emit(page.findings)
    _to_stderr(page.early_failures)
    emit(page.ending)
    _to_stderr(page.late_failures)
    emit(page.summary)


def _needs_layout(report: Report) -> bool:
    """Whether there is more to show than a summary. If not, no layout has to be imported."""
    return bool(report.schema_findings or report.skipped) or any(
        file.findings or file.omitted or file.not_checked for file in report.files
    )


def _to_stderr(words: str) -> None:
    sys.stderr.write(words)
    sys.stderr.flush()


def _terminal() -> "Terminal | None":
    from teilint.reports.text.layout import SCREENFUL, Terminal

    if not sys.stdout.isatty():
        return None
    try:
        columns, rows = os.get_terminal_size(sys.stdout.fileno())
    except OSError:
        columns = rows = 0
    return Terminal(columns or 80, rows or SCREENFUL)  # Some terminals do not say their size.


class Bars(AbstractContextManager["Bars"]):
    """Progress bars, on a terminal only."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _BAR_DELAY_SECONDS
        self._display: Progress | None = None
        self._tasks: dict[str, TaskID] = {}

    def files(self, done: int, total: int) -> None:
        self._update("Checking", done, total)

    def download(self, url: str, done: int, total: int | None) -> None:
        self._update(f"Downloading {url.rpartition('/')[2]}", done, total)

    def _update(self, label: str, done: int, total: int | None) -> None:
        if time.monotonic() < self._due or not sys.stderr.isatty():
            return
        if self._display is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

            columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
            self._display = Progress(*columns, console=Console(stderr=True), transient=True)
            self._display.start()
        if label not in self._tasks:
            self._tasks[label] = self._display.add_task(label)
        self._display.update(self._tasks[label], completed=done, total=total)

    def __exit__(self, *_: object) -> None:
        if self._display is not None:
            self._display.stop()

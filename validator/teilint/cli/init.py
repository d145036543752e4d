"""teilint init"""

import sys
import time

import click

from teilint.cli import console
from teilint.cli.streams import emit
from teilint.commands.init.project import init_project
from teilint.reports.text.terminal import plain
from teilint.session.options import Options
from teilint.session.session import Session

_SECONDS_BETWEEN_LINES = 10


@click.command("init")
@click.argument("folder", default=".", type=click.Path(exists=True, file_okay=False))
@click.option("--force", is_flag=True, help="Replace an existing teilint.toml, or override one further up.")
def command(folder: str, force: bool) -> None:
    """Look at a folder and write its teilint.toml."""
    with console.Bars() as bars:
        path, remarks = init_project(Session(Options()), folder, force, bars.download, _StageLines(bars).show)
    for line in [*remarks, f"Wrote {path}. Now run `teilint check` in that folder."]:
        emit(plain(line) + "\n")


class _StageLines:
    """A line for each stage, with a bar on a terminal. A log gets a further line now and then."""

    def __init__(self, bars: console.Bars) -> None:
        self._bars = bars
        self._stage = ""
        self._due = 0.0

    def show(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage or (time.monotonic() > self._due and not sys.stderr.isatty()):
            count = f"{done:,} of {total:,}" if done else f"{total:,}"
            print(f"{stage} ({count})...", file=sys.stderr, flush=True)
            self._stage, self._due = stage, time.monotonic() + _SECONDS_BETWEEN_LINES
        self._bars.files(done, total)

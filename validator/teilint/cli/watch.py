"""teilint watch"""

import json
import os
import signal
import sys
import time
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

import click

from teilint import api
from teilint.cli import console, options
from teilint.phrasing import counted, listing
from teilint.reports import text
from teilint.reports.terminal import Pen, plain

if TYPE_CHECKING:
    from teilint.watch.watcher import Round, Watcher


@click.command("watch")
@click.argument("folders", nargs=-1, metavar="[DIR]...")
@options.checking
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
    help="json prints a whole report on one line after each change.",
)
@click.option("--poll", is_flag=True, help="Look for changes, on a network or synced folder that tells none.")
def command(folders: tuple[str, ...], form: str, poll: bool, **chosen: Any) -> int:
    """Check folders, and check again on every save.

    The default is the current folder. Schemas are chosen as by `teilint check`. Ctrl-C ends it.
    """
    from teilint.watch.watcher import Watcher

    folders, chosen = options.separated(folders, chosen)
    watcher = Watcher(folders or ["."], api.Options(excerpts=form == "text", **chosen), poll=poll)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        if form == "text" and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
            _on_screen(watcher)
        else:
            _as_log(watcher, form)
    return 0


def _on_screen(watcher: "Watcher") -> None:
    from teilint.watch.screen import Screen
    from teilint.watch.view import View

    names = [os.path.basename(os.getcwd()) or f if f == "." else f for f in watcher.folders]
    view = View(listing(names, "and", 2), Pen(console.wants_colour(sys.stdout)))
    screen = Screen(view, sys.stdout)
    with screen.shown(), closing(watcher.rounds(interim=True)) as rounds:
        for latest in rounds:
            view.update(latest, time.strftime("Last change at %H:%M:%S."))
            screen.draw()


def _as_log(watcher: "Watcher", form: str) -> None:
    with closing(watcher.rounds()) as rounds:
        for number, latest in enumerate(rounds, 1):
            try:
                sys.stdout.write(_json(latest, number) if form == "json" else _text(latest, number))
                sys.stdout.flush()
            except BrokenPipeError:  # The reader has all that it wanted.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                return


def _json(latest: "Round", number: int) -> str:
    report = latest.report.to_json()
    for file in report["files"]:
        file["sha256"] = latest.digests.get(file["path"])
    news = {name: getattr(latest, name) for name in ("changed", "removed", "mended", "pending")}
    return json.dumps({**report, "round": number, **news}) + "\n"


def _text(latest: "Round", number: int) -> str:
    """Why a file has no verdict is part of the round's report, so it does not go to standard error."""
    news = [f"Checked {listing(latest.changed, 'and', 3)}."] if latest.changed and number > 1 else []
    news += [f"No longer here: {listing(latest.removed, 'and', 3)}."] if latest.removed else []
    news += [f"Mended {counted(sum(latest.mended.values()), 'error')}."] if latest.mended else []
    heading = plain(" ".join([f"--- Round {number} at {time.strftime('%H:%M:%S')}.", *news]))
    rank = {path: index for index, path in enumerate(latest.saved)}
    files = sorted(latest.report.files, key=lambda file: rank.get(file.path, len(rank)))
    report = latest.report._replace(files=tuple(files))
    body = text.render(report, colour=console.wants_colour(sys.stdout))
    return f"{heading}\n{text.failures(report)}{body}\n"

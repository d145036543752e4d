"""teilint watch"""

import gc
import os
import signal
import sys
import time
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

import click

from teilint.cli import options, streams
from teilint.phrasing import listing
from teilint.reports.text.terminal import Styler
from teilint.session.options import Options

if TYPE_CHECKING:
    from teilint.watch.watcher import Watcher


@click.command("watch")
@click.argument("folders", nargs=-1, metavar="[DIR]...")
@options.checking
@options.output_format(["text", "json"], "json prints a whole report on one line after each change.")
@click.option("--poll", is_flag=True, help="Look for changes, on a network or synced folder that tells none.")
def command(folders: tuple[str, ...], form: str, poll: bool, **chosen: Any) -> int:
    """Check folders, and check again on every save.

    The default is the current folder. Schemas are chosen as by `teilint check`. Ctrl-C ends it.
    """
    from teilint.watch.watcher import Watcher

    folders, chosen = options.separated(folders, chosen)
    watcher = Watcher(folders or ["."], Options(excerpts=form == "text", **chosen), poll=poll)
    # Thousands of results stay in memory, and each full collection would hold up a save.
    gc.set_threshold(50_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        if form == "text" and streams.takes_escapes(sys.stdout):
            _on_screen(watcher)
        else:
            _as_log(watcher, form)
    return 0


def _on_screen(watcher: "Watcher") -> None:
    from teilint.watch.screen import WatchScreen
    from teilint.watch.view import View

    names = [os.path.basename(os.getcwd()) or f if f == "." else f for f in watcher.folders]
    view = View(listing(names, "and", 2), Styler(streams.wants_colour(sys.stdout)))
    screen = WatchScreen(view, sys.stdout)
    with screen.shown(), closing(watcher.rounds(interim=True)) as rounds:
        for latest in rounds:
            view.update(latest, time.strftime("Last change at %H:%M:%S."))
            screen.draw()


def _as_log(watcher: "Watcher", form: str) -> None:
    from teilint.watch.log import Log

    log = Log(colour=streams.wants_colour(sys.stdout))
    with closing(watcher.rounds()) as rounds:
        for latest in rounds:
            if not streams.emit(log.as_json(latest) if form == "json" else log.as_text(latest)):
                return  # The reader has all that it wanted.

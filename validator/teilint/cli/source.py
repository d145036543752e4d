"""teilint source"""

from pathlib import Path

import click

from teilint.cli import console, options
from teilint.cli.streams import emit
from teilint.resources import TeiSources
from teilint.resources.downloads import Progress
from teilint.session.options import Options
from teilint.session.session import Session


@click.group("source")
def command() -> None:
    """Manage the TEI releases that ODDs build on."""


@command.command()
@click.argument("release", default="current")
@options.offline
def fetch(release: str, offline: bool) -> None:
    """Download a release, by default the current one.

    "current" keeps its meaning until it is fetched again.
    """
    with console.Bars() as bars:
        source = _sources(offline, bars.download).fetch(release)
    emit(f"TEI {source.release} is ready.\n")


@command.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--release", metavar="VERSION", help="Its release number, if the file does not say.")
def add(file: Path, release: str | None) -> None:
    """Keep a copy of a p5subset.xml that you already have."""
    emit(f"TEI {_sources().add(file, release).release} is ready.\n")


@command.command("list")
def list_sources() -> None:
    """Show the releases that can be used offline."""
    sources = _sources()
    for source in sources.available():
        label = f"{source.release} (current)" if source.release == sources.current() else source.release
        emit(f"{label:<18} {'built in' if source.release == 'starter' else source.location}\n")


def _sources(offline: bool = False, progress: Progress | None = None) -> TeiSources:
    return Session(Options(offline=offline), progress=progress).project().store.sources

"""teilint cache"""

import click

from teilint.cli.streams import emit
from teilint.resources import Cache


@click.group("cache")
def command() -> None:
    """Inspect or empty the cache of compiled schemas, downloads and results."""


@command.command()
def info() -> None:
    """Show where the cache is and what it holds."""
    cache = Cache()
    kinds = [f"{kind:<12} {count:>6,} {size / 1e6:>8.1f} MB" for kind, (count, size) in cache.info().items()]
    emit("\n".join([f"Cache folder: {cache.folder}", *(kinds or ["It is empty."]), ""]))


@command.command()
def clear() -> None:
    """Empty the cache. TEI releases are kept."""
    Cache().clear()
    emit("The cache is empty. TEI releases were kept.\n")

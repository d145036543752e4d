"""teilint serve"""

import sys
from pathlib import Path
from typing import Any

import click

from teilint.cli import options
from teilint.resources.files.paths import user_folder
from teilint.session.options import Options
from teilint.session.workers.batch import cores

_MOST_WORKERS = 8


def _limit(name: str, default: float, unit: str, meaning: str, least: float = 1) -> options.Decorator:
    kind = click.FloatRange(least, 1e6) if isinstance(default, float) else click.IntRange(int(least), 10**6)
    return click.option(
        name, type=kind, default=default, metavar=unit, help=f"{meaning} Default: {default:g}."
    )


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="PORT",
    help="Default: 8000. 0 takes any free one.",
)
@click.option(
    "--watch",
    multiple=True,
    type=click.Path(exists=True, file_okay=False),
    metavar="DIR",
    help="Check this folder on every save, and show it on a live page; may be repeated.",
)
@click.option("--poll", is_flag=True, help="With --watch: look for changes, as network folders need.")
@click.option("--odd", metavar="ODD", help="The ODD for documents that come without one.")
@options.tei_source
@options.config
@options.offline
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="TEILINT_DATA_DIR",
    metavar="DIR",
    help="Where registered ODDs are kept. Default: TEILINT_DATA_DIR, else your own data folder.",
)
@click.option(
    "--token",
    envvar="TEILINT_TOKEN",
    metavar="TOKEN",
    help="What registering and deleting need. Prefer TEILINT_TOKEN, which other users cannot see.",
)
@click.option(
    "--allow-host",
    "allowed_hosts",
    multiple=True,
    metavar="NAME",
    help="A public name of this server; may be repeated.",
)
@click.option(
    "--allow-origin",
    "allowed_origins",
    multiple=True,
    metavar="SITE",
    help="A site whose pages may use this server, such as https://editor.example.org, or *; may be repeated.",
)
@click.option("--workers", type=click.IntRange(1, 256), metavar="N", help="Default: one a core, from 2 to 8.")
@_limit("--queue", 128, "N", "How many requests may wait for a worker.", 0)
@_limit("--timeout", 30.0, "SECONDS", "How long a worker may take for one document or ODD.")
@_limit("--max-memory", 2048, "MB", "The memory of one worker.", 128)
@_limit("--max-body", 32.0, "MB", "The size of a request, uncompressed.", 0.001)
@_limit("--max-files", 10_000, "N", "How many files a project may have, or entries a zip.")
@click.option(
    "--max-unpacked",
    type=click.FloatRange(0.001, 1e6),
    metavar="MB",
    help="The size of a zip's contents. Default: four times --max-body.",
)
@_limit("--max-odds", 1000, "N", "How many ODDs may be registered.", 0)
@_limit("--max-store", 512, "MB", "The size of all registered ODDs.")
@_limit("--max-cache", 256, "MB", "The disk space for compiled schemas.")
def command(data_dir: Path | None, workers: int | None, **chosen: Any) -> None:
    """Serve a web page and an HTTP API, with schemas kept hot.

    Open the address that it prints in a browser. Ctrl-C stops it.
    """
    from teilint.service.http.origins import as_origin
    from teilint.service.registry.offered import absolute_options
    from teilint.service.server import serve
    from teilint.service.settings import MEGABYTE, ServiceSettings, is_loopback
    from teilint.service.workers import sandbox
    from teilint.service.workers.dispatch import unconfined_warning

    asked = Options(**{name: chosen.pop(name) for name in ("odd", "tei_source", "config", "offline")})
    chosen["allowed_origins"] = tuple(map(as_origin, chosen["allowed_origins"]))
    chosen["max_unpacked"] = chosen["max_unpacked"] or 4 * chosen["max_body"]
    for name in ("max_memory", "max_body", "max_unpacked", "max_store", "max_cache"):
        chosen[name] = round(chosen[name] * MEGABYTE)
    settings = ServiceSettings(
        options=absolute_options(asked, next(iter(chosen["watch"]), None)),
        data_dir=(data_dir or user_folder("data") / "service").absolute(),
        workers=workers or min(max(cores(), 2), _MOST_WORKERS),
        watch_options=asked,
        **chosen,
    )

    def announce(address: str) -> None:
        lines = [f"teilint is serving at {address} (Ctrl-C stops it)."]
        if settings.needs_token and not settings.token:
            lines.append("No ODD can be registered or deleted, because TEILINT_TOKEN is not set.")
        if settings.watch and (settings.allowed_hosts or not is_loopback(settings.host)):
            lines.append("Whoever can reach this address can read the watched documents.")
        if cause := sandbox.obstacle():
            lines.append(unconfined_warning(cause))
        print(*lines, sep="\n", file=sys.stderr, flush=True)

    serve(settings, announce)

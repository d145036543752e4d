"""teilint lsp"""

import os
import sys
from typing import Any

import click

from teilint.cli import options
from teilint.session.options import Options


@click.command("lsp")
@options.checking
@click.option("--baseline", metavar="FILE", help="Show only the findings that this file does not list.")
@click.option(
    "--restricted",
    is_flag=True,
    help="For a folder that you do not trust: its files reach nothing outside it.",
)
@click.option("--stdio", is_flag=True, expose_value=False, help="Changes nothing; some editors add it.")
@click.option("--clientProcessId", hidden=True, expose_value=False)
def command(baseline: str | None, restricted: bool, **chosen: Any) -> int:
    """Serve an editor, as a language server.

    The editor starts it, and talks to it on standard input and output. Schemas are chosen as by
    `teilint check`.
    """
    import asyncio

    from teilint.lsp.server import TeiServer
    from teilint.lsp.stdio import serve

    _, chosen = options.separated((), chosen)
    if sys.stdin.isatty():
        print("This is for an editor to start, and waits for one. Ctrl-C ends it.", file=sys.stderr)
    server = TeiServer(Options(**chosen), baseline and os.path.abspath(baseline), restricted)
    status = asyncio.run(serve(server))
    sys.stderr.flush()
    os._exit(status)  # Python would wait for the thread that reads the input.


# An editor has no place for its answer.
command.params = [each for each in command.params if each.name != "conformance"]

"""teilint explain"""

import json
import shutil
import sys
from typing import Any

import click

from teilint.cli import console, options
from teilint.cli.streams import emit, wants_colour
from teilint.session.options import Options
from teilint.session.session import Session

_WIDEST = 100


@click.command("explain")
@click.argument("name")
@click.option(
    "--odd",
    metavar="ODD",
    help="The ODD, or a TEI exemplar such as tei_lite. Default: the project's, else tei_all.",
)
@options.tei_source
@options.schema_spec
@options.output_format(["text", "json"], "The answer's form.")
@options.config
@options.offline
def command(name: str, form: str, **chosen: Any) -> None:
    """Look up what the ODD allows for a name.

    NAME is an element (persName), an attribute of one (name/@type), a class (att.naming), a macro or a
    datatype. For a name that the ODD leaves out, the answer says how to bring it in.
    """
    from teilint.commands.explain import explain
    from teilint.reports.text import explanation

    with console.Bars() as bars:
        answer = explain(Session(Options(**chosen), progress=bars.download), name).to_json()
    if form == "json":
        emit(json.dumps(answer) + "\n")
    else:
        width = min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)
        emit(explanation.render(answer, width=width, colour=wants_colour(sys.stdout)))

"""teilint compile"""

import sys
from typing import Any

import click

from teilint.cli import console, options
from teilint.cli.streams import emit, wants_colour
from teilint.commands.compile import STANDARD_OUTPUT, Outputs, write_outputs
from teilint.reports.text.lines import finding_lines, on_source
from teilint.reports.text.terminal import Styler, plain
from teilint.resources.files.overwriting import first_clash
from teilint.session.options import Options
from teilint.session.session import Session

_OPTIONS = {"rng": "rng", "sch": "sch", "odd": "compiled_odd", "rnc": "rnc", "xsd": "xsd", "html": "html"}


@click.command("compile")
@click.argument("odd")
@options.tei_source
@options.schema_spec
@click.option("--rng", metavar="OUT", help="Write the RELAX NG grammar here; - is standard output.")
@click.option("--sch", metavar="OUT", help="Write the Schematron rules here.")
@click.option(
    "--compiled-odd", metavar="OUT", help="Write the compiled ODD here, for other ODDs to build on."
)
@click.option("--rnc", metavar="OUT", help="Write the grammar in compact syntax here. Needs Trang and Java.")
@click.option("--xsd", metavar="OUT", help="Write a W3C XML Schema here. Needs Trang and Java.")
@click.option("--html", metavar="DIR", help="Write the reference pages into this folder.")
@options.config
@options.offline
def command(odd: str, **chosen: Any) -> None:
    """Compile an ODD to schemas and reference pages.

    Without an output option, the RELAX NG grammar goes to standard output.
    """
    wanted = {form: chosen.pop(option) for form, option in _OPTIONS.items()}
    targets = {form: path for form, path in wanted.items() if path is not None} or {"rng": STANDARD_OUTPUT}
    if "" in targets.values():
        raise click.UsageError("An output's name is empty.")
    if first_clash(targets.values()):
        raise click.UsageError("Give each output a file of its own.")
    if targets.get("html") == STANDARD_OUTPUT:
        raise click.UsageError("--html writes many files, so it needs a folder.")
    with console.Bars() as bars:
        session = Session(Options(**chosen), progress=bars.download)
        result = write_outputs(session, session.request_for(odd), targets)
    styler = Styler(wants_colour(sys.stderr))
    for warning in result.outputs.warnings:
        print(*finding_lines(warning, None, styler), file=sys.stderr)
    for approximation in result.approximations:
        print(styler("warning", "Trang's warning for"), plain(approximation), file=sys.stderr)
    emit(result.printed)
    print(plain(f"Compiled {odd}{_source(result.outputs)} to {', '.join(result.files)}."), file=sys.stderr)


def _source(result: Outputs) -> str:
    stood_in = result.tei == "starter" and result.starter_stood_in
    return on_source(result.tei, starter_stood_in=stood_in)

"""teilint compile"""

import os
import sys
from pathlib import Path
from typing import Any

import click

from teilint import api
from teilint.cli import console, options
from teilint.findings import TeilintError
from teilint.reports.terminal import Pen, plain
from teilint.reports.text import finding_lines


@click.command("compile")
@click.argument("odd")
@options.tei_source
@options.schema_spec
@click.option("--rng", metavar="OUT", help="Write the RELAX NG grammar here; - is standard output.")
@click.option("--sch", metavar="OUT", help="Write the Schematron rules here.")
@click.option(
    "--compiled-odd", metavar="OUT", help="Write the compiled ODD here, for other ODDs to build on."
)
@options.config
@options.offline
def command(odd: str, rng: str | None, sch: str | None, compiled_odd: str | None, **chosen: Any) -> None:
    """Compile an ODD to schemas for other tools.

    Without an output option, the RELAX NG grammar goes to standard output.
    """
    wanted = {"rng": rng, "sch": sch, "odd": compiled_odd}
    outputs = {form: path for form, path in wanted.items() if path} or {"rng": "-"}
    if len(set(map(os.path.realpath, outputs.values()))) < len(outputs):
        raise click.UsageError("Give each output a file of its own.")
    with console.Bars() as bars:
        workspace = api.Workspace(api.Options(**chosen), bars.download)
        result = api.outputs_of(workspace, api.request_for(workspace, odd), outputs)
    for path in outputs.values():
        if os.path.realpath(path) in map(os.path.realpath, result.made_from):
            raise TeilintError(
                f"{path} is one of the ODD's own files, so it is not overwritten. Choose another name."
            )
    pen = Pen(console.wants_colour(sys.stderr))
    for warning in result.warnings:
        print(*finding_lines(warning, None, pen), file=sys.stderr)
    for form, path in outputs.items():
        if path == "-":
            console.emit(result.files[form])
        else:
            api.write_atomically(Path(path), result.files[form])
    written = ", ".join("standard output" if path == "-" else path for path in outputs.values())
    print(plain(f"Compiled {odd}{_source(result)} to {written}."), file=sys.stderr)


def _source(result: api.Outputs) -> str:
    if result.tei != "starter":
        return f" on TEI {result.tei}" if result.tei else ""
    return " on teilint's starter source" + " (no TEI release is at hand)" * result.starter_stood_in

"""teilint infer"""

import sys
from typing import Any

import click

from teilint.cli import console, options
from teilint.cli.streams import emit, wants_colour
from teilint.commands.infer import Inferred, infer_odd
from teilint.phrasing import counted, listing
from teilint.reports.text.lines import on_source
from teilint.reports.text.remarks import remark_lines
from teilint.reports.text.terminal import Styler, plain
from teilint.session.options import Options
from teilint.session.session import Session


@click.command("infer")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--output", metavar="OUT.odd", help="Write the ODD here, and not to standard output.")
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
@click.option("--keep-attributes", is_flag=True, help="Leave the elements their unused attributes too.")
@options.tei_source
@options.config
@options.offline
def command(
    paths: tuple[str, ...], output: str | None, force: bool, keep_attributes: bool, **chosen: Any
) -> int:
    """Write the ODD that documents imply.

    Exit status: 0 written, 1 written without some files that could not be read, 2 not written.
    """
    if output == "":
        raise click.UsageError("The output's name is empty.")
    output = None if output == "-" else output
    with console.Bars() as bars:
        session = Session(Options(**chosen), progress=bars.download)
        result = infer_odd(
            session, paths, output, replace=force, keep_attributes=keep_attributes, progress=bars.files
        )
    if output is None:
        emit(result.odd)
    styler = Styler(wants_colour(sys.stderr))
    lines = [
        *remark_lines("Skipped:", result.skipped, styler),
        *remark_lines("Not read, so the ODD takes no account of them:", result.unread, styler),
        *remark_lines("Not allowed by TEI, and not adopted:", result.not_adopted, styler),
        *remark_lines("Perhaps slips. The ODD allows them until you take them out:", result.slips, styler),
        *remark_lines(
            "Perhaps slips. The ODD allows any value there, so correct the documents:",
            result.unlisted_slips,
            styler,
        ),
        *remark_lines("About the ODD:", result.warnings, styler),
        *map(plain, _summary(result, output)),
    ]
    print(*lines, sep="\n", file=sys.stderr)
    return int(bool(result.unread))


def _summary(result: Inferred, output: str | None) -> list[str]:
    added = listing(result.extensions, "and")
    kind = f"a clean extension that adds {added}" if added else "a strict subset of TEI"
    offer = (
        f"It deletes {counted(result.removed_attributes, 'unused attribute')}. "
        "For a shorter ODD, in which an element that you add has its usual ones, use --keep-attributes."
    )
    return [
        *([offer] if result.removed_attributes else []),
        f"{f'Wrote {output}' if output else 'Inferred an ODD'}{on_source(result.tei)}: "
        f"{counted(result.elements, 'TEI element')}, {kind}.",
        f"Valid against it: {result.valid:,} of {counted(result.documents, 'document')}.",
    ]

"""teilint convert"""

import sys
from typing import Any

import click

from teilint.cli import console, options
from teilint.cli.streams import emit, wants_colour
from teilint.commands.convert.documents import Converted, convert_documents
from teilint.phrasing import counted, listing
from teilint.reports.text.lines import on_source
from teilint.reports.text.remarks import remark_lines
from teilint.reports.text.terminal import Styler, plain
from teilint.session.options import Options
from teilint.session.session import Session


@click.command("convert")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--odd", required=True, metavar="ODD", help="The ODD whose renamings are undone.")
@click.option("--output", required=True, metavar="DIR", help="The folder for the copies.")
@click.option("--force", is_flag=True, help="Replace other files in that folder. Originals never are.")
@options.tei_source
@options.schema_spec
@options.config
@options.offline
def command(paths: tuple[str, ...], odd: str, output: str, force: bool, **chosen: Any) -> int:
    """Copy documents with renamed markup back to TEI's names.

    Exit status: 0 the copies are plain TEI, 1 something in them is not, 2 some file has no copy.
    """
    if not output:
        raise click.UsageError("The output's name is empty.")
    with console.Bars() as bars:
        session = Session(Options(**chosen), progress=bars.download)
        result = convert_documents(session, paths, odd, output, replace=force, progress=bars.files)
    styler = Styler(wants_colour(sys.stdout))
    lines = [
        *remark_lines("Skipped:", result.skipped, styler),
        *remark_lines("Not converted:", result.unread, styler),
        *remark_lines("Not undone:", result.not_undone, styler),
        *remark_lines("Still beyond TEI:", result.beyond_tei, styler),
        *remark_lines("To look at:", result.notes, styler),
        *map(plain, _summary(result, output)),
    ]
    emit("".join(f"{line}\n" for line in lines))
    return result.exit_status


def _summary(result: Converted, output: str) -> list[str]:
    kinds = (kind for kind in ("element", "attribute", "value") if result.renamed[kind])
    renamed = listing([counted(result.renamed[kind], kind) for kind in kinds], "and") or "nothing"
    return [
        f"Wrote {counted(result.files, 'file')} to {output}, with {renamed} renamed.",
        f"Valid against tei_all{on_source(result.tei)}: "
        f"{result.valid:,} of {counted(result.documents, 'document')}.",
    ]

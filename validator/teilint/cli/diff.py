"""teilint diff"""

import json
import sys
from pathlib import Path
from typing import Any

import click

from teilint.cli import console, options, witnesses
from teilint.cli.streams import emit, wants_colour
from teilint.reports.text.diff import render_diff
from teilint.reports.text.terminal import Styler
from teilint.session.options import Options
from teilint.session.session import Session


class _TakesManyDocuments(click.Command):
    """A shell turns `old.odd --documents *.xml` into many paths after one option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for each in args:
            follows = spread[-2:-1] == ["--documents"] and not args[0].startswith("-")
            spread += ["--documents", each] if follows and not each.startswith("-") else [each]
        return super().parse_args(ctx, spread)


@click.command("diff", cls=_TakesManyDocuments)
@click.argument("old")
@click.argument("new", required=False)
@options.tei_source
@click.option(
    "--old-tei-source", metavar="VERSION|FILE", help="Build OLD on this release, whatever it names."
)
@click.option(
    "--new-tei-source", metavar="VERSION|FILE", help="Build NEW on this release, whatever it names."
)
@options.schema_spec
@click.option(
    "--documents",
    multiple=True,
    metavar="PATH",
    help="List only the changes that break these files or folders, with counts; may be repeated.",
)
@click.option(
    "--no-schematron", "schematron", flag_value=False, default=True, help="Run no rules on the --documents."
)
@click.option(
    "--all", "show_all", is_flag=True, help="List every change by itself, with all that it affects."
)
@witnesses.option
@options.output_format(["text", "json"], "The report's form.")
@options.config
@options.offline
def command(
    old: str,
    new: str | None,
    old_tei_source: str | None,
    new_tei_source: str | None,
    documents: tuple[str, ...],
    show_all: bool,
    witness_dir: Path | None,
    form: str,
    **chosen: Any,
) -> int:
    """Show what a change of schema makes invalid, and valid.

    OLD and NEW are ODDs or RELAX NG grammars. To try a TEI upgrade, name one ODD and --new-tei-source.
    Exits with 1 if a document can become invalid against the grammar; with --documents, if one of them does.
    """
    if new is None and not (old_tei_source or new_tei_source):
        raise click.UsageError("Name two schemas, or one ODD and --new-tei-source.")
    from teilint.commands.diff.schemas import diff_schemas

    with console.Bars() as bars:
        session = Session(Options(**chosen), progress=bars.download)
        result = diff_schemas(
            session, old, new or old, old_tei_source, new_tei_source, documents=documents, progress=bars.files
        )
    result = result._replace(
        became_invalid=witnesses.written(witness_dir, "became-invalid", result.became_invalid),
        became_valid=witnesses.written(witness_dir, "became-valid", result.became_valid),
    )
    styler = Styler(wants_colour(sys.stdout))
    emit(
        json.dumps(result.to_json()) + "\n"
        if form == "json"
        else render_diff(result, styler, show_all=show_all)
    )
    return result.exit_status

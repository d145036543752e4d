"""teilint lint"""

from pathlib import Path
from typing import Any

import click

from teilint import api
from teilint.api.linting import REQUIREMENTS, configured_odds, lint_odd
from teilint.cli import console, options, witnesses
from teilint.findings import Report


@click.command("lint")
@click.argument("odds", nargs=-1, metavar="[ODD]...")
@options.tei_source
@options.schema_spec
@click.option(
    "--require",
    type=click.Choice(list(REQUIREMENTS)),
    help="Fail unless the ODD is conformant, a strict subset of TEI, or at worst a clean extension.",
)
@witnesses.option
@options.report_format
@options.fail_on
@options.config
@options.offline
def command(
    odds: tuple[str, ...],
    require: str | None,
    witness_dir: Path | None,
    form: str,
    fail_on: str,
    **chosen: Any,
) -> int:
    """Say whether an ODD is TEI-conformant, and find its mistakes.

    Without an ODD, those of the configuration are linted.
    """
    with console.Bars() as bars:
        workspace = api.Workspace(api.Options(excerpts=form == "text", **chosen), bars.download)
        if not (names := odds or configured_odds(workspace)):
            raise click.UsageError("Name an ODD, or set one in teilint.toml.")
        files = [lint_odd(workspace, api.request_for(workspace, name), require=require) for name in names]
    if odds:
        files = [file._replace(path=name) for file, name in zip(files, odds, strict=True)]
    for file in files:
        if witness_dir:
            witnesses.write(witness_dir, Path(file.path).stem, file.details.get("reasons", ()))
    report = Report(tuple(files))
    console.show(report, form, fail_on)
    return options.exit_status(report, fail_on)

"""teilint check"""

from typing import Any

import click

from teilint import api
from teilint.cli import console, options
from teilint.findings import TeilintError

_SCHEMA_ENDINGS = (".rng", ".rnc", ".sch", ".isosch")


@click.command("check")
@click.argument("paths", nargs=-1, metavar="[PATH]...")
@click.option("--odd", metavar="ODD", help="The ODD to check against, or a TEI exemplar such as tei_lite.")
@click.option(
    "--schema", "schemas", multiple=True, metavar="FILE", help="A .rng, .rnc or .sch; may be repeated."
)
@options.tei_source
@options.schema_spec
@click.option("--phase", metavar="PHASE", help="The Schematron phase to run.")
@options.report_format
@click.option("--no-schematron", "schematron", flag_value=False, default=True, help="Check the grammar only.")
@click.option(
    "--schematron-engine",
    type=click.Choice(["saxon", "pyschematron"]),
    default="saxon",
    show_default=True,
    help="What runs the Schematron rules.",
)
@click.option("--no-xinclude", "xinclude", flag_value=False, default=True, help="Leave xi:include as it is.")
@click.option(
    "--conformance", is_flag=True, help="Also say whether each valid document is plain TEI, or what it adds."
)
@options.config
@options.offline
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="The most processes to use. Default: one a core."
)
def command(
    paths: tuple[str, ...], schemas: tuple[str, ...], form: str, jobs: int | None, **chosen: Any
) -> int:
    """Check documents against their schemas.

    A PATH is a file, a folder, or - for standard input; the default is the current folder. The schema
    comes from the options, else teilint.toml, else each document's xml-model, else it is tei_all.
    """
    if chosen["odd"] and schemas:
        raise click.UsageError("Give either --odd or --schema, not both.")
    # In `--schema a.rng b.sch letter.xml`, the second schema arrives among the paths.
    while (
        schemas
        and len(paths) > 1
        and paths[0].endswith(_SCHEMA_ENDINGS)
        and not paths[-1].endswith(_SCHEMA_ENDINGS)
    ):
        schemas, paths = (*schemas, paths[0]), paths[1:]
    with console.Bars() as bars:
        workspace = api.Workspace(
            api.Options(schemas=schemas, excerpts=form == "text", **chosen), bars.download
        )
        report = api.check_paths(workspace, paths or ["."], jobs=jobs, progress=bars.files)
    console.show(report, form)
    if not report.files:
        raise TeilintError(
            "No document was found to check. Folders are searched for .xml, .tei and .odd files."
        )
    return report.exit_status

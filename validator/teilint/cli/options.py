"""Options that several commands share."""

import click

from teilint.reports import FORMATS

tei_source = click.option(
    "--tei-source",
    metavar="VERSION|FILE",
    help='The TEI release for an ODD that names none: a number, "current", "starter" or a p5subset.xml.',
)
schema_spec = click.option(
    "--schema-spec", metavar="IDENT", help="The schemaSpec to use, if the ODD has several."
)
offline = click.option("--offline", is_flag=True, help="Open no connection.")
config = click.option("--config", metavar="FILE", help="Use this configuration instead of the nearest one.")
report_format = click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS),
    default="text",
    show_default=True,
    help="The report's form.",
)

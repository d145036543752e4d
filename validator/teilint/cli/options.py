"""Options that several commands share."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import click

from teilint.project.file_kind import SCHEMA_ENDINGS
from teilint.reports import FORMATS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def output_format(forms: Sequence[str], meaning: str) -> Decorator:
    return click.option(
        "--format", "form", type=click.Choice(forms), default="text", show_default=True, help=meaning
    )


def _together(*options: Decorator) -> Decorator:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def _rules(flag: str, meaning: str) -> Decorator:
    """A value may be a list with commas."""

    def names(_context: click.Context, _option: click.Parameter, given: Sequence[str]) -> tuple[str, ...]:
        found = tuple(name.strip() for each in given for name in each.split(","))
        if not all(found):
            raise click.BadParameter("Name a rule; `teilint rules` lists them.")
        return found

    return click.option(flag, multiple=True, metavar="RULE", callback=names, help=meaning)


tei_source = click.option(
    "--tei-source",
    metavar="VERSION|FILE",
    help='The TEI release for an ODD that names none: a number, "current", "starter" or a p5subset.xml. '
    "Default: TEILINT_TEI_SOURCE, else the configuration's.",
)
schema_spec = click.option(
    "--schema-spec", metavar="IDENT", help="The schemaSpec to use, if the ODD has several."
)
offline = click.option("--offline", is_flag=True, help="Open no connection.")
config = click.option("--config", metavar="FILE", help="Use this configuration instead of the nearest one.")
select = _rules("--select", "Report only this rule; may be repeated.")
ignore = _rules("--ignore", "Leave this rule out; may be repeated.")
report_format = output_format(FORMATS, "The report's form.")
fail_on = click.option(
    "--fail-on",
    type=click.Choice(["error", "warning"]),
    default="error",
    show_default=True,
    help="The mildest finding that makes the exit status 1.",
)

# How documents are checked. Each is named as its field of `Options`.
checking = _together(
    click.option(
        "--odd", metavar="ODD", help="The ODD to check against, or a TEI exemplar such as tei_lite."
    ),
    click.option(
        "--schema",
        "schemas",
        multiple=True,
        metavar="FILE",
        help="A .rng, .rnc, .sch, .xsd or .dtd; may be repeated.",
    ),
    tei_source,
    schema_spec,
    click.option("--phase", metavar="PHASE", help="The Schematron phase to run."),
    click.option(
        "--no-schematron", "schematron", flag_value=False, default=True, help="Check the grammar only."
    ),
    click.option(
        "--schematron-engine",
        type=click.Choice(["saxon", "pyschematron"]),
        default="saxon",
        show_default=True,
        help="What runs the Schematron rules.",
    ),
    click.option(
        "--no-xinclude", "xinclude", flag_value=False, default=True, help="Leave xi:include as it is."
    ),
    click.option(
        "--conformance",
        is_flag=True,
        help="Also say whether each valid document is plain TEI, or what it adds.",
    ),
    select,
    ignore,
    click.option(
        "--no-cache", "cache", flag_value=False, default=True, help="Use no result of an earlier run."
    ),
    config,
    offline,
)

# `statistics` and `show_all`, which are for `console.show`.
presenting = _together(
    click.option("--statistics", is_flag=True, help="Print only the table of mistakes, the commonest first."),
    click.option(
        "--all", "show_all", is_flag=True, help="Show a mistake every time it is made, not only a count."
    ),
)

# `baseline` and `write_baseline`, which are for `baselines.read`.
baseline = _together(
    click.option("--baseline", metavar="FILE", help="Fail only on findings that this file does not list."),
    click.option(
        "--write-baseline",
        is_flag=False,
        flag_value="",
        metavar="[FILE]",
        help="List today's findings in this file, or in that of --baseline.",
    ),
)


def separated(paths: tuple[str, ...], chosen: dict[str, Any]) -> tuple[tuple[str, ...], dict[str, Any]]:
    """The paths and the `checking` options, once a schema that arrived among the paths is moved over."""
    schemas = chosen["schemas"]
    if chosen["odd"] and schemas:
        raise click.UsageError("Give either --odd or --schema, not both.")
    # As in `--schema a.rng b.sch letter.xml`.
    while schemas and paths and paths[0].endswith(SCHEMA_ENDINGS) and not paths[-1].endswith(SCHEMA_ENDINGS):
        schemas, paths = (*schemas, paths[0]), paths[1:]
    return paths, {**chosen, "schemas": schemas}

"""teilint rules"""

import json
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from teilint.cli import console, options

if TYPE_CHECKING:
    from teilint.api.rules import Rule

_HEADINGS = {
    "odd": "About ODDs (teilint lint)",
    "document": "About TEI documents (teilint check)",
    "report": "About the run itself (these cannot be regraded)",
}


@click.command("rules")
@click.argument("name", metavar="[ID]", required=False)
@options.output_format(["text", "json", "markdown"], "markdown gives the manual of all rules.")
def command(name: str | None, form: str) -> None:
    """List the lint rules, or explain one."""
    from teilint.api.rules import manual, rule, rules

    chosen = list(rules().values()) if name is None else [rule(name)]
    if form == "markdown":
        if name is not None:
            raise click.UsageError("--format markdown shows all rules. Leave out the ID.")
        console.emit(manual())
    elif form == "json":
        console.emit(
            json.dumps({"version": 1, "rules": [each.to_json() for each in chosen]}, indent=2) + "\n"
        )
    else:
        console.emit("\n".join(_listed(chosen) if name is None else _explained(chosen[0])) + "\n")


def _listed(rules: "list[Rule]") -> Iterator[str]:
    width = max(len(rule.id) for rule in rules)
    for subject, heading in _HEADINGS.items():
        yield heading
        for rule in rules:
            if rule.subject == subject:
                yield f"  {rule.id:<{width}}  {rule.severity:<7}  {rule.summary}"
        yield ""
    yield "`teilint rules ID` explains one. Regrade it or switch it off under [severity] in teilint.toml."


def _explained(rule: "Rule") -> Iterator[str]:
    yield f"{rule.id} ({rule.severity}): {rule.summary}\n"
    yield textwrap.fill(rule.explanation, 80, break_on_hyphens=False, break_long_words=False)
    parts = {
        "Given": rule.given,
        "Reported": rule.failing,
        "Accepted": rule.passing,
        "Schematron": rule.schematron,
    }
    for label, text in parts.items():
        if text:
            yield f"\n{label}:\n{textwrap.indent(text, '    ')}"
    if rule.subject != "report":
        yield f'\nTo switch it off, write in teilint.toml:\n    [severity]\n    {rule.id} = "off"'

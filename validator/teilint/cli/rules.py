"""teilint rules"""

import json
import textwrap
from collections.abc import Iterator

import click

from teilint.cli import options
from teilint.cli.streams import emit
from teilint.findings.catalogue import Rule, rule_named, rules
from teilint.findings.manual import manual

_HEADINGS = {
    "odd": "About ODDs (teilint lint)",
    "document": "About documents (teilint check)",
    "report": "About the run itself (these cannot be regraded)",
}


@click.command("rules")
@click.argument("name", metavar="[ID]", required=False)
@options.output_format(["text", "json", "markdown"], "markdown gives the manual of all rules.")
def command(name: str | None, form: str) -> None:
    """List the rules, or explain one."""
    chosen = list(rules().values()) if name is None else [rule_named(name)]
    if form == "markdown":
        if name is not None:
            raise click.UsageError("--format markdown shows all rules. Leave out the ID.")
        emit(manual())
    elif form == "json":
        emit(json.dumps({"version": 1, "rules": [each.to_json() for each in chosen]}, indent=2) + "\n")
    else:
        emit("\n".join(_listed(chosen) if name is None else _explained(chosen[0])) + "\n")


def _listed(rules: list[Rule]) -> Iterator[str]:
    width = max(len(rule.id) for rule in rules)
    for subject, heading in _HEADINGS.items():
        yield heading
        for rule in rules:
            if rule.subject == subject:
                yield f"  {rule.id:<{width}}  {rule.severity:<7}  {rule.summary}"
        yield ""
    yield "`teilint rules ID` explains one. Regrade it or switch it off under [severity] in teilint.toml."


def _explained(rule: Rule) -> Iterator[str]:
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
    # What is not XML has not been checked, so no setting can pass it.
    if rule.subject != "report" and (rule.source, rule.severity) != ("xml", "error"):
        yield f'\nTo switch it off, write in teilint.toml:\n    [severity]\n    {rule.id} = "off"'

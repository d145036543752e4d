"""Every rule as data: one TOML file for each in the folder `rules`, named after its id."""

import tomllib
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from teilint.findings.diagnostic import Diagnostic, Severity, Source
from teilint.findings.errors import TeilintError
from teilint.phrasing import did_you_mean
from teilint.shipped_data import shipped


class Rule(NamedTuple):
    """A rule. `given` is what its examples rest on: declarations in a document's ODD, or a command's options.

    `schematron` holds the sch:rule elements that implement the rule, unless code does.
    """

    id: str
    subject: Literal["odd", "document", "report"]
    severity: Severity
    summary: str
    explanation: str
    failing: str
    passing: str
    given: str | None = None
    schematron: str | None = None
    source: Source = "lint"

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "severity": self.severity.value}


@cache
def rules() -> Mapping[str, Rule]:
    """All rules by id, in alphabetical order."""
    found = {}
    for path in sorted(shipped("rules").glob("*.toml"), key=lambda path: path.stem):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        fields: dict[str, Any] = {key: text.strip() for key, text in table.items() if isinstance(text, str)}
        fields["severity"] = Severity(fields["severity"])
        fields["explanation"] = " ".join(fields["explanation"].split())
        found[path.stem] = Rule(path.stem, **fields)
    return MappingProxyType(found)


def rule_named(name: str) -> Rule:
    if name not in rules():
        advice = did_you_mean(name, rules()) or " `teilint rules` lists them."
        raise TeilintError(f'There is no rule "{name}".{advice}')
    return rules()[name]


def graded(finding: Diagnostic) -> Diagnostic:
    return finding._replace(severity=rules()[finding.rule].severity)

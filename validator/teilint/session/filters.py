"""Which rules a run reports: `--select` and `--ignore`."""

from collections.abc import Collection, Iterator

from teilint.findings import Diagnostic
from teilint.phrasing import did_you_mean
from teilint.session.options import Options
from teilint.shipped_data import rule_ids

# After one of these nothing else is checked, so to leave it out would pass an unchecked file.
_FINAL = ("wrong-root", "tei-p4")


class RuleFilter:
    """The rules that --select and --ignore leave on."""

    def __init__(self, options: Options) -> None:
        self._selected, self._ignored = frozenset(options.select), frozenset(options.ignore)

    def __bool__(self) -> bool:
        """Whether either option is given."""
        return bool(self._selected or self._ignored)

    def wants(self, rule: str) -> bool:
        return rule in _FINAL or self.option_against(rule) is None

    def hides(self, finding: Diagnostic) -> bool:
        return not self.wants(finding.rule) and not finding.is_fatal

    def option_against(self, rule: str) -> str | None:
        if rule in self._ignored:
            return "--ignore"
        return "--select" if self._selected and rule not in self._selected else None

    def unknown_names(self, idents: Collection[str]) -> Iterator[str]:
        """Notes on the names that are neither our rules nor among the `idents` of the Schematron in use."""
        if not self:
            return
        known = {*rule_ids(), *idents}
        for option, names in (("--select", self._selected), ("--ignore", self._ignored)):
            for name in sorted(names - known):
                yield f'{option} names "{name}", which is no rule here.{did_you_mean(name, known)}'

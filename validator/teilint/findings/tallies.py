"""Findings that are counted instead of listed."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, Self

from teilint.findings.diagnostic import Diagnostic, Severity
from teilint.findings.message import say

# Whether findings of a rule are to be listed.
IsWanted = Callable[[str], bool]

_MOST_KINDS = 1000


def every_rule(rule: str) -> bool:
    return True


class Tally(NamedTuple):
    """A `number` of findings of one mistake, of which `sample` is the first."""

    sample: Diagnostic
    number: int

    def relocated(self, rename: Callable[[str], str]) -> Self:
        return self._replace(sample=self.sample.relocated(rename))


class Tallier:
    """Counts findings by kind. Only samples are ever made, so a count costs little time and no memory."""

    def __init__(self) -> None:
        self._first_details: dict[Hashable, object] = {}
        self._samples: dict[Hashable, Diagnostic] = {}
        self._numbers: dict[Hashable, int] = {}

    def add(
        self,
        rule: str,
        severity: str,
        kind: Hashable,
        detail: object,
        make: Callable[[], Diagnostic],
        number: int = 1,
    ) -> None:
        """Count a finding without making it. A second sample of a `kind` shows that its `detail` varies.

        `kind` only says which findings may share a sample. `grouping.key_of` groups the samples.
        """
        kind = rule, severity, kind
        is_lumped = kind not in self._first_details and len(self._first_details) >= _MOST_KINDS
        key = (
            (rule, severity) if is_lumped else (kind, self._first_details.setdefault(kind, detail) == detail)
        )
        if key not in self._samples:
            sample = make()._replace(xpath=None, fixes=())
            if is_lumped:
                sample = sample._replace(wording=say("too-many-findings.others"), assertion=None, blame=None)
            self._samples[key], self._numbers[key] = sample, 0
        self._numbers[key] += number

    def tallies(self) -> tuple[Tally, ...]:
        return tuple(Tally(sample, self._numbers[key]) for key, sample in self._samples.items())


class Omitted(dict[str, int]):
    """The `omitted` of the Python API's `FileReport`, with its `tallies`. Only `report` uses it."""

    tallies: tuple[Tally, ...] = ()


def count_by_severity(tallies: Iterable[Tally]) -> dict[str, int]:
    numbers: dict[str, int] = {}
    for sample, number in tallies:
        severity = Severity(sample.severity).value
        numbers[severity] = numbers.get(severity, 0) + number
    return numbers

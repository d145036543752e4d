"""Gather what the checks found into one file's report."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from typing import Any

from teilint.display import shortened
from teilint.findings import Diagnostic, Excerpt, Finding, SchemaUse, Severity, TeilintError, say
from teilint.findings.errors import NotChecked
from teilint.findings.results import FILTERED, FileReport
from teilint.findings.tallies import Tallier, Tally, count_by_severity
from teilint.project.config import Config
from teilint.resources.dependencies import place_of
from teilint.session.filters import RuleFilter
from teilint.session.options import Options
from teilint.session.results import reason_for

_DOUBTFUL = say("xml.doubtful")
_WINDOW = 100
_RANK = {Severity.ERROR: 0, Severity.WARNING: 1, Severity.INFO: 2}

SourceLine = Callable[[str, int], str | None]


class Verdict:
    """One file's findings. It is valid only if nothing is wrong and nothing was left unchecked."""

    def __init__(self, path: str, location: str, config: Config, rules: RuleFilter | None = None) -> None:
        self.path = path
        self.location = location
        self.config = config
        self.rules = rules or RuleFilter(Options())
        self.findings: list[Diagnostic] = []
        self.unlisted: list[Tally] = []
        self.schemas: list[SchemaUse] = []
        self.not_checked: list[NotChecked] = []
        self.notes: list[str] = []
        self.details: dict[str, Any] = {}
        self.source_line: SourceLine = lambda file, line: None
        # For the files of a schema that was reached by a link, the names by which the report knows them.
        self.real_names: dict[str, str] = {}
        self.unevaluated_rules: list[Diagnostic] = []

    def real_name(self, file: str) -> str:
        return self.real_names.get(file, file)

    def fail(self, *causes: TeilintError | str) -> None:
        """Record why something could not be checked."""
        self.not_checked += (reason_for(cause, self.path, self.location) for cause in causes)

    def unevaluated(self, findings: list[Diagnostic]) -> None:
        """Rules that could not be run. They say nothing about the document, so they are no errors in it.

        No filter hides them: that would turn a missing verdict into "valid".
        """
        if findings := [f for f in findings if self.config.severity.get(f.rule) != "off"]:
            self.unevaluated_rules += [finding._replace(severity=Severity.WARNING) for finding in findings]
            self.not_checked.append(NotChecked.unevaluated(len(findings)))

    def doubt(self, causes: Sequence[str], may_explain: Callable[[Diagnostic], bool]) -> bool:
        """Errors that may come only of what could not be applied become warnings, and leave no verdict.

        Returns whether there were any.
        """

        def judged(finding: Diagnostic) -> Diagnostic:
            if self.grade(finding) != Severity.ERROR or not may_explain(finding):
                return finding
            return finding._replace(severity=Severity.WARNING, wording=finding.wording.then(_DOUBTFUL))

        before = self.findings, self.unlisted
        self.findings = list(map(judged, self.findings))
        self.unlisted = [Tally(judged(sample), number) for sample, number in self.unlisted]
        if has_changed := before != (self.findings, self.unlisted):
            self.fail(*causes)
        return has_changed

    def grade(self, finding: Diagnostic) -> str:
        """Its severity under the configuration and the filter, or "off"."""
        if finding.is_fatal or _DOUBTFUL in finding.wording.advice:
            return finding.severity
        return (
            "off" if self.rules.hides(finding) else self.config.severity.get(finding.rule, finding.severity)
        )

    @property
    def valid(self) -> bool | None:
        if Severity.ERROR in map(self.grade, chain(self.findings, (each.sample for each in self.unlisted))):
            return False
        return None if self.not_checked else True

    def _graded(self, tallies: Iterable[Tally], silenced: Counter[str]) -> Iterator[Tally]:
        """The tallies whose rules are not off, regraded. The others are counted in `silenced`."""
        for sample, number in tallies:
            if (grade := self.grade(sample)) == "off":
                silenced[sample.rule] += number
            else:
                yield Tally(sample._replace(severity=Severity(grade)), number)

    def _distinct(self) -> Iterable[Diagnostic]:
        """Each finding once, although two schemas may hold the same rule."""
        by_content: dict[object, Diagnostic] = {}
        for finding in self.findings:
            by_content.setdefault(finding._replace(assertion=None, blame=None), finding)
        return by_content.values()

    def _filter_notes(self, findings: Iterable[Diagnostic]) -> Iterator[str]:
        for rule in sorted({each.rule for each in findings if self.rules.option_against(each.rule)}):
            yield f"The rule {rule} cannot be left out: where it fails, nothing else is checked."

    def report(self, dependencies: Iterable[str], *, excerpts: bool) -> FileReport:
        silenced: Counter[str] = Counter()
        graded = self._graded((Tally(finding, 1) for finding in self._distinct()), silenced)
        findings = sorted((each.sample for each in graded), key=lambda finding: _RANK[finding.severity])
        most = self.config.limits.max_findings
        unlisted = [*_tallied(findings[most:]), *self._graded(self.unlisted, silenced)]
        notes, filtered = [*self.notes, *self._filter_notes(findings)], {}
        for rule, number in sorted(silenced.items()):
            if self.config.severity.get(rule) == "off":
                notes.append(f"The rule {rule} is switched off in {self.config.path}.")
            else:
                notes.append(f"The rule {rule} is switched off by {self.rules.option_against(rule)}.")
                filtered[rule] = number
        kept = sorted(findings[:most], key=lambda f: (f.file != self.location, f.file, f.line, f.column))
        kept += dict.fromkeys(self.unevaluated_rules)
        locations = {self.config.path or "", *(each for each in dependencies if place_of(each) == each)}

        @cache
        def named(text: str) -> str:
            return self.path if text == self.location else shortened(self.real_name(text))

        report = FileReport(
            path=self.path,
            valid=self.valid,
            findings=tuple(Finding.of(finding.relocated(named)) for finding in kept),
            schemas=tuple(
                s._replace(name=shortened(s.name), why=shortened(s.why)) for s in dict.fromkeys(self.schemas)
            ),
            notes=tuple(dict.fromkeys(map(shortened, notes))),
            omitted=count_by_severity(unlisted),
            unlisted=tuple(each.relocated(named) for each in unlisted),
            excerpts=tuple(_excerpt(self.source_line(f.file, f.line), f.column) for f in kept if excerpts),
            dependencies=tuple(sorted(locations - {self.location, ""})),
            details={**self.details, FILTERED: filtered} if filtered else self.details,
        )
        return report.with_reasons(dict.fromkeys(self.not_checked))


def _tallied(findings: Sequence[Diagnostic]) -> Sequence[Tally]:
    if not findings:
        return ()
    from teilint.findings.grouping import key_of

    tallier = Tallier()
    for each in findings:
        kind = key_of(each), each.file, each.blame
        tallier.add(each.rule, each.severity, kind, each.wording, partial(each._replace))
    return tallier.tallies()


def _excerpt(line: str | None, column: int) -> Excerpt | None:
    if not line:
        return None
    index = min(column - 1, len(line))
    start = max(0, index - _WINDOW // 3) if len(line) > _WINDOW else 0
    before, after = line[start:index].lstrip(), line[index : start + _WINDOW]
    before = ("…" if start and not line[max(0, start - 200) : start].isspace() else "") + before
    ending = "…" if len(line) > start + _WINDOW else ""
    return Excerpt(before + after.rstrip() + ending, len(before))

"""Runs a rule set on documents, and words the results."""

import zlib
from functools import partial
from typing import Literal, NamedTuple

from teilint.documents import Document
from teilint.findings import Diagnostic, Message, Severity, Span, TeilintError, say, verbatim
from teilint.findings.tallies import IsWanted, Tallier, Tally, every_rule
from teilint.resources import Resolver
from teilint.schematron.model import ANY_PHASE, Purpose, RuleSet, severity_of_role
from teilint.schematron.run.plan import Engine, Event, Planner
from teilint.schematron.run.runner import RuleRunner

_RANKS = {severity.value: rank for rank, severity in enumerate(Severity)}


class Outcome(NamedTuple):
    findings: list[Diagnostic]
    unevaluated: list[Diagnostic]  # one for each rule that could not be compiled or run, at the rule
    unlisted: tuple[Tally, ...]  # the findings that are not wanted or past the limit


class Checker:
    """Checks documents against a rule set, and keeps the compiled rules. Use it from one thread."""

    def __init__(
        self,
        rules: RuleSet,
        resolver: Resolver,
        *,
        phase: str | None = None,
        engine: Literal["saxon", "pyschematron"] = "saxon",
    ) -> None:
        self._rules = rules
        self._most_findings = resolver.limits.max_findings
        self._phase = rules.phase_named(phase)
        self._engine = _engine(engine, rules, resolver)
        # pyschematron tries every rule on every node, so it gets no rule that it does not need.
        self._grows = engine == "saxon"
        self._runners: dict[tuple[str | None, Purpose], RuleRunner] = {}

    def check(self, document: Document, is_wanted: IsWanted = every_rule) -> Outcome:
        phase = self._phase
        if phase == ANY_PHASE:
            fired, unevaluated = self._run(document, None, "when")
            if unevaluated:
                return Outcome([], unevaluated, ())
            rules = self._rules
            first = min((rules.parts[event.part].rule for event in fired), default=None)
            phase = None if first is None else rules.patterns[rules.rules[first].pattern].id
        if phase in self._rules.starts and (unevaluated := self._run(document, phase, "from")[1]):
            return Outcome([], unevaluated, ())
        fired, unevaluated = self._run(document, phase, "check")
        kept, unlisted = self._within_limit(fired, document, is_wanted)
        return Outcome([self._finding(event) for event in kept], unevaluated, unlisted)

    def problems(self) -> list[Diagnostic]:
        """Everything that does not compile, in any phase that is active, each where its fault is written."""
        runner = self._runner(None if self._phase == ANY_PHASE else self._phase, "check")
        trials = [self._runner(None, "when"), *(self._runner(phase, "from") for phase in self._rules.starts)]
        broken = {number: why for each in (runner, *trials) for number, why in each.broken_parts().items()}
        found = [
            self._at_declaration(why) or self._unevaluated(number, why)
            for number, why in sorted(broken.items())
        ]
        found += filter(None, map(self._at_declaration, runner.broken_declarations()))
        return list(dict.fromkeys(found))

    def _runner(self, phase: str | None, purpose: Purpose) -> RuleRunner:
        if (phase, purpose) not in self._runners:
            planner = Planner(self._rules, phase, purpose)
            self._runners[phase, purpose] = RuleRunner(planner, self._engine, grows=self._grows)
        return self._runners[phase, purpose]

    def _run(
        self, document: Document, phase: str | None, purpose: Purpose
    ) -> tuple[list[Event], list[Diagnostic]]:
        """The assertions that fired, and the rules that could not be evaluated."""
        events, failed = self._runner(phase, purpose).run(document)
        for event in events:
            if event.failure and event.part not in failed:
                failed[event.part] = _placed(event, event.failure, document)
        first_of_rule = {self._rules.parts[number].rule: number for number in sorted(failed, reverse=True)}
        unevaluated = [self._unevaluated(number, failed[number]) for number in sorted(first_of_rule.values())]
        # A rule whose context failed might have taken the nodes of the later ones in its pattern.
        parts, rules = self._rules.parts, self._rules.rules
        first_failed = {
            rules[parts[number].rule].pattern: number
            for number in sorted(failed, reverse=True)
            if parts[number].kind == "context" and rules[parts[number].rule].context
        }

        def judged(event: Event) -> Event:
            rule = rules[parts[event.part].rule]
            return event._replace(is_doubtful=first_failed.get(rule.pattern, rule.first) < rule.first)

        fired = [event for event in events if not event.failure]
        return list(map(judged, fired)) if first_failed else fired, unevaluated

    def _severity(self, event: Event) -> str:
        own = severity_of_role(event.grade).value if event.grade else self._rules.parts[event.part].severity
        return Severity.WARNING.value if event.is_doubtful and own == Severity.ERROR else own

    def _within_limit(
        self, events: list[Event], main: Document, is_wanted: IsWanted
    ) -> tuple[list[Event], tuple[Tally, ...]]:
        most, parts = self._most_findings, self._rules.parts

        def order(event: Event) -> tuple[str, int, str, int]:
            file = "" if event.document is main else event.document.location
            return file, event.order, event.detail, event.part

        events.sort(key=order)
        rest = [event for event in events if not is_wanted(parts[event.part].name)]
        kept = [event for event in events if is_wanted(parts[event.part].name)]
        if len(kept) > most:
            kept.sort(key=lambda event: _RANKS[self._severity(event)])
            kept, rest = sorted(kept[:most], key=order), rest + kept[most:]
        unlisted = Tallier()
        for event in rest:
            rule, make = parts[event.part].name, partial(self._finding, event)
            unlisted.add(rule, self._severity(event), event.part, event.text, make)
        return kept, unlisted.tallies()

    def _finding(self, event: Event) -> Diagnostic:
        part = self._rules.parts[event.part]
        place, xpath = _locate(event)
        if text := event.text or part.message:
            message = verbatim(text)
        else:
            kind, _, test = part.test.partition(" ")
            message = say("schematron.requires" if kind == "assert" else "schematron.objects", test=test)
        message = message.then(say("xml.doubtful-rule")) if event.is_doubtful else message
        severity, assertion = Severity(self._severity(event)), None
        if event.text and event.text != part.message:  # Its words may differ from place to place.
            written = f"{self._rules.rules[part.rule].context} {part.test}"
            assertion = f"{zlib.crc32(written.encode(errors='replace')):08x}"
        return Diagnostic("schematron", part.name, severity, message, place, xpath, assertion=assertion)

    def _unevaluated(self, number: int, why: Message) -> Diagnostic:
        part = self._rules.parts[number]
        context = self._rules.rules[part.rule].context
        message = (
            say("schema.rule", context=context, reason=why) if context else say("schema.part", reason=why)
        )
        return Diagnostic("schematron", part.name, Severity.ERROR, message, part.code.place)

    def _at_declaration(self, why: Message) -> Diagnostic | None:
        """The fault of the last declaration that the reason leads through, if there is one."""
        found = None
        while why.key == "unrunnable.uses" and isinstance(inner := why.arguments["reason"], Message):
            start = tuple(why.arguments[name] for name in ("file", "line", "column"))
            culprits = [each for each in self._rules.declarations if _start_of(each.code.place) == start]
            culprit = next((each for each in culprits if each.code.problem == inner), culprits[0])
            message = say("schema.declaration", declaration=culprit.label, reason=inner)
            found = Diagnostic("schematron", "schema", Severity.ERROR, message, culprit.code.place)
            why = inner
        return found


def _start_of(place: Span) -> tuple[str, int, int]:
    return place.file, place.line, place.column


def _engine(name: str, rules: RuleSet, resolver: Resolver) -> Engine:
    if name == "saxon":
        from teilint.schematron.run.saxon import SaxonEngine

        return SaxonEngine(rules, resolver)
    if name == "pyschematron":
        from teilint.schematron.run.second_engine import PySchematronEngine

        return PySchematronEngine(rules, resolver)
    raise TeilintError(f'There is no Schematron engine "{name}". Choose saxon or pyschematron.')


def _locate(event: Event) -> tuple[Span, str]:
    document, node, detail = event.document, event.node, event.detail
    if node is None:
        return document.position(document.root), "/"
    if detail.startswith("@"):
        return document.position(node, detail[1:]), document.xpath(node, detail[1:])
    if not detail:
        return document.position(node), document.xpath(node)
    parent = node.getparent() if detail == "tail" else None
    path = document.xpath(node if parent is None else parent)
    return document.text_position(node, tail=detail == "tail"), f"{path}/text()"


def _placed(event: Event, reason: Message, main: Document) -> Message:
    place, _ = _locate(event)
    if place.file == main.location:
        return say("unrunnable.at-line", line=place.line, reason=reason)
    return say("unrunnable.at-line-of", file=place.file, line=place.line, reason=reason)

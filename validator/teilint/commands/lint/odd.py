"""Lint and classify one ODD."""

import os
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from teilint.conformance.results import Classification, Reason
from teilint.display import shortened
from teilint.documents.encoding import decode
from teilint.documents.text import SourceFile
from teilint.findings import Diagnostic, SchemaUse, Severity, Span, TeilintError, say
from teilint.findings.packing import packed, unpacked
from teilint.findings.results import FileReport
from teilint.resources import Resource
from teilint.resources.files.identity import identity
from teilint.schemas.request import TEI_ALL, Request
from teilint.session.filters import RuleFilter
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.results import failed
from teilint.session.session import Session
from teilint.session.verdict import SourceLine, Verdict

if TYPE_CHECKING:
    from teilint.schemas.compiling import Compiler

# For each value of --require, the effects of the reasons that fail it.
REQUIREMENTS = {
    "conformant": ("clean", "unclean"),
    "subset": ("clean", "unclean", "lost-child"),
    "clean": ("unclean",),
}


class LintResult(NamedTuple):
    """The result of `lint`. An unusable ODD has no `classification`, and its report no verdict."""

    report: FileReport
    classification: Classification | None = None
    fault: str | None = None

    def for_programs(self) -> FileReport:
        """The report, with the classification among the fields of its JSON."""
        fields = (self.classification or Classification(None)).to_json()
        return self.report._replace(details={**self.report.details, **fields}, is_lint=True)


def configured_odds(session: Session) -> list[str]:
    return list(dict.fromkeys(choice.odd for choice in session.project().config.choices if choice.odd))


def distinct(session: Session, results: Iterable[LintResult]) -> list[LintResult]:
    """One result for each ODD. One that is named by several links or paths is reported under the first."""
    by_odd: dict[object, LintResult] = {}
    for result in results:
        real = identity(session.files.location_of(result.report.path), session.files)
        by_odd.setdefault((real, *(schema.hash for schema in result.report.schemas)), result)
    return list(by_odd.values())


def lint_odd(
    session: Session, request: Request, require: str | None = None, *, measured: bool = False
) -> LintResult:
    """Lint an ODD. If it is `measured`, each reason has the spots by which a baseline knows it."""
    try:
        return _lint(session.project_of(request), request, require, session.options, measured)
    except Exception as error:
        failure = failed(shortened(request.name), error)
        assert failure.report is not None
        return LintResult(failure.report, fault=failure.fault)


def _lint(
    project: Project, request: Request, require: str | None, options: Options, measured: bool
) -> LintResult:
    store = project.store_for(request)
    verdict = Verdict(shortened(request.name), request.name, project.config, RuleFilter(options))
    with store.resolver.recording() as read:
        try:
            made = store.remembered(
                "measured-lint" if measured else "lint",
                request,
                lambda compiler: _linted(compiler, project, measured),
            )
        except TeilintError as error:
            verdict.findings += error.diagnostics
            verdict.fail(error.message)
            return LintResult(verdict.report(read, excerpts=False)._replace(valid=None))
    release, findings, notes, outcome = made.value
    classification = unpacked(Classification, outcome)
    verdict.schemas.append(SchemaUse("odd", request.name, made.hash, release, "linted"))
    verdict.findings += unpacked(list[Diagnostic], findings)
    verdict.notes += [
        *notes,
        *project.config.doubts(),
        *verdict.rules.unknown_names({each.rule for each in verdict.findings}),
    ]
    unreported = [reason for reason in classification.reasons if not _report(reason, require, verdict)]
    if require and classification.classification == "not-tei":
        message = say("requirement-not-met.not-tei", require=require)
        verdict.findings.append(Diagnostic("lint", message.rule, Severity.ERROR, message, Span(request.name)))
    verdict.source_line = _source_lines(project, request)
    classification = classification.with_reasons(
        reason._replace(is_finding=reason not in unreported).relocated(shortened)
        for reason in classification.reasons
    )
    return LintResult(verdict.report(read, excerpts=options.excerpts), classification)


def _report(reason: Reason, require: str | None, verdict: Verdict) -> bool:
    """Returns whether the reason is a finding."""
    if require and reason.effect in REQUIREMENTS[require]:
        message = say("requirement-not-met.reason", require=require, reason=reason.wording)
        finding = Diagnostic("lint", message.rule, Severity.ERROR, message, reason.place)
    elif reason.effect == "lost-child":
        severity = Severity.INFO if reason.caused_by_tei else Severity.WARNING
        finding = Diagnostic("lint", reason.kind, severity, reason.wording, reason.place)
    else:
        if require and reason.effect == "undetermined":
            verdict.fail(f"--require {require} cannot be decided. {reason.message}")
        return False
    verdict.findings.append(finding)
    return verdict.grade(finding) != "off"


def _linted(compiler: "Compiler", project: Project, measured: bool) -> list[Any]:
    from teilint.conformance.classification.classify import classify, is_tei
    from teilint.conformance.classification.summary import summary
    from teilint.lint.odd.run import lint_customisation
    from teilint.odd import compile_tei_all
    from teilint.relaxng.grammar import Grammar

    customisation = compiler.customisation()
    grammar = compiler.grammar(customisation)
    findings = lint_customisation(customisation, Grammar(grammar.table), compiler.resolver, compiler.sources)
    outcome, notes = Classification("not-tei"), []
    if is_tei(customisation, grammar):
        store, release = project.store, customisation.release or compiler.request.tei_source or "current"
        stock = store.schema(Request("exemplar", TEI_ALL, release)).compiled
        assert stock.grammar is not None
        if compiler.sources.release_named(release):
            compiler.sources_used[release] = compiler.sources.find(release).digest
        if stock.tei == "starter":
            notes = ["It was compared with the starter, which is TEI 4.10.2 as far as it goes."]
        elif customisation.release is None:
            notes = [f"Its source names no TEI release, so it was compared with TEI {stock.tei}."]

        def tei_without(keys: set[str]) -> Grammar:
            rest = compile_tei_all(store.resolver, store.sources, tei_source=release, without=sorted(keys))
            return compiler.grammar(rest)

        outcome = classify(customisation, grammar, Grammar(stock.grammar), tei_without, measured=measured)
    outcome = outcome._replace(summary=tuple(summary(customisation, outcome)))
    return [customisation.release, packed(list(findings)), notes, packed(outcome)]


def _source_lines(project: Project, request: Request) -> SourceLine:
    """An ODD that came as data has no other file to show."""

    @cache
    def source(file: str) -> SourceFile | None:
        data = request.data if file == request.name else None
        try:
            if request.data is None and os.path.isabs(file):
                data = project.resolver.read_location(file).data
            return decode(Resource(file, data)) if data else None
        except TeilintError:
            return None

    return lambda file, number: text.line(number) if (text := source(file)) else None

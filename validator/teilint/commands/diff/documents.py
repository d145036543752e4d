"""Try a change of schema on documents: which of them it breaks, and by which of its parts."""

import sys
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

from lxml.etree import _Element

from teilint.conformance.changes.attribution import Attribution
from teilint.conformance.results import Breakage, BrokenPlace, DocumentImpact, SchemaDiff
from teilint.display import shortened
from teilint.documents import Document, NotWellFormed
from teilint.documents.names import qualified_name
from teilint.findings import Diagnostic, Message, Severity, TeilintError, say
from teilint.findings.errors import UNEVALUATED
from teilint.namespaces import TEI, split
from teilint.project.file_kind import NO_DOCUMENT_TO_CHECK, is_odd
from teilint.project.walk import Target
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.project import Project
from teilint.session.results import failed
from teilint.session.runner import Runner
from teilint.session.selection import Selected
from teilint.session.session import Session
from teilint.session.verdict import Verdict
from teilint.session.workers.batch import OnProgress

_REFUSALS = ("element-not-allowed", "wrong-root")


class _Error(NamedTuple):
    """An error against the grammar has its `element`, and perhaps an `attribute`."""

    finding: Diagnostic
    element: _Element | None = None
    attribute: str | None = None

    @property
    def identity(self) -> Hashable:
        """What is expected instead differs between two schemas, and so may the name of a rule."""
        own = self.finding
        return own.xpath, own.rule if self.element is not None else None


class _Break(NamedTuple):
    """`cause` is the number of a change, the name of a rule, or the message of an error that has neither."""

    cause: int | str | Message
    place: BrokenPlace
    holder: str = ""


class _Trial(NamedTuple):
    """`is_misfit`: it has a root that the old grammar does not take."""

    was_valid: bool = True
    breaks: Sequence[_Break] = ()
    not_checked: Sequence[str] = ()
    parts: Collection[str] = ()
    is_misfit: bool = False


def with_documents(
    result: SchemaDiff,
    session: Session,
    schemas: tuple[LoadedSchema, LoadedSchema],
    schema_files: Collection[str],
    paths: Iterable[str],
    progress: OnProgress | None,
) -> SchemaDiff:
    """The diff with only the changes that break a document."""
    tester = _Tester(session, schemas, Attribution(result.became_invalid))
    targets = session.search(paths).targets
    trials: dict[Target, _Trial | None] = {}
    for target in targets:
        is_schema = target.found and session.files.location_of(target.path) in schema_files
        trials[target] = None if is_schema else tester.run(target)
        if progress:
            progress(len(trials), len(targets))
    parts = {part for trial in trials.values() if trial for part in trial.parts}
    tried = {
        target.path: trial
        for target, trial in trials.items()
        if trial
        and not (target.found and trial.is_misfit and session.files.location_of(target.path) in parts)
    }
    if not tried:
        raise TeilintError(NO_DOCUMENT_TO_CHECK)
    breakages = _breakages(tried)
    changes = [
        change._replace(breaks=breakages[number])
        for number, change in enumerate(result.became_invalid)
        if number in breakages
    ]
    changes.sort(key=lambda each: (each.kind != "element", -len(each.breaks.first) if each.breaks else 0))
    impact = DocumentImpact(
        total=len(tried),
        became_invalid=[path for path, each in tried.items() if each.was_valid and each.breaks],
        already_invalid=[path for path, each in tried.items() if not each.was_valid],
        worsened=[path for path, each in tried.items() if not each.was_valid and each.breaks],
        not_checked={path: list(each.not_checked) for path, each in tried.items() if each.not_checked},
        skipped=[target.path for target in targets if target.path not in tried],
        schematron=session.options.schematron,
        rules={cause: each for cause, each in breakages.items() if isinstance(cause, str)},
        unattributed={str(cause): each for cause, each in breakages.items() if isinstance(cause, Message)},
        harmless=len(result.became_invalid) - len(changes),
    )
    if any(
        each.was_valid and not isinstance(one.cause, str) for each in tried.values() for one in each.breaks
    ):
        result = result._replace(compatible=False)  # A document has settled it.
    return result._replace(became_invalid=tuple(changes), became_valid=(), documents=impact)


def _breakages(tried: dict[str, _Trial]) -> dict[int | str | Message, Breakage]:
    """The changes that break documents, those that break the most first."""
    found: dict[int | str | Message, Breakage] = {}
    for path, trial in tried.items():
        for cause, place, holder in trial.breaks:
            breakage = found.setdefault(cause, Breakage({}, Counter()))
            breakage.first.setdefault(path, place)
            breakage.holders[holder] += 1
    return dict(sorted(found.items(), key=lambda item: -len(item[1].first)))


class _Tester:
    def __init__(
        self, session: Session, schemas: tuple[LoadedSchema, LoadedSchema], attribution: Attribution
    ) -> None:
        self._session = session
        self._schemas = schemas
        self._attribution = attribution

    def run(self, target: Target) -> _Trial | None:
        """None for a file in a folder that is no document. Whatever goes wrong costs only this one."""
        try:
            if target.problem:
                raise TeilintError(target.problem)
            return self._run(target)
        except NotWellFormed as error:
            fault = error.diagnostics[0].relocated(shortened)
            return _Trial(
                not_checked=[f"It is not well-formed. {fault.span}: {fault.message}"], is_misfit=True
            )
        except Exception as error:
            report = failed(target.path, error).report
            return _Trial(not_checked=report.not_checked if report else ())

    def _run(self, target: Target) -> _Trial | None:
        project, location = self._session.project(target.path), self._session.files.location_of(target.path)
        with project.resolver.recording() as read:
            document = project.parse(location)
        namespace, local = split(str(document.root.tag))
        is_ours = namespace == TEI or any(each.may_describe(namespace, local) for each in self._schemas)
        if target.found and (not is_ours or is_odd(location, document.text.string)):
            return None
        phase, causes = self._phase_for(document, project), list[str]()
        old, new = (self._errors(document, project, schema, phase, causes) for schema in self._schemas)
        known = Counter(error.identity for error in old)
        refused = {each.element for each in old if each.finding.rule in _REFUSALS}
        breaks: dict[Hashable, _Break] = {}
        for error in new:
            known[error.identity] -= 1
            if known[error.identity] < 0 and not self._was_unjudged(error, refused):
                breaks |= {(each.cause, each.place.span): each for each in self._breaks(error, document)}
        not_checked = list(dict.fromkeys(map(shortened, causes)))
        is_misfit = any(error.finding.rule == "wrong-root" for error in old)
        return _Trial(not old, list(breaks.values()), not_checked, read.keys() - {location}, is_misfit)

    def _phase_for(self, document: Document, project: Project) -> str | None:
        """The one that `check` would run, unless it belongs to a third schema."""
        options = self._session.options
        chosen = project.prescribed(document.location, options) or project.choose(document, options)[0]
        offered = {"#ALL", *(name for each in self._schemas if each.rules for name in each.rules.phases)}
        return next((each.phase for each in chosen if each.phase in offered), None)

    def _errors(
        self, document: Document, project: Project, schema: LoadedSchema, phase: str | None, causes: list[str]
    ) -> list[_Error]:
        """As the configuration grades them. Why anything could not be checked is added to `causes`."""
        verdict = Verdict(document.location, document.location, project.config)
        options = self._session.options
        runner = Runner(project, options, document, verdict, advises=False, most_findings=sys.maxsize)
        runner.run([(Selected(Request("file", ""), "", phase), schema)])
        why = f" {verdict.unevaluated_rules[0].message}" if verdict.unevaluated_rules else ""
        causes += (
            each.text + why if each.cause == UNEVALUATED else each.text for each in verdict.not_checked
        )
        if any(verdict.grade(each.sample) == Severity.ERROR for each in verdict.unlisted):
            causes.append("Its Schematron errors are too many to compare (the limit max_findings).")
        errors = (each for each in verdict.findings if verdict.grade(each) == Severity.ERROR)
        return [_Error(each, *runner.culprits.get((each.rule, each.xpath), (None, None))) for each in errors]

    def _was_unjudged(self, error: _Error, refused: Collection[_Element | None]) -> bool:
        """In an element that the old grammar `refused` as unknown, an error is only newly seen."""
        validator, element = self._schemas[0].validator, error.element
        if element is None or validator is None:
            return False
        around = [element, *element.iterancestors()]
        is_unknown = any(each.tag not in validator.grammar.elements_by_name for each in around[:2])
        return is_unknown and any(each in refused for each in around)

    def _breaks(self, error: _Error, document: Document) -> Iterable[_Break]:
        finding = error.finding.relocated(shortened)
        claim = Message(finding.wording.key, finding.wording.arguments)
        place = BrokenPlace(finding.span, claim)
        if error.element is None:
            yield _Break(finding.rule, place)
            return
        hits = self._attribution.of(finding, error.element, error.attribute)
        yield from [_Break(number, place, holder) for number, holder in hits] or [_Break(claim, place)]
        if finding.rule in _REFUSALS:
            for (number, _), inner in self._attribution.removed_within(error.element):
                span, outer = document.position(inner), qualified_name(error.element)
                claim = say("conformance.removed-within", element=qualified_name(inner), outer=outer)
                yield _Break(number, BrokenPlace(span._replace(file=shortened(span.file)), claim))

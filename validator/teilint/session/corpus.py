"""The documents of a corpus, read one at a time, and judged by schemas that no configuration gives."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from teilint.documents import Document
from teilint.findings import Diagnostic, Severity, Span, TeilintError, say
from teilint.findings.remarks import Remarks
from teilint.findings.tallies import Tally
from teilint.project.config import NO_CONFIG
from teilint.project.file_kind import WHAT_IS_SEARCHED
from teilint.project.walk import Target
from teilint.resources.files.identity import identity
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.runner import Runner
from teilint.session.selection import Selected
from teilint.session.session import Session
from teilint.session.verdict import Verdict

# A file without any of these uses no other. The last is for encodings of several bytes a character.
_SIGNS_OF_PARTS = (b"XInclude", b"<!DOCTYPE", b"\0")
_MOST_REMEMBERED = 10_000


class Corpus:
    """The names of a corpus's files. `parts` has the identities of those that others pull in."""

    def __init__(self, session: Session, paths: Iterable[str]) -> None:
        self.session = session
        self.targets: list[Target] = session.search(paths).targets
        for target in self.targets:
            if target.problem:
                raise TeilintError(target.problem)
            if not target.found and session.files.kind(self.location(target)) is None:
                raise TeilintError(f"{target.path} does not exist.")
        if not self.targets:
            raise TeilintError(f"No document was found. {WHAT_IS_SEARCHED}")
        self.parts = {part for target in self.targets for part in self._parts_of(self.location(target))}

    def location(self, target: Target) -> str:
        return self.session.files.location_of(target.path)

    def is_part(self, location: str) -> bool:
        return bool(self.parts) and identity(location, self.session.files) in self.parts

    def read(self, location: str, *, xinclude: bool = True) -> Document:
        return self.session.project(location).parse(location, xinclude=xinclude)

    def _parts_of(self, location: str) -> Iterator[str]:
        resolver = self.session.project(location).resolver
        with resolver.recording() as read, suppress(TeilintError):
            data = resolver.read_location(location).data
            if any(sign in data for sign in _SIGNS_OF_PARTS):
                self.read(location)
        files = self.session.files
        yield from {identity(each, files) for each in read} - {identity(location, files)}


def note_failure(remarks: Remarks, location: str, error: TeilintError) -> None:
    if error.diagnostics:
        remarks.add(error.diagnostics[0].wording, error.diagnostics[0].span, kind=location)
    else:
        remarks.add(say("corpus.failure", cause=error.message), Span(location, 0), kind=location)


class Judgement(NamedTuple):
    """A document's `errors` by the grammar and the rules. `unevaluated` say what could not be checked."""

    errors: list[Tally]
    unevaluated: list[Tally]

    @property
    def is_valid(self) -> bool:
        return not (self.errors or self.unevaluated)

    def is_worse_than(self, other: "Judgement") -> bool:
        return not other.errors if self.errors else other.is_valid and not self.is_valid

    def note_in(self, remarks: Remarks) -> None:
        for finding, times in self.errors:
            remarks.add_finding(finding, times)
        for finding, times in self.unevaluated:
            remarks.add(say("corpus.unevaluated", why=finding.wording), finding.span, times)


def judge(project: Project, schema: LoadedSchema, document: Document, *, any_root: bool = False) -> Judgement:
    """The document's errors by the schema alone: no setting of the project's regrades one."""
    schema.validator_for(any_root=any_root).forget_beyond(_MOST_REMEMBERED)
    verdict = Verdict(document.location, document.location, NO_CONFIG)
    runner = Runner(project, Options(), document, verdict, advises=False, any_root=any_root)
    runner.run([(Selected(Request("file", ""), ""), schema)])
    found = [*(Tally(each, 1) for each in verdict.findings), *verdict.unlisted]
    unevaluated = [Tally(each, 1) for each in verdict.unevaluated_rules]
    if verdict.not_checked and not unevaluated:
        cause = say("corpus.failure", cause=verdict.not_checked[0].text)
        unevaluated = [
            Tally(Diagnostic("lint", "not-checked", Severity.WARNING, cause, Span(document.location, 0)), 1)
        ]
    return Judgement([each for each in found if each.sample.severity is Severity.ERROR], unevaluated)

"""The documents of a corpus, read one at a time, and judged by schemas that no configuration gives."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from teilint.documents import Document, parse
from teilint.findings import Severity, Span, TeilintError, say
from teilint.findings.remarks import Remarks
from teilint.findings.tallies import Tally, tallies_in
from teilint.project.file_kind import WHAT_IS_SEARCHED
from teilint.project.walk import Target
from teilint.relaxng.engine.validate import Validator
from teilint.schemas.schema import LoadedSchema
from teilint.session.session import Session

# A validator remembers the values that it has accepted, of which a corpus may have no end.
_MOST_REMEMBERED = 10_000
# A file without any of these uses no other. The last is for encodings of several bytes a character.
_SIGNS_OF_PARTS = (b"XInclude", b"<!DOCTYPE", b"\0")


class Corpus:
    """Of the files, only the names are kept. `parts` has the real paths of those that others pull in."""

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
        return bool(self.parts) and self.session.files.real_path(location) in self.parts

    def read(self, location: str, *, xinclude: bool = True) -> Document:
        project = self.session.project(location)
        return parse(
            project.resolver.read_location(location),
            project.resolver,
            xinclude=xinclude and project.config.xinclude,
            project=project.folder_of(location),
        )

    def _parts_of(self, location: str) -> Iterator[str]:
        resolver = self.session.project(location).resolver
        with resolver.recording() as read, suppress(TeilintError):
            data = resolver.read_location(location).data
            if any(sign in data for sign in _SIGNS_OF_PARTS):
                self.read(location)
        real_path = self.session.files.real_path
        yield from {real_path(each) for each in read} - {real_path(location)}


def note_failure(remarks: Remarks, location: str, error: TeilintError) -> None:
    if error.diagnostics:
        remarks.add(error.diagnostics[0].wording, error.diagnostics[0].span, kind=location)
    else:
        remarks.add(say("corpus.failure", cause=error.message), Span(location, 0), kind=location)


class Judgement(NamedTuple):
    """`errors` are the grammar's and the rules'. `unevaluated` are rules that could not be run."""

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


class Judge:
    """Runs a schema's grammar and rules. With `any_root`, a document may be any part of a valid one."""

    def __init__(self, schema: LoadedSchema, *, any_root: bool = False) -> None:
        validator = schema.validator_of_any_root if any_root else schema.validator
        assert validator is not None
        self._validator = Validator(validator.grammar)
        self._schema = schema

    def judgement(self, document: Document) -> Judgement:
        if self._validator.remembered > _MOST_REMEMBERED:
            self._validator = Validator(self._validator.grammar)
        validation = self._validator.validate(document)
        found = [*(Tally(each, 1) for each in validation.findings), *tallies_in(validation.omitted)]
        unevaluated = []
        if rules := self._schema.rules:
            outcome = self._schema.checker(rules, None, "saxon").check(document)
            found += [*(Tally(each, 1) for each in outcome.findings), *tallies_in(outcome.omitted)]
            unevaluated = [Tally(each, 1) for each in outcome.unevaluated]
        return Judgement([each for each in found if each.sample.severity is Severity.ERROR], unevaluated)

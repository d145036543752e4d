"""A folder's ODDs and RELAX NG grammars, and which few of them are worth trying on some documents."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from teilint.commands.init.copies import versions_in
from teilint.commands.init.draft import Draft
from teilint.commands.init.mappings import distance, stem_of
from teilint.commands.init.survey import OnStage, Survey, SurveyedDocument
from teilint.findings import TeilintError
from teilint.project.file_kind import RELAX_NG_ENDINGS
from teilint.relaxng.patterns import ATTRIBUTE, ELEMENT, VALUE
from teilint.resources.files.paths import relative_path
from teilint.schemas.request import Request
from teilint.session import selection
from teilint.session.trials import Trials

# Trying every ODD on every folder would take quadratic time.
MOST_TRIED = 5
_MOST_GRAMMARS = 20


class Candidate(NamedTuple):
    """A schema that may be set for some documents.

    `ancestors` are the ODDs that it is derived from. `roots` is None if any element may be the root.
    """

    location: str
    ancestors: frozenset[str]
    roots: frozenset[str] | None
    names: frozenset[str]
    values: frozenset[str]


class Candidates:
    """The project's schemas. Each is compiled once. `parts` are all the files that they are made of."""

    def __init__(self, survey: Survey, trials: Trials, draft: Draft, progress: OnStage) -> None:
        self.by_location: dict[str, Candidate] = {}
        self.parts: set[str] = set()
        self._folder = survey.folder
        self._survey, self._trials = survey, trials
        source, odds = selection.tei_source_for(trials.options, trials.config.tei_source), set(survey.odds)
        for done, odd in enumerate(survey.odds):
            progress("Compiling ODDs", done, len(odds))
            schema, read = trials.project.load(selection.odd_request(odd, source, None))
            parts = {survey.real(each) for each in read if os.path.isabs(each)}
            self.parts |= parts
            if isinstance(schema, TeilintError):
                cause = schema.message.replace(os.path.join(survey.folder, ""), "")
                draft.remarks.append(f"{draft.shown(odd)} was not tried: {cause}")
            elif table := schema.compiled.grammar:
                ancestors = frozenset(parts & odds) - {odd}
                self.by_location[odd] = Candidate(odd, ancestors, _roots(table), *_vocabulary(table))

    @cached_property
    def grammars(self) -> list[Candidate]:
        """The grammars, less tei_all, those that an ODD stands for, and those that another includes."""
        made = {"tei_all", *map(stem_of, self.by_location)}
        files = (path for paths in self._survey.schema_files().values() for path in paths)
        own = {path for path in files if path.endswith(RELAX_NG_ENDINGS) and stem_of(path) not in made}
        # A .rnc beside a .rng is the same grammar.
        own = {path for path in own - self.parts if path.endswith(".rng") or f"{path[:-1]}g" not in own}
        found, included = [], set[str]()
        for path in sorted(own, key=lambda each: (each.count(os.sep), each))[:_MOST_GRAMMARS]:
            schema, read = self._trials.project.load(Request("file", path))
            included |= read.keys() - {path}
            if not isinstance(schema, TeilintError) and (table := schema.compiled.grammar):
                found.append(Candidate(path, frozenset(), _roots(table), *_vocabulary(table)))
        return [each for each in found if each.location not in included]

    def has_other_version(self, location: str) -> bool:
        """Whether it has one, as 1.0/a.odd in 2.0/a.odd, or a-1.0.rng in a-2.0.rng. No version is current."""

        def parts(path: str) -> tuple[str, frozenset[str]]:
            stem, folder = stem_of(path), relative_path(os.path.dirname(path), self._folder)
            return re.sub(r"[-_.]?v?\d+(?:\.\d+)+|[-_]v\d+", "", stem), versions_in(f"{folder}/{stem}/")

        name, versions = parts(location)
        is_odd = location in self.by_location
        others = self.by_location if is_odd else [each.location for each in self.grammars]
        return bool(versions) and any(
            other == name and theirs != versions for other, theirs in map(parts, others)
        )

    def likeliest(
        self, among: Iterable[Candidate], sample: Sequence[SurveyedDocument], named: Collection[str]
    ) -> list[Candidate]:
        """The likeliest first, judged without a check. `named` are the schemas of neighbouring documents."""
        first = sample[0]
        names = frozenset[str]().union(*(each.names for each in sample))
        values = frozenset[str]().union(*(each.values for each in sample))
        stems = set(map(stem_of, named))
        words = _words(relative_path(os.path.dirname(first.location), self._folder))

        def unlikeness(odd: Candidate) -> tuple[int, ...]:
            return (
                len(names - odd.names),
                odd.location not in named,
                stem_of(odd.location) not in stems,
                -len(words & _words(stem_of(odd.location))),
                distance(first.location, odd.location),
                -len(odd.ancestors),
                -len(values & odd.values),
                len(odd.names),
            )

        fitting = (odd for odd in among if odd.roots is None or first.root in odd.roots)
        return sorted(fitting, key=unlikeness)[:MOST_TRIED]


def _words(path: str) -> set[str]:
    return {word.removesuffix("s") for word in re.findall(r"[^\W\d_]+|\d+", path.casefold())}


def _roots(table: dict[str, Any]) -> frozenset[str] | None:
    roots, numbers = set(), [table["start"]]
    for number in numbers:
        kind, parts, payload = table["rows"][number] or (None, [], None)
        if kind == ELEMENT.value:
            if not isinstance(name := table["elements"][payload][0], str):
                return None
            roots.add(name)
        numbers += parts
    return frozenset(roots)


def _vocabulary(table: dict[str, Any]) -> tuple[frozenset[str], frozenset[str]]:
    def payloads(wanted: int) -> Iterator[Any]:
        return (payload for kind, _, payload in filter(None, table["rows"]) if kind == wanted)

    names = [name for name, _ in table["elements"] if isinstance(name, str)]
    names += [f"@{name}" for name in payloads(ATTRIBUTE.value) if isinstance(name, str)]
    return frozenset(names), frozenset(text for _, text, _ in payloads(VALUE.value))

"""Warnings about pointers that have one cause in many files, said once for the run.

This works on the report, so that no document's own result depends on all the files of its project.
A warning that is said once is still a warning, and an error is never touched.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from teilint.display import shortened
from teilint.findings import Diagnostic, Finding, Message, Severity, Span, say
from teilint.findings.results import FileReport, Report
from teilint.phrasing import listing
from teilint.project.config import Config
from teilint.project.walk import Target
from teilint.resources.files.paths import common_folder
from teilint.session.results import Checked
from teilint.session.session import Session

if TYPE_CHECKING:
    from teilint.links.id_survey import IdSurvey

_VOCABULARY_NAMES = """aat bf bibo bio cc cidoc cito crm dbo dbp dbpedia dbr dc dcat dcmitype dct dcterms
    edm fabio foaf frbr frbroo geonames gn gnd gndo lawd lexinfo lrmoo marcrel oa ontolex ore owl prov rdf
    rdfs rel relators rico schema skos snap tgn ulan vcard viaf void wd wdt wgs84 wikidata xs xsd"""
_VOCABULARIES = frozenset(f"{name}:" for name in _VOCABULARY_NAMES.split())
_DANGLING = {
    f"dangling-pointer.{form}{end}" for form in ("one", "several", "many") for end in ("", "-shared")
}
_MOST_SINGLY = 20


class _Place(NamedTuple):
    """The index of a file in the report, and of a finding in that file."""

    file: int
    finding: int


class _Revision:
    """The findings that stand in for some of a report's, and the notes that say so."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.replaced: dict[int, dict[int, list[Diagnostic]]] = defaultdict(dict)
        self.notes: dict[int, list[str]] = defaultdict(list)

    def at(self, place: _Place) -> Diagnostic:
        return self.report.files[place.file].findings[place.finding].diagnostic

    def replace(self, place: _Place, findings: list[Diagnostic]) -> None:
        self.replaced[place.file][place.finding] = findings

    def note(self, places: Iterable[_Place], what: str, kept: _Place) -> None:
        for file in {place.file for place in places} - {kept.file}:
            self.notes[file].append(f"{what} are reported once, in {self.report.files[kept.file].path}.")

    def applied(self) -> Report:
        files = list(self.report.files)
        for index, replaced in self.replaced.items():
            files[index] = _revised(files[index], replaced, self.notes[index])
        return self.report._replace(files=tuple(files))


class WarningMerger:
    """Merges a report's warnings. Kept between reports, it reads only the files that have changed."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._surveys: dict[str, IdSurvey] = {}
        self._location: Callable[[str], str] = cache(os.path.abspath)

    def merged(self, report: Report, results: Mapping[Target, Checked]) -> Report:
        """The report with its warnings merged. Apply a baseline first: it must see each in its own file."""
        dangling, prefixes = [], []
        for file_index, file in enumerate(report.files):
            for index, finding in enumerate(file.findings):
                # One with a fix is a near miss of something that the document has.
                if finding.source != "lint" or finding.severity is Severity.ERROR or finding.fixes:
                    continue
                wording = finding.diagnostic.wording
                if wording.key in _DANGLING and not _advice(wording, "datatypes.did-you-mean"):
                    dangling.append(_Place(file_index, index))
                elif (
                    wording.key == "undefined-uri-prefix.used"
                    and wording.arguments["prefix"] in _VOCABULARIES
                ):
                    prefixes.append(_Place(file_index, index))
        revision = _Revision(report)
        if len(prefixes) > 1:
            _merge_prefix_warnings(revision, prefixes)
        if dangling and self._session.files.shows_neighbours():
            locations = ((self._location(target.path), result) for target, result in results.items())
            digests = dict.fromkeys(self._location(file.path) for file in report.files)
            digests |= {location: result.dependencies.get(location) for location, result in locations}
            for folder, config, places in self._by_project(report, dangling):
                self._merge_pointer_warnings(revision, places, folder, config, digests)
        return revision.applied()

    def _by_project(self, report: Report, places: list[_Place]) -> list[tuple[str, Config, list[_Place]]]:
        """Without a configuration, a project is the working folder, or else that of the checked files."""
        groups: dict[str, tuple[str, Config, list[_Place]]] = {}
        folders: dict[str, str] = {}
        for place in places:
            location = self._location(report.files[place.file].path)
            if (parent := os.path.dirname(location)) not in folders:
                project = self._session.project(location)
                folders[parent] = folder = str(project.folder_of(location) or _common_folder(report, parent))
                groups.setdefault(folder, (folder, project.config, []))
            groups[folders[parent]][2].append(place)
        return [group for folder, group in groups.items() if os.path.dirname(folder) != folder]

    def _merge_pointer_warnings(
        self,
        revision: _Revision,
        places: list[_Place],
        folder: str,
        config: Config,
        digests: Mapping[str, str | None],
    ) -> None:
        from teilint.links.id_holders import find_holders, shared_ids_line
        from teilint.links.id_survey import IdSurvey

        session = self._session
        if folder not in self._surveys:
            self._surveys[folder] = IdSurvey(folder, session.resolver, use_cache=session.options.cache)
        pointers = {place: _pointers(revision.at(place).wording) for place in places}
        wanted = {pointer[1:] for group in pointers.values() for pointer in group}
        index = self._surveys[folder].current(digests, wanted)
        if all(wanted.isdisjoint(ids.entries) for ids in index.values()):
            return
        safe = {each.location: each for each in find_holders(index, config) if each.is_safe_to_share}
        found = {f"#{name}": path for path, each in safe.items() for name in each.identifiers & wanted}
        if not found:
            return
        held = {}
        for place in places:
            finding = revision.at(place)
            if elsewhere := [each for each in pointers[place] if each in found]:
                held[place] = elsewhere
                left = [each for each in pointers[place] if each not in found]
                revision.replace(place, _narrowed(finding, left))
            elif general := _advice(finding.wording, "dangling-pointer.set-shared-ids"):
                rest = tuple(each for each in finding.wording.advice if each != general)
                wording = Message(finding.wording.key, finding.wording.arguments, rest)
                revision.replace(place, [finding._replace(wording=wording)])
        paths = sorted(set(found.values()))
        names, kept = list(map(shortened, paths)), next(iter(held))
        identifiers = list(dict.fromkeys(each for group in held.values() for each in group))
        where = say(
            "dangling-pointer.elsewhere",
            holding_file=names,
            count=len(identifiers),
            pointers=identifiers,
            documents=len({place.file for place in held}),
        )
        unsafe = [path for path, ids in index.items() if ids.defined and path not in safe]
        line = shared_ids_line(paths, unsafe, folder, config)
        file = shortened(config.path or os.path.join(folder, "teilint.toml"))
        if config.shared_ids.patterns:
            advice = say("dangling-pointer.extend-shared-ids", file=file, setting=line)
        elif os.path.basename(file) == "pyproject.toml":
            advice = say("dangling-pointer.add-shared-ids-to-table", file=file, setting=line)
        else:
            advice = say("dangling-pointer.add-shared-ids", file=file, setting=line)
        first = revision.at(kept)
        first = first if held[kept] == pointers[kept] else _narrowed(first, held[kept][:1])[0]
        revision.replaced[kept.file][kept.finding].insert(0, _advised(first, where, advice))
        revision.note(held, f"Pointers to identifiers in {listing(names, 'and', 3)}", kept)


def _common_folder(report: Report, parent: str) -> str:
    common = common_folder(os.path.dirname(os.path.abspath(file.path)) for file in report.files)
    return parent if common is None or Path(common) == Path.home() else common


def _merge_prefix_warnings(revision: _Revision, places: list[_Place]) -> None:
    prefixes = sorted({str(revision.at(place).wording.arguments["prefix"]) for place in places})
    advice = say(
        "undefined-uri-prefix.well-known", prefixes=prefixes, documents=len({p.file for p in places})
    )
    for place in places:
        revision.replace(place, [])
    revision.replace(places[0], [_advised(revision.at(places[0]), advice)])
    revision.note(places, "Well-known prefixes without a <prefixDef>", places[0])


def _advised(finding: Diagnostic, *advice: Message) -> Diagnostic:
    """With this advice in place of its own."""
    return finding._replace(wording=Message(finding.wording.key, finding.wording.arguments, advice))


def _advice(message: Message, key: str) -> Message | None:
    return next((each for each in message.advice if each.key.removesuffix("-shared") == key), None)


def _facts(message: Message) -> dict[str, Any]:
    which = _advice(message, "dangling-pointer.which")
    return {**message.arguments, **(which.arguments if which else {})}


def _pointers(message: Message) -> list[str]:
    facts = _facts(message)
    return list(facts.get("pointers") or [facts["pointer"]])


def _narrowed(finding: Diagnostic, pointers: list[str]) -> list[Diagnostic]:
    """What a finding says of just these pointers, at the place of each."""
    facts = _facts(finding.wording)
    suffix = "-shared" if finding.wording.key.endswith("-shared") else ""
    numbers = {pointer: number for number, pointer in enumerate(facts.get("pointers", ()))}

    def moved(pointer: str, wording: Message) -> Diagnostic:
        if "spans" not in facts:
            return finding._replace(wording=wording)
        span = Span(facts["each_file"][numbers[pointer]], *facts["spans"][numbers[pointer]])
        return finding._replace(
            wording=wording, span=span, xpath=finding.xpath if span == finding.span else None
        )

    def one(pointer: str) -> Diagnostic:
        element = facts["elements"][numbers[pointer]] if "spans" in facts else facts["element"]
        arguments = {"attribute": facts["attribute"], "element": element, "pointer": pointer}
        return moved(pointer, Message(f"dangling-pointer.one{suffix}", arguments))

    if len(pointers) <= _MOST_SINGLY:
        return list(map(one, pointers))
    which = Message(f"dangling-pointer.which{suffix}", {"count": len(pointers), "pointers": tuple(pointers)})
    many = Message(f"dangling-pointer.many{suffix}", {"attribute": facts["attribute"]}, (which,))
    return [moved(pointers[0], many)]


def _revised(file: FileReport, replaced: Mapping[int, list[Diagnostic]], notes: list[str]) -> FileReport:
    """A finding that has moved has no excerpt."""
    rows = []
    for index, (old, excerpt) in enumerate(zip_longest(file.findings, file.excerpts)):
        for new in map(Finding.of, replaced[index]) if index in replaced else [old]:
            rows.append((new, excerpt if new.diagnostic.span == old.diagnostic.span else None))
    if any(new.span != file.findings[i].diagnostic.span for i, each in replaced.items() for new in each):
        rows.sort(key=lambda row: (row[0].file != file.path, row[0].file, row[0].line, row[0].column))
    return file._replace(
        findings=tuple(finding for finding, _ in rows),
        excerpts=tuple(excerpt for _, excerpt in rows) if file.excerpts else (),
        notes=(*file.notes, *notes),
    )

"""A project's old findings, so that a run fails only on new ones."""

import json
import os
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple, Self

from teilint.conformance.compare.extent import Extent, Spot
from teilint.display import without_folder
from teilint.findings import Excerpt, Finding, Severity, TeilintError
from teilint.findings.results import FILTERED, FileReport, Report
from teilint.reports.baseline.identity import gist, identity, is_unreadable
from teilint.reports.exit_policy import BASELINED
from teilint.resources import DISK
from teilint.resources.files.paths import composed, relative_path

FORMAT = 2
_KEY = "teilint_baseline"


class Kind(NamedTuple):
    """Findings that cannot be told apart once lines move. `part` is the included file that they are in.

    They are known by their `arguments`; in an entry that comes from format 1, by their `message`.
    """

    rule: str
    severity: str
    arguments: str
    message: str
    part: str


class Known(NamedTuple):
    """How many findings of a kind are old. `marks`, checksums of their lines, only choose which is new."""

    number: int
    marks: tuple[str, ...]


_Findings = dict[str, dict[Kind, Known]]


def is_widening(finding: Finding) -> bool:
    """Whether it is a widening. Those are known by their spots: arguments do not say how far one reaches."""
    return (
        finding.rule == "lost-required-child"
        or finding.diagnostic.wording.key == "requirement-not-met.reason"
    )


class Baseline:
    """The known findings of each file. Files are named from the baseline's folder.

    An ODD can be checked as a document too, so what `lint` finds in it is kept apart.
    """

    def __init__(self, path: str) -> None:
        self.path = path
        self._folder = DISK.real_path(os.path.dirname(path) or ".")
        self._documents: _Findings = {}
        self._odds: _Findings = {}
        self.widenings: dict[str, set[Spot]] = {}
        self.note = f"Old findings that {path} lists are not shown."

    @classmethod
    def parse(cls, path: str, data: bytes) -> Self:
        baseline = cls(path)
        try:
            table = json.loads(data)
            if table[_KEY] not in (1, FORMAT):
                raise TeilintError(f"{path} is a baseline in a format that only another teilint can read.")
            for document, entries in table["documents"].items():
                baseline._documents[document] = dict(map(_parsed, entries))
            for odd, entries in table.get("odds", {}).items():
                baseline._odds[odd] = dict(map(_parsed, entries))
            for odd, entries in table.get("widenings", {}).items():
                baseline.widenings[odd] = {spot for entry in entries for spot in _spots_in(entry)}
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            advice = "Resolve its merge conflict" if b"<<<<<<<" in data else "Name another file"
            raise TeilintError(
                f"{path} is not a teilint baseline, or is damaged. "
                f"{advice}, or delete it and write it anew with --write-baseline."
            ) from None
        return baseline

    def serialised(self) -> bytes:
        """Sorted JSON with one kind of finding a line, so that a change makes a small diff."""
        tables = {
            "documents": _entries(self._documents),
            "odds": _entries(self._odds),
            "widenings": {name: _widening_entries(spots) for name, spots in self.widenings.items() if spots},
        }
        body = ", ".join(
            f'"{key}": {_laid_out(table)}' for key, table in tables.items() if table or key == "documents"
        )
        return f'{{"{_KEY}": {FORMAT}, {body}}}\n'.encode(errors="backslashreplace")

    @property
    def size(self) -> int:
        return sum(known.number for kinds in self._documents.values() for known in kinds.values())

    def record(self, report: Report) -> None:
        """List the report's findings. What is known of other documents stays, unless they are gone."""
        for table in (self._documents, self._odds, self.widenings):
            for name in [name for name in table if not self._exists(name)]:
                del table[name]
        for file in report.files:
            name, findings = self.name(file.path), self._findings_for(file)
            is_complete = not file.not_checked and not is_unreadable(file)
            # A run has not seen what it could not check, or was asked to leave out.
            kinds = {
                kind: known
                for kind, known in findings.get(name, {}).items()
                if not is_complete or kind.rule in file.details.get(FILTERED, ())
            }
            for kind, occurrences in self._grouped(file, kinds).items():
                kinds[kind] = Known(len(occurrences), tuple(sorted(filter(None, occurrences.values()))))
            findings.pop(name, None)
            if kinds:
                findings[name] = kinds

    def applied(self, report: Report) -> Report:
        """The report without the known findings. Verdicts stay as they are."""
        return report._replace(files=tuple(map(self._applied, report.files)))

    def _applied(self, file: FileReport) -> FileReport:
        kinds = self._findings_for(file).get(self.name(file.path), {}) if file.findings else {}
        old: set[int] = set()
        for kind, occurrences in self._grouped(file, kinds).items():
            if known := kinds.get(kind):
                old.update(_likeliest(occurrences, known))
        notes = file.notes
        if any(file.omitted.values()):
            notes += (
                "No baseline covers the findings past the limit. Raise `max_findings` under [limits] in "
                "teilint.toml, and write the baseline again.",
            )
        return self.without(file._replace(notes=notes), old)

    def without(self, file: FileReport, old: Collection[int]) -> FileReport:
        """The file's report without the findings at the indexes `old`."""
        if not old:
            return file
        numbers = Counter(file.details.get(BASELINED, {}))
        numbers.update(file.findings[index].severity.value for index in old)
        return file._replace(
            findings=tuple(finding for index, finding in enumerate(file.findings) if index not in old),
            excerpts=tuple(excerpt for index, excerpt in enumerate(file.excerpts) if index not in old),
            notes=tuple(dict.fromkeys([*file.notes, self.note])),
            details={**file.details, BASELINED: dict(numbers)},
        )

    def _findings_for(self, file: FileReport) -> _Findings:
        return self._odds if file.is_lint else self._documents

    def _grouped(self, file: FileReport, known: Collection[Kind]) -> dict[Kind, dict[int, str]]:
        """The index and mark of each finding. A file that is not well-formed is unchecked, so it has none."""
        groups: defaultdict[Kind, dict[int, str]] = defaultdict(dict)
        if not file.findings or is_unreadable(file):
            return groups
        parts = {name: self.name(name) for name in {f.file for f in file.findings} - {file.path}}
        locations = sorted((os.path.abspath(file.path), *file.dependencies), key=len, reverse=True)
        from_format_1 = defaultdict(list)
        for old in known:
            from_format_1[old._replace(message="")].append(old)
        for index, (finding, excerpt) in enumerate(zip_longest(file.findings, file.excerpts)):
            if finding.source == "lint" and is_widening(finding):
                continue
            arguments = _without_folders(
                identity(finding), locations if finding.source == "schematron" else []
            )
            kind = Kind(finding.rule, finding.severity.value, arguments, "", parts.get(finding.file, ""))
            if kind not in known and (olds := from_format_1.get(kind._replace(arguments=""))):
                kind = self._in_format_1(finding, olds, locations) or kind
            groups[kind][index] = _mark(excerpt)
        return groups

    def _in_format_1(self, finding: Finding, olds: list[Kind], locations: list[str]) -> Kind | None:
        """Its writer cut its working folder out of every message, and that may have been any folder above."""
        words, by_message = gist(finding), {old.message: old for old in olds}
        if finding.diagnostic.wording.rule == "schema":  # A rule that cannot be run, for whatever reason.
            return next((old for old in olds if words and old.message.startswith(words)), None)
        if old := by_message.get(_without_folders(gist(finding.relocated(os.path.basename)), locations)):
            return old
        for folder in map(
            str, {Path.cwd(), *(each for location in locations for each in Path(location).parents)}
        ):
            names = [*locations, *(without_folder(location, folder) for location in locations)]
            if old := by_message.get(_without_folders(without_folder(words, folder), names)):
                return old
        return None

    def name(self, path: str) -> str:
        if "://" in path:
            return path
        folder, name = os.path.split(os.path.abspath(path))
        relative = relative_path(os.path.join(DISK.real_path(folder), name), self._folder)
        # macOS decomposes the accents in file names.
        return composed(relative.replace(os.sep, "/"))

    def _exists(self, name: str) -> bool:
        """The name of an ODD may end with # and that of a schemaSpec."""
        paths = (name, name.rpartition("#")[0] or name)
        spellings = (*paths, *(unicodedata.normalize("NFD", each) for each in paths))
        return "://" in name or any(DISK.kind(os.path.join(self._folder, each)) for each in spellings)


def _likeliest(occurrences: dict[int, str], known: Known) -> Iterator[int]:
    """The findings to take as old: first those whose source line is as it was."""
    unused = Counter(known.marks)
    is_altered = {}
    for index, mark in occurrences.items():
        unused[mark] -= 1
        is_altered[index] = unused[mark] < 0
    yield from sorted(occurrences, key=is_altered.__getitem__)[: known.number]


def _without_folders(text: str, locations: list[str]) -> str:
    """A rule may name files by paths that depend on the checkout."""
    for location in locations:
        if (name := os.path.basename(location)) and name in text:
            text = text.replace(location, name)
    return text


def _mark(excerpt: Excerpt | None) -> str:
    return f"{zlib.crc32(excerpt.text.encode(errors='replace')) & 0xFFFFFF:06x}" if excerpt else ""


def _entries(findings: _Findings) -> dict[str, list[dict[str, Any]]]:
    return {name: [_entry(*item) for item in sorted(kinds.items())] for name, kinds in findings.items()}


def _entry(kind: Kind, known: Known) -> dict[str, Any]:
    fields = kind._asdict() | {"arguments": json.loads(kind.arguments or "null")}
    return {k: v for k, v in fields.items() if v not in ("", None)} | {
        "count": known.number,
        "marks": " ".join(known.marks),
    }


def _parsed(entry: dict[str, Any]) -> tuple[Kind, Known]:
    if "arguments" in entry:
        arguments, message = json.dumps(entry["arguments"], ensure_ascii=False, sort_keys=True), ""
    else:
        arguments, message = "", entry["message"]
    kind = Kind(entry["rule"], Severity(entry["severity"]).value, arguments, message, entry.get("part", ""))
    if type(entry["count"]) is not int or entry["count"] < 1 or not all(isinstance(f, str) for f in kind):
        raise ValueError
    return kind, Known(entry["count"], tuple(entry.get("marks", "").split()))


def _laid_out(table: dict[str, list[dict[str, Any]]]) -> str:
    blocks = []
    for name, entries in sorted(table.items()):
        lines = ",\n".join(f"    {_json(entry)}" for entry in entries)
        blocks.append(f"  {_json(name)}: [\n{lines}\n  ]")
    return "{\n" + ",\n".join(blocks) + "\n}"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _widening_entries(spots: Iterable[Spot]) -> list[dict[str, Any]]:
    """One entry for all the names that reach equally far in the same elements."""
    holders: dict[Spot, list[str]] = {}
    for spot in sorted(spots):
        holders.setdefault(spot._replace(holder=""), []).append(spot.holder)
    names: dict[tuple[str, str, tuple[str, ...], str], list[str]] = {}
    for spot, each in holders.items():
        names.setdefault((spot.effect, spot.kind, tuple(each), spot.extent), []).append(spot.name)
    return [
        {"effect": effect, "kind": kind, "names": each, "in": elements, "extent": json.loads(extent)}
        for (effect, kind, elements, extent), each in names.items()
    ]


def _spots_in(entry: dict[str, Any]) -> Iterator[Spot]:
    """Raises ValueError, TypeError or KeyError for a damaged entry."""
    extent = Extent.parse(json.dumps(entry["extent"])).written()
    for spot in (
        Spot(entry["effect"], entry["kind"], n, h, extent) for n in entry["names"] for h in entry["in"]
    ):
        if not all(isinstance(field, str) for field in spot):
            raise ValueError
        yield spot

"""The watcher's process. After each round it sends what has changed, cut down to the watched folders."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from teilint.findings import Finding, Severity, TeilintError
from teilint.findings.mistakes import Census, census, mistakes_among
from teilint.findings.results import FileReport
from teilint.resources import DISK
from teilint.resources.files.identity import is_inside
from teilint.resources.files.paths import common_folder, relative_path
from teilint.service.uploads.redaction import PathRedactor, server_folders
from teilint.session.options import Options
from teilint.session.workers.worker import Answer

if TYPE_CHECKING:
    from teilint.watch.watcher import Round

_MOST_MISTAKES = 200
_OUTSIDE = "There is a problem in a file outside the watched folders. `teilint check` shows it."


def is_watched(path: str, folders: Sequence[str]) -> bool:
    """A link that leads out of the folders is outside them."""
    return any(is_inside(path, folder, DISK) for folder in folders)


class UpdateWriter:
    """Turns the watcher's rounds into updates for the server."""

    def __init__(self, folders: Sequence[str]) -> None:
        self._folders = folders
        self._roots = [os.path.abspath(folder) for folder in folders]
        self._seen: dict[str, tuple[FileReport, str | None]] = {}
        self._names: dict[str, str | None] = {}
        self._censuses: dict[str, Census] = {}

    def update(self, latest: "Round") -> dict[str, Any]:
        now = {file.path: (file, latest.digests.get(file.path)) for file in latest.report.files}
        fresh = [path for path, state in now.items() if self._seen.get(path) != state]
        removed = {self._names.pop(path) for path in self._seen.keys() - now.keys()}
        removed |= {self._names.get(path) for path in fresh}
        self._names |= {path: self._name(path) for path in fresh}
        self._seen = now
        hashes = sorted({schema.hash for file, _ in now.values() for schema in file.schemas})
        self._censuses = {name: each for name, each in self._censuses.items() if name not in removed}
        return {
            "files": {name: self._entry(*now[path]) for path in fresh if (name := self._names[path])},
            "statistics": self._statistics(),
            "schema_findings": [self._about_schema(finding) for finding in latest.report.schema_findings],
            "removed": list(removed - {None}),
            "saved": [name for path in latest.saved if (name := self._names.get(path))],
            "pending": latest.pending,
            "mended": {name: n for path, n in latest.fixed.items() if (name := self._names.get(path))},
            "odds": [[odd, odd.kind != "exemplar" and self._name(odd.name)] for odd in latest.odds],
            "schemas": sha256(repr((hashes, latest.report.schema_findings)).encode()).hexdigest(),
        }

    def _statistics(self) -> list[dict[str, Any]]:
        """Each mistake also names the `document` whose report has its example."""
        censuses = sorted(self._censuses.items())
        documents = {id(tally.sample): name for name, counts in censuses for _, tally in counts}
        mistakes = mistakes_among(counts for _, counts in censuses)[:_MOST_MISTAKES]
        return [{**each.to_json(), "document": documents[id(each.first)]} for each in mistakes]

    def _about_schema(self, finding: Finding) -> dict[str, Any]:
        """One in a file `outside` the folders is `hidden`, unless that file is a configured ODD."""
        name = self._name(finding.file)
        redactor = PathRedactor([*self._roots, *server_folders([] if name else [finding.file])], {})
        return {
            "shown": {**redactor.finding(finding).to_json(), "file": name or os.path.basename(finding.file)},
            "outside": None if name else os.path.abspath(finding.file),
            "hidden": _hidden(finding).to_json(),
        }

    def _name(self, path: str) -> str | None:
        """What the page calls a file, or None if it may not be shown."""
        if "://" in path or not is_watched(path, self._folders):
            return None
        base = common_folder(self._roots) or Path(self._roots[0]).anchor
        return Path(relative_path(path, base)).as_posix()

    def _entry(self, report: FileReport, digest: str | None) -> dict[str, Any]:
        tallies = report.unlisted
        files = {report.path, *(f.file for f in report.findings), *(each.sample.file for each in tallies)}
        names = {file: self._name(file) for file in files}
        elsewhere = [file for file in report.dependencies if not self._name(file)]
        redactor = PathRedactor([*self._roots, *server_folders(elsewhere)], {})

        def shown(finding: Finding) -> Finding:
            if names[finding.file]:
                return redactor.finding(finding.relocated(lambda file: names.get(file) or file))
            return _hidden(finding)

        if elsewhere:  # A reason's further lines are its findings, which may quote any file.
            reasons = (each._replace(text=each.text.partition("\n")[0]) for each in report.all_reasons())
            report = report.with_reasons(reasons)
        public = redactor.report(report)._replace(
            path=names[report.path] or "", findings=tuple(map(shown, report.findings))
        )
        samples = [each._replace(sample=shown(Finding.of(each.sample)).diagnostic) for each in tallies]
        self._censuses[public.path] = census(public._replace(unlisted=tuple(samples)).tallies())
        return {
            "report": public.to_json(),
            "errors": report.total(Severity.ERROR),
            "warnings": report.total(Severity.WARNING),
            "digest": digest,
            "locations": {name: os.path.abspath(file) for file, name in names.items() if name},
        }


def _hidden(finding: Finding) -> Finding:
    return Finding(finding.source, finding.rule, finding.severity, _OUTSIDE, "(outside)")


def started() -> Callable[[tuple[Sequence[str], Options, bool]], Iterator[Answer]]:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    return _rounds


def _rounds(job: tuple[Sequence[str], Options, bool]) -> Iterator[Answer]:
    """The job never ends, so nothing else would notice that the server has gone."""
    from teilint.watch.watcher import Watcher

    def leave_with_the_server() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=leave_with_the_server, daemon=True).start()
    folders, options, poll = job
    writer = UpdateWriter(folders)
    try:
        for latest in Watcher(folders, options, poll=poll).rounds(interim=True):
            yield Answer(writer.update(latest), is_last=False)
    except TeilintError as error:
        print(f"teilint: {error}", file=sys.stderr, flush=True)
    os._exit(0)

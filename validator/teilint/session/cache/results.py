"""Keep each document's result on disk, with all that it rests on, and use it again while that holds."""

import json
import os
from collections.abc import Iterable
from itertools import chain
from typing import Any

from teilint.findings import Diagnostic, TeilintError
from teilint.findings.packing import packed, unpacked
from teilint.project.walk import Target
from teilint.resources import Cache, Resolver, is_url
from teilint.resources.cache import PrunedEntries
from teilint.resources.dependencies import time_zone
from teilint.resources.fingerprints import code_fingerprint, engine_versions
from teilint.session import selection
from teilint.session.cache.shared_rows import Chunk, SharedRows, chunks_of
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.results import Checked

KIND = "result"
MOST_ENTRIES = 100_000
MOST_BYTES = 500_000_000

# A dependency, its digest, and what else a check can tell of it: where its links lead, why it cannot be had.
_Row = list[Any]


class DependencySurvey:
    """The present state of dependencies. Each is looked at once, so a survey serves one run."""

    def __init__(self) -> None:
        self._rows: dict[tuple[Resolver, str], _Row] = {}
        self.holding: set[tuple[Resolver, str]] = set()  # shared chunks that were found to hold

    def row(self, resolver: Resolver, key: str) -> _Row:
        if (row := self._rows.get((resolver, key))) is None:
            try:
                checksum, remark = resolver.examined(key)
            except TeilintError as error:
                checksum, remark = None, error.message
            row = self._rows[resolver, key] = [key, checksum, remark]
        return row


class ResultCache:
    """Results on disk. They have their excerpts, whether or not the run that made them shows any."""

    def __init__(self, cache: Cache) -> None:
        self._entries = PrunedEntries(cache, KIND, most_entries=MOST_ENTRIES, most_bytes=MOST_BYTES)
        self._shared = SharedRows(self._entries)

    def get(self, project: Project, target: Target, setting: str, survey: DependencySurvey) -> Checked | None:
        resolver = project.resolver
        own = survey.row(resolver, resolver.files.location_of(target.path))
        if own[1] is None or (data := self._entries.get(f"{setting} {own[1:]}")) is None:
            return None
        try:
            stored, basis, listed, about_schemas = json.loads(data)
            if not all(self._holds(chunk, resolver, survey) for chunk in basis):
                return None
            checked = unpacked(Checked, stored)
            return checked._replace(
                report=checked.report and checked.report._replace(dependencies=tuple(self._all(listed))),
                schema_findings=tuple(unpacked(Diagnostic, each) for each in self._all(about_schemas)),
                dependencies={own[0]: own[1]} | {key: checksum for key, checksum, _ in self._all(basis)},
            )
        except (ValueError, LookupError, TypeError):
            return None

    def keep(
        self, project: Project, target: Target, setting: str, survey: DependencySurvey, checked: Checked
    ) -> None:
        """Unless the result might not be repeated, or something has changed since the check read it."""
        resolver, read, report = project.resolver, checked.dependencies, checked.report
        location = resolver.files.location_of(target.path)
        if read.get(location) is None or _failure_is_transient(checked, resolver):
            return
        rows = {key: survey.row(resolver, key) for key in sorted(read)}
        if any(rows[key][1] != checksum for key, checksum in read.items()):
            return
        own, stored = rows.pop(location), self._shared.stored
        bare = checked._replace(
            report=report and report._replace(dependencies=()), schema_findings=(), dependencies={}
        )
        entry = [
            packed(bare),
            stored([rows[key] for key in keys] for keys in chunks_of(rows)),
            stored(chunks_of(report.dependencies if report else ())),
            stored([packed(checked.schema_findings)]),
        ]
        self._entries.put(f"{setting} {own[1:]}", json.dumps(entry, separators=(",", ":")).encode())

    def _holds(self, chunk: Chunk, resolver: Resolver, survey: DependencySurvey) -> bool:
        if isinstance(chunk, str) and (resolver, chunk) in survey.holding:
            return True
        if any(survey.row(resolver, row[0]) != row for row in self._shared.rows(chunk)):
            return False
        if isinstance(chunk, str):
            survey.holding.add((resolver, chunk))
        return True

    def _all(self, chunks: list[Chunk]) -> Iterable[Any]:
        return chain.from_iterable(map(self._shared.rows, chunks))


def setting_of(project: Project, config_digest: str | None, options: Options, target: Target) -> str:
    """All that a result rests on, besides the dependencies that its check records."""
    config, resolver = project.config, project.resolver
    return ascii(
        [
            code_fingerprint(),
            engine_versions(),
            time_zone(),
            os.getcwd(),  # Paths are shown from there.
            target,
            options._replace(excerpts=True, offline=resolver.offline),
            [config.path, config_digest, config.tei_source],
            [resolver.setting, resolver.project and resolver.files.real_path(str(resolver.project))],
            # A name such as tei_lite means a file if there is one.
            selection.prescribed(resolver.files.location_of(target.path), options, config),
        ]
    )


def _failure_is_transient(checked: Checked, resolver: Resolver) -> bool:
    """Whether something was not checked for a cause that may have passed already."""
    if not (checked.report and checked.report.not_checked):
        return False
    if checked.lacking or not checked.report.schemas:
        return True
    return not resolver.offline and any(d is None and is_url(key) for key, d in checked.dependencies.items())

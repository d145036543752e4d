"""The documents of a run as their drafts have them, each checked when that is needed."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from teilint.findings.results import Report
from teilint.project.config import Config
from teilint.project.walk import Target
from teilint.resources.files.overlay import Overlay
from teilint.session.results import Checked
from teilint.session.session import Session


class _UnlimitedSession(Session):
    """A finding past the limit would never be fixed, and would look new once others are."""

    def config(self, folder: str) -> Config:
        config = super().config(folder)
        return config._replace(limits=config.limits._replace(max_findings=sys.maxsize))


class Workspace:
    """Files are known by their `identity`. No finding is filtered, since any may speak against a fix."""

    def __init__(self, session: Session, report: Report, paths: Sequence[str]) -> None:
        self.drafts = Overlay(session.files, hard_links=True)
        self.identity = self.drafts.identity
        options = session.options._replace(
            select=(), ignore=(), excerpts=False, conformance=False, cache=False
        )
        self.session = _UnlimitedSession(options, self.drafts, cache=session.resolver.cache)
        named = set(map(os.path.abspath, paths))
        self.targets = {f.path: Target(f.path, os.path.abspath(f.path) not in named) for f in report.files}
        self.stale: set[Target] = set()
        self._results: dict[Target, Checked] = {}
        self._dependents: defaultdict[str, dict[Target, None]] = defaultdict(dict)
        for file in report.files:
            self._note(self.targets[file.path], (file.path, *file.dependencies))

    def result(self, target: Target) -> Checked:
        if target in self.stale or target not in self._results:
            self._record(target, self.session.check(target))
        return self._results[target]

    def documents_made_of(self, files: Iterable[str]) -> list[Target]:
        """Those that are one of the files, or include one."""
        holders = (t for file in files for t in list(self._dependents[file]) if file in self._files_of(t))
        return list(dict.fromkeys(holders))

    @contextmanager
    def trying(self, contents: Mapping[str, bytes]) -> Iterator[None]:
        """Within the block, `session` sees these drafts too."""
        earlier = {file: self.drafts.get(file) for file in contents}
        self._put(contents)
        self.session.refresh()
        try:
            yield
        finally:
            self._put(earlier)
            self.session.refresh()

    def keep(self, contents: Mapping[str, bytes], results: Mapping[Target, Checked]) -> None:
        self._put(contents)
        self._outdate(contents)
        for target, result in results.items():
            self._record(target, result)

    def discard(self, file: str) -> None:
        self.drafts.remove(file)
        self._outdate([file])

    def _put(self, contents: Mapping[str, bytes | None]) -> None:
        for file, data in contents.items():
            if data is None:
                self.drafts.remove(file)
            else:
                self.drafts.put(file, data)

    def _outdate(self, files: Iterable[str]) -> None:
        self.session.refresh()
        self.stale.update(*(self._dependents[file] for file in files))

    def _files_of(self, target: Target) -> set[str]:
        """A stale result will do, as a document is checked again whenever one of these changes."""
        result = self._results.get(target) or self.result(target)
        return set(map(self.identity, (target.path, *result.parts)))

    def _record(self, target: Target, result: Checked) -> None:
        self._results[target] = result
        self.stale.discard(target)
        self._note(target, result.report.dependencies if result.report else ())

    def _note(self, target: Target, locations: Iterable[str]) -> None:
        for location in locations:
            self._dependents[self.identity(location)][target] = None

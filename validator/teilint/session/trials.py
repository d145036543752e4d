"""Check documents under schemas that no configuration gives them yet."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from teilint.findings import Severity
from teilint.project.config import Config
from teilint.project.fit import Attempt, Fit
from teilint.project.walk import Target
from teilint.resources.downloads import Progress
from teilint.session.project import Project
from teilint.session.selection import Selected
from teilint.session.session import Session


class Setup(NamedTuple):
    """How to try a document. Without `schemas`, those that it names apply, under the `mappings`."""

    schemas: tuple[Selected, ...] = ()
    mappings: tuple[tuple[str, str], ...] = ()


# Gives the setup for a document's location.
SetupOf = Callable[[str], Setup]


class Trials:
    """Tries setups on documents, each schema loaded and each try made once. `on_try` is told of each."""

    def __init__(self, session: Session, config: Config, progress: Progress | None) -> None:
        self.options = session.options._replace(cache=False)
        self.config = config
        self.on_try: Callable[[str], None] = lambda _: None
        self._sessions = {
            rules: Session(self.options._replace(schematron=rules), session.files) for rules in (True, False)
        }
        self._files = session.files
        self.project = Project(config, session.files, offline=self.options.offline, progress=progress)
        self._projects: dict[tuple[tuple[str, str], ...], Project] = {(): self.project}
        self._attempts: dict[tuple[str, Setup, bool], Attempt] = {}

    def fit(self, documents: Iterable[str], setup_of: SetupOf, *, with_rules: bool = True) -> Fit:
        return Fit(tuple(self.attempt(each, setup_of(each), with_rules) for each in documents), with_rules)

    def first_made_worse(self, documents: Iterable[str], after: SetupOf, before: SetupOf) -> str | None:
        """The first document that fares worse. All are tried, as a sample can miss the few that differ."""
        for document in documents:
            now = self.attempt(document, after(document))
            if not now.valid and now.is_worse_than(self.attempt(document, before(document))):
                return document
        return None

    def attempt(self, document: str, setup: Setup, with_rules: bool = True) -> Attempt:
        if (key := (document, setup, with_rules)) not in self._attempts:
            self.on_try(document)
            session, project = self._sessions[with_rules], self._project(setup.mappings)
            report = session.check(Target(document), chosen=setup.schemas, project=project).report
            assert report is not None
            is_misfit = any(finding.rule == "wrong-root" for finding in report.findings)
            has_run = len(report.schemas) >= max(len(setup.schemas), 1) and not is_misfit
            self._attempts[key] = Attempt(report.valid, report.total(Severity.ERROR) if has_run else None)
        return self._attempts[key]

    def _project(self, mappings: tuple[tuple[str, str], ...]) -> Project:
        if mappings not in self._projects:
            config = self.config._replace(mappings=dict(mappings))
            self._projects[mappings] = Project(config, self._files, offline=self.options.offline)
        return self._projects[mappings]

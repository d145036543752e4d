"""Check files of any project, with each project's schemas kept hot."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from teilint.findings import TeilintError
from teilint.project.config import Config, Configs, read_config
from teilint.project.walk import Search, Target
from teilint.resources import DISK, Cache, Dependencies, Files, Resolver
from teilint.resources.dependencies import without_environment_dependencies
from teilint.resources.downloads import Progress
from teilint.schemas.request import Request
from teilint.schemas.store import Store
from teilint.session.cache.results import DependencySurvey, ResultCache, setting_of
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.results import Checked, failed
from teilint.session.selection import Selected, odd_name, odd_request, tei_source_for


class Session:
    """Checks files, and sees no others than `files`. Use it from one thread.

    Configurations and schemas are taken to be as they were first read, until `refresh`.
    """

    def __init__(
        self,
        options: Options,
        files: Files = DISK,
        *,
        progress: Progress | None = None,
        cache: Cache | None = None,
    ) -> None:
        source = options.tei_source or os.environ.get("TEILINT_TEI_SOURCE") or None
        self.options = options._replace(tei_source=source, odd=options.odd and odd_name(options.odd, files))
        self.files = files
        # It reads configurations, and tells whether dependencies hold. Documents need their project's.
        self.resolver = Resolver(files, offline=options.offline, cache=cache)
        self._results = ResultCache(self.resolver.cache)
        self._progress = progress
        self._configs = Configs(self.resolver)
        self._named: tuple[Config, Dependencies] | None = None
        self._projects: dict[str | None, tuple[Project, str | None]] = {}

    def refresh(self) -> None:
        """Look at configurations and schemas again. What has not changed stays hot."""
        self._configs, self._named = Configs(self.resolver), None
        for path, (project, _) in list(self._projects.items()):
            project.refresh()
            if any(project.resolver.changed(project.resolver.catalogs_read)):
                del self._projects[path]

    def config(self, folder: str) -> Config:
        if self.options.config is None:
            return self._configs.nearest(folder)
        if self._named is None:
            with self.resolver.recording() as read:
                config = read_config(os.path.abspath(self.options.config), self.resolver)
            if config is None:
                raise TeilintError(f"{self.options.config} has no [tool.teilint] table.")
            self._named = (config, read)
        self.resolver.depend_on(self._named[1])
        return self._named[0]

    def project(self, path: str | None = None) -> Project:
        """The project of a file, or of the working folder."""
        with self.resolver.recording() as read:
            config = self.config(os.path.dirname(os.path.abspath(path)) if path else os.getcwd())
        version = read.get(config.path or "")
        if config.path not in self._projects or self._projects[config.path][1] != version:
            self._projects[config.path] = (self._new_project(config), version)
        return self._projects[config.path][0]

    def _new_project(self, config: Config) -> Project:
        offline, cache = self.options.offline, self.resolver.cache
        return Project(config, self.files, offline=offline, cache=cache, progress=self._progress)

    def project_of(self, request: Request) -> Project:
        return self.project(request.name if request.data is None else None)

    def store_for(self, request: Request) -> Store:
        return self.project_of(request).store_for(request)

    def search(self, paths: Iterable[str], in_git: Callable[[str], bool] = lambda location: False) -> Search:
        return Search(paths, self.config, self.files, in_git)

    def request_for(self, odd: str) -> Request:
        """An ODD as a user names it, with the TEI source that the flags or its configuration give."""
        options, config = self.options, self.project(odd).config
        request = odd_request(odd_name(odd, self.files), None, None)
        choice = next((choice for choice in config.choices if choice.odd == request.name), None)
        return request._replace(
            tei_source=tei_source_for(options, (choice and choice.tei_source) or config.tei_source),
            schema_spec=options.schema_spec or (choice.schema_spec if choice else None),
        )

    def check(
        self,
        target: Target,
        data: bytes | None = None,
        *,
        chosen: Sequence[Selected] = (),
        project: Project | None = None,
    ) -> Checked:
        """Check a file; never raises. `data` stands in for the file, and `chosen` for any choice of schemas.

        Only a plain check of a file uses the cache of results.
        """
        if data is not None or chosen or project:
            return self._checked(
                target, lambda: self._run(project or self.project(target.path), target, data, chosen)
            )
        survey = DependencySurvey()
        return self.cached(target, survey) or self.check_anew(target, survey)

    def cached(self, target: Target, survey: DependencySurvey) -> Checked | None:
        """An earlier result that still holds. It never raises."""
        if not self._may_cache(target):
            return None
        with self.resolver.recording() as read, suppress(TeilintError, OSError, ValueError, MemoryError):
            project = self.project(target.path)
            if checked := self._results.get(project, target, self._setting(project, target), survey):
                return self._as_asked(checked, read)
        return None

    def check_anew(self, target: Target, survey: DependencySurvey) -> Checked:
        """Check a file, and keep its result for later runs. It never raises."""

        def run() -> Checked:
            project = self.project(target.path)
            if not self._may_cache(target):
                return self._run(project, target)
            setting = self._setting(project, target)
            with project.resolver.recording() as read:
                checked = self._run(project, target, excerpts=True)
                project.resolver.depend_on(checked.dependencies)
            self._results.keep(project, target, setting, survey, checked._replace(dependencies=read))
            return checked

        return self._checked(target, run)

    def _may_cache(self, target: Target) -> bool:
        return self.options.cache and self.files.trusted and not target.problem

    def _setting(self, project: Project, target: Target) -> str:
        return setting_of(project, self._projects[project.config.path][1], self.options, target)

    def _run(
        self,
        project: Project,
        target: Target,
        data: bytes | None = None,
        chosen: Sequence[Selected] = (),
        *,
        excerpts: bool = False,
    ) -> Checked:
        from teilint.session.document_check import DocumentCheck

        options = self.options._replace(excerpts=True) if excerpts else self.options
        return DocumentCheck(project, options, target).run(data, chosen)

    def _checked(self, target: Target, run: Callable[[], Checked]) -> Checked:
        with self.resolver.recording() as read:
            try:
                if target.problem:
                    raise TeilintError(target.problem)
                checked = run()
            except Exception as error:
                checked = failed(target.path, error)
        return self._as_asked(checked, read)

    def _as_asked(self, checked: Checked, configuration: Dependencies) -> Checked:
        """The result for a front end, which follows files and addresses, but not the date or language."""
        if checked.report and checked.report.excerpts and not self.options.excerpts:
            checked = checked._replace(report=checked.report._replace(excerpts=()))
        return checked._replace(
            dependencies=without_environment_dependencies({**checked.dependencies, **configuration})
        )

"""The schemas, resolver and limits that one configuration gives."""

import os
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from teilint.findings import TeilintError
from teilint.project.config import Config
from teilint.resources import Cache, Dependencies, Files, Resolver, Resource
from teilint.resources.downloads import Progress
from teilint.schemas.request import Request
from teilint.schemas.store import Store
from teilint.session import selection
from teilint.session.options import Options
from teilint.session.selection import Selected

if TYPE_CHECKING:
    from teilint.documents import Association, Document
    from teilint.lint.documents.project_lint import ProjectLint
    from teilint.schemas.schema import LoadedSchema


class Loaded(NamedTuple):
    schema: "LoadedSchema | TeilintError"
    dependencies: Dependencies


# The request that was loaded, what it gave, the schema's name in reports, and the real paths of its files.
Followed = tuple[Request, Loaded, str, dict[str, str]]


class Project:
    """One configuration's schemas. The service's subclass takes some of them from its operator."""

    # What is said in the report of each of its documents.
    notes: Sequence[str] = ()

    def __init__(
        self,
        config: Config,
        files: Files,
        *,
        offline: bool,
        cache: Cache | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.config = config
        # A rule's grade is known only afterwards, so with any regraded, no finding may be dropped early.
        self.limits = config.limits._replace(max_findings=sys.maxsize) if config.severity else config.limits
        self.folder = self._folder()
        self.resolver = self._resolver(
            files,
            offline=offline,
            cache=cache,
            mappings=config.mappings,
            catalogs=config.catalogs,
            limits=self.limits,
            project=self.folder or _working_folder(),
        )
        self.store = Store(self.resolver, self.folder, progress)
        self._loaded: dict[Request, Loaded] = {}
        self._followed: dict[Request, Followed] = {}

    def _folder(self) -> Path | None:
        return Path(self.config.path).parent if self.config.path else None

    def _resolver(self, files: Files, **settings: Any) -> Resolver:
        return Resolver(files, **settings)

    @cached_property
    def lint(self) -> "ProjectLint":
        from teilint.lint.documents.project_lint import ProjectLint

        return ProjectLint(self.config, self.resolver)

    def refresh(self) -> None:
        """Look at each schema's files again when it is next used."""
        self._loaded.clear()
        self._followed.clear()

    def prescribed(self, location: str, options: Options) -> list[Selected]:
        return selection.prescribed(location, options, self.config)

    def named(
        self, associations: "Sequence[Association]", options: Options
    ) -> tuple[list[Selected], list[str]]:
        return selection.named(associations, options, self.config, self.resolver)

    def default(self, options: Options) -> Selected:
        """For a document that nothing gives a schema. Raises TeilintError if none may stand in."""
        return selection.default(options, self.config)

    def store_for(self, request: Request) -> Store:
        return self.store

    def load(self, request: Request) -> Loaded:
        if request.data is None and request in self._loaded:
            self.resolver.depend_on(self._loaded[request].dependencies)
            return self._loaded[request]
        with self.resolver.recording() as read:
            try:
                loaded = Loaded(self.store.schema(request), read)
            except TeilintError as error:
                loaded = Loaded(error, read)
        if request.data is None:
            self._loaded[request] = loaded
        return loaded

    def follow(self, request: Request) -> Followed:
        """As `load`, for a schema that other documents may reach by other links."""
        if request not in self._followed:
            name = request.name
            if not os.path.isabs(name) or (real := self.resolver.files.real_path(name)) == name:
                self._followed[request] = request, self.load(request), name, {}
            else:
                from teilint.session.schema_links import follow

                self._followed[request] = follow(request, real, self.load, self.resolver)
        return self._followed[request]

    def parse(self, location: str, data: bytes | None = None, *, xinclude: bool = True) -> "Document":
        """As the configuration has documents read. `data` stands in for the file."""
        from teilint.documents import parse

        resource = self.resolver.read_location(location) if data is None else Resource(location, data)
        xinclude = xinclude and self.config.xinclude
        return parse(resource, self.resolver, xinclude=xinclude, project=self.folder_of(location))

    def choose(self, document: "Document", options: Options) -> tuple[list[Selected], list[str]]:
        """The schemas of a document for which none is `prescribed`, and why others cannot be run.

        There are none if its DOCTYPE is its schema.
        """
        if not (named := document.associations):
            return [self.default(options)], []
        return ([], []) if document.schema_dtd else self.named(named, options)

    def folder_of(self, location: str) -> Path | None:
        """Where a document's DTDs and entities may lie. The working folder is only for those inside it."""
        folder = self.resolver.project
        return folder if self.folder or (folder and Path(location).is_relative_to(folder)) else None


def _working_folder() -> Path | None:
    folder = Path.cwd()
    return None if folder in (Path(folder.anchor), Path.home()) else folder

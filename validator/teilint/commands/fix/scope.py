"""Which files may be changed."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from teilint.commands.fix.workspace import Workspace
from teilint.findings import TeilintError
from teilint.findings.results import Report
from teilint.project.file_kind import ODD_ENDINGS, SCHEMA_ENDINGS, has_schema_spec
from teilint.project.walk import Target
from teilint.resources import DISK, digest, is_url
from teilint.resources.files.identity import is_inside
from teilint.resources.files.overwriting import require_writable
from teilint.resources.files.paths import user_folder


class FixScope:
    """`originals` has a path and the first content of each file that is admitted, by its identity."""

    def __init__(
        self, workspace: Workspace, report: Report, paths: Sequence[str], *, will_write: bool
    ) -> None:
        self.originals: dict[str, tuple[str, bytes]] = {}
        self._workspace, self._session = workspace, workspace.session
        self._report = report
        self._named = set(map(self._real, paths))
        self._will_write = will_write

    def admit(self, path: str, document: Target) -> None:
        """Raises TeilintError with the reason, unless `path` may be changed to fix `document`."""
        if (file := self._workspace.identity(path)) in self.originals:
            return
        self._require_own(path, document)
        location, most = os.path.abspath(path), self._session.project(document.path).limits.max_bytes
        data = self._workspace.drafts.behind.read(location, most)
        if self._workspace.result(document).dependencies.get(location) != digest(data):
            raise TeilintError("It has changed since it was checked. Run the command again.")
        has_ending = any(
            name.lower().endswith((*SCHEMA_ENDINGS, *ODD_ENDINGS, ".mod"))
            for name in (path, str(self._real(path)))
        )
        if has_ending or file in self._schemas or has_schema_spec(data):
            raise TeilintError("It is a schema or a part of one, and only documents are changed.")
        if self._will_write:
            require_writable(path)
            if self._workspace.drafts.behind is not DISK and DISK.read(location, most) != data:
                raise TeilintError("It has changes that git does not have yet. Stage them with `git add`.")
        self.originals[file] = (path, data)

    def _real(self, path: str) -> Path:
        return Path(self._session.files.real_path(os.path.abspath(path)))

    def _require_own(self, path: str, document: Target) -> None:
        if is_url(path):
            raise TeilintError("It is not on this computer.")
        project, location = self._session.project(document.path), os.path.abspath(document.path)
        real = self._real(path)

        def is_in(*places: str | Path) -> bool:
            return any(is_inside(str(real), place, self._session.files) for place in places)

        if real in self._named:
            return
        copies = (target for key, target in project.config.mappings.items() if is_url(key))
        if is_in(project.resolver.cache.folder, user_folder("data")) or (
            is_in(*copies) and self._workspace.identity(path) != self._workspace.identity(location)
        ):
            raise TeilintError("It is a copy of a remote file.")
        if self._named.isdisjoint(real.parents) and not is_in(
            project.folder_of(location) or Path(location).parent
        ):
            raise TeilintError("It lies outside the project. To have it fixed, name it or its folder too.")

    @cached_property
    def _schemas(self) -> set[str]:
        """The files from which this run's schemas are made. A document with a DTD inside is not one."""
        uses = {
            (use.kind, use.name)
            for file in self._report.files
            for use in file.schemas
            if os.path.abspath(use.name) != os.path.abspath(file.path)
        }
        names, files = {name for _, name in uses}, self._session.files
        for odd in (
            name for kind, name in uses if kind == "odd" and files.kind(files.location_of(name)) == "file"
        ):
            with suppress(TeilintError):
                request = self._session.request_for(odd)
                names.update(self._session.project_of(request).load(request).dependencies)
        return set(map(self._workspace.identity, names))

"""The operator's settings, schemas and mapped files that uploads may use. All else is out of reach."""

import os
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from teilint.findings import TeilintError
from teilint.project.config import Config
from teilint.project.file_kind import SCHEMA_ENDINGS
from teilint.resources import DISK, Cache, Files, Missing, TeiSources, Unavailable, digest, is_url
from teilint.resources.tei.sources import mapping_of
from teilint.resources.vault import VAULTS, vault_address
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.service.uploads.files import STAND_INS, UploadedProject, below, path_in
from teilint.service.uploads.guards import FencedDisk
from teilint.session import selection
from teilint.session.options import Options
from teilint.session.project import Loaded
from teilint.session.selection import Selected
from teilint.session.session import Session

_DTD_ENDINGS = (".dtd", ".ent", ".mod")
_HIDDEN_STEP = re.compile(r"(^|[/\\])\.[^./\\]")


class _OperatorSession(Session):
    def config(self, folder: str) -> Config:
        """The configuration that the service started with, wherever an ODD lies."""
        return super().config(os.path.abspath(os.sep))


class OperatorSchemas:
    """The operator's session, whose rules are trusted. It must run no schema that a stranger chose."""

    def __init__(self, options: Options, upload: UploadedProject, cache: Cache, disk: Files = DISK) -> None:
        self.disk = FencedDisk(upload, disk)
        self.in_use: set[Request] = set()  # What has been loaded for this request.
        self.session = _OperatorSession(options, self.disk, cache=cache)
        self.folder = os.path.dirname(options.config or "")
        upload.read_stand_in = self._read
        self._dtd_folders: dict[str, str] = {}
        self._options = options
        self._upload = upload
        self._allowed: set[Request] = set()

    def begin(self, choices: Mapping[str, Any]) -> None:
        """Starts a request with its `choices`, less a stranger's TEI source, which could bring rules."""
        self._allowed.clear()
        self.in_use.clear()
        options = self._options._replace(**choices)
        is_release = TeiSources.release_named(options.tei_source or "")
        self.session.options = (
            options if is_release else options._replace(tei_source=self._options.tei_source)
        )
        with self.disk.opened():
            self.session.refresh()
            self.project = self.session.project()
        self.disk.fence([*filter(None, [self.folder]), *self.config.mappings.values()])

    @property
    def config(self) -> Config:
        return self.project.config

    @property
    def own_source(self) -> str | None:
        """The TEI source of the operator's settings, whatever the request asks for."""
        return selection.tei_source_for(self._options, self.config.tei_source)

    def tei_source(self, configured: str | None = None) -> str | None:
        """The TEI source for the operator's schemas in this request."""
        return selection.tei_source_for(self.session.options, configured or self.config.tei_source)

    def allow(self, request: Request) -> Request:
        self._allowed.add(request)
        return request

    def is_allowed(self, request: Request) -> bool:
        return request in self._allowed

    def load(self, request: Request) -> Loaded:
        self.in_use.add(request)
        with self.disk.opened():
            loaded = self.project.load(request)
        if isinstance(loaded.schema, LoadedSchema) and request.kind != "exemplar":
            folder = os.path.dirname(request.name) if os.path.isabs(request.name) else ""
            self.disk.widen(folder, loaded.schema.rules)
        return loaded

    def prescribed(self, *names: str) -> list[Selected]:
        """What the operator's settings give for a file that goes by one of these relative names."""
        options, config = self.session.options, self.config
        paths = (os.path.abspath(below(self.folder or os.curdir, name)) for name in names)
        chosen = next(filter(None, (selection.prescribed(path, options, config) for path in paths)), None)
        # A browser or curl sends no folder, which the one pattern may well ask for.
        if not chosen and len(config.choices) == 1 and not re.search(r"/|\.odd$", names[0]):
            chosen = selection.of_choice(config.choices[0], options, config)
        self._allowed.update(selected.request for selected in chosen or ())
        return chosen or []

    def mapped(self, location: str, written: str | None = None, public: str | None = None) -> str | None:
        """Where the operator's mappings and catalogs send a location, unless it names a hidden file."""
        if any(_HIDDEN_STEP.search(unquote(each)) for each in (location, written or "")):
            return None
        try:
            with self.disk.opened():
                return self.project.resolver.mapped(location, written=written, public=public)
        except TeilintError:  # Its words would name the server's files.
            raise Unavailable(f"The server's mappings cannot be applied to {written or location}.") from None

    def mapped_schema(self, location: str, written: str | None = None) -> str | None:
        """`mapped` for a schema. In a mapped folder a stranger picks the file, so it must be our schema."""
        target = self.mapped(location, written)
        if target is None or location in self.config.mappings:
            return target
        is_own = not is_url(target) and not self._upload.covers(target)
        return target if is_own and target.lower().endswith((*SCHEMA_ENDINGS, ".odd", ".xml")) else None

    def stand_in(self, location: str, written: str | None, public: str | None) -> str | None:
        """The name under which an upload may read a mapped file, if that is the TEI's or a DTD."""
        if address := vault_address(location):
            is_mapped = any(map(self.mapped, address.spellings()))
            return below(STAND_INS, f"vault/{address.release}/{address.path}") if is_mapped else None
        target = self.mapped(location, written, public)
        if not (target and os.path.isabs(target) and target.endswith(_DTD_ENDINGS)):
            return None
        folder, name = os.path.split(target)
        self._dtd_folders[key := digest(os.fsencode(folder))] = folder
        return below(STAND_INS, f"{key}/{name}")

    def _read(self, stand_in: str) -> bytes:
        key, _, path = (path_in(STAND_INS, stand_in) or "").partition("/")
        resolver, target = self.project.resolver, None
        try:
            with self.disk.opened():
                if key == "vault" and (address := vault_address(f"{VAULTS[0]}/{path}")):
                    target = mapping_of(address, resolver)
                elif key in self._dtd_folders and path.endswith(_DTD_ENDINGS):
                    target = None if _HIDDEN_STEP.search(path) else below(self._dtd_folders[key], path)
                if target:
                    return resolver.read_location(target).data
        except Missing:
            pass
        except TeilintError:
            raise Unavailable(f"The server's copy of {stand_in} cannot be read.") from None
        raise Missing(f"The server has no copy of {stand_in}.")

"""The schemas, resolver and limits that one configuration gives."""

import sys
from pathlib import Path
from typing import NamedTuple

from teilint.checking.options import Options
from teilint.findings import TeilintError
from teilint.project.config import Config
from teilint.resources.downloads import Progress
from teilint.schemas.request import Request
from teilint.schemas.schema import Schema
from teilint.schemas.store import Store

# A few hundred bytes from a stranger should not become many megabytes of work.
_SEALED_ENTITY_BYTES = 1024 * 1024


class Loaded(NamedTuple):
    schema: Schema | TeilintError
    files: frozenset[str]


class Project:
    def __init__(self, config: Config, options: Options, progress: Progress | None = None) -> None:
        self.config = config
        # A rule's grade is known only afterwards, so with any regraded, no finding may be dropped early.
        self.limits = config.limits._replace(max_findings=sys.maxsize) if config.severity else config.limits
        self.folder = Path(config.path).parent if config.path else None
        self.store = Store(
            offline=options.offline,
            sealed=False,
            mappings=config.mappings,
            catalogs=config.catalogs,
            limits=self.limits,
            project=self.folder,
            progress=progress,
        )
        strict = self.limits._replace(
            max_entity_bytes=min(self.limits.max_entity_bytes, _SEALED_ENTITY_BYTES)
        )
        self.sealed_store = Store(
            offline=options.offline, sealed=True, mappings={}, catalogs=(), limits=strict, project=None
        )
        self._loaded: dict[Request, Loaded] = {}

    def refresh(self) -> None:
        """Look at each schema's files again when it is next used."""
        self._loaded.clear()

    def store_for(self, request: Request, options: Options) -> Store:
        """Under `sealed`, a schema that is handed over as data is a stranger's too."""
        return self.sealed_store if options.sealed and request.data is not None else self.store

    def load(self, request: Request, options: Options) -> Loaded:
        store = self.store_for(request, options)
        if request in self._loaded:
            return self._loaded[request]
        with store.resolver.recording() as files:
            try:
                schema: Schema | TeilintError = store.schema(request)
            except TeilintError as error:
                schema = error
        loaded = Loaded(schema, frozenset(files))
        if request.data is None:
            self._loaded[request] = loaded
        return loaded

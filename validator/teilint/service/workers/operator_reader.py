"""The server's side of reading for confined workers. It gives only what the operator offers.

A worker may have been taken over, so nothing here rests on its word or on its cache.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import Lock
from typing import Any

from teilint.findings import TeilintError
from teilint.resources import DISK, Cache, Resolver, Resource, TeiSources, Unavailable, is_url
from teilint.resources.downloads import Downloads
from teilint.resources.files.base import FileKind
from teilint.resources.vault import vault_address
from teilint.schemas.request import Request
from teilint.service.uploads.files import UploadedProject
from teilint.service.uploads.guards import is_within
from teilint.service.uploads.operator_schemas import OperatorSchemas
from teilint.session import selection
from teilint.session.options import Options

_Schemas = Sequence[Sequence[Any]]  # Requests, as JSON has them.
_QUESTIONS = ("read", "entries", "download", "release", "exemplar")


class OperatorReader:
    """Answers workers' requests for files, in any thread. `watched` gives the watched folders' ODDs."""

    def __init__(self, options: Options, watched: Callable[[], Sequence[Request]]) -> None:
        self._options = options
        self._watched = watched
        self._operator = OperatorSchemas(options, UploadedProject(lambda ident: {}), Cache())
        self._sources = TeiSources(Resolver(offline=options.offline))
        # Two locks, so that no file waits for the download of a release.
        self._deciding, self._fetching = Lock(), Lock()

    def reply(self, question: str, *arguments: Any) -> object:
        """What was asked for, or the TeilintError that says why not."""
        try:
            if question not in _QUESTIONS:
                raise _not_offered()
            return getattr(self, question)(*arguments)
        except TeilintError as error:
            return error

    def read(self, path: str, max_bytes: int, schemas: _Schemas) -> bytes:
        if path != self._options.config:
            self._require_offered(path, schemas)
        return DISK.read(path, max_bytes)

    def entries(self, folder: str, schemas: _Schemas) -> dict[str, FileKind]:
        self._require_offered(folder, schemas)
        return DISK.entries(folder)

    def download(self, url: str, schemas: _Schemas) -> Resource:
        self._require_offered(url, schemas)
        resolver = self._operator.project.resolver
        return Downloads(resolver.cache, resolver.limits, resolver.offline).read(url)

    def release(self, name: str) -> tuple[str, Resource]:
        with self._mirror(name) as sources:
            source = sources.find(name)
            return source.release, Resource(source.location, source.read())

    def exemplar(self, name: str, release: str) -> Resource:
        with self._mirror(release) as sources:
            return sources.exemplar(name, release)

    @contextmanager
    def _mirror(self, release: str) -> Iterator[TeiSources]:
        """Errors give only their cause, to which the worker adds its advice."""
        if TeiSources.release_named(release) != release:
            raise _not_offered()
        with self._fetching:
            self._sources.failure = None
            try:
                yield self._sources
            except Unavailable as error:
                raise type(error)(self._sources.failure or error.message) from None

    def _require_offered(self, location: str, schemas: _Schemas) -> None:
        with self._deciding:
            operator = self._operator
            operator.begin({})
            named = self._named_locations()
            folders = [os.path.dirname(each) for each in named if os.path.isabs(each)]

            def is_named(each: str) -> bool:
                return each in named or bool(vault_address(each)) or is_within(each, [*named, *folders])

            if is_named(location):
                return None
            for kind, name, source, spec, _, companions in schemas:
                files = [*companions, *([] if kind == "exemplar" else [name])]
                files += [source] if source and not TeiSources.release_named(source) else []
                if all(map(is_named, files)):
                    loaded = operator.load(Request(kind, name, source, spec, None, tuple(companions)))
                    if location in loaded.dependencies:
                        return None
            with suppress(Unavailable):
                return operator.disk.admit(location, location)  # Their rules may spell it out.
        raise _not_offered()

    def _named_locations(self) -> set[str]:
        """The locations named in the options, the configuration and its catalogs."""
        options, operator = self._options, self._operator
        config = operator.config
        chosen = [each for choice in config.choices for each in selection.of_choice(choice, options, config)]
        requests = [*(each.request for each in chosen), *self._watched()]
        names = [options.config, options.odd, operator.own_source, self._sources.mirror]
        names += (name for request in requests for name in (request.name, request.tei_source))
        names += operator.project.resolver.mapping_targets()
        return {name for name in names if name and (os.path.isabs(name) or is_url(name))}


def _not_offered() -> Unavailable:
    return Unavailable("Here, only the project's files and the addresses that they name may be read.")

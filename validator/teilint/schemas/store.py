"""Keep what is made from a schema, on disk and in memory, for as long as nothing it rests on changes."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from teilint.resources import Dependencies, Resolver, TeiSources, digest
from teilint.resources.dependencies import is_environment_dependency, release_of
from teilint.resources.downloads import Progress
from teilint.resources.fingerprints import code_fingerprint, engine_versions
from teilint.schemas.request import Request
from teilint.version import __version__

if TYPE_CHECKING:
    from teilint.schemas.compiling import Compiler
    from teilint.schemas.schema import LoadedSchema

MAX_HOT = 16


class Made(NamedTuple):
    value: Any
    hash: str
    dependencies: Dependencies


class Store:
    """The schemas of one project."""

    def __init__(self, resolver: Resolver, project: Path | None, progress: Progress | None = None) -> None:
        self.resolver = resolver
        self.sources = resolver.sources = TeiSources(resolver, progress=progress)
        self.project = project
        self._hot: dict[Request, tuple[LoadedSchema, Dependencies]] = {}

    def schema(self, request: Request) -> "LoadedSchema":
        """The loaded schema. Each call looks at its files, so `resolver.recording` always sees them."""
        from teilint.schemas.schema import Compiled, LoadedSchema

        hot = self._hot.pop(request, None)
        if hot is None or not self.resolver.still_holds(hot[1]):
            compiler = cache(lambda: self.compiler(request))
            made = self.remembered("schema", request, lambda each: each.compiled(), compiler)
            schema = LoadedSchema(Compiled(*made.value), made.hash, self.resolver)
            if schema.has_grammar and schema.compiled.grammar is None:
                schema.libxml_schema = compiler().libxml_schema()
            hot = (schema, made.dependencies)
        self._hot[request] = hot
        if len(self._hot) > MAX_HOT:
            del self._hot[next(iter(self._hot))]
        return hot[0]

    def why_the_starter(self) -> str:
        fact = "No TEI release is at hand, so teilint's starter stood in."
        advice = "Run `teilint source fetch` to check against the TEI itself."
        return " ".join(filter(None, (fact, self.sources.failure, advice)))

    def compiler(self, request: Request) -> "Compiler":
        from teilint.schemas.compiling import Compiler

        return Compiler(request, self.resolver, self.sources, self.project)

    def remembered(
        self,
        kind: str,
        request: Request,
        make: Callable[["Compiler"], Any],
        own_compiler: "Callable[[], Compiler] | None" = None,
    ) -> Made:
        """What `make` returns for the request, which must be plain JSON values."""
        resolver = self.resolver
        own = None if request.data is None else digest(request.data)
        code = [code_fingerprint(), engine_versions()]
        key = json.dumps([code, request._replace(data=None), own, resolver.setting, str(self.project)])
        if stored := resolver.cache.get(kind, key):
            made = Made(*json.loads(stored))
            if resolver.still_holds(made.dependencies):
                return made
        compiler = own_compiler() if own_compiler else self.compiler(request)
        with resolver.recording() as read:
            value = make(compiler)
        exemplar = request.name if request.kind == "exemplar" else None
        # A release that was only consulted for advice does not make it another schema.
        files = (
            d or "" for key, d in read.items() if not is_environment_dependency(key) and not release_of(key)
        )
        contents = sorted({own or "", *files, *compiler.sources_used.values()} - {""})
        made = Made(
            value, digest(json.dumps([__version__, exemplar, request.schema_spec, contents]).encode()), read
        )
        resolver.cache.put(kind, key, json.dumps(made, separators=(",", ":")).encode())
        return made

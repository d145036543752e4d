"""What the service asks of teilint: the ODDs on offer, and the work on strangers' uploads."""

import base64
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from platformdirs import user_data_dir

from teilint.api.guards import BoundedCache, FencedResolver, Veil
from teilint.api.linting import lint_odd
from teilint.checking import selection
from teilint.checking.options import Options
from teilint.checking.outputs import compile_outputs
from teilint.checking.project import Project
from teilint.checking.workspace import Workspace
from teilint.documents import NotWellFormed
from teilint.documents.encoding import codec_named, decode
from teilint.findings import Finding, Report, Severity, TeilintError
from teilint.project.config import is_exemplar
from teilint.project.walk import Target
from teilint.resources import Cache, Missing, Resolver, Resource, TeiSources, Unavailable
from teilint.resources.locations import as_location
from teilint.schemas.request import Request
from teilint.schemas.schema import Schema

__all__ = [
    "Desk",
    "Odd",
    "Unusable",
    "Upload",
    "configured",
    "is_exemplar",
    "release_named",
    "settled",
    "text_of",
]

release_named = TeiSources.release_named


class Upload(NamedTuple):
    name: str
    data: bytes


class Odd(NamedTuple):
    """`id` is its name in addresses, and `name` in reports. One whose request has data is sealed."""

    id: str
    name: str
    kind: Literal["configured", "exemplar", "sample", "registered", "uploaded"]
    request: Request
    phase: str | None = None


class Unusable(TeilintError):
    """An ODD cannot be used. `lacking` is set if the trouble is not in it but in getting it, or its TEI."""

    lacking: Literal["missing", "unavailable"] | None = None


def settled(options: Options, near: str | None = None) -> Options:
    """Options for uploads that mean the same in any working folder. `near` is where the project may be."""
    workspace = Workspace(options)
    config = (workspace.config(os.path.abspath(near)).path if near else None) or workspace.config(
        os.getcwd()
    ).path
    return options._replace(
        config=config,
        odd=options.odd and selection.odd_request(options.odd, None, None).name,
        tei_source=selection.tei_source_for(options, None),
        sealed=True,
    )


def source_environment() -> dict[str, str]:
    """Where the TEI is to be had, for a process with another working folder."""
    resolver = Resolver()
    catalogs = re.findall(r"[^\s;]+", os.environ.get("XML_CATALOG_FILES", ""))
    return {
        "TEILINT_CACHE_DIR": str(resolver.cache.folder),
        "TEILINT_TEI_MIRROR": TeiSources(resolver).mirror,
        "TEILINT_OFFLINE": str(int(resolver.offline)),
        "XML_CATALOG_FILES": " ".join(map(as_location, catalogs)),
    }


def configured(options: Options, more: Iterable[Request] = ()) -> list[Odd]:
    """The operator's ODDs, each named after its file. The configuration is read anew."""
    config = Workspace(options).config(os.sep)
    phases: dict[Request, str | None] = {}
    if options.odd:
        phases[selection.prescribed("", options, config)[0].request] = None
    for choice in config.choices:
        if choice.odd:
            source = selection.tei_source_for(options, choice.tei_source or config.tei_source)
            phases.setdefault(selection.odd_request(choice.odd, source, choice.schema_spec), choice.phase)
    for request in more:
        phases.setdefault(request, None)
    odds: dict[str, Odd] = {}
    for request, phase in phases.items():
        path = Path(request.name)
        stems = [
            path.stem,
            f"{path.stem}-{request.schema_spec or path.parent.name}",
            f"{path.stem}-{len(odds)}",
        ]
        ident = next(i for i in (re.sub(r"[^\w-]", "-", stem) for stem in stems) if i not in odds)
        odds[ident] = Odd(ident, path.name, "configured", request, phase)
    return list(odds.values())


def text_of(data: bytes) -> str:
    """The characters by which lines and columns are counted, or the best reading of a damaged file."""
    with suppress(NotWellFormed):
        return decode(Resource("", data)).string
    declared = re.match(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""", data[:2048])
    codec = (declared and codec_named(declared[1].decode())) or "utf-8"
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        codec = "utf-16"
    elif data[:5].decode(codec, "replace") != "<?xml":
        codec = "utf-8"
    return re.sub("\r\n?", "\n", data.decode(codec, "replace").removeprefix("\ufeff"))


def server_folders(files: Iterable[str] = ()) -> list[str]:
    """The folders that a message might name."""
    return [
        TeiSources(Resolver()).mirror,
        str(Cache().folder),
        user_data_dir("teilint", appauthor=False),
        str(Path(__file__).parent.parent),
        *(os.path.dirname(file) for file in files if os.path.isabs(file)),
    ]


class Desk:
    """Does one job at a time, in a process whose working folder is the root. `begin` starts each job."""

    def __init__(self, options: Options, cache_bytes: int) -> None:
        self.cache = BoundedCache(cache_bytes)
        self._workspace = Workspace(options._replace(excerpts=True))
        self._folder = os.path.dirname(options.config or "")
        self._known_folders = [self._folder, *server_folders()]
        self._options = options
        self._files: set[str] = set()
        self._names: dict[str, str] = {}
        self._pages: dict[tuple[Request, str], dict[str, bytes]] = {}

    def begin(self, odd: Odd | None, choices: dict[str, Any]) -> None:
        """`choices` are the options that the request sets."""
        self._workspace.refresh()
        self._options = self._workspace.options._replace(**{"phase": odd and odd.phase, **choices})
        self._files = set()
        self._names = {odd.request.name: odd.name} if odd and odd.request.data is not None else {}

    @property
    def veil(self) -> Veil:
        elsewhere = {os.path.dirname(file) for file in self._files if os.path.isabs(file)}
        outside = [f for f in elsewhere if not (self._folder and Path(f).is_relative_to(self._folder))]
        return Veil([*self._known_folders, *outside], self._names)

    def prepare(self, odd: Odd) -> None:
        """Compile, so that other workers find the result in the cache."""
        self._schema(self._request(odd))

    def validate(self, odd: Odd | None, documents: Sequence[Upload], *, with_text: bool) -> Report:
        project, reports = self._project(), []
        about_schemas: list[Finding] = []
        for name, data in documents:
            # The configuration's patterns and the operator's rules see an upload as a file of the project.
            path = name if odd and odd.kind != "configured" else os.path.join(self._folder, name)
            requests = self._requests(odd, path)
            rules = [self._schema(request).compiled.rules for request in requests]
            folders = [self._folder, *(os.path.dirname(r.name) for r in requests if os.path.isabs(r.name))]
            with self._fenced([folder for folder in folders if folder], rules):
                report, _, findings = self._workspace.check(
                    Target(path),
                    data,
                    schema=requests[0] if odd else None,
                    options=self._options,
                    project=project,
                )
            assert report is not None
            self._files.update(report.dependencies)
            self._names |= {path: name} if path != name else {}
            reports.append(report)
            about_schemas += findings
        veil = self.veil
        shown = [veil.report(report) for report in reports]
        if with_text:
            pairs = zip(shown, documents, strict=True)
            shown = [r._replace(details={**r.details, "text": text_of(d.data)}) for r, d in pairs]
        return Report(tuple(shown), (), tuple(map(veil.finding, dict.fromkeys(about_schemas))))

    def lint(self, odd: Odd, require: str | None, *, with_text: bool) -> Report:
        request = self._request(odd)
        self._schema(request)
        with self._apart(request):
            report = lint_odd(self._workspace, request, require=require)
        self._files.update(report.dependencies)
        report = self.veil.report(report)
        if with_text and request.data is not None:
            report = report._replace(details={**report.details, "text": text_of(request.data)})
        return Report((report,))

    def output(self, odd: Odd, form: str) -> bytes:
        """The ODD as rng, sch or a compiled odd."""
        request = self._request(odd)
        self._schema(request)
        store = self._project().store_for(request, self._options)

        def make(_: object) -> str:
            return base64.b64encode(compile_outputs(store, request, [form]).files[form]).decode()

        # The hash covers all that the ODD rests on.
        return base64.b64decode(store.remembered(f"{form} {self._schema(request).hash}", request, make).value)

    def reference_page(self, odd: Odd, page: str) -> bytes | None:
        from teilint.api.reference import reference_pages

        request = self._request(odd)
        key = (request, self._schema(request).hash)
        if key not in self._pages:
            self._pages = dict(list(self._pages.items())[-2:])
            with self._apart(request):
                self._pages[key] = reference_pages(self._workspace, request)
        return self._pages[key].get(page)

    def element_pages(self, odd: Odd) -> dict[str, str]:
        from teilint.api.reference import element_pages

        request = self._request(odd)
        self._schema(request)
        with self._apart(request):
            return element_pages(self._workspace, request)

    def _fenced(self, folders: Sequence[str], rules: object) -> AbstractContextManager[None]:
        resolver = self._project().store.resolver
        assert isinstance(resolver, FencedResolver)
        return resolver.fenced(folders, rules)

    def _apart(self, request: Request) -> AbstractContextManager[None]:
        """A stranger's ODD is compared with tei_all, which the operator's resolver compiles."""
        return nullcontext() if request.data is None else self._fenced((), ())

    def _project(self) -> Project:
        project = self._workspace.project()
        if not isinstance(project.store.resolver, FencedResolver):
            config = project.config
            project.sealed_store.resolver.cache = self.cache
            project.store.resolver = FencedResolver(
                offline=self._options.offline,
                cache=self.cache,
                mappings=config.mappings,
                catalogs=config.catalogs,
                limits=project.limits,
            )
        return project

    def _request(self, odd: Odd) -> Request:
        """An ODD's own `source` comes first, then the request's, then the operator's."""
        request, asked = odd.request, self._options
        source = selection.tei_source_for(asked, request.tei_source or self._project().config.tei_source)
        if request.data is not None and source and not release_named(source):
            source = None  # The operator's own p5subset.xml is a file, which uploads may not read.
        return request._replace(tei_source=source, schema_spec=asked.schema_spec or request.schema_spec)

    def _requests(self, odd: Odd | None, path: str) -> list[Request]:
        if odd:
            return [self._request(odd)]
        config = self._project().config
        chosen = selection.prescribed(os.path.abspath(path), self._options, config)
        return [selected.request for selected in chosen or [selection.default(self._options, config)]]

    def _schema(self, request: Request) -> Schema:
        schema, files = self._project().load(request, self._options)
        self._files |= files | {request.name} if request.data is None else files
        if isinstance(schema, Schema):
            return schema
        findings = schema.findings or [
            Finding("lint", "unusable-odd", Severity.ERROR, schema.message, request.name)
        ]
        error = Unusable(schema.message, findings)
        if request.kind == "exemplar" and isinstance(schema, Unavailable):
            error.lacking = "missing" if isinstance(schema, Missing) else "unavailable"
        raise error

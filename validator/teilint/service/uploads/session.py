"""The session that checks uploads. It chooses schemas like the command line, and may use the operator's."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from teilint.documents import Association
from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS, Limits
from teilint.project.config import Config
from teilint.resources import Files, Resolver, TeiSources, Unavailable, digest, is_url
from teilint.resources.tei.releases import SUBSET
from teilint.resources.vault import VaultAddress, vault_address
from teilint.schemas.request import Request
from teilint.schemas.store import Store
from teilint.service.http.problems import Problem
from teilint.service.registry.offered import OfferedOdds
from teilint.service.uploads.addresses import own_address
from teilint.service.uploads.files import REGISTERED, UPLOAD, UploadedProject, path_in
from teilint.service.uploads.operator_schemas import OperatorSchemas
from teilint.service.workers.jobs import OfferedOdd
from teilint.session.options import Options
from teilint.session.project import Loaded, Project
from teilint.session.selection import Selected
from teilint.session.session import Session

# A few hundred bytes from a stranger should not become many megabytes of work.
_ENTITY_BYTES = 1024 * 1024
_PROJECTS_KEPT = 4


class UploadSession(Session):
    """One session for all of a worker's uploads. A schema stays loaded while its files are the same."""

    files: UploadedProject

    def __init__(self, files: UploadedProject, operator: OperatorSchemas, offered: OfferedOdds) -> None:
        own = operator.session
        super().__init__(Options(offline=own.options.offline, cache=False), files, cache=own.resolver.cache)
        self.operator = operator
        self.offered = offered
        # Set when a document falls back on tei_all.
        self.last_default: Request | None = None
        # Set when a document may not fall back on it.
        self.was_default_refused = False
        # The name that its sender gave each ODD that came as data, by our name for it.
        self.names: dict[str, str] = {}
        self._plain = self.options
        self._operator_project: Project | None = None

    def begin(self, choices: Mapping[str, Any], hosts: Sequence[str]) -> None:
        """Call it once the files have been replaced."""
        self.operator.begin(choices)
        self.options, self.hosts = self._plain._replace(**choices), hosts
        self.names = {}
        if self._operator_project is not self.operator.project:
            self._operator_project, self._projects = self.operator.project, {}
        self._projects = dict(list(self._projects.items())[-_PROJECTS_KEPT:])
        self.refresh()

    def config(self, folder: str) -> Config:
        """An upload that has none gets those of the operator's settings that name no file."""
        if (own := super().config(folder)).path:
            return own
        operators = self.operator.config
        return Config(
            operators.path,
            severity=operators.severity,
            xinclude=operators.xinclude,
            limits=operators.limits,
            links=operators.links,
        )

    def _new_project(self, config: Config) -> Project:
        return UploadProject(config, self)

    def request_of(self, odd: OfferedOdd, config: Config, **choices: Any) -> Request:
        """`config` is that of the document. The ODD's own `source` comes before any that this gives."""
        request, asked = odd.request, self.options._replace(**choices)
        source, spec = request.tei_source, asked.schema_spec or request.schema_spec
        if odd.kind == "configured":
            source = choices.get("tei_source") or self.operator.tei_source(source)
            return self.operator.allow(request._replace(tei_source=source, schema_spec=spec))
        if request.data is not None:
            self.names[request.name] = odd.name
        elif odd.kind == "registered":
            configured = self.request_for(request.name)
            source, spec = source or configured.tei_source, spec or configured.schema_spec
        source = asked.tei_source or source or config.tei_source
        return self.completed(request._replace(tei_source=source, schema_spec=spec))

    def completed(self, request: Request) -> Request:
        """The operator's own p5subset.xml is a file, which only the TEI's exemplars are compiled with."""
        is_open = request.kind == "exemplar" and request.tei_source is None
        return request._replace(tei_source=self.operator.tei_source()) if is_open else request


class UploadResolver(Resolver):
    operator: OperatorSchemas

    def mapped(self, location: str, *, written: str | None = None, public: str | None = None) -> str | None:
        if own := super().mapped(location, written=written, public=public):
            return own
        return None if self.files.kind(location) else self.operator.stand_in(location, written, public)

    def maps_itself(self, address: VaultAddress) -> bool:
        return super().mapped(address.spellings()[0]) is not None


class UploadProject(Project):
    resolver: UploadResolver

    def __init__(self, config: Config, session: UploadSession) -> None:
        self._session, self._operator = session, session.operator
        self._is_own = session.files.covers(config.path or "")
        most = self._operator.config.limits
        most = most._replace(max_entity_bytes=min(most.max_entity_bytes, _ENTITY_BYTES))
        self.notes = list(_unapplied(config, most, session.files)) if self._is_own else []
        source = (
            self._operator.own_source if TeiSources.release_named(self._operator.own_source or "") else None
        )
        config = config._replace(
            limits=Limits(*map(min, config.limits, most)), tei_source=config.tei_source or source
        )
        super().__init__(config, session.files, offline=session.options.offline, cache=session.resolver.cache)

    def _folder(self) -> Path | None:
        return super()._folder() if self._is_own else None

    def _resolver(self, files: Files, **settings: Any) -> Resolver:
        resolver = UploadResolver(files, **{**settings, "project": self.folder or Path(UPLOAD)})
        resolver.operator = self._operator
        return resolver

    def refresh(self) -> None:
        super().refresh()
        vars(self).pop("lint", None)  # It would come to know the files of all uploads.

    def prescribed(self, location: str, options: Options) -> list[Selected]:
        """A configuration with groups of its own leaves nothing to the operator's."""
        if options.odd or options.schemas or self.config.choices:
            return [self._with_server_schema(each) for each in super().prescribed(location, options)]
        name, top = path_in(UPLOAD, location) or "", self._session.files.top
        return self._operator.prescribed(name, name.removeprefix(f"{top}/") if top else name)

    def named(
        self, associations: Sequence[Association], options: Options
    ) -> tuple[list[Selected], list[str]]:
        chosen, not_checked = super().named(associations, options)
        written = {}
        for each in associations:
            with suppress(TeilintError):
                written[self.resolver.locate(each.href, each.position.file)] = each.href
        usable = []
        for selected in chosen:
            href = written.get(selected.request.name)
            try:
                usable.append(self._required_to_exist(self._with_server_schema(selected, href), href))
            except TeilintError as error:
                not_checked.append(f"The schema named by {selected.named_by} cannot be had. {error}")
        return usable, not_checked

    def default(self, options: Options) -> Selected:
        if len(self._operator.config.choices) > 1 and not self.config.choices:
            self._session.was_default_refused = True
            raise TeilintError(
                "The document names no schema, and the server's settings have no rules for a file of this "
                "name. Choose an ODD, or send the file with its path in the project."
            )
        selected = super().default(options)
        self._session.last_default = self._session.completed(selected.request)
        return selected._replace(request=self._session.last_default)

    def store_for(self, request: Request) -> Store:
        return self._operator.project.store if self.is_operators(request) else self._home_of(request).store

    def load(self, request: Request) -> Loaded:
        request = self._session.completed(request)
        if self.is_operators(request):
            return self._operator.load(request)
        if (home := self._home_of(request)) is not self:
            return home.load(request)
        if request.data is None and request not in self._loaded and request.kind != "exemplar":
            with suppress(TeilintError):
                # By its content, or all who call their ODD schema.odd would share one place in the cache.
                data = self._session.files.read(request.name, self.limits.max_bytes)
                schema, read = super().load(request._replace(data=data))
                self._loaded[request] = Loaded(schema, {request.name: digest(data), **read})
        return super().load(request)

    def is_operators(self, request: Request) -> bool:
        """Whether it is the operator's. Exemplars are, unless the upload brings their source, and rules."""
        if request.kind != "exemplar" or self._operator.is_allowed(request):
            return self._operator.is_allowed(request)
        release = TeiSources.release_named(request.tei_source or "current")
        if release is None:
            return request.tei_source == self._operator.tei_source()
        if release == "starter" or not (self.config.mappings or self.config.catalogs):
            return True
        releases = {release, "current" if release != "current" else self.store.sources.current() or release}
        paths = (SUBSET, f"xml/tei/custom/odd/{request.name}.odd")
        try:
            return not any(
                self.resolver.maps_itself(VaultAddress(r, path)) for r in releases for path in paths
            )
        except TeilintError:
            return False

    def _home_of(self, request: Request) -> Project:
        """A registered ODD is compiled under its own configuration."""
        return self if path_in(REGISTERED, request.name) is None else self._session.project(request.name)

    def _with_server_schema(self, selected: Selected, written: str | None = None) -> Selected:
        """What the upload lacks may be at one of our own addresses, or be mapped by the operator."""
        request, session, operator = selected.request, self._session, self._operator
        if request.kind == "exemplar" or session.files.kind(request.name):
            return selected
        if address := own_address(request.name, session.hosts):
            try:
                odd = session.offered.find(address.odd)
            except Problem as problem:
                raise Unavailable(f"{request.name} is not there. {problem.detail}") from None
            return selected._replace(
                request=session.request_of(odd, self.config, **address.choices),
                grammar=selected.grammar and address.form != "sch",
                rules=selected.rules and address.form in ("sch", "odd"),
            )
        targets = [
            operator.mapped_schema(request.name, written),
            *map(operator.mapped_schema, request.companions),
        ]
        if None in targets:
            return selected
        name, *companions = filter(None, targets)
        mapped = request._replace(name=name, companions=tuple(companions), tei_source=operator.tei_source())
        return selected._replace(request=operator.allow(mapped))

    def _required_to_exist(self, selected: Selected, written: str | None) -> Selected:
        """Raises Unavailable, which says what to add, for a schema that is nowhere."""
        request, files = selected.request, self._session.files
        name = request.name
        if (
            request.kind != "file"
            or self._operator.is_allowed(request)
            or files.kind(name)
            or files.is_stand_in(name)
        ):
            return selected
        if is_url(name):
            copy = name.partition("?")[0].rstrip("/").rpartition("/")[2]
            raise Unavailable(
                f"{name} was not read: the server fetches nothing for an upload. Add {copy}, or the ODD that "
                "it is made from, to the upload. Then choose it as the schema, or map the address to it in "
                "teilint.toml."
            )
        if path_in(UPLOAD, name):
            raise Unavailable(f"{name} is not in the upload. Add it, with its path, or choose an ODD.")
        raise Unavailable(
            f"{written or name} lies outside the upload. Send a folder that holds it too, or choose an ODD."
        )


def _unapplied(config: Config, most: Limits, files: UploadedProject) -> Iterator[str]:
    for name, asked, allowed, usual in zip(Limits._fields, config.limits, most, DEFAULT_LIMITS, strict=True):
        if allowed < asked != usual:
            yield f"`{name}` in {config.path} is not applied: this server allows at most {allowed:,}."
    for key, target in config.mappings.items():
        is_ours = vault_address(target) or "/odds/" in target
        if not files.covers(os.path.normpath(target)) and not is_ours:
            yield f"The mapping of {key} in {config.path} is not applied: it leads out of the upload."

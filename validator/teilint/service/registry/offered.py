"""The ODDs that a request can name. A name is looked up, and never used as a path or an address."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from teilint.findings import TeilintError
from teilint.phrasing import did_you_mean, listing, quoted
from teilint.project.config import is_exemplar
from teilint.resources import DISK, Files, TeiSources, is_url
from teilint.schemas.request import TEI_ALL, Request
from teilint.service.http.problems import Problem, bad_request, log
from teilint.service.registry.data_folder import Registry, id_of
from teilint.service.uploads.files import REGISTERED, below
from teilint.service.workers.jobs import OfferedOdd, UploadedFile
from teilint.session import selection
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.shipped_data import files_in, shipped

_EXEMPLARS = ("tei_all", "tei_lite", "tei_simplePrint", "tei_ms", "tei_drama", "tei_bare")


def absolute_options(options: Options, near: str | None = None) -> Options:
    """Options for uploads that mean the same in any working folder. `near` is where the project may be."""
    odd = options.odd
    if odd and not (is_exemplar(odd) or is_url(odd) or DISK.kind(odd) == "file"):
        raise TeilintError(f"There is no ODD file {odd}.")
    session = Session(options)
    return options._replace(
        config=(near and session.config(os.path.abspath(near)).path) or session.config(os.getcwd()).path,
        odd=session.options.odd and selection.odd_request(session.options.odd, None, None).name,
        tei_source=selection.tei_source_for(session.options, None),
    )


def _configured(options: Options, more: Iterable[Request], files: Files) -> list[OfferedOdd]:
    """The operator's ODDs, each named after its file. The configuration is read anew."""
    config = Session(options, files).config(os.sep)
    given = selection.prescribed("", options, config) if options.odd else []
    phases: dict[Request, str | None] = {}
    for selected in (*given, *selection.configured_odds(options, config)):
        phases.setdefault(selected.request, selected.phase)
    for request in more:
        phases.setdefault(request, None)
    odds: dict[str, OfferedOdd] = {}
    for request, phase in phases.items():
        path = Path(request.name)
        stems = [
            path.stem,
            f"{path.stem}-{request.schema_spec or path.parent.name}",
            f"{path.stem}-{len(odds)}",
        ]
        ident = next(i for i in (re.sub(r"[^\w-]", "-", stem) for stem in stems) if i not in odds)
        odds[ident] = OfferedOdd(ident, path.name, "configured", request, phase)
    return list(odds.values())


def uploaded_odd(
    upload: UploadedFile, kind: Literal["sample", "registered", "uploaded"] = "uploaded"
) -> OfferedOdd:
    """An ODD that came as data, named by its hash so that its file's name makes no difference."""
    ident = id_of(upload.data)
    return OfferedOdd(ident, upload.name, kind, Request("odd", f"{ident}.odd", data=upload.data))


def uploaded_schema(upload: UploadedFile) -> OfferedOdd:
    """RELAX NG or Schematron. Only the name tells compact syntax from XML."""
    ident, ending = id_of(upload.data), ".rnc" if upload.name.endswith(".rnc") else ".xml"
    return OfferedOdd(ident, upload.name, "uploaded", Request("file", ident + ending, data=upload.data))


class OfferedOdds:
    def __init__(self, options: Options, registry: Registry, files: Files = DISK) -> None:
        self._files = files
        self.watched: tuple[Request, ...] = ()
        self._options = options
        self._registry = registry
        self._built_in = [_exemplar(name) for name in _EXEMPLARS] + [
            uploaded_odd(UploadedFile(name, data), "sample")._replace(id=f"sample-{Path(name).stem}")
            for name, data in files_in(shipped("samples")).items()
            if name.endswith(".odd") and "/" not in name
        ]

    def configured(self) -> list[OfferedOdd]:
        try:
            return _configured(self._options, self.watched, self._files)
        except TeilintError as error:
            log.error("%s", error)
            detail = "The server's configuration cannot be read. Its log says why."
            raise Problem(503, "configuration", detail) from None

    def named(self) -> list[OfferedOdd]:
        """All but the registered ones."""
        own = self.configured()
        return own + [odd for odd in self._built_in if all(odd.id != other.id for other in own)]

    def usual(self) -> OfferedOdd:
        """The ODD for a question that names none: the configuration's, else tei_all."""
        if len(configured := self.configured()) > 1:
            ids = listing([odd.id for odd in configured])
            raise bad_request(f"This server has several ODDs. Choose one with ?odd=: {ids}.")
        return configured[0] if configured else self.find(TEI_ALL)

    def find(self, name: str) -> OfferedOdd:
        if (data := self._registry.read(name)) is not None:
            return uploaded_odd(UploadedFile(self._registry.entry(name).name, data), "registered")
        if head := self._registry.head(name):
            folder, source = below(REGISTERED, name), head.tei_source
            source = source and (TeiSources.release_named(source) or below(folder, source))
            request = Request("odd", below(folder, head.odd), source, head.schema_spec)
            return OfferedOdd(name, self._registry.entry(name).name, "registered", request)
        odds = self.named()
        by_file = {odd.name: odd for odd in reversed(odds) if odd.kind == "configured"}
        if found := (by_file | {odd.id: odd for odd in odds}).get(name):
            return found
        if is_exemplar(name) and name.isascii() and len(name) < 40:
            return _exemplar(name)
        advice = did_you_mean(name, [odd.id for odd in odds]) or " GET /odds lists those that it has."
        raise Problem(404, "unknown-odd", f"This server has no ODD {quoted(name, 70)}.{advice}")


def _exemplar(name: str) -> OfferedOdd:
    return OfferedOdd(name, name, "exemplar", Request("exemplar", name))

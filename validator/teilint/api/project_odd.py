"""Which ODD a command means when it is given no document and no --odd."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from teilint.api import request_for
from teilint.checking import selection
from teilint.checking.workspace import Workspace
from teilint.display import shortened
from teilint.documents import parse
from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.phrasing import listing
from teilint.project.config import Config
from teilint.project.walk import SUFFIXES
from teilint.schemas.request import Request

# The working folder may be somebody's whole home, so the search is bounded.
_LEVELS = 3
_MOST_FOLDERS = 200
_MOST_DOCUMENTS_A_FOLDER = 10
_MOST_FILES = 100


def project_odd(workspace: Workspace) -> tuple[Request, str]:
    """The ODD, and why it is that one."""
    options = workspace.options
    if options.odd:
        return request_for(workspace, options.odd), "given with --odd"
    config = workspace.project().config
    configured = {
        selection.odd_request(
            choice.odd,
            selection.tei_source_for(options, choice.tei_source or config.tei_source),
            options.schema_spec or choice.schema_spec,
        )
        for choice in config.choices
        if choice.odd
    }
    if len(configured) > 1:
        raise TeilintError(f"{config.path} sets several ODDs: {_names(configured)}. Choose one with --odd.")
    if configured:
        return configured.pop(), f"set in {shortened(config.path or '')}"
    named, present = _in_folder(workspace, config)
    found = named or present
    if len(found) == 1:
        return next(
            iter(found)
        ), "named by this folder's documents" if named else "the one ODD in this folder"
    why = (
        f"as there are several ODDs here ({_names(found)}): choose one with --odd"
        if found
        else "as no ODD was found"
    )
    return selection.default(options, config).request, f"the default, {why}"


def _names(requests: set[Request]) -> str:
    names = {shortened(r.name) + f" --schema-spec {r.schema_spec}" * bool(r.schema_spec) for r in requests}
    if len(names) < len(requests):
        names = {f"{shortened(r.name)} --tei-source {r.tei_source or 'current'}" for r in requests}
    return listing(sorted(names), "and", 4)


def _in_folder(workspace: Workspace, config: Config) -> tuple[set[Request], set[Request]]:
    """The ODDs that documents name, and those that lie here."""
    resolver = workspace.project().store.resolver
    named, present = set(), set()
    for path in islice(_files(config), _MOST_FILES):
        with suppress(TeilintError):
            document = parse(resolver.read_location(path), resolver, xinclude=False)
            if path.lower().endswith(".odd") or document.root.find(f".//{{{TEI}}}schemaSpec") is not None:
                present.add(request_for(workspace, path))
                continue
            for selected in selection.from_models(document, workspace.options, config, resolver).selected:
                request = selected.request
                if request.kind == "exemplar":
                    named.add(request)
                elif request.name.lower().endswith((".odd", ".xml")):
                    named.add(request._replace(kind="odd"))
    return named, present


def _files(config: Config) -> Iterator[str]:
    """Nearest first: each .odd, and a sample of the other documents."""
    folders = [(os.getcwd(), 1)]
    for folder, level in islice(folders, _MOST_FOLDERS):
        with suppress(OSError):
            paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if name[0] != "."]
            if level < _LEVELS:
                inner = (path for path in paths if os.path.isdir(path))
                folders += [(path, level + 1) for path in inner if not config.exclude.match(f"{path}/")]
            files = [
                path for path in paths if path.lower().endswith(SUFFIXES) and not config.exclude.match(path)
            ]
            documents = [path for path in files if not path.lower().endswith(".odd")]
            yield from sorted(set(files) - set(documents[_MOST_DOCUMENTS_A_FOLDER:]))

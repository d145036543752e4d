"""What an ODD says about a name, and which ODD is meant when none is given."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from teilint.commands.pages import reference_of
from teilint.display import shortened
from teilint.documents import parse
from teilint.findings import TeilintError
from teilint.phrasing import listing
from teilint.project.config import Config
from teilint.project.file_kind import has_document_ending, has_odd_ending, is_odd
from teilint.project.walk import walk
from teilint.reference.lookup import look_up
from teilint.resources import Resolver
from teilint.schemas.request import Request
from teilint.session import selection
from teilint.session.session import Session

# The working folder may be somebody's whole home, so the search is bounded.
_LEVELS = 3
_MOST_FOLDERS = 200
_MOST_DOCUMENTS_A_FOLDER = 10
_MOST_FILES = 100


class Explanation(NamedTuple):
    """The result of `explain`: the ODD, `why` it is that one, and the reference's `answer` as JSON values."""

    odd: str
    ident: str
    tei: str | None
    starter_stood_in: bool
    why: str
    answer: dict[str, Any]

    def to_json(self) -> dict[str, Any]:
        schema = {name: value for name, value in self._asdict().items() if name != "answer"}
        return {"version": 1, "schema": schema, "left_out": None, **self.answer}


def explain(session: Session, name: str) -> Explanation:
    request, why = project_odd(session)
    return explain_in(session, request, name, why)


def explain_in(session: Session, request: Request, name: str, why: str) -> Explanation:
    try:
        reference = reference_of(session.store_for(request).compiler(request))
        answer = look_up(reference, name)
    except TeilintError as error:
        raise TeilintError(f"{error}\nSchema: {request.name}, {why}.") from None
    odd, ident = reference.customisation, reference.schema.settings.ident
    return Explanation(shortened(request.name), ident, odd.release, odd.starter_stood_in, why, answer)


def project_odd(session: Session) -> tuple[Request, str]:
    """The ODD, and why it is that one."""
    options = session.options
    if options.odd:
        return session.request_for(options.odd), "given with --odd"
    config = session.project().config
    configured = {each.request for each in selection.configured_odds(options, config)}
    if len(configured) > 1:
        raise TeilintError(f"{config.path} sets several ODDs: {_names(configured)}. Choose one with --odd.")
    if configured:
        return configured.pop(), f"set in {shortened(config.path or '')}"
    named, present = _in_folder(session, config)
    found = named or present
    if len(found) == 1:
        why = "named by this folder's documents" if named else "the one ODD in this folder"
        return found.pop(), why
    why = (
        f"as there are several ODDs here ({_names(found)}): choose one with --odd"
        if found
        else "as no ODD was found"
    )
    return selection.default(options, config).request, f"the default, {why}"


def _names(requests: set[Request]) -> str:
    names = {
        shortened(r.name) + (f" --schema-spec {r.schema_spec}" if r.schema_spec else "") for r in requests
    }
    if len(names) < len(requests):
        names = {f"{shortened(r.name)} --tei-source {r.tei_source or 'current'}" for r in requests}
    return listing(sorted(names), "and", 4)


def _in_folder(session: Session, config: Config) -> tuple[set[Request], set[Request]]:
    """The ODDs that documents name, and those that lie here."""
    resolver = session.project().resolver
    named, present = set(), set()
    for path in islice(_files(config, resolver), _MOST_FILES):
        with suppress(TeilintError):
            document = parse(resolver.read_location(path), resolver, xinclude=False)
            if is_odd(path, document.text.string):
                present.add(session.request_for(path))
                continue
            for selected in selection.named(document.associations, session.options, config, resolver)[0]:
                request = selected.request
                if request.kind == "exemplar":
                    named.add(request)
                elif request.name.lower().endswith((".odd", ".xml")):
                    named.add(request._replace(kind="odd"))
    return named, present


def _files(config: Config, resolver: Resolver) -> Iterator[str]:
    """Nearest first: each .odd, and a sample of the other documents."""
    top = os.getcwd()

    def enters(folder: str) -> bool:
        return len(Path(folder).relative_to(top).parts) < _LEVELS and not config.exclude.match(f"{folder}/")

    sampled: Counter[str] = Counter()
    for path in walk([top], resolver, enters=enters, most_folders=_MOST_FOLDERS):
        if has_document_ending(path) and not config.exclude.match(path):
            sampled[os.path.dirname(path)] += 0 if has_odd_ending(path) else 1
            if has_odd_ending(path) or sampled[os.path.dirname(path)] <= _MOST_DOCUMENTS_A_FOLDER:
                yield path

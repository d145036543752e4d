"""The schemas that apply to a text that is being written, and the document of which it is a part."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from teilint.assist.editing.buffers import text_of
from teilint.assist.editing.includers import Includers, IncludingPlace
from teilint.assist.editing.prolog import has_whole_root, opening_of, parsed_opening
from teilint.documents import Document
from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.project.file_kind import is_odd
from teilint.resources import Files
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.document_check import is_of_our_kind
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.selection import Selected
from teilint.session.session import Session

_MOST_OPENINGS = 64
_Schemas = tuple[tuple[Selected, LoadedSchema], ...]


class EditingContext(NamedTuple):
    """The project and the schemas of a file that is being edited.

    For a fragment, `inclusions` lead from it outwards, and all else is about the whole document.
    `schemas` are those that can be had without a download. `is_ours` is False for XML of another kind.
    """

    path: str
    project: Project
    schemas: _Schemas
    is_odd: bool
    is_ours: bool
    inclusions: tuple[IncludingPlace, ...] = ()

    @property
    def whole(self) -> str:
        """The path of the outermost document."""
        return self.inclusions[-1].path if self.inclusions else self.path

    @property
    def grammars(self) -> list[tuple[Request, LoadedSchema]]:
        """The RELAX NG grammars that apply, those of ODDs among them."""
        return [(each.request, schema) for each, schema in self.schemas if each.grammar and schema.validator]


class EditingContexts:
    """Finds each file's context, offline so that nobody waits. `roots` are the editor's folders."""

    def __init__(self, options: Options, files: Files, roots: Sequence[str] = ()) -> None:
        self.session = Session(options._replace(offline=True), files)
        self._includers = Includers(roots)
        self._includer_of: dict[str, str | None] = {}
        self._openings: dict[tuple[str, str, str], Document] = {}

    def of(self, path: str, text: str | None = None) -> EditingContext:
        """A file's context. Raises TeilintError if the file or its configuration cannot be read."""
        self.session.refresh()
        inclusions: list[IncludingPlace] = []
        openings: list[Document] = []
        whole = path
        while True:
            project = self.session.project(whole)
            text = text_of(whole, project.resolver) if text is None else text
            openings.append(opening := self._opening(whole, text, project))
            inclusion = None if has_whole_root(text) else self._inclusion(whole, project)
            if inclusion is None or inclusion.path in (path, *(each.path for each in inclusions)):
                break
            inclusions.append(inclusion)
            whole, text = inclusion.path, None
        schemas = tuple(self._loaded(self._selected(opening, project), project))
        if inclusions and (own := self._own_context(openings[0], schemas)):
            return own
        is_prescribed = bool(project.prescribed(whole, self.session.options))
        is_ours = is_of_our_kind(opening, list(schemas) if is_prescribed else [])
        return EditingContext(path, project, schemas, is_odd(whole, text), is_ours, tuple(inclusions))

    def set_includer(self, path: str, includer: str | None) -> None:
        """Record which file includes `path`, so that no search is needed here."""
        self._includer_of[path] = includer

    def renew(self) -> None:
        """Replace the session after a download, whose lack it would remember for a while."""
        self.session = Session(self.session.options, self.session.files)
        self._openings.clear()

    def _own_context(self, opening: Document, others: _Schemas) -> EditingContext | None:
        """The context of a part which has a grammar of its own, with its root as a start."""
        if opening.root.tag == f"{{{TEI}}}TEI":  # It only stands in for a root that is not written yet.
            return None
        project = self.session.project(opening.location)
        schemas = tuple(self._loaded(self._selected(opening, project), project))
        for _, schema in schemas:
            if (validator := schema.validator) and all(schema.hash != other.hash for _, other in others):
                starts = validator.recovery.expected(validator.states.start)
                if any(opening.root.tag in each.payload.names.names for each in starts):
                    return EditingContext(opening.location, project, schemas, False, True)
        return None

    def _opening(self, path: str, text: str, project: Project) -> Document:
        key = (path, *opening_of(text))
        if key not in self._openings:
            if len(self._openings) >= _MOST_OPENINGS:
                self._openings.clear()
            self._openings[key] = parsed_opening(*key, project)
        return self._openings[key]

    def _inclusion(self, path: str, project: Project) -> IncludingPlace | None:
        if path in self._includer_of:
            if (includer := self._includer_of[path]) is None:
                return None
            if known := self._includers.inclusion(path, includer, project.resolver):
                return known
        found = next(self._includers.of(path, project), None)
        self.set_includer(path, found.path if found else None)
        return found

    def _selected(self, opening: Document, project: Project) -> list[Selected]:
        options = self.session.options
        return project.prescribed(opening.location, options) or project.choose(opening, options)[0]

    def _loaded(self, chosen: list[Selected], project: Project) -> Iterator[tuple[Selected, LoadedSchema]]:
        for selected in chosen:
            request, (schema, _), *_ = project.follow(selected.request)
            if isinstance(schema, TeilintError) and selected.fallback:
                request, schema = selected.fallback, project.load(selected.fallback).schema
            if isinstance(schema, LoadedSchema):
                yield selected._replace(request=request), schema

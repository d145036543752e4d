"""The texts that the editor has open, and the translation between its places and ours."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from lsprotocol import types

from teilint.assist.editing.buffers import Cursor, EditorBuffers, text_of
from teilint.assist.editing.context import EditingContext, EditingContexts
from teilint.assist.editing.restricted import RestrictedBuffers
from teilint.documents.differences import Replacement
from teilint.findings import Span, TeilintError
from teilint.lsp import uris
from teilint.lsp.lines import TextLines
from teilint.project.file_kind import may_be_document
from teilint.session.options import Options
from teilint.session.session import Session

_MOST_CLOSED = 32


class OpenText(NamedTuple):
    """A text that the editor has open.

    `uri` is as the client spelt it. The `path` of a text that is no file is made up.
    """

    uri: str
    path: str
    version: int
    lines: TextLines
    is_file: bool


class EditorWorkspace:
    def __init__(self, options: Options, baseline: str | None = None, is_restricted: bool = False) -> None:
        self.is_restricted = is_restricted
        self.options = options
        self.baseline = baseline
        self.encoding = "utf-16"
        self.has_versioned_edits = False
        self.roots: list[str] = []
        self.open: dict[str, OpenText] = {}  # By path.
        self.buffers = RestrictedBuffers(self.roots, options, baseline) if is_restricted else EditorBuffers()
        self.contexts = EditingContexts(options, self.buffers, self.roots)
        self._closed: dict[str, tuple[str, TextLines]] = {}

    @property
    def session(self) -> Session:
        """The offline session over the open texts. It is replaced after a download, so do not keep it."""
        return self.contexts.session

    def put(self, uri: str, version: int, lines: TextLines) -> OpenText:
        text = OpenText(uri, self.path_of(uri), version, lines, uris.path_of(uri) is not None)
        self.open[text.path] = text
        self.buffers.put_text(text.path, lines.text, is_listed=text.is_file)
        return text

    def close(self, uri: str) -> OpenText | None:
        path = self.path_of(uri)
        self.buffers.remove(path)
        return self.open.pop(path, None)

    def path_of(self, uri: str) -> str:
        known = next((text.path for text in self.open.values() if text.uri == uri), None)
        return known or uris.path_of(uri) or uris.made_up_path(uri, next(iter(self.roots), os.getcwd()))

    def opened(self, path: str) -> OpenText | None:
        """The open text of a file, by any of its names."""
        name = self.buffers.name_of(path) if os.path.isabs(path) else None
        return self.open[name] if name else None

    def is_listed(self, path: str) -> bool:
        """Whether a [[documents]] group matches it, and so makes it a document whatever it looks like."""
        with suppress(TeilintError):
            self.session.refresh()
            config = self.session.config(os.path.dirname(path))
            return config.lists(path) and may_be_document(path, config)
        return False

    def uri_of(self, location: str) -> str:
        text = self.opened(location)
        return text.uri if text else uris.uri_of(location)

    def lines(self, path: str) -> TextLines:
        """The lines of `text_of(path)`. A file that cannot be read is empty."""
        if text := self.opened(path):
            return text.lines
        stamp = self.buffers.stamp(path)
        if stamp and (known := self._closed.get(path)) and known[0] == stamp:
            return known[1]
        lines = TextLines("", self.encoding)
        with suppress(TeilintError):
            lines = TextLines(text_of(path, self.session.resolver), self.encoding)
        if len(self._closed) >= _MOST_CLOSED:
            self._closed.clear()
        if stamp:
            self._closed[path] = stamp, lines
        return lines

    def cursor(self, uri: str, position: types.Position) -> Cursor:
        lines = self.lines(path := self.path_of(uri))
        return Cursor(path, lines.text, lines.offset(position))

    def context(self, cursor: Cursor) -> EditingContext | None:
        """The cursor's context. None for XML of another kind, or if the configuration cannot be read."""
        with suppress(TeilintError):
            if (context := self.contexts.of(cursor.path, cursor.text)).is_ours:
                return context
        return None

    def location(self, span: Span) -> types.Location:
        return self.locations([span])[0]

    def locations(self, spans: Iterable[Span]) -> list[types.Location]:
        """A span's file may be relative to the working folder, as in reports."""
        files: dict[str, tuple[str, TextLines]] = {}
        found = []
        for span in spans:
            if span.file not in files:
                path = self.buffers.location_of(span.file)
                files[span.file] = self.uri_of(path), self.lines(path)
            uri, lines = files[span.file]
            found.append(types.Location(uri, lines.range_of(span)))
        return found

    def edit(self, replacements: Mapping[str, Sequence[Replacement]]) -> types.WorkspaceEdit:
        """An edit from offsets into each `text_of(path)`. The editor refuses it if a text has changed."""
        changes = {
            path: list(map(self.lines(path).text_edit, each)) for path, each in replacements.items() if each
        }
        if not self.has_versioned_edits:
            return types.WorkspaceEdit(changes={self.uri_of(path): each for path, each in changes.items()})
        documents = []
        for path, edits in changes.items():
            version = text.version if (text := self.opened(path)) else None
            name = types.OptionalVersionedTextDocumentIdentifier(uri=self.uri_of(path), version=version)
            documents.append(types.TextDocumentEdit(name, edits))
        return types.WorkspaceEdit(document_changes=documents)

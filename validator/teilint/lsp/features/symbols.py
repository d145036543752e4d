"""The outline of a document."""

from collections.abc import Iterator, Sequence

from lsprotocol import types

from teilint.assist.editing.buffers import Cursor
from teilint.assist.navigation.divisions import Division, outline
from teilint.lsp.lines import TextLines
from teilint.lsp.server import TeiServer


def register(server: TeiServer) -> None:
    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def symbols(
        params: types.DocumentSymbolParams,
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        uri = params.text_document.uri
        lines = server.editor.lines(path := server.editor.path_of(uri))
        if not server.editor.context(Cursor(path, lines.text, 0)):
            return None
        nested = [_symbol(each, lines) for each in outline(lines.text)]
        offered = server.client_capabilities.text_document
        support = offered and offered.document_symbol
        if support and support.hierarchical_document_symbol_support:
            return nested
        return list(_flattened(nested, uri))


def _symbol(division: Division, lines: TextLines) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        name=division.title,
        detail=division.element if division.element != division.title else None,
        kind=types.SymbolKind.Class if division.element.endswith("Spec") else types.SymbolKind.Namespace,
        range=lines.range(division.start, division.end),
        selection_range=lines.range(division.start + 1, division.name_end),
        children=[_symbol(each, lines) for each in division.parts],
    )


def _flattened(
    symbols: Sequence[types.DocumentSymbol], uri: str, container: str | None = None
) -> Iterator[types.SymbolInformation]:
    for each in symbols:
        where = types.Location(uri, each.range)
        yield types.SymbolInformation(
            location=where, name=each.name, kind=each.kind, container_name=container
        )
        yield from _flattened(each.children or (), uri, each.name)

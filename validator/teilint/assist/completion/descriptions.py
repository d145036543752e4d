"""What a schema says in words. It is made only when an editor asks, so that no check pays for it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from teilint.findings import TeilintError
from teilint.namespaces import join
from teilint.odd import Customisation
from teilint.odd.documentation import Docs
from teilint.odd.write.rng import write_rng
from teilint.reference.names import Labels
from teilint.relaxng.patterns import Pattern
from teilint.relaxng.syntax.annotations import annotations_of
from teilint.relaxng.syntax.read import schema_document
from teilint.relaxng.syntax.simplify import read_grammar
from teilint.schemas.compiling import Compiler
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.schemas.store import Store


class SchemaDescriptions:
    """A schema's descriptions. An element is given as the declarations that it may match."""

    def __init__(self, request: Request, schema: LoadedSchema, store: Store) -> None:
        table: dict[str, Any] = {}
        with suppress(TeilintError):
            make = _of_odd if schema.compiled.kind == "odd" else _of_grammar
            table = store.remembered("descriptions", request, make).value
        self._elements: list[Any] = table.get("elements", [])
        self._attributes: list[Any] = table.get("attributes", [])
        self._suggested: dict[str, dict[str, dict[str, str]]] = table.get("suggested", {})
        self.prefixes: dict[str, str] = table.get("prefixes", {})

    def of_element(self, declarations: Iterable[Pattern]) -> str:
        return next((text for text, _, _ in self._rows(declarations) if text), "")

    def of_content(self, declarations: Iterable[Pattern]) -> dict[str, str]:
        """The descriptions of an element's possible texts, by value."""
        return {value: text for _, values, _ in self._rows(declarations) for value, text in values.items()}

    def of_attributes(self, declarations: Iterable[Pattern]) -> dict[str, str]:
        """The descriptions of an element's attributes, by name."""
        return {name: text for name, text, _ in self._attributes_of(declarations) if text}

    def of_values(self, declarations: Iterable[Pattern], attribute: str) -> dict[str, str]:
        rows = (values for name, _, values in self._attributes_of(declarations) if name == attribute)
        return {value: text for values in rows for value, text in values.items()}

    def suggested(self, element: str, attribute: str) -> dict[str, str]:
        """The values of an ODD's open list, of which a grammar knows nothing."""
        return self._suggested.get(element, {}).get(attribute, {})

    def _rows(self, declarations: Iterable[Pattern]) -> list[Any]:
        """There may be none: the schema can have changed or gone since its grammar was read."""
        numbers = sorted(each.payload.number for each in declarations)
        return [self._elements[number] for number in numbers if number < len(self._elements)]

    def _attributes_of(self, declarations: Iterable[Pattern]) -> Iterator[tuple[str, str, dict[str, str]]]:
        for _, _, numbers in self._rows(declarations):
            for names, text, values in map(self._attributes.__getitem__, numbers):
                yield from ((name, text, values) for name in names)


def described(docs: Docs, languages: tuple[str, ...]) -> str:
    gloss, description = docs.gloss(languages), docs.description(languages)
    return f"({gloss}) {description}".strip() if gloss else description


def _of_grammar(compiler: Compiler) -> dict[str, Any]:
    document = schema_document(compiler.resource(), compiler.resolver, documented=True)
    return annotations_of(read_grammar(document, compiler.resolver, documented=True).declarations)


def _of_odd(compiler: Compiler) -> dict[str, Any]:
    customisation = compiler.customisation()
    annotated = write_rng(customisation.grammar, customisation.schema.settings.doc_languages)
    return {
        **annotations_of(read_grammar(compiler.emitted(annotated), compiler.resolver).declarations),
        "prefixes": Labels(customisation, ()).prefixes,
        "suggested": _open_lists(customisation),
    }


def _open_lists(customisation: Customisation) -> dict[str, dict[str, dict[str, str]]]:
    schema, settings = customisation.schema, customisation.schema.settings
    found: dict[str, dict[str, dict[str, str]]] = {}
    for element, spec in schema.elements().items():
        for attribute in schema.attributes[spec.key].by_key.values():
            if (values := attribute.definition.values) and values.type in (None, "open"):
                found.setdefault(element, {})[join(*attribute.name)] = {
                    settings.renamed(item.ident, item.alt_idents): described(
                        item.docs, settings.doc_languages
                    )
                    for item in values.items
                }
    return found

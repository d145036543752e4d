"""What the schema says of the name at a place in a text, and which lines of an ODD make it so."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

from teilint.assist.completion.descriptions import SchemaDescriptions
from teilint.assist.editing.context import EditingContext, EditingContexts
from teilint.commands.pages import reference_of
from teilint.documents.scan.places import CursorPlace
from teilint.documents.scan.tags import expanded, is_declaration
from teilint.findings import Span, TeilintError
from teilint.namespaces import TEI, split
from teilint.reference.entries import Reference
from teilint.reference.facts import Facts
from teilint.reference.lookup import Answer, look_up, shaping_lines
from teilint.reference.without_odd import grammar_answer
from teilint.reports.text.explanation import brief
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema

_SPECS = ("elementSpec", "classSpec", "macroSpec", "dataSpec")
_REFERRING = ("elementRef", "classRef", "macroRef", "dataRef", "memberOf", "specDesc")
# In an ODD, the attributes that name a declaration, by element.
_NAMING = {
    "moduleRef": ("include", "except"),
    **dict.fromkeys(_SPECS, ("ident",)),
    **dict.fromkeys(_REFERRING, ("key",)),
}


class AskedName(NamedTuple):
    """An element, one of its attributes, or what an ODD declares, with the schemas that may know it."""

    name: str
    attribute: str | None
    schemas: list[tuple[Request, LoadedSchema]]
    context: EditingContext


class Explainer:
    """Explains the element or attribute at the cursor.

    Keep one for as long as the editor runs: an ODD's reference is made once, when it is first wanted.
    """

    def __init__(self, contexts: EditingContexts) -> None:
        self._contexts = contexts
        self._references: WeakKeyDictionary[LoadedSchema, Reference] = WeakKeyDictionary()
        self._grammars: WeakKeyDictionary[LoadedSchema, tuple[Facts, SchemaDescriptions]] = (
            WeakKeyDictionary()
        )

    def subject(self, text: str, place: CursorPlace, context: EditingContext) -> AskedName | None:
        if (element := place.element) is None:
            return None
        if place.kind in ("element-name", "end-tag"):
            return AskedName(element.name, None, context.grammars, context)
        if place.attribute is None or is_declaration(place.attribute.name):
            return None
        attribute = expanded(place.attribute.name, place.namespaces, is_attribute=True)
        namespace, local = split(element.name)
        is_naming = (
            place.kind == "attribute-value" and namespace == TEI and attribute in _NAMING.get(local, ())
        )
        if context.is_odd and is_naming:
            request = self._contexts.session.request_for(context.whole)
            if isinstance(schema := context.project.load(request).schema, LoadedSchema):
                return AskedName(text[place.start : place.end], None, [(request, schema)], context)
        return AskedName(element.name, attribute, context.grammars, context)

    def paragraphs(self, subject: AskedName) -> list[str]:
        """The explanation in plain text, the name first. Empty for what the schema does not know."""
        name = f"{subject.name}@{subject.attribute}" if subject.attribute else subject.name
        for reference in self._of_odds(subject):
            with suppress(TeilintError):
                return brief(look_up(reference, name))
        return next(map(brief, self._of_grammars(subject)), [])

    def lines(self, subject: AskedName) -> list[Span]:
        """The lines of the user's ODD that shape it. The TEI's own customisations have none."""
        own = subject._replace(schemas=[each for each in subject.schemas if each[0].kind != "exemplar"])
        for reference in self._of_odds(own):
            with suppress(TeilintError):
                return shaping_lines(reference, subject.name, subject.attribute)
        return []

    def _of_grammars(self, subject: AskedName) -> Iterator[Answer]:
        name, attribute = subject.name, subject.attribute
        for request, schema in subject.schemas:
            if schema.compiled.kind == "odd" or not schema.validator:
                continue
            if schema not in self._grammars:
                store = subject.context.project.store_for(request)
                texts = SchemaDescriptions(request, schema, store)
                self._grammars[schema] = Facts(schema.validator.grammar), texts
            facts, texts = self._grammars[schema]
            declarations = schema.validator.grammar.elements_by_name.get(name, [])
            of_attributes = texts.of_attributes(declarations)
            text = of_attributes.get(attribute, "") if attribute else texts.of_element(declarations)
            if answer := grammar_answer(facts, name, attribute, text, texts.prefixes):
                yield answer

    def _of_odds(self, subject: AskedName) -> Iterator[Reference]:
        for request, schema in subject.schemas:
            if schema.compiled.kind == "odd":
                with suppress(TeilintError):
                    if schema not in self._references:
                        compiler = subject.context.project.store_for(request).compiler(request)
                        self._references[schema] = reference_of(compiler)
                reference = self._references.get(schema)
                # `explain` forgives a wrong namespace, but here the namespace is known.
                is_foreign = split(subject.name)[0] not in ("", TEI)
                if reference and (subject.name in reference.elements or not is_foreign):
                    yield reference

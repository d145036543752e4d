"""Says which errors an editor may not show, because the TEI Stylesheets read the ODD otherwise.

The ODD is compiled a second time, as the Stylesheets read it, when a document first has errors. One that
this grammar does not give is put down to the line that bears on its element or attribute.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Message, Severity, say
from teilint.findings.packing import packed, unpacked
from teilint.relaxng.engine.validate import Validation, Validator
from teilint.relaxng.grammar import Grammar
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema

if TYPE_CHECKING:
    from teilint.odd import Customisation
    from teilint.schemas.compiling import Compiler
    from teilint.schemas.store import Store

# How many more errors than ours the Stylesheets' grammar may give before the comparison is given up.
_MORE_ERRORS = 1000


class _Cause(NamedTuple):
    """A divergence as it is cached. For the first three fields, see Divergence and its scope."""

    aspect: str
    elements: list[str]
    attributes: list[str]
    advice: dict[str, Any]

    def bears_on(self, error: Diagnostic, element: _Element, attribute: str | None) -> bool:
        if attribute is not None or error.rule == "attribute-missing":
            is_meant = self.aspect == "attributes" and attribute in (None, *self.attributes)
            return element.tag in self.elements and (is_meant or self.aspect == "all")
        return self.aspect != "attributes" and any(each.tag in self.elements for each in _around(element))


class _EditorsView(NamedTuple):
    validator: Validator
    causes: list[_Cause]


# If a view cannot be made, that is found out once, and the note on it, if any, is kept in its place.
_views: WeakKeyDictionary[LoadedSchema, _EditorsView | Message | None] = WeakKeyDictionary()


def with_stylesheets_advice(
    validation: Validation, document: Document, schema: LoadedSchema, request: Request, store: "Store"
) -> list[Diagnostic]:
    """The validation's findings, with advice on those that an editor may not show.

    It is called only if there are findings, and the schema has differences.
    """
    differences = schema.compiled.differences or {}
    if not differences.get("grammar"):
        return _with_note(validation.findings, _cached_note(differences))
    if schema not in _views:
        _views[schema] = _load_view(request, store)
    view = _views[schema]
    if not isinstance(view, _EditorsView):
        return _with_note(validation.findings, view)
    try:
        return list(_advised(validation, document, view))
    except Exception as error:
        from teilint.schemas.differences import note_on_failure

        return _with_note(validation.findings, note_on_failure(error))


def with_stylesheets_rule_advice(findings: Iterable[Diagnostic], schema: LoadedSchema) -> list[Diagnostic]:
    """The findings of the schema's Schematron rules, with advice on those that an editor does not run."""
    differences = schema.compiled.differences or {}
    lost = differences.get("rules", {})
    advised = [
        _with_advice(each, lost[each.rule]) if each.rule in lost and each.severity is Severity.ERROR else each
        for each in findings
    ]
    return _with_note(advised, _cached_note(differences))


def _load_view(request: Request, store: "Store") -> _EditorsView | Message | None:
    try:
        table, causes = store.remembered("editors", request, _editors_view).value
        return _EditorsView(Validator(Grammar(table)), [_Cause(*each) for each in causes])
    except Exception as error:
        from teilint.schemas.differences import note_on_failure

        return note_on_failure(error)


def _cached_note(differences: dict[str, Any]) -> Message | None:
    return unpacked(Message, differences["fault"]) if "fault" in differences else None


def _with_note(findings: list[Diagnostic], note: Message | None) -> list[Diagnostic]:
    """The findings, with the note on the first."""
    if not (note and findings):
        return findings
    first, *others = findings
    return [first._replace(wording=first.wording.then(note)), *others]


def grammar_of(customisation: "Customisation") -> Grammar:
    from teilint.relaxng.syntax.read import schema_document
    from teilint.relaxng.syntax.simplify import read_grammar

    resolver = Resolver(NO_FILES)
    emitted = Resource(customisation.odd.place.base(), customisation.rng(annotated=False))
    return read_grammar(schema_document(emitted, resolver), resolver).grammar


def _editors_view(compiler: "Compiler") -> list[Any]:
    from teilint.odd.stylesheets.reading import divergences, reread, scope

    ours = compiler.customisation()
    found = list(divergences(ours))
    theirs = reread(ours, found)
    causes = []
    for each in (each for each in found if each.laxer):
        span = each.place.position()
        advice = say("editors.ignored" if each.ignored else "editors.misread", file=span.file, line=span.line)
        causes.append(_Cause(each.aspect, *scope(each, ours.schema, theirs.schema), packed(advice)))
    # Of two lines that bear on an element, the one that is about less is the likelier cause.
    causes.sort(key=lambda each: (each.aspect == "all", len(each.elements)))
    return [grammar_of(theirs).table, causes]


def _advised(ours: Validation, document: Document, view: _EditorsView) -> Iterator[Diagnostic]:
    theirs = view.validator.validate(document, len(ours.findings) + ours.omitted + _MORE_ERRORS)
    blamed = set(theirs.culprits)
    # The other grammar may notice the same mistake at another child, or at the end tag.
    elsewhere = {
        each
        for element, attribute in blamed.difference(ours.culprits)
        if attribute is None
        for each in _around(element)
    }
    for error, (element, attribute) in zip(ours.findings, ours.culprits, strict=True):
        is_shared = (element, attribute) in blamed or (
            attribute is None and not elsewhere.isdisjoint(_around(element))
        )
        causes = (each for each in view.causes if each.bears_on(error, element, attribute))
        cause = None if is_shared or theirs.omitted else next(causes, None)
        yield _with_advice(error, cause.advice) if cause else error


def _around(element: _Element) -> list[_Element]:
    """The elements whose content an error at this element may be about."""
    parent = element.getparent()
    return [element] if parent is None else [element, parent]


def _with_advice(error: Diagnostic, advice: dict[str, Any]) -> Diagnostic:
    return error._replace(wording=error.wording.then(unpacked(Message, advice)))

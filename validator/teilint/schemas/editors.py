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
from teilint.relaxng.engine.validate import Validation, Validator
from teilint.relaxng.grammar import Grammar
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema

if TYPE_CHECKING:
    from teilint.odd import Customisation
    from teilint.schemas.compiling import Compiler
    from teilint.schemas.store import Store

# Among a schema's differences, says that the grammars may differ. Each other is a rule's name and advice.
_GRAMMAR = "grammar"
# How many more errors than ours the Stylesheets' grammar may give before the comparison is given up.
_MORE_ERRORS = 1000

_Culprit = tuple[_Element, str | None]


class _Excuse(NamedTuple):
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
    excuses: list[_Excuse]


_views: WeakKeyDictionary[LoadedSchema, _EditorsView | None] = WeakKeyDictionary()


def differences_of(customisation: "Customisation") -> list[Any]:
    """JSON values, which are cached with the schema."""
    from teilint.odd.stylesheets.reading import divergences

    try:
        may_differ = any(each.laxer for each in divergences(customisation))
        return [*[_GRAMMAR] * may_differ, *_lost_rules(customisation)]
    except Exception:  # Advice must never cost a verdict.
        return []


def with_editors_view(
    validation: Validation, document: Document, schema: LoadedSchema, request: Request, store: "Store"
) -> list[Diagnostic]:
    """The validation's findings. It is called only if there are some, and the schema has differences."""
    if _GRAMMAR not in (schema.compiled.differences or ()):
        return validation.findings
    try:
        if schema not in _views:
            _views[schema] = None  # If it cannot be made, that is found out once.
            table, excuses = store.remembered("editors", request, _editors_view).value
            _views[schema] = _EditorsView(Validator(Grammar(table)), [_Excuse(*each) for each in excuses])
        view = _views[schema]
        return validation.findings if view is None else list(_advised(validation, document, view))
    except Exception:  # Advice must never cost a verdict.
        return validation.findings


def with_editors_view_of_rules(findings: Iterable[Diagnostic], schema: LoadedSchema) -> list[Diagnostic]:
    """The same for what the schema's Schematron rules found."""
    lost = dict(each for each in schema.compiled.differences or () if each != _GRAMMAR)
    return [
        _with_advice(each, lost[each.rule]) if each.rule in lost and each.severity is Severity.ERROR else each
        for each in findings
    ]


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
    excuses = []
    for each in (each for each in found if each.laxer):
        span = each.place.position()
        advice = say("editors.ignored" if each.ignored else "editors.misread", file=span.file, line=span.line)
        excuses.append(_Excuse(each.aspect, *scope(each, ours.schema, theirs.schema), advice.packed()))
    # Of two lines that bear on an element, the one that is about less is the likelier cause.
    excuses.sort(key=lambda each: (each.aspect == "all", len(each.elements)))
    return [grammar_of(theirs).table, excuses]


def _lost_rules(customisation: "Customisation") -> list[Any]:
    """A finding has only its rule's name, so a name that a rule of both tools shares is passed over."""
    from teilint.odd.stylesheets.constraints import rule_divergences

    in_force = customisation.rules()
    causes = {
        constraint.place: each.place
        for each in rule_divergences(customisation.schema, in_force)
        for constraint in each.lost
    }
    advice, shared = {}, set()
    for constraint in (rule.constraint for rule in in_force if causes):
        if cause := causes.get(constraint.place):
            span = cause.position()
            advice[constraint.ident] = say("editors.rule-left-out", file=span.file, line=span.line).packed()
        else:
            shared.add(constraint.ident)
    return [[name, each] for name, each in advice.items() if name not in shared]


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
        excuses = (each for each in view.excuses if each.bears_on(error, element, attribute))
        excuse = None if is_shared or theirs.omitted else next(excuses, None)
        yield _with_advice(error, excuse.advice) if excuse else error


def _around(element: _Element) -> list[_Element]:
    """Those whose content an error at this element may be about."""
    parent = element.getparent()
    return [element] if parent is None else [element, parent]


def _with_advice(error: Diagnostic, advice: dict[str, Any]) -> Diagnostic:
    return error._replace(wording=error.wording.then(Message.unpacked(advice)))

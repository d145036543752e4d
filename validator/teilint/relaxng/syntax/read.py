"""Read a schema's files into a tree: the syntax of RELAX NG section 3, and sections 4.1 to 4.18."""

from lxml.etree import _Element

from teilint.documents import Document, NotWellFormed, parse
from teilint.findings import Span, TeilintError, say, suggestion
from teilint.limits import LimitExceeded
from teilint.namespaces import RELAXNG
from teilint.relaxng.datatypes.datatype import DatatypeError, from_library
from teilint.relaxng.datatypes.uri import is_uri
from teilint.relaxng.datatypes.xmlnames import collapse
from teilint.relaxng.syntax.read_parts import (
    PREFIX,
    InheritedSettings,
    enter,
    expect,
    fail,
    name_class,
    ncname,
    single_name,
    text_of,
    value_pattern,
)
from teilint.relaxng.syntax.tree import (
    START,
    Definition,
    GrammarPlace,
    GrammarScope,
    SchemaError,
    WrittenPattern,
    grammar_fault,
    unusable,
)
from teilint.resources import Resolver, Resource

_CONTAINERS = ("group", "interleave", "choice", "optional", "zeroOrMore", "oneOrMore", "list", "mixed")
_CONSTANTS = ("empty", "text", "notAllowed")
_MAX_INCLUDES = 5_000


def schema_document(resource: Resource, resolver: Resolver, documented: bool = False) -> Document:
    """One file of a schema, in either syntax. The compact one's ## comments are kept if `documented`."""
    try:
        if _is_compact(resource):
            from teilint.relaxng.syntax.compact import translated

            return translated(resource, resolver, documented)
        return parse(resource, resolver, xinclude=False)
    except LimitExceeded as error:
        raise _placed(error, Span(resource.location)) from None


def _is_compact(resource: Resource) -> bool:
    """By content, since a URL need not end in .rnc; a broken .rng is still read as XML."""
    first = resource.data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    return first != b"<" and not resource.location.endswith((".rng", ".xml"))


class Reader:
    def __init__(self, resolver: Resolver, documented: bool = False) -> None:
        self.resolver = resolver
        self._documented = documented
        self.documents: dict[str, Document] = {}
        self._references: list[WrittenPattern] = []
        self._includes = 0

    def read(self, document: Document) -> WrittenPattern:
        self.documents[document.location] = document
        tree = self._root(document.root, InheritedSettings(document, "", "", None, (document.location,)))
        for reference in self._references:
            scope, name = reference.payload
            if name not in scope.definitions:
                message = say("invalid-grammar.undefined", name=name)
                raise SchemaError(message.then(suggestion(name, scope.definitions)), reference.place)
        return tree

    def _root(self, root: _Element, outer: InheritedSettings) -> WrittenPattern:
        if not str(root.tag).startswith(PREFIX):
            fail(say("invalid-grammar.not-relaxng", namespace=RELAXNG), root, outer)
        return self._pattern(root, outer)

    def _pattern(self, element: _Element, outer: InheritedSettings) -> WrittenPattern:
        kind, here, children = enter(element, outer)
        place = GrammarPlace(here.document, element)
        if kind in ("ref", "parentRef"):
            expect(children, 0, 0, element, here)
            scope = here.scope.parent if here.scope and kind == "parentRef" else here.scope
            if scope is None:
                fail(say("invalid-grammar.no-grammar", element=kind), element, here)
            self._references.append(WrittenPattern("ref", (), (scope, ncname(element, "name", here)), place))
            return self._references[-1]
        if kind in _CONTAINERS:
            return WrittenPattern(kind, self._patterns(children, element, here), None, place)
        if kind in ("element", "attribute"):
            return self._named(kind, element, children, here)
        if kind in _CONSTANTS:
            expect(children, 0, 0, element, here)
            return WrittenPattern(kind, (), None, place)
        if kind in ("data", "value"):
            try:
                return self._data(element, children, here) if kind == "data" else value_pattern(element, here)
            except DatatypeError as error:
                fail(say("invalid-grammar.datatype", fault=error.wording), element, here)
        if kind == "externalRef":
            expect(children, 0, 0, element, here)
            return self._root(*self._referenced(element, here))
        if kind == "grammar":
            return self._grammar(children, place, here)
        fail(say("invalid-grammar.not-a-pattern", element=kind), element, here)

    def _patterns(
        self, children: list[_Element], parent: _Element, here: InheritedSettings
    ) -> list[WrittenPattern]:
        expect(children, 1, None, parent, here)
        return [self._pattern(child, here) for child in children]

    def _named(
        self, kind: str, element: _Element, children: list[_Element], here: InheritedSettings
    ) -> WrittenPattern:
        is_attribute = kind == "attribute"
        if (name := element.get("name")) is not None:
            ns = element.get("ns", "") if is_attribute else here.ns
            names = single_name(name, ns, element, here, is_attribute)
        else:
            expect(children, 1, None, element, here)
            names = name_class(children.pop(0), here, is_attribute, ())
        place = GrammarPlace(here.document, element)
        if is_attribute:
            expect(children, 0, 1, element, here)
            if not children:
                return WrittenPattern(kind, [WrittenPattern("text", (), None, place)], names, place)
        return WrittenPattern(kind, self._patterns(children, element, here), names, place)

    def _data(self, element: _Element, children: list[_Element], here: InheritedSettings) -> WrittenPattern:
        parameters, excepted = [], []
        for child in children:
            kind, inner, inside = enter(child, here)
            if kind == "param":
                parameters.append((ncname(child, "name", inner), text_of(child, inner)))
            elif kind == "except" and child is children[-1]:
                excepted = self._patterns(inside, child, inner)
            else:
                fail(say("invalid-grammar.in-data", element=kind), child, inner)
        datatype = from_library(here.library, ncname(element, "type", here), tuple(parameters))
        return WrittenPattern("data", excepted, datatype, GrammarPlace(here.document, element))

    def _grammar(
        self, children: list[_Element], place: GrammarPlace, here: InheritedSettings
    ) -> WrittenPattern:
        scope = GrammarScope(here.scope)
        by_name: dict[str, list[Definition]] = {}
        for definition in self._definitions(children, here._replace(scope=scope)):
            by_name.setdefault(definition.name, []).append(definition)
        if START not in by_name:
            raise SchemaError(say("invalid-grammar.no-start"), place)
        scope.definitions = {name: _combined(definitions) for name, definitions in by_name.items()}
        return WrittenPattern("ref", (), (scope, START), place)

    def _definitions(
        self, children: list[_Element], outer: InheritedSettings, nest: bool = True
    ) -> list[Definition]:
        found = []
        for child in children:
            kind, here, inside = enter(child, outer)
            if kind in ("define", "start"):
                expect(inside, 1, 1 if kind == "start" else None, child, here)
                name = START if kind == "start" else ncname(child, "name", here)
                combine = child.get("combine")
                if combine is not None and (combine := collapse(combine)) not in ("choice", "interleave"):
                    fail(say("invalid-grammar.combine"), child, here)
                body = WrittenPattern(
                    "group", self._patterns(inside, child, here), None, GrammarPlace(here.document, child)
                )
                found.append(Definition(name, combine, body))
            elif kind == "div":
                found += self._definitions(inside, here, nest)
            elif kind == "include" and nest:
                found += self._included(child, inside, here)
            else:
                fail(say("invalid-grammar.among-definitions", element=kind), child, here)
        return found

    def _included(
        self, element: _Element, children: list[_Element], here: InheritedSettings
    ) -> list[Definition]:
        """Section 4.7."""
        root, outer = self._referenced(element, here)
        if root.tag != PREFIX + "grammar":
            fail(say("invalid-grammar.include-no-grammar"), element, here)
        _, inner, inside = enter(root, outer)
        first_reference = len(self._references)
        included = self._definitions(inside, inner)
        overrides = self._definitions(children, here, nest=False)
        replaced = {override.name for override in overrides}
        if missing := sorted(replaced - {definition.name for definition in included}):
            fail(say("invalid-grammar.nothing-to-replace", name=missing[0] or "start"), element, here)
        if dropped := {d.body.place.node for d in included if d.name in replaced}:
            self._references[first_reference:] = [
                reference
                for reference in self._references[first_reference:]
                if dropped.isdisjoint(reference.place.node.iterancestors())
            ]
        return [definition for definition in included if definition.name not in replaced] + overrides

    def _referenced(self, element: _Element, here: InheritedSettings) -> tuple[_Element, InheritedSettings]:
        """Sections 4.5 and 4.6."""
        href = element.get("href")
        if href is None or "#" in href or not is_uri(href):
            fail(say("invalid-grammar.href"), element, here)
        self._includes += 1
        if len(here.including) > self.resolver.limits.max_include_depth:
            what = say("invalid-grammar.includes-too-deep", file=here.including[0])
            raise _placed(
                LimitExceeded(str(what), "max_include_depth"), GrammarPlace(here.document, element).position()
            )
        if self._includes > _MAX_INCLUDES:
            fail(say("invalid-grammar.too-many-includes", most=_MAX_INCLUDES), element, here)
        try:
            resource = self.resolver.read(href, here.document.base(element))
        except TeilintError as error:
            fail(say("invalid-grammar.unreadable", cause=error.message), element, here)
        if resource.location in here.including:
            fail(say("invalid-grammar.includes-itself", href=href), element, here)
        if resource.location not in self.documents:
            try:
                self.documents[resource.location] = schema_document(resource, self.resolver, self._documented)
            except NotWellFormed as error:
                raise unusable(*error.diagnostics) from None
        document = self.documents[resource.location]
        chain = (*here.including, resource.location)
        return document.root, here._replace(document=document, library="", including=chain)


def _placed(error: TeilintError, span: Span) -> TeilintError:
    """The same error, with a place if it had none."""
    if not error.diagnostics:
        error.findings = [grammar_fault(say("invalid-grammar.unreadable", cause=error.message), span)]
    return error


def _combined(definitions: list[Definition]) -> WrittenPattern:
    """Section 4.17."""
    name, _, body = definitions[-1]
    if len(definitions) == 1:
        return body
    methods = [definition.combine for definition in definitions if definition.combine]
    if len(methods) < len(definitions) - 1:
        raise SchemaError(say("invalid-grammar.defined-twice", name=name or "start"), body.place)
    if len(set(methods)) > 1:
        raise SchemaError(say("invalid-grammar.combined-twice", name=name or "start"), body.place)
    return WrittenPattern(methods[0], [definition.body for definition in definitions], None, body.place)

"""ODDs that we compile, but of which the TEI Stylesheets make no grammar that an editor loads."""

from collections.abc import Iterator
from typing import NamedTuple

from teilint.findings import Message, say
from teilint.namespaces import TEI, XML
from teilint.odd.compile.grammar import DEFAULT_EXCEPTIONS
from teilint.odd.model import (
    AttDef,
    AttRef,
    CustomisedSchema,
    Membership,
    Spec,
    attribute_references,
    definitions,
)
from teilint.odd.patterns import AnyElement, Name, admits, walk
from teilint.odd.places import Place
from teilint.odd.stylesheets.attributes import is_dropped
from teilint.odd.stylesheets.content import last_written
from teilint.odd.stylesheets.divergence import customised
from teilint.odd.stylesheets.slips import PURE_REFERENCES, counts
from teilint.odd.syntax import T, local_name, token


class Refusal(NamedTuple):
    """One fault. Each of `places` has a part in it; the earlier are the likelier to need fixing."""

    places: tuple[Place, ...]
    warning: Message


def refusals(schema: CustomisedSchema) -> Iterator[Refusal]:
    """What keeps the Stylesheets from making a usable grammar of a pruned schema."""
    elements = list(schema.elements().values())
    yield from _in_patterns(schema)
    yield from _identifiers_in_wildcards(schema, elements)
    routes = _Routes(schema)
    for element in elements:
        yield from routes.declared_twice(element)


def _in_patterns(schema: CustomisedSchema) -> Iterator[Refusal]:
    for spec in customised(schema):
        holders = [last_written(each.places, "datatype") for each in definitions(spec)]
        for holder in filter(None, [last_written(spec.places, "content"), *holders]):
            for node in holder.node.iter(*PURE_REFERENCES, T + "anyElement", T + "datatype"):
                if (least := counts(node)[0]) > 1 and not token(node, "maxOccurs"):
                    warning = say("unportable-grammar.least-without-most", part=local_name(node), least=least)
                    yield Refusal((holder.at(node),), warning)
            # The Stylesheets make a parameter of each facet, and RELAX NG forbids these two.
            for node in holder.node.iterfind(f".//{T}dataRef[@name]"):
                facets = {token(each, "name") for each in node.iterchildren(T + "dataFacet")}
                if "enumeration" in facets:
                    yield Refusal((holder.at(node),), say("unportable-grammar.enumeration"))
                elif "whiteSpace" in facets:
                    yield Refusal((holder.at(node),), say("unportable-grammar.white-space"))


def _identifiers_in_wildcards(schema: CustomisedSchema, elements: list[Spec]) -> Iterator[Refusal]:
    """RELAX NG DTD Compatibility, section 4. One for each namespace, since one exception fixes it."""
    holders = [
        spec
        for spec in schema.specs.values()
        if spec.key in schema.reachable
        and any(isinstance(part, AnyElement) and part.excluded is None for part in walk(spec.content))
    ]
    exceptions = DEFAULT_EXCEPTIONS if schema.settings.exceptions is None else schema.settings.exceptions
    first: dict[str, Spec] = {}
    for element in elements if holders else ():
        name = schema.name_of(element)
        attributes = schema.attributes[element.key].by_key.values()
        if not admits(exceptions, name) and any(each.name == (XML, "id") for each in attributes):
            first.setdefault(name.namespace, element)
    stated = token(schema.place.node, "defaultExceptions")
    first.pop("", None)  # No exception can name the lack of a namespace.
    for namespace, element in first.items():
        warning = say(
            "unportable-grammar.identifier-in-wildcard",
            element=element.ident,
            holder=holders[0].ident,
            exceptions=[f"{TEI} teix:egXML" if stated is None else stated, namespace],
        )
        yield Refusal((*element.places, schema.place), warning)


class _Route(NamedTuple):
    """How an attribute gets to a spec. `step` is the class that it comes through, if any."""

    ident: str
    places: tuple[Place, ...]
    step: str | None = None
    is_borrowed: bool = False


class _Routes:
    """The Stylesheets declare an attribute once for each route."""

    def __init__(self, schema: CustomisedSchema) -> None:
        self._schema = schema
        self._known: dict[str, dict[Name, list[_Route]]] = {}
        self._clashes: dict[tuple[str, Name], Refusal] = {}

    def declared_twice(self, element: Spec) -> Iterator[Refusal]:
        for key, routes in self._of(element).items():
            if len(routes) > 1:
                yield self._clashes[element.key, key]

    def _of(self, spec: Spec) -> dict[Name, list[_Route]]:
        """At most two routes for each attribute."""
        if spec.key in self._known:
            return self._known[spec.key]
        found: dict[Name, list[_Route]] = {}
        for owner, link in self._attribute_classes(spec):
            for key, routes in self._given(owner, link, spec).items():
                is_borrowed = isinstance(link, AttRef)
                onward = [
                    _Route(
                        each.ident, (link.place, *each.places), owner.ident, is_borrowed or each.is_borrowed
                    )
                    for each in routes
                ]
                self._add(spec, found, key, onward, owner)
        for each in definitions(spec):
            if each.mode == "delete" and spec.kind == "element":
                found.pop(each.key, None)
            elif self._declares_anew(spec, each, is_inherited=each.key in found):
                self._add(spec, found, each.key, [_Route(each.ident, each.places[:1])], spec)
        self._known[spec.key] = found
        return found

    def _attribute_classes(self, spec: Spec) -> Iterator[tuple[Spec, Membership | AttRef]]:
        links: list[Membership | AttRef] = [*spec.memberships, *attribute_references(spec)]
        for link in links:
            owner = self._schema.specs.get(link.key if isinstance(link, Membership) else link.owner or "")
            if owner and owner.kind == "atts" and link.mode != "delete":
                yield owner, link

    def _given(self, owner: Spec, link: Membership | AttRef, taker: Spec) -> dict[Name, list[_Route]]:
        offered = self._of(owner)
        if isinstance(link, AttRef):
            named = {key: routes[:1] for key, routes in offered.items() if routes[0].ident == link.name}
            return named if link.name else offered
        if taker.kind != "element":
            return offered
        # An element that overrides an attribute of a class gets none that the class only borrows.
        declared = {key: [each for each in routes if not each.is_borrowed] for key, routes in offered.items()}
        if any(declared.get(each.key) for each in definitions(taker)):
            return {key: routes for key, routes in declared.items() if routes}
        return offered

    @staticmethod
    def _declares_anew(spec: Spec, definition: AttDef, *, is_inherited: bool) -> bool:
        if definition.mode == "delete" or is_dropped(spec, definition):
            return False
        return spec.kind == "atts" or definition.mode == "add" or not is_inherited

    def _add(
        self, spec: Spec, found: dict[Name, list[_Route]], key: Name, routes: list[_Route], giver: Spec
    ) -> None:
        known = found.setdefault(key, [])
        if len(known) == 1:
            self._clashes[spec.key, key] = _clash(spec, known[0], routes[0])
        elif not known and len(routes) > 1:
            self._clashes[spec.key, key] = self._clashes[giver.key, key]
        known += routes[: 2 - len(known)]


def _clash(spec: Spec, first: _Route, second: _Route) -> Refusal:
    shorter, longer = sorted((second, first), key=lambda route: len(route.places))
    places = tuple(place for place in (*shorter.places, *longer.places) if not place.is_in_release)
    attribute, owner = first.ident, spec.ident
    if second.step is not None:
        classes = [longer.step or "", shorter.step or ""]
        return Refusal(places, say("unportable-grammar.two-routes", owner=owner, classes=classes))
    if spec.kind == "element":
        return Refusal(places, say("unportable-grammar.added-again", attribute=attribute, owner=owner))
    return Refusal(places, say("unportable-grammar.subclass-overrides", attribute=attribute, owner=owner))

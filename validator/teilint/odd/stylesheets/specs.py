"""Selections and whole changes that the TEI Stylesheets do not carry out as written."""

from collections.abc import Iterator
from dataclasses import replace

from teilint.findings import say
from teilint.odd.compile.changes import changed_spec, settled_spec
from teilint.odd.model import AttList, CustomisedSchema, Library, Spec, Touch, definitions
from teilint.odd.places import Place, Warnings
from teilint.odd.read.vocabulary import HOLDER_TAGS, SELECTING
from teilint.odd.stylesheets.divergence import Divergence, customised, spec_reader
from teilint.odd.syntax import T, local_name, token, tokens


def find(schema: CustomisedSchema, source: Library) -> Iterator[Divergence]:
    for touch in schema.touches:
        node, spec = touch.place.node, schema.specs.get(touch.key)
        if touch.action == "delete" and node.tag in SELECTING:
            yield from _deleting_reference(touch, schema, source)
        elif spec and node.tag == T + "classRef" and (tokens(node, "include") or tokens(node, "except")):
            if spec.kind == "atts":
                yield from _narrowed_attributes(spec, touch.place, source)
            else:
                yield from _narrowed_members(spec, touch.place, schema, source)
    for spec in customised(schema):
        if spec.kind == "element":
            yield from _other_namespace(spec, schema)


def _deleting_reference(touch: Touch, schema: CustomisedSchema, source: Library) -> Iterator[Divergence]:
    """The Stylesheets know no mode on a reference, so it selects what it is meant to delete."""
    is_module = touch.place.node.tag == T + "moduleRef"
    deleted = {
        each.key
        for each in schema.touches
        if each.action == "delete" and each.aspect == "spec" and each.place.node.tag not in SELECTING
    }
    lost = {
        key: spec
        for key, spec in source.specs.items()
        if (spec.module if is_module else key) == touch.key and key not in schema.specs and key not in deleted
    }
    warning = say("unportable-spec.deleting-reference", part=local_name(touch.place.node), name=touch.key)

    def reread(specs: dict[str, Spec]) -> None:
        specs.update(lost)

    yield from (Divergence(touch.place, warning, key, "all", reread) for key in lost)


def _leaves_out(selection: Place, name: str) -> bool:
    include, exclude = tokens(selection.node, "include"), tokens(selection.node, "except")
    return name in exclude if exclude else name not in (include or ())


def _narrowed_attributes(spec: Spec, selection: Place, source: Library) -> Iterator[Divergence]:
    """The Stylesheets narrow no class that stands in a schemaSpec, as all those of a compiled ODD do."""
    ancestors = spec.places[0].node.iterancestors(*HOLDER_TAGS)
    if spec.places[0].is_in_release or next(ancestors, None) is None:
        return
    # If it is the source that narrows the class, only the declaration still has the attributes.
    is_of_source = any(touch.place == selection for touch in source.touches)
    whole = None if is_of_source else source.specs.get(spec.key)
    present = {each.key for each in definitions(spec)}
    lost = tuple(
        each
        for each in definitions(whole or spec_reader().spec(spec.places[0]))
        if each.key not in present and each.mode != "delete" and _leaves_out(selection, each.ident)
    )

    def reread(specs: dict[str, Spec]) -> None:
        now = specs[spec.key]
        specs[spec.key] = replace(now, attributes=AttList(False, (now.attributes, *lost)))

    if lost:
        names, keys = [each.ident for each in lost], tuple(each.key for each in lost)
        warning = say("unportable-attribute.selection", owner=spec.ident, attributes=names)
        yield Divergence(selection, warning, spec.key, "attributes", reread, keys)


def _narrowed_members(
    spec: Spec, selection: Place, schema: CustomisedSchema, source: Library
) -> Iterator[Divergence]:
    lost = {
        member.key: membership
        for member in source.specs.values()
        for membership in member.memberships
        if membership.key == spec.key
        and member.key in schema.specs
        and _leaves_out(selection, member.ident)
        and not schema.touches_of(member.key, "classes", spec.key)
        and all(each.key != spec.key for each in schema.specs[member.key].memberships)
    }

    def reread(specs: dict[str, Spec]) -> None:
        for key, membership in lost.items():
            specs[key] = replace(specs[key], memberships=(*specs[key].memberships, membership))

    if lost:
        warning = say("unportable-content.selection", owner=spec.ident, members=list(lost))
        yield Divergence(selection, warning, spec.key, "content", reread)


def _other_namespace(spec: Spec, schema: CustomisedSchema) -> Iterator[Divergence]:
    """The Stylesheets match a change or a replacement by ident and namespace."""

    def namespace(place: Place) -> str:
        stated = token(place.node, "ns")
        return schema.namespace if stated is None else stated

    declared = namespace(spec.places[0])
    strays = [place for place in spec.places[1:] if namespace(place) != declared]

    def reread(specs: dict[str, Spec]) -> None:
        now, *later = (spec_reader().spec(place) for place in spec.places if place not in strays)
        now = settled_spec(now, Warnings())
        for each in later:
            is_change = each.mode == "change"
            now = changed_spec(now, each, Warnings()) if is_change else settled_spec(each, Warnings())
        specs[spec.key] = replace(now, key=spec.key)

    for place in strays:
        if token(place.node, "ns") is None:
            warning = say("unportable-spec.without-namespace", element=spec.ident, namespace=declared)
        else:
            warning = say("unportable-spec.moved", element=spec.ident)
        yield Divergence(place, warning, spec.key, "all", reread)

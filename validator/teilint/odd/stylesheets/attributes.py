"""Attribute definitions and lists that the TEI Stylesheets drop or flatten."""

from collections.abc import Iterator
from dataclasses import replace

from teilint.findings import Message, say
from teilint.odd.model import AttDef, AttList, CustomisedSchema, Spec, definitions
from teilint.odd.patterns import Name
from teilint.odd.places import Place
from teilint.odd.stylesheets.divergence import (
    Divergence,
    Rereading,
    changing_attribute,
    customised,
    in_changed_spec,
    is_change,
)
from teilint.odd.syntax import T, token


def find(schema: CustomisedSchema) -> Iterator[Divergence]:
    for spec in customised(schema):
        for definition in definitions(spec):
            if is_dropped(spec, definition) and definition.key in schema.attributes[spec.key].by_key:
                drop = changing_attribute(spec, definition.key, lambda _: None)
                warning = _why_dropped(schema, spec, definition)
                yield Divergence(
                    definition.places[0], warning, spec.key, "attributes", drop, (definition.key,)
                )
        yield from _replaced_in_choices(spec)
        for place in spec.places:
            for node in () if place.is_in_release else place.node.iterchildren(T + "attList"):
                yield from _lists(spec, place.at(node))


def is_dropped(spec: Spec, definition: AttDef) -> bool:
    """Whether the Stylesheets drop the attDef.

    In a class, the Stylesheets change only what the class itself declares. Nowhere does a change add.
    """
    first = definition.places[0]
    if first.is_in_release or definition.mode == "delete":
        return False
    if spec.kind == "atts":
        return in_changed_spec(first) and token(first.node, "mode") in ("change", "replace")
    return is_change(first) and definition.mode == "add"


def _why_dropped(schema: CustomisedSchema, spec: Spec, definition: AttDef) -> Message | None:
    if definition.mode == "add":  # The compiler has said that the change adds an attribute.
        return None
    attribute = schema.attributes[spec.key].by_key[definition.key]
    if attribute.origin == spec.key:
        return say("unportable-attribute.replaces-nothing", attribute=definition.ident, owner=spec.ident)
    return say(
        "unportable-attribute.inherited",
        attribute=definition.ident,
        owner=spec.ident,
        origin=attribute.origin,
    )


def _lists(spec: Spec, outer: Place) -> Iterator[Divergence]:
    """Of a change, the Stylesheets read no inner list. Only an element declared in full keeps a choice."""
    changes = in_changed_spec(outer)
    if not changes and spec.kind == "element":
        return
    for node in [outer.node] if changes else outer.node.iter(T + "attList"):
        if token(node, "org") == "choice":
            yield _flattened(spec, outer.at(node))
    for node in outer.node.iterchildren(T + "attList") if changes else ():
        yield _skipped(spec, outer.at(node))


def _replaced_in_choices(spec: Spec) -> Iterator[Divergence]:
    """The Stylesheets write a replacement into the outer list, wherever the attribute stood."""
    for definition in _in_choices(spec.attributes) if spec.kind == "element" else ():
        place = next((each for each in definition.places if token(each.node, "mode") == "replace"), None)
        if place is None or place.is_in_release or not in_changed_spec(place):
            continue
        if not any(token(each, "org") == "choice" for each in place.node.iterancestors(T + "attList")):
            warning = say("unportable-attribute.leaves-choice", attribute=definition.ident, owner=spec.ident)
            keys = tuple(each.key for each in _in_choices(spec.attributes))
            yield Divergence(
                place, warning, spec.key, "attributes", _moving_out(spec, definition), keys, False
            )


def _in_choices(attributes: AttList) -> Iterator[AttDef]:
    if attributes.choice:
        yield from (leaf for leaf in attributes.leaves() if isinstance(leaf, AttDef))
        return
    for item in attributes.items:
        yield from _in_choices(item) if isinstance(item, AttList) else ()


def _moving_out(spec: Spec, definition: AttDef) -> Rereading:
    def reread(specs: dict[str, Spec]) -> None:
        moved = [each for each in definitions(specs[spec.key]) if each.key == definition.key]
        changing_attribute(spec, definition.key, lambda _: None)(specs)
        rest = specs[spec.key]
        specs[spec.key] = replace(rest, attributes=AttList(False, (rest.attributes, *moved)))

    return reread


def _within(spec: Spec, holder: Place) -> list[AttDef]:
    nodes = set(holder.node.iter(T + "attDef"))
    return [each for each in definitions(spec) if any(place.node in nodes for place in each.places)]


def _flattened(spec: Spec, place: Place) -> Divergence:
    keys = tuple(each.key for each in _within(spec, place))
    warning = say("unportable-attribute.choice", owner=spec.ident)

    def reread(specs: dict[str, Spec]) -> None:
        specs[spec.key] = _without_choice(specs[spec.key], keys)

    return Divergence(place, warning, spec.key, "attributes", reread, keys)


def _skipped(spec: Spec, place: Place) -> Divergence:
    within = _within(spec, place)
    keys = tuple(each.key for each in within)
    new = [each.key for each in within if place.node in each.places[0].node.iterancestors()]

    def reread(specs: dict[str, Spec]) -> None:
        specs[spec.key] = _without_choice(specs[spec.key], keys)
        for key in new:
            changing_attribute(spec, key, lambda _: None)(specs)

    warning = say("unportable-attribute.inner-list", owner=spec.ident)
    return Divergence(place, warning, spec.key, "attributes", reread, keys)


def _without_choice(spec: Spec, keys: tuple[Name, ...]) -> Spec:
    def flat(attributes: AttList) -> AttList:
        is_meant = any(isinstance(leaf, AttDef) and leaf.key in keys for leaf in attributes.leaves())
        items = (flat(item) if isinstance(item, AttList) else item for item in attributes.items)
        return AttList(attributes.choice and not is_meant, tuple(items))

    return replace(spec, attributes=flat(spec.attributes))

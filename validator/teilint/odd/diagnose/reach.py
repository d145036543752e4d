"""Which elements and attributes of a document a piece of markup in a spec can affect."""

from collections.abc import Callable
from typing import NamedTuple

from teilint.graphs import closure
from teilint.namespaces import join
from teilint.odd.model import AttDef, CustomisedSchema, ancestry, attribute_references
from teilint.odd.patterns import references_in
from teilint.odd.places import Element
from teilint.odd.syntax import T, token

_OF_VALUES = (T + "datatype", T + "valList", T + "defaultVal")


class Reach(NamedTuple):
    """Names are written {namespace}local. `attributes` has each element with those that matter on it."""

    elements: set[str]
    attributes: dict[str, set[str]]


def reach(schema: CustomisedSchema, key: str, node: Element) -> Reach:
    """The elements and attributes that `node` can affect. It stands in the spec with that key."""
    spec, steps = schema.specs[key], [node, *node.iterancestors()]
    definition = next((each for each in steps if each.tag == T + "attDef"), None)
    if definition is not None and token(definition, "ident") and token(definition, "mode") != "delete":
        holders = _attributes(schema, lambda each: any(place.node is definition for place in each.places))
        # What is said of a value cannot matter where the attribute is absent. Anything else may require it.
        return (
            Reach(set(), holders)
            if any(each.tag in _OF_VALUES for each in steps)
            else Reach(set(holders), {})
        )
    if spec.kind in ("element", "atts"):
        keys = _members(schema, key)
        if spec.kind == "element" and any(each.tag == T + "classes" for each in steps):
            keys |= _users(schema, _classes(schema, key), only_sequences=True)
    else:
        keys = _users(schema, _classes(schema, key)) | _members(schema, key)
    elements = {name for name, each in schema.elements().items() if each.key in keys}

    def is_typed_by_it(attribute: AttDef) -> bool:
        return any(each.key in keys for each in references_in(attribute.type_pattern))

    return Reach(elements, _attributes(schema, is_typed_by_it))


def _attributes(schema: CustomisedSchema, matters: Callable[[AttDef], bool]) -> dict[str, set[str]]:
    found = {
        name: {join(*a.name) for a in schema.attributes[spec.key].by_key.values() if matters(a.definition)}
        for name, spec in schema.elements().items()
    }
    return {element: names for element, names in found.items() if names}


def _classes(schema: CustomisedSchema, key: str) -> set[str]:
    """The spec, and the classes that it is in at any remove."""
    return ancestry(key, schema.specs) & schema.specs.keys()


def _members(schema: CustomisedSchema, key: str) -> set[str]:
    """The spec, and whatever is in it or borrows from it at any remove."""
    below: dict[str | None, list[str]] = {}
    for spec in schema.specs.values():
        referred = (leaf.owner for leaf in attribute_references(spec))
        named = (each.key for each in references_in(spec.content) if each.kind == "attributes")
        for above in (*(each.key for each in spec.memberships), *referred, *named):
            below.setdefault(above, []).append(spec.key)
    return closure([key], lambda each: below.get(each, ()))


def _users(schema: CustomisedSchema, keys: set[str], *, only_sequences: bool = False) -> set[str]:
    """The specs whose content has one of `keys`, directly or through macros and datatypes."""
    users: dict[str, list[str]] = {}
    first = set() if only_sequences else set(keys)
    for spec in schema.specs.values():
        for reference in references_in(spec.content):
            if reference.kind != "element":
                users.setdefault(reference.key, []).append(spec.key)
            if reference.expand and reference.key in keys:
                first.add(spec.key)
    return closure(first, lambda each: users.get(each, ()))

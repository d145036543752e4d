"""Content models and datatypes, read again with the TEI Stylesheets' slips."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace

from teilint.odd.model import AttDef, CustomisedSchema, Library, Spec, definitions
from teilint.odd.patterns import EMPTY, Pattern
from teilint.odd.places import Place
from teilint.odd.stylesheets.attributes import is_dropped
from teilint.odd.stylesheets.divergence import (
    Aspect,
    Divergence,
    changing_attribute,
    customised,
    in_changed_spec,
    spec_reader,
)
from teilint.odd.stylesheets.repetitions import dropped_repetitions
from teilint.odd.stylesheets.slips import Slip, macro_slips, slips
from teilint.odd.syntax import T
from teilint.resources.plain_xml import new_element


def find(schema: CustomisedSchema, source: Library) -> Iterator[Divergence]:
    for spec in customised(schema):
        if spec.content and (content := last_written(spec.places, "content")):
            yield from _of_content(spec, content, schema, source)
        for definition in definitions(spec):
            datatype = last_written(definition.places, "datatype") if definition.datatype else None
            if datatype and not is_dropped(spec, definition):
                yield from _of_datatype(spec, definition, datatype, schema)


def last_written(places: tuple[Place, ...], name: str) -> Place | None:
    """The child of that name which is in force, unless it is a TEI release's."""
    found = (place.at(node) for place in reversed(places) for node in place.node.iterchildren(T + name))
    last = next(found, None)
    return None if last is None or last.is_in_release else last


def _of_content(
    spec: Spec, content: Place, schema: CustomisedSchema, source: Library
) -> Iterator[Divergence]:
    found = [
        *slips(content.node, schema, tidied=spec.kind == "element" or not in_changed_spec(content)),
        *dropped_repetitions(content.node, lambda key: key in source.specs and key not in schema.specs),
        *(macro_slips(content.node) if spec.kind != "element" else ()),
    ]

    def reread(specs: dict[str, Spec]) -> None:
        pattern = _with_slips(content, found, datatype=spec.kind == "data")
        specs[spec.key] = replace(specs[spec.key], content=pattern or EMPTY)

    for node, warning, _, ignored, laxer in found:
        aspect: Aspect = "all" if spec.kind == "data" else "content"
        yield Divergence(content.at(node), warning, spec.key, aspect, reread, (), ignored, laxer)


def _of_datatype(
    spec: Spec, definition: AttDef, datatype: Place, schema: CustomisedSchema
) -> Iterator[Divergence]:
    found = list(slips(datatype.node, schema, tidied=False))

    def retyped(now: AttDef) -> AttDef:
        pattern = _with_slips(datatype, found, datatype=True)
        return replace(now, datatype=now.datatype and replace(now.datatype, pattern=pattern))

    for node, warning, _, ignored, laxer in found:
        reread, keys = changing_attribute(spec, definition.key, retyped), (definition.key,)
        yield Divergence(datatype.at(node), warning, spec.key, "attributes", reread, keys, ignored, laxer)


def _with_slips(holder: Place, found: list[Slip], *, datatype: bool) -> Pattern | None:
    copy = deepcopy(holder.node)
    # Names in attribute values may use any prefix that was in scope.
    new_element(holder.node.tag, nsmap=holder.node.nsmap).append(copy)
    copies = dict(zip(holder.node.iter(), copy.iter(), strict=True))
    for slip in found:
        slip.edit(copies[slip.node])
    return spec_reader().patterns.content(Place(holder.base(), copy), datatype=datatype)

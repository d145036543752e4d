"""The customisation as the TEI Stylesheets read it, and where in a document that can show."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from teilint.namespaces import join
from teilint.odd.compile.passes import run_passes
from teilint.odd.customisation import Customisation
from teilint.odd.diagnose.reach import reach
from teilint.odd.model import CustomisedSchema
from teilint.odd.places import Warnings
from teilint.odd.stylesheets import attributes, content, members, specs, values
from teilint.odd.stylesheets.divergence import Divergence


class DivergenceScope(NamedTuple):
    """The elements in which a divergence can show, and their attributes; both as {namespace}local."""

    elements: list[str]
    attributes: list[str]


def divergences(customisation: Customisation) -> Iterator[Divergence]:
    """The divergences of the ODD and of the ODDs that it builds on, in the order of rereading."""
    merged, source = customisation.merged, customisation.source
    yield from content.find(merged, source)
    yield from values.find(merged)
    yield from attributes.find(merged)
    yield from specs.find(merged, source)
    yield from members.find(merged)


def reread(customisation: Customisation, found: Iterable[Divergence]) -> Customisation:
    changed = dict(customisation.merged.specs)
    for rereading in dict.fromkeys(each.reread for each in found):
        rereading(changed)
    merged, schema, grammar = run_passes(
        replace(customisation.merged, specs=changed), lambda _: True, set, Warnings()
    )
    return replace(customisation, merged=merged, schema=schema, grammar=grammar)


def scope(divergence: Divergence, ours: CustomisedSchema, theirs: CustomisedSchema) -> DivergenceScope:
    """Where a divergence can show, under either of the two pruned schemas."""
    elements, names = set(), set()
    for schema in (each for each in (ours, theirs) if divergence.spec in each.specs):
        found = reach(schema, divergence.spec, divergence.place.node)
        for name, element in schema.elements().items():
            if name in found.elements or name in found.attributes:
                in_force = schema.attributes[element.key].by_key
                elements.add(name)
                names |= {join(*in_force[each].name) for each in divergence.attributes if each in in_force}
    return DivergenceScope(sorted(elements), sorted(names))

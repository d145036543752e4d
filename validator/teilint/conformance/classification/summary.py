"""What an ODD selects, narrows and adds, in a sentence each."""

from teilint.conformance.classification.lineage import original_in
from teilint.conformance.results import Classification
from teilint.namespaces import join
from teilint.odd import Customisation
from teilint.odd.model import Touch, has_attribute
from teilint.phrasing import counted, listing

_MOST = 6


def summary(customisation: Customisation, outcome: Classification) -> list[str]:
    """Sentences on what is selected, changed and added. Whether a change narrows is left to the reasons."""
    schema, source = customisation.schema, customisation.source
    elements = list(schema.elements().values())
    taken = {
        key for key, spec in customisation.merged.specs.items() if original_in(source, customisation, spec)
    }
    stock = [spec for spec in elements if spec.key in taken]
    total = sum(spec.kind == "element" for spec in source.specs.values())
    modules = sorted({spec.module for spec in stock if spec.module})
    sentences = []
    if modules:
        sentences.append(
            f"Selects {len(stock):,} of the {counted(total, 'element')} of {source.name}, "
            f"from the {'modules' if len(modules) > 1 else 'module'} {listing(modules, 'and', _MOST)}."
        )
    touches = [touch for touch in schema.touches if touch.key in taken]
    declared = {touch.place for touch in schema.touches if touch.aspect == "attribute"}
    new_attributes = {
        join(*attribute.name): f"@{attribute.name.local}"
        for spec in stock
        for attribute in schema.attributes[spec.key].by_key.values()
        if attribute.definition.places[0] in declared
        and attribute.definition.mode != "replace"
        and not has_attribute(source, spec.key, attribute.definition.key)
    }
    changes = [
        _tally(touches, "attribute", ("delete",), "removes", "attribute"),
        _tally(touches, "attribute", ("change", "replace"), "redefines", "attribute"),
        _tally(touches, "content", ("replace",), "rewrites", "content model"),
        _tally(touches, "classes", ("delete",), "removes", "class membership"),
    ]
    if any(changes):
        changed = dict.fromkeys(
            customisation.merged.specs[t.key].label for t in touches if t.aspect != "spec"
        )
        sentences.append(
            f"Changes {listing(list(changed), 'and', _MOST)}: {listing([c for c in changes if c], 'and')}."
        )
    own_rules = sum(touch.aspect == "constraint" and touch.action == "add" for touch in schema.touches)
    own_rules += sum(constraint.mode == "add" for constraint in customisation.odd.constraints)
    added = [f"<{schema.name_of(spec).local}>" for spec in elements if spec.key not in taken]
    added = [*added, *new_attributes.values()]
    parts = [listing(added, "and", _MOST), counted(own_rules, "Schematron rule") if own_rules else ""]
    if any(parts):
        sentences.append(f"Adds {', and '.join(filter(None, parts))}.")
    if roots := listing([f"<{name}>" for name in outcome.part_roots], "or", _MOST):
        if outcome.classification == "conformant":
            sentences.append(f"Documents that start with {roots} are valid as parts of a TEI document.")
        else:
            sentences.append(f"Documents that start with {roots} are judged as parts of a TEI document.")
    return sentences


def _tally(touches: list[Touch], aspect: str, actions: tuple[str, ...], verb: str, noun: str) -> str:
    found = {
        (touch.key, touch.detail) for touch in touches if touch.aspect == aspect and touch.action in actions
    }
    return f"{verb} {counted(len(found), noun)}" if found else ""

"""The answer to `teilint explain NAME`."""

from collections.abc import Callable
from dataclasses import asdict
from itertools import chain
from typing import Any

from teilint.display import shortened
from teilint.findings import Message, Span, TeilintError
from teilint.namespaces import join, split
from teilint.odd.documentation import plain_text
from teilint.odd.model import AttDef, Attribute, Spec
from teilint.odd.places import Place
from teilint.phrasing import closest, did_you_mean, listing, quoted
from teilint.reference.entries import KINDS, Reference, Topic
from teilint.reference.model import ReferenceEntry
from teilint.reference.wording import wording

Answer = dict[str, Any]


def look_up(reference: Reference, question: str) -> Answer:
    """The answer as JSON values. Raises TeilintError if neither the schema nor its source has the name."""
    name, at, attribute = question.strip().rpartition("@")
    if not at:
        name, at, attribute = question, "", ""
    name = name.strip().strip("<>/ ")
    if not name and attribute:
        raise _needs_element(reference, attribute.strip())
    if topic := _find(reference, name):
        entry = reference.entry(topic)
        return (
            _attribute(reference, topic, entry, attribute.strip()) if at else _whole(reference, topic, entry)
        )
    if spec := _absent(reference, name):
        return _left_out(reference, spec, reference.absences.advice(spec))
    raise _unknown(reference, name)


def shaping_lines(reference: Reference, name: str, attribute: str | None = None) -> list[Span]:
    """Where the ODD declares or changes it, or else selects or leaves it out."""
    topic = _find(reference, name)
    if not (spec := topic.spec if topic else _absent(reference, name)):
        return []
    customisation = reference.customisation
    declared = reference.schema.attributes.get(spec.key)
    definitions = (
        (each for each in declared.by_key.values() if join(*each.name) == attribute) if declared else ()
    )
    modules = [
        each for each in customisation.odd.selections if (each.kind, each.key) == ("module", spec.module)
    ]
    candidates = (
        [place for each in definitions for place in each.definition.places],
        spec.places[::-1],
        [touch.place for touch in customisation.merged.touches_of(spec.key, "spec")],
        [each.place for each in modules if each.keeps(spec.ident)],
        [each.place for each in modules],
    )
    own = ([place.position() for place in places if not place.is_in_release] for places in candidates)
    return next(filter(None, own), [])


def _find(reference: Reference, name: str) -> Topic | None:
    """A topic by its label, else by full name, local name or original ident, else with any prefix."""
    topics = [*reference.elements.values(), *reference.others.values()]
    prefix, _, local = name.rpartition(":")
    namespace = next((uri for uri, known in reference.labels.prefixes.items() if known == prefix), None)
    tests: list[Callable[[Topic], bool]] = [
        lambda s: s.label == name,
        lambda s: name in (s.name, split(s.name)[1]),
        lambda s: s.spec is not None and s.spec.ident == name,
        lambda s: "{" not in name and split(s.name)[1] == local and namespace in (None, split(s.name)[0]),
    ]
    for test in tests:
        found = list(filter(test, topics))
        if len(found) > 1 and test is not tests[0]:
            labels = listing([each.label for each in found])
            raise TeilintError(f"Several elements are called {name}. Ask for {labels}.")
        if found:
            return found[0]
    return None


def _absent(reference: Reference, name: str) -> Spec | None:
    local = split(name)[1].removeprefix("tei:")
    prefix, _, bare = local.rpartition(":")
    merged = reference.customisation.merged
    for spec in merged.specs.values():
        if prefix and spec.ident == bare and reference.labels.prefixes.get(spec.namespace or "") == prefix:
            return spec
    libraries = (merged, reference.customisation.source, reference.baseline.library)
    candidates = chain(
        (each.specs[local] for each in libraries if local in each.specs),
        (spec for spec in merged.specs.values() if merged.name_of(spec).local == local),
        (spec for spec in reference.customisation.odd.specs if (spec.ident, spec.mode) == (local, "add")),
    )
    return next(candidates, None)


def _whole(reference: Reference, topic: Topic, entry: ReferenceEntry) -> Answer:
    spec, docs = topic.spec, reference.docs(topic)
    original = reference.baseline.original(spec) if spec else None
    borrowed = {plain_text(node) for node in original.docs.all("remarks")} if original else set()
    remarks = [plain_text(node) for node in docs.best("remarks", reference.languages)]
    return asdict(entry) | {
        "remarks": [{"text": text, "own": text not in borrowed} for text in remarks],
        "written_at": _written_at(spec.places if spec else ()),
    }


def _written_at(places: tuple[Place, ...]) -> list[dict[str, Any]]:
    """The file and line of each place that is not in a TEI release."""
    positions = (place.position() for place in places if not place.is_in_release)
    return [{"file": shortened(each.file), "line": each.line} for each in positions]


def _attribute(reference: Reference, topic: Topic, entry: ReferenceEntry, name: str) -> Answer:
    holder = f"<{entry.label}>" if entry.kind == "element" else entry.label
    spec = topic.spec
    declared = reference.schema.attributes.get(spec.key) if spec else None
    definitions: dict[str, AttDef] = {
        join(*each.name): each.definition for each in (declared.by_key.values() if declared else ())
    }
    notes = reference.attributes.notes(entry.name) if entry.kind == "element" else []
    exact = [use for use in entry.attributes if name in (use.label, use.name)]
    loose = [
        use
        for use in entry.attributes
        if (split(use.name)[0] and split(use.name)[1] == name.rpartition(":")[2])
        or (use.name in definitions and definitions[use.name].ident == name)
    ]
    if use := next(iter(exact or loose), None):
        definition = definitions.get(use.name)
        remarks = definition.docs.best("remarks", reference.languages) if definition else []
        written_at = _written_at(definition.places if definition else ())
        local = split(use.name)[1]
        return asdict(use) | {
            "kind": "attribute",
            "of": holder,
            "attribute_notes": [note.text for note in notes if use.name in note.names],
            "rules": [
                asdict(c) for c in entry.rules if local in (a.rpartition(":")[2] for a in c.attributes)
            ],
            "changes": [asdict(change) for change in entry.changes if use.label in change.attributes],
            "remarks": [{"text": plain_text(node), "own": bool(written_at)} for node in remarks],
            "written_at": written_at,
        }
    if spec and (original := _original_attribute(reference, spec, name)):
        advice = reference.absences.attribute_advice(spec.key, original, reference.baseline.library.specs)
        about = asdict(wording(original.definition.docs, reference.languages))
        left_out = str(advice.relocated(shortened))
        return {"kind": "attribute", "label": name, "of": holder, "about": about, "left_out": left_out}
    labels = [use.label for use in entry.attributes]
    hint = did_you_mean(name, labels, "@{}")
    # A name that other elements have is no slip, unless only its letter case is.
    if (holders := _holders(reference, name)) and name.casefold() not in map(str.casefold, labels):
        hint = f" That is an attribute of {listing([f'<{label}>' for label in holders], 'and', 5)}."
    elif labels and not hint:
        hint = f" It has {listing([f'@{label}' for label in labels], 'and', 12)}."
    others = "".join(f" {note.text}" for note in notes if not note.names)
    raise TeilintError(f"{holder} declares no attribute {quoted(name)}.{hint}{others}")


def _original_attribute(reference: Reference, spec: Spec, name: str) -> Attribute | None:
    """The attribute of that name which the spec has in the source."""
    baseline = reference.baseline
    if not baseline.original(spec) or spec.key not in baseline.schema.attributes:
        return None
    attributes = baseline.schema.attributes[spec.key].by_key.values()
    return next((each for each in attributes if each.definition.ident == name), None)


def _left_out(reference: Reference, spec: Spec, advice: Message) -> Answer:
    about = asdict(wording(spec.docs, reference.languages))
    return {
        "kind": KINDS[spec.kind],
        "label": spec.ident,
        "module": spec.module,
        "about": about,
        "left_out": str(advice.relocated(shortened)),
    }


def _holders(reference: Reference, attribute: str) -> list[str]:
    return [
        topic.label
        for name, topic in reference.elements.items()
        if any(
            attribute in (reference.labels.attribute(a), split(a)[1])
            for a in reference.facts.elements[name].attributes
        )
    ]


def _needs_element(reference: Reference, attribute: str) -> TeilintError:
    if holders := _holders(reference, attribute):
        return TeilintError(
            f"Say whose @{attribute} you mean, as in {holders[0]}/@{attribute}. "
            f"It is an attribute of {listing([f'<{label}>' for label in holders], 'and')}."
        )
    known = {
        reference.labels.attribute(a) for each in reference.facts.elements.values() for a in each.attributes
    }
    return TeilintError(
        f"No element has an attribute {quoted(attribute)}.{did_you_mean(attribute, known, '@{}')}"
    )


def _unknown(reference: Reference, name: str) -> TeilintError:
    labels = {topic.label: topic.label for topic in reference.topics}
    labels = {label.rpartition(":")[2]: label for label in labels} | labels
    near = closest(name, {*labels, *reference.baseline.library.specs})
    if _holders(reference, name) and (near or "").casefold() != name.casefold():
        return _needs_element(reference, name)
    message = (
        f"There is no element, class, macro or datatype {quoted(name)} in {reference.schema.settings.ident}."
    )
    if near:
        message += (
            f" Did you mean {labels.get(near, near)}{'' if near in labels else ', which the ODD leaves out'}?"
        )
    elif reference.customisation.release == "starter":
        message += " The ODD rests on teilint's starter, which is a small part of TEI: try --odd tei_all."
    return TeilintError(message)

"""How a spec differs from the one that it was made from."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from teilint.conformance.classification.lineage import original_in
from teilint.namespaces import SCHEMATRON, join
from teilint.odd import Customisation
from teilint.odd.compile.inherit import inherit
from teilint.odd.model import AttDef, Constraint, CustomisedSchema, Library, Spec
from teilint.odd.patterns import Data, Group, Leaf, Named, Pattern, Ref, Repeat, ValList, Value, walk
from teilint.odd.places import Warnings
from teilint.phrasing import listing, quoted
from teilint.reference.model import SourceChange
from teilint.reference.names import Labels

_MOST = 40
_LISTS = {"closed": "only these values are allowed", "semi": "these values are suggested"}


class ChangeFinder:
    """Compares specs with `library`: the TEI release behind the ODD or, failing that, its own source."""

    def __init__(self, customisation: Customisation, library: Library, labels: Labels) -> None:
        self._customisation = customisation
        self._merged = customisation.merged
        self._labels = labels
        self.library = library
        self.name = "TEI" if library.release else "its source"

    @cached_property
    def schema(self) -> CustomisedSchema:
        settings = replace(self._merged.settings, namespace=self.library.namespace, target_language=None)
        whole = replace(self._merged, settings=settings, specs=self.library.specs, defines=())
        return inherit(whole, lambda _: False, Warnings())

    def original(self, spec: Spec) -> Spec | None:
        return original_in(self.library, self._customisation, spec)

    def changes(self, key: str) -> list[SourceChange]:
        if not self.library.specs:
            return []
        new = self._merged.specs[key]
        if (old := self.original(new)) is None:
            return [SourceChange(f"It is new: the ODD adds it to {self.name}.")]
        found = [SourceChange(text) for text in self._of_spec(old, new)]
        if key in self._merged.attributes:
            found += self._of_attributes(key)
        return found + [SourceChange(text) for text in _of_rules(old.constraints, new.constraints)]

    def _of_spec(self, old: Spec, new: Spec) -> Iterator[str]:
        before, after = self.schema.name_of(old), self._merged.name_of(new)
        if new.kind == "element" and before.local != after.local:
            yield f"It is renamed: {self.name} calls it {before.local}."
        if new.kind == "element" and before.namespace != after.namespace:
            yield f"Its namespace is changed to {after.namespace or 'none'}."
        languages = self._merged.settings.doc_languages
        if old.docs.description(languages) != new.docs.description(languages):
            yield "Its description is the ODD's own."
        if _shape(old.content) != _shape(new.content):
            yield "Its content model is replaced."
        was, now = ({each.key for each in spec.memberships} for spec in (old, new))
        if now - was:
            yield f"It joins {_names(now - was)}."
        if was - now:
            yield f"It leaves {_names(was - now)}."
        if new.kind in ("model", "atts"):
            # That an element is not selected at all is no change to its classes.
            was, now = (_members(schema, new.key, self._merged) for schema in (self.schema, self._merged))
            if now - was:
                yield f"New members: {_names(now - was)}."
            if was - now:
                yield f"No longer members: {_names(was - now)}."

    def _of_attributes(self, key: str) -> Iterator[SourceChange]:
        before, after = self.schema.attributes[key].by_key, self._merged.attributes[key].by_key
        for lead, these, those in (("added", after, before), ("left out", before, after)):
            names = sorted(
                self._labels.attribute(join(*these[each].name)) for each in these if each not in those
            )
            if names:
                yield SourceChange(f"Attributes {lead}: {_names({f'@{name}' for name in names})}.", names)
        for name, attribute in after.items():
            if name in before and before[name].definition is not attribute.definition:
                label = self._labels.attribute(join(*attribute.name))
                old, new = before[name].definition, attribute.definition
                is_renamed = attribute.name != before[name].name
                renamed = [f"@{label} is called {old.ident} in {self.name}."] if is_renamed else []
                texts = [
                    *renamed,
                    *_of_attribute(f"@{label}", old, new),
                    *_of_rules(old.constraints, new.constraints),
                ]
                yield from (SourceChange(text, [label]) for text in texts)


def _names(names: set[str]) -> str:
    return listing(sorted(names, key=lambda name: (name.lower(), name)), "and", _MOST)


def _members(schema: CustomisedSchema, key: str, selected: CustomisedSchema) -> set[str]:
    members = (spec for spec in schema.specs.values() if any(each.key == key for each in spec.memberships))
    return {
        spec.label if spec.kind == "element" else spec.ident for spec in members if spec.key in selected.specs
    }


def _of_attribute(label: str, old: AttDef, new: AttDef) -> Iterator[str]:
    if (old.usage == "req") != (new.usage == "req"):
        yield f"{label} is {'now' if new.usage == 'req' else 'no longer'} required."
    was, now = ((t.least, t.most, _shape(t.pattern)) if (t := each.datatype) else None for each in (old, new))
    if was != now:
        yield f"{label} has another datatype."
    if _shape(old.values) != _shape(new.values):
        if new.values and new.values.items:
            values = listing([quoted(item.ident) for item in new.values.items], "and")
            yield f"For {label}, {_LISTS.get(new.values.type or '', 'these values are examples')}: {values}."
        else:
            yield f"{label} has no list of values any more."
    if old.default != new.default:
        yield f"{label} has {f'the default {quoted(new.default)}' if new.default else 'no default'}."


def _of_rules(old: tuple[Constraint, ...], new: tuple[Constraint, ...]) -> Iterator[str]:
    before, after = ({each.ident: _tests(each) for each in constraints} for constraints in (old, new))
    for ident in {**before, **after}:
        if before.get(ident) != after.get(ident):
            action = "added" if ident not in before else "replaced" if ident in after else "removed"
            yield f"The rule {quoted(ident)} is {action}."


def _tests(constraint: Constraint) -> list[str]:
    nodes = (node for part in constraint.body for node in part.iter(f"{{{SCHEMATRON}}}*"))
    return [" ".join(node.get(name, "").split()) for node in nodes for name in ("context", "test", "role")]


def _shape(pattern: Pattern | None) -> list[object]:
    """What a pattern says, apart from where and with which descriptions it is written."""
    return [_fact(part) for part in walk(pattern)]


def _fact(part: Pattern) -> object:
    match part:
        case Ref():
            return part.key, part.expand, part.include, part.exclude, part.facets
        case Group():
            return part.kind, len(part.items)
        case Repeat():
            return part.least, part.most
        case Data():
            return part.type, part.facets
        case Value():
            return part.text, part.type
        case ValList():
            return part.type or "open", sorted(item.ident for item in part.items)
        case Named():
            return part.kind, part.names
        case Leaf():
            return part.kind
    return part

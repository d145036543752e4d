"""The attributes of an element or class: what the grammar takes, with what the ODD says about it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from teilint.namespaces import join
from teilint.odd.model import AttDef, Attribute, CustomisedSchema, Spec
from teilint.odd.patterns import Data, Ref
from teilint.phrasing import listing
from teilint.reference.facts import Facts
from teilint.reference.model import AttributeEntry, ListedValue, Wording
from teilint.reference.names import Labels
from teilint.reference.wording import accepted, deprecation, each_of, listed_values, wording
from teilint.relaxng.patterns import DATA, LIST, VALUE, Pattern, leaves


class AttributeNote(NamedTuple):
    """A remark on the attributes `names`, or on a wildcard if there are none."""

    text: str
    names: frozenset[str] = frozenset()


class AttributeEntries:
    def __init__(self, schema: CustomisedSchema, facts: Facts, labels: Labels) -> None:
        self._schema = schema
        self._facts = facts
        self._labels = labels
        self._languages = schema.settings.doc_languages
        self._made: dict[object, AttributeEntry] = {}

    def of_element(self, element: str, spec: Spec | None) -> list[AttributeEntry]:
        declared = self._declared(spec) if spec else {}
        required = self._facts.required(element)
        return _ordered(
            [
                self._use(name, declared.get(name), self._facts.builder.choice(values), name in required)
                for name, values in self._facts.elements[element].attributes.items()
            ]
        )

    def of_class(self, spec: Spec) -> list[AttributeEntry]:
        return _ordered(
            [
                self._use(name, each, self._patterns.get(id(each.definition)), each.definition.usage == "req")
                for name, each in self._declared(spec).items()
            ]
        )

    def notes(self, element: str) -> list[AttributeNote]:
        notes = []
        for branches, needed in self._facts.alternatives(element):
            sets = [
                listing([f"@{self._labels.attribute(name)}" for name in names], "and", 99)
                for names in branches
            ]
            lead = "It needs exactly one of these" if needed else "These exclude one another"
            notes.append(AttributeNote(f"{lead}: {'; '.join(sets)}.", frozenset().union(*branches)))
        free = self._facts.elements[element].any_attributes
        if free.is_wildcard:
            spaces = listing([namespace or "no namespace" for namespace in sorted(free.namespaces)], "and")
            scope = f"outside {spaces}" if free.everything else f"of {spaces}"
            notes.append(
                AttributeNote(f"It also takes other attributes {scope if spaces else 'of any name'}.")
            )
        return notes

    def _declared(self, spec: Spec) -> dict[str, Attribute]:
        return {join(*each.name): each for each in self._schema.attributes[spec.key].by_key.values()}

    @cached_property
    def _patterns(self) -> dict[int, Pattern]:
        """The value of each attDef, from an element that has it."""
        found = {}
        for element, spec in self._schema.elements().items():
            holdings = self._facts.elements.get(element)
            for name, attribute in self._declared(spec).items():
                if holdings and len(values := holdings.attributes.get(name, [])) == 1:
                    found[id(attribute.definition)] = values[0]
        return found

    def _use(
        self, name: str, declared: Attribute | None, value: Pattern | None, required: bool
    ) -> AttributeEntry:
        key = (name, id(declared), value, required)
        if key not in self._made:
            self._made[key] = self._new_use(name, declared, value, required)
        return self._made[key]

    def _new_use(
        self, name: str, declared: Attribute | None, value: Pattern | None, required: bool
    ) -> AttributeEntry:
        definition = declared.definition if declared else None
        texts, closed = listed_values(value) if value else ([], False)
        described = self._described_values(definition)
        if not closed:
            # A value that belongs to the datatype, such as "unknown", is no suggestion.
            texts = list(described)
        owner = self._schema.specs.get(declared.owner) if declared else None
        return AttributeEntry(
            name=name,
            label=self._labels.attribute(name),
            about=wording(definition.docs, self._languages) if definition else Wording(),
            required=required,
            accepts=self._accepts(value, texts, closed)
            if value
            else "what each element that has it declares",
            datatype=_datatype_name(definition),
            values=[described.get(text) or ListedValue(text, Wording()) for text in texts],
            closed=closed,
            default=definition.default or None if definition else None,
            owner=owner.ident if owner and owner.kind == "atts" else None,
            deprecated=deprecation(definition.valid_until, definition.docs, self._languages)
            if definition
            else "",
        )

    def _accepts(self, value: Pattern, listed: Sequence[str], closed: bool) -> str:
        builder, options = self._facts.builder, leaves(value)
        is_list = len(options) == 1 and options[0].kind is LIST
        lead = each_of(options[0].parts[0]) if is_list else ""
        if closed:
            return f"{lead}one of the listed values" + (", or empty" if value.nullable else "")
        words, suggested = leaves(options[0].parts[0]) if is_list else options, set(listed)
        rest = [leaf for leaf in words if leaf.kind is not VALUE or leaf.payload.text not in suggested]
        if len(rest) == len(words) or not any(leaf.kind is DATA for leaf in rest):
            return accepted(value, builder)
        return f"{lead}a suggested value or {accepted(builder.choice(rest), builder)}"

    def _described_values(self, definition: AttDef | None) -> dict[str, ListedValue]:
        found = {}
        for item in definition.values.items if definition and definition.values else ():
            text = self._schema.settings.renamed(item.ident, item.alt_idents)
            until = deprecation(item.valid_until, item.docs, self._languages)
            found[text] = ListedValue(text, wording(item.docs, self._languages), until)
        return found


def _datatype_name(definition: AttDef | None) -> str | None:
    pattern = definition.type_pattern if definition else None
    if isinstance(pattern, Data):
        return f"xsd:{pattern.type}"
    return pattern.key if isinstance(pattern, Ref) else None


def _ordered(uses: list[AttributeEntry]) -> list[AttributeEntry]:
    """The required ones, the element's own, then class by class with the global ones last."""

    def rank(use: AttributeEntry) -> tuple[bool, bool, str, str]:
        owner = "" if use.required else use.owner or ""
        return not use.required, owner.startswith("att.global"), owner, use.label.casefold()

    return sorted(uses, key=rank)

"""Decides what the ODD selects, removes and closes."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from teilint.findings import say
from teilint.findings.remarks import Remark
from teilint.graphs import closure
from teilint.inference.extensions import Extensions
from teilint.inference.required import RequiredChildren
from teilint.inference.stock import GLOBAL, is_enumerated, is_foreign
from teilint.inference.usage import CorpusUsage, ElementUsage
from teilint.inference.values import ValueCounts, ValueSlip
from teilint.namespaces import TEI, XML, XML_BASE, XML_ID, XML_LANG, join, split
from teilint.odd.contents import children_of, parts_of
from teilint.odd.model import AttDef, AttRef, Attribute, Spec, definitions
from teilint.odd.patterns import Ref


class AttributeChanges(NamedTuple):
    """What an element's spec says of the attributes that TEI gives it."""

    closed: list[tuple[AttDef, ValueCounts]]
    removed: list[str]


class OddPlan:
    """`names` has the elements of the ODD, and `modules` the keys of TEI's among them.

    `loose_specs` are the classes, macros and datatypes that are needed from modules which are not selected.
    `class_removals` has, by class, the attributes that none of its members uses. If it
    `keeps_attributes`, none is removed for being unused.
    """

    def __init__(self, usage: CorpusUsage, *, keeps_attributes: bool = False) -> None:
        self.usage, self.keeps_attributes = usage, keeps_attributes
        self.tei = tei = usage.tei
        # The texts of a teiCorpus are documents by themselves too.
        roots = usage.roots | (usage.elements.keys() & {join(TEI, "TEI")})
        self.start = [tei.keys[name] for name in sorted(roots)] or ["TEI"]
        self._name_of = {key: name for name, key in tei.keys.items()}
        used = self._reachable()
        self.required = RequiredChildren(tei, (tei.keys[name] for name in used if name in tei.keys))
        self.names = sorted({*used, *map(self._name_of.__getitem__, self.required.selected)})
        self.extensions = Extensions(usage, used)
        self.modules: dict[str, list[str]] = {module: [] for module in tei.modules if module == "tei"}
        for module in tei.modules:
            if keys := [key for key in self.required.selected if tei.specs[key].module == module]:
                self.modules[module] = sorted(keys, key=lambda key: (key.casefold(), key))
        self._in_use = {(each.origin, name) for it in self.names for name, each in self._needed(it)}
        self.loose_specs = self._loose_specs()
        self._present = {key for key, spec in tei.specs.items() if spec.module in self.modules}
        self._present.update(each.key for each in self.loose_specs)
        if keeps_attributes:
            self._in_use |= {
                (each.origin, name) for it in self.names for name, each in self._available(it).items()
            }
        self.class_removals = self._class_removals()

    def usage_of(self, name: str) -> ElementUsage:
        return self.usage.elements.get(name) or ElementUsage()

    def _reachable(self) -> set[str]:
        """An element that stands only where TEI does not allow it may have no place in the schema."""
        tei, elements = self.tei, self.usage.elements
        foreign_children: dict[str, list[str]] = defaultdict(list)
        for name, each in elements.items():
            for parent, slots in each.needs:
                if slots:
                    foreign_children[parent].append(name)

        def onward(name: str) -> list[str]:
            if (key := tei.keys.get(name)) is None:
                return list(elements[name].children)
            children = map(self._name_of.__getitem__, children_of(tei.schema, key))
            return [*(each for each in children if each in elements), *foreign_children[key]]

        return closure(map(self._name_of.__getitem__, self.start), onward)

    def _offered(self, name: str) -> dict[str, Attribute]:
        return self.tei.attributes(self.tei.keys.get(name, GLOBAL))

    def _needed(self, name: str) -> Iterator[tuple[str, Attribute]]:
        """The attributes from TEI that an element must keep."""
        usage = self.usage_of(name)
        # Editors add these two to whatever is included.
        added = (XML_BASE, XML_LANG) if self.usage.has_includes else ()
        for attribute, each in self._offered(name).items():
            is_used = attribute in usage.attributes and not (is_foreign(name) and attribute in usage.values)
            if is_used or attribute in added or each.definition.usage == "req":
                yield attribute, each

    def _loose_specs(self) -> list[Spec]:
        tei = self.tei
        contents = (tei.specs[key].content for key in self.required.selected)
        referred = {p.key for each in contents for p in parts_of(tei.schema, each) if isinstance(p, Ref)}
        needed = {key for key in referred if tei.specs[key].kind in ("macro", "data")}
        joined = [key for each in self.extensions.elements for key in each.classes]
        classes = {key for each in (*self.required.selected, *joined) for key in tei.ancestry(each)}
        models = (key for key in classes if key in tei.specs and tei.specs[key].kind == "model")
        needed.update(key for key in models if not referred.isdisjoint(tei.ancestry(key)))
        for name in self.names:
            lineage = tei.ancestry(tei.keys.get(name, GLOBAL))
            for attribute, each in self._needed(name):
                needed.update(key for key in lineage if attribute in tei.attributes(key))
                pattern = each.definition.datatype.pattern if each.definition.datatype else None
                needed.update(part.key for part in parts_of(tei.schema, pattern) if isinstance(part, Ref))
        specs = (tei.specs[key] for key in sorted(needed))
        return [spec for spec in specs if spec.kind != "element" and spec.module not in self.modules]

    def _available(self, name: str) -> dict[str, Attribute]:
        """The offered attributes that come from a selected module or class."""
        specs, key = self.tei.specs, self.tei.keys.get(name, GLOBAL)

        def attribute_sources(each: str) -> Iterator[str]:
            borrowed = (leaf.owner for leaf in specs[each].attributes.leaves() if isinstance(leaf, AttRef))
            keys = (*(membership.key for membership in specs[each].memberships), *borrowed)
            return (key for key in keys if key and key in self._present)

        reached = closure([key], attribute_sources)
        return {n: each for n, each in self._offered(name).items() if reached & {each.origin, each.owner}}

    def _class_removals(self) -> dict[str, list[str]]:
        """The TEI Stylesheets let a class delete only what it declares itself."""
        removals = defaultdict(set)
        for name in self.names:
            for attribute, each in self._available(name).items():
                is_of_class = self.tei.specs[each.origin].kind == "atts" and each.origin in self._present
                if is_of_class and (each.origin, attribute) not in self._in_use:
                    removals[each.origin].add(each.definition.ident)
        return {key: sorted(removals[key]) for key in sorted(removals)}

    def inherits(self, name: str, attribute: str) -> bool:
        """Whether an element has one of TEI's attributes unless its own spec says otherwise."""
        each = self._available(name).get(attribute)
        return each is not None and (each.origin, attribute) in self._in_use

    def changes(self, name: str) -> AttributeChanges:
        usage, needed = self.usage_of(name), dict(self._needed(name))
        spec = self.tei.specs.get(self.tei.keys.get(name, ""))
        declared = {join(*each.key) for each in definitions(spec)} if spec else set()
        frozen = (
            self._frozen(spec, self._available(name) if self.keeps_attributes else needed) if spec else ()
        )
        changes = AttributeChanges([], [])
        for attribute, each in self._available(name).items():
            is_inherited = (each.origin, attribute) in self._in_use
            if each.owner in frozen or (is_foreign(name) and attribute in usage.values):
                continue
            if attribute in needed:
                if (counts := usage.values.get(attribute)) and _is_to_close(each.definition, counts):
                    changes.closed.append((each.definition, counts))
            elif (attribute in declared and not self.keeps_attributes) or (
                is_inherited and not self._stays_unused(name, attribute)
            ):
                changes.removed.append(each.definition.ident)
        changes.removed.sort()
        return changes

    def _stays_unused(self, name: str, attribute: str) -> bool:
        """Any element may come to need XML's own attributes. But Jing allows no xml:id in a wildcard."""
        is_refused = attribute == XML_ID and name in self.usage.in_wildcards
        return (self.keeps_attributes or split(attribute)[0] == XML) and not is_refused

    def _frozen(self, spec: Spec, needed: Collection[str]) -> set[str]:
        """An element that overrides an attribute of a class loses those that the class borrows."""
        classes = (self.tei.specs[key] for key in self.tei.ancestry(spec.key) & self.tei.specs.keys())
        return {
            each.key
            for each in classes
            if each is not spec
            if any(isinstance(leaf, AttRef) and leaf.name in needed for leaf in each.attributes.leaves())
        }

    def slips(self, *, in_lists: bool) -> Iterator[Remark]:
        """Remarks on likely typing errors among values: in the ODD's closed lists, or else outside them."""
        shown = self.extensions.shown
        for name in self.names:
            closed = [counts for _, counts in self.changes(name).closed]
            for attribute, counts in self.usage_of(name).values.items():
                offered = None if is_foreign(name) else self._offered(name)[attribute].definition.values
                known = [item.ident for item in offered.items] if offered else ()
                if (counts.make_a_list if is_foreign(name) else counts in closed) == in_lists:
                    yield from (
                        _remark(each, shown(attribute), [shown(name)]) for each in counts.slips(known)
                    )
        for attributes, users in self.extensions.classes.values():
            for attribute in attributes:
                counts = self.usage.foreign_attributes[attribute]
                for each in counts.slips() if counts.make_a_list == in_lists else ():
                    yield _remark(each, shown(attribute), list(map(shown, users)))

    @property
    def removed_attributes(self) -> int:
        """How many deletions the ODD has."""
        on_elements = (self.changes(name).removed for name in self.names)
        return sum(map(len, (*on_elements, *self.class_removals.values())))


def _remark(slip: ValueSlip, attribute: str, elements: list[str]) -> Remark:
    wording = say(
        "infer.slip",
        attribute=attribute,
        elements=elements,
        rare=slip.rare,
        rare_uses=slip.rare_uses,
        common=slip.common,
        common_uses=slip.common_uses,
    )
    return Remark(wording, slip.place)


def _is_to_close(definition: AttDef, counts: ValueCounts) -> bool:
    values = definition.values
    is_the_same = (
        values
        and values.type == "closed"
        and {*counts.uses, definition.default} >= {i.ident for i in values.items}
    )
    return is_enumerated(definition) and counts.make_a_list and not is_the_same

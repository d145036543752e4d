"""The third pass: the attributes in force on each element and class."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from teilint.findings import Message, say
from teilint.odd.compile.changes import changed_attribute, means, settled_attribute
from teilint.odd.diagnose.attribute_conflicts import AttributeConflicts, Exemptions
from teilint.odd.diagnose.inert import report_overruled_datatype
from teilint.odd.diagnose.mentions import advice_on_slip, advice_on_spec, kind_of, label
from teilint.odd.model import (
    AttDef,
    AttList,
    AttRef,
    Attribute,
    Attributes,
    CustomisedSchema,
    Layout,
    LayoutItem,
    Spec,
    attribute_references,
    definitions,
)
from teilint.odd.patterns import Name, Ref
from teilint.odd.places import BrokenOdd, Place, Warnings
from teilint.odd.syntax import namespace_of

# The name under which a definition that extends an attribute class is kept apart from the class.
EXTENSION = "{}.extension"


def inherit(
    schema: CustomisedSchema, known_elsewhere: Callable[[Name], bool], warnings: Warnings
) -> CustomisedSchema:
    """The schema with its attributes in force.

    Each attDef that changes nothing becomes an addition, or is dropped as stale.
    """
    inheritance = _Inheritance(schema, known_elsewhere, warnings)
    for spec in schema.specs.values():
        if spec.kind in ("element", "atts"):
            inheritance.of(spec)
    inheritance.exemptions.report()
    return replace(schema, specs={**schema.specs, **inheritance.settled}, attributes=inheritance.done)


class _Inheritance:
    def __init__(
        self, schema: CustomisedSchema, known_elsewhere: Callable[[Name], bool], warnings: Warnings
    ) -> None:
        self._schema = schema
        self._known_elsewhere = known_elsewhere
        self._warnings = warnings
        self._extended = {define.name: define.place for define in schema.defines if define.combine}
        self._open: list[str] = []
        self.done: dict[str, Attributes] = {}
        self.settled: dict[str, Spec] = {}
        self.exemptions = Exemptions(warnings)

    def of(self, spec: Spec) -> Attributes:
        if spec.key not in self.done:
            self._open.append(spec.key)
            self.done[spec.key] = self._work_out(spec)
            self._open.pop()
        return self.done[spec.key]

    def _class(self, key: str, place: Place) -> Attributes | None:
        spec = self._schema.specs.get(key)
        if spec is None or spec.kind not in ("atts", "element"):
            return None
        if key in self._open:
            cycle = [*self._open[self._open.index(key) :], key]
            places = [
                m.place for each in cycle for m in self._schema.specs[each].memberships if m.key in cycle
            ]
            message = say("circular-reference.attributes", name=key, route=" → ".join(cycle))
            raise BrokenOdd(next(filter(self._warnings.owns, places), place), message)
        return self.of(spec)

    def _work_out(self, spec: Spec) -> Attributes:
        specs = self._schema.specs
        classes = (m for m in spec.memberships if m.key in specs and specs[m.key].kind == "atts")
        parents = [(m, found) for m in classes if (found := self._class(m.key, m.place))]
        in_force: dict[Name, Attribute] = {}
        conflicts = AttributeConflicts(spec, specs, in_force, self._warnings)
        for membership, parent in parents:
            conflicts.receive(parent.by_key, membership.place)
        leaves = list(spec.attributes.leaves())
        borrowed = {id(leaf): self._borrow(leaf, in_force, conflicts) for leaf in attribute_references(spec)}
        inherited = dict(in_force) if leaves else in_force
        results = {id(leaf): self._apply(spec, leaf, inherited, in_force) for leaf in definitions(spec)}

        if spec.kind == "element":
            self._lose_borrowed(spec, inherited, in_force)

        conflicts.report()

        def own(attributes: AttList, in_choice: bool) -> Layout:
            items: list[LayoutItem] = []
            in_choice |= attributes.choice
            for item in attributes.items:
                if isinstance(item, AttList):
                    items.append(own(item, in_choice))
                elif isinstance(item, AttRef):
                    items += borrowed[id(item)]
                # An override stays where the class has it, perhaps in a choice, unless it is in one here.
                elif (result := results[id(item)]) and (in_choice or result.definition.key not in inherited):
                    items.append(result)
            return Layout(attributes.choice, tuple(items))

        items: list[LayoutItem] = [own(spec.attributes, False)] if leaves else []
        items += [parent.layout for _, parent in parents]
        if (extended := f"{self._schema.pattern_name(spec)}.attributes") in self._extended:
            items.append(Ref("literal", EXTENSION.format(extended), self._extended[extended]))
        marks: set[object] = set()
        arranged = tuple(_Arranger(spec.key, in_force, self.done).group(items, marks))
        layout = Layout(False, arranged, spec.key if spec.kind == "atts" else None)
        return Attributes(in_force, layout, frozenset(marks))

    def _lose_borrowed(
        self, spec: Spec, inherited: dict[Name, Attribute], in_force: dict[Name, Attribute]
    ) -> None:
        """An element that overrides an attribute of a class is given, one by one, those that the class
        defines (Guidelines, "Making a Unified ODD"). What it only borrows by attRef is not among them."""
        for new in definitions(spec):
            owner = self._schema.specs[inherited[new.key].owner] if new.key in inherited else spec
            for reference in attribute_references(owner) if owner is not spec else ():
                key = Name("", reference.name or "")
                if (
                    key in in_force
                    and in_force[key].owner != spec.key
                    and not self._has_also(spec, key, owner)
                ):
                    del in_force[key]
                    message = say(
                        "borrowed-attribute-lost.by-override",
                        overridden=new.ident,
                        name=key.local,
                        spec=label(spec),
                        lender=reference.owner or owner.ident,
                    )
                    self._warnings.add(new.places[-1], message)

    def _has_also(self, spec: Spec, attribute: Name, besides: Spec) -> bool:
        """Whether the attribute reaches the spec by a route other than the class `besides`."""
        if spec is besides:
            return False
        names = (leaf.ident if isinstance(leaf, AttDef) else leaf.name for leaf in spec.attributes.leaves())
        classes = (self._schema.specs[m.key] for m in spec.memberships if m.key in self.done)
        return attribute.local in names or any(self._has_also(each, attribute, besides) for each in classes)

    def _borrow(
        self, reference: AttRef, in_force: dict[Name, Attribute], conflicts: AttributeConflicts
    ) -> list[LayoutItem]:
        owner, name = reference.owner, reference.name
        if owner is None:
            owner, name = self._named_pattern(name or "")
            if owner is None:
                return [] if reference.mode == "delete" else [Ref("literal", name or "", reference.place)]
        lender = self._class(owner, reference.place)
        if lender is None:
            self._warnings.add(reference.place, self._no_such_class(owner))
            return []
        found = {
            key: each
            for key, each in lender.by_key.items()
            if name in (None, each.definition.ident, each.definition.ident.replace(":", ""))
        }
        if name and not found:
            names = (each.definition.ident for each in lender.by_key.values())
            advice = advice_on_slip(name, names, "@{}", alters=reference.mode == "delete")
            message = say("unknown-reference.attribute", owner=owner, name=name)
            self._warnings.add(reference.place, message.then(advice))
        if reference.mode == "delete":
            for key in found:
                in_force.pop(key, None)
            return []
        conflicts.receive(found, reference.place)
        return list(found.values()) if name else [lender.layout]

    def _no_such_class(self, name: str) -> Message:
        if spec := self._schema.specs.get(name):
            return say("wrong-kind.lends-no-attributes", name=name, kind=kind_of(spec))
        classes = (key for key, each in self._schema.specs.items() if each.kind == "atts")
        return say("unknown-reference.lender", name=name).then(advice_on_spec(name, classes))

    def _named_pattern(self, name: str) -> tuple[str | None, str | None]:
        """The class and attribute behind a name such as att.global.attribute.n or att.typed.attributes."""
        owner, found, rest = name.partition(".attribute")
        for key in (owner, owner.removeprefix(self._schema.settings.prefix)):
            if found and key in self._schema.specs and (rest == "s" or rest[:1] == "."):
                return key, rest[1:] or None
        return None, name

    def _apply(
        self, spec: Spec, new: AttDef, inherited: dict[Name, Attribute], in_force: dict[Name, Attribute]
    ) -> Attribute | None:
        old = inherited.get(new.key)
        if old is None and new.mode != "add":
            old = next((each for each in inherited.values() if means(new, each.definition)), None)
        if new.mode == "delete":
            if old and spec.kind == "atts":
                message = say(
                    "delete-of-inherited.attribute", name=new.ident, origin=old.origin, owner=spec.ident
                )
                self._warnings.add(new.places[-1], message)
            elif old:
                in_force.pop(old.definition.key, None)
            elif len(new.places) == 1 and self._warnings.owns(new.places[0]):
                self._nothing_to_delete(spec, new, inherited)
            return None
        if new.mode != "change":
            definition = replace(new, namespace=old.definition.namespace) if old else new
        elif old:
            # An override is a declaration of its own, and goes by its own name.
            definition = changed_attribute(replace(old.definition, alt_idents=()), new, self._warnings)
        elif self._adds(spec, new, inherited):
            definition = replace(settled_attribute(new, self._warnings), mode="add")
            current = self.settled.get(spec.key, spec)
            attributes = current.attributes.mapped(lambda leaf: definition if leaf is new else leaf)
            self.settled[spec.key] = replace(current, attributes=attributes)
        else:
            return None
        report_overruled_datatype(definition, self._warnings)
        if old:
            self.exemptions.note(spec, old.definition, definition)
        name = definition.key
        if definition.alt_idents:
            renamed = self._schema.settings.renamed(definition.ident, definition.alt_idents)
            prefix, _, local = renamed.rpartition(":")
            # A renaming in full, such as xml:id to id, leaves the namespace of the old prefix.
            plain = "" if ":" in definition.ident else name.namespace
            name = Name(namespace_of(definition.places[-1], prefix) if prefix else plain, local)
            if name == ("", "xmlns"):
                in_force.pop(definition.key, None)
                return None
        in_force[definition.key] = Attribute(name, definition, spec.key, old.origin if old else spec.key)
        return in_force[definition.key]

    def _nothing_to_delete(self, spec: Spec, new: AttDef, inherited: dict[Name, Attribute]) -> None:
        """Deleting what a class has lost, or what an unselected module would give, is harmless and common."""
        if not self._known_elsewhere(new.key):
            message = say("delete-of-absent.attribute", name=new.ident, spec=label(spec))
            self._warnings.add(new.places[0], message.then(_spelling(new, inherited)))

    def _adds(self, spec: Spec, new: AttDef, inherited: dict[Name, Attribute]) -> bool:
        place = new.places[-1]
        if not self._warnings.owns(place):
            return False
        only_renames = new.alt_idents and not (new.datatype or new.values)
        if only_renames or not self._warnings.owns(new.places[0]) or self._known_elsewhere(new.key):
            self._warnings.add(place, say("stale-attribute-change.absent", name=new.ident, spec=label(spec)))
            return False
        message = say("change-adds-attribute.unknown", name=new.ident, spec=label(spec))
        self._warnings.add(place, message.then(_spelling(new, inherited)))
        return True


def _spelling(new: AttDef, inherited: dict[Name, Attribute]) -> Message | None:
    return advice_on_slip(new.ident, (each.definition.ident for each in inherited.values()), alters=True)


class _Arranger:
    """Lays out the attributes in force so that none can occur twice (RELAX NG 7.3)."""

    def __init__(self, key: str, in_force: dict[Name, Attribute], classes: dict[str, Attributes]) -> None:
        self._key = key
        self._in_force = in_force
        self._classes = classes

    def group(self, items: Sequence[LayoutItem], taken: set[object]) -> list[LayoutItem]:
        return [placed for item in items for placed in self._place(item, taken)]

    def _place(self, item: LayoutItem, taken: set[object]) -> list[LayoutItem]:
        if isinstance(item, Layout):
            return self._choice(item, taken) if item.choice else self._list(item, taken)
        mark: object
        if isinstance(item, Ref):
            mark = item.key
        else:
            if item.owner != self._key:
                if item.definition.key not in self._in_force:
                    return []
                item = self._in_force[item.definition.key]
            mark = item.name
        if mark in taken:
            return []
        taken.add(mark)
        return [item]

    def _list(self, layout: Layout, taken: set[object]) -> list[LayoutItem]:
        if layout.whole:
            whole = self._classes[layout.whole]
            in_force = self._in_force
            if taken.isdisjoint(whole.marks) and all(in_force.get(k) is a for k, a in whole.by_key.items()):
                taken |= whole.marks
                return [layout] if layout.items else []
        return self.group(layout.items, taken)

    def _choice(self, layout: Layout, taken: set[object]) -> list[LayoutItem]:
        before, branches = set(taken), []
        for item in layout.items:
            marks = set(before)
            if placed := self._place(item, marks):
                branches.append(placed[0] if len(placed) == 1 else Layout(False, tuple(placed)))
            taken |= marks
        return [Layout(True, tuple(branches))] if len(branches) > 1 else branches

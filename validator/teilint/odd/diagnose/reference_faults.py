"""Warnings about references and memberships that lead nowhere, or to the wrong kind of spec."""

from collections.abc import Callable, Collection, Iterable, Mapping

from teilint.findings import Message, say
from teilint.namespaces import XSD_DATATYPES
from teilint.odd.diagnose.mentions import advice_on_slip, advice_on_spec, history, kind_of
from teilint.odd.model import CustomisedSchema, Define, Membership, Spec, ancestry
from teilint.odd.patterns import Ref
from teilint.odd.places import Place, Warnings


class ReferenceFaults:
    """Warns of faulty references.

    `imported` are the names that imported grammars define; `known` gives the idents of the sources.
    """

    def __init__(
        self,
        schema: CustomisedSchema,
        imported: Collection[str],
        known: Callable[[], set[str]],
        warnings: Warnings,
    ) -> None:
        self._schema = schema
        self._imported = imported
        self._known = known
        self._warnings = warnings
        self._declared = {*schema.specs, *(each.key for each in schema.touches if each.action == "add")}

    def missing_class(self, membership: Membership) -> None:
        if not self._warnings.owns(membership.place):
            return
        if self._is_real(membership.key):
            message = say("unselected-reference.membership", name=membership.key)
        else:
            message = say("unknown-reference.membership", name=membership.key).then(
                self._advice(membership.key)
            )
        self._warnings.add(membership.place, message)

    def missing(self, reference: Ref, *, required: bool) -> None:
        """Warns of a reference to nothing. An optional element or class that is not selected is no fault."""
        if (place := self._own_place(reference)) is None:
            return
        name = reference.key.removeprefix(self._schema.settings.prefix)
        if self._is_real(reference.key):
            if reference.kind == "data" and _is_built_in(name):
                self._warnings.add(place, _element_as_datatype(name))
            elif reference.kind in ("data", "macro") or name.startswith(("teidata.", "data.", "macro.")):
                self._warnings.add(place, say("unselected-reference.left-out", name=name))
            elif required:
                self._warnings.add(place, say("unselected-reference.required", name=name))
        elif name.startswith("data.") and f"tei{name}" in self._known():
            self._warnings.add(place, say("old-datatype-name.retired", name=name, successor=f"tei{name}"))
        else:
            advice = self._advice(reference.key)
            if reference.kind == "data" and _is_built_in(name):
                advice = say("unknown-reference.built-in", name=name)
            self._warnings.add(place, say("unknown-reference.reference", name=reference.key).then(advice))

    def misplaced(self, reference: Ref, found: Ref) -> None:
        if place := self._own_place(reference):
            if found.kind == "element":
                self._warnings.add(place, _element_as_datatype(found.key))
            else:
                self._warnings.add(place, say("wrong-kind.attributes-in-content", name=found.key))

    def no_attributes(self, reference: Ref, found: Ref) -> None:
        if place := self._own_place(reference):
            kind = kind_of(self._schema.specs[found.key])
            self._warnings.add(place, say("wrong-kind.lends-no-attributes", name=found.key, kind=kind))

    def restrictions(self, found: Ref) -> None:
        """Warns of the restrictions of a resolved reference that cannot apply to what it names."""
        is_restricted = found.expand or found.include is not None or found.exclude or found.facets
        if not is_restricted or found.kind == "define" or (place := self._own_place(found)) is None:
            return
        spec = self._schema.specs[found.key]
        if found.facets:
            if spec.kind not in ("data", "macro"):
                self._warnings.add(
                    place, say("wrong-kind.has-no-facets", name=spec.ident, kind=kind_of(spec))
                )
        elif found.kind == "class":
            self._members(found, spec, place)
        elif found.kind == "attributes":
            self._attributes(found, place)
        else:
            self._warnings.add(place, say("wrong-kind.has-no-members", name=spec.ident, kind=kind_of(spec)))

    def idle_defines(self, used: Iterable[str]) -> None:
        """Warns of definitions that are written to extend or replace a pattern, and do neither."""
        schema = self._schema
        if own := [each for each in schema.defines if each.name and self._warnings.owns(each.place)]:
            referred = set(used)
            standing = referred | {each.node for each in schema.defines if not each.combine}
            by_name = {schema.pattern_name(spec): spec for spec in schema.specs.values()}
            for define in own:
                if message := self._idle(define, by_name, standing if define.combine else referred):
                    self._warnings.add(define.place, message, "name")

    def _idle(self, define: Define, by_name: Mapping[str, Spec], referred: set[str]) -> Message | None:
        name, schema = define.name, self._schema
        stem = name.removesuffix(".attributes")
        if define.node in referred:
            return None
        if not define.combine:
            is_taken = name in by_name
            return say("declaration-without-effect.define-without-combine", name=name) if is_taken else None
        if name in by_name and by_name[name].kind == "atts":
            return say("wrong-kind.extended-attributes", name=name)
        if stem in by_name:
            return None
        advice: Message | None
        if stem in schema.specs:
            wanted = schema.pattern_name(schema.specs[stem]) + name.removeprefix(stem)
            advice = say("unknown-reference.needs-prefix", name=wanted)
        elif self._is_real(stem):
            return None
        else:
            advice = advice_on_slip(name, [*by_name, *self._imported], alters=True)
        return say("unknown-reference.extension", name=name).then(advice)

    def _members(self, found: Ref, spec: Spec, place: Place) -> None:
        specs = self._schema.specs
        for attribute, names in (("include", found.include or ()), ("except", found.exclude)):
            for name in names:
                if name in specs:
                    if name != spec.key and spec.key in ancestry(name, specs):
                        continue
                    advice = None
                elif name in self._known():
                    continue
                else:
                    members = (key for key in specs if spec.key in ancestry(key, specs))
                    advice = advice_on_spec(name, members, alters=attribute == "except")
                message = say("unknown-name.not-a-member", name=name, owner=spec.ident)
                self._warnings.add(place, message.then(advice), attribute)

    def _attributes(self, found: Ref, place: Place) -> None:
        attributes = self._schema.attributes[found.key].by_key.values()
        names = [each.definition.ident.replace(":", "") for each in attributes]
        for name in found.include or ():
            if name.replace(":", "") not in names:
                message = say("unknown-reference.attribute", owner=found.key, name=name)
                self._warnings.add(place, message.then(advice_on_slip(name, names, "@{}")))

    def _own_place(self, reference: Ref) -> Place | None:
        return reference.place if reference.place and self._warnings.owns(reference.place) else None

    def _is_real(self, key: str) -> bool:
        """Whether a source or the ODD declares it, selected or not."""
        bare = key.removeprefix(self._schema.settings.prefix)
        names = (key, bare, bare.rpartition("_")[0], bare.partition(".attribute")[0])
        return any(name in self._declared or name in self._known() for name in names)

    def _advice(self, key: str) -> Message | None:
        bare = key.removeprefix(self._schema.settings.prefix).partition(".attribute")[0]
        names = {*self._known(), *self._schema.specs, *self._imported}
        # Only elements have names without a dot, so one is no suggestion for a class or macro.
        alike = (name for name in names if "." in name or "." not in key)
        return advice_on_spec(bare if history(bare) else key, alike)


def _element_as_datatype(name: str) -> Message:
    advice = say("unknown-reference.built-in", name=name) if _is_built_in(name) else None
    return say("unknown-reference.element-as-datatype", name=name).then(advice)


def _is_built_in(name: str) -> bool:
    from teilint.relaxng.datatypes.datatype import DatatypeError, from_library

    try:
        from_library(XSD_DATATYPES, name, ())
    except DatatypeError:
        return False
    return True

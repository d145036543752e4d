"""Finds why a schema lacks an element, a class or an attribute, for both `check` and `explain`."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from teilint.findings import Message, Span, say
from teilint.findings.packing import packed
from teilint.graphs import closure
from teilint.namespaces import TEI, join
from teilint.odd import Customisation
from teilint.odd.model import Attribute, Spec
from teilint.odd.patterns import references_in
from teilint.odd.places import Element, Place
from teilint.phrasing import listing
from teilint.relaxng.grammar import Grammar
from teilint.schemas.causes.absences import LeftOut
from teilint.schemas.causes.blame import blame_for
from teilint.schemas.causes.obstacles import obstacles_to
from teilint.schemas.causes.restrictions import restrictions_of

_MOST_PARENTS = 5


class AbsenceFinder:
    """The reasons for what one customisation lacks. `grammar` is the validator's."""

    def __init__(self, customisation: Customisation, grammar: Grammar) -> None:
        self._customisation = customisation
        self._merged = customisation.merged
        self._specs = {**customisation.source.specs, **self._merged.specs}
        self._wildcards = [each.payload.names for each in grammar.elements if each.payload.names.is_wildcard]
        self._positions: dict[Element, Span] = {}

    def record(self) -> dict[str, Any]:
        """JSON values for `absences`, which are cached with the schema."""
        customisation, merged = self._customisation, self._merged
        present = customisation.schema.elements()
        kept = [spec for spec in merged.specs.values() if spec.kind == "element"]
        successors = {spec.places[0].node: join(*merged.name_of(spec)) for spec in kept}
        source_namespace = TEI if customisation.source.namespace is None else customisation.source.namespace
        additions = [spec for spec in customisation.odd.specs if spec.mode == "add"]
        declared = {
            join(usual if spec.namespace is None else spec.namespace, _local_name(spec)): spec
            for specs, usual in (
                (customisation.source.specs.values(), source_namespace),
                (additions, merged.namespace),
            )
            for spec in specs
            if spec.kind == "element"
        }
        unreachable = {
            name: packed(self._unused(spec))
            for spec in kept
            if (name := join(*merged.name_of(spec))) not in present
        }
        renamed, left_out = {}, {}
        reasons: dict[LeftOut, int] = {}
        for name, spec in declared.items():
            if name in present or name in unreachable:
                continue
            if successor := successors.get(spec.places[0].node):
                renamed[name] = successor
            elif (reason := self._left_out(spec)).obstacles:
                left_out[name] = reasons.setdefault(reason, len(reasons))
        return {
            "unreachable": unreachable,
            "renamed": renamed,
            "left_out": left_out,
            "reasons": list(reasons),
            "restrictions": restrictions_of(customisation),
        }

    def advice(self, spec: Spec) -> Message:
        """What would bring in a spec that the grammar lacks."""
        if self._merged.specs.get(spec.key) is spec:
            return self._unused(spec)
        return self._left_out(spec).advice(_local_name(spec))

    def attribute_advice(self, key: str, attribute: Attribute, originals: Mapping[str, Spec]) -> Message:
        """Why the spec `key` lacks an attribute that it has among the `originals`.

        It begins with the line that `check` blames, if one line is to blame.
        """
        record = restrictions_of(self._customisation)
        line = blame_for(record).of_attribute(key, join(*attribute.definition.key)) if record else None
        name, specs = attribute.definition.ident, self._merged.specs
        route = _route(originals, key, attribute.origin) or [key]
        for member, owner in zip([None, *route], route, strict=False):
            touches = self._merged.touches_of(owner, "attribute", name)
            if place := next((each.place for each in reversed(touches) if each.action == "delete"), None):
                span, label = place.position(), originals[owner].label
                return line or say(
                    "blame.deletes-attribute", file=span.file, line=span.line, spec=label, name=name
                )
            if owner not in specs:
                advice = say("absences.class-left-out", key=owner).then(self.advice(originals[owner]))
            elif member and all(each.key != owner for each in specs[member].memberships):
                advice = say("absences.class-dropped", key=owner, member=originals[member].label)
            else:
                continue
            return line.then(advice) if line else advice
        return line or say("absences.attribute-not-kept", spec=originals[attribute.origin].label)

    def _left_out(self, spec: Spec) -> LeftOut:
        obstacles = obstacles_to(self._customisation, spec)
        parent = next((each.parent for each in obstacles if each.parent), None)
        # The ODD's own deletion would also remove what it took from the release.
        is_deleted = any(each.kind in ("deleted", "module-deleted") and not each.parent for each in obstacles)
        release = ""
        if parent and parent.release and spec.places[0].is_in_release and not is_deleted:
            release = "starter" if parent.release == "starter" else f"tei:{parent.release}"
        spans = [(each.kind, self._position(each.place)) for each in obstacles]
        return LeftOut(
            spec.kind,
            spec.ident.removesuffix(_local_name(spec)),
            spec.module or "",
            tuple((kind, span.file, span.line) for kind, span in spans),
            parent.name if parent else "",
            release,
        )

    def _position(self, place: Place) -> Span:
        if place.node not in self._positions:
            self._positions[place.node] = place.position()
        return self._positions[place.node]

    def _unused(self, spec: Spec) -> Message:
        """Advice on a spec that the ODD selects, and that pruning drops."""
        if spec.kind in ("model", "atts"):
            return say("absences.no-attributes" if spec.kind == "atts" else "absences.no-members")
        if spec.kind != "element":
            return say("absences.unused")
        name = join(*self._merged.name_of(spec))
        is_admitted = any(names.holds(name) for names in self._wildcards)
        fact = say("absences.only-in-wildcards" if is_admitted else "absences.unreachable")
        parents = self._possible_parents(spec)
        if absent := [each.label for each in parents if each.key not in self._merged.specs]:
            return fact.then(say("absences.select-parent", parents=listing(absent, most=_MOST_PARENTS)))
        if parents:
            labels = listing([each.label for each in parents], most=_MOST_PARENTS)
            return fact.then(say("absences.parents-unreachable", parents=labels))
        return fact.then(say("absences.give-parent"))

    def _possible_parents(self, spec: Spec) -> list[Spec]:
        """The elements outside the grammar that could hold it."""
        specs = self._specs

        def holders(key: str) -> set[str]:
            return self._holders[key] if key == spec.key or specs[key].kind != "element" else set()

        keys = closure([spec.key], holders) - {spec.key} - self._customisation.schema.reachable
        parents = (specs[key] for key in keys if specs[key].kind == "element")
        return sorted(parents, key=lambda each: (each.key.casefold(), each.key))

    @cached_property
    def _holders(self) -> dict[str, set[str]]:
        """For each spec, its model classes and the specs whose content refers to it."""
        specs = self._specs
        holders: dict[str, set[str]] = defaultdict(set)
        for key, spec in specs.items():
            holders[key] |= {
                m.key for m in spec.memberships if m.key in specs and specs[m.key].kind == "model"
            }
            for part in references_in(spec.content):
                holders[part.key].add(key)
        return holders


def _local_name(spec: Spec) -> str:
    return spec.ident.rpartition(":")[2]


def _route(specs: Mapping[str, Spec], start: str, goal: str) -> list[str] | None:
    """The chain of memberships that leads from one spec to a class."""
    routes, seen = [[start]], {start}
    for route in routes:
        if route[-1] == goal:
            return route
        onward = [
            each.key for each in specs[route[-1]].memberships if each.key in specs and each.key not in seen
        ]
        seen.update(onward)
        routes += [[*route, key] for key in onward]
    return None

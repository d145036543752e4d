"""Attributes that compete for one name on an element or class."""

from collections.abc import Mapping

from teilint.findings import say
from teilint.odd.diagnose.equivalence import accept_the_same
from teilint.odd.diagnose.mentions import label
from teilint.odd.model import AttDef, Attribute, Spec, ancestry, definitions
from teilint.odd.patterns import Name
from teilint.odd.places import Place, Warnings


class AttributeConflicts:
    """Fills `in_force` from the spec's classes and attRefs, and warns where they conflict."""

    def __init__(
        self, spec: Spec, specs: Mapping[str, Spec], in_force: dict[Name, Attribute], warnings: Warnings
    ) -> None:
        self._spec = spec
        self._specs = specs
        self._in_force = in_force
        self._warnings = warnings
        self._routes: list[tuple[Mapping[Name, Attribute], Place]] = []
        self._losers: list[tuple[Attribute, Attribute, Place]] = []

    def receive(self, offered: Mapping[Name, Attribute], route: Place) -> None:
        """Adds attributes. Of two routes to one the first wins, unless the second overrides it."""
        in_force = self._in_force
        self._routes.append((offered, route))
        if in_force.keys().isdisjoint(offered):
            in_force.update(offered)
            return
        for key, new in offered.items():
            old = in_force.get(key)
            if old is None or (old is not new and self._overrides(new, old)):
                in_force[key] = new
            elif old is not new and not self._overrides(old, new):
                self._losers.append((old, new, route))

    def report(self) -> None:
        """Warns of the conflicts. Call it once the spec's own attDefs are carried out."""
        if not self._warnings.documents:
            return
        for winner, loser, route in self._losers:
            if not self._is_settled(winner) and not accept_the_same(winner.definition, loser.definition):
                self._disagreement(winner, loser, route)
        for key, attribute in self._in_force.items():
            if attribute.name != key:
                self._renaming(attribute)

    def _overrides(self, new: Attribute, old: Attribute) -> bool:
        return new.origin == old.origin and old.owner in (old.origin, *ancestry(new.owner, self._specs))

    def _is_settled(self, winner: Attribute) -> bool:
        """Whether the spec deletes the attribute or declares it afresh, so that neither class counts."""
        key, leaves = winner.definition.key, definitions(self._spec)
        return key not in self._in_force or any(leaf.key == key and leaf.mode != "change" for leaf in leaves)

    def _disagreement(self, winner: Attribute, loser: Attribute, route: Place) -> None:
        key = winner.definition.key
        first = next(place for offered, place in self._routes if offered.get(key) is winner)
        message = say(
            "conflicting-attributes.classes",
            name=winner.definition.ident,
            winner=winner.owner,
            loser=loser.owner,
        )
        if place := next(filter(self._warnings.owns, (route, first)), None):
            self._warnings.add(
                place, message.then(say("conflicting-attributes.on-spec", spec=label(self._spec)))
            )
        elif place := self._own_place(loser) or self._own_place(winner):
            self._warnings.add(place, message.then(say("conflicting-attributes.on-members")))

    def _renaming(self, renamed: Attribute) -> None:
        others = (each for each in self._in_force.values() if each is not renamed)
        other = next((each for each in others if each.name == renamed.name), None)
        if other and (place := self._own_place(renamed)):
            message = say(
                "conflicting-attributes.renamed",
                name=renamed.definition.ident,
                new_name=renamed.name.local,
                spec=label(self._spec),
            )
            self._warnings.add(place, message)

    def _own_place(self, attribute: Attribute) -> Place | None:
        return next(filter(self._warnings.owns, reversed(attribute.definition.places)), None)


class Exemptions:
    """Members that escape what the ODD demands of a class's attribute, as the source defines theirs anew."""

    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings
        self._found: dict[tuple[Place, str], list[str]] = {}

    def note(self, spec: Spec, inherited: AttDef, result: AttDef) -> None:
        owns, values = self._warnings.owns, inherited.values
        if not owns(inherited.places[-1]) or owns(result.places[-1]):
            return
        place = None
        if values and values.type == "closed" and owns(values.place):
            allowed = {item.ident for item in values.items}
            kept = result.values
            if not kept or kept.type != "closed" or any(item.ident not in allowed for item in kept.items):
                place = values.place
        if inherited.places[-1].node.get("usage") == "req" and result.usage != "req":
            place = place or inherited.places[-1]
        if place:
            self._found.setdefault((place, inherited.ident), []).append(spec.ident)

    def report(self) -> None:
        for (place, name), members in self._found.items():
            advice = say("conflicting-attributes.exempt", members=sorted(members))
            self._warnings.add(place, say("conflicting-attributes.overridden", name=name).then(advice))

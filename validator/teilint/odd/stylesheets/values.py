"""Value lists in changed attributes, where the TEI Stylesheets assume no default for a mode or a type."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from teilint.findings import Message, say
from teilint.odd.model import AttDef, CustomisedSchema, Spec, definitions
from teilint.odd.patterns import ValList
from teilint.odd.places import Element, Place
from teilint.odd.stylesheets.attributes import is_dropped
from teilint.odd.stylesheets.divergence import Divergence, changing_attribute, customised, is_change
from teilint.odd.syntax import T, token


def find(schema: CustomisedSchema) -> Iterator[Divergence]:
    for spec in customised(schema):
        for own in definitions(spec):
            attribute = schema.attributes[spec.key].by_key.get(own.key) if own.values else None
            if attribute and not is_dropped(spec, own):
                yield from _History(spec, own, attribute.definition).divergences()


class _History:
    """`own` is what the spec says of the attribute; `in_force` also has what it inherits."""

    def __init__(self, spec: Spec, own: AttDef, in_force: AttDef) -> None:
        self._spec = spec
        self._own = own
        self._lists = [
            place.at(node) for place in in_force.places for node in place.node.iterchildren(T + "valList")
        ]
        self._type = in_force.values.type if in_force.values else None

    def divergences(self) -> Iterator[Divergence]:
        # What a later list replaces is of no account.
        stated = (i for i, each in enumerate(self._lists) if token(each.node, "mode") not in (None, "change"))
        first = max(stated, default=0)
        changes = [place for place in self._own.places if is_change(place)]
        for index, place in enumerate(self._lists[first:], first):
            holder = next((each for each in changes if each.node is place.node.getparent()), None)
            if holder is None or place.is_in_release:
                continue
            is_declared_here = holder is not self._own.places[0]
            if is_change(place) and (is_declared_here or index):
                yield from self._changed(place, [each.node for each in self._lists[first:index]])
            elif is_declared_here and not token(place.node, "mode") and self._is_in_force(place):
                warning = say("unportable-values.list-without-mode", attribute=self._own.ident)
                yield self._divergence(place, warning, lambda _: None)

    def _is_in_force(self, place: Place) -> bool:
        """Beside a list that is there already, we ignore one without a mode too."""
        values = self._own.values
        return values is not None and any(item.place.node.getparent() is place.node for item in values.items)

    def _changed(self, place: Place, earlier: list[Element]) -> Iterator[Divergence]:
        attribute = self._own.ident
        if place == self._lists[-1] and not token(place.node, "type") and self._type == "closed":
            warning = say("unportable-values.list-without-type", attribute=attribute)
            opened = self._divergence(place, warning, lambda values: replace(values, type="open"))
            yield opened._replace(ignored=False)
        known = {item.get("ident") for each in earlier for item in each.iterchildren(T + "valItem")}
        items = place.node.iterchildren(T + "valItem")
        lost = [n for n in items if token(n, "mode") in (None, "change") and n.get("ident") not in known]
        if lost:

            def without(values: ValList) -> ValList:
                return replace(values, items=tuple(i for i in values.items if i.place.node not in lost))

            names = [node.get("ident", "") for node in lost]
            warning = say("unportable-values.item-without-mode", attribute=attribute, values=names)
            yield self._divergence(place.at(lost[0]), warning, without)._replace(laxer=False)

    def _divergence(
        self, place: Place, warning: Message, change: Callable[[ValList], ValList | None]
    ) -> Divergence:
        key = self._own.key
        reread = changing_attribute(
            self._spec, key, lambda each: replace(each, values=each.values and change(each.values))
        )
        return Divergence(place, warning, self._spec.key, "attributes", reread, (key,))

"""What an ODD takes away from its source, and by which lines. `blame` reads this record.

It is a graph of what may hold what: elements, classes and macros by their keys, `@name` and `#text`.
It has the source's steps and the ODD's. A node or a step that the ODD removes is marked with that line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from teilint.namespaces import TEI, join
from teilint.odd import Customisation
from teilint.odd.model import AttDef, AttRef, Spec, Touch, ancestry, definitions
from teilint.odd.patterns import TEXT, Ref, walk
from teilint.odd.places import Place
from teilint.schemas.causes.blame import TEXT_NODE, Cut, OddRestrictions, compressed
from teilint.schemas.causes.obstacles import obstacles_to

_EXPANSION = re.compile(r"(_alternation|_sequence\w*|\.attributes)$")


def restrictions_of(customisation: Customisation) -> str:
    """The record, packed, as only a document with errors needs it. Empty if nothing is taken away."""
    merged, source = customisation.merged, customisation.source
    if merged.specs.keys() >= source.specs.keys() and all(t.action == "select" for t in merged.touches):
        return ""
    return compressed(_RestrictionFinder(customisation).restrictions())


class _RestrictionFinder:
    def __init__(self, customisation: Customisation) -> None:
        self._customisation = customisation
        self._old, self._new = customisation.source.specs, customisation.merged.specs
        self._cuts: dict[Cut, int] = {}
        self._lines: dict[object, tuple[str, int]] = {}
        self._touches: defaultdict[str, list[Touch]] = defaultdict(list)
        for touch in customisation.merged.touches:
            self._touches[touch.key].append(touch)
        self._documents = {id(touch.place.document) for touch in customisation.merged.touches}
        self._members: defaultdict[str, set[str]] = defaultdict(set)
        for spec in {**self._old, **self._new}.values():
            for membership in spec.memberships:
                self._members[membership.key].add(spec.key)

    def restrictions(self) -> OddRestrictions:
        merged, source = self._customisation.merged, self._customisation.source
        steps: defaultdict[str, list[str]] = defaultdict(list)
        removed: defaultdict[str, dict[str, int]] = defaultdict(dict)
        absent, keys = {}, {}
        deleted: dict[str, int | None] = {}
        usual = TEI if source.namespace is None else source.namespace
        # What the ODD has comes last, and so wins a name.
        for key in (*(key for key in self._old if key not in self._new), *self._new):
            old, new = self._old.get(key), self._new.get(key)
            spec = new or self._old[key]
            kept = dict.fromkeys(self._steps(spec))
            for start, end in kept:
                steps[start].append(end)
            if new is None:
                absent[key] = self._absence(spec)
            elif old and old is not new:
                for start, end in self._steps(old):
                    if (start, end) not in kept and (cut := self._removal(key, start, end)) is not None:
                        removed[start][end] = cut
            if spec.kind == "element":
                name = (
                    merged.name_of(new)
                    if new
                    else (usual if spec.namespace is None else spec.namespace, spec.ident)
                )
                keys[join(*name)] = key
                deleted |= self._deleted_attributes(spec)
        lists: dict[str, tuple[int, list[str] | None]] = {}
        required: dict[str, int] = {}
        for key in (key for key, spec in self._new.items() if spec.kind == "element"):
            attributes = self._customisation.schema.attributes.get(key)
            for each in attributes.by_key.values() if attributes else ():
                if each.owner in self._touches:
                    subject = f"{key} @{join(*each.name)}"
                    lists |= self._closed_list(subject, key, each.definition)
                    required |= self._requirement(subject, key, each.definition)
        return OddRestrictions(list(self._cuts), keys, steps, removed, absent, deleted, lists, required)

    def _steps(self, spec: Spec) -> Iterator[tuple[str, str]]:
        """The steps that a spec declares. A model class leads to its members, a member to attributes."""
        for membership in spec.memberships:
            owner = self._new.get(membership.key) or self._old.get(membership.key)
            yield (spec.key, membership.key) if owner and owner.kind == "atts" else (membership.key, spec.key)
        for leaf in spec.attributes.leaves():
            if isinstance(leaf, AttDef) and leaf.mode in ("add", "replace"):
                yield spec.key, f"@{join(*leaf.key)}"
            elif isinstance(leaf, AttRef) and leaf.owner and not leaf.name and leaf.mode != "delete":
                yield spec.key, leaf.owner
        for part in walk(spec.content, enter=False) if spec.kind != "data" else ():
            if part == TEXT:
                yield spec.key, TEXT_NODE
            elif isinstance(part, Ref) and part.kind != "data":
                yield from ((spec.key, end) for end in self._referred(part))

    def _referred(self, reference: Ref) -> list[str]:
        key = reference.key
        if key not in self._new and key not in self._old:
            key = _EXPANSION.sub("", key.removeprefix(self._customisation.merged.settings.prefix))
        if reference.include is None and not reference.exclude:
            return [key]
        members = self._members[key].difference(reference.exclude)
        return sorted(members if reference.include is None else members.intersection(reference.include))

    def _cut(self, how: str, place: Place, subject: str = "", other: str = "") -> int:
        if place.node not in self._lines:
            span = place.position()
            self._lines[place.node] = span.file, span.line
        return self._cuts.setdefault(Cut(how, *self._lines[place.node], subject, other), len(self._cuts))

    def _touch(self, key: str, aspect: str, detail: str | None, *actions: str) -> Place | None:
        fitting = (t for t in self._touches.get(key, ()) if (t.aspect, t.detail) == (aspect, detail))
        return next((t.place for t in reversed(list(fitting)) if t.action in actions), None)

    def _absence(self, spec: Spec) -> int | None:
        """The line that keeps a spec out; None if no one line accounts for it."""
        obstacles = obstacles_to(self._customisation, spec)
        if len({each.place.node for each in obstacles}) != 1:
            return None
        kind, place, module = obstacles[-1].kind, obstacles[-1].place, spec.module or ""
        if kind == "deleted":
            return self._cut("deletes", place, spec.label)
        if kind == "module-deleted":
            return self._cut("deletes-module", place, module)
        if kind in ("except", "include"):
            return self._cut("leaves-out", place, spec.label, module)
        return self._cut("lacks-module", place, module) if kind == "unselected" and module else None

    def _removal(self, key: str, start: str, end: str) -> int | None:
        """The line that removes a step from the spec `key`."""
        label, other = self._new[key].label, end if start == key else start
        if end.startswith("@"):
            name = next(each.ident for each in definitions(self._old[key]) if f"@{join(*each.key)}" == end)
            if place := self._touch(key, "attribute", name, "delete"):
                return self._cut("deletes-attribute", place, label, name)
            if place := self._narrowing(key):
                return self._cut("deletes-attribute", place, label, name)
        elif any(each.key == other for each in self._old[key].memberships) and (
            place := self._touch(key, "classes", other, "delete")
            or self._touch(key, "classes", None, "replace")
            or self._narrowing(other)
        ):
            return self._cut("drops-class", place, label, other)
        elif start == key and (place := self._touch(key, "content", None, "replace")):
            is_attributes = end in self._old and self._old[end].kind == "atts"
            if not is_attributes:
                return self._cut("new-content", place, label)
        place = self._touch(key, "spec", None, "replace")
        return None if place is None else self._cut("replaces", place, label)

    def _narrowing(self, key: str) -> Place | None:
        """A classRef with `include` or `except`."""
        selections = (
            each for each in self._customisation.odd.selections if (each.kind, each.key) == ("class", key)
        )
        return next((each.place for each in selections if each.is_restricted), None)

    def _is_in_odd(self, place: Place) -> bool:
        return id(place.document) in self._documents

    def _deleted_attributes(self, spec: Spec) -> dict[str, int | None]:
        """The attributes that an element deletes, whatever its classes offer. A source's have no line."""
        return {
            f"{spec.key} @{join(*each.key)}": (
                self._cut("deletes-attribute", each.places[-1], spec.label, each.ident)
                if self._is_in_odd(each.places[-1])
                else None
            )
            for each in definitions(spec)
            if each.mode == "delete"
        }

    def _originals(self, key: str, definition: AttDef) -> list[AttDef]:
        """What the source says of an attribute of this element."""
        owners = (self._old[each] for each in sorted(ancestry(key, self._old)) if each in self._old)
        return [each for spec in owners for each in definitions(spec) if each.key == definition.key]

    def _closed_list(self, subject: str, key: str, new: AttDef) -> dict[str, tuple[int, list[str] | None]]:
        if not (new.values and new.values.type == "closed" and self._is_in_odd(new.values.place)):
            return {}
        closed = [
            old.values for old in self._originals(key, new) if old.values and old.values.type == "closed"
        ]
        before = [item.ident for values in closed for item in values.items] if closed else None
        return {subject: (self._cut("closes-list", new.values.place, "", new.ident), before)}

    def _requirement(self, subject: str, key: str, new: AttDef) -> dict[str, int]:
        places = [each for each in new.places if each.node.get("usage") == "req" and self._is_in_odd(each)]
        if new.usage != "req" or not places or any(old.usage == "req" for old in self._originals(key, new)):
            return {}
        return {subject: self._cut("requires", places[-1], "", new.ident)}

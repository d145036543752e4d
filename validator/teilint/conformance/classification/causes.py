"""Trace a widening back to the line of the ODD that causes it."""

from collections.abc import Container, Iterable, Iterator
from typing import Literal, NamedTuple

from teilint.conformance.classification.lineage import declares_anew, is_addition
from teilint.conformance.compare.widening import ATTRIBUTE_KINDS, Widening
from teilint.namespaces import TEI, TEI_EXAMPLES, XML, join, split
from teilint.odd import Customisation
from teilint.odd.model import Attribute, Spec, Touch
from teilint.odd.patterns import Group, Pattern, Ref, Repeat
from teilint.odd.places import Place

# Every TEI document has these, under these names.
MANDATORY = frozenset(
    join(TEI, name)
    for name in ("teiHeader", "fileDesc", "titleStmt", "title", "publicationStmt", "sourceDesc")
)
ROOTS = frozenset((join(TEI, "TEI"), join(TEI, "teiCorpus")))
# A name in any other namespace is a clean extension.
NOT_OWN = frozenset(("", TEI, TEI_EXAMPLES, XML))

# What declares a name that TEI does not have there. `fixed` is XML itself.
Declarer = Literal["spec", "tei", "pattern", "wildcard", "fixed"]
# What gives one of TEI's elements another namespace. `source` is an ODD on which this one builds.
Mover = Literal["schema", "element", "source"]


class Cause(NamedTuple):
    """The line to blame for a widening, if one is. `renames` is the TEI name that a new one replaces."""

    place: Place | None
    renames: str | None = None
    has_equiv: bool = False
    declarer: Declarer = "spec"
    mover: Mover | None = None


class Causes:
    """Finds causes. `tei_names` are those of TEI's elements; `copies` are a wildcard's copies."""

    def __init__(
        self, customisation: Customisation, tei_names: Iterable[str], copies: Container[object]
    ) -> None:
        self._copies = copies
        self.customisation = customisation
        self.schema = schema = customisation.merged
        self.elements = {
            join(*schema.name_of(spec)): spec for spec in schema.specs.values() if spec.kind == "element"
        }
        self.touches: dict[str, list[Touch]] = {}
        for touch in reversed(schema.touches):
            if touch.action != "select":
                self.touches.setdefault(touch.key, []).append(touch)
        self._uses: dict[str, list[str]] = {}
        by_local = {split(name)[1]: name for name in tei_names}
        # For each element that is TEI's under another name or in another namespace, its name in TEI.
        self.originals = {
            name: original
            for name, spec in self.elements.items()
            if (original := by_local.get(spec.ident, name)) != name and not is_addition(customisation, spec)
        }

    def of(self, widening: Widening) -> Cause:
        kind, name = widening.difference.kind, widening.difference.name
        holder = self.elements.get(widening.route.name)
        if kind == "element":
            return self._of_move(widening.route.name) or self._of_new_element(widening)
        if kind == "unchecked":
            return Cause(self._around(widening), declarer="wildcard")
        if holder is None:
            return Cause(self._imported(widening.route.name), declarer="pattern")
        if kind in ATTRIBUTE_KINDS:
            return self._of_attribute(holder, name, kind)
        return Cause(_first(self._of_content(holder, widening)))

    def selection_of(self, name: str) -> Place | None:
        """The line that deletes a TEI element, or that selects its module without it."""
        key = split(name)[1]
        module = spec.module if (spec := self.customisation.source.specs.get(key)) else None
        selections = (each.place for each in self.customisation.odd.selections if each.key == module)
        return self.deletion_of(name) or _first(selections)

    def deletion_of(self, name: str) -> Place | None:
        return _first(self._touched([split(name)[1]], "spec", "delete"))

    def is_caused_by_tei(self, widening: Widening) -> bool:
        """Whether an element came unasked with its module, and needs one that only another module has."""
        holder, stock = self.elements.get(widening.route.name), self.customisation.source.specs
        if holder is None or any(self._touched([holder.key], "content")):
            return False
        children = widening.difference.details
        needed = [stock.get(split(name)[1]) for name in children]
        if not all(spec and spec.module != holder.module for spec in needed):
            return False
        selections = self.customisation.odd.selections
        is_asked_for = any(
            holder.ident in ((each.include or ()) if each.key == holder.module else (each.key,))
            for each in selections
        )
        is_left_out = any(map(self.deletion_of, children)) or any(
            spec and spec.module == each.key and spec.ident in each.exclude
            for spec in needed
            for each in selections
        )
        return bool(children) and not is_asked_for and not is_left_out

    def _touched(self, keys: Iterable[str], aspect: str, *actions: str) -> Iterator[Place]:
        touches = (touch for key in keys for touch in self.touches.get(key, ()))
        return (t.place for t in touches if t.aspect == aspect and (not actions or t.action in actions))

    def _of_move(self, name: str) -> Cause | None:
        """An element that is given a name and a namespace of its own is an extension, unless TEI needs it."""
        original = self.originals.get(name)
        if original is None or split(original)[0] == split(name)[0]:
            return None
        spec, odd = self.elements[name], self.customisation.odd
        if spec.namespace is None:
            return Cause(odd.place, mover="source" if odd.settings.namespace is None else "schema")
        if split(name)[1] != spec.ident and original not in MANDATORY | ROOTS:
            return None
        stating = (each.places[0] for each in odd.specs if each.namespace == spec.namespace)
        place = next((each for each in stating if each in spec.places), None)
        return Cause(place, has_equiv=bool(spec.docs.all("equiv")), mover="element" if place else "source")

    def _of_new_element(self, widening: Widening) -> Cause:
        name, is_wildcard = widening.route.name, widening.route.is_wildcard
        if not is_wildcard and (spec := self.elements.get(name)):
            is_renamed = spec.ident != split(name)[1] and name in self.originals
            place = _first(self._touched([spec.key], "name")) if is_renamed else None
            place = place or _first(self._touched([spec.key], "spec")) or _own(spec.places[-1])
            declarer: Declarer = "spec" if _own(spec.places[0]) else "tei"
            return Cause(place, spec.ident if is_renamed else None, bool(spec.docs.all("equiv")), declarer)
        if not is_wildcard and (place := self._imported(name)):
            return Cause(place, declarer="pattern")
        return Cause(self._around(widening), declarer="wildcard" if is_wildcard else "pattern")

    def _around(self, widening: Widening) -> Place | None:
        """What decides the content of the nearest declared element that holds this one."""
        route = widening.route.parent
        while route and (route.name not in self.elements or route.element in self._copies):
            route = route.parent
        return _first(self._of_content(self.elements[route.name], widening)) if route else None

    def _imported(self, name: str) -> Place | None:
        """The moduleRef that imports a grammar; of several, one whose file is named like the namespace."""
        place = self.customisation.odd.place
        references = [ref for ref in place.node.iter(f"{{{TEI}}}moduleRef") if ref.get("url")]
        if not references:
            return None
        hint = split(name)[0].lower()
        fitting = (ref for ref in references if ref.get("url", "").rpartition("/")[2][:3].lower() in hint)
        return place.at(next(fitting, references[0]))

    def _of_content(self, holder: Spec, widening: Widening) -> Iterator[Place | None]:
        kind, name = widening.difference.kind, widening.difference.name
        used = self._used_by(holder.key, holder.content)
        yield from self._touched([holder.key], "content")
        if kind == "child" and (child := self.elements.get(name)):
            yield from self._joined_classes(child, set(used))
        yield from self._touched(used, "content")
        if kind == "missing-child":
            yield from map(self.selection_of, widening.difference.details)
            yield from self._touched(used, "spec", "delete")
        yield from self._touched([holder.key, *used], "spec", "replace", "add")
        yield from (
            each.place for each in self.customisation.odd.selections if each.key == holder.key and each.source
        )
        yield _own(holder.places[-1])

    def _joined_classes(self, spec: Spec, through: set[str]) -> Iterator[Place]:
        """The added memberships of `spec` and of its classes that lead to one of the classes `through`."""
        for key in self._classes_of(spec.key):
            stock = self.customisation.source.specs.get(key)
            before = {membership.key for membership in stock.memberships} if stock else set()
            for touch in self.touches.get(key, ()):
                is_new = touch.aspect == "classes" and touch.action != "delete" and touch.detail not in before
                if is_new and touch.detail and not through.isdisjoint(self._classes_of(touch.detail)):
                    yield touch.place

    def _classes_of(self, key: str, *, stock: bool = False) -> list[str]:
        """`key` and all above it; with `stock`, as the source has them."""
        specs, keys = self.customisation.source.specs if stock else self.schema.specs, [key]
        for each in keys:
            keys += [m.key for m in specs[each].memberships if m.key not in keys] if each in specs else []
        return keys

    def _used_by(self, owner: str, pattern: Pattern | None) -> list[str]:
        """The classes, macros and datatypes that a pattern refers to, directly or not."""
        if owner not in self._uses:
            keys: list[str] = []
            pending = [pattern]
            for each in pending:
                if isinstance(each, Group | Repeat):
                    pending += each.items if isinstance(each, Group) else [each.item]
                elif isinstance(each, Ref) and each.key not in keys:
                    spec = self.schema.specs.get(each.key)
                    if each.kind != "element" and (spec is None or spec.kind != "element"):
                        keys.append(each.key)
                        pending.append(spec.content if spec else None)
            self._uses[owner] = keys
        return self._uses[owner]

    def _of_attribute(self, holder: Spec, name: str, kind: str) -> Cause:
        in_force = self.schema.attributes[holder.key].by_key.values()
        attribute = next((each for each in in_force if join(*each.name) == name), None)
        place = _first(self._attribute_places(holder, attribute, split(name)[1], kind))
        if attribute is None or kind != "attribute":
            return Cause(place, declarer="pattern")
        definition = attribute.definition
        is_teis = not declares_anew(self.customisation, definition.places[0])
        renames = definition.ident if is_teis and definition.key != attribute.name else None
        declarer: Declarer = "fixed" if split(name)[0] == XML else "spec"
        if not self._is_added(attribute):
            declarer = "tei"
        return Cause(place, renames, bool(definition.docs.all("equiv")), declarer)

    def _attribute_places(
        self, holder: Spec, attribute: Attribute | None, local: str, kind: str
    ) -> Iterator[Place | None]:
        classes = [*self._classes_of(holder.key), *self._classes_of(holder.key, stock=True)]
        ident = attribute.definition.key.local if attribute else local
        touches = (
            touch for key in classes for touch in self.touches.get(key, ()) if touch.aspect == "attribute"
        )
        changes = [touch.place for touch in touches if (touch.detail or "").rpartition(":")[2] == ident]
        if attribute and kind == "attribute":
            yield from self._joined_classes(
                holder, {attribute.origin} if not self._is_added(attribute) else set()
            )
        yield from changes
        if attribute and (datatype := attribute.definition.datatype):
            yield from self._touched(
                self._used_by(f"{attribute.owner}/@{ident}", datatype.pattern), "content"
            )
        if attribute is None:
            yield from self._touched(classes, "spec", "delete")
            yield from self._touched(classes, "classes", "delete", "replace")
        yield from self._touched(classes, "spec", "replace", "add")
        yield _own(attribute.definition.places[-1] if attribute else holder.places[-1])

    def _is_added(self, attribute: Attribute) -> bool:
        return _own(attribute.definition.places[0]) is not None


def _own(place: Place) -> Place | None:
    """The place, unless it is in a TEI release, which is not the user's to fix."""
    return None if isinstance(place.document, str) else place


def _first(places: Iterable[Place | None]) -> Place | None:
    return next(filter(None, places), None)

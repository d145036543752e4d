"""Reads content models and datatypes in pure ODD, which may hold RELAX NG."""

from teilint.findings import say
from teilint.namespaces import XML_LANG
from teilint.odd import syntax
from teilint.odd.documentation import Docs
from teilint.odd.patterns import (
    EMPTY,
    EVERY_ELEMENT,
    EXPANSIONS,
    TEXT,
    AltIdents,
    AnyElement,
    Data,
    Facets,
    Group,
    GroupKind,
    Pattern,
    Ref,
    RefKind,
    Repeat,
    ValItem,
    ValList,
    grouped,
    repeated,
)
from teilint.odd.places import BrokenOdd, Element, Place
from teilint.odd.read.relaxng import RelaxNgReader, Scope
from teilint.odd.read.vocabulary import FORMS, PATTERNS
from teilint.odd.syntax import R, T, required, token, tokens

MAX_NESTING = 100
_LEAVES = {T + "textNode": TEXT, T + "empty": EMPTY}
_REFS: dict[str, RefKind] = {T + "elementRef": "element", T + "classRef": "class", T + "macroRef": "macro"}
_GROUPS: dict[str, GroupKind] = {T + "sequence": "group", T + "alternate": "choice"}
_GROUPS[T + "interleave"] = "interleave"


class PatternReader(RelaxNgReader):
    def content(self, place: Place, *, datatype: bool = False) -> Pattern | None:
        """What a <content> or <datatype> holds."""
        literal = token(place.node, "autoPrefix") in ("false", "0")
        items = self._each(place, Scope("literal" if literal else "pattern", datatype))
        for item in items:
            if isinstance(item, ValList) and item.type in ("open", "semi"):
                self._parts.omit(item.place, say("ignored-odd-markup.list-is-closed", type=item.type), "type")
        if place.node.tag == T + "content" and token(place.node, "allowText") in ("true", "1"):
            return Group("mixed", items or (EMPTY,))
        return grouped("group", items) if items else None

    def datatype(self, place: Place) -> Pattern:
        """A <dataRef> that stands alone."""
        return self._pattern(place, Scope(datatype=True)) or EMPTY

    def values(self, place: Place) -> ValList:
        items = []
        for at in map(place.at, self._parts.of(place)):
            renamed = self.alt_idents(list(map(at.at, self._parts.of(at))))
            with self._parts.tolerating:
                ident = required(at, "ident") if (stated := at.node.get("ident")) is None else stated
                until = at.node.get("validUntil")
                items.append(ValItem(ident, self._parts.mode(at), renamed, until, Docs((at.node,)), at))
        has_mode = bool(token(place.node, "mode"))
        return ValList(token(place.node, "type"), self._parts.mode(place), tuple(items), place, has_mode)

    def alt_idents(self, places: list[Place]) -> AltIdents:
        found: dict[str, str] = {}
        for place in places:
            language, name = (
                (place.node.get(XML_LANG) or "").lower(),
                " ".join(self._parts.text(place).split()),
            )
            if not name:
                self._parts.omit(place, say("ignored-odd-markup.empty-name"))
            elif found.setdefault(language, name) != name:
                self._parts.omit(place, say("repeated-odd-part.name", name=name, first=found[language]))
        return tuple(found.items())

    def _pattern(self, place: Place, scope: Scope) -> Pattern | None:
        self._budget.spend(place)
        if scope.depth > MAX_NESTING:
            raise BrokenOdd(place, say("limit-exceeded.nesting", most=MAX_NESTING))
        if not isinstance(tag := place.node.tag, str):
            return Ref("element", EVERY_ELEMENT)
        if tag in PATTERNS or (tag.startswith(R) and not self._parts.is_sound):
            with self._parts.tolerating:
                if tag.startswith(R):
                    return self._relaxng(place, scope.within(place.node))
                pattern = self._pure(place, tag, scope)
                if "minOccurs" not in FORMS[tag].applied:
                    return pattern
                return repeated(pattern, *self._parts.counts(place, self._files.limits))
        return _stand_in(place.node, scope) if self._parts.is_sound else None

    def _pure(self, place: Place, tag: str, scope: Scope) -> Pattern:
        node = place.node
        if tag in _GROUPS:
            is_unordered = tag == T + "sequence" and token(node, "preserveOrder") in ("false", "0")
            kind = "interleave" if is_unordered else _GROUPS[tag]
            kind = "list" if kind == "group" and scope.datatype else kind
            return Group(kind, self._each(place, scope._replace(depth=scope.depth + 1)))
        if tag == T + "dataRef":
            return self._data_ref(place)
        if tag == T + "valList":
            return self.values(place)
        self._parts.of(place)
        if tag in _REFS:
            key = required(place, self._parts.first(place, "key", "name") or "key")
            return _class_ref(place, key) if tag == T + "classRef" else Ref(_REFS[tag], key, place)
        if tag == T + "anyElement":
            self._parts.namespaces(place, "except")
            return AnyElement(tokens(node, "require") or (), syntax.exceptions(node, "except"))
        return _LEAVES[tag]

    def _data_ref(self, place: Place) -> Pattern:
        facets, stated = self._facets(place), self._parts.first(place, "name", "ref", "key") or "key"
        name = required(place, stated)
        if stated == "key":
            return Ref("data", name, place, facets=facets)
        if stated == "name":
            return Data(name.rpartition(":")[2], facets, place=place)
        library, _, name = name.partition("#")
        if (
            library.startswith(("http://www.w3.org/", "https://www.w3.org/"))
            and "xmlschema" in library.lower()
            and name
        ):
            return Data(name, facets, place=place)
        raise BrokenOdd(place, say("invalid-datatype.by-ref"), "ref")

    def _facets(self, place: Place) -> Facets:
        restriction = place.node.get("restriction")
        found = [] if restriction is None else [("pattern", restriction)]
        for at in map(place.at, self._parts.of(place)):
            self._parts.of(at)
            name, value = required(at, "name"), at.node.get("value")
            if not self._parts.is_sound or name in FORMS[T + "dataFacet"].values["name"]:
                found.append((name, required(at, "value") if value is None else value))
        return tuple(found)


def _class_ref(place: Place, key: str) -> Ref:
    node, expand = place.node, token(place.node, "expand")
    if expand and expand not in (known := [*EXPANSIONS, "alternation", "alternate"]):
        raise BrokenOdd(place, syntax.about_value(place, "expand", known[:-1])[0], "expand")
    expand = expand if expand in EXPANSIONS else None
    return Ref("class", key, place, expand, tokens(node, "include"), tokens(node, "except") or ())


def _stand_in(node: Element, scope: Scope) -> Pattern:
    """For a pattern of a later release: generous, since no document is to be blamed for what we lack."""
    if scope.datatype:
        return TEXT
    named = [Ref(_REFS[str(each.tag)], each.get("key", "")) for each in node.iter(*_REFS)]
    return Repeat(Group("choice", (TEXT, *(named or [Ref("element", EVERY_ELEMENT)]))), 0, None)

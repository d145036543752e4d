"""Reads one specification, as written."""

from collections.abc import Iterator

from teilint.findings import say
from teilint.namespaces import SCHEMATRON, SCHEMATRON_DIALECTS, XML, split
from teilint.odd import syntax
from teilint.odd.documentation import NO_DOCS, Docs
from teilint.odd.model import (
    AttDef,
    AttList,
    AttRef,
    AttributeDatatype,
    Constraint,
    Membership,
    Spec,
    SpecKind,
)
from teilint.odd.patterns import (
    EMPTY,
    TEXT,
    AltIdents,
    Data,
    Group,
    Mode,
    Pattern,
    Ref,
    Repeat,
    ValList,
    walk,
)
from teilint.odd.places import BrokenOdd, Budget, Element, Place
from teilint.odd.read.content import PatternReader
from teilint.odd.read.files import OddFiles
from teilint.odd.read.parts import PartReader
from teilint.odd.syntax import R, T, local_name, required, token
from teilint.phrasing import closest

_KINDS: dict[str, SpecKind] = {T + "elementSpec": "element", T + "macroSpec": "macro", T + "dataSpec": "data"}
SPEC_TAGS = (*_KINDS, T + "classSpec")
SCHEMES = ("schematron", "isoschematron")
_INCLUDES = (f"{{{SCHEMATRON}}}include", f"{{{SCHEMATRON}}}extends")
_SCHEMATRON = [f"{{{namespace}}}*" for namespace in SCHEMATRON_DIALECTS]
_Parts = dict[str, list[Element]]


class SpecReader:
    def __init__(self, files: OddFiles, *, is_sound: bool = False) -> None:
        self._files = files
        self._budget = Budget()
        self.parts = PartReader(is_sound=is_sound)
        self.patterns = PatternReader(files, self.parts)

    def spec(self, place: Place) -> Spec:
        node = place.node
        ident = syntax.checked_name(place, required(place, "ident"), "ident")
        parts = self.parts.by_name(place)
        kind = _KINDS.get(str(node.tag)) or _class_kind(node, ident)
        renamed = self._alt_idents(place, parts)
        namespace = token(node, "ns")
        prefix, colon, _ = (renamed[0][1] if renamed else ident).partition(":")
        if colon and namespace is None:
            namespace = syntax.namespace_of(place, prefix)
        mode = self.parts.mode(place)
        memberships_mode, memberships = self._memberships([place.at(e) for e in parts.get("classes", ())])
        lists = [self._attribute_list(place.at(each)) for each in parts.get("attList", ())]
        # A change keeps the kind of the class, whatever it says.
        if kind == "model" and mode != "change" and any(each.items for each in lists):
            self.parts.omit(place.at(parts["attList"][0]), say("ignored-odd-markup.model-class", name=ident))
        return Spec(
            kind=kind,
            key=ident,
            ident=ident,
            mode=mode,
            module=token(node, "module"),
            namespace=namespace,
            prefix=token(node, "prefix"),
            memberships=memberships,
            memberships_mode=memberships_mode,
            content=self._content(place, parts, datatype=kind == "data"),
            attributes=lists[0] if len(lists) == 1 and not lists[0].choice else AttList(False, tuple(lists)),
            constraints=self._constraints(place, parts),
            alt_idents=renamed,
            valid_until=node.get("validUntil"),
            docs=Docs((node,)),
            places=(place,),
        )

    def constraint(self, place: Place) -> Constraint:
        """A constraintSpec or a constraintDecl."""
        node, parts = place.node, self.parts.of(place)
        holders = [node] if node.tag == T + "constraintDecl" else parts
        body = tuple(
            child
            for each in holders
            for child in each.iterchildren("{*}*")
            if not str(child.tag).startswith(T)
        )
        ident, scheme, module = token(node, "ident") or "", token(node, "scheme"), token(node, "module")
        mode = self.parts.mode(place)
        # A change keeps the scheme, and what is nearly "schematron" is taken for that.
        is_other = (
            scheme not in SCHEMES and not closest(scheme, SCHEMES)
            if scheme
            else mode != "change" and bool(body)
        )
        if is_other and parts and not any(split(str(each.tag))[0] in SCHEMATRON_DIALECTS for each in body):
            if mode != "delete" and any(len(each) or (each.text or "").strip() for each in parts):
                self.parts.omit(place, say("unapplied-odd-markup.scheme", name=ident), "scheme", "unapplied")
        else:
            for each in parts:
                self.parts.of(place.at(each))
        included: dict[Element, Place] = {}
        self._gather_includes(place, included, ())
        return Constraint(ident, mode, scheme, body, included, module, Docs((node,)), place)

    def imported_rules(self) -> Iterator[Constraint]:
        """The Schematron in imported grammars. An editor runs it, as it is copied with the patterns."""
        for root in self.patterns.opened:
            holders = root.node.iter(R + "*")
            if body := tuple(node for each in holders for node in each.iterchildren(*_SCHEMATRON)):
                included: dict[Element, Place] = {}
                self._gather_includes(root, included, ())
                yield Constraint("imported", "add", "schematron", body, included, None, NO_DOCS, root)

    def _gather_includes(self, place: Place, found: dict[Element, Place], trail: tuple[Element, ...]) -> None:
        for node in place.node.iter(*_INCLUDES):
            if target := token(node, "href"):
                if node in trail:
                    raise BrokenOdd(place.at(node), say("circular-reference.include", target=target), "href")
                if node not in found:
                    found[node] = self._files.follow(place.at(node), "href", target)
                self._budget.spend(place.at(node), sum(1 for _ in found[node].node.iter()))
                self._gather_includes(found[node], found, (*trail, node))

    def _constraints(self, place: Place, parts: _Parts) -> tuple[Constraint, ...]:
        return tuple(self.constraint(place.at(each)) for each in parts.get("constraintSpec", ()))

    def _memberships(self, classes: list[Place]) -> tuple[Mode | None, tuple[Membership, ...]]:
        """Those of several <classes> add up, under the mode of the first."""
        modes = [self.parts.mode(each, "replace") for each in classes]
        found: dict[tuple[str, Mode], Membership] = {}
        for holder, mode in zip(classes, modes, strict=True):
            if mode != modes[0]:
                self.parts.omit(holder, say("repeated-odd-part.classes", mode=modes[0]), "mode")
            for place in map(holder.at, self.parts.of(holder)):
                self.parts.of(place)
                with self.parts.tolerating:
                    least, most = self.parts.counts(place, self._files.limits, "min", "max")
                    new = Membership(required(place, "key"), self.parts.mode(place), least, most, place)
                    old = found.get((new.key, new.mode))
                    if old and (old.least, old.most) != (least, most):
                        self.parts.omit(old.place, say("repeated-odd-part.membership", name=new.key))
                    found[new.key, new.mode] = new
        return modes[0] if modes else None, tuple(found.values())

    def _content(self, place: Place, parts: _Parts, *, datatype: bool) -> Pattern | None:
        """A closed list of values wins over a content model, as in the TEI Stylesheets."""
        offers: list[tuple[Place, Pattern]] = []
        for at in map(place.at, (*parts.get("content", ()), *parts.get("datatype", ()))):
            pattern = self.patterns.content(at, datatype=datatype) or EMPTY
            counts = self.parts.counts(at, self._files.limits) if at.node.tag == T + "datatype" else (1, 1)
            offers.append((at, pattern if counts == (1, 1) else Group("list", (Repeat(pattern, *counts),))))
        offers += [(at, self.patterns.datatype(at)) for at in map(place.at, parts.get("dataRef", ()))]
        for at in map(place.at, parts.get("valList", ())):
            values = self.patterns.values(at)
            if values.type == "closed" or (datatype and "content" not in parts):
                offers.insert(0, (at, values))
            elif not offers or values.type == "semi" or values.mode != "add":
                self.parts.omit(at, say("ignored-odd-markup.list-not-closed", parent=local_name(place.node)))
        for at, pattern in offers[1:]:
            if pattern is not TEXT:
                winner = local_name(offers[0][0].node)
                self.parts.omit(
                    at, say("ignored-odd-markup.overruled", name=local_name(at.node), other=winner)
                )
        return offers[0][1] if offers else None

    def _attribute_list(self, place: Place) -> AttList:
        items: list[AttDef | AttRef | AttList] = []
        for at in map(place.at, self.parts.of(place)):
            with self.parts.tolerating:
                if at.node.tag == T + "attList":
                    items.append(self._attribute_list(at))
                elif at.node.tag == T + "attRef":
                    items.append(self._borrowed(at))
                # A namespace declaration is no attribute, and is allowed everywhere.
                elif (token(at.node, "ident") or "").partition(":")[0] != "xmlns":
                    items.append(self._attribute(at))
        return AttList(token(place.node, "org") == "choice", tuple(items))

    def _borrowed(self, place: Place) -> AttRef:
        """Since TEI 4.11.0 the attribute is named by key."""
        self.parts.of(place)
        owner, stated = token(place.node, "class") or None, self.parts.first(place, "key", "name")
        if stated is None and owner and not {"key", "name"} & set(place.node.keys()):
            return AttRef(owner, None, self.parts.mode(place), place)
        return AttRef(owner, required(place, stated or "key"), self.parts.mode(place), place)

    def _attribute(self, place: Place) -> AttDef:
        node = place.node
        ident, namespace = syntax.checked_name(place, required(place, "ident"), "ident"), token(node, "ns")
        prefix, colon, _ = ident.partition(":")
        if colon and (prefix == "xml" or not namespace):
            namespace = syntax.namespace_of(place, prefix)
        elif namespace == XML and not colon:
            ident = f"xml:{ident}"
        parts = self.parts.by_name(place)
        datatype = default = None
        values = self.patterns.values(place.at(parts["valList"][0])) if "valList" in parts else None
        for at in map(place.at, parts.get("datatype", ())):
            least, most = self.parts.counts(at, self._files.limits)
            datatype = AttributeDatatype(self.patterns.content(at, datatype=True), least, most)
            self._check_facets(datatype.pattern, values)
        for at in map(place.at, parts.get("defaultVal", ())):
            text = " ".join(self.parts.text(at).split())
            default = "" if self.parts.mode(at) == "delete" else text
        return AttDef(
            ident=ident,
            namespace=namespace,
            mode=self.parts.mode(place),
            usage=token(node, "usage"),
            datatype=datatype,
            values=values,
            default=default,
            constraints=self._constraints(place, parts),
            alt_idents=self._alt_idents(place, parts),
            valid_until=node.get("validUntil"),
            docs=Docs((node,)),
            places=(place,),
        )

    def _check_facets(self, pattern: Pattern | None, values: ValList | None) -> None:
        if pattern and values and values.type == "closed" and values.mode != "delete":
            for part in walk(pattern):
                if isinstance(part, Data | Ref) and part.facets and part.place:
                    self.parts.omit(part.place, say("ignored-odd-markup.beside-closed-list"), "restriction")

    def _alt_idents(self, place: Place, parts: _Parts) -> AltIdents:
        found = self.patterns.alt_idents([place.at(each) for each in parts.get("altIdent", ())])
        if place.node.tag in (T + "elementSpec", T + "attDef"):
            for _, name in found:
                syntax.checked_name(place.at(parts["altIdent"][0]), name)
        return found


def _class_kind(node: Element, ident: str) -> SpecKind:
    stated = token(node, "type")
    if stated in ("atts", "model"):
        return "atts" if stated == "atts" else "model"
    return "atts" if ident.startswith("att.") or node.find(T + "attList") is not None else "model"

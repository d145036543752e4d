"""Which type an XML Schema gives to each element and attribute, which libxml2 does not tell.

The children of one name in a type all have one type (XML Schema, part 1, section 3.8.6), so names suffice.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from lxml.etree import _Element

from teilint.findings import say
from teilint.libxml.complaints import refusal
from teilint.libxml.xsd_parts import XS, XsdPart, constructs
from teilint.namespaces import XML, XSD, XSI, join, split

XSI_TYPE = join(XSI, "type")
_LISTS = {"IDREFS": "IDREF", "ENTITIES": "ENTITY", "NMTOKENS": "NMTOKEN"}
# libxml2 writes groups out, and takes time by the square of a type's size and the cube of its length.
_GREATEST_SIZE = 5000
_GREATEST_LENGTH = 1000


class XsdNode(NamedTuple):
    node: _Element
    part: XsdPart

    @property
    def kind(self) -> str:
        return split(str(self.node.tag))[1]

    def children(self, *kinds: str) -> list["XsdNode"]:
        tags = [XS + kind for kind in kinds or "*"]
        return [XsdNode(child, self.part) for child in self.node.iterchildren(*tags)]


class SimpleKind(NamedTuple):
    """The built-in type of a value or its items; of a union, that of each member. `values` are enumerated."""

    builtins: frozenset[str] = frozenset({"string"})
    is_builtin_list: bool = False
    values: frozenset[str] = frozenset()


@dataclass
class TypeOutline:
    children: dict[str, XsdNode] = field(default_factory=dict)
    attributes: dict[str, SimpleKind] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    wildcards: list[XsdNode] = field(default_factory=list)
    text: SimpleKind | None = None
    is_open: bool = False  # as xs:anyType is: whatever has a global declaration follows it


class XsdOutline:
    def __init__(self, parts: list[XsdPart]) -> None:
        # By kind and name: the redefinitions, and then the original.
        self._globals: dict[tuple[str, str], list[XsdNode]] = {}
        self._types: dict[XsdNode, TypeOutline] = {}
        self._elements: dict[XsdNode, TypeOutline] = {}
        self._extents: dict[XsdNode, tuple[int, int]] = {}
        roots = [XsdNode(part.document.root, part) for part in parts]
        for holder in [*(each for root in roots for each in root.children("redefine")), *roots]:
            for each in holder.children():
                name = join(each.part.namespace, each.node.get("name", "").strip())
                kind = "type" if each.kind.endswith("Type") else each.kind
                self._globals.setdefault((kind, name), []).append(each)
        for node, part in roots:
            for inner in constructs(node):
                if inner.tag in (f"{XS}complexType", f"{XS}group", f"{XS}attributeGroup", f"{XS}union"):
                    self._extent(XsdNode(inner, part))

    def global_elements(self) -> list[str]:
        return [name for kind, name in self._globals if kind == "element"]

    def of_element(self, element: _Element, parent: TypeOutline | None) -> TypeOutline | None:
        """An element's type; None if the schema says to skip it."""
        name = str(element.tag)
        declaration = parent.children.get(name) if parent else None
        if declaration is None:
            declaration = self._global("element", name)
            if parent and _skips(parent, "any", name) and not self._substitutes(declaration, parent):
                return None
        if (written := element.get(XSI_TYPE)) is not None:
            return self._named_type(_expanded(written, element, ""), None)
        return TypeOutline(is_open=True) if declaration is None else self._declared(declaration)

    def of_attribute(self, name: str, owner: TypeOutline) -> SimpleKind | None:
        if name in owner.attributes:
            return owner.attributes[name]
        is_open = owner.is_open or any(each.kind == "anyAttribute" for each in owner.wildcards)
        declaration = self._global("attribute", name)
        is_applied = declaration and is_open and not _skips(owner, "anyAttribute", name)
        return self._simple(declaration) if declaration and is_applied else None

    def _global(self, kind: str, name: str, asking: XsdNode | None = None) -> XsdNode | None:
        """In a redefinition, its own name stands for what it redefines."""
        versions = self._globals.get((kind, name), [])
        if asking and len(versions) > 1:
            around = set(asking.node.iterancestors())
            for version, earlier in pairwise(versions):
                if version.node in around:
                    return earlier
        return versions[0] if versions else None

    def _referred(self, kind: str, at: XsdNode, attribute: str = "ref") -> XsdNode | None:
        names = _names(at, attribute)
        return self._global(kind, names[0], at if kind != "element" else None) if names else None

    def _substitutes(self, declaration: XsdNode | None, parent: TypeOutline) -> bool:
        while declaration := declaration and self._referred("element", declaration, "substitutionGroup"):
            if declaration in parent.children.values():
                return True
        return False

    def _declared(self, element: XsdNode) -> TypeOutline:
        if element not in self._elements:
            if inline := element.children("complexType", "simpleType"):
                outline = self._type(inline[0])
            elif names := _names(element, "type"):
                outline = self._named_type(names[0], None)
            else:
                head = self._referred("element", element, "substitutionGroup")
                outline = self._declared(head) if head else TypeOutline(is_open=True)
            self._elements[element] = outline
        return self._elements[element]

    def _named_type(self, name: str, asking: XsdNode | None) -> TypeOutline:
        namespace, local = split(name)
        if namespace == XSD and local != "anyType":
            return TypeOutline(text=SimpleKind(frozenset({_LISTS.get(local, local)}), local in _LISTS))
        definition = self._global("type", name, asking)
        return self._type(definition) if definition else TypeOutline(is_open=True)

    def _type(self, definition: XsdNode) -> TypeOutline:
        if definition not in self._types:
            outline = TypeOutline()
            if definition.kind == "simpleType":
                outline.text = self._simple(definition)
            else:
                self._gather(definition, outline)
            self._types[definition] = outline
        return self._types[definition]

    def _simple(self, holder: XsdNode) -> SimpleKind:
        """Of an attribute's declaration, a simple type, or a step in one."""
        members = [
            self._simple(each) for each in holder.children("simpleType", "restriction", "list", "union")
        ]
        for attribute in ("type", "base", "itemType", "memberTypes"):
            asking = holder if attribute == "base" else None
            members += (
                self._named_type(name, asking).text or SimpleKind() for name in _names(holder, attribute)
            )
        values = {each.node.get("value", "") for each in holder.children("enumeration")}
        return SimpleKind(
            frozenset().union(*(each.builtins for each in members)) or SimpleKind().builtins,
            len(members) == 1 and members[0].is_builtin_list,
            frozenset(values).union(*(each.values for each in members)),
        )

    def _gather(self, holder: XsdNode, outline: TypeOutline) -> None:
        for each in holder.children():
            kind = each.kind
            if kind in ("element", "attribute"):
                declaration = self._referred(kind, each) or each
                name = _declared_name(declaration)
                if kind == "element":
                    outline.children[name] = declaration
                elif each.node.get("use") == "prohibited":
                    outline.attributes.pop(name, None)
                    outline.defaults.pop(name, None)
                else:
                    outline.attributes[name] = self._simple(declaration)
                    outline.defaults.pop(name, None)
                    given = (at.node.get(how) for at in (each, declaration) for how in ("default", "fixed"))
                    if default := next(filter(None, given), None):
                        outline.defaults[name] = default
            elif kind in ("any", "anyAttribute"):
                outline.wildcards.append(each)
            elif kind in ("group", "attributeGroup"):
                self._gather(self._referred(kind, each) or each, outline)
            elif kind == "simpleType":
                outline.text = self._simple(each)
            elif kind != "annotation":
                for name in _names(each, "base"):
                    base = self._named_type(name, each)
                    outline.attributes |= base.attributes
                    outline.defaults |= base.defaults
                    outline.text = base.text
                    if kind == "extension":
                        outline.children |= base.children
                        outline.wildcards += base.wildcards
                        outline.is_open = base.is_open
                self._gather(each, outline)

    def _extent(self, at: XsdNode) -> tuple[int, int]:
        """With all groups written out: how many parts it has, and how many elements in a row at most."""
        if at.kind in ("element", "any", "attribute", "annotation", "enumeration"):
            return int(at.kind != "enumeration"), int(at.kind in ("element", "any"))
        if at not in self._extents:
            self._extents[at] = (0, 0)  # libxml2 reports a circle.
            referred = [self._referred(at.kind, at)]
            bases = _names(at, "base") if at.kind == "extension" else _names(at, "memberTypes")
            referred += (self._global("type", name, at) for name in bases)
            extents = [self._extent(each) for each in (*at.children(), *filter(None, referred))]
            lengths = [0, *(length for _, length in extents)]
            size = 1 + sum(size for size, _ in extents)
            length = max(lengths) if at.kind in ("choice", "all") else sum(lengths)
            if size > _GREATEST_SIZE or length > _GREATEST_LENGTH:
                wording = say("libxml.type-too-large", size=_GREATEST_SIZE, length=_GREATEST_LENGTH)
                raise refusal(wording, at.part.document.position(at.node), "limit-exceeded")
            self._extents[at] = size, length
        return self._extents[at]


def _expanded(name: str, near: _Element, default: str) -> str:
    prefix, _, local = name.strip().rpartition(":")
    return join(XML if prefix == "xml" else near.nsmap.get(prefix or None) or default, local)


def _names(at: XsdNode, attribute: str) -> list[str]:
    inherited = "" if at.part.document.root.get("targetNamespace") else at.part.namespace
    return [_expanded(name, at.node, inherited) for name in at.node.get(attribute, "").split()]


def _declared_name(declaration: XsdNode) -> str:
    node, (document, namespace) = declaration
    form = node.get("form") or document.root.get(f"{declaration.kind}FormDefault", "")
    is_qualified = node.getparent() is document.root or form.strip() == "qualified"
    return join(namespace if is_qualified else "", node.get("name", "").strip())


def _skips(outline: TypeOutline, kind: str, name: str) -> bool:
    namespace = split(name)[0]
    for wildcard in outline.wildcards:
        own, listed = wildcard.part.namespace, wildcard.node.get("namespace", "##any").split()
        allowed = [{"##local": "", "##targetNamespace": own}.get(each, each) for each in listed]
        is_other = listed == ["##other"] and namespace not in (own, "")
        if wildcard.kind == kind and (listed == ["##any"] or is_other or namespace in allowed):
            return wildcard.node.get("processContents", "").strip() == "skip"
    return False

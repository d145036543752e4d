"""Reads the files of an XML Schema, and refuses what libxml2 would pass over."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents import Document, NotWellFormed, parse
from teilint.documents.names import qualified_name
from teilint.findings import TeilintError, say
from teilint.libxml.complaints import refusal
from teilint.namespaces import XML, XSD, split
from teilint.resources import Resolver, Resource
from teilint.resources.files.identity import identity

XS = f"{{{XSD}}}"
_VERSIONING = "http://www.w3.org/2007/XMLSchema-versioning"
_NEWER_ELEMENTS = {
    "alternative",
    "assert",
    "assertion",
    "defaultOpenContent",
    "explicitTimezone",
    "openContent",
    "override",
}
_NEWER_ATTRIBUTES = {
    "defaultAttributes",
    "defaultAttributesApply",
    "inheritable",
    "notNamespace",
    "notQName",
    "xpathDefaultNamespace",
}
_MOST_FILES = 1000
_W3C_ADDRESS = re.compile(r"https?://www\.w3\.org/(?:2001|2001/03|2004/10|2005/08|2007/08|2009/01)/xml\.xsd")
# The attributes that XML itself defines. Many schemas import them, and the W3C's server refuses programs.
_XML_ATTRIBUTES = Resource(
    "http://www.w3.org/2001/xml.xsd",
    f"""<schema xmlns="{XSD}" targetNamespace="{XML}">
  <attribute name="id" type="ID"/>
  <attribute name="base" type="anyURI"/>
  <attribute name="lang"><simpleType><union memberTypes="language">
    <simpleType><restriction base="string"><length value="0"/></restriction></simpleType>
  </union></simpleType></attribute>
  <attribute name="space"><simpleType><restriction base="NCName">
    <enumeration value="default"/><enumeration value="preserve"/>
  </restriction></simpleType></attribute>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:id"/><attribute ref="xml:base"/>
    <attribute ref="xml:lang"/><attribute ref="xml:space"/>
  </attributeGroup>
</schema>""".encode(),
)


class XsdPart(NamedTuple):
    """A file of a schema. One without a target namespace takes `namespace` from the one that includes it."""

    document: Document
    namespace: str


def constructs(node: _Element) -> Iterator[_Element]:
    """`node` and the elements in it, but for documentation."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += (
            child for child in node.iterchildren("*", reversed=True) if child.tag != f"{XS}annotation"
        )


class XsdParts:
    """A schema's files. `entries` are named or imported; `links` say what each include or redefine reads."""

    def __init__(self, resources: Sequence[Resource], resolver: Resolver) -> None:
        self._resolver = resolver
        self._documents: dict[str, Document] = {}
        self._imported_without_file: set[str] = set()
        self.all: list[XsdPart] = []
        self.links: dict[_Element, XsdPart] = {}
        self.included: dict[XsdPart, list[XsdPart]] = {}
        self.entries = [self._part(resource) for resource in resources]
        for part in self.all:  # It grows meanwhile.
            for node in part.document.root.iterchildren(f"{XS}import", f"{XS}include", f"{XS}redefine"):
                self._follow(node, part)
        if XML in self._imported_without_file and all(part.namespace != XML for part in self.all):
            self.entries.append(self._part(_XML_ATTRIBUTES))

    def _part(self, resource: Resource, inherited: str = "") -> XsdPart:
        location = resource.location
        if location not in self._documents:
            self._documents[location] = self._same_document(resource) or self._parsed(resource)
        document = self._documents[location]
        part = XsdPart(document, document.root.get("targetNamespace", inherited).strip())
        if part not in self.included:
            self.all.append(part)
            self.included[part] = []
        return part

    def _same_document(self, resource: Resource) -> Document | None:
        """The same file under another name, or a copy that refers to no other: it would declare all twice."""
        files = self._resolver.files
        for known in self._documents.values():
            if known.data == resource.data and (
                known.root.find("*[@schemaLocation]") is None
                or identity(known.location, files) == identity(resource.location, files)
            ):
                return known
        return None

    def _parsed(self, resource: Resource) -> Document:
        try:
            document = parse(resource, self._resolver, project=self._resolver.project)
        except NotWellFormed as error:
            raise TeilintError(
                f"The schema {resource.location} is not well-formed.", error.diagnostics
            ) from None
        root = document.root
        if root.tag != f"{XS}schema":
            raise refusal(say("libxml.not-xsd", element=qualified_name(root)), document.position(root))
        for node in constructs(root):
            _screen(node, document, self._resolver.limits.max_occurs)
        return document

    def _follow(self, node: _Element, part: XsdPart) -> None:
        document, resolver = part.document, self._resolver
        is_import, namespace = node.tag == f"{XS}import", node.get("namespace", "").strip()
        reference, place = node.get("schemaLocation"), document.position(node, "schemaLocation")
        if len(self._documents) > _MOST_FILES:
            raise refusal(say("libxml.too-many-files", most=_MOST_FILES), place, "limit-exceeded")
        try:
            if is_import and (reference is None or _W3C_ADDRESS.fullmatch(reference.strip())):
                mapped = (reference and resolver.mapped(reference.strip())) or (
                    namespace and resolver.mapped(namespace)
                )
                if not mapped:
                    self._imported_without_file.add(namespace)
                    return
                resource = resolver.read_location(mapped)
            elif reference is None:
                return  # libxml2 says that it is required.
            else:
                resource = resolver.read(reference, document.base(node))
        except TeilintError as error:
            wording = say("libxml.unreadable", name=reference or namespace, cause=error.message)
            raise refusal(wording, place, "unreadable-reference") from None
        target = self._part(resource, "" if is_import else part.namespace)
        if target.namespace != (wanted := namespace if is_import else part.namespace):
            wording = say(
                "libxml.other-namespace", file=resource.location, found=target.namespace, wanted=wanted
            )
            raise refusal(wording, place)
        if is_import:
            self.entries.append(target)
        else:
            self.links[node] = target
            self.included[part].append(target)


def _screen(node: _Element, document: Document, max_occurs: int) -> None:
    if str(node.tag).startswith(XS) and split(str(node.tag))[1] in _NEWER_ELEMENTS:
        raise refusal(say("libxml.newer-element", element=qualified_name(node)), document.position(node))
    for name, value in node.items():
        namespace, local = split(name)
        if name in _NEWER_ATTRIBUTES or (namespace == _VERSIONING and not _admits_version_1_0(local, value)):
            written = document.written_attributes(node)[name][1]
            raise refusal(say("libxml.newer-attribute", attribute=written), document.position(node, name))
        digits = value.strip().lstrip("+0") if name in ("minOccurs", "maxOccurs") else ""
        if digits.isdecimal() and (len(digits) > 20 or int(digits) > max_occurs):
            wording = say("libxml.too-many-occurrences", attribute=name, most=max_occurs)
            raise refusal(wording, document.position(node, name), "limit-exceeded")


def _admits_version_1_0(condition: str, value: str) -> bool:
    """XML Schema 1.1, part 1, section 4.2.2. libxml2 keeps an element whatever its conditions are."""
    if not re.fullmatch(r"[0-9]+(\.[0-9]*)?", value.strip()):
        return False
    return float(value) <= 1 if condition == "minVersion" else condition == "maxVersion" and float(value) > 1

"""Hands the parts of an XML Schema to libxml2, which never learns where they are."""

import os
import re
from copy import deepcopy
from typing import Any

from lxml import etree
from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Span, TeilintError, say
from teilint.libxml.complaints import refusal
from teilint.libxml.xsd_parts import XS, XsdPart, XsdParts, constructs
from teilint.namespaces import XML_BASE, XSD

# libxml2 looks for entities in a DOCTYPE that our trees lack. These types have the same form, and it checks
# no more than that of them.
_STAND_INS = {"ENTITY": "IDREF", "ENTITIES": "IDREFS"}
_NEWER_TYPES = ("xs:anyAtomicType", "xs:dateTimeStamp", "xs:dayTimeDuration", "xs:yearMonthDuration")
_HARMLESS = ("SCHEMAP_WARN_ATTR_POINTLESS_PROH", "WAR_NS_URI", "WAR_NS_URI_RELATIVE")


class _Prepared(etree.Resolver):
    """Answers every request, as libxml2 would try the disk for one that is declined."""

    def __init__(self, contents: dict[str, bytes]) -> None:
        super().__init__()
        self._contents = contents

    def resolve(self, system_url: Any, public_id: Any, context: Any, /) -> Any:
        return self.resolve_string(self._contents.get(system_url, b"<none/>"), context, base_url=system_url)


def _alias(kind: str, number: int) -> str:
    """No file can have this name, even if another thread takes our resolver from libxml2 for a moment."""
    return f"/{os.devnull.strip('/')}/{kind}{number}"


def compiled(parts: XsdParts) -> etree.XMLSchema:
    """The compiled schema. libxml2 reads only a namespace's first import, so one file includes its parts."""
    aliases = {part: _alias("part", number) for number, part in enumerate(parts.all)}
    namespaces = dict.fromkeys(part.namespace for part in parts.entries)
    gatherers = {namespace: _alias("namespace", number) for number, namespace in enumerate(namespaces)}
    contents = {aliases[part]: _rewritten(part, parts, aliases, gatherers) for part in parts.all}
    # The top has a namespace of its own, since a schema cannot import the one that it has.
    top = etree.Element(f"{XS}schema", targetNamespace="urn:teilint:all-namespaces")
    for namespace, alias in gatherers.items():
        etree.SubElement(
            top, f"{XS}import", {"namespace": namespace} if namespace else {}, schemaLocation=alias
        )
        gatherer = etree.Element(f"{XS}schema", {"targetNamespace": namespace} if namespace else {})
        for part in _outermost([each for each in parts.entries if each.namespace == namespace], parts):
            etree.SubElement(gatherer, f"{XS}include", schemaLocation=aliases[part])
        contents[alias] = etree.tostring(gatherer)
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Prepared(contents))
    try:
        schema = etree.XMLSchema(etree.fromstring(etree.tostring(top), parser))
    except etree.XMLSchemaParseError as error:
        raise _refusal(list(error.error_log), aliases) from None
    # Any other warning is about something that libxml2 has skipped.
    if warnings := [each for each in schema.error_log if each.type_name not in _HARMLESS]:
        raise _refusal(warnings, aliases)
    return schema


def _outermost(entries: list[XsdPart], parts: XsdParts) -> list[XsdPart]:
    """Without those that another includes or redefines."""
    kept = list(dict.fromkeys(entries))
    for entry in list(kept):
        if entry in kept:
            reached = [entry]
            for part in reached:
                reached += (each for each in dict.fromkeys(parts.included[part]) if each not in reached)
            kept = [each for each in kept if each == entry or each not in reached]
    return kept


def _rewritten(
    part: XsdPart, parts: XsdParts, aliases: dict[XsdPart, str], gatherers: dict[str, str]
) -> bytes:
    root = deepcopy(part.document.root)
    for original, node in zip(part.document.root, root, strict=True):
        if original in parts.links:
            target = parts.links[original].document
            node.set("schemaLocation", aliases[XsdPart(target, part.namespace)])
        elif node.tag == f"{XS}import":
            node.attrib.pop("schemaLocation", "")
            if alias := gatherers.get(node.get("namespace", "").strip()):
                node.set("schemaLocation", alias)
    for node in constructs(root):
        for name in ("type", "base", "itemType", "memberTypes"):
            if "ENTIT" in (value := node.get(name, "")):
                node.set(name, " ".join(_stand_in(each, node) for each in value.split()))
    etree.strip_attributes(root, XML_BASE)
    return etree.tostring(root, encoding="utf-8", with_tail=False)


def _stand_in(name: str, node: _Element) -> str:
    prefix, colon, local = name.rpartition(":")
    return prefix + colon + _STAND_INS.get(local, local) if node.nsmap.get(prefix or None) == XSD else name


def _refusal(log: list[Any], aliases: dict[XsdPart, str]) -> TeilintError:
    documents = {alias: part.document for part, alias in aliases.items()}
    entry = next((each for each in log if each.filename in documents), log[0] if log else None)
    document = documents.get(entry.filename if entry else "") or next(iter(documents.values()))
    text = " ".join(entry.message.split()).replace(XS, "xs:") if entry else "It cannot be compiled."
    for alias in sorted(documents, key=len, reverse=True):
        text = text.replace(alias, documents[alias].location)
    path = entry.path if entry and entry.filename in documents else None
    place = _place(document, path or "/*", text)
    if "not determinist" in text:
        return refusal(say("libxml.ambiguous-model"), place)
    if match := re.search(r"The QName value '(.*)' does not resolve to a\(n\) (.*?) (?:def|decl)", text):
        if match[1] in _NEWER_TYPES:
            return refusal(say("libxml.newer-type", name=match[1]), place)
        return refusal(say("libxml.unresolved", name=match[1], kind=match[2]), place)
    return refusal(say("libxml.faulty-schema", cause=text), place)


def _place(document: Document, path: str, text: str) -> Span:
    """`path` is libxml2's, with the prefixes that the file has."""
    steps = re.sub(r"/([^/\[*@]+)", r"/*[name()='\1']", path.partition("/@")[0])
    node = next(iter(document.root.xpath(steps)), document.root)
    attribute = re.search(r"attribute '(\w+)':", text)
    return document.position(node, attribute[1] if attribute else None)

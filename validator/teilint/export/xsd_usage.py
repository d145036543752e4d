"""Works round a fault of Trang's.

An attribute in a namespace that has several declarations, as xml:id has once an ODD changes it on one
element, is written as required everywhere. So the really required are marked first, and the rest fixed.
"""

from lxml import etree

from teilint.namespaces import ANNOTATIONS
from teilint.odd.places import Element
from teilint.odd.syntax import R
from teilint.resources.plain_xml import parse_markup

_XSD = "{http://www.w3.org/2001/XMLSchema}"
_MARK = "[teilint: required]"
_LOOSENING = (R + "optional", R + "zeroOrMore", R + "choice")


def marked(rng: bytes) -> bytes:
    root = parse_markup(rng, huge=True)
    references = list(root.iter(R + "ref"))
    optional: set[str | None] = set()
    while more := {each.get("name") for each in references if _is_optional(each, optional)} - optional:
        optional |= more
    for attribute in root.iter(R + "attribute"):
        name = attribute.find(R + "name")
        is_qualified = ":" in attribute.get("name", "") or (name is not None and name.get("ns"))
        if is_qualified and not _is_optional(attribute, optional):
            mark = etree.Element(f"{{{ANNOTATIONS}}}documentation")
            mark.text = _MARK
            attribute.insert(0, mark)
    return etree.tostring(root, encoding="utf-8")


def _is_optional(node: Element, optional_defines: set[str | None]) -> bool:
    """Whether a pattern is optional within its element."""
    nearest = next(node.iterancestors(*_LOOSENING, R + "element", R + "define"), None)
    if nearest is None or nearest.tag == R + "element":
        return False
    return nearest.tag in _LOOSENING or nearest.get("name") in optional_defines


def corrected(xsd: bytes) -> bytes:
    root = parse_markup(xsd, huge=True)
    for attribute in root.iter(f"{_XSD}attribute"):
        marks = [node for node in attribute.iterfind(f"{_XSD}annotation/*") if _MARK in (node.text or "")]
        for node in marks:
            node.text = (node.text or "").replace(_MARK, "").strip()
        if not marks and (attribute.get("form"), attribute.get("use")) == ("qualified", "required"):
            del attribute.attrib["use"]
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"

"""What a grammar's annotations say of its elements, attributes and values (DTD Compatibility, section 5)."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from lxml.etree import _Element

from teilint.namespaces import ANNOTATIONS, XML_LANG
from teilint.relaxng.syntax.read_parts import PREFIX
from teilint.relaxng.syntax.tree import WrittenPattern

_DOCUMENTATION = f"{{{ANNOTATIONS}}}documentation"
# What is said of one of these holds for its content, if that is one pattern.
_WRAPPERS = {PREFIX + name for name in ("define", "start", "group", "optional", "zeroOrMore", "oneOrMore")}


def annotations_of(declarations: Sequence[WrittenPattern]) -> dict[str, Any]:
    """Plain values. Each of `elements` is its text, its values' texts and the numbers of its `attributes`.

    Each of those is its names, its text and its values' texts. `prefixes` are the grammar's, by namespace.
    """
    contents = _Contents()
    numbers: dict[WrittenPattern, int] = {}
    elements = []
    for element in declarations:
        own = [numbers.setdefault(p, len(numbers)) for p in contents.of(element) if p.kind == "attribute"]
        elements.append([_documentation(element.place.node), contents.values(element), own])
    attributes = [
        [sorted(p.payload.names), _documentation(p.place.node), contents.values(p)] for p in numbers
    ]
    prefixes: dict[str, str] = {}
    for pattern in (*declarations, *numbers):
        prefixes |= {uri: prefix for prefix, uri in pattern.place.node.nsmap.items() if prefix}
    return {"elements": elements, "attributes": attributes, "prefixes": prefixes}


class _Contents:
    def __init__(self) -> None:
        self._found: dict[WrittenPattern, list[WrittenPattern]] = {}

    def of(self, pattern: WrittenPattern) -> list[WrittenPattern]:
        """The attributes and values in it, short of those in an inner element or attribute."""
        if pattern not in self._found:
            inner = pattern.children
            if pattern.kind == "ref":
                scope, name = pattern.payload
                inner = [scope.definitions[name]]
            found: list[WrittenPattern] = []
            for each in inner:
                if each.kind in ("attribute", "value"):
                    found.append(each)
                elif each.kind not in ("element", "data"):
                    found += self.of(each)
            self._found[pattern] = list(dict.fromkeys(found))
        return self._found[pattern]

    def values(self, pattern: WrittenPattern) -> dict[str, str]:
        values = (each for each in self.of(pattern) if each.kind == "value")
        return {each.payload.text: text for each in values if (text := _documentation(each.place.node))}


def _documentation(node: _Element) -> str:
    """It lies in a pattern, or follows one that can hold none, or is said of a wrapper."""
    while not (notes := _notes(node)):
        parent = node.getparent()
        if parent is None or parent.tag not in _WRAPPERS or len(parent.findall(PREFIX + "*")) > 1:
            return ""
        node = parent
    language = notes[0].get(XML_LANG)
    texts = ("".join(map(str, each.itertext())) for each in notes if each.get(XML_LANG) == language)
    return " ".join(" ".join(texts).split())


def _notes(node: _Element) -> list[_Element]:
    if node.tag != PREFIX + "value":
        return list(node.iterchildren(_DOCUMENTATION))
    following = takewhile(lambda each: not str(each.tag).startswith(PREFIX), node.itersiblings())
    return [each for each in following if each.tag == _DOCUMENTATION]

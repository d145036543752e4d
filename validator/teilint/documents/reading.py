"""Reads one file into a tree, with its entities expanded and its includes as yet untouched."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

from lxml import etree

from teilint.documents.allowance import Allowance
from teilint.documents.encoding import claims_utf8
from teilint.documents.faults import NotWellFormed
from teilint.documents.malformed.xml11 import as_xml11
from teilint.documents.names import qualified_name
from teilint.documents.scan import markup
from teilint.documents.scan.offsets import Offsets
from teilint.documents.text import SourceFile, Text
from teilint.documents.tree import build_tree, quick_tree
from teilint.findings import Span
from teilint.namespaces import XML_BASE, XML_ID
from teilint.resources import Resource, join

if TYPE_CHECKING:
    from teilint.documents.dtd import Dtd

_PROLOG = re.compile(markup.MISCELLANY)
_PROLOG_BYTES = re.compile(rb"(?:\xef\xbb\xbf)?" + markup.MISCELLANY.encode())


class Parsed:
    """A tree and its text, which has no DOCTYPE. `id_attributes` are the DTD's, by element."""

    def __init__(
        self,
        text: Text,
        root: etree._Element,
        prolog: Text | None = None,
        dtd: "Dtd | None" = None,
    ) -> None:
        self.text, self.root, self.dtd = text, root, dtd
        self.prolog = prolog or text  # begins as `text` does, and may be cheaper to decode
        self.id_attributes = dtd.id_attributes() if dtd else {}
        self.offsets = Offsets(text, root)
        self._last_attributes: tuple[int, dict[str, re.Match[str]]] = (-1, {})
        self._children: dict[etree._Element, list[etree._Element]] = {}

    def child(self, parent: etree._Element, number: int) -> etree._Element | None:
        """The child element with that number, counted from 1."""
        if parent not in self._children:
            self._children[parent] = list(parent.iterchildren("*"))
        children = self._children[parent]
        return children[number - 1] if number <= len(children) else None

    def written_attributes(self, element: etree._Element) -> dict[str, re.Match[str]]:
        """By name, the matches of `markup.ATTRIBUTE` in `text`."""
        last, start = self._last_attributes, self.offsets.start(element)
        if last[0] != start:
            # lxml keeps attributes in the order in which they are written.
            written = markup.attributes(self.text.string, start)
            own = [match for match in written if match[1].partition(":")[0] != "xmlns"]
            last = self._last_attributes = (start, dict(zip(element.keys(), own, strict=False)))
        return last[1]

    def position(self, node: etree._Element, attribute: str | None = None) -> Span:
        written = None if attribute is None else self.written_attributes(node).get(attribute)
        if written is not None:
            return self.text.position(written.start(1), written.end())
        return self.text.position(*self.offsets.opening(node).span())

    def base(self, node: etree._Element) -> str:
        """XML Base, section 4.2. An xml:base has no force beyond the file in which it is written."""
        base = file = self.file_of(node)
        references = []
        for holder in (node, *node.iterancestors()):
            if (reference := holder.get(XML_BASE)) is not None:
                if self.file_of(holder) != file:
                    break
                references.append(reference)
        for reference in reversed(references):
            base = join(reference, base)
        return base

    @cached_property
    def by_id(self) -> dict[str, etree._Element]:
        found: dict[str, etree._Element] = {}
        for element in self.root.iter("*"):
            value = element.get(XML_ID)
            if value is not None:
                found.setdefault(value.strip(), element)
            if self.id_attributes:
                name = self.id_attributes.get(qualified_name(element))
                if name and (value := element.get(name)) is not None:
                    found.setdefault(value.strip(), element)
        return found

    def file_of(self, node: etree._Element) -> str:
        if isinstance(self.text, SourceFile):
            return self.text.location
        return self.text.origin(self.offsets.start(node))[0].location


def read(resource: Resource, allowance: Allowance) -> Parsed:
    try:
        return _read(resource, allowance)
    except NotWellFormed as error:
        raise as_xml11(error, allowance.files.get(resource.location)) from None


def _read(resource: Resource, allowance: Allowance) -> Parsed:
    location, data = resource
    allowance.count(resource)
    if claims_utf8(data):
        prolog = _PROLOG_BYTES.match(data)
        end = prolog.end() if prolog else 0
        root = None if data.startswith(b"<!", end) else quick_tree(data, location, allowance.limits)
        if root is not None:
            file = allowance.files[location] = SourceFile(location, data)
            return Parsed(file, root, SourceFile(location, data[:end]))
    file = allowance.decode(resource)
    before = _PROLOG.match(file.string)
    if not before or not file.string.startswith("<!DOCTYPE", before.end()):
        return Parsed(file, build_tree(file, location, allowance.limits))

    from teilint.documents.dtd import Dtd
    from teilint.documents.entities import expand_entities

    dtd = Dtd(file, before.end(), allowance)
    text = expand_entities(file, dtd, allowance)
    return Parsed(text, build_tree(text, location, allowance.limits, dtd.known_entities()), None, dtd)

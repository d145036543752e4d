"""Edits to a document's own text, each in the file where that part is written.

Every function gives None if what it would change is not written out there: it comes from the text of an
entity, or is a DTD's default. Attributes are named as lxml names them, `{namespace}local`.
"""

import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from lxml.etree import _Element

from teilint.documents.document import Document
from teilint.documents.names import written_attribute, written_element
from teilint.documents.scan import markup
from teilint.escaping import escaped_attribute, escaped_text
from teilint.findings import Edit, Fix, Message, Span
from teilint.namespaces import split

Edits: TypeAlias = tuple[Edit, ...] | None
_TOKEN = re.compile(r"[^ \t\r\n]+")
_LONGEST_INDENT = 200


def as_fixes(title: Message, edits: Edits, *, safe: bool = False) -> tuple[Fix, ...]:
    """One fix, or none if the edits cannot be made."""
    return (Fix(title, safe, edits),) if edits else ()


def together(parts: Iterable[Edits]) -> Edits:
    """All the edits, or None if some cannot be made. Those of a part that is included twice count once."""
    found: dict[Edit, None] = {}
    for part in parts:
        if part is None:
            return None
        found.update(dict.fromkeys(part))
    return tuple(found)


def rename_element(document: Document, element: _Element, local: str) -> Edits:
    """Change the local name in both tags. The prefix stays."""
    return retag(document, element, local, len(element.prefix) + 1 if element.prefix else 0)


def move_element(document: Document, element: _Element, name: str) -> Edits:
    """Give it the name `{namespace}local`. Without a prefix for that, its unprefixed content moves too."""
    (old_namespace, old_local), (namespace, local) = split(str(element.tag)), split(name)
    if namespace == old_namespace:
        return rename_element(document, element, local)
    if written := written_element(name, element):
        return retag(document, element, written)
    renaming = () if local == old_local else rename_element(document, element, local)
    return together((renaming, set_namespace(document, element, namespace)))


def retag(document: Document, element: _Element, written: str, kept: int = 0) -> Edits:
    """Write its name anew after the first `kept` characters, whatever the prefix then stands for."""
    opening = document.offsets.opening(element)
    names = [opening.span("start")]
    if not opening["empty"]:
        names.append(document.offsets.closing(element).span("end"))
    return together(_replace(document, start + kept, end, written) for start, end in names)


def respell_attribute(document: Document, element: _Element, attribute: str, written: str) -> Edits:
    """Write its name anew, prefix and all, whatever that then stands for."""
    match = document.written_attributes(element).get(attribute)
    return None if match is None else _replace(document, *match.span(1), written)


def declare_namespaces(document: Document, element: _Element, by_prefix: Mapping[str, str]) -> Edits:
    """Add or replace declarations in the element's own tag. The default namespace has the prefix ""."""
    changed, added = [], ""
    for prefix, namespace in by_prefix.items():
        name = markup.declaration_name(prefix)
        if written := _declaration(document, element, name):
            changed.append(_set_value(document, written, namespace))
        else:
            added += markup.as_attribute(name, namespace)
    if added:
        others = _own_attributes(document, element)
        at = others[-1].end() if others else document.offsets.opening(element).end("start")
        changed.append(_insert(document, at, added))
    return together(changed)


def rename_attribute(document: Document, element: _Element, attribute: str, name: str) -> Edits:
    """Rename it. None also if the element has `name` already, or its namespace has no prefix."""
    written, new = document.written_attributes(element).get(attribute), written_attribute(name, element)
    if written is None or new is None or name in element.attrib:
        return None
    return _replace(document, *written.span(1), new)


def set_value(document: Document, element: _Element, attribute: str, value: str) -> Edits:
    written = document.written_attributes(element).get(attribute)
    return None if written is None else _set_value(document, written, value)


def replace_token(document: Document, element: _Element, attribute: str, token: str, new: str) -> Edits:
    """Replace each `token` in the attribute's list. The other items stay as they are written."""
    if (written := document.written_attributes(element).get(attribute)) is None:
        return None
    items = _TOKEN.finditer(written.string, written.start(2) + 1, written.end(2) - 1)
    text = escaped_attribute(new, written[2][0])
    spans = (item.span() for item in items if markup.unescaped(item[0]) == token)
    return together(_replace(document, *span, text) for span in spans) or None


def remove_attribute(document: Document, element: _Element, attribute: str) -> Edits:
    """Remove it, with the space before it."""
    written = document.written_attributes(element).get(attribute)
    return None if written is None else _replace(document, *written.span(), "")


def add_attribute(document: Document, element: _Element, name: str, value: str) -> Edits:
    """Add it after the others. None also if it is written already, or its namespace has no prefix."""
    new = written_attribute(name, element)
    return None if new is None else _add_attribute(document, element, new, value)


def add_attributes(document: Document, element: _Element, values: Mapping[str, str]) -> Edits:
    """Add them as one edit, since several at one place would have no order."""
    each = together(add_attribute(document, element, *item) for item in values.items())
    return each and (Edit(each[0].span, "".join(edit.text for edit in each)),)


def set_namespace(document: Document, element: _Element, namespace: str) -> Edits:
    """Bind the element's prefix, or the default namespace if it has none, in its own tag."""
    name = markup.declaration_name(element.prefix)
    if element.prefix and not namespace:
        return None
    if written := _declaration(document, element, name):
        return _set_value(document, written, namespace)
    return _add_attribute(document, element, name, namespace)


def rebind_prefix(document: Document, element: _Element, namespace: str) -> Edits:
    """Correct the declaration of the element's prefix where it stands, for all that use it."""
    if not element.prefix:
        return set_namespace(document, element, namespace)
    lineage = (element, *element.iterancestors())
    written = next(
        filter(None, (_declaration(document, each, f"xmlns:{element.prefix}") for each in lineage)), None
    )
    return None if written is None else _set_value(document, written, namespace)


def set_text(document: Document, element: _Element, text: str) -> Edits:
    """Replace all the content. None also if that holds an element, a comment or an instruction."""
    opening = document.offsets.opening(element)
    if len(element) or opening["empty"]:
        return None
    return _replace(document, opening.end(), document.offsets.closing(element).start(), escaped_text(text))


def add_child(document: Document, parent: _Element, xml: str, before: _Element | None = None) -> Edits:
    """Insert the markup `xml` before a child, or else last; on a line of its own if its neighbour has one."""
    offsets, string = document.offsets, document.text.string
    opening = offsets.opening(parent)
    if opening["empty"]:
        return _replace(document, opening.start("empty"), opening.end(), f">{xml}</{opening['start']}>")
    end = offsets.closing(parent).start()
    if before is not None:
        at = offsets.start(before)
        places = [(at, xml + _indent(string, at))]
    else:
        places = [(end, xml)]
        if (last := next(reversed(parent), None)) is not None and not (last.tail or "").strip():
            places.insert(0, (offsets.closing(last).end(), _indent(string, offsets.start(last)) + xml))
    (file, first), (_, limit) = document.text.origin(opening.start()), document.text.origin(end)
    for at, text in places:
        # What comes before may be the end of an included file, where the new child would be a second root.
        holder, offset = document.text.origin(at - 1)
        if holder is file and first <= offset < limit and (edits := _insert(document, at, text)):
            return edits
    return None


def _replace(document: Document, start: int, end: int, text: str) -> Edits:
    edit = document.text.edit(start, end, text)
    return None if edit is None else (edit,)


def _insert(document: Document, at: int, text: str) -> Edits:
    """Anchored to the character before, since the one at `at` may not be written out."""
    if (anchor := document.text.edit(at - 1, at, "")) is None:
        return None
    return (Edit(Span(anchor.span.file, *anchor.span.end, *anchor.span.end), text),)


def _set_value(document: Document, written: re.Match[str], value: str) -> Edits:
    return _replace(
        document, written.start(2) + 1, written.end(2) - 1, escaped_attribute(value, written[2][0])
    )


def _own_attributes(document: Document, element: _Element) -> list[re.Match[str]]:
    """With namespace declarations, and without what a DTD or an inclusion has put into the tag."""
    found = markup.attributes(document.text.string, document.offsets.start(element))
    return [each for each in found if document.text.edit(*each.span(1), "")]


def _declaration(document: Document, element: _Element, name: str) -> re.Match[str] | None:
    return next((each for each in _own_attributes(document, element) if each[1] == name), None)


def _add_attribute(document: Document, element: _Element, name: str, value: str) -> Edits:
    others = _own_attributes(document, element)
    if any(other[1] == name for other in others):
        return None
    at = others[-1].end() if others else document.offsets.opening(element).end("start")
    quote = others[-1][2][0] if others else '"'
    return _insert(document, at, f" {name}={quote}{escaped_attribute(value, quote)}{quote}")


def _indent(string: str, at: int) -> str:
    """The line break and the blanks before `at`, if nothing else stands between them."""
    _, line_break, rest = string[max(0, at - _LONGEST_INDENT) : at].rpartition("\n")
    return line_break + rest if line_break and not rest.strip(" \t") else ""

"""Read one element of a schema: its attributes, its text, and the names and values that it states."""

import re
from typing import NamedTuple, NoReturn

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.names import qualified_attribute
from teilint.findings import Message, say
from teilint.namespaces import RELAXNG, XML, join, split
from teilint.relaxng.datatypes.datatype import from_library
from teilint.relaxng.datatypes.uri import is_uri
from teilint.relaxng.datatypes.xmlnames import WHITESPACE, collapse, is_ncname, is_qname
from teilint.relaxng.grammar import literal
from teilint.relaxng.names import NameClass, named
from teilint.relaxng.syntax.tree import (
    GrammarPlace,
    GrammarScope,
    SchemaError,
    WrittenPattern,
)

PREFIX = f"{{{RELAXNG}}}"
_XMLNS = "http://www.w3.org/2000/xmlns"
_OWN_ATTRIBUTES = {
    **dict.fromkeys(("element", "attribute", "ref", "parentRef", "param"), ("name",)),
    **dict.fromkeys(("value", "data"), ("type",)),
    **dict.fromkeys(("externalRef", "include"), ("href",)),
    "define": ("name", "combine"),
    "start": ("combine",),
}


class InheritedSettings(NamedTuple):
    document: Document
    ns: str
    library: str
    scope: GrammarScope | None
    including: tuple[str, ...]


def fail(wording: Message, element: _Element, here: InheritedSettings) -> NoReturn:
    raise SchemaError(wording, GrammarPlace(here.document, element)) from None


def _kind(element: _Element) -> str:
    return split(str(element.tag))[1]


def enter(element: _Element, here: InheritedSettings) -> tuple[str, InheritedSettings, list[_Element]]:
    """An element's kind, what it hands down, and its RELAX NG children."""
    kind = str(element.tag)[len(PREFIX) :]
    for name, value in element.items():
        if name in _OWN_ATTRIBUTES.get(kind, ()):
            continue
        if name == "ns":
            here = here._replace(ns=value)
        elif name == "datatypeLibrary":
            if value and not (re.fullmatch(r"[A-Za-z][A-Za-z0-9+.-]*:[^#]+", value) and is_uri(value)):
                fail(say("invalid-grammar.library"), element, here)
            here = here._replace(library=value)
        elif not name.startswith("{") or name.startswith(PREFIX):
            written = qualified_attribute(name, element)
            fail(say("invalid-grammar.attribute", element=kind, attribute=written), element, here)
    children, text = [], element.text or ""
    for child in element:
        text += child.tail or ""
        if isinstance(tag := child.tag, str) and tag.startswith(PREFIX):
            children.append(child)
    if text.strip(WHITESPACE) and kind not in ("value", "param", "name"):
        fail(say("invalid-grammar.text", element=kind), element, here)
    return kind, here, children


def expect(
    children: list[_Element], least: int, most: int | None, parent: _Element, here: InheritedSettings
) -> None:
    if len(children) < least:
        fail(say("invalid-grammar.empty", element=_kind(parent)), parent, here)
    if most is not None and len(children) > most:
        wording = say(
            "invalid-grammar.only-one" if most else "invalid-grammar.no-pattern", element=_kind(parent)
        )
        fail(wording, children[most], here)


def text_of(element: _Element, here: InheritedSettings) -> str:
    if any(isinstance(child.tag, str) for child in element):
        fail(say("invalid-grammar.only-text", element=_kind(element)), element, here)
    return (element.text or "") + "".join(child.tail or "" for child in element)


def ncname(element: _Element, attribute: str, here: InheritedSettings) -> str:
    value = element.get(attribute, "").strip(WHITESPACE)
    if attribute not in element.attrib:
        fail(
            say("invalid-grammar.needs-attribute", element=_kind(element), attribute=attribute), element, here
        )
    if not is_ncname(value):
        fail(say("invalid-grammar.ncname", attribute=attribute, value=value), element, here)
    return value


def _namespace(prefix: str, element: _Element, here: InheritedSettings) -> str:
    namespace = XML if prefix == "xml" else element.nsmap.get(prefix)
    if namespace is None:
        fail(say("invalid-grammar.prefix", prefix=prefix), element, here)
    return namespace


def value_pattern(element: _Element, here: InheritedSettings) -> WrittenPattern:
    text, type_name, ns = text_of(element, here), "token", ""
    if element.get("type") is not None:
        type_name = from_library(here.library, ncname(element, "type", here)).name
    if type_name in ("QName", "NOTATION"):
        prefix = collapse(text).rpartition(":")[0]
        ns = _namespace(prefix, element, here) if prefix else here.ns
    payload = literal(type_name, text, ns)
    if payload.value is None:
        fail(say("invalid-grammar.value", value=text, datatype=type_name), element, here)
    return WrittenPattern("value", (), payload, GrammarPlace(here.document, element))


def single_name(
    text: str, ns: str, element: _Element, here: InheritedSettings, is_attribute: bool
) -> NameClass:
    text = text.strip(WHITESPACE)
    if not is_qname(text):
        fail(say("invalid-grammar.name", name=text), element, here)
    prefix, _, local = text.rpartition(":")
    ns = _namespace(prefix, element, here) if prefix else ns
    if is_attribute and (ns == _XMLNS or (ns, local) == ("", "xmlns")):
        fail(say("invalid-grammar.xmlns"), element, here)
    return named(join(ns, local))


def name_class(
    element: _Element, outer: InheritedSettings, is_attribute: bool, banned: tuple[str, ...]
) -> NameClass:
    """Reads a name class, with the constraints of section 4.16."""
    kind, here, children = enter(element, outer)
    if kind == "name":
        return single_name(text_of(element, here), here.ns, element, here, is_attribute)
    if kind == "choice":
        return _union(children, element, here, is_attribute, banned)
    if kind not in ("anyName", "nsName") or kind in banned:
        fail(say("invalid-grammar.not-a-name", element=kind), element, here)
    if is_attribute and kind == "nsName" and here.ns == _XMLNS:
        fail(say("invalid-grammar.xmlns"), element, here)
    names = NameClass(everything=True) if kind == "anyName" else NameClass(namespaces=frozenset((here.ns,)))
    expect(children, 0, 1, element, here)
    for child in children:
        child_kind, inner, inside = enter(child, here)
        if child_kind != "except":
            fail(say("invalid-grammar.only-except", element=kind), child, inner)
        names = names.minus(_union(inside, child, inner, is_attribute, ("anyName", kind)))
    return names


def _union(
    children: list[_Element],
    parent: _Element,
    here: InheritedSettings,
    is_attribute: bool,
    banned: tuple[str, ...],
) -> NameClass:
    expect(children, 1, None, parent, here)
    classes = [name_class(child, here, is_attribute, banned) for child in children]
    names = NameClass(names=frozenset(name for c in classes if not c.is_wildcard for name in c.names))
    for wildcard in (c for c in classes if c.is_wildcard):
        names = names.union(wildcard)
    return names

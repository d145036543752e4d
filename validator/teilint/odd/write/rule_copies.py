"""Copies what a constraint holds out of its ODD, with includes put in and prefixes from one table."""

import re
from collections.abc import Mapping, Sequence

from lxml import etree

from teilint.namespaces import ORIGIN, SCHEMATRON, TEI, XML, XML_BASE, XML_ID
from teilint.odd.compile.rules import expanded, schematron_kind, untranslated
from teilint.odd.model import Constraint
from teilint.odd.places import Element, Place
from teilint.odd.syntax import is_name, token
from teilint.odd.write.prefixes import USUAL, Prefixes
from teilint.resources.plain_xml import new_element
from teilint.schematron.read.assembly import ORIGIN_FIELDS
from teilint.schematron.read.vocabulary import QUICK_FIXES, kind_of

_NAMES = """context test value select path subject match use name as documents visit-each from when count
    key mode group-by group-adjacent group-starting-with group-ending-with default-mode use-attribute-sets"""
_WITH_PREFIXES = frozenset(_NAMES.split())
_IN_MESSAGES = ("name", "value-of", "emph", "span", "dir")
Meanings = dict[str, list[str]]  # the namespaces for which each prefix is declared


def is_declared(ns: Element) -> bool:
    """Whether it is a sound sch:ns. Any other is copied, for the reader to report."""
    prefix = token(ns, "prefix") or ""
    is_sound = is_name(prefix) and prefix not in ("xml", "xmlns") and token(ns, "uri") not in (None, "", XML)
    return schematron_kind(ns) == "ns" and is_sound


def _declared(constraint: Constraint) -> Meanings:
    found: Meanings = {}
    holders = (*constraint.body, *(place.node for place in constraint.included.values()))
    # A part that is picked from a schema keeps that schema's prefixes.
    roots = (place.node.getroottree().getroot() for place in constraint.included.values())
    around = (node for root in roots if schematron_kind(root) for node in root.iterchildren("{*}ns"))
    for node in filter(is_declared, (*(node for each in holders for node in each.iter("{*}ns")), *around)):
        uris = found.setdefault(token(node, "prefix") or "", [])
        uris += {token(node, "uri") or ""}.difference(uris)
    return found


class RuleCopier:
    """Copies Schematron elements.

    A prefix in doubt is left as it is, and noted in `ambiguous`. No other gets a `reserved` name.
    """

    def __init__(
        self,
        declarations: Sequence[Constraint],
        constraints: Sequence[Constraint],
        languages: tuple[str, ...],
        reserved: Meanings,
        *,
        origins: bool,
    ) -> None:
        self._languages = languages
        self._origins = origins
        self._own = {each.place.node: _declared(each) for each in (*declarations, *constraints)}
        self._general = [self._own[each.place.node] for each in declarations]
        self._others = [
            (each.place.document, own) for each in constraints if (own := self._own[each.place.node])
        ]
        self.ambiguous: Meanings = {}
        self.prefixes = Prefixes()
        self.prefixes.bound.update(dict.fromkeys(reserved, ""))
        for table in self._own.values():
            for prefix, uris in table.items():
                self.prefixes.bound.setdefault(prefix, uris[0])
        self.prefixes.bind("tei", TEI)

    def _meaning(self, prefix: str, constraint: Constraint, node: Element) -> str | None:
        """By the constraint itself, a constraintDecl, the other constraints of its file, or those of any."""
        stated = (
            table[prefix] for table in (self._own[constraint.place.node], *self._general) if prefix in table
        )
        written = node.nsmap.get(prefix)
        if not (uris := next(stated, None)):
            others = [(file, uri) for file, table in self._others for uri in table.get(prefix, ())]
            near = [uri for file, uri in others if file == constraint.place.document]
            uris = list(dict.fromkeys(near or (uri for _, uri in others)))
        if len(uris) < 2 or written in uris:
            return uris[0] if len(uris) == 1 else written or USUAL.get(prefix)
        self.ambiguous[prefix] = list(dict.fromkeys([*self.ambiguous.get(prefix, ()), *uris]))
        return None

    def element(self, kind: str, place: Place, nsmap: Mapping[str, str] | None = None) -> Element:
        return self._placed(new_element(f"{{{SCHEMATRON}}}{kind}", nsmap=nsmap), place)

    def _placed(self, element: Element, place: Place) -> Element:
        if self._origins:
            element.attrib.update(dict(zip(ORIGIN_FIELDS, map(str, place.position()), strict=True)))
            element.set(f"{{{ORIGIN}}}base", place.base())
        return element

    def mark(self, element: Element, name: str, value: object) -> None:
        if self._origins:
            element.set(f"{{{ORIGIN}}}{name}", str(value))

    def copy(self, constraint: Constraint, place: Place, *, is_content: bool = False) -> Element:
        """A copy of the element. What `is_content` of a variable or of XSLT is data, and gets no marks."""
        node, kind = place.node, kind_of(place.node)
        if local := schematron_kind(node):
            copy = etree.Element(f"{{{SCHEMATRON}}}{local}")
        else:
            copy = new_element(node.tag, nsmap=None if kind else _own_namespace(node))
        if not is_content and kind not in _IN_MESSAGES:
            self._placed(copy, place)

        def rewritten(expression: str) -> str:
            return self.prefixes.rewritten(expression, lambda prefix: self._meaning(prefix, constraint, node))

        for name, value in node.items():
            if kind and name in _WITH_PREFIXES:
                copy.set(name, rewritten(value))
            elif not kind or not (name.startswith(QUICK_FIXES) or name in (XML_ID, XML_BASE)):
                copy.set(name, re.sub(r"\{[^{}]*\}", lambda braces: rewritten(braces[0]), value))
        copy.text = node.text
        is_content = is_content or kind == "let" or kind.startswith("xsl:")
        children = list(node.iterchildren("{*}*"))
        kept = set(children if is_content else untranslated(children, self._languages))
        for child in node:
            for each in expanded(constraint, [place.at(child)]) if child in kept else ():
                if not str(each.node.tag).startswith(QUICK_FIXES) and not is_declared(each.node):
                    copy.append(self.copy(constraint, each, is_content=is_content))
            if child.tail and len(copy):
                copy[-1].tail = (copy[-1].tail or "") + child.tail
            elif child.tail:
                copy.text = (copy.text or "") + child.tail
        return copy


def _own_namespace(node: Element) -> dict[str | None, str]:
    namespace = etree.QName(node).namespace
    return {node.prefix: namespace} if namespace else {}

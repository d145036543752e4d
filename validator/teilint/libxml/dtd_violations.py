"""Finds where and how a document breaks its DTD. libxml2 names only the parent, and misses some faults."""

import re
from collections.abc import Callable
from functools import partial

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.names import qualified_attribute, qualified_name
from teilint.documents.scan import markup
from teilint.findings import Message, say
from teilint.libxml.content_models import ContentModel
from teilint.libxml.dtd_declarations import AttributeDeclaration, DtdDeclarations
from teilint.libxml.violations import BLANKS, Identifiers, Violations, texts_in
from teilint.namespaces import XINCLUDE, XSI

_NEEDS = {
    **dict.fromkeys(("ID", "IDREF", "ENTITY"), say("libxml.need-name")),
    **dict.fromkeys(("IDREFS", "ENTITIES"), say("libxml.need-names")),
    "NMTOKEN": say("libxml.need-word"),
    "NMTOKENS": say("libxml.need-words"),
}
_SECTION = re.compile(rf"\s*+{markup.CDATA}")
_ITEMS = {"IDREFS": "IDREF", "ENTITIES": "ENTITY"}


class DtdViolations:
    """Searches one document. A DTD that is not its DOCTYPE's need not declare xmlns or xsi: attributes."""

    def __init__(
        self,
        violations: Violations,
        declarations: DtdDeclarations,
        model_of: Callable[[str], ContentModel],
        *,
        is_doctype: bool,
    ) -> None:
        self._violations, self._declarations, self._model_of = violations, declarations, model_of
        self._document, self._is_doctype = violations.document, is_doctype
        self._has_sections = self._document.text.mentions("<![CDATA[")
        entities = declarations.unparsed_entities | self._document.unparsed_entities
        self._identifiers = Identifiers(violations, entities)

    def report(self) -> None:
        elements = self._declarations.elements
        for element in self._document.root.iter("*"):
            name, parent = qualified_name(element), element.getparent()
            if name in elements:
                self._attributes(element, name)
                self._content(element, name)
            elif parent is None:
                self._violations.wrong_root(say("libxml.no-such-element"))
            else:
                self._violations.unknown_element(element)
        self._identifiers.finish()

    def _content(self, element: _Element, name: str) -> None:
        declaration, violations = self._declarations.elements[name], self._violations
        if declaration.tokens == ("EMPTY",):
            if element.text or len(element):
                violations.not_empty(element)
        elif declaration.tokens != ("ANY",):
            model = self._model_of(name)
            if not declaration.is_mixed:
                violations.text(element)
                if self._has_sections:
                    self._blank_sections(element)
                self._children(element, model)
                return
            for child in element.iterchildren("*"):
                if qualified_name(child) not in model.names:
                    others = sorted(model.names - {"#PCDATA"}, key=lambda each: (len(each), each))
                    violations.element(child, others, partial(_beside_text, others))

    def _blank_sections(self, element: _Element) -> None:
        """A CDATA section is text even if it holds only spaces (XML 1.0, section 3.2.1)."""
        offsets, string = self._document.offsets, self._document.text.string
        for node, text in texts_in(element):
            tag = offsets.opening(node) if node is element else offsets.closing(node)
            is_inside = node is not element or not tag["empty"]
            if is_inside and not text.strip(BLANKS) and _SECTION.match(string, tag.end()):
                self._violations.other(say("libxml.section", element=qualified_name(element)), element)

    def _children(self, element: _Element, model: ContentModel) -> None:
        states, is_faulty = model.start, False
        for child in element.iterchildren("*"):
            name = qualified_name(child)
            if following := model.after(states, name):
                states = following
                continue
            expected = model.expected(states)
            # It may be in the way, stand for another, or follow one that is missing. All are kept open.
            replaced = frozenset[int]().union(*(model.after(states, each) for each in expected))
            missing = [each for each in expected if model.after(model.after(states, each), name)]
            if missing and not is_faulty:
                self._violations.too_early(child, missing)
            elif not is_faulty or name not in model.names:
                self._violations.element(child, model.names, partial(_expected, expected, element))
            states, is_faulty = states | replaced | model.after(replaced, name), True
        if not is_faulty and not model.may_end(states):
            self._violations.incomplete(element, partial(_expected, model.expected(states), element))

    def _attributes(self, element: _Element, name: str) -> None:
        declared = self._declarations.attributes.get(name, {})
        written = {qualified_attribute(key, element): (key, value) for key, value in element.items()}
        for each, (key, value) in written.items():
            if each in declared:
                self._value(element, key, value, declared[each])
            elif self._is_doctype or not key.startswith(f"{{{XSI}}}"):
                self._violations.attribute(
                    element, key, (each for each in declared if not _is_namespace(each))
                )
        present = set(written)
        text = self._document.text
        for match in markup.attributes(text.string, self._document.offsets.start(element)):
            if _is_namespace(each := match[1]):
                present.add(each)
                namespace = element.nsmap.get(each.partition(":")[2] or None) or ""
                # An include repeats the declarations that its element had inherited. Nobody wrote those here.
                is_written = text.position(*match.span(1)).end_line != 0
                if each in declared:
                    self._value(element, each, namespace, declared[each])
                elif self._is_doctype and is_written and namespace != XINCLUDE:
                    self._violations.attribute(element, each, ())
        for each, declaration in declared.items():
            if declaration.is_required and declaration.default is None and each not in present:
                self._violations.missing_attribute(element, each)

    def _value(self, element: _Element, key: str, value: str, declaration: AttributeDeclaration) -> None:
        kind, choices = declaration.type, declaration.choices
        normal = value if kind == "CDATA" else " ".join(filter(None, value.split(" ")))
        if declaration.is_required and declaration.default not in (None, normal):
            choices = [declaration.default or ""]
        elif declaration.fits(normal):
            self._identifiers.note(_ITEMS.get(kind, kind), element, key, normal)
            return
        need = say("libxml.need-one-of", values=choices) if choices else _NEEDS[kind]
        self._violations.value(element, key, value, need, choices)


def needs_its_dtd(document: Document, declarations: DtdDeclarations) -> _Element | None:
    """XML 1.0, section 2.9: the first element that reads differently without the DTD's external files."""
    for element in document.root.iter("*"):
        name = qualified_name(element)
        declaration = declarations.elements.get(name)
        ignores_space = declaration and declaration.tokens[0] == "(" and not declaration.is_mixed
        if declaration and declaration.is_external and ignores_space and any(t for _, t in texts_in(element)):
            return element
        for key in element.keys():  # noqa: SIM118
            attribute = declarations.attributes.get(name, {}).get(qualified_attribute(key, element))
            if attribute and attribute.is_external and document.is_supplied_by_dtd(element, key):
                return element
    return None


def _is_namespace(attribute: str) -> bool:
    return attribute.partition(":")[0] == "xmlns"


def _expected(names: list[str], parent: _Element) -> Message:
    if not names:
        return say("libxml.nothing-more", element=qualified_name(parent))
    return say("libxml.expected", names=[say("libxml.an-element", element=name) for name in names])


def _beside_text(names: list[str]) -> Message:
    return say("libxml.expected-with-text", names=names) if names else say("libxml.only-text")

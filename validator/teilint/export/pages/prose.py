"""The ODD's prose as a tree of HTML elements, which a template writes. Its text stays text."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from teilint.namespaces import TEI, XML_ID, XML_LANG, split
from teilint.odd.documentation import language_of, plain_text, preference
from teilint.odd.places import Element
from teilint.odd.read.files import EXAMPLE
from teilint.reference.examples import source_text
from teilint.reference.names import slug

# The HTML element for each of TEI's, and perhaps its class.
_TAGS = {
    **dict.fromkeys(("p", "ab", "lg", "l", "figure", "figDesc", "bibl", "listBibl", "exemplum"), "div.p"),
    **dict.fromkeys(("titlePart", "docAuthor", "docDate", "byline"), "div.p"),
    **dict.fromkeys(("emph", "hi", "term", "title", "foreign", "mentioned"), "em"),
    **dict.fromkeys(("code", "val"), "code"),
    **dict.fromkeys(("q", "soCalled", "quote"), "q"),
    "titlePage": "div.title-page",
    "label": "strong",
    "item": "li",
    "table": "table",
    "row": "tr",
    "cell": "td",
    "note": "span.note",
}
_CONTAINERS = ("div", "div1", "div2", "div3", "div4", "div5", "div6", "div7")
_SPECS = (
    "elementSpec",
    "classSpec",
    "macroSpec",
    "dataSpec",
    "constraintSpec",
    "constraintDecl",
    "moduleSpec",
)
_HIDDEN = ("teiHeader", "schemaSpec", "index", "divGen", "specGrpRef", "moduleRef", "binaryObject", *_SPECS)
_OUTSIDE = re.compile(r"(https?://|mailto:)[^\s\x00-\x1f]+", re.IGNORECASE)


class HtmlElement(NamedTuple):
    """An element of a page. An attribute that is None is left out."""

    name: str
    attributes: Mapping[str, str | None]
    content: "Html"


Html: TypeAlias = list[str | HtmlElement]


def language_tag(language: str) -> str | None:
    return language if re.fullmatch(r"[A-Za-z0-9-]+", language) else None


def _element(selector: str, *content: str | HtmlElement, **attributes: str | None) -> HtmlElement:
    name, _, style = selector.partition(".")
    return HtmlElement(name, {"class": style or None, **attributes}, list(content))


def is_blank(html: Html) -> bool:
    return all(isinstance(part, str) and not part.strip() for part in html)


def _has_link(html: Html) -> bool:
    return any(part.name == "a" or _has_link(part.content) for part in html if not isinstance(part, str))


class Prose:
    """Turns an ODD's prose into HTML.

    `pages` and `descriptions` are by the name that the prose may use: `<label>` for an element.
    """

    def __init__(
        self, pages: Mapping[str, str], descriptions: Mapping[str, str], languages: tuple[str, ...]
    ) -> None:
        self._pages = pages
        self._descriptions = descriptions
        self._languages = languages
        self._anchors: dict[str, str] = {}
        self._on_front = False
        self.contents: list[tuple[str, str]] = []

    def front(self, root: Element) -> Html:
        """The whole text of the ODD. The first pass finds out which places a link can lead to."""
        self._on_front = True
        self._html(root, 1)
        self.contents = []
        html = self._html(root, 1)
        self._on_front = False
        return html

    def remarks(self, node: Element) -> HtmlElement:
        return _element("div", *self._inner(node, 3), lang=language_tag(language_of(node)))

    def _inner(self, node: Element, level: int) -> Html:
        parts: Html = [node.text or ""]
        translations = self._translations(node)
        for child in node:
            if isinstance(child.tag, str) and child not in translations:
                parts += self._html(child, level)
            parts.append(child.tail or "")
        return [part for part in parts if part != ""]

    def _translations(self, parent: Element) -> set[Element]:
        """Where sections or paragraphs come in several languages, those not in the wanted one."""
        found: set[Element] = set()
        for kind in ("div", "p", "head"):
            marked = {
                node: node.get(XML_LANG, "").lower() for node in parent.iterchildren(f"{{{TEI}}}{kind}")
            }
            ranks = {node: preference(code, self._languages) for node, code in marked.items() if code}
            best = min(ranks.values(), default=0)
            if best <= 2 * len(self._languages):
                found |= {
                    node for node, rank in ranks.items() if rank > best and rank >= 2 * len(self._languages)
                }
        return found

    def _html(self, node: Element, level: int) -> Html:
        namespace, name = split(str(node.tag))
        if name in _HIDDEN and namespace == TEI:
            return []
        html = self._body(node, name if namespace == TEI else "", level)
        if self._on_front and html and (identifier := node.get(XML_ID)):
            heading = next(node.iterchildren(f"{{{TEI}}}head"), None)
            self._anchors[identifier] = identifier if heading is None else plain_text(heading)
            return [_element("span", id=f"id-{slug(identifier)}"), *html]
        return html

    def _body(self, node: Element, name: str, level: int) -> Html:
        if node.tag == EXAMPLE or name == "eg":
            warning = (
                [_element("div.p warning", "This is not valid:")] if node.get("valid") == "false" else []
            )
            return [*warning, _element("pre", _element("code", source_text(node)))]
        if name in ("gi", "tag", "att", "ident"):
            text = {"att": "@{}", "ident": "{}"}.get(name, "<{}>").format(plain_text(node))
            return [self._code(text, linked=node.get("scheme", "TEI") == "TEI")]
        if name in ("specDesc", "elementRef"):
            key = node.get("key", "")
            known = key if key in self._pages else f"<{key}>"
            return [_element("div.p spec", self._code(known), " ", self._descriptions.get(known, ""))]
        if name in ("ref", "ptr"):
            return self._link(node, level)
        if name in ("lb", "graphic"):
            return [_element("br") if name == "lb" else _element("span.note", "Image: ", node.get("url", ""))]
        if name == "head":
            return [self._heading(node, level)]
        inner = self._inner(node, level + 1 if name in _CONTAINERS else level)
        if name in (*_CONTAINERS, "text", "TEI"):
            tag = "div"
        elif name == "list":
            ordered = {node.get("type"), node.get("rend")} & {"ordered", "numbered"}
            tag = "ul.gloss" if node.find(f"{{{TEI}}}label") is not None else "ol" if ordered else "ul"
        else:
            tag = _TAGS.get(name, "")
        if not tag or (is_blank(inner) and tag != "td"):
            return inner
        return [_element(tag, *inner, lang=language_tag(node.get(XML_LANG, "")))]

    def _heading(self, node: Element, level: int) -> HtmlElement:
        parent = node.getparent()
        within = "" if parent is None else split(str(parent.tag))[1]
        if within not in (*_CONTAINERS, "body", "front", "back"):
            return _element("caption" if within == "table" else "strong", *self._inner(node, level))
        rank, anchor = min(max(level, 2), 6), None
        if self._on_front and rank == 2:
            anchor = f"section-{len(self.contents) + 1}"
            self.contents.append((anchor, plain_text(node)))
        return _element(f"h{rank}", *self._inner(node, level), id=anchor)

    def _code(self, text: str, *, linked: bool = True) -> HtmlElement:
        code = _element("code", text)
        return _element("a", code, href=self._pages[text]) if linked and text in self._pages else code

    def _link(self, node: Element, level: int) -> Html:
        target = next(iter(node.get("target", "").split()), "")
        name = target.removeprefix("#")
        address = None
        if _OUTSIDE.fullmatch(target):
            address = target
        elif target != name and name in self._anchors:
            address, name = f"index.html#id-{slug(name)}", self._anchors[name]
        elif target != name:
            address = self._pages.get(name) or self._pages.get(f"<{name}>")
        text = self._inner(node, level)
        if _has_link(text):
            text = [plain_text(node)]
        text = [name] if is_blank(text) else text
        return [_element("a", *text, href=address, rel="noreferrer")] if address else text

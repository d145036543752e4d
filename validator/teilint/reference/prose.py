"""The ODD's prose as HTML. Its text is always escaped: only the tags in this module are ever written."""

import re
from collections.abc import Mapping
from html import escape

from teilint.namespaces import TEI, XML, split
from teilint.odd.documentation import XML_LANG, language_of, plain_text, preference
from teilint.odd.files import EXAMPLE
from teilint.odd.places import Element
from teilint.reference.examples import source_text
from teilint.reference.names import slug

_TAGS = {
    **dict.fromkeys(
        ("p", "ab", "lg", "l", "figure", "figDesc", "bibl", "listBibl", "exemplum"), 'div class="p"'
    ),
    **dict.fromkeys(("titlePart", "docAuthor", "docDate", "byline"), 'div class="p"'),
    **dict.fromkeys(("emph", "hi", "term", "title", "foreign", "mentioned"), "em"),
    **dict.fromkeys(("code", "val"), "code"),
    **dict.fromkeys(("q", "soCalled", "quote"), "q"),
    "titlePage": 'div class="title-page"',
    "label": "strong",
    "item": "li",
    "table": "table",
    "row": "tr",
    "cell": "td",
    "note": 'span class="note"',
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


def language_attribute(language: str) -> str:
    return f' lang="{language}"' if re.fullmatch(r"[A-Za-z0-9-]+", language) else ""


class Prose:
    """`pages` and `descriptions` are by the name that the prose may use: `<label>` for an element."""

    def __init__(
        self, pages: Mapping[str, str], descriptions: Mapping[str, str], languages: tuple[str, ...]
    ) -> None:
        self._pages = pages
        self._descriptions = descriptions
        self._languages = languages
        self._anchors: dict[str, str] = {}
        self._on_front = False
        self.contents: list[tuple[str, str]] = []

    def front(self, root: Element) -> str:
        """The whole text of the ODD. The first pass finds out which places a link can lead to."""
        self._on_front = True
        self._html(root, 1)
        self.contents = []
        html = self._html(root, 1)
        self._on_front = False
        return html

    def remarks(self, node: Element) -> str:
        return f"<div{language_attribute(language_of(node))}>{self._inner(node, 3)}</div>"

    def _inner(self, node: Element, level: int) -> str:
        parts = [escape(node.text or "")]
        translations = self._translations(node)
        for child in node:
            if isinstance(child.tag, str) and child not in translations:
                parts.append(self._html(child, level))
            parts.append(escape(child.tail or ""))
        return "".join(parts)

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

    def _html(self, node: Element, level: int) -> str:
        namespace, name = split(str(node.tag))
        if name in _HIDDEN and namespace == TEI:
            return ""
        html = self._body(node, name if namespace == TEI else "", level)
        if self._on_front and html and (identifier := node.get(f"{{{XML}}}id")):
            heading = next(node.iterchildren(f"{{{TEI}}}head"), None)
            self._anchors[identifier] = identifier if heading is None else plain_text(heading)
            return f'<span id="id-{slug(identifier)}"></span>{html}'
        return html

    def _body(self, node: Element, name: str, level: int) -> str:
        if node.tag == EXAMPLE or name == "eg":
            warning = '<div class="p warning">This is not valid:</div>' * (node.get("valid") == "false")
            return f"{warning}<pre><code>{escape(source_text(node))}</code></pre>"
        if name in ("gi", "tag", "att", "ident"):
            text = {"att": "@{}", "ident": "{}"}.get(name, "<{}>").format(plain_text(node))
            return self._code(text, linked=node.get("scheme", "TEI") == "TEI")
        if name in ("specDesc", "elementRef"):
            key = node.get("key", "")
            known = key if key in self._pages else f"<{key}>"
            return (
                f'<div class="p spec">{self._code(known)} {escape(self._descriptions.get(known, ""))}</div>'
            )
        if name in ("ref", "ptr"):
            return self._link(node, level)
        if name in ("lb", "graphic"):
            return (
                "<br>" if name == "lb" else f'<span class="note">Image: {escape(node.get("url", ""))}</span>'
            )
        if name == "head":
            return self._heading(node, level)
        inner = self._inner(node, level + (name in _CONTAINERS))
        if name in (*_CONTAINERS, "text", "TEI"):
            tag = "div"
        elif name == "list":
            ordered = {node.get("type"), node.get("rend")} & {"ordered", "numbered"}
            tag = (
                'ul class="gloss"' if node.find(f"{{{TEI}}}label") is not None else "ol" if ordered else "ul"
            )
        else:
            tag = _TAGS.get(name, "")
        if not tag or (not inner.strip() and tag != "td"):
            return inner
        return f"<{tag}{language_attribute(node.get(XML_LANG, ''))}>{inner}</{tag.partition(' ')[0]}>"

    def _heading(self, node: Element, level: int) -> str:
        parent = node.getparent()
        within = "" if parent is None else split(str(parent.tag))[1]
        if within not in (*_CONTAINERS, "body", "front", "back"):
            tag = "caption" if within == "table" else "strong"
            return f"<{tag}>{self._inner(node, level)}</{tag}>"
        rank, anchor = min(max(level, 2), 6), ""
        if self._on_front and rank == 2:
            self.contents.append((f"section-{len(self.contents) + 1}", plain_text(node)))
            anchor = f' id="{self.contents[-1][0]}"'
        return f"<h{rank}{anchor}>{self._inner(node, level)}</h{rank}>"

    def _code(self, text: str, *, linked: bool = True) -> str:
        code = f"<code>{escape(text)}</code>"
        return f'<a href="{self._pages[text]}">{code}</a>' if linked and text in self._pages else code

    def _link(self, node: Element, level: int) -> str:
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
        if "<a " in text:
            text = escape(plain_text(node))
        text = text if text.strip() else escape(name)
        return f'<a href="{escape(address)}" rel="noreferrer">{text}</a>' if address else text

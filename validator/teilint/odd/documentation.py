"""The prose of a declaration, left in its XML until somebody asks for it."""

from typing import NamedTuple

from teilint.namespaces import TEI, XML_LANG
from teilint.odd.places import Element

_MARKS = {f"{{{TEI}}}gi": "<{}>", f"{{{TEI}}}tag": "<{}>", f"{{{TEI}}}att": "@{}"}


def language_of(node: Element) -> str:
    """The xml:lang in force, in lower case; empty if there is none."""
    at: Element | None = node
    while at is not None:
        if (language := at.get(XML_LANG)) is not None:
            return language.strip().lower()
        at = at.getparent()
    return ""


def preference(language: str, wanted: tuple[str, ...]) -> int:
    """Lower is better: the wanted languages in order, then English or unmarked text, then the rest."""
    for rank, code in enumerate(wanted):
        if language == code:
            return 2 * rank
        if language.partition("-")[0] == code.partition("-")[0]:
            return 2 * rank + 1
    return 2 * len(wanted) + (0 if language.partition("-")[0] in ("", "en") else 1)


def plain_text(node: Element) -> str:
    def inner(element: Element) -> str:
        parts = [element.text or ""]
        for child in element:
            if isinstance(child.tag, str):
                parts.append(_MARKS.get(child.tag, "{}").format(inner(child)))
            parts.append(child.tail or "")
        return "".join(parts)

    return " ".join(inner(node).split())


class Docs(NamedTuple):
    """The elements that declared and then changed something, in that order."""

    holders: tuple[Element, ...] = ()

    def then(self, later: "Docs") -> "Docs":
        return Docs(self.holders + later.holders)

    def all(self, kind: str) -> list[Element]:
        """Each child of a kind such as desc, exemplum, remarks or equiv. A change replaces a whole kind."""
        for holder in reversed(self.holders):
            if found := list(holder.iterchildren(f"{{{TEI}}}{kind}")):
                return found
        return []

    def best(self, kind: str, languages: tuple[str, ...] = ()) -> list[Element]:
        """The children of a kind that are in the most suitable language."""
        return _most_suitable(self.all(kind), languages)

    def description(self, languages: tuple[str, ...] = ()) -> str:
        return self._text("desc", languages, deprecation=False)

    def gloss(self, languages: tuple[str, ...] = ()) -> str:
        return self._text("gloss", languages, deprecation=False)

    def deprecation_advice(self, languages: tuple[str, ...] = ()) -> str:
        return self._text("desc", languages, deprecation=True)

    def _text(self, kind: str, languages: tuple[str, ...], *, deprecation: bool) -> str:
        for holder in reversed(self.holders):
            nodes = holder.iterchildren(f"{{{TEI}}}{kind}")
            if found := [node for node in nodes if (node.get("type") == "deprecationInfo") == deprecation]:
                return plain_text(_most_suitable(found, languages)[0])
        return ""


def _most_suitable(nodes: list[Element], languages: tuple[str, ...]) -> list[Element]:
    ranks = [preference(language_of(node), languages) for node in nodes]
    best = min(ranks, default=0)
    return [node for node, rank in zip(nodes, ranks, strict=True) if rank == best]


NO_DOCS = Docs()

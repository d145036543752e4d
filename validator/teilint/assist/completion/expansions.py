"""What an include or an entity reference stands for, as far as the grammar around it cares."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from teilint.assist.editing.buffers import as_bytes, text_of
from teilint.documents import parse
from teilint.documents.scan import markup, tags
from teilint.documents.scan.tags import Namespaces, TextElement
from teilint.documents.xinclude.include_element import INCLUDE
from teilint.findings import TeilintError
from teilint.resources import Dependencies, Resource, join
from teilint.session.project import Project

_MOST_REMEMBERED = 5_000


class ExpandedPart(NamedTuple):
    """A whole element by its name, or else a text."""

    name: str = ""
    text: str = ""


# None if it cannot be had.
Expansion = list[ExpandedPart] | None


class Doctype(NamedTuple):
    path: str
    text: str


class Expansions:
    """What entities and includes expand to.

    Each is worked out by the parser, and kept until a file that it rests on changes.
    """

    def __init__(self, xinclude: bool) -> None:
        self._xinclude = xinclude
        self._known: dict[object, tuple[Expansion, Dependencies]] = {}

    def follows_includes(self, project: Project) -> bool:
        return self._xinclude and project.config.xinclude

    def of_entity(
        self, reference: str, namespaces: Namespaces, doctype: Doctype, project: Project
    ) -> Expansion:
        text, xinclude = doctype.text + _enclosed(reference, namespaces, ()), self.follows_includes(project)
        return self._remembered(
            doctype.path, text, project, lambda: _parsed(doctype.path, text, 1, project, xinclude)
        )

    def of_include(
        self, written: str, include: TextElement, path: str, bases: Sequence[str], project: Project
    ) -> Expansion:
        """What an include stands for. `bases` are the xml:base attributes around it, outermost first."""
        text = _enclosed(written, include.namespaces, bases)

        def expand() -> Expansion:
            return _root(include, path, bases, project) or _parsed(path, text, 1 + len(bases), project)

        return self._remembered(path, text, project, expand)

    def _remembered(self, path: str, text: str, project: Project, make: Callable[[], Expansion]) -> Expansion:
        resolver = project.resolver
        known = self._known.get(key := (path, text, resolver))
        if known is None or not resolver.still_holds(known[1]):
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            with resolver.recording() as read:
                known = self._known[key] = make(), read
        return known[0]


def _enclosed(written: str, namespaces: Namespaces, bases: Sequence[str]) -> str:
    declarations = (markup.as_attribute(markup.declaration_name(p), uri) for p, uri in namespaces.items())
    inner = "".join(f"<_{markup.as_attribute('xml:base', base)}>" for base in bases)
    return f"<_{''.join(declarations)}>{inner}{written}{'</_>' * (1 + len(bases))}"


def _parsed(path: str, text: str, depth: int, project: Project, xinclude: bool = True) -> Expansion:
    resource = Resource(path, as_bytes(text))
    try:
        holder = parse(resource, project.resolver, xinclude=xinclude, project=project.folder_of(path)).root
    except TeilintError:
        return None
    for _ in range(depth - 1):
        holder = holder[0]
    parts = [ExpandedPart(text=holder.text or "")]
    for child in holder:
        parts += [ExpandedPart(child.tag)] if isinstance(child.tag, str) else []
        parts.append(ExpandedPart(text=child.tail or ""))
    return parts


def _root(include: TextElement, path: str, bases: Sequence[str], project: Project) -> Expansion:
    """Of a whole file only the start need be read: a corpus has many, and one may be half written."""
    href, resolver = include.get("href"), project.resolver
    if (
        not href
        or include.get("xpointer")
        or include.get("fragid")
        or include.get("parse") not in (None, "xml")
    ):
        return None
    try:
        base = reduce(lambda outer, inner: join(inner, outer), [*bases, include.get("xml:base") or ""], path)
        text = text_of(resolver.locate(href, base), resolver)
    except TeilintError:
        return None
    name = next((root.name for token, root in tags.events(text) if root and token.kind == "start"), INCLUDE)
    return None if name == INCLUDE else [ExpandedPart(name)]

"""Tells a matcher what a text holds. Of a finished element it mostly needs only the name."""

import re
from collections.abc import Iterable, Sequence

from teilint.assist.completion.expansions import Doctype, Expansion, Expansions
from teilint.documents.scan import markup, tags
from teilint.documents.scan.tags import Level, Namespaces, TextElement, TextToken
from teilint.documents.xinclude.include_element import FALLBACK, INCLUDE
from teilint.relaxng.datatypes.builtin import ValueContext
from teilint.relaxng.engine.matcher import EventMatcher
from teilint.session.project import Project

_ENTITY = re.compile(rf"(&(?!(?:{'|'.join(markup.PREDEFINED)});){markup.NAME};)")


def value_context(namespaces: Namespaces) -> ValueContext:
    return ValueContext({prefix or None: uri for prefix, uri in namespaces.items()})


def feed_attributes(matcher: EventMatcher, element: TextElement, left_out: int = -1) -> None:
    """Give the matcher an element's attributes, except the one that starts at `left_out`."""
    for each in element.attributes:
        if each.start != left_out and not tags.is_declaration(each.name):
            name = tags.expanded(each.name, element.namespaces, is_attribute=True)
            value = None if _ENTITY.search(each.value) else each.value
            matcher.attribute(name, value, value_context(element.namespaces))


class TextFeeder:
    """Feeds a matcher one file's text, in which `levels` are open. An entity has its document's `doctype`."""

    def __init__(
        self,
        path: str,
        text: str,
        levels: Sequence[Level],
        project: Project,
        expansions: Expansions,
        doctype: Doctype | None = None,
    ) -> None:
        self.path, self.text, self.levels = path, text, levels
        self.project, self.expansions = project, expansions
        self._follows_includes = expansions.follows_includes(project)
        own = (Doctype(path, text[t.start : t.end]) for t in levels[0].content if t.kind == "doctype")
        self.doctype = doctype or next(own, None)
        self._entities: dict[str, Expansion] = {}
        self._ended: dict[TextToken, bool] = {}

    def descend(self, matcher: EventMatcher) -> None:
        """Feed all that precedes the place at which the levels are open."""
        self._descend(matcher, self.levels)

    def _descend(self, matcher: EventMatcher, levels: Sequence[Level]) -> int:
        """Returns how many elements it has left open."""
        opened: list[TextToken] = []
        for element, content, namespaces in levels:
            if element and not (element.name in (INCLUDE, FALLBACK) and self._follows_includes):
                if not matcher.declarations(element.name):
                    self._end_forgotten(matcher, opened, element.tag, element.namespaces)
                self.start(matcher, element)
                opened.append(element.tag)
            elif element and element.name == INCLUDE:  # What is in its fallback stands in its place.
                continue
            for token in content:
                errors = matcher.errors
                self._token(matcher, token, namespaces)
                if matcher.errors > errors and self._end_forgotten(matcher, opened, token, namespaces):
                    self._token(matcher, token, namespaces)
        return len(opened)

    def _end_forgotten(
        self, matcher: EventMatcher, opened: list[TextToken], misfit: TextToken, namespaces: Namespaces
    ) -> bool:
        """An element whose end tag is nowhere is taken to end before what fits only outside it."""
        if len(opened) < 2:
            return False
        outside = matcher.fork()
        outside.end_tag()
        fits = outside.declarations(self._name(misfit, namespaces)) if misfit.name else outside.allows_text
        if not fits or self._is_ended(opened[-1]):
            return False
        matcher.end_tag()
        opened.pop()
        return True

    def _is_ended(self, tag: TextToken) -> bool:
        if tag not in self._ended:
            self._ended[tag] = bool(tags.end_tag_of(self.text, tag.name, tag.end, len(self.text)))
        return self._ended[tag]

    def start(self, matcher: EventMatcher, element: TextElement) -> None:
        matcher.start_tag(element.name)
        feed_attributes(matcher, element)
        matcher.start_content()

    def content(
        self,
        matcher: EventMatcher,
        tokens: Iterable[TextToken],
        namespaces: Namespaces,
        *,
        moved: bool = False,
    ) -> None:
        """Feed tokens. Those that are `moved` into another element may match other declarations."""
        for token in tokens:
            self._token(matcher, token, namespaces, moved)

    def _token(self, matcher: EventMatcher, token: TextToken, outer: Namespaces, moved: bool = False) -> None:
        if token.kind == "text":
            self._text(matcher, self.text[token.start : token.end], outer)
        elif token.kind == "cdata":
            matcher.text(tags.cdata_content(self.text, token))
        elif token.kind in ("start", "empty"):
            name = self._name(token, outer)
            if name == INCLUDE and self._follows_includes:
                self._include(matcher, token, outer)
            elif matcher.is_ambiguous(name) or (moved and matcher.has_rivals(name)):
                self._in_full(matcher, token, outer)
            else:
                matcher.whole_element(name)

    def _name(self, child: TextToken, outer: Namespaces) -> str:
        following = self.text.find("<", child.start + 1, child.end)
        if self.text.find("xmlns", child.start, child.end if following < 0 else following) < 0:
            return tags.expanded(child.name, outer)
        return self._element(child, outer).name

    def _element(self, child: TextToken, outer: Namespaces) -> TextElement:
        return tags.element_of(self.text, tags.token_at(self.text, child.start), outer)

    def _in_full(self, matcher: EventMatcher, child: TextToken, outer: Namespaces) -> None:
        element = self._element(child, outer)
        self.start(matcher, element)
        levels = tags.levels_at(self.text, child.end, element.namespaces, element.tag.end)[0]
        for _ in range(self._descend(matcher, levels)):
            matcher.end_tag()
        matcher.end_tag(value_context(element.namespaces))

    def _text(self, matcher: EventMatcher, text: str, namespaces: Namespaces) -> None:
        if self.doctype is None or "&" not in text:
            matcher.text(markup.unescaped(text))
            return
        for number, part in enumerate(_ENTITY.split(text)):
            if number % 2 == 0:
                matcher.text(markup.unescaped(part))
                continue
            if part not in self._entities:
                self._entities[part] = self.expansions.of_entity(part, namespaces, self.doctype, self.project)
            _feed_expansion(matcher, self._entities[part])

    def _include(self, matcher: EventMatcher, child: TextToken, outer: Namespaces) -> None:
        around = (each.element for each in self.levels if each.element)
        bases = [base for each in around if each.tag.start < child.start and (base := each.get("xml:base"))]
        written, include = self.text[child.start : child.end], self._element(child, outer)
        _feed_expansion(matcher, self.expansions.of_include(written, include, self.path, bases, self.project))


def _feed_expansion(matcher: EventMatcher, expansion: Expansion) -> None:
    if expansion is None:
        matcher.unknown_content()
    for part in expansion or ():
        if part.name:
            matcher.whole_element(part.name)
        else:
            matcher.text(part.text)

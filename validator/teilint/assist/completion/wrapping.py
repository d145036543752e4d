"""The elements that may be put around a selection."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from teilint.assist.completion.feeding import value_context
from teilint.assist.completion.situation import GrammarGuide, Situation, Situations
from teilint.assist.completion.spelling import TagSpeller
from teilint.assist.completion.suggestion import BLANK, without_blanks
from teilint.assist.editing.buffers import Cursor
from teilint.assist.editing.context import EditingContext
from teilint.documents.differences import Replacement
from teilint.documents.scan import tags
from teilint.documents.scan.markup import NAME
from teilint.documents.scan.tags import TextToken
from teilint.namespaces import split
from teilint.relaxng.datatypes.xmlnames import WHITESPACE
from teilint.relaxng.engine.matcher import EventMatcher
from teilint.relaxng.engine.skeletons import Skeleton
from teilint.relaxng.engine.states import State

# They follow the few that the text itself uses most, so that a short list has them in a new document too.
_COMMON = "persName placeName name hi date title ref note q quote foreign rs term emph orgName seg"
_COMMON_RANKS = {name: rank for rank, name in enumerate(_COMMON.split())}
_MOST_USED = 8
_REFERENCE = re.compile(rf"&#?{NAME};")


class Wrapper(NamedTuple):
    """An element that may go around the selection. `name` is as it will be written."""

    name: str
    description: str
    edits: tuple[Replacement, Replacement]


def wrappers(cursor: Cursor, end: int, context: EditingContext, situations: Situations) -> Iterator[Wrapper]:
    """The wrappers for the text from the cursor to `end`, less white space at its edges, best first.

    Each is allowed there, takes the selection as its content, and makes nothing after it wrong.
    """
    text = cursor.text
    if selected := text[cursor.offset : end].strip(WHITESPACE):
        cursor = cursor._replace(offset=text.index(selected, cursor.offset))
        end = cursor.offset + len(selected)
    situation = situations.at(cursor, context)
    content = _content(text, cursor.offset, end) if situation.place.kind == "text" else None
    has_elements = any(token.name for token in content or ())
    if content is None or (situation.is_outside_root and not has_elements):
        return
    trials = [_WrapperTrial(situation, guide, content, end) for guide in situation.guides]
    for skeleton, wrapper in _candidates(situation, end, has_elements):
        if all(trial.passes(skeleton) for trial in trials):
            yield wrapper


def _content(text: str, start: int, end: int) -> list[TextToken] | None:
    """None if the selection begins or ends inside markup, or holds only part of an element."""
    for edge in (start, end):
        reference = _REFERENCE.match(text, max(text.rfind("&", 0, edge), 0))
        if reference and reference.start() < edge < reference.end():
            return None
    content = []
    for token in tags.siblings(text, start):
        if token.start >= end:
            break
        if token.kind == "end" or (token.end > end and token.kind != "text"):
            return None
        content.append(token._replace(end=min(token.end, end)))
    return content


def _candidates(situation: Situation, end: int, has_elements: bool) -> list[tuple[Skeleton, Wrapper]]:
    start, namespaces = situation.cursor.offset, situation.place.namespaces
    found, drawbacks = [], {}
    for name, guide in sorted(situation.elements().items()):
        speller = TagSpeller(namespaces, guide.descriptions.prefixes)
        written = speller.element(name, keep_default=has_elements)
        if has_elements and speller.namespaces.get("") != namespaces.get(""):
            continue
        skeleton = guide.skeletons.of(name, guide.matcher)
        tag = speller.start_tag(written, skeleton.attributes)
        edits = Replacement(start, start, f"<{without_blanks(tag)}>"), Replacement(end, end, f"</{written}>")
        description = guide.descriptions.of_element(guide.matcher.declarations(name))
        found.append((skeleton, Wrapper(written, description, edits)))
        drawbacks[name] = ((name, None, None) in guide.deprecations.notices, BLANK in tag)
    uses = situation.uses()
    used = [wrapper.name for skeleton, wrapper in found if uses[wrapper.name] and skeleton.content]
    favourites = sorted(used, key=lambda name: -uses[name])[:_MOST_USED]

    def rank(candidate: tuple[Skeleton, Wrapper]) -> tuple[object, ...]:
        name, written = candidate[0].name, candidate[1].name
        common = -1 if written in favourites else _COMMON_RANKS.get(split(name)[1], len(_COMMON_RANKS))
        return drawbacks[name], common, -uses[written], written.casefold()

    return sorted(found, key=rank)


class _WrapperTrial:
    """Tries wrappers under one grammar."""

    def __init__(self, situation: Situation, guide: GrammarGuide, content: list[TextToken], end: int) -> None:
        self._feeder, self._namespaces = situation.feeder, situation.place.namespaces
        self._matcher, self._content = guide.matcher, content
        self._following = list(tags.siblings(situation.cursor.text, end))
        self._errors_after: dict[State, int] = {}
        unwrapped = self._matcher.fork()
        self._feeder.content(unwrapped, content, self._namespaces)
        self._errors_now = self._errors_in_rest(unwrapped)

    def passes(self, wrapper: Skeleton) -> bool:
        matcher = self._matcher.fork()
        matcher.start_tag(wrapper.name)
        for name, value in wrapper.attributes:
            matcher.attribute(name, value)
        matcher.start_content()
        for token in self._content:
            self._feeder.content(matcher, [token], self._namespaces, moved=True)
            if matcher.errors > self._matcher.errors:
                return False
        matcher.end_tag(value_context(self._namespaces))
        if matcher.errors > self._matcher.errors:
            return False
        if matcher.state not in self._errors_after:
            self._errors_after[matcher.state] = self._errors_in_rest(matcher.fork())
        return self._errors_after[matcher.state] <= self._errors_now

    def _errors_in_rest(self, matcher: EventMatcher) -> int:
        """Up to the parent's end tag."""
        before = matcher.errors
        self._feeder.content(matcher, self._following, self._namespaces)
        matcher.end_tag(value_context(self._namespaces))
        return matcher.errors - before

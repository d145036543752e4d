"""What is at an offset of a text that need not be well-formed."""

import re
from typing import Literal, NamedTuple

from teilint.documents.scan import tags
from teilint.documents.scan.markup import NAME, SPACE
from teilint.documents.scan.tags import Level, Namespaces, TagAttribute, TextElement, TextToken

PlaceKind = Literal[
    "element-name", "attribute-name", "attribute-value", "end-tag", "text", "comment", "other"
]

_NAME = re.compile(f"(?:{NAME})?")
_WORD = re.compile(r"""[^ \t\r\n<>]*+""")
# Only what precedes the cursor says for certain which part of a tag it is in.
_PART = re.compile(rf"""(?P<name>{NAME}){SPACE}*+={SPACE}*+(?:"[^"]*+"|'[^']*+'|(?P<open>["']|\Z))|{NAME}""")
_VALUE_END = {
    quote: re.compile(rf"[^<{quote}]*+(?={quote}{tags.AFTER_VALUE})|{tags.UNCLOSED_VALUE}") for quote in "\"'"
}


class CursorPlace(NamedTuple):
    """What is at an offset. `start` and `end` bound the name or the token of a value, which may be empty.

    "comment" is also a CDATA section, an instruction or a DOCTYPE; "other" is a spot in a tag where
    nothing can be written. In a start tag `element` is that tag's, and is not yet among `levels`; in an end
    tag it is the open element of that name. `quote` is what opens the value of `attribute`: nothing, straight
    after the `=`.
    """

    kind: PlaceKind
    start: int
    end: int
    levels: list[Level]
    element: TextElement | None = None
    attribute: TagAttribute | None = None
    quote: str = ""

    @property
    def ancestors(self) -> list[TextElement]:
        """The open elements, outermost first."""
        return [level.element for level in self.levels if level.element]

    @property
    def namespaces(self) -> Namespaces:
        return self.element.namespaces if self.element else self.levels[-1].namespaces


def place_at(text: str, offset: int, namespaces: Namespaces = tags.NO_DECLARATIONS) -> CursorPlace:
    """What is at an offset. `namespaces` are those that the text inherits, as an entity does."""
    levels, token = tags.levels_at(text, offset, namespaces)
    if token is None and text.endswith("<", 0, offset):
        levels[-1].content.pop()
        return CursorPlace("element-name", offset, offset, levels)
    if token is None:
        return CursorPlace("text", offset, offset, levels)
    if token.kind == "end":
        return _in_end_tag(token, offset, levels)
    if token.kind in ("start", "empty"):
        return _in_start_tag(text, token, offset, levels)
    return CursorPlace("comment", offset, offset, levels)


def is_in_tag(text: str, offset: int) -> bool:
    """Whether the offset is in markup. For speed, it reads only from the last <."""
    start = max(text.rfind("<", 0, offset), 0)
    return text.endswith("<", 0, offset) or tags.levels_at(text, offset, start=start)[1] is not None


def _in_end_tag(tag: TextToken, offset: int, levels: list[Level]) -> CursorPlace:
    start, end = tag.start + 2, tag.start + 2 + len(tag.name)
    if not start <= offset <= end:
        return CursorPlace("other", offset, offset, levels)
    opened = (level.element for level in reversed(levels))
    return CursorPlace(
        "end-tag", start, end, levels, next((e for e in opened if e and e.tag.name == tag.name), None)
    )


def _in_start_tag(text: str, tag: TextToken, offset: int, levels: list[Level]) -> CursorPlace:
    outer, name_end = levels[-1].namespaces, tag.start + 1 + len(tag.name)
    element = tags.element_of(text, tag, outer)
    if offset <= name_end:
        return CursorPlace("element-name", tag.start + 1, name_end, levels, element)
    start = offset
    for part in _PART.finditer(text, name_end, offset):
        if part["open"] is not None:
            return _in_value(text, part, offset, levels, element)
        if part.end() == offset and not part["name"]:
            start = part.start()
    if text[start - 1] not in " \t\r\n":
        return CursorPlace("other", offset, offset, levels, element)
    attribute = next((each for each in element.attributes if each.start == start), None)
    return CursorPlace("attribute-name", start, _end_of(_NAME, text, start), levels, element, attribute)


def _in_value(
    text: str, part: re.Match[str], offset: int, levels: list[Level], element: TextElement
) -> CursorPlace:
    quote, first = part["open"], part.end()
    last = _end_of(_VALUE_END[quote], text, offset) if quote else offset
    attribute = TagAttribute(part["name"], part.start(), tags.attribute_value(text[first:last]), first, last)
    before = [each for each in element.attributes if each.start < attribute.start]
    after = [each for each in element.attributes if each.start > last]
    element = tags.element_with(element.tag, [*before, attribute, *after], levels[-1].namespaces)
    start = max(first, *(text.rfind(space, first, offset) + 1 for space in " \t\r\n"))
    end = min(last, _end_of(_WORD, text, offset))
    return CursorPlace("attribute-value", start, end, levels, element, attribute, quote)


def _end_of(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start

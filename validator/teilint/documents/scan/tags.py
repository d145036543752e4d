"""Reads text that need not be well-formed: its tokens, its elements, and what is open at an offset.

An end tag also ends what is still open inside its element, and one that matches nothing is passed over.
A start tag that lacks its `>` opens nothing. Offsets count characters, and ends are exclusive.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from teilint.documents.scan import markup
from teilint.documents.scan.markup import NAME, SPACE, VALUE, unescaped
from teilint.namespaces import XML, join

# By prefix; "" is the default namespace.
Namespaces = Mapping[str, str]
NO_DECLARATIONS: Namespaces = {"xml": XML}

# A quote that is followed by more of a word opens the next value, and does not close this one.
AFTER_VALUE = r"(?![^ \t\r\n/><])"
UNCLOSED_VALUE = r"""[^ \t\r\n<>"']*?(?=/?>|[ \t\r\n<"']|\Z)"""
_CLOSED_VALUE = VALUE + AFTER_VALUE
_TAG_REST = rf"""(?:[^<>"']++|{_CLOSED_VALUE}|["'])*+"""
# Each begins with a plain "<", which is then all that a search looks for. An empty group tells which it is.
_OPAQUE = (
    f"{markup.TOLERANT_COMMENT}(?P<comment>)|{markup.TOLERANT_CDATA}(?P<cdata>)"
    f"|{markup.TOLERANT_INSTRUCTION}(?P<instruction>)|{markup.TOLERANT_DOCTYPE}(?P<doctype>)"
)
_MARKUP = re.compile(rf"<(?P<start>{NAME}){_TAG_REST}>?|</(?P<end>{NAME})?(?:{SPACE}*+>)?|{_OPAQUE}")
_ATTRIBUTE = re.compile(
    rf"""(?<![^ \t\r\n"'])({NAME}){SPACE}*+={SPACE}*+(?:({_CLOSED_VALUE})|(["']{UNCLOSED_VALUE}))"""
)
# Finding an element's end by its name alone is quick, but is paid in vain for each one that is still open.
_MAX_SEARCHES_IN_VAIN = 40

TokenKind = Literal["start", "empty", "end", "text", "cdata", "comment", "instruction", "doctype"]
_OPAQUE_KINDS: dict[str | None, TokenKind] = {
    "comment": "comment",
    "cdata": "cdata",
    "instruction": "instruction",
    "doctype": "doctype",
}
_ENDINGS = {"comment": "-->", "cdata": "]]>"}


class TextToken(NamedTuple):
    """A tag or other token. A start tag without its `>` is "empty", and ends with its attributes."""

    kind: TokenKind
    start: int
    end: int
    name: str = ""

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]


class TagAttribute(NamedTuple):
    """An attribute, with its `name` as written. `value` is unescaped; its offsets leave out the quotes."""

    name: str
    start: int
    value: str
    value_start: int
    value_end: int


class TextElement(NamedTuple):
    """An element. `name` is `{namespace}local`, or as written if its prefix is not among `namespaces`."""

    tag: TextToken
    name: str
    attributes: list[TagAttribute]
    namespaces: Namespaces

    def get(self, written_name: str) -> str | None:
        return next((each.value for each in self.attributes if each.name == written_name), None)


def tokens(text: str, start: int = 0, end: int | None = None) -> Iterator[TextToken]:
    """The tokens that begin from `start` and before `end`."""
    end = len(text) if end is None else end
    while start < end:
        token = token_at(text, start)
        yield token
        start = token.end


def token_at(text: str, start: int) -> TextToken:
    match = _MARKUP.match(text, start)
    if not match:
        following = text.find("<", start + 1)
        return TextToken("text", start, len(text) if following < 0 else following)
    end = match.end()
    if name := match["start"]:
        if text[end - 1] == ">":
            return TextToken("empty" if text[end - 2] == "/" else "start", start, end, name)
        last = match.end("start")
        for attribute in _ATTRIBUTE.finditer(text, last, end):
            last = attribute.end()
        return TextToken("empty", start, last, name)
    if kind := _OPAQUE_KINDS.get(match.lastgroup):
        return TextToken(kind, start, end)
    return TextToken("end", start, end, match["end"] or "")


def cdata_content(text: str, section: TextToken) -> str:
    return text[section.start + len("<![CDATA[") : section.end].removesuffix("]]>")


def attributes_between(text: str, start: int, end: int) -> list[TagAttribute]:
    found = []
    for match in _ATTRIBUTE.finditer(text, start, end):
        first, last = (match.start(2) + 1, match.end() - 1) if match[2] else (match.start(3) + 1, match.end())
        found.append(TagAttribute(match[1], match.start(), attribute_value(text[first:last]), first, last))
    return found


def attribute_value(written: str) -> str:
    return unescaped(re.sub(r"\r\n|[\t\r\n]", " ", written))


def expanded(written: str, namespaces: Namespaces, *, is_attribute: bool = False) -> str:
    """`{namespace}local`. A name whose prefix is not declared stays as it is."""
    prefix, _, local = written.rpartition(":")
    if not prefix:
        return written if is_attribute else join(namespaces.get("", ""), written)
    return join(namespaces[prefix], local) if prefix in namespaces else written


def element_of(text: str, tag: TextToken, outer: Namespaces) -> TextElement:
    return element_with(tag, attributes_between(text, tag.start + 1 + len(tag.name), tag.end), outer)


def element_with(tag: TextToken, attributes: list[TagAttribute], outer: Namespaces) -> TextElement:
    declared = {each.name[6:]: each.value for each in attributes if is_declaration(each.name)}
    namespaces = {**outer, **declared} if declared else outer
    return TextElement(tag, expanded(tag.name, namespaces), attributes, namespaces)


def is_declaration(attribute: str) -> bool:
    return attribute == "xmlns" or attribute.startswith("xmlns:")


def events(
    text: str, start: int = 0, end: int | None = None, namespaces: Namespaces = NO_DECLARATIONS
) -> Iterator[tuple[TextToken, TextElement | None]]:
    """Balanced: each "start" token has its "end", and both come with their element. None is "empty".

    Any other token comes with the element that it lies in. An end tag that is not written has no length.
    """
    end = len(text) if end is None else end
    opened: list[TextElement] = []
    for token in tokens(text, start, end):
        if token.kind in ("start", "empty"):
            element = element_of(text, token, opened[-1].namespaces if opened else namespaces)
            yield token._replace(kind="start"), element
            if token.kind == "empty":
                yield TextToken("end", token.end, token.end, token.name), element
            else:
                opened.append(element)
        elif token.kind != "end":
            yield token, opened[-1] if opened else None
        elif any(element.tag.name == token.name for element in reversed(opened)):
            while (element := opened.pop()).tag.name != token.name:
                yield TextToken("end", token.start, token.start, element.tag.name), element
            yield token, element
    for element in reversed(opened):
        yield TextToken("end", end, end, element.tag.name), element


def end_tag_of(text: str, name: str, start: int, end: int, depth: int = 1) -> TextToken | None:
    """The end tag that closes `depth` open elements called `name`, if it begins from `start` before `end`."""
    if text.find(f"</{name}", start, end + len(name) + 2) < 0:
        return None
    for match in _tags_called(name).finditer(text, start):
        if match.start() >= end:
            break
        if match.lastgroup == "start":
            depth += match[0][-2] != "/"
        elif match.lastgroup == "end" and not (depth := depth - 1):
            return TextToken("end", match.start(), match.end(), name)
    return None


@lru_cache(maxsize=1024)
def _tags_called(name: str) -> re.Pattern[str]:
    whole = rf"{re.escape(name)}(?!{NAME})"
    tags = rf"<{whole}(?P<start>){_TAG_REST}>|</{whole}(?P<end>)(?:{SPACE}*+>)?"
    return re.compile(f"{tags}|{_OPAQUE}")


def find_tags(text: str, local_names: str) -> Iterator[TextToken]:
    """The tags whose local names match a pattern, outside TEI's examples. No other tag is read.

    An example or a comment that is left open hides nothing.
    """
    in_vain = 0
    search = markup.Search(rf"</?+{markup.PREFIX}(?:egXML(?P<example>)|{local_names})(?![^\s/<>])", text)
    for match in search:
        tag = token_at(text, match.start())
        if match["example"] is None:
            yield tag
        elif tag.kind == "start" and in_vain < _MAX_SEARCHES_IN_VAIN:
            end_tag = end_tag_of(text, tag.name, tag.end, len(text))
            search.at = (end_tag or tag).end
            in_vain += end_tag is None


class Level(NamedTuple):
    """An open element, or with None the document, and its content so far.

    In `content` a whole child element is one "start" or "empty" token, which ends where the element does.
    """

    element: TextElement | None
    content: list[TextToken]
    namespaces: Namespaces


def levels_at(
    text: str, offset: int, namespaces: Namespaces = NO_DECLARATIONS, start: int = 0
) -> tuple[list[Level], TextToken | None]:
    """What is open at `offset`, from the outside inwards, and the markup in which `offset` lies."""
    levels = [Level(None, [], namespaces)]
    at, in_vain = start, 0
    while at < offset:
        token = token_at(text, at)
        if token.kind == "text":
            token = token._replace(end=offset) if token.end > offset else token
        elif (token.end >= offset or token.kind == "empty") and _reaches(text, token, offset):
            return levels, token
        at = token.end
        if token.kind == "end":
            _close(levels, token)
        elif token.kind != "start":
            levels[-1].content.append(token)
        elif in_vain < _MAX_SEARCHES_IN_VAIN and (end := _ended_before(text, token, offset)):
            at = end
            levels[-1].content.append(TextToken("start", token.start, end, token.name))
        else:
            in_vain += 1
            element = element_of(text, token, levels[-1].namespaces)
            levels.append(Level(element, [], element.namespaces))
    return levels, None


def siblings(text: str, start: int) -> Iterator[TextToken]:
    """The content from `start` on, as in a Level, and last the end tag that ends it, if there is one."""
    in_vain = 0
    while start < len(text) and in_vain < _MAX_SEARCHES_IN_VAIN:
        token = token_at(text, start)
        if token.kind == "start":
            end_tag = end_tag_of(text, token.name, token.end, len(text))
            token = TextToken("start", start, (end_tag or token).end, token.name)
            in_vain += end_tag is None
        yield token
        start = len(text) if token.kind == "end" else token.end


def _reaches(text: str, token: TextToken, offset: int) -> bool:
    """Whether `offset` is inside the token, or where one that lacks its ending is still being written."""
    if token.end > offset:
        return True
    if text.endswith(_ENDINGS.get(token.kind, ">"), token.start, token.end):
        return False
    return token.end == offset or (token.kind == "empty" and text.find("<", token.end, offset) < 0)


def _ended_before(text: str, tag: TextToken, offset: int) -> int | None:
    end_tag = end_tag_of(text, tag.name, tag.end, offset)
    return end_tag.end if end_tag and not _reaches(text, end_tag, offset) else None


def _close(levels: list[Level], end_tag: TextToken) -> None:
    if not any(level.element and level.element.tag.name == end_tag.name for level in reversed(levels)):
        return
    while element := levels.pop().element:
        is_named = element.tag.name == end_tag.name
        levels[-1].content.append(element.tag._replace(end=end_tag.end if is_named else end_tag.start))
        if is_named:
            return

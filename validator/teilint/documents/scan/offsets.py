"""Finds where the nodes of a tree are in the text from which it was parsed.

The n-th node in document order begins at the n-th "<" that opens one. Nothing is indexed until asked for.
"""

import re
from array import array
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, count, islice

from lxml import etree

from teilint.documents.scan import markup
from teilint.documents.text import Text

_NODE = re.compile(f"{markup.COMMENT}|{markup.INSTRUCTION}|{markup.CDATA}(?P<text>)|<[^/]")
_BLANK = r"[ \t\n\r]++|&#0*+(?:9|10|13|32);|&#x0*+(?:[9aAdD]|20);|<!\[CDATA\[[ \t\n\r]*+(?:\]\]>)?"
_BLANKS = re.compile(f"(?:{_BLANK})*+")
_RUN = re.compile(f"(?:[^<]++|{markup.CDATA})*+")
# Only one node in so many is kept with its number, since lxml's objects are large.
_STRIDE = 8


def top_level(root: etree._Element) -> list[etree._Element]:
    """The root with the comments and processing instructions around it, in document order."""
    return [*reversed(list(root.itersiblings(preceding=True))), root, *root.itersiblings()]


def in_document_order(root: etree._Element) -> Iterator[etree._Element]:
    """All elements, comments and processing instructions."""
    return chain.from_iterable(node.iter() if node is root else (node,) for node in top_level(root))


class Offsets:
    def __init__(self, text: Text, root: etree._Element) -> None:
        self._text, self._root = text, root

    @cached_property
    def _starts(self) -> "array[int]":
        string = self._text.string
        nodes = _NODE.finditer(string, markup.after_declaration(string))
        return array("q", (match.start() for match in nodes if match.lastindex is None))

    @cached_property
    def _numbered_nodes(self) -> dict[etree._Element, int]:
        nodes = in_document_order(self._root)
        return dict(zip(islice(nodes, 0, None, _STRIDE), count(0, _STRIDE)))

    def start(self, node: etree._Element) -> int:
        numbered, steps = self._numbered_nodes, 0
        while node not in numbered:
            previous = node.getprevious()
            earlier = node.getparent() if previous is None else _last_within(previous)[0]
            if earlier is None:
                raise ValueError("the node is not part of this document")
            node, steps = earlier, steps + 1
        return self._starts[numbered[node] + steps]

    def opening(self, node: etree._Element) -> re.Match[str]:
        """The start tag, or all of a comment or processing instruction."""
        return self._tag_from(self.start(node))

    def closing(self, node: etree._Element) -> re.Match[str]:
        """The end tag, or the same as `opening` for a node that has none."""
        last, unclosed = _last_within(node)
        tag = self.opening(last)
        unclosed += tag["empty"] == ""
        while unclosed:
            tag = self._tag_from(tag.end())
            unclosed -= tag["end"] is not None
        return tag

    def text_after(self, tag: re.Match[str], *, trimmed: bool) -> tuple[int, int]:
        """Where the run of text that follows a tag begins and ends."""
        string, start = self._text.string, tag.end()
        end = run.end() if (run := _RUN.match(string, start)) else start
        if trimmed and (blanks := _BLANKS.match(string, start)):
            start = blanks.end()
            end = start + len(string[start:end].rstrip(" \t\r\n"))
        return start, end

    def _tag_from(self, offset: int) -> re.Match[str]:
        tag = markup.TAG.search(self._text.string, offset)
        if tag is None:
            raise ValueError("the tree has been changed since it was parsed")
        return tag


def _last_within(node: etree._Element) -> tuple[etree._Element, int]:
    """The last node of a subtree in document order, and how far down it is."""
    depth = 0
    while (child := next(reversed(node), None)) is not None:
        node, depth = child, depth + 1
    return node, depth

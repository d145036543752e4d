"""Which line of an ODD causes an error: the one without which the document would be right there."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents.names import written_attribute
from teilint.findings import Message, say
from teilint.findings.packing import unpacked

TEXT_NODE = "#text"
_LINES = {
    "deletes": lambda cut: say("blame.deletes", file=cut.file, line=cut.line, spec=cut.subject),
    "deletes-module": lambda cut: say("blame.deletes-module", file=cut.file, line=cut.line, name=cut.subject),
    "lacks-module": lambda cut: say("blame.lacks-module", file=cut.file, line=cut.line, name=cut.subject),
    "leaves-out": lambda cut: say(
        "blame.leaves-out", file=cut.file, line=cut.line, spec=cut.subject, name=cut.other
    ),
    "drops-class": lambda cut: say(
        "blame.drops-class", file=cut.file, line=cut.line, spec=cut.subject, name=cut.other
    ),
    "deletes-attribute": lambda cut: say(
        "blame.deletes-attribute", file=cut.file, line=cut.line, spec=cut.subject, name=cut.other
    ),
    "new-content": lambda cut: say("blame.new-content", file=cut.file, line=cut.line, spec=cut.subject),
    "replaces": lambda cut: say("blame.replaces", file=cut.file, line=cut.line, spec=cut.subject),
    "closes-list": lambda cut: say("blame.closes-list", file=cut.file, line=cut.line, name=cut.other),
    "requires": lambda cut: say("blame.requires", file=cut.file, line=cut.line, name=cut.other),
}


class Cut(NamedTuple):
    """A line of an ODD, and what it does to its `subject`."""

    how: str
    file: str
    line: int
    subject: str
    other: str


class OddRestrictions(NamedTuple):
    """The graph that `restrictions` describes. Numbers are indexes of `cuts`; None is for no one line.

    The last three are by an element's key, a space and `@name`. With a list goes the source's, if that is
    closed too.
    """

    cuts: Sequence[Cut]
    keys: Mapping[str, str]
    steps: Mapping[str, Sequence[str]]
    removed_steps: Mapping[str, Mapping[str, int]]
    absent: Mapping[str, int | None]
    deleted_attributes: Mapping[str, int | None]
    closed_lists: Mapping[str, tuple[int, list[str] | None]]
    required: Mapping[str, int]


def compressed(restrictions: OddRestrictions) -> str:
    """The record that `Blame` takes. It is small, since it is loaded with the schema on every run."""
    return b64encode(zlib.compress(json.dumps(restrictions, separators=(",", ":")).encode(), 1)).decode()


class Blame:
    def __init__(self, record: str) -> None:
        self._graph = unpacked(OddRestrictions, json.loads(zlib.decompress(b64decode(record))))
        self._elements = frozenset(self._graph.keys.values())
        self._found: dict[tuple[str, str], int | None] = {}

    def __call__(self, error: Message, element: _Element, attribute: str | None) -> Message | None:
        return self._line(self._number(error, element, attribute))

    def of_attribute(self, key: str, attribute: str) -> Message | None:
        """The line that takes an attribute from the element or class `key`, if one does."""
        return self._line(self._attribute_number(key, attribute))

    def _line(self, number: int | None) -> Message | None:
        if number is None:
            return None
        cut = self._graph.cuts[number]
        return _LINES[cut.how](cut)

    def _number(self, error: Message, element: _Element, attribute: str | None) -> int | None:
        graph, parent = self._graph, element.getparent()
        if (key := graph.keys.get(str(element.tag))) is None:
            return None
        subject = f"{key} @{attribute}"
        if error.key == "element-not-allowed.here" and parent is not None:
            holder = graph.keys.get(str(parent.tag))
            return None if holder is None else self._only_obstacle(holder, key)
        if error.key == "text-not-allowed.here":
            return self._only_obstacle(key, TEXT_NODE)
        if error.key == "attribute-not-allowed.here":
            return self._attribute_number(key, attribute or "")
        if error.key == "invalid-value.wrong" and subject in graph.closed_lists:
            number, before = graph.closed_lists[subject]
            return (
                number
                if before is None or set(element.get(attribute or "", "").split()) <= set(before)
                else None
            )
        if error.key == "attribute-missing.one":
            prefix, wanted = f"{key} @", error.arguments["attribute"]
            for name, number in graph.required.items():
                if name.startswith(prefix) and written_attribute(name[len(prefix) :], element) == wanted:
                    return number
        return None

    def _attribute_number(self, key: str, attribute: str) -> int | None:
        deleted, subject = self._graph.deleted_attributes, f"{key} @{attribute}"
        if subject not in deleted:
            return self._only_obstacle(key, f"@{attribute}")
        ways, number = set(self._ways(key, f"@{attribute}")), deleted[subject]
        return number if None in ways or number in ways else None

    def _only_obstacle(self, start: str, goal: str) -> int | None:
        """The one line that closes a way. If a way is open, the graph does not know the error's cause."""
        if (start, goal) not in self._found:
            ways = list(self._ways(start, goal))
            self._found[start, goal] = None if None in ways else next(iter(ways), None)
        return self._found[start, goal]

    def _ways(self, start: str, goal: str) -> Iterator[int | None]:
        """For each way that at most one line closes, the shortest first: that line."""
        graph = self._graph
        pending: list[tuple[str, int | None]] = [(start, None)]
        seen = set(pending)
        for node, cut in pending:
            onward = [
                *((end, None) for end in graph.steps.get(node, ())),
                *graph.removed_steps.get(node, {}).items(),
            ]
            for end, removal in onward:
                absence = graph.absent.get(end)
                cuts = {cut, removal, absence} - {None}
                if len(cuts) > 1 or (absence is None and end in graph.absent):
                    continue
                step = end, next(iter(cuts), None)
                if end == goal:
                    yield step[1]
                elif end not in self._elements and step not in seen:
                    seen.add(step)
                    pending.append(step)


@lru_cache(maxsize=16)
def blame_for(record: str) -> Blame:
    return Blame(record)

"""A schema between reading and simplifying: its tree, its definitions, and the error that refuses it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Message, Severity, Span, TeilintError, say

# The instruction that begins a schema translated from compact syntax.
TRANSLATED = "teilint-compact"


class GrammarPlace(NamedTuple):
    document: Document
    node: _Element

    def position(self) -> Span:
        """The element's span; only its line, if the file was translated from compact syntax."""
        span, before = self.document.position(self.node), self.document.root.getprevious()
        return Span(span.file, span.line) if getattr(before, "target", None) == TRANSLATED else span


def grammar_fault(wording: Message, span: Span) -> Diagnostic:
    return Diagnostic("lint", "invalid-grammar", Severity.ERROR, wording, span)


def unusable(*faults: Diagnostic) -> TeilintError:
    return TeilintError(str(say("invalid-grammar.unusable", file=faults[0].file)), faults)


class SchemaError(TeilintError):
    """The grammar breaks a rule of RELAX NG. `define` names the definition in which it does.

    `element` is the element of the grammar that `wording` names as the place, if it names one.
    """

    def __init__(self, wording: Message, place: GrammarPlace, element: str | None = None) -> None:
        fault = grammar_fault(wording, place.position())
        super().__init__(unusable(fault).message, [fault])
        self.wording = wording
        self.element = element
        holders = (place.node, *place.node.iterancestors())
        self.define = next((e.get("name") for e in holders if str(e.tag).endswith("}define")), None)


class WrittenPattern:
    """A pattern as written. `kind` is its element's name."""

    __slots__ = ("children", "kind", "payload", "place")

    def __init__(
        self, kind: str, children: Sequence["WrittenPattern"], payload: Any, place: GrammarPlace
    ) -> None:
        self.kind = kind
        self.children = children
        self.payload = payload
        self.place = place


class Definition(NamedTuple):
    """A `define`, or under the name START a `start`."""

    name: str
    combine: str | None
    body: WrittenPattern


START = ""


class GrammarScope:
    """One `grammar` element's definitions, after includes and combining."""

    def __init__(self, parent: "GrammarScope | None") -> None:
        self.parent = parent
        self.definitions: dict[str, WrittenPattern] = {}

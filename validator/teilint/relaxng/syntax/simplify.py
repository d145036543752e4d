"""From a schema's tree to a grammar: RELAX NG sections 4.12 to 4.21."""

from typing import NamedTuple

from teilint.documents import Document
from teilint.findings import say
from teilint.relaxng.grammar import Grammar, allow_deep_recursion
from teilint.relaxng.patterns import (
    ATTRIBUTE,
    DATA,
    ELEMENT,
    EMPTY,
    GROUP,
    INTERLEAVE,
    LIST,
    NOT_ALLOWED,
    TEXT,
    VALUE,
    Builder,
    Declared,
    Pattern,
)
from teilint.relaxng.syntax.read import Reader
from teilint.relaxng.syntax.restrictions import Restrictions, Violation
from teilint.relaxng.syntax.tree import START, GrammarPlace, SchemaError, WrittenPattern
from teilint.resources import Resolver

_CONSTANTS = {"empty": EMPTY, "text": TEXT, "notAllowed": NOT_ALLOWED}


class ReadGrammar(NamedTuple):
    grammar: Grammar
    documents: list[Document]
    declarations: list[WrittenPattern]  # Of the grammar's elements, by their numbers.


def read_grammar(document: Document, resolver: Resolver, documented: bool = False) -> ReadGrammar:
    """The grammar whose first file is `document`, and all its files. Raises SchemaError."""
    allow_deep_recursion()
    reader = Reader(resolver, documented)
    try:
        grammar, declarations = _Simplifier().grammar(reader.read(document))
    except RecursionError:
        raise SchemaError(say("invalid-grammar.too-deep"), GrammarPlace(document, document.root)) from None
    return ReadGrammar(grammar, list(reader.documents.values()), declarations)


class _Simplifier:
    def __init__(self) -> None:
        self.builder = Builder()
        self.elements: list[tuple[Pattern, WrittenPattern]] = []
        self.expanded: dict[WrittenPattern, Pattern | None] = {}

    def grammar(self, tree: WrittenPattern) -> tuple[Grammar, list[WrittenPattern]]:
        start = self.pattern(tree)
        # The list grows while it is read. Contents wait their turn, as only they may be recursive.
        contents = {element: self.group(node) for element, node in self.elements}
        restrictions = Restrictions()
        place = tree.payload[0].definitions[START].place if tree.kind == "ref" else tree.place
        try:
            reached = restrictions.check_start(start)
            for element in reached:
                place = self.elements[element.payload.number][1].place
                reached += restrictions.check_element(element, contents[element])
        except Violation as violation:
            raise SchemaError(violation.wording, place, violation.element) from None
        declarations = [self.elements[element.payload.number][1] for element in reached]
        return Grammar.of(start, {element: contents[element] for element in reached}), declarations

    def group(self, node: WrittenPattern) -> Pattern:
        if len(node.children) == 1:
            return self.pattern(node.children[0])
        return self.builder.joined(GROUP, [self.pattern(child) for child in node.children])

    def pattern(self, node: WrittenPattern) -> Pattern:
        kind, builder = node.kind, self.builder
        if kind == "ref":
            return self.referenced(node)
        if kind == "group":
            return self.group(node)
        if kind == "choice":
            return builder.choice([self.pattern(child) for child in node.children])
        if kind == "optional":
            return builder.optional(self.group(node))
        if kind == "zeroOrMore":
            return builder.optional(builder.one_or_more(self.group(node)))
        if kind == "oneOrMore":
            return builder.one_or_more(self.group(node))
        if kind == "element":
            element = builder.leaf(ELEMENT, (), Declared(node.payload, len(self.elements)))
            self.elements.append((element, node))
            return element
        if kind in ("attribute", "list"):
            return builder.leaf(LIST if kind == "list" else ATTRIBUTE, (self.group(node),), node.payload)
        if kind == "data":
            excepted = builder.choice([self.pattern(child) for child in node.children])
            return builder.leaf(DATA, (excepted,), node.payload)
        if kind == "value":
            return builder.leaf(VALUE, (), node.payload)
        if kind == "interleave":
            return builder.joined(INTERLEAVE, [self.pattern(child) for child in node.children])
        if kind == "mixed":
            return builder.joined(INTERLEAVE, [self.group(node), TEXT])
        return _CONSTANTS[kind]

    def referenced(self, reference: WrittenPattern) -> Pattern:
        scope, name = reference.payload
        body = scope.definitions[name]
        if body not in self.expanded:
            self.expanded[body] = None
            self.expanded[body] = self.pattern(body)
        if (pattern := self.expanded[body]) is None:
            raise SchemaError(say("invalid-grammar.circle", name=name), reference.place)
        return pattern

"""A schema as written, with what `include`, `extends/@href`, `xsl:include` and `xsl:import` name put in."""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from lxml import etree

from teilint.documents import Document, parse
from teilint.findings import Diagnostic, Message, Severity, Span, TeilintError, say
from teilint.namespaces import ORIGIN, XML_ID
from teilint.resources import Resolver
from teilint.schematron.model import Unrunnable
from teilint.schematron.read.vocabulary import BINDINGS, TERMS, kind_of, misplacement, vocabulary_faults

_MOST_NODES = 500_000
_STYLESHEETS = ("xsl:stylesheet", "xsl:transform")
_ROOT_KINDS = ("schema", "library", *_STYLESHEETS)
# The attributes that place a rule in its ODD, in the order of a Span's fields.
ORIGIN_FIELDS = tuple(f"{{{ORIGIN}}}{name}" for name in ("file", "line", "column", "end-line", "end-column"))


class SchemaNode(NamedTuple):
    """An element of a schema, which remembers the file that it came from."""

    element: etree._Element
    document: Document
    trail: tuple[str, ...] = ()  # the references that led to it
    problem: Message | None = None  # if so, the node stands only for this
    imports: tuple[int, ...] = ()  # sorts by import precedence, the highest first
    prefixes: tuple[tuple[str, str], ...] = ()  # of the schema that it was picked from

    @property
    def kind(self) -> str:
        return "" if self.problem else kind_of(self.element)

    @property
    def is_abstract(self) -> bool:
        return self.get("abstract") == "true"

    def get(self, name: str) -> str:
        return self.element.get(name, "").strip()

    def at(self, element: etree._Element) -> "SchemaNode":
        return self._replace(element=element)

    def marked(self, name: str) -> str:
        """An attribute in the namespace ORIGIN, of the element or the nearest around it."""
        marks = (each.get(f"{{{ORIGIN}}}{name}") for each in (self.element, *self.element.iterancestors()))
        return next(filter(None, marks), "")

    @property
    def origin(self) -> Span | None:
        for element in (self.element, *self.element.iterancestors()):
            if file := element.get(ORIGIN_FIELDS[0]):
                written = (element.get(name, "") for name in ORIGIN_FIELDS[1:])
                line, column, *end = (int(n) if n.isdecimal() and len(n) < 10 else 0 for n in written)
                return Span(file, line or 1, column or 1, *end)
        return None

    @property
    def place(self) -> Span:
        return self.origin or self.document.position(self.element)

    @property
    def base(self) -> str:
        return self.marked("base") or self.marked("file") or self.document.base(self.element)

    def refusal(self, reason: Message) -> TeilintError:
        """For a fault that leaves nothing of the schema to run."""
        message = say("schema.refused", reason=reason)
        return TeilintError(
            str(message), [Diagnostic("schematron", "schema", Severity.ERROR, message, self.place)]
        )


def fingerprint(element: etree._Element) -> tuple[object, ...]:
    """A value that is equal for true copies of an element, wherever they are written."""
    return tuple(
        (
            each.tag,
            len(each),
            frozenset((name, value) for name, value in each.items() if not name.startswith(f"{{{ORIGIN}}}")),
            (each.text or "").strip(),
            "" if each is element else (each.tail or "").strip(),
        )
        for each in element.iter("*")
    )


def first_conflicting(nodes: list[SchemaNode]) -> SchemaNode | None:
    """Of declarations of one name, the first that is no true copy of the first."""
    return next(
        (each for each in nodes[1:] if fingerprint(each.element) != fingerprint(nodes[0].element)), None
    )


def repeated_id(name: str, first: SchemaNode, second: SchemaNode) -> Message:
    one, other = first.place, second.place
    return say(
        "unrunnable.repeated-id",
        id=name,
        file=one.file,
        line=one.line,
        other_file=other.file,
        other_line=other.line,
    )


def by_id(nodes: Iterable[SchemaNode]) -> dict[str, list[SchemaNode]]:
    found: dict[str, list[SchemaNode]] = {}
    for node in nodes:
        found.setdefault(node.get("id"), []).append(node)
    return found


class Assembly:
    """Follows the references in one schema, and holds all that it finds against the vocabulary."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._documents: dict[str, Document] = {}
        self._visited = 0
        self._imports = count(1)
        self.warnings: dict[Diagnostic, None] = {}

    def warn(self, node: SchemaNode, message: Message) -> None:
        self.warnings[Diagnostic("lint", message.rule, Severity.WARNING, message, node.place)] = None

    def children(self, parent: SchemaNode) -> list[SchemaNode]:
        """The Schematron and XSLT children, and a node with a problem for all that is not understood."""
        return self.gathered(map(parent.at, parent.element.iterchildren("*")), parent.kind)

    def gathered(self, nodes: Iterable[SchemaNode], parent: str) -> list[SchemaNode]:
        """Like `children`, for nodes that count as the children of a parent of this kind."""
        found = []
        for node in (each for written in nodes for each in self._expanded(written)):
            why = node.problem or misplacement(node.kind, parent)
            found.append(node._replace(problem=why) if why else node)
        return found

    def _expanded(self, node: SchemaNode) -> Iterator[SchemaNode]:
        self._visited += 1
        if self._visited > _MOST_NODES:
            raise node.refusal(say("unrunnable.too-large", most=_MOST_NODES))
        yield from faults_of(node)
        kind = node.kind
        if kind in ("schema", "library"):
            yield from self._content(node)
        elif kind in ("include", "xsl:include", "xsl:import") or (kind == "extends" and node.get("href")):
            yield from self._included(node)
        elif kind:
            yield node

    def _included(self, node: SchemaNode) -> Iterator[SchemaNode]:
        try:
            target = self._target(node)
        except Unrunnable as error:
            yield node._replace(problem=error.reason)
            return
        term = TERMS.get(target.kind)
        if target.kind in _ROOT_KINDS or (node.kind == "extends" and term and term.holder):
            yield from faults_of(target)
            yield from self._content(target)
        else:
            yield from self._expanded(target)

    def _content(self, root: SchemaNode) -> Iterator[SchemaNode]:
        """It runs as a part of the outermost schema, in that one's language and phase."""
        if (binding := root.get("queryBinding")).lower() not in BINDINGS:
            yield root._replace(problem=say("unrunnable.binding", binding=binding))
            return
        if root.get("defaultPhase") not in ("", "#ALL"):
            self.warn(root, say("schematron-unused.default-phase", phase=root.get("defaultPhase")))
        for element in root.element.iterchildren("*"):
            yield from self._expanded(root.at(element))

    def _target(self, node: SchemaNode) -> SchemaNode:
        if not (href := node.get("href")):
            raise Unrunnable(say("unrunnable.missing-attribute", element=node.kind, attribute="href"))
        reference, _, fragment = href.partition("#")
        document = self._document(reference, node) if reference else node.document
        step = f"{document.location}#{fragment}"
        if step in node.trail:
            raise Unrunnable(say("unrunnable.includes-itself", href=href))
        if len(node.trail) >= self._resolver.limits.max_include_depth:
            raise Unrunnable(say("unrunnable.includes-too-deep", href=href, depth=len(node.trail)))
        element = _picked(document, href, fragment) if fragment else document.root
        if node.kind.startswith("xsl:") and kind_of(element) not in _STYLESHEETS:
            raise Unrunnable(say("unrunnable.not-a-stylesheet", href=href))
        if not kind_of(element):
            raise Unrunnable(say("unrunnable.not-schematron", href=href))
        # A later import overrides an earlier one, with all that this imports (XSLT 3.0 section 3.11.3).
        imports = (*node.imports, -next(self._imports)) if node.kind == "xsl:import" else node.imports
        declared = map(node.at, document.root.iterchildren("{*}ns")) if fragment else ()
        prefixes = tuple((each.get("prefix"), each.get("uri")) for each in declared if each.kind)
        return SchemaNode(element, document, (*node.trail, step), None, imports, prefixes)

    def _document(self, reference: str, node: SchemaNode) -> Document:
        try:
            resource = self._resolver.read(reference, node.base)
            if resource.location not in self._documents:
                self._documents[resource.location] = parse(resource, self._resolver)
        except TeilintError as error:
            cause = " ".join(str(error).splitlines())
            raise Unrunnable(say("unrunnable.not-included", href=node.get("href"), cause=cause)) from None
        return self._documents[resource.location]


def _picked(document: Document, href: str, name: str) -> etree._Element:
    named = (each for each in document.root.iter("*") if name in (each.get("id"), each.get(XML_ID)))
    if not (nodes := [SchemaNode(each, document) for each in named]):
        raise Unrunnable(say("unrunnable.no-such-id", href=href, id=name))
    if other := first_conflicting(nodes):
        raise Unrunnable(repeated_id(name, nodes[0], other))
    return nodes[0].element


def faults_of(node: SchemaNode) -> Iterator[SchemaNode]:
    return (node._replace(element=element, problem=why) for element, why in vocabulary_faults(node.element))

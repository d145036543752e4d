"""Reads the RELAX NG in an ODD, and whole imported grammars."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from teilint.findings import say
from teilint.namespaces import XSD_DATATYPES, split
from teilint.odd import syntax
from teilint.odd.diagnose import slips
from teilint.odd.model import Define
from teilint.odd.patterns import (
    EMPTY,
    INHERITED,
    NOT_ALLOWED,
    REPEATS,
    TEXT,
    Data,
    Group,
    GroupKind,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    RefKind,
    Repeat,
    Value,
    Wildcard,
    grouped,
)
from teilint.odd.places import BrokenOdd, Budget, Element, Place
from teilint.odd.read.files import OddFiles
from teilint.odd.read.parts import PartReader
from teilint.odd.read.vocabulary import (
    ADDITIONS_TO_IMPORT,
    CHOICE_OF_NAMES,
    DIV_OF_DEFINITIONS,
    IMPORT,
    PATTERNS,
    Form,
)
from teilint.odd.syntax import R, local_name, required, token
from teilint.phrasing import closest

_LEAVES = {"text": TEXT, "empty": EMPTY, "notAllowed": NOT_ALLOWED}
# The Guidelines have a div wrap several patterns in <content>.
_GROUPS: dict[str, GroupKind] = {"group": "group", "div": "group", "choice": "choice"}
_GROUPS |= {"interleave": "interleave", "list": "list", "mixed": "mixed"}
_REPEATS = {name: counts for counts, name in REPEATS.items()}


class Scope(NamedTuple):
    """What a pattern inherits. `prefixes` rename the definitions of each enclosing grammar."""

    refs: RefKind = "pattern"
    datatype: bool = False
    namespace: str = INHERITED
    library: str = XSD_DATATYPES
    prefixes: tuple[str, ...] = ("",)
    files: tuple[Element, ...] = ()
    depth: int = 0

    def within(self, node: Element) -> "Scope":
        namespace, library = node.get("ns", self.namespace), node.get("datatypeLibrary", self.library)
        return self._replace(namespace=namespace, library=library, depth=self.depth + 1)


class RelaxNgReader(ABC):
    """Reads RELAX NG patterns.

    `nested` collects the definitions of grammars inside patterns; `opened`, the root of each file.
    """

    def __init__(self, files: OddFiles, parts: PartReader) -> None:
        self._files = files
        self._parts = parts
        self._grammars = 0
        self._budget = Budget()
        self.nested: list[Define] = []
        self.opened: dict[Place, None] = {}

    @abstractmethod
    def _pattern(self, place: Place, scope: Scope) -> Pattern | None:
        """A pattern of either language, since each may hold the other."""

    def imported(self, place: Place) -> list[Define]:
        """What a moduleRef with a url brings: that grammar's definitions, then those of its <content>."""
        found, beside = [], Scope("literal")
        if token(place.node, "url"):
            scope = Scope("literal", prefixes=(token(place.node, "prefix") or "",))
            root, scope = self._open(place, "url", scope, grammar=True)
            found = [define for define in self._definitions(root, scope.within(root.node)) if define.name]
            # The content is copied into the grammar, and so has its namespace.
            beside = beside.within(root.node)
        for at in map(place.at, self._parts.of(place, IMPORT)):
            own = list(self._definitions(at, beside, ADDITIONS_TO_IMPORT))
            overridden = {define.name for define in own if not define.combine}
            found = [define for define in found if define.combine or define.name not in overridden] + own
        return found

    def _each(
        self, place: Place, scope: Scope, nodes: Iterable[Element] | None = None
    ) -> tuple[Pattern, ...]:
        nodes = self._parts.of(place) if nodes is None else nodes
        found = [self._pattern(Place(place.document, node), scope) for node in nodes]
        return tuple(pattern for pattern in found if pattern is not None)

    def _relaxng(self, place: Place, scope: Scope) -> Pattern:
        kind = local_name(place.node)
        if kind in _GROUPS:
            return Group(_GROUPS[kind], self._each(place, scope))
        if kind in _REPEATS:
            return Repeat(grouped("group", self._each(place, scope)), *_REPEATS[kind])
        if kind in ("element", "attribute"):
            return self._named(place, scope)
        if kind == "value":
            return _value(place, self._parts.text(place), scope)
        if kind == "data":
            return self._data(place, scope)
        if kind == "grammar":
            self._grammars += 1
            prefix = f"grammar{self._grammars}."
            found = list(self._definitions(place, scope._replace(prefixes=(*scope.prefixes, prefix))))
            self.nested += [define if define.name else replace(define, name=prefix) for define in found]
            return Ref("literal", prefix, place)
        if place.node.tag not in PATTERNS:
            raise _no_pattern(place)
        self._parts.of(place)
        if kind == "externalRef":
            return self._pattern(*self._open(place, "href", scope, grammar=False)) or EMPTY
        if kind in _LEAVES:
            return _LEAVES[kind]
        if kind == "parentRef" and len(scope.prefixes) < 2:
            raise BrokenOdd(place, say("unknown-odd-element.no-parent-grammar"))
        return Ref(scope.refs, scope.prefixes[-1 if kind == "ref" else -2] + required(place, "name"), place)

    def _data(self, place: Place, scope: Scope) -> Data:
        params: list[tuple[str, str]] = []
        outside: list[Pattern] = []
        for at in map(place.at, self._parts.of(place)):
            if at.node.tag == R + "param":
                params.append((required(at, "name"), self._parts.text(at)))
            else:
                outside += self._each(at, scope.within(at.node))
        excluded = grouped("choice", outside) if outside else None
        library = XSD_DATATYPES if params and not scope.library else scope.library
        return Data(required(place, "type"), tuple(params), library, excluded, place)

    def _named(self, place: Place, scope: Scope) -> Named:
        is_element = place.node.tag == R + "element"
        children = self._parts.of(place)
        if name := token(place.node, "name"):
            names: NameClass = (
                _name(place, name, scope.namespace if is_element else place.node.get("ns", "")),
            )
        elif children and isinstance(children[0].tag, str):
            names = self._name_class(place.at(children.pop(0)), scope)
        else:
            names = (Name("", required(place, "name")),)
        items = self._each(place, scope._replace(datatype=not is_element), children)
        if is_element:
            return Named("element", names, grouped("group", items))
        return Named("attribute", names, grouped("group", items) if items else TEXT)

    def _name_class(self, place: Place, outer: Scope) -> NameClass:
        kind, scope = local_name(place.node), outer.within(place.node)
        if kind == "name":
            return (_name(place, self._parts.text(place).strip(), scope.namespace),)
        if kind not in ("anyName", "nsName", "choice", "except"):
            raise BrokenOdd(place, say("missing-odd-attribute.name-class", element=kind))
        is_choice = kind in ("choice", "except")
        children = self._parts.of(place, CHOICE_OF_NAMES if is_choice else None)
        inner = tuple(name for child in children for name in self._name_class(place.at(child), scope))
        return inner if is_choice else (Wildcard(scope.namespace if kind == "nsName" else None, inner),)

    def _open(self, place: Place, attribute: str, scope: Scope, *, grammar: bool) -> tuple[Place, Scope]:
        target = required(place, attribute)
        root = self._files.follow(place, attribute, target)
        if not str(root.node.tag).startswith(R + "grammar" if grammar else R):
            message = say(
                "unreadable-reference.no-grammar" if grammar else "unreadable-reference.no-pattern",
                target=target,
            )
            raise BrokenOdd(place, message, attribute)
        if root.node in scope.files:
            raise BrokenOdd(place, say("circular-reference.include", target=target), attribute)
        self.opened[root] = None
        return root, scope._replace(library=XSD_DATATYPES, files=(*scope.files, root.node))

    def _definitions(self, place: Place, outer: Scope, form: Form | None = None) -> Iterator[Define]:
        """RELAX NG 4.7 and 4.11: includes and divs are flattened."""
        for node in self._parts.of(place, form):
            at, kind, scope = place.at(node), local_name(node), outer.within(node)
            self._budget.spend(at)
            if kind == "div":
                yield from self._definitions(at, scope, DIV_OF_DEFINITIONS)
            elif kind == "include":
                overrides = list(self._definitions(at, scope))
                overridden = {define.name for define in overrides}
                root, inner = self._open(at, "href", scope, grammar=True)
                included = self._definitions(root, inner.within(root.node))
                yield from (define for define in included if define.name not in overridden)
                yield from overrides
            else:
                name = scope.prefixes[-1] + required(at, "name") if kind == "define" else ""
                yield Define(name, token(node, "combine"), grouped("group", self._each(at, scope)), at)


def check_combinations(defines: Iterable[Define], parts: PartReader) -> None:
    """RELAX NG 4.17: of the definitions of one name, one at most lacks `combine`, and the others agree."""
    seen: dict[str, dict[str | None, Define]] = {}
    for define in defines:
        ways = seen.setdefault(define.name, {})
        first = ways.setdefault(define.combine, define)
        if not define.combine and first.place.node is not define.place.node:
            parts.omit(define.place, say("repeated-odd-part.definition", name=define.name or "start"), "name")
        elif first is define and define.combine and {"choice", "interleave"} <= ways.keys():
            parts.omit(define.place, say("repeated-odd-part.combine", name=define.name or "start"), "combine")


def _no_pattern(place: Place) -> BrokenOdd:
    name = local_name(place.node)
    message = say("unknown-odd-element.no-pattern", name=name)
    if (meant := closest(name, (split(tag)[1] for tag in PATTERNS if tag.startswith(R)))) is None:
        return BrokenOdd(place, message)
    hint = say("common.did-you-mean", name=f"<{meant}>")
    return BrokenOdd(place, message.then(hint), fixes=slips.element_fixes(place, meant))


def _value(place: Place, text: str, scope: Scope) -> Value:
    datatype = token(place.node, "type")
    if datatype not in ("QName", "NOTATION"):
        return Value(text, datatype, scope.library)
    name = _name(place, text.strip(), scope.namespace)
    return Value(name.local, datatype, scope.library, name.namespace)


def _name(place: Place, text: str, default: str) -> Name:
    prefix, _, local = syntax.checked_name(place, text).rpartition(":")
    return Name(syntax.namespace_of(place, prefix) if prefix else default, local)

"""Content models. Pure ODD and embedded RELAX NG are read into the same few types."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from teilint.namespaces import XSD_DATATYPES
from teilint.odd.documentation import NO_DOCS, Docs
from teilint.odd.places import Place

Mode = Literal["add", "change", "replace", "delete"]
Facets: TypeAlias = tuple[tuple[str, str], ...]
# Each is (language, name).
AltIdents: TypeAlias = tuple[tuple[str, str], ...]
# The key of a reference to any element of the schema, which old ODDs write as <?NameList?>.
EVERY_ELEMENT = "*"
# Stands for the schema's namespace, which is not known until the ODD is merged with its source.
INHERITED = "\0"
# The elements of RELAX NG that repeat, by their least and most.
REPEATS = {(0, 1): "optional", (0, None): "zeroOrMore", (1, None): "oneOrMore"}
EXPANSIONS = {
    "sequence": (1, 1),
    "sequenceOptional": (0, 1),
    "sequenceRepeatable": (1, None),
    "sequenceOptionalRepeatable": (0, None),
}


class Name(NamedTuple):
    namespace: str
    local: str


@dataclass(frozen=True, slots=True)
class Wildcard:
    """Any name in `namespace`, or in any namespace if that is None."""

    namespace: str | None = None
    excluded: "NameClass" = ()


NameClass: TypeAlias = tuple[Name | Wildcard, ...]


def inheriting(names: NameClass, namespace: str) -> NameClass:
    """The names, with `namespace` wherever they inherit one."""
    return tuple(
        Name(namespace if part.namespace == INHERITED else part.namespace, part.local)
        if isinstance(part, Name)
        else Wildcard(
            namespace if part.namespace == INHERITED else part.namespace, inheriting(part.excluded, namespace)
        )
        for part in names
    )


def admits(names: NameClass, name: Name) -> bool:
    return any(
        part == name
        if isinstance(part, Name)
        else part.namespace in (None, name.namespace) and not admits(part.excluded, name)
        for part in names
    )


@dataclass(frozen=True, slots=True)
class Leaf:
    kind: Literal["text", "empty", "notAllowed"]


TEXT, EMPTY, NOT_ALLOWED = Leaf("text"), Leaf("empty"), Leaf("notAllowed")
GroupKind = Literal["group", "choice", "interleave", "list", "mixed"]


@dataclass(frozen=True, slots=True)
class Group:
    kind: GroupKind
    items: "tuple[Pattern, ...]"


@dataclass(frozen=True, slots=True)
class Repeat:
    """A repeated pattern. `most` is None for unbounded."""

    item: "Pattern"
    least: int
    most: int | None


# As read: element, class, macro or data; `pattern` for an rng:ref; `literal` for one that takes no prefix.
# Pruning resolves the last two, also to `attributes` (of a class) and `define` (of an imported grammar).
RefKind = Literal["element", "class", "macro", "data", "pattern", "literal", "attributes", "define"]


@dataclass(frozen=True, slots=True)
class Ref:
    kind: RefKind
    key: str
    place: Place | None = None
    expand: str | None = None
    include: tuple[str, ...] | None = None
    exclude: tuple[str, ...] = ()
    facets: Facets = ()


@dataclass(frozen=True, slots=True)
class Data:
    type: str
    facets: Facets = ()
    library: str = XSD_DATATYPES
    excluded: "Pattern | None" = None
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Value:
    """A fixed value. Without a type, it is compared as a token. `namespace` resolves a QName."""

    text: str
    type: str | None = None
    library: str = XSD_DATATYPES
    namespace: str | None = None
    docs: Docs = NO_DOCS


@dataclass(frozen=True, slots=True)
class ValItem:
    ident: str
    mode: Mode
    alt_idents: AltIdents
    valid_until: str | None
    docs: Docs
    place: Place


@dataclass(frozen=True, slots=True)
class ValList:
    """A valList.

    `type` is closed, semi or open; None if not stated, which means open unless a change keeps another.
    """

    type: str | None
    mode: Mode
    items: tuple[ValItem, ...]
    place: Place
    mode_stated: bool = True


@dataclass(frozen=True, slots=True)
class AnyElement:
    """An anyElement. `excluded` is None where the schema's defaultExceptions apply."""

    required: tuple[str, ...]
    excluded: NameClass | None


@dataclass(frozen=True, slots=True)
class Named:
    """An element or attribute pattern of RELAX NG."""

    kind: Literal["element", "attribute"]
    names: NameClass
    content: "Pattern"
    docs: Docs = NO_DOCS
    default: str | None = None


Pattern: TypeAlias = Leaf | Group | Repeat | Ref | Data | Value | ValList | AnyElement | Named


def grouped(kind: GroupKind, items: Iterable[Pattern]) -> Pattern:
    """A group, choice or interleave, unless there is nothing to join."""
    parts = tuple(items)
    if len(parts) == 1:
        return parts[0]
    return Group(kind, parts) if parts else NOT_ALLOWED if kind == "choice" else EMPTY


def repeated(item: Pattern, least: int, most: int | None) -> Pattern:
    return item if least == most == 1 else Repeat(item, least, most)


def walk(pattern: Pattern | None, *, enter: bool = True) -> Iterator[Pattern]:
    """The pattern and all within it, in order; without `enter`, not what elements and attributes hold."""
    pending = [] if pattern is None else [pattern]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Group):
            pending += reversed(part.items)
        elif isinstance(part, Repeat):
            pending.append(part.item)
        elif isinstance(part, Named) and enter:
            pending.append(part.content)
        elif isinstance(part, Data) and part.excluded is not None:
            pending.append(part.excluded)


def references_in(*patterns: Pattern | None, enter: bool = True) -> list[Ref]:
    return [part for each in patterns for part in walk(each, enter=enter) if isinstance(part, Ref)]


def mapped(pattern: Pattern, change: Callable[[Pattern], Pattern]) -> Pattern:
    """The pattern with `change` applied to each of its direct parts."""
    if isinstance(pattern, Group):
        return Group(pattern.kind, tuple(map(change, pattern.items)))
    if isinstance(pattern, Repeat):
        return Repeat(change(pattern.item), pattern.least, pattern.most)
    if isinstance(pattern, Named):
        return Named(pattern.kind, pattern.names, change(pattern.content), pattern.docs, pattern.default)
    if isinstance(pattern, Data) and pattern.excluded is not None:
        return replace(pattern, excluded=change(pattern.excluded))
    return pattern

"""Descriptions in the wanted language, and values in plain words."""

from teilint.odd.documentation import Docs, language_of, plain_text
from teilint.odd.patterns import Data, Group, Ref, Repeat, Value
from teilint.odd.patterns import Pattern as Written
from teilint.phrasing import listing
from teilint.reference.model import Wording
from teilint.reference.tidy import PatternTidier
from teilint.relaxng.datatypes.datatype import datatype
from teilint.relaxng.grammar import literal
from teilint.relaxng.messages.values import described
from teilint.relaxng.patterns import (
    CHOICE,
    DATA,
    EMPTY,
    GROUP,
    LIST,
    TEXT,
    VALUE,
    Builder,
    Pattern,
    leaves,
)


def wording(docs: Docs, languages: tuple[str, ...]) -> Wording:
    description = docs.description(languages)
    stated = (language_of(node) for node in docs.best("desc", languages) if plain_text(node) == description)
    return Wording(docs.gloss(languages), description, next(stated, ""))


def deprecation(until: str | None, docs: Docs, languages: tuple[str, ...]) -> str:
    if not until:
        return ""
    return f"Deprecated: it may be withdrawn after {until}. {docs.deprecation_advice(languages)}".strip()


def listed_values(pattern: Pattern) -> tuple[list[str], bool]:
    """The values that a pattern names, and whether it takes no others."""
    options = [
        word for leaf in leaves(pattern) for word in (leaves(leaf.parts[0]) if leaf.kind is LIST else [leaf])
    ]
    values = list(dict.fromkeys(leaf.payload.text for leaf in options if leaf.kind is VALUE))
    return values, bool(values) and all(leaf.kind is VALUE for leaf in options)


def accepted(pattern: Pattern, builder: Builder) -> str:
    """A noun phrase for the text that a pattern takes."""
    options = leaves(pattern)
    if any(leaf is TEXT or _is_free_text(leaf) for leaf in options):
        return "any text"
    if len(options) == 1 and options[0].kind is LIST:
        items = options[0].parts[0]
        return each_of(items) + accepted(builder.choice(leaves(items)), builder)
    # One by one, since a message may cut a list of datatypes short and a reference may not.
    typed = [described(leaf) for leaf in options if leaf.kind is not VALUE]
    values = [leaf for leaf in options if leaf.kind is VALUE]
    phrases = list(dict.fromkeys([*typed, *([described(builder.choice(values))] if values else [])]))
    if pattern.nullable or not phrases:
        phrases.append("empty")
    return listing(phrases, most=len(phrases))


def _is_free_text(leaf: Pattern) -> bool:
    is_bare = leaf.kind is DATA and not leaf.parts and not leaf.payload.parameters
    return is_bare and leaf.payload.name in ("string", "normalizedString", "token")


def each_of(items: Pattern) -> str:
    """The start of a phrase for a list."""
    return f"{_amount(items)}, separated by spaces; each is "


def _amount(items: Pattern) -> str:
    least, most = _span(items)
    if most is None:
        return {0: "any number of values", 1: "one or more values"}.get(least, f"{least} or more values")
    return f"{least} value{'' if least == 1 else 's'}" if least == most else f"{least} to {most} values"


def _span(items: Pattern) -> tuple[int, int | None]:
    if not items.parts or items.kind is DATA:
        return (0, 0) if items is EMPTY else (1, 1)
    spans = [_span(part) for part in items.parts]
    leasts, mosts = [span[0] for span in spans], [span[1] for span in spans if span[1] is not None]
    bounded = len(mosts) == len(spans)
    if items.kind is CHOICE:
        return min(leasts), max(mosts) if bounded else None
    return sum(leasts), sum(mosts) if bounded and items.kind is GROUP else None


class ValueDescriber:
    """Turns the definitions of datatypes, which simplifying a grammar dissolves, into patterns."""

    def __init__(self, tidier: PatternTidier, builder: Builder) -> None:
        self._tidier = tidier
        self._builder = builder
        self._known: dict[str, Pattern] = {}

    def phrase(self, written: Written) -> str:
        return accepted(self._pattern(written), self._builder)

    def _pattern(self, written: Written) -> Pattern:
        builder = self._builder
        if isinstance(written, Ref):
            if written.key not in self._known:
                self._known[written.key] = self._pattern(self._tidier.body(written.key))
            return self._known[written.key]
        if isinstance(written, Data):
            excluded = (self._pattern(written.excluded),) if written.excluded else ()
            return builder.leaf(DATA, excluded, datatype(written.type, written.facets))
        if isinstance(written, Value):
            return builder.leaf(VALUE, (), literal(written.type or "token", written.text))
        if isinstance(written, Repeat):
            item = self._pattern(written.item)
            item = item if written.most else builder.one_or_more(item)
            return item if written.least else builder.optional(item)
        if isinstance(written, Group):
            parts = [self._pattern(item) for item in written.items]
            joined = builder.choice(parts) if written.kind == "choice" else builder.joined(GROUP, parts)
            return builder.leaf(LIST, (joined,)) if written.kind == "list" else joined
        return TEXT if getattr(written, "kind", None) == "text" else EMPTY

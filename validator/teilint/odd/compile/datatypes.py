"""Facets: refuses those that no validator could use, and rewrites the two that RELAX NG lacks."""

from dataclasses import replace
from typing import TYPE_CHECKING

from teilint.findings import say
from teilint.graphs import closure
from teilint.namespaces import XSD_DATATYPES
from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.compile.identifiers import PLAIN_TYPES
from teilint.odd.model import CustomisedSchema
from teilint.odd.patterns import (
    Data,
    Pattern,
    Ref,
    ValList,
    Value,
    grouped,
    mapped,
    references_in,
    walk,
)
from teilint.odd.places import BrokenOdd, Place, Warnings
from teilint.odd.syntax import namespace_of

if TYPE_CHECKING:
    from teilint.relaxng.datatypes.datatype import Datatype

_REWRITTEN = ("enumeration", "whiteSpace")
# The types of text, from the one that does least to white space. All other types collapse it.
_SPACING = {"preserve": "string", "replace": "normalizedString", "collapse": "token"}
# Types whose values can be written in one way only.
_LITERAL = (*_SPACING.values(), "Name", "NCName", "NMTOKEN", "language", "anyURI")


def settle_datatypes(grammar: WritableGrammar, warnings: Warnings) -> WritableGrammar:
    def rewritten(pattern: Pattern) -> Pattern:
        if isinstance(pattern, Data) and pattern.place and _needs_rewriting(pattern):
            return _enumerated(_spaced(pattern, pattern.place), pattern.place, warnings)
        return mapped(pattern, rewritten)

    def settled(body: Pattern) -> Pattern:
        is_plain = True
        for part in walk(body):
            if isinstance(part, Data) and part.place:
                if _needs_rewriting(part):
                    is_plain = False
                # Those of a TEI release are sound, and compiling their patterns takes time.
                elif not part.place.is_in_release:
                    _datatype(part, part.place)
        return body if is_plain else rewritten(body)

    defines = {name: settled(body) for name, body in grammar.defines.items()}
    return replace(grammar, start=settled(grammar.start), defines=defines)


def check_restrictions(schema: CustomisedSchema, warnings: Warnings) -> None:
    """The facets of a dataRef with a key reach the datatypes behind it, but not the listed values."""
    patterns = {id(spec.content): spec.content for spec in schema.specs.values()}
    for key, attributes in schema.attributes.items():
        datatypes = (each.definition.datatype for each in attributes.by_key.values() if each.owner == key)
        patterns |= {id(each.pattern): each.pattern for each in datatypes if each}

    def parts(key: str) -> list[Pattern]:
        spec = schema.specs.get(key)
        return list(walk(spec.content)) if spec and spec.kind != "element" else []

    for part in references_in(*patterns.values()):
        if part.facets and part.place:
            keys = closure([part.key], lambda key: (each.key for each in parts(key) if isinstance(each, Ref)))
            if any(isinstance(each, ValList | Value) for key in keys for each in parts(key)):
                warnings.add(
                    part.place, say("ignored-odd-markup.restricts-list", name=part.key), "restriction"
                )


def _needs_rewriting(data: Data) -> bool:
    return any(name in _REWRITTEN for name, _ in data.facets)


def _spaced(data: Data, place: Place) -> Data:
    """whiteSpace turns one type of text into another, and can only do more than the type does."""
    order, type_ = list(_SPACING.values()), data.type
    for value in (value.strip() for name, value in data.facets if name == "whiteSpace"):
        possible = list(_SPACING)[order.index(type_) if type_ in order else -1 :]
        if value not in possible:
            raise BrokenOdd(
                place, say("invalid-datatype.white-space", type=type_, value=value, values=possible)
            )
        type_ = _SPACING[value] if type_ in order else type_
    return replace(data, type=type_, facets=tuple(each for each in data.facets if each[0] != "whiteSpace"))


def _enumerated(data: Data, place: Place, warnings: Warnings) -> Pattern:
    """An enumeration is a choice of values, less those that the other facets forbid."""
    listed = [value for name, value in data.facets if name == "enumeration"]
    rest = replace(data, facets=tuple(each for each in data.facets if each[0] != "enumeration"))
    restricted, base = _datatype(rest, place), _datatype(replace(rest, facets=()), place)
    if not listed:
        return rest
    if data.type in ("QName", "NOTATION"):
        names = (text.strip().rpartition(":") for text in listed)
        values = [Value(n, data.type, namespace=namespace_of(place, p) if p else "") for p, _, n in names]
    else:
        for text in listed:
            if base.value(text) is None:
                raise BrokenOdd(place, say("invalid-datatype.enumeration", value=text, type=data.type))
        values = [Value(text, PLAIN_TYPES.get(data.type, data.type)) for text in listed]
    if data.type not in _LITERAL and rest.facets:
        # "01" is the integer 1, yet may not match its pattern. Two exceptions make an intersection.
        plain = PLAIN_TYPES.get(data.type, data.type)
        return replace(rest, excluded=Data(plain, excluded=grouped("choice", values)))
    kept = [each for each in values if not rest.facets or restricted.value(each.text) is not None]
    for each in values:
        if each not in kept:
            warnings.add(place, say("ignored-odd-markup.value-forbidden", value=each.text))
    return grouped("choice", kept)


def _datatype(data: Data, place: Place) -> "Datatype":
    from teilint.relaxng.datatypes.datatype import DatatypeError, from_library

    try:
        return from_library(data.library or XSD_DATATYPES, data.type, data.facets)
    except DatatypeError as error:
        if data.type.startswith(("teidata.", "data.")):
            raise BrokenOdd(place, say("invalid-datatype.of-tei", name=data.type)) from None
        raise BrokenOdd(place, say("invalid-datatype.unusable", reason=error.wording)) from None

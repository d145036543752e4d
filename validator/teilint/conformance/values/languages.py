"""The automaton of a value pattern: of the texts that surely match it, or of those that may."""

import re

from teilint.conformance.values import lexical
from teilint.conformance.values.acceptors import (
    Acceptor,
    Combined,
    Complement,
    Expression,
    Normalised,
    Tokens,
)
from teilint.conformance.values.hierarchy import implies
from teilint.relaxng.datatypes.datatype import KEEPS_SPACE, LENGTHS, Datatype
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.patterns import CHOICE, DATA, EMPTY, LIST, NOT_ALLOWED, TEXT, VALUE, Pattern, leaves

UNCOLLAPSED = (*KEEPS_SPACE, "normalizedString")
STRINGS = (*UNCOLLAPSED, "token")
_NOT_MEASURED_IN_CHARACTERS = ("hexBinary", "base64Binary", "NMTOKENS", "IDREFS", "ENTITIES")
_MAX_LENGTH = 2_000


def atoms(pattern: Pattern) -> list[Pattern]:
    """The alternatives of a value: each is TEXT, EMPTY, a datatype, a value or a list."""
    found = leaves(pattern)
    return [TEXT] if TEXT in found else [*found, EMPTY] if pattern.nullable else found


def language(
    pattern: Pattern, derivatives: Derivatives, *, sure: bool, given: Datatype | None = None
) -> Acceptor:
    """The automaton of a value pattern. `given` is a datatype that each text is known to have."""
    if pattern is TEXT or pattern is EMPTY:
        return Expression(lexical.ANYTHING if pattern is TEXT else r"\s*")
    if pattern.kind is DATA:
        parts = [_of_datatype(pattern.payload, sure, given)]
        parts += [Complement(language(excepted, derivatives, sure=not sure)) for excepted in pattern.parts]
        return Combined(all, parts)
    if pattern.kind is LIST:
        items = {leaf: language(leaf, derivatives, sure=sure) for leaf in leaves(pattern.parts[0])}
        return Tokens(pattern.parts[0], items, derivatives)
    if pattern.kind is VALUE:
        return _of_values(pattern.payload.datatype, [pattern.payload.text], sure)
    assert pattern.kind is CHOICE or pattern is NOT_ALLOWED or TEXT in leaves(pattern)
    values: dict[Datatype, list[str]] = {}
    options = []
    for atom in atoms(pattern):
        if atom.kind is VALUE:
            values.setdefault(atom.payload.datatype, []).append(atom.payload.text)
        else:
            options.append(language(atom, derivatives, sure=sure, given=given))
    return Combined(any, options + [_of_values(datatype, texts, sure) for datatype, texts in values.items()])


def _of_values(datatype: Datatype, texts: list[str], sure: bool) -> Acceptor:
    """Outside the string types, one value has many spellings."""
    if datatype.name not in STRINGS and (not sure or datatype.builtin.contextual):
        return Combined(any, []) if sure else _of_datatype(datatype, sure, None)
    escaped = (re.sub(r"[\\|.?*+(){}\[\]^-]", r"\\\g<0>", datatype.normalise(text)) for text in texts)
    return _normalised(datatype, Expression("|".join(escaped)))


def _of_datatype(datatype: Datatype, sure: bool, given: Datatype | None) -> Acceptor:
    sources: list[str | None] = [*datatype.patterns]
    if given is None or not implies(given, datatype):
        sources.append(lexical.expression(datatype.name, sure=sure))
        for facet, limit in datatype.limits:
            if facet in LENGTHS and limit <= _MAX_LENGTH and datatype.name not in _NOT_MEASURED_IN_CHARACTERS:
                count = {"length": "{}", "minLength": "{},", "maxLength": "0,{}"}[facet].format(int(limit))
                sources.append(rf"[\s\S]{{{count}}}")
            elif sure:
                sources.append(None)
    if None in sources:
        return Combined(any, [])
    return _normalised(datatype, Combined(all, [Expression(str(source)) for source in sources]))


def _normalised(datatype: Datatype, inner: Acceptor) -> Acceptor:
    if datatype.name in KEEPS_SPACE:
        return inner
    return Normalised(inner, collapse=datatype.name != "normalizedString")

"""TEI as it stands, which an inferred ODD narrows and extends."""

import re
from collections.abc import Callable
from functools import cache

from teilint.conformance.classification.causes import NOT_OWN
from teilint.namespaces import join, split
from teilint.odd import Customisation
from teilint.odd.contents import has_wildcard, members_of
from teilint.odd.model import AttDef, Attribute, ancestry
from teilint.odd.patterns import Group, Pattern, Ref, Repeat
from teilint.relaxng import patterns as rng
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.grammar import Grammar

GLOBAL = "att.global"
# TEI's own namespaces, also as they are mistyped.
_NEARLY_TEI = re.compile(r"\s*https?://(www\.)?tei-c\.org/ns(/1\.0|/examples)?/?\s*", re.IGNORECASE)
_OPERATORS = {"choice": rng.CHOICE, "interleave": rng.INTERLEAVE}


def is_foreign(name: str) -> bool:
    """Whether a name has a namespace of its own, as that of a clean extension must."""
    namespace = split(name)[0]
    return namespace not in NOT_OWN and not _NEARLY_TEI.fullmatch(namespace)


def is_enumerated(definition: AttDef) -> bool:
    pattern = definition.datatype and definition.datatype.pattern
    is_by_type = isinstance(pattern, Ref) and pattern.key in ("teidata.enumerated", "data.enumerated")
    return is_by_type or bool(definition.values and definition.values.items)


def engine_pattern(
    content: Pattern, builder: rng.Builder, leaf: Callable[[Pattern], rng.Pattern]
) -> rng.Pattern:
    """A content model as a pattern of the RELAX NG engine. `leaf` converts all but groups and repeats."""
    if isinstance(content, Repeat):
        item, least, most = engine_pattern(content.item, builder, leaf), content.least, content.most
        rest = [builder.one_or_more(item)] if most is None else [item] * (most - least)
        return builder.joined(rng.GROUP, [*[item] * least, *map(builder.optional, rest)])
    if isinstance(content, Group):
        parts = [engine_pattern(item, builder, leaf) for item in content.items]
        return builder.rebuilt(_OPERATORS.get(content.kind, rng.GROUP), parts)
    return leaf(content)


class StockTei:
    """The specs of tei_all. `keys` has the key of each element, by its name `{namespace}local`."""

    def __init__(self, tei_all: Customisation, grammar: Grammar) -> None:
        self.schema = schema = tei_all.schema
        self.specs = schema.specs
        self.modules = list(tei_all.source.modules)
        self.keys = {join(*schema.name_of(s)): key for key, s in self.specs.items() if s.kind == "element"}
        self._grammar = grammar
        self._derivatives = Derivatives(grammar.builder)
        self.ancestry = cache(lambda key: frozenset(ancestry(key, self.specs)))
        self.has_wildcard = cache(lambda key: has_wildcard(schema, key))
        self.members = cache(lambda key: members_of(schema, key))
        self.attributes = cache(self._attributes)

    def _attributes(self, key: str) -> dict[str, Attribute]:
        """The attributes of an element or class, by `{namespace}local`."""
        found = self.schema.attributes.get(key)
        return {join(*each.name): each for each in found.by_key.values()} if found else {}

    def accepts(self, element: str, attribute: str, value: str) -> bool:
        contents = map(self._grammar.content, self._grammar.elements_by_name.get(element, ()))
        patterns = (each for it in contents for each in self._derivatives.attributes(it).matching(attribute))
        return any(self._derivatives.accepts_text(pattern.parts[0], value) for pattern in patterns)

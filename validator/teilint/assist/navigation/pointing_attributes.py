"""Which attributes point, going by a grammar's declarations. It works in invalid text and in fragments."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal
from weakref import WeakKeyDictionary

from teilint.links.syntax import NO_POINTERS
from teilint.relaxng.engine.derivatives import datatypes_in
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import ATTRIBUTE, Pattern, leaves
from teilint.schemas.schema import LoadedSchema

Pointing = Literal["uri", "idref", "text", "unknown"]
# What they hold in TEI, for documents whose schema is no RELAX NG grammar.
_TEXT_IN_TEI = ("key", "n", "rend", "style", "type", "subtype", "lemma", "cRef")
_Declared = dict[str, set[Pointing]]


class _Declarations:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._by_element: dict[str, _Declared] = {}

    def of(self, element: str) -> _Declared:
        if element not in self._by_element:
            self._by_element[element] = self._gathered(self._grammar.elements_by_name.get(element, ()))
        return self._by_element[element]

    @cached_property
    def anywhere(self) -> _Declared:
        return self._gathered(self._grammar.elements)

    def _gathered(self, elements: Iterable[Pattern]) -> _Declared:
        found: _Declared = defaultdict(set)
        for leaf in {leaf for element in elements for leaf in leaves(self._grammar.content(element))}:
            if leaf.kind is ATTRIBUTE and not leaf.payload.is_wildcard:
                types = {each.name for each in datatypes_in(leaf.parts[0])}
                kind: Pointing = "idref" if types & {"IDREF", "IDREFS"} else "text"
                for name in leaf.payload.names:
                    found[name].add("uri" if "anyURI" in types else kind)
        return found


_known: WeakKeyDictionary[LoadedSchema, _Declarations] = WeakKeyDictionary()


def pointing(schemas: Sequence[LoadedSchema], element: str, attribute: str) -> Pointing:
    """What an attribute holds, here or else on other elements. Names are `{namespace}local`."""
    if attribute in NO_POINTERS:
        return "text"
    for schema in schemas:
        if schema.validator and schema not in _known:
            _known[schema] = _Declarations(schema.validator.grammar)
    grammars = [_known[schema] for schema in schemas if schema.validator]
    kinds = {kind for each in grammars for kind in each.of(element).get(attribute, ())}
    kinds = kinds or {kind for each in grammars for kind in each.anywhere.get(attribute, ())}
    if not kinds:
        return "text" if attribute in _TEXT_IN_TEI else "unknown"
    return "uri" if "uri" in kinds else "idref" if "idref" in kinds else "text"

"""Whether two declarations say the same, wherever they are written and however they are described."""

from dataclasses import replace

from teilint.odd.documentation import NO_DOCS
from teilint.odd.model import AttDef, AttributeDatatype
from teilint.odd.patterns import Data, Named, Pattern, Ref, ValList, Value, grouped, mapped


def normalized(pattern: Pattern) -> Pattern:
    """The pattern without its places and descriptions, for comparing."""
    if isinstance(pattern, ValList):
        return grouped("choice", (Value(ident) for ident in sorted(item.ident for item in pattern.items)))
    if isinstance(pattern, Ref):
        return replace(pattern, kind="pattern", place=None)
    if isinstance(pattern, Data):
        pattern = replace(pattern, place=None)
    elif isinstance(pattern, Named | Value):
        pattern = replace(pattern, docs=NO_DOCS)
    return mapped(pattern, normalized)


def normalized_datatype(datatype: AttributeDatatype | None) -> AttributeDatatype | None:
    return datatype and replace(datatype, pattern=datatype.pattern and normalized(datatype.pattern))


def accept_the_same(one: AttDef, other: AttDef) -> bool:
    def demands(definition: AttDef) -> tuple[object, ...]:
        values = definition.values
        closed = normalized(values) if values and values.type == "closed" else None
        datatype = normalized_datatype(definition.datatype)
        return definition.usage == "req", datatype, closed, definition.alt_idents

    return demands(one) == demands(other)

"""What follows from the derivation of XML Schema's datatypes and from their facets, patterns aside."""

import math
from decimal import Decimal
from typing import Any

from teilint.relaxng.datatypes.builtin import INTEGER_RANGES
from teilint.relaxng.datatypes.datatype import BOUNDS, LENGTHS, Datatype, precedes

_SAME_TEXTS = {"ID": "NCName", "IDREF": "NCName"}


def implies(narrow: Datatype, wide: Datatype) -> bool:
    """Whether each text of `narrow` is of `wide`'s built-in type and meets its facets other than patterns."""
    is_integer = narrow.name in INTEGER_RANGES
    if _SAME_TEXTS.get(narrow.name, narrow.name) != _SAME_TEXTS.get(wide.name, wide.name):
        fractional = (is_integer or narrow.name == "decimal") and wide.name in ("decimal", "double")
        if not fractional and not (is_integer and wide.name in INTEGER_RANGES):
            return False
    have = _limits(narrow) + ([("fractionDigits", 0)] if is_integer else [])
    if wide.name == "double" and narrow.name != "double":
        # Rounding can land on an exclusive bound.
        have = [(f.replace("Ex", "In"), float(limit)) for f, limit in have if f in BOUNDS]
    return all(any(_tighter(*mine, *theirs) for mine in have) for theirs in _limits(wide))


def _limits(datatype: Datatype) -> list[tuple[str, Any]]:
    limits = []
    for facet, limit in datatype.limits:
        if facet == "length":
            limits += [("minLength", limit), ("maxLength", limit)]
        elif datatype.name in INTEGER_RANGES and facet in ("minExclusive", "maxExclusive"):
            step = 1 if facet == "minExclusive" else -1
            limits.append((facet.replace("Ex", "In"), math.floor(limit) + step))
        else:
            limits.append((facet, limit))
    low, high = INTEGER_RANGES.get(datatype.name, (None, None))
    bounds = (("minInclusive", low), ("maxInclusive", high))
    return limits + [(facet, Decimal(bound)) for facet, bound in bounds if bound is not None]


def _tighter(facet: str, limit: Any, other_facet: str, other_limit: Any) -> bool:
    if facet in BOUNDS and other_facet in BOUNDS and facet[:3] == other_facet[:3]:
        if limit == other_limit:
            return "Ex" in facet or "In" in other_facet
        return precedes(other_limit, limit) if facet.startswith("min") else precedes(limit, other_limit)
    if facet != other_facet:
        return False
    return bool(
        limit >= other_limit if facet in LENGTHS and facet.startswith("min") else limit <= other_limit
    )

"""An ODD's widenings as a baseline's file has them."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from teilint.conformance.compare.extent import Extent, Spot


def entries_for(spots: Iterable[Spot]) -> list[dict[str, Any]]:
    """One for all the names that reach equally far in the same elements."""
    holders: dict[Spot, list[str]] = {}
    for spot in sorted(spots):
        holders.setdefault(spot._replace(holder=""), []).append(spot.holder)
    names: dict[tuple[str, str, tuple[str, ...], str], list[str]] = {}
    for spot, each in holders.items():
        names.setdefault((spot.effect, spot.kind, tuple(each), spot.extent), []).append(spot.name)
    return [
        {"effect": effect, "kind": kind, "names": each, "in": elements, "extent": json.loads(extent)}
        for (effect, kind, elements, extent), each in names.items()
    ]


def spots_in(entry: dict[str, Any]) -> Iterator[Spot]:
    """Raises ValueError, TypeError or KeyError for a damaged entry."""
    extent = Extent.parse(json.dumps(entry["extent"])).written()
    for spot in (
        Spot(entry["effect"], entry["kind"], n, h, extent) for n in entry["names"] for h in entry["in"]
    ):
        if not all(isinstance(field, str) for field in spot):
            raise ValueError
        yield spot

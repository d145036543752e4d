"""The lines that keep a spec out of a schema, in an ODD and in the ODDs that it builds on."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from teilint.odd import Customisation
from teilint.odd.model import Library, Odd, Spec
from teilint.odd.places import Place
from teilint.schemas.causes.absences import ObstacleKind


class Obstacle(NamedTuple):
    """A line to change. `parent` is the source in which it stands, or behind which; None in the ODD."""

    kind: ObstacleKind
    place: Place
    parent: Library | None = None


def obstacles_to(customisation: Customisation, spec: Spec) -> list[Obstacle]:
    """All that must change for the schema to have a spec that merging left out."""
    return list(_obstacles(customisation.odd, customisation.sources, spec))


def _obstacles(odd: Odd, sources: Mapping[str | None, Library], spec: Spec) -> Iterator[Obstacle]:
    if not any(each is spec for each in odd.specs):
        yield from _in_selection(odd, sources, spec)
    for each in odd.specs:
        if each.mode == "delete" and each.ident == spec.ident:
            yield Obstacle("deleted", each.places[0])


def _in_selection(odd: Odd, sources: Mapping[str | None, Library], spec: Spec) -> Iterator[Obstacle]:
    # A module and an element may share a name, as `certainty` does.
    selections = [
        each for each in odd.selections if each.key == (spec.module if each.kind == "module" else spec.key)
    ]
    wanted = [each for each in selections if each.mode != "delete"]
    asking = [
        each for each in wanted if each.kind != "module" or spec.kind != "element" or each.keeps(spec.ident)
    ]
    if not wanted:
        yield Obstacle("unselected", odd.place)
    elif not asking:
        if spec.ident in wanted[0].exclude:
            yield Obstacle("except", wanted[0].place)
        if wanted[0].include is not None and spec.ident not in wanted[0].include:
            yield Obstacle("include", wanted[0].place)
    for each in selections:
        if each.mode == "delete":
            yield Obstacle("module-deleted" if each.kind == "module" else "deleted", each.place)

    source = sources.get(next((each.source for each in (*asking, *wanted)), None))
    if source is None or spec.key in source.specs:
        return
    parent = source if source.customised else None
    inherited = _obstacles(source.odd, source.sources, spec) if source.odd else ()
    yield from [each._replace(parent=parent) for each in inherited] or [
        Obstacle("not-in-source", odd.place, parent)
    ]

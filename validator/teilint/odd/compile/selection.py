"""Which specs an ODD takes from its sources."""

from dataclasses import replace

from teilint.odd.diagnose.selection_faults import SelectionFaults
from teilint.odd.model import AttDef, AttRef, Odd, Selection, Spec, enter
from teilint.odd.places import Warnings
from teilint.odd.read.sources import OddSources


def select(odd: Odd, sources: OddSources, warnings: Warnings) -> dict[str, Spec]:
    """The selected specs by key.

    The order matters to classes that expand to a sequence: tei, core, other modules, single specs.
    """
    faults = SelectionFaults(odd, sources, warnings)
    chosen: dict[str, Spec] = {}
    wanted = [each for each in odd.selections if each.mode != "delete"]
    modules = [each for each in wanted if each.kind == "module"]
    for each in sorted(modules, key=lambda each: {"tei": 0, "core": 1}.get(each.key, 2)):
        library = sources.of(each)
        faults.of_module(each)
        specs = [spec for spec in library.specs.values() if spec.module == each.key]
        for spec in sorted(specs, key=lambda spec: spec.kind == "element"):
            if spec.kind != "element" or each.keeps(spec.ident):
                chosen.setdefault(spec.key, spec)
    singles = [each for each in wanted if each.kind != "module"]
    for each in singles:
        faults.of_single(each)
        if found := sources.of(each).specs.get(each.key):
            chosen.pop(found.key, None)
            enter(chosen, found)
    narrowing = [each for each in singles if each.key in chosen and each.is_restricted]
    for each in narrowing:
        faults.of_narrowing(each, chosen)
    for key in dict.fromkeys(each.key for each in narrowing):
        _narrow_class(chosen[key], [each for each in narrowing if each.key == key], chosen)
    faults.of_repetitions(wanted)
    for each in odd.selections:
        if each.mode == "delete":
            faults.of_deletion(each)
            if each.kind == "module":
                chosen = {key: spec for key, spec in chosen.items() if spec.module != each.key}
            else:
                chosen.pop(each.key, None)
    return chosen


def _narrow_class(spec: Spec, selections: list[Selection], chosen: dict[str, Spec]) -> None:
    """include and except name attributes of an attribute class, and members of a model class.

    As with a module, what any of the selections keeps is kept.
    """

    def is_kept(name: str) -> bool:
        return any(each.keeps(name) for each in selections)

    def if_kept(leaf: AttDef | AttRef) -> AttDef | AttRef | None:
        return leaf if isinstance(leaf, AttRef) or leaf.mode == "delete" or is_kept(leaf.ident) else None

    if spec.kind == "atts":
        chosen[spec.key] = replace(spec, attributes=spec.attributes.mapped(if_kept))
    elif spec.kind == "model":
        for each in list(chosen.values()):
            rest = tuple(m for m in each.memberships if m.key != spec.key)
            if len(rest) < len(each.memberships) and not is_kept(each.ident):
                chosen[each.key] = replace(each, memberships=rest)

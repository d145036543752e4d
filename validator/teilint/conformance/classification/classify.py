"""Classify a customisation by comparing its grammar with tei_all's."""

from collections.abc import Callable

from teilint.conformance.classification.causes import MANDATORY, ROOTS, Causes
from teilint.conformance.classification.reasons import Reasons
from teilint.conformance.compare.copies import wildcard_copies
from teilint.conformance.compare.inclusion import Comparison
from teilint.conformance.compare.measuring import Measurer
from teilint.conformance.compare.widening import Sides, Widening
from teilint.conformance.compare.witness import Witnesses
from teilint.conformance.results import Classification, Reason
from teilint.graphs import closure
from teilint.namespaces import TEI, join, split
from teilint.odd import Customisation
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import Pattern, leaves


def is_tei(customisation: Customisation, grammar: Grammar) -> bool:
    has_tei_source = customisation.release is not None or "teiHeader" in customisation.source.specs
    return has_tei_source or any(split(name)[0] == TEI for name in grammar.elements_by_name)


def classify(
    customisation: Customisation,
    grammar: Grammar,
    tei_all: Grammar,
    tei_without: Callable[[set[str]], Grammar],
    *,
    measured: bool = False,
) -> Classification:
    """The classification. `tei_without` compiles TEI as it stands, less the specs with these keys.

    If it is `measured`, each reason has its spots.
    """
    copies = wildcard_copies(grammar)
    causes = Causes(customisation, tei_all.elements_by_name, copies)
    sides = Sides(grammar, tei_all)
    irreplaceable = MANDATORY.difference(causes.originals.values())
    widenings = Comparison(sides, irreplaceable).widenings(any_root=True)
    if any(map(_lacks_child, widenings)) and (unselected := _unselected(customisation)):
        plain = Comparison(Sides(grammar, tei_without(unselected)), irreplaceable).widenings(any_root=True)
        widenings = _with_excuses(widenings, plain, {join(TEI, key) for key in unselected})
    new = {widening.difference.name for widening in widenings if widening.difference.kind == "element"}
    seen = filter(None, (_as_reported(each, new, copies, tei_all) for each in widenings))
    measurer = Measurer(sides, widenings) if measured else None
    reasons = tuple(Reasons(causes, Witnesses(sides, tei_all.with_any_root())).of(seen, measurer))
    starts = (name for root in leaves(grammar.start) for name in sorted(root.payload.names.names))
    parts = (split(name)[1] for name in starts if name in tei_all.elements_by_name and name not in ROOTS)
    return _decided(reasons)._replace(part_roots=tuple(dict.fromkeys(parts)))


def _decided(reasons: tuple[Reason, ...]) -> Classification:
    effects = {reason.effect for reason in reasons}
    subset = False if any(reason.witness for reason in reasons) else None if reasons else True
    if "unclean" in effects:
        return Classification("extension", subset, False, reasons)
    if "clean" in effects:
        return Classification("extension", subset, None if "undetermined" in effects else True, reasons)
    if "undetermined" in effects:
        return Classification("undetermined", subset, None, reasons)
    return Classification("conformant", subset, True, reasons)


def _lacks_child(widening: Widening) -> bool:
    return widening.difference.kind == "missing-child"


def _unselected(customisation: Customisation) -> set[str]:
    """The elements that the ODD lacks, mandatory ones aside, and the classes that it lacks with them."""
    stock, present = customisation.source.specs, customisation.merged.specs
    needed = [key for key, spec in stock.items() if spec.kind == "element"]
    needed = [key for key in needed if key in present or join(TEI, key) in MANDATORY]
    seen = closure(needed, lambda key: [m.key for m in stock[key].memberships if m.key in stock])
    absent = (spec for key, spec in stock.items() if key not in present and key not in seen)
    return {spec.key for spec in absent if spec.kind in ("element", "model")}


def _with_excuses(widenings: list[Widening], plain: list[Widening], unselected: set[str]) -> list[Widening]:
    """`plain` are the widenings against TEI with the same selection: what the selection cannot explain."""
    unexplained = list(filter(_lacks_child, plain))
    holders = {w.route.name for w in plain if _lacks_child(w) or w.difference.kind == "element"}
    kept = []
    for widening in widenings:
        difference = widening.difference
        is_explained = widening.route.name not in holders or unselected.issuperset(difference.details or [""])
        excused = _lacks_child(widening) and is_explained
        kept.append(widening._replace(difference=difference._replace(excused=excused)))
    told = {w.route.name for w in kept if _lacks_child(w) and not w.difference.excused}
    return kept + [widening for widening in unexplained if widening.route.name not in told]


def _as_reported(
    widening: Widening, new: set[str], copies: set[Pattern], tei_all: Grammar
) -> Widening | None:
    """A new element is one widening, wherever it may stand and whatever it may contain."""
    difference, holder = widening.difference, widening.route.name
    if difference.kind == "child" and difference.name in new:
        return None
    if difference.kind != "element" and holder not in tei_all.elements_by_name:
        # TEI admits it through a wildcard, but not with this content.
        return Widening(difference._replace(kind="element", name=holder), widening.route)
    is_admitted = widening.route.is_wildcard or widening.route.element in copies
    if is_admitted and holder in tei_all.elements_by_name and difference.kind != "element":
        return Widening(difference._replace(kind="unchecked", name=holder, excused=False), widening.route)
    return widening

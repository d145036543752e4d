"""The reasons for a classification: one for each line of the ODD and kind of widening, with advice."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import islice

from teilint.conformance.classification.causes import MANDATORY, NOT_OWN, ROOTS, Cause, Causes
from teilint.conformance.compare.filling import EXAMPLE_NAMESPACE
from teilint.conformance.compare.measuring import Measurer
from teilint.conformance.compare.widening import Widening
from teilint.conformance.compare.witness import Witnesses
from teilint.conformance.results import Effect, Reason
from teilint.conformance.wording import Names, admitted, subject, undecided
from teilint.findings import Message, say
from teilint.namespaces import SCHEMATRON, TEI, join, split
from teilint.odd import Customisation

_SKELETON = MANDATORY | ROOTS
_KINDS = {
    "child": "content-broadened",
    "missing-child": "content-broadened",
    "text": "content-broadened",
    "ambiguity": "content-broadened",
    "unchecked": "content-broadened",
    "content": "datatype-broadened",
    "value": "datatype-broadened",
    "identifier": "datatype-broadened",
    "attribute": "new-attribute",
    "attribute-combination": "attributes-combined",
    "missing-attribute": "required-attribute-removed",
    "element": "new-element",
}
_ADVICE = {
    "content-broadened": say("conformance.keep-content"),
    "datatype-broadened": say("conformance.keep-datatype"),
    "attributes-combined": say("conformance.keep-alternatives"),
    "required-attribute-removed": say("conformance.keep-required"),
    "mandatory-component-removed": say("conformance.keep-mandatory"),
    "new-element": say("conformance.element-to-namespace"),
    "new-attribute": say("conformance.attribute-to-namespace"),
    "renamed": say("conformance.keep-name-or-namespace"),
}
# A new name that has no spec in the ODD cannot be given a namespace there.
_ADVICE_BY_DECLARER = {
    "tei": say("conformance.from-elsewhere"),
    "pattern": say("conformance.pattern-to-namespace"),
    "wildcard": say("conformance.narrow-wildcard"),
    "fixed": say("conformance.do-without"),
}
_ADVICE_BY_MOVER = {
    "schema": say("conformance.unmove-schema"),
    "element": say("conformance.unmove-element"),
    "source": say("conformance.unmove-source"),
}
_MAX_ATTEMPTS = 8


class Reasons:
    def __init__(self, causes: Causes, witnesses: Witnesses) -> None:
        self._causes = causes
        self._witnesses = witnesses
        self._names = Names(prefixes_in(causes.customisation))

    def of(self, widenings: Iterable[Widening], measurer: Measurer | None = None) -> list[Reason]:
        """The reasons for these widenings, in the order of their lines."""
        groups: dict[Hashable, tuple[Cause, list[Widening]]] = {}
        for widening in widenings:
            cause, difference = self._causes.of(widening), widening.difference
            namespace = split(difference.name)[0] if difference.kind in ("element", "attribute") else None
            by_name = (
                (difference.name, self._causes.is_caused_by_tei(widening)) if difference.excused else None
            )
            kinds = difference.kind, self._kind(widening, cause), _effect(widening, cause)
            groups.setdefault((kinds, cause.place, by_name, namespace), (cause, []))[1].append(widening)
        reasons = []
        for cause, group in groups.values():
            reason = self._reason(cause, group)
            spots = measurer.spots(group, reason.effect) if measurer and reason.witness else ()
            reasons.append(reason._replace(spots=spots))
        return sorted(reasons, key=lambda reason: reason.place)

    def _kind(self, widening: Widening, cause: Cause) -> str:
        difference = widening.difference
        if cause.mover:
            return "moved"
        if cause.renames:
            return "renamed"
        is_lost = difference.kind == "missing-child" and len(difference.details) == 1
        # A <title> is mandatory in a <titleStmt>, but not in each element that TEI requires to have one.
        is_needed = widening.route.name in _SKELETON or difference.name not in self._causes.elements
        if is_lost and difference.name in MANDATORY and is_needed:
            return "mandatory-component-removed"
        return _KINDS[difference.kind]

    def _reason(self, cause: Cause, group: Sequence[Widening]) -> Reason:
        first, names = group[0], self._names
        kind, effect, name = self._kind(first, cause), _effect(first, cause), subject(first, names)
        place = (cause.place or self._causes.customisation.odd.place).position("ns" if cause.mover else None)
        provable = (w for w in group if w.difference.kind not in ("value", "content") or w.difference.details)
        witness = self._witnesses.first(islice(provable, _MAX_ATTEMPTS))
        if witness is None:
            return Reason("undetermined", name, undecided(group, names), place, None, "undetermined")
        if effect == "lost-child":
            is_teis = self._causes.is_caused_by_tei(first)
            wording = self._lost(group).then(say("lost-required-child.by-tei") if is_teis else None)
            return Reason("lost-required-child", name, wording, place, witness, effect, caused_by_tei=is_teis)
        if cause.mover:
            wording = self._moved(group).then(_ADVICE_BY_MOVER[cause.mover])
        elif cause.renames:
            wording = say("conformance.renamed", admitted=admitted(group, names), original=cause.renames)
        else:
            wording = say("conformance.widened", admitted=admitted(group, names))
        if effect == "clean":
            wording = wording.then(_cleanness(first, cause))
        elif not cause.mover:
            wording = wording.then(say("conformance.unclean"), _advice(kind, cause))
        return Reason(kind, name, wording, place, witness, effect, bool(cause.renames) or cause.has_equiv)

    def _moved(self, group: Sequence[Widening]) -> Message:
        namespace = split(group[0].route.name)[0]
        return say(
            "conformance.moved" if namespace else "conformance.moved-to-none",
            names=self._names.elements(self._causes.originals[each.route.name] for each in group),
            namespace=namespace,
        )

    def _lost(self, group: Sequence[Widening]) -> Message:
        causes, parents = self._causes, [widening.route.name for widening in group]
        holders, children = self._names.elements(parents), group[0].difference.details
        if not children or any(child in causes.elements for child in children):
            return say("lost-required-child.emptied", holders=holders)
        local = split(children[0])[1]
        spec = causes.customisation.source.specs.get(local)
        if causes.deletion_of(children[0]):
            remedy = say("lost-required-child.restore", child=local)
        elif spec and spec.module:
            remedy = say("lost-required-child.add-from-module", child=local, module=spec.module)
        else:
            remedy = say("lost-required-child.add", child=local)
        are_deleted = all(map(causes.deletion_of, children))
        can_go = _SKELETON.union(join(TEI, each) for each in ("text", "body")).isdisjoint(parents)
        return say(
            "lost-required-child.deleted" if are_deleted else "lost-required-child.unselected",
            holders=holders,
            children=self._names.elements(children),
        ).then(
            say(
                "lost-required-child.fix-or-leave-out" if can_go else "lost-required-child.fix",
                remedy=remedy,
                holders=holders,
            )
        )


def prefixes_in(customisation: Customisation) -> dict[str, str]:
    root = customisation.odd.place.node.getroottree().getroot()
    declared = {node.get("uri", ""): node.get("prefix", "") for node in root.iter(f"{{{SCHEMATRON}}}ns")}
    return declared | {ns: prefix for node in root.iter("*") for prefix, ns in node.nsmap.items() if prefix}


def _effect(widening: Widening, cause: Cause) -> Effect:
    kind, name = widening.difference.kind, widening.difference.name
    if widening.difference.excused:
        return "lost-child"
    if kind == "element" and widening.route.is_wildcard and not split(name)[0]:
        return "clean"  # anyElement admits these beside the foreign ones.
    is_own = kind in ("element", "attribute") and split(name)[0] not in NOT_OWN
    return "clean" if is_own and not cause.mover else "unclean"


def _cleanness(widening: Widening, cause: Cause) -> Message:
    """A wildcard's namespace may be only an example."""
    namespace = split(widening.difference.name)[0]
    is_invented = cause.declarer == "pattern" and namespace.startswith(EXAMPLE_NAMESPACE)
    if is_invented or cause.declarer == "wildcard":
        return say("conformance.clean")
    return say("conformance.clean-in", namespace=namespace)


def _advice(kind: str, cause: Cause) -> Message:
    if kind == "renamed" and join(TEI, cause.renames or "") in _SKELETON:
        return say("conformance.keep-name")
    by_declarer = kind in ("new-element", "new-attribute") or cause.declarer == "wildcard"
    return _ADVICE_BY_DECLARER.get(cause.declarer, _ADVICE[kind]) if by_declarer else _ADVICE[kind]

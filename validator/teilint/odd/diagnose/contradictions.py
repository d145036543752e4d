"""Declarations of one ODD that cannot all hold: which stands, and a warning at each that loses.

The TEI Stylesheets join all changes to a spec into one, so the order of an addition and a deletion in
them does not matter. The outcomes here are theirs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from teilint.findings import Message, say
from teilint.findings.grouping import group_by
from teilint.namespaces import TEI
from teilint.odd.compile.changes import own_definition
from teilint.odd.diagnose.equivalence import normalized, normalized_datatype
from teilint.odd.diagnose.mentions import where
from teilint.odd.model import AttDef, AttRef, Constraint, Membership, Spec
from teilint.odd.patterns import Pattern, ValItem, ValList, mapped, walk
from teilint.odd.places import Place, Warnings
from teilint.odd.syntax import T

Declaration = AttDef | Membership | ValItem


def reconciled(specs: Sequence[Spec], old: Spec | None, warnings: Warnings) -> list[Spec]:
    """One new spec, or all the changes to `old`, without the parts that other parts overrule."""
    resolver = _ConflictResolver(warnings)
    resolver.parts(specs)
    resolver.memberships([each for spec in specs for each in spec.memberships])
    resolver.attributes([leaf for spec in specs for leaf in spec.attributes.leaves()], old)
    report_lost_constraints([spec.constraints for spec in specs], warnings)
    return [resolver.without_losers(spec) for spec in specs]


def report_lost_constraints(lists: Sequence[Sequence[Constraint]], warnings: Warnings) -> None:
    """Warns of constraints that a deletion or a later list undoes. Namesakes in one list all run."""
    numbered = [(number, each) for number, constraints in enumerate(lists) for each in constraints]
    for group in group_by(numbered, lambda pair: pair[1].ident):
        running: list[tuple[int, Constraint]] = []
        for number, new in group:
            if new.mode == "delete" or (new.mode != "add" and new.body):
                for _, old in (pair for pair in running if new.mode == "delete" or pair[0] < number):
                    there = where(new.place, old.place)
                    message = say("conflicting-declarations.constraint", name=old.ident, where=there)
                    warnings.add(old.place, message)
                running = [pair for pair in running if new.mode != "delete" and pair[0] == number]
            if new.mode != "delete" and new.body:
                running.append((number, new))


def _place(declaration: Declaration) -> Place:
    return declaration.places[0] if isinstance(declaration, AttDef) else declaration.place


def _child(place: Place, name: str) -> Place:
    return place.at(next(place.node.iterchildren(T + name), place.node))


def _edits_a_list(content: Pattern) -> bool:
    return any(isinstance(part, ValList) and part.mode == "change" for part in walk(content))


class _ConflictResolver:
    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings
        self._lost: set[int] = set()

    def without_losers(self, spec: Spec) -> Spec:
        return replace(
            spec,
            memberships=tuple(each for each in spec.memberships if id(each) not in self._lost),
            content=spec.content and self._content(spec.content),
            attributes=spec.attributes.mapped(self._attribute),
        )

    def parts(self, specs: Sequence[Spec]) -> None:
        for old, new in pairwise(each for each in specs if each.content):
            if old.content and new.content and not _edits_a_list(new.content):
                self._override(
                    "content", old.places, new.places, normalized(old.content), normalized(new.content)
                )
        for old, new in pairwise(each for each in specs if each.alt_idents):
            self._override("altIdent", old.places, new.places, old.alt_idents, new.alt_idents)
        for old, new in pairwise(each for each in specs if each.memberships_mode):
            if new.memberships_mode == "replace":
                before, after = (
                    {m.key for m in each.memberships if m.mode != "delete"} for each in (old, new)
                )
                self._override("classes", old.places, new.places, before, before & after)

    def memberships(self, memberships: list[Membership]) -> None:
        for group in group_by(memberships, lambda each: each.key):
            what = say("specs.membership", name=group[0].key)
            self._settle(group, what, deletion_beats_change=True)
            for old, new in pairwise(each for each in group if each.mode != "delete"):
                if (old.least, old.most) != (new.least, new.most):
                    self._report(old, new, what)

    def attributes(self, leaves: list[AttDef | AttRef], old: Spec | None) -> None:
        definitions = (leaf for leaf in leaves if isinstance(leaf, AttDef))
        for group in group_by(definitions, _attribute_name):
            if len(group) == 1:
                continue
            what = say("specs.attribute", name=group[0].ident)
            is_own = old is not None and own_definition(old.attributes, group[0]) is not None
            self._settle(group, what, deletion_beats_change=is_own)
            # A second addition is reported when it is carried out.
            for first, second in pairwise(each for each in group if each.mode in ("add", "replace")):
                if second.mode == "replace":
                    self._report(first, second, what)
            changes = [each for each in group if each.mode == "change" and id(each) not in self._lost]
            self._changes(changes)
            report_lost_constraints([each.constraints for each in changes], self._warnings)

    def _changes(self, changes: list[AttDef]) -> None:
        stated: dict[str, Callable[[AttDef], object]] = {
            "usage": lambda each: each.usage,
            "datatype": lambda each: normalized_datatype(each.datatype),
            "defaultVal": lambda each: each.default,
            "altIdent": lambda each: each.alt_idents,
        }
        for part, value in stated.items():
            for old, new in pairwise(filter(value, changes)):
                self._override(part, old.places, new.places, value(old), value(new))
        for first, second in pairwise(each.values for each in changes if each.values):
            if second.mode != "change" and second.mode_stated:
                before, after = ((each.type, normalized(each)) for each in (first, second))
                self._override("valList", (first.place,), (second.place,), before, after)

    def _override(
        self, part: str, old: Sequence[Place], new: Sequence[Place], before: object, after: object
    ) -> None:
        if before != after:
            loser = _child(old[0], part)
            there = where(_child(new[0], part), loser)
            self._warnings.add(loser, say("conflicting-declarations.part", part=part, where=there), part)

    def _settle(self, group: Sequence[Declaration], what: Message, *, deletion_beats_change: bool) -> None:
        """A full declaration stands against every deletion, and against the changes before it."""
        full = max((at for at, each in enumerate(group) if each.mode in ("add", "replace")), default=None)
        if full is not None:
            for at, each in enumerate(group):
                if each.mode == "delete" or (each.mode == "change" and at < full):
                    self._report(each, group[full], what)
                    # An earlier deletion stays, to make room for the addition.
                    if each.mode == "change" or at > full:
                        self._lost.add(id(each))
            return
        winning = "delete" if deletion_beats_change else "change"
        if winner := next((each for each in group if each.mode == winning), None):
            for each in group:
                if each.mode != winning:
                    self._report(each, winner, what)
                    self._lost.add(id(each))

    def _report(self, loser: Declaration, winner: Declaration, what: Message) -> None:
        there = where(_place(winner), _place(loser))
        if loser.mode == "delete":
            message = say("conflicting-declarations.deletion", what=what, where=there)
        elif winner.mode == "delete":
            message = say("conflicting-declarations.deleted", what=what, where=there)
        else:
            message = say("conflicting-declarations.declared-again", what=what, where=there)
        self._warnings.add(_place(loser), message)

    def _attribute(self, leaf: AttDef | AttRef) -> AttDef | AttRef | None:
        if id(leaf) in self._lost:
            return None
        if isinstance(leaf, AttDef) and leaf.values:
            return replace(leaf, values=self._values(leaf.values))
        return leaf

    def _content(self, pattern: Pattern) -> Pattern:
        return self._values(pattern) if isinstance(pattern, ValList) else mapped(pattern, self._content)

    def _values(self, values: ValList) -> ValList:
        repeated = []
        for group in group_by(values.items, lambda each: each.ident):
            if len(group) > 1:
                self._settle(group, say("specs.value", value=group[0].ident), deletion_beats_change=True)
            if sum(each.mode in ("add", "replace") for each in group) > 1:
                repeated.append(group[0].ident)
        if repeated:
            self._warnings.add(values.place, say("repeated-value.in-list", values=repeated))
        return replace(values, items=tuple(each for each in values.items if id(each) not in self._lost))


def _attribute_name(definition: AttDef) -> tuple[str, str]:
    """A change or deletion in the TEI namespace means the attribute in none."""
    namespace, local = definition.key
    return "" if namespace == TEI and definition.mode != "add" else namespace, local

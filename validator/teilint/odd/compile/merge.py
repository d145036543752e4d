"""The second pass: the selected specs, with the ODD's additions, replacements, changes and deletions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from teilint.findings import say
from teilint.findings.grouping import group_by
from teilint.namespaces import TEI
from teilint.odd.compile.changes import changed_constraints, changed_spec, settled_spec
from teilint.odd.compile.selection import select
from teilint.odd.diagnose.contradictions import reconciled, report_lost_constraints
from teilint.odd.diagnose.inert import report_inert
from teilint.odd.diagnose.mentions import advice_on_spec, kind_of, label, noun, where
from teilint.odd.model import (
    NOUNS,
    AttDef,
    CustomisedSchema,
    Library,
    Odd,
    Spec,
    Touch,
    all_constraints,
    enter,
)
from teilint.odd.places import Warnings
from teilint.odd.read.sources import OddSources
from teilint.odd.syntax import T


def merge(odd: Odd, sources: OddSources, warnings: Warnings) -> CustomisedSchema:
    chosen = select(odd, sources, warnings)
    libraries = sources.drawn_on()
    settings = odd.settings
    if settings.namespace is None and libraries:
        settings = replace(settings, namespace=libraries[0].namespace)
    merger = _Merger(
        odd, chosen, sources, TEI if settings.namespace is None else settings.namespace, warnings
    )
    # Where a spec stands in the ODD does not matter: a change may come before the addition that it changes.
    for mode in ("add", "replace", "change", "delete"):
        merger.apply([spec for spec in odd.specs if spec.mode == mode])
    specs = merger.finished()
    report_lost_constraints([odd.constraints], warnings)

    selected = {each.key for each in odd.selections if each.kind == "module"}
    inherited = tuple(
        each for library in libraries for each in library.constraints if each.module in selected
    )
    _report_uninherited(odd, libraries, warnings)
    used = {spec.module for spec in specs.values()} | selected
    modules = {name: docs for library in libraries for name, docs in library.modules.items() if name in used}
    return CustomisedSchema(
        settings=settings,
        specs=specs,
        constraints=changed_constraints(inherited, odd.constraints, warnings, specs.values()),
        declarations=(*odd.declarations, *(each for library in libraries for each in library.declarations)),
        defines=odd.defines,
        modules={**modules, **odd.modules},
        place=odd.place,
        touches=(*(each for library in libraries for each in library.touches), *merger.touches),
    )


class _Merger:
    def __init__(
        self, odd: Odd, specs: dict[str, Spec], sources: OddSources, namespace: str, warnings: Warnings
    ) -> None:
        self._specs = specs
        self._sources = sources
        self._namespace = namespace
        self._warnings = warnings
        self._own_module = f"derived-module-{odd.settings.ident}"
        self._deleted: set[str] = set()
        # By key: each spec of the ODD that has been carried out, and what it met.
        self._applied: dict[str, list[tuple[Spec, Spec | None]]] = {}
        self.touches = [
            Touch(each.key, "spec", None, "delete" if each.mode == "delete" else "select", each.place)
            for each in odd.selections
        ]

    def apply(self, specs: list[Spec]) -> None:
        """All the changes to one spec are weighed together."""

        def subject(spec: Spec) -> object:
            target = self._target(spec) if spec.mode == "change" else None
            return target.key if target else id(spec)

        for group in group_by(specs, subject):
            old = self._target(group[0])
            if old is None and group[0].mode != "add":
                self._absent(group[0])
                continue
            changed = old if group[0].mode == "change" else None
            for new in reconciled(group, changed, self._warnings):
                key = self._carry_out(self._specs[old.key] if old else None, new)
                self._applied.setdefault(key, []).append((new, old))
                self.touches += _touches(key, new)

    def finished(self) -> dict[str, Spec]:
        """The merged specs. A namesake takes over the ident of a deleted element."""
        kept = {key: spec for key, spec in self._specs.items() if key not in self._deleted}
        for key, applied in self._applied.items():
            for written, before in applied:
                report_inert(written, before, kept, key, self._warnings)
        specs: dict[str, Spec] = {}
        for spec in kept.values():
            enter(specs, spec)
        return specs

    def _carry_out(self, old: Spec | None, new: Spec) -> str:
        if old is None:
            return self._put(None, new).key
        if new.mode == "add":
            self._warnings.add(new.places[0], say("add-of-existing.spec", spec=label(old)))
        elif NOUNS[new.kind] != NOUNS[old.kind]:
            message = say("wrong-kind.spec", name=old.ident, kind=kind_of(old), written=kind_of(new))
            self._warnings.add(new.places[0], message, "ident")
        if new.mode == "change":
            self._specs[old.key] = changed_spec(old, new, self._warnings, self._specs.values())
            return old.key
        if new.mode != "add":
            self._report_undone(old, new)
        if new.mode == "delete":
            self._deleted.add(old.key)
            return old.key
        return self._put(old, new).key

    def _report_undone(self, old: Spec, new: Spec) -> None:
        if old.key in self._deleted:
            return
        applied = self._applied.get(old.key, [])
        for earlier, _ in applied if new.mode == "delete" else applied[-1:]:
            place = earlier.places[0]
            outcome = say("repeated-spec.deleted" if new.mode == "delete" else "repeated-spec.replaced")
            message = say("repeated-spec.another", spec=label(old), where=where(new.places[0], place))
            self._warnings.add(place, message.then(outcome))

    def _put(self, old: Spec | None, new: Spec) -> Spec:
        spec = replace(settled_spec(new, self._warnings), mode="add", module=new.module or self._own_module)
        if old is None:
            return enter(self._specs, spec)
        self._specs[old.key] = replace(
            spec,
            key=old.key,
            kind=old.kind if NOUNS[old.kind] == NOUNS[new.kind] else new.kind,
            module=new.module or old.module,
            namespace=old.namespace if new.namespace is None else new.namespace,
            places=old.places + new.places,
        )
        return self._specs[old.key]

    def _target(self, new: Spec) -> Spec | None:
        """The spec with that ident and namespace. Only an addition can make a namesake."""
        key, number, first = new.ident, 1, self._specs.get(new.ident)
        while spec := self._specs.get(key):
            if spec.kind != "element" or self._namespace_of(spec) == self._namespace_of(new):
                return spec
            number += 1
            key = f"{new.ident}#{number}"
        return None if new.mode == "add" else first

    def _namespace_of(self, spec: Spec) -> str:
        return self._namespace if spec.namespace is None else spec.namespace

    def _absent(self, new: Spec) -> None:
        if not self._warnings.owns(new.places[0]):
            return
        drawn_on = self._sources.drawn_on()
        offered = next((each.specs[new.ident] for each in drawn_on if new.ident in each.specs), None)
        is_real = offered is not None or new.ident in self._sources.idents()
        if new.mode == "delete" and is_real:
            return
        if offered:
            message = say("change-of-absent.not-selected", spec=label(offered))
            advice = say("specs.in-module", module=offered.module) if offered.module else None
        elif is_real and drawn_on:
            message = say("change-of-absent.left-out", spec=label(new), source=drawn_on[0].name)
            advice = None
        else:
            advice = advice_on_spec(new.ident, self._sources.idents() | self._specs.keys(), alters=True)
            if new.mode == "delete":
                message = say("delete-of-absent.spec", kind=noun(new.kind), name=new.ident)
            else:
                message = say("change-of-absent.unknown", kind=noun(new.kind), name=new.ident)
                advice = advice or say("change-of-absent.declare-it")
        self._warnings.add(new.places[0], message.then(advice), "ident")


def _touches(key: str, spec: Spec) -> Iterator[Touch]:
    place = spec.places[0]
    yield Touch(key, "spec", None, spec.mode, place)
    for node in place.node.iterchildren(T + "content", T + "valList"):
        yield Touch(key, "content", None, "replace", place.at(node))
    for node in place.node.iterchildren(T + "altIdent"):
        yield Touch(key, "name", None, "replace", place.at(node))
    for node in place.node.iterchildren(T + "classes"):
        yield Touch(key, "classes", None, spec.memberships_mode or "replace", place.at(node))
    for member in spec.memberships:
        yield Touch(key, "classes", member.key, member.mode, member.place)
    for leaf in spec.attributes.leaves():
        if isinstance(leaf, AttDef):
            yield Touch(key, "attribute", leaf.ident, leaf.mode, leaf.places[0])
        else:
            yield Touch(key, "attribute", leaf.name, leaf.mode, leaf.place)
    for each in all_constraints(spec):
        yield Touch(key, "constraint", each.ident, each.mode, each.place)


def _report_uninherited(odd: Odd, libraries: Iterable[Library], warnings: Warnings) -> None:
    own = {each.ident for each in odd.constraints}
    for library in libraries:
        if lost := [each.ident for each in library.constraints if not each.module and each.ident not in own]:
            message = say("constraint-not-inherited.direct", names=lost, file=library.name)
            warnings.add(odd.place, message, "source")

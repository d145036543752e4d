"""Warnings about selections that name what is not there, or have restrictions that cannot apply."""

from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from teilint.findings import Message, say
from teilint.findings.grouping import group_by
from teilint.graphs import closure
from teilint.odd.diagnose.mentions import advice_on_slip, advice_on_spec, kind_of, noun, where
from teilint.odd.model import AttDef, Library, Odd, Selection, Spec, ancestry
from teilint.odd.places import BrokenOdd, Warnings
from teilint.odd.read.sources import OddSources


def _attribute(selection: Selection) -> str:
    return "except" if selection.exclude else "include"


def _listed(selection: Selection) -> tuple[str, ...]:
    return selection.exclude or selection.include or ()


def _offered(library: Library, selection: Selection) -> Collection[str]:
    return library.modules if selection.kind == "module" else library.specs


class SelectionFaults:
    def __init__(self, odd: Odd, sources: OddSources, warnings: Warnings) -> None:
        self._sources = sources
        self._warnings = warnings
        self._added = {spec.ident: spec for spec in odd.specs if spec.mode == "add"}
        self._replaced = {spec.ident: spec for spec in odd.specs if spec.mode == "replace"}
        self._own_modules = {*odd.modules, *(spec.module for spec in self._added.values())}

    def of_module(self, selection: Selection) -> None:
        library = self._sources.of(selection)
        if selection.key not in library.modules:
            self._not_in_source(selection, is_own=selection.key in self._own_modules)
            return
        specs = {spec.ident: spec for spec in library.specs.values() if spec.module == selection.key}
        elements = [name for name, spec in specs.items() if spec.kind == "element"]
        for name in _listed(selection):
            if spec := specs.get(name):
                if spec.kind != "element" and selection.exclude:
                    self._warn(selection, say("wrong-kind.excepted", name=name, kind=kind_of(spec)))
            elif name not in self._added:
                self._warn(selection, self._not_in_module(selection, name, elements))
            elif selection.exclude:
                self._warn(selection, say("declaration-without-effect.own-excepted", name=name))

    def of_single(self, selection: Selection) -> None:
        if selection.key not in self._sources.of(selection).specs:
            self._not_in_source(selection, is_own=selection.key in self._added)

    def of_narrowing(self, selection: Selection, chosen: Mapping[str, Spec]) -> None:
        spec = chosen[selection.key]
        if spec.kind not in ("atts", "model"):
            self._warn(selection, say("wrong-kind.has-no-members", name=spec.ident, kind=kind_of(spec)))
        elif spec.kind == "atts" and (spec.ident in self._added or spec.ident in self._replaced):
            self._restricts_own(selection)
        else:
            holders = _attributes_of(spec, chosen) if spec.kind == "atts" else _members_of(spec, chosen)
            for name in _listed(selection):
                if holders.get(name) != spec.key and (
                    message := self._not_in_class(selection, name, holders, spec)
                ):
                    self._warn(selection, message)

    def of_deletion(self, selection: Selection) -> None:
        key, is_module = selection.key, selection.kind == "module"
        if selection.is_restricted:
            self._warn(selection, say("declaration-without-effect.deleted-in-part", name=key))
        if key in (self._own_modules if is_module else self._added):
            if key not in _offered(self._sources.of(selection), selection):
                self._warnings.add(selection.place, say("declaration-without-effect.own-deleted", name=key))
        elif self._warnings.owns(selection.place):
            known = {name for each in self._sources.consulted() for name in _offered(each, selection)}
            if key not in known:
                message = say("delete-of-absent.spec", kind=noun(selection.kind), name=key)
                self._warnings.add(
                    selection.place, message.then(advice_on_spec(key, known, alters=True)), "key"
                )

    def of_repetitions(self, wanted: list[Selection]) -> None:
        """Warns where one selection brings back what another leaves out, since selections add up."""
        distinct = {_identity(each): each for each in wanted}.values()
        singles = {each.key: each for each in distinct if each.kind != "module"}
        for group in group_by(distinct, lambda each: (each.kind == "module", each.key)):
            rivals = [each for each in group if each.kind == "module" or each.is_restricted]
            broad = [each for each in rivals if each.include is None]
            for one in rivals:
                others = rivals if one.exclude else broad if one.include else ()
                self._overruled(one, (o for o in others if o is not one and self._share_a_source(one, o)))
            for first, second in pairwise(group):
                if not self._share_a_source(first, second):
                    self._two_sources(first, second)
        for each in distinct:
            for name in each.exclude if each.kind == "module" else ():
                if name in singles and self._share_a_source(each, singles[name]):
                    self._overruled(each, [singles[name]], name)

    def _share_a_source(self, one: Selection, other: Selection) -> bool:
        return self._sources.of(one) is self._sources.of(other)

    def _overruled(self, one: Selection, others: Iterable[Selection], only: str | None = None) -> None:
        """By the first of the others that takes what it leaves out; `only` is all that they take."""
        for other in others:
            if names := [only] if only else [name for name in one.exclude if other.keeps(name)]:
                message = say(
                    "conflicting-declarations.except", names=names, where=where(other.place, one.place)
                )
            elif one.include and all(other.keeps(name) for name in one.include):
                message = say(
                    "conflicting-declarations.include", name=one.key, where=where(other.place, one.place)
                )
            else:
                continue
            self._warn(one, message)
            return

    def _two_sources(self, first: Selection, second: Selection) -> None:
        """Of two modules the first counts, and of two single specs the last."""
        if first.kind == "module":
            winner, loser = first, second
            offers = [
                {
                    s.ident
                    for s in self._sources.of(each).specs.values()
                    if s.module == each.key and s.kind == "element" and each.keeps(s.ident)
                }
                for each in (first, second)
            ]
            names = sorted(offers[0] & offers[1])
        else:
            winner, loser = second, first
            names = [first.key] if first.key in self._sources.of(second).specs else []
        if names:
            message = say(
                "conflicting-declarations.source", names=names, where=where(winner.place, loser.place)
            )
            self._warnings.add(loser.place, message, "source")

    def _warn(self, selection: Selection, message: Message) -> None:
        self._warnings.add(selection.place, message, _attribute(selection))

    def _restricts_own(self, selection: Selection) -> None:
        message = say(
            "declaration-without-effect.own-narrowed", attribute=_attribute(selection), name=selection.key
        )
        self._warn(selection, message)

    def _not_in_module(self, selection: Selection, name: str, elements: list[str]) -> Message:
        library = self._sources.of(selection)
        spec = library.specs.get(name) or next(
            (each.specs[name] for each in self._sources.consulted() if name in each.specs), None
        )
        if spec and spec.module and spec.module != selection.key:
            return say("wrong-module.listed", name=name, module=spec.module, listed_in=selection.key)
        advice: Message | None
        if spec:
            advice = say("unknown-name.left-out" if library.customised else "unknown-name.in-another-source")
        else:
            advice = advice_on_spec(name, elements, "<{}>", alters=bool(selection.exclude))
        return say("unknown-name.in-module", module=selection.key, source=library.name, name=name).then(
            advice
        )

    def _not_in_class(
        self, selection: Selection, name: str, holders: Mapping[str, str], spec: Spec
    ) -> Message | None:
        own = [each for each, holder in holders.items() if holder == spec.key]
        message = say("unknown-name.in-class", owner=spec.ident, name=name)
        if name in holders:
            return message.then(say("unknown-name.from-class", name=holders[name]))
        if spec.kind == "atts":
            return message.then(advice_on_slip(name, own, alters=bool(selection.exclude)))
        if name in self._added:
            return say("declaration-without-effect.own-excepted", name=name) if selection.exclude else None
        if name in self._sources.idents():
            return message
        return message.then(advice_on_spec(name, own, alters=bool(selection.exclude)))

    def _not_in_source(self, selection: Selection, *, is_own: bool) -> None:
        """An error, unless the customisation that serves as the source may have left the name out."""
        if is_own:
            if selection.is_restricted:
                self._restricts_own(selection)
            return
        library, key = self._sources.of(selection), selection.key
        consulted = self._sources.consulted() if library.customised else [library]
        known = {name for each in consulted for name in _offered(each, selection)}
        message = say("unknown-name.key", kind=noun(selection.kind), name=key, source=library.name)
        if key in known:
            self._warnings.add(selection.place, message.then(say("unknown-name.left-out")), "key")
            return
        advice = advice_on_spec(key, known)
        if all(each.customised for each in consulted):
            # Without the release behind it, a name that was left out cannot be told from a wrong one.
            advice = advice or say("unknown-name.give-a-source")
            self._warnings.add(selection.place, message.then(advice), "key")
            return
        if selection.kind == "module":
            message = say("unknown-module.key", name=key, source=library.name)
            advice = advice or say("unknown-module.it-has", modules=sorted(library.modules))
        starter = say("specs.starter-is-small") if library.release == "starter" else None
        raise BrokenOdd(selection.place, message.then(advice, starter), "key")


def _identity(selection: Selection) -> tuple[object, ...]:
    return selection.kind, selection.key, selection.source, selection.include, selection.exclude


def _attributes_of(spec: Spec, specs: Mapping[str, Spec]) -> dict[str, str]:
    """Each attribute of a class, with the class that declares it."""
    holders: dict[str, str] = {}
    for key in (*sorted(ancestry(spec.key, specs) & specs.keys() - {spec.key}), spec.key):
        for leaf in specs[key].attributes.leaves():
            if isinstance(leaf, AttDef):
                holders[leaf.ident] = key
            elif leaf.owner and leaf.name:
                holders[leaf.name] = leaf.owner
    return holders


def _members_of(spec: Spec, specs: Mapping[str, Spec]) -> dict[str, str]:
    """Each member of a class at any depth, with the class that it names."""
    members: dict[str, list[str]] = {}
    for each in specs.values():
        for membership in each.memberships:
            members.setdefault(membership.key, []).append(each.key)
    classes = closure([spec.key], lambda key: members.get(key, ()))
    return {
        specs[member].ident: key
        for key in (*sorted(classes - {spec.key}), spec.key)
        for member in members.get(key, ())
    }

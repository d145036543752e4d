"""What mode="change" does to each part of a spec (Guidelines, "Making a Unified ODD")."""

from collections.abc import Iterable
from dataclasses import replace

from teilint.findings import Message, say
from teilint.namespaces import TEI
from teilint.odd.diagnose.mentions import advice_on_slip, label
from teilint.odd.model import AttDef, AttList, AttRef, Constraint, Membership, Spec, definitions
from teilint.odd.patterns import Pattern, ValItem, ValList, mapped, walk
from teilint.odd.places import Warnings
from teilint.odd.syntax import token


def changed_spec(old: Spec, new: Spec, warnings: Warnings, others: Iterable[Spec] = ()) -> Spec:
    """The spec with a change applied. `others` are searched for a constraint deleted in the wrong place."""
    return replace(
        old,
        namespace=old.namespace if new.namespace is None else new.namespace,
        prefix=old.prefix if new.prefix is None else new.prefix,
        memberships=_changed_memberships(old, new),
        content=_changed_content(old.content, new.content, warnings),
        attributes=_changed_attributes(old.attributes, new.attributes, warnings),
        constraints=changed_constraints(old.constraints, new.constraints, warnings, others),
        alt_idents=new.alt_idents or old.alt_idents,
        valid_until=new.valid_until or old.valid_until,
        docs=old.docs.then(new.docs),
        places=old.places + new.places,
    )


def settled_spec(spec: Spec, warnings: Warnings) -> Spec:
    """A new spec with the modes inside it carried out, as a change to nothing."""
    blank = replace(spec, memberships=(), content=None, attributes=AttList(), constraints=())
    return replace(changed_spec(blank, spec, warnings), docs=spec.docs, places=spec.places)


def _changed_memberships(old: Spec, new: Spec) -> tuple[Membership, ...]:
    if new.memberships_mode is None:
        return old.memberships
    kept = {each.key: each for each in old.memberships} if new.memberships_mode in ("change", "add") else {}
    for each in new.memberships:
        if each.mode != "delete":
            kept[each.key] = each
        else:
            kept.pop(each.key, None)
    return tuple(kept.values())


def _changed_content(old: Pattern | None, new: Pattern | None, warnings: Warnings) -> Pattern | None:
    """New content replaces the old, but a value list in it may change the list that was there."""
    if new is None:
        return old
    lists = (part for part in walk(old) if isinstance(part, ValList))

    def settle(part: Pattern) -> Pattern:
        if not isinstance(part, ValList):
            return mapped(part, settle)
        return changed_values(next(lists, None), part, warnings) or replace(part, mode="add", items=())

    return settle(new)


def changed_values(old: ValList | None, new: ValList | None, warnings: Warnings) -> ValList | None:
    if new is None:
        return old
    if new.mode == "delete":
        return None
    base = old if new.mode == "change" else None
    items: dict[str, ValItem] = {item.ident: item for item in base.items} if base else {}
    for item in new.items:
        before = items.get(item.ident)
        if item.mode == "delete":
            if items.pop(item.ident, None) is None:
                if new.mode == "change":
                    advice = advice_on_slip(item.ident, items, alters=True)
                else:
                    advice = say("delete-of-absent.list-is-new")
                warnings.add(item.place, say("delete-of-absent.value", value=item.ident).then(advice))
        elif item.mode == "change" and before:
            renamed, until = item.alt_idents or before.alt_idents, item.valid_until or before.valid_until
            items[item.ident] = ValItem(
                item.ident, "add", renamed, until, before.docs.then(item.docs), item.place
            )
        else:
            is_old = base and before in base.items
            if is_old and token(item.place.node, "mode") == "add":
                warnings.add(item.place, say("add-of-existing.value", value=item.ident))
            items[item.ident] = item if item.mode == "add" else replace(item, mode="add")
    return ValList(new.type or (base.type if base else None), "add", tuple(items.values()), new.place)


def changed_constraints(
    old: tuple[Constraint, ...], new: tuple[Constraint, ...], warnings: Warnings, others: Iterable[Spec] = ()
) -> tuple[Constraint, ...]:
    if not new:
        return old
    kept = list(old)
    written: list[Constraint] = []
    for each in new:
        namesakes = [before for before in kept if before.ident == each.ident]
        if each.mode == "delete":
            if not namesakes and all(before.ident != each.ident for before in written):
                advice = _holder_of(each.ident, others) or advice_on_slip(
                    each.ident, (before.ident for before in kept), alters=True
                )
                warnings.add(each.place, say("delete-of-absent.constraint", name=each.ident).then(advice))
            written = [before for before in written if before.ident != each.ident]
        elif each.mode == "change" and namesakes and not each.body:
            written += [replace(before, docs=before.docs.then(each.docs)) for before in namesakes]
        else:
            scheme = each.scheme or (namesakes[0].scheme if namesakes else None)
            written.append(replace(each, mode="add", scheme=scheme))
        if each.mode != "add":
            kept = [before for before in kept if before.ident != each.ident]
    return (*kept, *written)


def _holder_of(constraint: str, specs: Iterable[Spec]) -> Message | None:
    for spec in specs:
        if any(each.ident == constraint for each in spec.constraints):
            return say("delete-of-absent.constraint-of-spec", spec=label(spec))
        for leaf in definitions(spec):
            if any(each.ident == constraint for each in leaf.constraints):
                return say("delete-of-absent.constraint-of-attribute", spec=label(spec), name=leaf.ident)
    return None


def means(new: AttDef, old: AttDef) -> bool:
    """Whether `new` may be about `old`. A change or deletion need not repeat the namespace."""
    if new.key == old.key:
        return True
    return new.mode != "add" and new.namespace in (None, TEI) and new.ident == old.ident


def changed_attribute(old: AttDef, new: AttDef, warnings: Warnings) -> AttDef:
    """The attDef with a change applied. If `old` is itself a change, the result is both changes in one."""
    if old.mode != "change":
        values = changed_values(old.values, new.values, warnings)
        constraints = changed_constraints(old.constraints, new.constraints, warnings)
    else:
        values = _composed_values(old.values, new.values, warnings)
        undone = {each.ident for each in new.constraints if each.mode != "add"}
        constraints = (*(each for each in old.constraints if each.ident not in undone), *new.constraints)
    return replace(
        old,
        usage=new.usage or old.usage,
        datatype=new.datatype or old.datatype,
        values=values,
        default=old.default if new.default is None else new.default,
        constraints=constraints,
        alt_idents=new.alt_idents or old.alt_idents,
        valid_until=new.valid_until or old.valid_until,
        docs=old.docs.then(new.docs),
        places=old.places + new.places,
    )


def settled_attribute(new: AttDef, warnings: Warnings) -> AttDef:
    """A full definition, with the modes inside it carried out."""
    if new.values is None and not new.constraints:
        return new
    constraints = changed_constraints((), new.constraints, warnings)
    return replace(new, values=changed_values(None, new.values, warnings), constraints=constraints)


def _composed_values(old: ValList | None, new: ValList | None, warnings: Warnings) -> ValList | None:
    if old is None or new is None or new.mode != "change":
        return new or old
    if old.mode == "change":
        return replace(new, type=new.type or old.type, items=old.items + new.items)
    return changed_values(None if old.mode == "delete" else old, new, warnings)


def _changed_attributes(old: AttList, new: AttList, warnings: Warnings) -> AttList:
    """Changes to attributes that the spec does not declare itself are kept, for inheritance to carry out."""
    for item in new.items:
        if isinstance(item, AttList) and not item.choice:
            old = _changed_attributes(old, item, warnings)
        elif isinstance(item, AttList):
            old = _with_choice(old, item, warnings)
        elif isinstance(item, AttRef):
            old = AttList(False, (*_without_reference(old, item).items, item))
        elif before := own_definition(old, item):
            old = _substituted(old, before.key, _combined(before, item, warnings))
        else:
            old = AttList(False, (*old.items, _combined(None, item, warnings)))
    return old


def _with_choice(old: AttList, choice: AttList, warnings: Warnings) -> AttList:
    """The attributes named in a choice move into it."""

    def moved(item: AttDef | AttRef | AttList) -> AttDef | AttRef | AttList:
        if isinstance(item, AttList):
            return AttList(item.choice, tuple(map(moved, item.items)))
        return _combined(own_definition(old, item), item, warnings) if isinstance(item, AttDef) else item

    rest = old
    for leaf in choice.leaves():
        if isinstance(leaf, AttDef) and (before := own_definition(old, leaf)):
            rest = _substituted(rest, before.key, None)
    return AttList(False, (*rest.items, moved(choice)))


def own_definition(attributes: AttList, new: AttDef) -> AttDef | None:
    found = [leaf for leaf in attributes.leaves() if isinstance(leaf, AttDef) and means(new, leaf)]
    return min(found, key=lambda leaf: leaf.key != new.key, default=None)


def _combined(old: AttDef | None, new: AttDef, warnings: Warnings) -> AttDef:
    if new.mode == "change":
        if old and old.mode == "delete":
            warnings.add(new.places[0], say("stale-attribute-change.deleted", name=new.ident))
            return old
        if old and old.values and new.values and not new.values.mode_stated:
            warnings.add(new.values.place, say("ignored-value-list.without-mode", name=new.ident))
            new = replace(new, values=None)
        return changed_attribute(old, new, warnings) if old else new
    if old is None:
        return settled_attribute(new, warnings)
    if new.mode == "add" and old.mode != "delete":
        warnings.add(new.places[0], say("add-of-existing.attribute", name=new.ident))
    return replace(settled_attribute(new, warnings), namespace=old.namespace, places=old.places + new.places)


def _substituted(attributes: AttList, key: tuple[str, str], new: AttDef | None) -> AttList:
    return attributes.mapped(lambda leaf: new if isinstance(leaf, AttDef) and leaf.key == key else leaf)


def _without_reference(attributes: AttList, reference: AttRef) -> AttList:
    target = reference.owner, reference.name
    return attributes.mapped(
        lambda leaf: None if isinstance(leaf, AttRef) and (leaf.owner, leaf.name) == target else leaf
    )

"""Warnings about parts of a spec that can have no effect, whatever else the ODD says."""

from collections.abc import Mapping

from teilint.findings import say
from teilint.odd.diagnose.mentions import advice_on_spec, kind_of, label, where
from teilint.odd.model import AttDef, Membership, Spec, ancestry, definitions
from teilint.odd.patterns import TEXT, AnyElement, Data, Pattern, Ref, ValList, Wildcard, walk
from teilint.odd.places import Place, Warnings
from teilint.odd.syntax import T

_JOINS = {
    "element": ("model", "atts"),
    "model": ("model",),
    "atts": ("atts",),
    "macro": ("model",),
    "data": ("model",),
}


def report_inert(
    written: Spec, before: Spec | None, specs: Mapping[str, Spec], key: str, warnings: Warnings
) -> None:
    """Warns of the parts of `written` that have no effect.

    `before` is what `written` was applied to, and `specs[key]` the final result, unless it is deleted.
    """
    place = written.places[0]
    if not warnings.owns(place):
        return
    if written.mode == "delete":
        if written.content or written.memberships or written.attributes.items or written.constraints:
            warnings.add(
                place, say("declaration-without-effect.in-deleted-spec", spec=label(written)), "mode"
            )
        return
    if (spec := specs.get(key)) is None:
        return
    if written.memberships_mode == "delete" and written.memberships:
        warnings.add(_first(place, "classes"), say("declaration-without-effect.deleted-classes"), "mode")
    for each in written.memberships:
        if each.mode != "delete":
            _joining(each, spec, specs, warnings)
        elif written.memberships_mode in ("change", "add"):
            _leaving(each, spec, before if written.mode == "change" else None, specs, warnings)
    # Where a model class is declared in full with attributes, the reader has said so.
    is_unreported = written.mode == "change" or written.kind != spec.kind
    if written.attributes.items and is_unreported and spec.kind not in ("element", "atts"):
        message = say("wrong-kind.has-no-attributes", name=spec.ident, kind=kind_of(spec))
        warnings.add(_first(place, "attList"), message)
    else:
        for definition in definitions(written):
            _attribute(definition, warnings)
    if written.content and spec.kind in ("model", "atts"):
        message = say("wrong-kind.has-no-content", name=spec.ident, kind=kind_of(spec))
        warnings.add(_first(place, "content"), message)
    elif written.content:
        _content(written.content, place, warnings)


def _first(place: Place, name: str) -> Place:
    return place.at(next(place.node.iter(T + name), place.node))


def _joining(membership: Membership, spec: Spec, specs: Mapping[str, Spec], warnings: Warnings) -> None:
    if (target := specs.get(membership.key)) is None:
        return
    if target.kind not in ("model", "atts"):
        message = say("wrong-kind.not-a-class", name=target.ident, kind=kind_of(target))
        warnings.add(membership.place, message, "key")
    elif target.kind not in _JOINS[spec.kind]:
        message = say(
            "wrong-kind.cannot-join",
            name=spec.ident,
            kind=kind_of(spec),
            target=target.ident,
            target_kind=kind_of(target),
        )
        warnings.add(membership.place, message, "key")
    elif target.kind == "atts" and (membership.least, membership.most) != (1, 1):
        warnings.add(
            membership.place, say("declaration-without-effect.counted-attributes", name=target.ident)
        )


def _leaving(
    membership: Membership, spec: Spec, before: Spec | None, specs: Mapping[str, Spec], warnings: Warnings
) -> None:
    name = membership.key
    direct = [each.key for each in before.memberships] if before else []
    routes = [m.key for m in spec.memberships if m.key != name and name in ancestry(m.key, specs)]
    former = [each for each in direct if each != name and name in ancestry(each, specs)]
    if routes and name in specs:
        message = say("delete-of-absent.inherited-class", spec=label(spec), name=name).then(
            say("delete-of-absent.through", routes=routes),
            say("delete-of-absent.delete-its-attributes") if specs[name].kind == "atts" else None,
        )
    elif name not in direct and all(each.key != name for each in spec.memberships):
        advice = say("delete-of-absent.came-with", routes=former) if former else None
        advice = advice or (None if name in specs else advice_on_spec(name, direct, alters=True))
        message = say("delete-of-absent.membership", spec=label(spec), name=name).then(advice)
    else:
        return
    warnings.add(membership.place, message)


def _attribute(definition: AttDef, warnings: Warnings) -> None:
    place, datatype, values = definition.places[0], definition.datatype, definition.values
    if definition.mode == "delete":
        if datatype or values or definition.constraints:
            message = say("declaration-without-effect.in-deleted-attribute", name=definition.ident)
            warnings.add(place, message, "mode")
        return
    if values:
        _deleted_list(values, warnings)
    if datatype and datatype.pattern is TEXT and (datatype.least > 1 or datatype.most not in (1, None)):
        warnings.add(_first(place, "datatype"), say("declaration-without-effect.counted-text"))


def _deleted_list(values: ValList, warnings: Warnings) -> None:
    if values.mode == "delete" and values.items:
        warnings.add(values.place, say("declaration-without-effect.in-deleted-list"), "mode")


def _content(content: Pattern, place: Place, warnings: Warnings) -> None:
    for part in walk(content):
        if isinstance(part, ValList):
            _deleted_list(part, warnings)
        elif isinstance(part, AnyElement):
            both = [each for each in part.required if Wildcard(each) in (part.excluded or ())]
            if both:
                message = say("conflicting-declarations.required-and-excepted", namespaces=both)
                warnings.add(_first(place, "anyElement"), message, "except")


def report_overruled_datatype(definition: AttDef, warnings: Warnings) -> None:
    """Warns of a datatype that a closed list overrules, if the two are written apart."""
    datatype, values = definition.datatype, definition.values
    if not (datatype and datatype.pattern and values and values.type == "closed"):
        return
    stated = [each for each in definition.places if each.node.find(T + "datatype") is not None]
    if not stated or not warnings.owns(stated[-1]) or values.place.node.getparent() is stated[-1].node:
        return
    parts = [part for part in walk(datatype.pattern) if isinstance(part, Data | Ref)]
    is_inherited = not warnings.owns(values.place)
    if any(part.facets or (is_inherited and "enumerated" not in _name(part)) for part in parts):
        place = _first(stated[-1], "datatype")
        message = say("declaration-without-effect.datatype-under-list", name=definition.ident)
        if is_inherited:
            advice = say("declaration-without-effect.list-is-inherited")
        else:
            advice = say("declaration-without-effect.list-is-at", where=where(values.place, place))
        warnings.add(place, message.then(advice))


def _name(part: Data | Ref) -> str:
    return part.key if isinstance(part, Ref) else part.type

"""Why a name is not in the schema, and what would bring it in."""

from teilint.display import shortened
from teilint.namespaces import join
from teilint.odd.compile.selection import keeps
from teilint.odd.model import AttDef, Spec
from teilint.odd.places import Place
from teilint.phrasing import listing
from teilint.reference.entries import Reference, alphabetical, references

_REFERENCES = {"element": "elementRef", "macro": "macroRef", "data": "dataRef"}


def _at(place: Place) -> str:
    position = place.position()
    return f"{shortened(position.file)}:{position.line}"


def _deletion(reference: Reference, key: str, aspect: str, detail: str | None = None) -> str | None:
    touches = reference.customisation.merged.touches_of(key, aspect, detail)
    return next((_at(touch.place) for touch in reversed(touches) if touch.action == "delete"), None)


def why_absent(reference: Reference, spec: Spec) -> str:
    customisation = reference.customisation
    if spec.key in customisation.merged.specs:
        return _unused(reference, spec)
    source = customisation.source
    deletion = _deletion(reference, spec.key, "spec") or _deletion(reference, spec.module or "", "spec")
    steps = [
        step
        for step in (_selection(reference, spec), deletion and f"remove its deletion at {deletion}")
        if step
    ]
    if not source.customised:
        return f"To use it, {', and '.join(steps) or 'select it from a source that has it'}."
    tag = _REFERENCES.get(spec.kind, "classRef")
    release = {None: "…", "starter": "starter"}.get(source.release, f"tei:{source.release}")
    direct = f'add <{tag} key="{spec.ident}" source="{release}"/> to this ODD'
    if not steps:
        return (
            f"This ODD builds on {source.name}, which leaves it out. To use it, select it there with "
            f'<moduleRef key="{spec.module}">, or {direct}.'
        )
    return (
        f"To use it, {', and '.join(steps)}. If {source.name}, on which this builds, lacks it too, {direct}."
    )


def _selection(reference: Reference, spec: Spec) -> str:
    """What to do to the moduleRef; empty if one selects the spec already."""
    selections = [each for each in reference.customisation.odd.selections if each.mode != "delete"]
    modules = [each for each in selections if each.kind == "module" and each.key == spec.module]
    if any(each.kind != "module" and each.key == spec.key for each in selections):
        return ""
    if spec.module is None:
        return f'add <{_REFERENCES.get(spec.kind, "classRef")} key="{spec.ident}"/> to the schemaSpec'
    if not modules:
        include = f' include="{spec.ident}"' * (spec.kind == "element")
        return f'add <moduleRef key="{spec.module}"{include}/> to the schemaSpec'
    if spec.kind != "element" or any(keeps(each, spec.ident) for each in modules):
        return ""
    first = modules[0]
    edit = (
        f"take {spec.ident} out of the except"
        if spec.ident in first.exclude
        else f"add {spec.ident} to the include"
    )
    return f'{edit} list of <moduleRef key="{spec.module}"> at {_at(first.place)}'


def _unused(reference: Reference, spec: Spec) -> str:
    if spec.kind in ("model", "atts"):
        lack = "members or attributes" if spec.kind == "atts" else "members"
        return f"The ODD selects it, but it has no {lack} in this schema."
    if spec.kind != "element":
        return "The ODD selects it, but no element of this schema uses it."
    advice = "The ODD selects it, but no element of this schema may contain it."
    if reference.facts.wildcard_admits(join(*reference.schema.name_of(spec))):
        advice = "The ODD selects it, but it may stand only where any element may, and is not checked there."
    parents = _possible_parents(reference, spec)
    if absent := [each.label for each in parents if each.key not in reference.customisation.merged.specs]:
        return f"{advice} Select an element that holds it, such as {listing(absent, most=5)}."
    if parents:
        unused = listing([each.label for each in parents], most=5)
        return f"{advice} It belongs in {unused}, for which the schema has no place either."
    return f"{advice} Make it a member of a model class, or name it in another element's content."


def _possible_parents(reference: Reference, spec: Spec) -> list[Spec]:
    specs = {**reference.baseline.library.specs, **reference.customisation.merged.specs}
    routes, size = {spec.key}, 0
    holders: set[str] = set()
    while size < len(routes):
        size = len(routes)
        routes |= {
            m.key
            for key in routes
            for m in specs[key].memberships
            if m.key in specs and specs[m.key].kind == "model"
        }
        for each in specs.values():
            if routes.intersection(references([each.content])):
                (holders if each.kind == "element" else routes).add(each.key)
    return [specs[key] for key in sorted(holders - {spec.key} - reference.schema.reachable, key=alphabetical)]


def why_attribute_absent(reference: Reference, spec: Spec, name: str) -> tuple[AttDef, str] | None:
    """None if the source's spec has no such attribute either."""
    baseline = reference.baseline
    if not baseline.original(spec) or spec.key not in baseline.schema.attributes:
        return None
    attributes = baseline.schema.attributes[spec.key].by_key.values()
    if (attribute := next((each for each in attributes if each.definition.ident == name), None)) is None:
        return None
    merged, specs = reference.customisation.merged, baseline.library.specs
    route = _route(reference, spec.key, attribute.origin) or [spec.key]
    for at, key in enumerate(route):
        if place := _deletion(reference, key, "attribute", name):
            return attribute.definition, f"The ODD deletes it from {specs[key].label} at {place}."
        lead = f"It comes with the class {key}"
        if key not in merged.specs:
            return attribute.definition, f"{lead}, which is left out. {why_absent(reference, specs[key])}"
        if at and all(each.key != key for each in merged.specs[route[at - 1]].memberships):
            member = specs[route[at - 1]].label
            return attribute.definition, f'{lead}, which {member} has left. Give it <memberOf key="{key}"/>.'
    return (
        attribute.definition,
        f"It comes from {specs[attribute.origin].label}, but the ODD does not keep it.",
    )


def _route(reference: Reference, start: str, goal: str) -> list[str] | None:
    """The chain of memberships in the source that leads from one spec to a class."""
    specs = reference.baseline.library.specs
    routes, seen = [[start]], {start}
    for route in routes:
        if route[-1] == goal:
            return route
        onward = [
            each.key for each in specs[route[-1]].memberships if each.key in specs and each.key not in seen
        ]
        seen.update(onward)
        routes += [[*route, key] for key in onward]
    return None

"""Elements that no valid document can contain."""

from collections import defaultdict
from collections.abc import Iterator

from teilint.findings import Diagnostic, Message, say
from teilint.graphs import closure
from teilint.lint.odd.subject import Subject, finding, selects_by_name
from teilint.namespaces import join, split
from teilint.odd.model import Spec
from teilint.odd.patterns import Group, Ref, Repeat
from teilint.odd.patterns import Pattern as Written
from teilint.odd.places import Place
from teilint.relaxng.engine.satisfiability import Satisfiability
from teilint.relaxng.patterns import ELEMENT, Pattern


def check(subject: Subject) -> Iterator[Diagnostic]:
    yield from _unreachable(subject)
    yield from _unsatisfiable(subject)


def _unreachable(subject: Subject) -> Iterator[Diagnostic]:
    """Those that the ODD declares or asks for by name. A whole module often has some to spare."""
    schema = subject.schema
    picked: dict[Place, list[str]] = defaultdict(list)
    for spec in schema.specs.values():
        if spec.kind != "element" or spec.key in schema.reachable:
            continue
        if subject.owns(spec.places[0]):
            yield finding(spec.places[0], _why_unreachable(subject, spec))
        elif (selection := subject.selection_of(spec)) and selects_by_name(selection):
            picked[selection.place].append(spec.ident)
    for place, names in picked.items():
        yield finding(place, say("unreachable-element.selected", elements=names), "include")


def _why_unreachable(subject: Subject, spec: Spec) -> Message:
    specs, name = subject.merged.specs, join(*subject.schema.name_of(spec))
    models = [each.key for each in spec.memberships if each.key in specs and specs[each.key].kind == "model"]
    classes = (element.payload.names for element in subject.grammar.elements)
    is_admitted = any(names.is_wildcard and names.holds(name) for names in classes)
    return say(
        "unreachable-element.only-in-wildcard" if is_admitted else "unreachable-element.declared",
        element=spec.ident,
    ).then(
        say("unreachable-element.unused-classes", classes=models) if models else None,
        say("unreachable-element.give-it-a-place"),
    )


def _unsatisfiable(subject: Subject) -> Iterator[Diagnostic]:
    grammar, specs = subject.grammar, subject.schema.elements()
    whole, shallow = Satisfiability(grammar), Satisfiability(grammar, shallow=True)
    impossible = [element for element in grammar.elements if not whole.can_satisfy(element)]
    needs = {each: _obstacles(grammar.content(each), whole) for each in impossible}
    reach = {each: closure(needs[each], needs.__getitem__) for each in impossible}
    causes = []
    for element in impossible:
        if element.payload.names.is_wildcard or element.payload.names.is_empty:
            continue
        name = min(element.payload.names.names)
        local = split(name)[1]
        if not shallow.can_satisfy(grammar.content(element)):
            message = _emptiness(subject, local, specs.get(name))
        elif all(element in reach[each] for each in reach[element]):
            message = say("unsatisfiable-element.endless", element=local)
        else:
            continue  # It only needs one of the others.
        causes.append(local)
        if (spec := specs.get(name)) and (place := _blamed(subject, spec)):
            yield finding(place, message)
    if not whole.can_satisfy(grammar.start):
        cause = say("no-valid-document.cause", elements=causes) if causes else None
        yield finding(subject.odd.place, say("no-valid-document.message").then(cause))


def _obstacles(content: Pattern, whole: Satisfiability) -> set[Pattern]:
    """The impossible elements that the content cannot do without."""
    seen = closure([content], lambda pattern: (part for part in pattern.parts if not whole.can_satisfy(part)))
    return {each for each in seen if each.kind is ELEMENT}


def _emptiness(subject: Subject, element: str, spec: Spec | None) -> Message:
    schema = subject.schema

    def is_empty(key: str) -> bool:
        members = (schema.specs[member] for member, _ in schema.members.get(key, ()))
        return all(each.kind == "model" and is_empty(each.key) for each in members)

    parts = _required_parts(spec.content) if spec and spec.content else ()
    empty = {part.key: None for part in parts if isinstance(part, Ref) and part.kind == "class"}
    if classes := list(filter(is_empty, empty)):
        return say("unsatisfiable-element.empty-class", element=element, classes=classes)
    return say("unsatisfiable-element.nothing-matches", element=element)


def _required_parts(content: Written) -> list[Written]:
    """Without what is optional, which cannot be to blame."""
    if isinstance(content, Repeat):
        return _required_parts(content.item) if content.least else []
    if isinstance(content, Group):
        return [part for item in content.items for part in _required_parts(item)]
    return [content]


def _blamed(subject: Subject, spec: Spec) -> Place | None:
    """An element that came with a whole module, and is not needed, is no trouble to anybody."""
    selection = subject.selection_of(spec)
    return subject.own_place(spec.places) or (
        selection.place if selection and selects_by_name(selection) else None
    )

"""The fourth pass: references are resolved, and what nothing uses is dropped."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain

from teilint.findings import Message, say
from teilint.graphs import closure
from teilint.odd.compile.inherit import EXTENSION
from teilint.odd.compile.references import References
from teilint.odd.diagnose.mentions import advice_on_spec, kind_of
from teilint.odd.model import (
    AttDef,
    Attribute,
    CustomisedSchema,
    Define,
    Layout,
    LayoutItem,
    Membership,
    attribute_references,
)
from teilint.odd.patterns import EMPTY, TEXT, Data, Name, Pattern, Ref, references_in
from teilint.odd.places import BrokenOdd, Element, Place, Warnings
from teilint.odd.syntax import T, local_name, token


def node_of(reference: Ref) -> str:
    """Specs and imported definitions may share a name, so the latter are marked with a #."""
    return f"#{reference.key}" if reference.kind == "define" else reference.key


def prune(schema: CustomisedSchema, known: Callable[[], set[str]], warnings: Warnings) -> CustomisedSchema:
    defines = _sorted_defines(schema)
    imported = (define.name for define in defines if define.name and define.extends is None)
    references = References(schema, imported, known, warnings)
    resolver = _LayoutResolver(references, warnings)
    members: dict[str, list[tuple[str, Membership]]] = {}
    specs = {}
    for key, spec in schema.specs.items():
        for each in spec.memberships:
            if each.key in schema.specs:
                members.setdefault(each.key, []).append((key, each))
            else:
                references.faults.missing_class(each)
        specs[key] = replace(spec, content=references.resolved(spec.content)) if spec.content else spec
    defines = [replace(each, pattern=references.resolved(each.pattern) or EMPTY) for each in defines]
    attributes = {
        key: replace(each, by_key=resolver.table(each.by_key), layout=resolver.layout(each.layout))
        for key, each in schema.attributes.items()
    }
    start = (
        *_start(schema, references, known, warnings),
        *(each.pattern for each in defines if not each.name),
    )
    schema = replace(schema, specs=specs, attributes=attributes, start=start, defines=tuple(defines))
    schema = replace(schema, members={key: tuple(found) for key, found in members.items()})

    uses = _uses(schema)
    elements = (key for key, spec in specs.items() if spec.kind == "element")
    reachable = closure(_nodes(*start), lambda node: uses.get(node, ()))
    used = closure([*reachable, *elements], lambda node: uses.get(node, ()))
    _refuse_cycles(schema, used, warnings)
    references.faults.idle_defines(chain(_nodes(*start), *uses.values()))
    return replace(
        schema,
        specs={key: spec for key, spec in specs.items() if key in used},
        attributes={key: each for key, each in attributes.items() if key in used},
        members={key: each for key, each in schema.members.items() if key in used},
        defines=tuple(each for each in defines if each.node in reachable),
        reachable=frozenset(reachable & specs.keys()),
    )


def _sorted_defines(schema: CustomisedSchema) -> list[Define]:
    """A definition that combines with the name of a spec extends it; any other stands alone."""
    by_name = {schema.pattern_name(spec): spec for spec in schema.specs.values()}
    independent = {define.name for define in schema.defines if not define.combine}
    defines = []
    for define in schema.defines:
        if define.name not in independent:
            if define.name in by_name:
                define = replace(define, extends=by_name[define.name].key)
            elif define.name.removesuffix(".attributes") in by_name:
                define = replace(define, name=EXTENSION.format(define.name))
        defines.append(define)
    return defines


def _start(
    schema: CustomisedSchema, references: References, known: Callable[[], set[str]], warnings: Warnings
) -> list[Ref]:
    stated = schema.settings.start
    renamed = {schema.name_of(spec).local: key for key, spec in schema.specs.items() if spec.alt_idents}
    found, missing = [], []
    for name in ("TEI", "teiCorpus") if stated is None else stated:
        target = references.target(Ref("pattern", name)) or references.target(
            Ref("pattern", renamed.get(name, name))
        )
        if target and target.kind not in ("attributes", "data"):
            found.append(target)
        else:
            missing.append(name)

    def absence(name: str) -> Message:
        if spec := schema.specs.get(name):
            return say("unknown-name.start-is", name=name, kind=kind_of(spec))
        if name in known():
            return say("unknown-name.start-not-selected")
        elements = (each.ident for each in schema.specs.values() if each.kind == "element")
        return advice_on_spec(name, elements, "<{}>") or say("unknown-name.start-unknown")

    if not found and all(define.name for define in schema.defines):
        if not missing:
            raise BrokenOdd(schema.place, say("no-start.empty"), "start")
        selections = schema.place.node.getroottree().iter(T + "moduleRef", T + "elementRef")
        if (source := token(schema.place.node, "source")) and not any(map(_selects, selections)):
            raise BrokenOdd(schema.place, say("no-start.nothing-selected", source=source), "source")
        raise BrokenOdd(
            schema.place, say("no-start.absent", name=missing[0]).then(absence(missing[0])), "start"
        )
    for name in missing if stated else ():
        warnings.add(schema.place, say("unknown-name.start", name=name).then(absence(name)), "start")
    return found


class _LayoutResolver:
    """Resolves the references in attributes, once for each, however many elements share it."""

    def __init__(self, references: References, warnings: Warnings) -> None:
        self._references = references
        self._warnings = warnings
        self._attributes: dict[int, Attribute] = {}
        self._layouts: dict[int, Layout] = {}

    def table(self, attributes: Mapping[Name, Attribute]) -> dict[Name, Attribute]:
        done = self._attributes
        return {key: done.get(id(each)) or self._attribute(each) for key, each in attributes.items()}

    def layout(self, layout: Layout) -> Layout:
        if id(layout) not in self._layouts:
            items = tuple(found for item in layout.items if (found := self._item(item)))
            self._layouts[id(layout)] = Layout(layout.choice, items, layout.whole)
        return self._layouts[id(layout)]

    def _item(self, item: LayoutItem) -> LayoutItem | None:
        if isinstance(item, Layout):
            return self.layout(item)
        if isinstance(item, Attribute):
            return self._attributes.get(id(item)) or self._attribute(item)
        return self._references.attribute_pattern(item)

    def _attribute(self, attribute: Attribute) -> Attribute:
        result, datatype = attribute, attribute.definition.datatype
        if datatype:
            pattern = datatype.pattern and self._references.resolved(datatype.pattern)
            pattern = pattern or _fallback_datatype(attribute.definition, self._warnings)
            if pattern is not datatype.pattern:
                definition = replace(attribute.definition, datatype=replace(datatype, pattern=pattern))
                result = replace(attribute, definition=definition)
        self._attributes[id(attribute)] = result
        return result


def _fallback_datatype(definition: AttDef, warnings: Warnings) -> Pattern | None:
    """What else a semi-open list allows, when nothing is left of its datatype."""
    datatype, values = definition.datatype, definition.values
    if not (datatype and values and values.type == "semi" and values.items):
        return None
    lost = datatype.pattern
    if isinstance(lost, Ref) and lost.key.startswith("data."):
        # The TEI Stylesheets still know this one retired name.
        return Data("Name") if (lost.kind, lost.key) == ("pattern", "data.enumerated") else TEXT
    message = say("declaration-without-effect.semi-without-datatype", name=definition.ident)
    warnings.add(
        next(filter(warnings.owns, (values.place, *definition.places)), values.place), message, "type"
    )
    return None


def _nodes(*patterns: Pattern | None) -> list[str]:
    return [node_of(each) for each in references_in(*patterns)]


def _uses(schema: CustomisedSchema) -> dict[str, list[str]]:
    uses: dict[str, list[str]] = {}
    for key, spec in schema.specs.items():
        found = uses[key] = _nodes(spec.content)
        if spec.kind == "model":
            found += [
                member for member, _ in schema.members.get(key, ()) if schema.specs[member].kind != "atts"
            ]
        elif key in schema.attributes:
            found += [m.key for m in spec.memberships if m.key in schema.attributes]
            found += [leaf.owner for leaf in attribute_references(spec) if leaf.owner]
            pending: list[LayoutItem] = list(schema.attributes[key].layout.items)
            while pending:
                item = pending.pop()
                if isinstance(item, Ref):
                    found.append(node_of(item))
                elif isinstance(item, Layout):
                    found += [item.whole] if item.whole else []
                    pending += () if item.whole else item.items
                elif item.owner != key:
                    found.append(item.owner)
                else:
                    found += _nodes(item.definition.type_pattern)
    for define in schema.defines:
        uses.setdefault(define.node, []).extend(_nodes(define.pattern))
    return uses


def _refuse_cycles(schema: CustomisedSchema, used: set[str], warnings: Warnings) -> None:
    """RELAX NG 4.19: a pattern may contain itself only inside an element."""
    steps: dict[str, list[tuple[str, Place]]] = {}
    patterns = [(each.node, each.pattern, each.place) for each in schema.defines]
    for key, spec in schema.specs.items():
        if spec.kind == "model":
            steps[key] = [(member, each.place) for member, each in schema.members.get(key, ())]
        elif spec.kind != "element" and spec.content:
            patterns.append((key, spec.content, spec.places[-1]))
    for node, pattern, place in patterns:
        found = references_in(pattern, enter=False)
        steps.setdefault(node, []).extend((node_of(part), part.place or place) for part in found)
    cleared: set[str] = set()

    def visit(node: str, trail: list[tuple[str, Place]]) -> None:
        for target, place in steps[node]:
            if target in steps and target not in cleared:
                names = [name for name, _ in trail]
                if target in names:
                    cycle = [*trail[names.index(target) + 1 :], (target, place)]
                    route = " → ".join(name.lstrip("#") for name in (target, *(name for name, _ in cycle)))
                    message = say("circular-reference.pattern", name=target.lstrip("#"), route=route)
                    blamed = next((at for _, at in cycle if warnings.owns(at)), place)
                    raise BrokenOdd(blamed, message)
                visit(target, [*trail, (target, place)])
        cleared.add(node)

    for node in steps:
        if node in used and node not in cleared:
            visit(node, [(node, schema.place)])


def _selects(reference: Element) -> bool:
    return local_name(reference) == "moduleRef" or next(reference.iterancestors(T + "content"), None) is None

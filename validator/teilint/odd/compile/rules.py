"""Which constraints are in force, and on what."""

from collections.abc import Iterator
from typing import NamedTuple

from teilint.namespaces import SCHEMATRON_DIALECTS, XSLT
from teilint.odd.documentation import language_of, preference
from teilint.odd.model import Constraint, CustomisedSchema, Spec
from teilint.odd.patterns import Name, Pattern, references_in
from teilint.odd.places import Element, Place
from teilint.schematron.read.vocabulary import TERMS

ASSERTIONS = ("assert", "report")
ROOT_KINDS = ("schema", "library")
_DECIDING = ("context", "test", "value", "role", "severity", "visit-each", "rule", "name")


class ConstraintInForce(NamedTuple):
    """A constraint in force. `holder` is None for one of the whole schema."""

    constraint: Constraint
    holder: Spec | None
    attribute: Name | None


def schematron_kind(node: Element) -> str | None:
    """The local name of a Schematron element."""
    namespace, _, local = str(node.tag)[1:].partition("}")
    return local if namespace in SCHEMATRON_DIALECTS else None


def expanded(constraint: Constraint, places: list[Place]) -> list[Place]:
    """With each sch:include replaced by what it names, and each sch:schema by its content."""
    found: list[Place] = []
    for place in places:
        holder = constraint.included.get(place.node, place)
        kind, term = schematron_kind(holder.node), TERMS.get(schematron_kind(holder.node) or "")
        if holder is place or kind is None:
            holder, is_opened = place, schematron_kind(place.node) in ROOT_KINDS
        else:
            is_opened = kind in ROOT_KINDS or (
                schematron_kind(place.node) == "extends" and bool(term and term.holder)
            )
        if is_opened:
            found += expanded(constraint, [holder.at(child) for child in holder.node.iterchildren("{*}*")])
        else:
            found += [place] if holder is place else expanded(constraint, [holder])
    return found


def is_schematron(constraint: Constraint) -> bool:
    """Whether it holds Schematron. ODDs give the scheme in several ways, or not at all."""
    stated = (constraint.scheme or "").lower() in ("schematron", "isoschematron")
    return stated or any(map(schematron_kind, constraint.body))


def rules_in_force(schema: CustomisedSchema) -> list[ConstraintInForce]:
    found: dict[Element, ConstraintInForce] = {}
    languages = schema.settings.doc_languages

    def add(constraints: tuple[Constraint, ...], holder: Spec | None, attribute: Name | None) -> None:
        for constraint in _one_language(constraints, languages):
            if constraint.body and is_schematron(constraint):
                found.setdefault(constraint.place.node, ConstraintInForce(constraint, holder, attribute))

    for spec in schema.specs.values():
        add(spec.constraints, spec, None)
        for key, attribute in (
            schema.attributes[spec.key].by_key.items() if spec.key in schema.attributes else ()
        ):
            if attribute.owner == spec.key:
                add(attribute.definition.constraints, spec, key)
    add(schema.constraints, None, None)
    return list(found.values())


def _one_language(constraints: tuple[Constraint, ...], languages: tuple[str, ...]) -> list[Constraint]:
    """Constraints that test the same in different languages are translations: the most suitable is kept."""
    if len(constraints) < 2:
        return list(constraints)
    ranked = [(_logic(each.body), _language(each.body[0]) if each.body else "") for each in constraints]
    return [each for each, keep in zip(constraints, _kept(ranked, languages), strict=True) if keep]


def untranslated(nodes: list[Element], languages: tuple[str, ...]) -> list[Element]:
    """Sibling patterns, rules or assertions, with only the most suitable of each set of translations."""
    stated = [language_of(node) for node in nodes]
    if len(set(stated)) < 2:
        return nodes
    ranked = [(_logic((node,)), language) for node, language in zip(nodes, stated, strict=True)]
    return [node for node, keep in zip(nodes, _kept(ranked, languages), strict=True) if keep]


def _language(node: Element) -> str:
    return language_of(next((each for each in node.iter("{*}assert", "{*}report")), node))


def _kept(ranked: list[tuple[tuple[str, ...], str]], languages: tuple[str, ...]) -> list[bool]:
    best: dict[tuple[str, ...], str] = {}
    for logic, language in ranked:
        if logic not in best or preference(language, languages) < preference(best[logic], languages):
            best[logic] = language
    return [not logic or language == best[logic] for logic, language in ranked]


def _logic(nodes: tuple[Element, ...]) -> tuple[str, ...]:
    """What decides whether and how gravely rules fire, without their words; empty if nothing can fire."""
    parts = [part for node in nodes for part in node.iter("{*}*")]
    if not any(schematron_kind(part) in ASSERTIONS for part in parts):
        return ()
    return tuple(
        f"{schematron_kind(part)} {name} {' '.join(value.split())}"
        for part in parts
        for name in _deciding(part)
        if (value := part.get(name)) is not None
    )


def _deciding(part: Element) -> tuple[str, ...]:
    if schematron_kind(part) in ("pattern", "group"):  # Its `name` is a title.
        return ("documents", "is-a", "id") if part.get("abstract") == "true" else ("documents", "is-a")
    if str(part.tag).startswith(f"{{{XSLT}}}"):
        return ("name", "match", "use", "select") if part.get("name") else ()
    return (*_DECIDING, "id") if part.get("abstract") == "true" else _DECIDING


def contexts(schema: CustomisedSchema, rule: ConstraintInForce) -> Iterator[tuple[Name, Name | None]]:
    """The elements, or attributes of elements, that an assertion without a rule is about."""
    holder = rule.holder
    if holder is None:
        return
    within = _users(schema, holder)
    for spec in schema.specs.values():
        if spec.kind != "element":
            continue
        attributes = schema.attributes[spec.key].by_key
        if rule.attribute:
            found = attributes.get(rule.attribute)
            if found and any(
                each.place.node is rule.constraint.place.node for each in found.definition.constraints
            ):
                yield schema.name_of(spec), found.name
        elif spec.key in within:
            yield schema.name_of(spec), None
        elif holder.kind == "data":
            for each in attributes.values():
                if _refers(each.definition.type_pattern, within):
                    yield schema.name_of(spec), each.name


def _refers(pattern: Pattern | None, keys: set[str]) -> bool:
    return any(each.kind in ("macro", "data") and each.key in keys for each in references_in(pattern))


def _users(schema: CustomisedSchema, holder: Spec) -> set[str]:
    """An element itself; the members of a class, at any depth; what has a macro or datatype as content."""
    found, size = {holder.key}, 0
    while holder.kind != "element" and size < len(found):
        size = len(found)
        for spec in schema.specs.values():
            if any(m.key in found for m in spec.memberships) or _refers(spec.content, found):
                found.add(spec.key)
    return found

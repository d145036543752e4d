"""Schematron constraints that the TEI Stylesheets leave out, or apply to other elements."""

from collections.abc import Iterator
from typing import NamedTuple

from teilint.findings import Message, say
from teilint.odd.compile.rules import ASSERTIONS, ConstraintInForce, is_schematron, schematron_kind
from teilint.odd.documentation import language_of
from teilint.odd.model import Constraint, CustomisedSchema, definitions
from teilint.odd.places import Element, Place
from teilint.odd.stylesheets.attributes import is_dropped
from teilint.odd.stylesheets.divergence import customised
from teilint.odd.syntax import T, token

# Those whose rules the Stylesheets extract unless told otherwise.
_EXTRACTED_LANGUAGES = ("", "en", "mul", "und", "zxx")


class RuleDivergence(NamedTuple):
    """A line that makes the Stylesheets lack the constraints `lost`. No `warning` if lint gives another."""

    place: Place
    warning: Message | None
    lost: tuple[Constraint, ...] = ()


def rule_divergences(schema: CustomisedSchema, in_force: list[ConstraintInForce]) -> Iterator[RuleDivergence]:
    yield from _of_attributes(schema)
    for rule in in_force:
        constraint = rule.constraint
        if constraint.place.is_in_release or not _tests(constraint.place.node):
            continue
        language = _language(constraint.place.node)
        if token(constraint.place.node, "scheme") == "isoschematron":
            yield RuleDivergence(constraint.place, None, (constraint,))
        elif language not in _EXTRACTED_LANGUAGES and not _has_extracted_twin(constraint.place.node):
            warning = say("unportable-rule.language", name=constraint.ident, language=language)
            yield RuleDivergence(constraint.place, warning, (constraint,))
        if (
            rule.holder
            and rule.holder.kind in ("atts", "model")
            and any(map(_lacks_context, constraint.body))
        ):
            warning = say(
                "unportable-rule.class-without-context", name=constraint.ident, owner=rule.holder.ident
            )
            yield RuleDivergence(constraint.place, warning)


def _of_attributes(schema: CustomisedSchema) -> Iterator[RuleDivergence]:
    """The last change that has constraints takes the place of all that the attribute had."""
    for spec in customised(schema):
        for definition in definitions(spec):
            running = tuple(each for each in definition.constraints if each.body and is_schematron(each))
            if running and is_dropped(spec, definition):
                yield RuleDivergence(definition.places[0], None, running)
                continue
            written = [
                place.at(node)
                for place in definition.places[1:]
                if (node := place.node.find(T + "constraintSpec")) is not None
            ]
            if not written or (last := written[-1]).is_in_release:
                continue
            holder = last.node.getparent()
            if lost := tuple(each for each in running if each.place.node.getparent() is not holder):
                names = [each.ident for each in lost]
                warning = say("unportable-rule.replaces-others", attribute=definition.ident, names=names)
                yield RuleDivergence(last, warning, lost)


def _lacks_context(node: Element) -> bool:
    if schematron_kind(node) == "rule":
        return not token(node, "context") and token(node, "abstract") != "true"
    return schematron_kind(node) in ASSERTIONS


def _language(node: Element) -> str:
    return language_of(next(node.iterchildren(T + "constraint"), node))


def _tests(node: Element) -> list[str]:
    return [" ".join(each.get("test", "").split()) for each in node.iter("{*}assert", "{*}report")]


def _has_extracted_twin(node: Element) -> bool:
    """Whether the same tests stand beside it in a language that is extracted."""
    siblings = (*node.itersiblings(T + "*"), *node.itersiblings(T + "*", preceding=True))
    return any(_language(each) in _EXTRACTED_LANGUAGES and _tests(each) == _tests(node) for each in siblings)

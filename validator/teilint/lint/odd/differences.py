"""Lines of an ODD that the TEI Stylesheets read otherwise, so that an editor gives other verdicts."""

from collections.abc import Iterator

from teilint.conformance.compare.inclusion import Comparison
from teilint.conformance.compare.widening import Sides, Widening
from teilint.findings import Diagnostic, Message, TeilintError
from teilint.lint.odd.subject import Subject, finding
from teilint.odd.places import Place
from teilint.odd.stylesheets.constraints import rule_divergences
from teilint.odd.stylesheets.divergence import Divergence
from teilint.odd.stylesheets.reading import DivergenceScope, divergences, reread, scope
from teilint.odd.stylesheets.refusals import refusals
from teilint.relaxng.grammar import Grammar
from teilint.schemas.editors import grammar_of

_OF_ATTRIBUTES = ("attribute", "attribute-combination", "missing-attribute", "value", "identifier")


def check(subject: Subject) -> Iterator[Diagnostic]:
    for divergence in _with_effect(subject):
        if divergence.warning:
            yield finding(divergence.place, divergence.warning)
    for each in rule_divergences(subject.schema, subject.customisation.rules()):
        if each.warning and subject.owns(each.place):
            yield finding(each.place, each.warning)
    # One line may be at fault in many elements.
    blamed: dict[Place, Message] = {}
    for refusal in refusals(subject.schema):
        if place := next(filter(subject.owns, refusal.places), None):
            blamed.setdefault(place, refusal.warning)
    yield from (finding(place, warning) for place, warning in blamed.items())


def _with_effect(subject: Subject) -> list[Divergence]:
    """The ODD's own divergences, where one of the two grammars accepts what the other does not."""
    found = list(divergences(subject.customisation))
    own = [each for each in found if each.warning and subject.owns(each.place)]
    if not own:
        return []
    try:
        theirs = reread(subject.customisation, found)
        grammar = grammar_of(theirs)
    except TeilintError:  # Read their way, the ODD gives no grammar at all.
        return own
    widenings = [*_widenings(subject.grammar, grammar), *_widenings(grammar, subject.grammar)]
    scopes = ((each, scope(each, subject.schema, theirs.schema)) for each in own)
    return [each for each, where in scopes if any(_is_caused_by(found, each, where) for found in widenings)]


def _widenings(first: Grammar, second: Grammar) -> list[Widening]:
    return Comparison(Sides(Grammar(first.table), Grammar(second.table))).widenings()


def _is_caused_by(widening: Widening, divergence: Divergence, where: DivergenceScope) -> bool:
    kind, name = widening.difference.kind, widening.difference.name
    if widening.route.name not in where.elements:
        return False
    if divergence.aspect == "attributes":
        return kind in _OF_ATTRIBUTES and name in where.attributes
    return divergence.aspect == "all" or kind not in _OF_ATTRIBUTES

"""Lint an ODD that compiles."""

from collections.abc import Callable, Iterable

from teilint.findings import Diagnostic
from teilint.findings.catalogue import graded
from teilint.lint.odd import (
    constraints,
    declarations,
    differences,
    examples,
    reachability,
    shipped_schematron,
    vocabulary,
)
from teilint.lint.odd.subject import Subject
from teilint.odd import Customisation
from teilint.relaxng.grammar import Grammar
from teilint.resources import Resolver, TeiSources

_CHECKS: tuple[Callable[[Subject], Iterable[Diagnostic]], ...] = (
    vocabulary.check,
    declarations.check,
    reachability.check,
    constraints.check,
    differences.check,
    examples.check,
    shipped_schematron.check,
)


def lint_customisation(
    customisation: Customisation, grammar: Grammar, resolver: Resolver, sources: TeiSources
) -> list[Diagnostic]:
    """The findings about the ODD's own files, the compiler's included, with the catalogue's severities."""
    subject = Subject(customisation, grammar, resolver, sources)
    found = [declarations.with_meaning(subject, graded(each)) for each in customisation.warnings]
    if not subject.is_compiled:
        said = {(each.rule, each.file, each.line, each.column) for each in found}
        ours = (each for check in _CHECKS for each in check(subject))
        found += (each for each in ours if (each.rule, each.file, each.line, each.column) not in said)
        found += declarations.unpinned_release(subject, sources)
    return sorted(dict.fromkeys(found), key=lambda each: (each.file, each.line, each.column))

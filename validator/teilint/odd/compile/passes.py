"""The row of passes from merged specs to a grammar."""

from collections.abc import Callable
from typing import NamedTuple

from teilint.odd.compile.datatypes import settle_datatypes
from teilint.odd.compile.grammar import WritableGrammar, translate
from teilint.odd.compile.identifiers import reconcile_identifiers
from teilint.odd.compile.implied import with_inner_namespaces
from teilint.odd.compile.inherit import inherit
from teilint.odd.compile.prune import prune
from teilint.odd.model import CustomisedSchema
from teilint.odd.patterns import Name
from teilint.odd.places import Warnings


class Stages(NamedTuple):
    """The schema before and after pruning, and its grammar."""

    merged: CustomisedSchema
    schema: CustomisedSchema
    grammar: WritableGrammar


def run_passes_before_pruning(
    merged: CustomisedSchema, declares: Callable[[Name], bool], warnings: Warnings
) -> CustomisedSchema:
    """All that an ODD needs to be the source of another."""
    return inherit(with_inner_namespaces(merged), declares, warnings)


def run_passes(
    merged: CustomisedSchema,
    declares: Callable[[Name], bool],
    idents: Callable[[], set[str]],
    warnings: Warnings,
) -> Stages:
    """Every pass after merging. `declares` and `idents` tell which attributes and specs the sources have."""
    merged = run_passes_before_pruning(merged, declares, warnings)
    schema = prune(merged, idents, warnings)
    return Stages(merged, schema, reconcile_identifiers(settle_datatypes(translate(schema), warnings)))

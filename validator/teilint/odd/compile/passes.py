"""The row of passes from merged specs to a grammar."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from teilint.odd.compile.datatypes import settle_datatypes
from teilint.odd.compile.grammar import WritableGrammar, translate
from teilint.odd.compile.identifiers import reconcile_identifiers
from teilint.odd.compile.inherit import inherit
from teilint.odd.compile.prune import prune
from teilint.odd.model import CustomisedSchema
from teilint.odd.patterns import Name, Named, Pattern, inheriting, mapped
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
    return inherit(_with_inner_namespaces(merged), declares, warnings)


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


def _with_inner_namespaces(schema: CustomisedSchema) -> CustomisedSchema:
    """An rng:element in the content of an element has that element's namespace, as it does in RELAX NG."""
    changed = {
        key: replace(spec, content=_inheriting(spec.content, spec.namespace))
        for key, spec in schema.specs.items()
        if spec.kind == "element" and spec.content and spec.namespace is not None
    }
    return replace(schema, specs={**schema.specs, **changed})


def _inheriting(pattern: Pattern, namespace: str) -> Pattern:
    if isinstance(pattern, Named):
        pattern = replace(pattern, names=inheriting(pattern.names, namespace))
    return mapped(pattern, lambda part: _inheriting(part, namespace))

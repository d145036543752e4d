"""A compiled schema, ready to check documents."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from teilint.documents import Document
from teilint.findings import Diagnostic
from teilint.findings.packing import unpacked
from teilint.namespaces import split
from teilint.relaxng.engine.validate import Validator
from teilint.relaxng.grammar import Grammar
from teilint.resources import Resolver
from teilint.schemas.causes.absences import why_absent

if TYPE_CHECKING:
    from teilint.libxml.dtd import DtdSchema
    from teilint.libxml.xsd import XsdSchema
    from teilint.schematron import Checker, RuleSet


class Compiled(NamedTuple):
    """What is cached: plain values only. `kind` is odd, grammar or rules.

    An XML Schema or a DTD is a grammar without a table.
    """

    kind: str
    grammar: dict[str, Any] | None
    rules: str | None  # As JSON text, which a run without Schematron need not parse.
    tei: str | None = None
    starter_stood_in: bool = False
    warnings: Sequence[Any] = ()
    absences: dict[str, Any] | None = None
    deprecations: tuple[Any, ...] = ()
    differences: dict[str, Any] | None = None
    gaps: list[Any] | None = None


# An element, perhaps an attribute of it, perhaps a value of that.
Deprecated = tuple[str, str | None, str | None]


class Deprecations:
    """What a schema deprecates. `notices` has the date and the advice for each thing."""

    def __init__(self, rows: Iterable[Any]) -> None:
        self.notices: dict[Deprecated, tuple[str, str]] = {
            (element, attribute, value): (until, advice) for element, attribute, value, until, advice in rows
        }
        self.elements = [element for element, attribute, _ in self.notices if attribute is None]
        self._values: dict[str, set[str | None]] = {}
        for _, attribute, value in self.notices:
            if attribute is not None:
                self._values.setdefault(attribute, set()).add(value)

    def may_concern(self, attribute: str, text: str) -> bool:
        """Whether this is deprecated on some element."""
        values = self._values.get(attribute)
        return values is not None and not values.isdisjoint((None, " ".join(text.split()), *text.split()))


class LoadedSchema:
    def __init__(self, compiled: Compiled, content_hash: str, resolver: Resolver) -> None:
        self.compiled = compiled
        self.hash = content_hash
        self.warnings = [unpacked(Diagnostic, fields) for fields in compiled.warnings]
        self.libxml_schema: XsdSchema | DtdSchema | None = None
        self._resolver = resolver
        self._of_any_root: Validator | None = None
        self._checkers: dict[tuple[str | None, str], Checker] = {}

    @cached_property
    def validator(self) -> Validator | None:
        if self.compiled.grammar is None:
            return None
        explain = partial(why_absent, self.compiled.absences or {}, bool(self.compiled.tei))
        return Validator(Grammar(self.compiled.grammar), explain=explain, watch=self.deprecations.may_concern)

    def validator_for(self, *, any_root: bool = False) -> Validator:
        assert self.validator is not None
        if any_root and self._of_any_root is None:
            self._of_any_root = Validator(self.validator.grammar.with_any_root())
        return self._of_any_root if any_root and self._of_any_root else self.validator

    @cached_property
    def deprecations(self) -> Deprecations:
        return Deprecations(self.compiled.deprecations)

    @cached_property
    def rules(self) -> "RuleSet | None":
        if self.compiled.rules is None:
            return None
        from teilint.schematron import RuleSet

        return unpacked(RuleSet, json.loads(self.compiled.rules))

    @property
    def has_grammar(self) -> bool:
        return self.compiled.kind != "rules"

    def may_describe(self, namespace: str, local: str) -> bool:
        """Whether a document with this root is of the grammar's kind, if perhaps faulty."""
        if (validator := self.validator) is None:
            return True
        starts = [leaf.payload.names for leaf in validator.recovery.expected(validator.states.start)]
        names = (split(name) for start in starts for name in start.names)
        return any(start.is_wildcard for start in starts) or any(
            namespace == n or local == m for n, m in names
        )

    def gaps_for(self, document: Document) -> list[str]:
        """What the schema says that could not be applied, and that could affect this document."""
        if not self.compiled.gaps:
            return []
        from teilint.schemas.gaps import not_checked

        return not_checked(self.compiled.gaps, document)

    def gaps_may_explain(self, finding: Diagnostic) -> bool:
        from teilint.schemas.gaps import may_explain

        return may_explain(self.compiled.gaps or [], finding)

    def checker(self, rules: "RuleSet", phase: str | None, engine: str) -> "Checker":
        if (phase, engine) not in self._checkers:
            from teilint.schematron import Checker

            self._checkers[phase, engine] = Checker(
                rules, self._resolver, phase=phase, engine="saxon" if engine == "saxon" else "pyschematron"
            )
        return self._checkers[phase, engine]

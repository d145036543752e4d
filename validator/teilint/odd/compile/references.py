"""What each reference in a content model means, and what becomes of one to something not selected."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import Enum

from teilint.odd.diagnose.reference_faults import ReferenceFaults
from teilint.odd.model import CustomisedSchema, Spec, SpecKind
from teilint.odd.patterns import (
    EMPTY,
    EVERY_ELEMENT,
    EXPANSIONS,
    TEXT,
    Data,
    Group,
    Named,
    Pattern,
    Ref,
    RefKind,
    Repeat,
    grouped,
    references_in,
)
from teilint.odd.places import Warnings

REF_KINDS: dict[SpecKind, RefKind] = {
    "element": "element",
    "model": "class",
    "atts": "attributes",
    "macro": "macro",
    "data": "data",
}


class _Gone(Enum):
    REFERENCE = 1
    REPETITION = 2


class References:
    """Resolves references.

    `imported` are the names that imported grammars define; `known` gives the idents of the sources.
    """

    def __init__(
        self,
        schema: CustomisedSchema,
        imported: Iterable[str],
        known: Callable[[], set[str]],
        warnings: Warnings,
    ) -> None:
        self._schema = schema
        self._imported = set(imported)
        self.faults = ReferenceFaults(schema, self._imported, known, warnings)
        self.by_pattern_name: dict[str, Spec] = {}
        for spec in schema.specs.values():
            self.by_pattern_name.setdefault(schema.pattern_name(spec), spec)

    def resolved(self, pattern: Pattern) -> Pattern | None:
        """The pattern with its references resolved; None if nothing is left of it."""
        result = self._resolve(pattern)
        return None if isinstance(result, _Gone) else result

    def target(self, reference: Ref) -> Ref | None:
        key, specs = reference.key, self._schema.specs
        if reference.kind == "literal" and key in self._imported:
            return Ref("define", key, reference.place)
        tables = (
            (self.by_pattern_name, specs) if reference.kind == "literal" else (specs, self.by_pattern_name)
        )
        if spec := tables[0].get(key):
            return _to(spec, reference)
        if key in self._imported:
            return Ref("define", key, reference.place)
        # The suffixes are the TEI's conventions for naming the patterns of a class.
        stem, _, expansion = key.rpartition("_")
        owner, _, attribute = key.partition(".attribute")
        for table in tables:
            if spec := table.get(key):
                return _to(spec, reference)
            if (
                (spec := table.get(stem))
                and spec.kind == "model"
                and expansion in (*EXPANSIONS, "alternation")
            ):
                return Ref("class", spec.key, reference.place, expansion if expansion in EXPANSIONS else None)
            if (spec := table.get(owner)) and spec.kind == "atts":
                return Ref(
                    "attributes",
                    spec.key,
                    reference.place,
                    include=(attribute[1:],) if attribute[1:] else None,
                )
        return None

    def attribute_pattern(self, reference: Ref) -> Ref | None:
        """What an attRef without a class names."""
        found = self.target(reference)
        if found is None:
            self.faults.missing(reference, required=False)
        elif found.kind in ("element", "class", "data"):
            self.faults.no_attributes(reference, found)
            return None
        else:
            self.faults.restrictions(found)
        return found

    def _elements_in_use(self) -> list[str]:
        """The elements that start a document, belong to a model class or are named in a content model."""
        specs = self._schema.specs
        parts = references_in(*(spec.content for spec in specs.values()))
        named = {found.key for part in parts if (found := self.target(part))}
        named.update(self._schema.settings.start or ("TEI", "teiCorpus"))
        models = {key for key, spec in specs.items() if spec.kind == "model"}
        return [
            key
            for key, spec in specs.items()
            if spec.kind == "element" and (key in named or any(m.key in models for m in spec.memberships))
        ]

    def _resolve(self, pattern: Pattern, *, required: bool = True) -> Pattern | _Gone:
        if isinstance(pattern, Ref):
            if pattern.key == EVERY_ELEMENT:
                return grouped("choice", (Ref("element", key) for key in self._elements_in_use()))
            return self._reference(pattern, required=required)
        if isinstance(pattern, Repeat):
            item = self._resolve(pattern.item, required=required and pattern.least > 0)
            return _Gone.REPETITION if isinstance(item, _Gone) else Repeat(item, pattern.least, pattern.most)
        if isinstance(pattern, Group):
            return self._group(pattern, required=required)
        if isinstance(pattern, Named):
            content = self.resolved(pattern.content)
            return replace(pattern, content=content or (EMPTY if pattern.kind == "element" else TEXT))
        if isinstance(pattern, Data) and pattern.excluded:
            return replace(pattern, excluded=self.resolved(pattern.excluded))
        return pattern

    def _reference(self, reference: Ref, *, required: bool) -> Ref | _Gone:
        found = self.target(reference)
        if found is None:
            self.faults.missing(reference, required=required)
            return _Gone.REFERENCE
        # Several datatypes of XML Schema share their name with an element: date, time, language.
        is_element_as_datatype = reference.kind == "data" and found.kind == "element"
        is_bare_class = found.kind == "attributes" and self._names_the_spec(reference, found)
        if is_element_as_datatype or is_bare_class:
            self.faults.misplaced(reference, found)
            return _Gone.REFERENCE
        self.faults.restrictions(found)
        return replace(found, facets=()) if found.facets and found.kind == "class" else found

    def _survives(self, pattern: Pattern) -> bool:
        return (
            not isinstance(pattern, Ref) or pattern.key == EVERY_ELEMENT or self.target(pattern) is not None
        )

    def _names_the_spec(self, reference: Ref, found: Ref) -> bool:
        """Whether it names the spec itself, and not a pattern such as att.typed.attributes."""
        return reference.key in (found.key, self._schema.pattern_name(self._schema.specs[found.key]))

    def _in_any_order(self, item: Pattern, *, required: bool) -> Pattern | _Gone:
        """Only a classRef that stands directly in an interleave hands it the members one by one."""
        result = self._resolve(item, required=required)
        is_direct = isinstance(item, Ref) and item.expand
        return (
            Group("group", (result,))
            if isinstance(result, Ref) and result.expand and not is_direct
            else result
        )

    def _group(self, group: Group, *, required: bool) -> Pattern | _Gone:
        """As in the TEI's own grammars, a group that loses all its parts becomes empty, not impossible."""
        resolve = self._in_any_order if group.kind == "interleave" else self._resolve
        required &= group.kind != "choice" or not any(map(self._survives, group.items))
        resolved = (resolve(item, required=required) for item in group.items)
        results = [result for result in resolved if result is not _Gone.REFERENCE]
        if group.kind == "group" and len(results) == 1:
            return results[0]
        items = tuple(result for result in results if not isinstance(result, _Gone))
        if items:
            return Group(group.kind, items)
        return TEXT if group.kind == "mixed" else EMPTY


def _to(spec: Spec, reference: Ref) -> Ref:
    kind = REF_KINDS[spec.kind]
    if (kind, spec.key) == (reference.kind, reference.key):
        return reference
    return replace(reference, kind=kind, key=spec.key)

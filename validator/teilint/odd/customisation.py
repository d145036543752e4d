"""The result of compiling an ODD, and what can be made from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from teilint.findings import Diagnostic, Span
from teilint.namespaces import TEI, join
from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.compile.rules import ConstraintInForce, rules_in_force
from teilint.odd.diagnose.omissions import Unapplied
from teilint.odd.documentation import Docs
from teilint.odd.model import CustomisedSchema, Library, Odd
from teilint.odd.write.rng import write_rng
from teilint.odd.write.sch import embeddable, write_sch

# The element, perhaps an attribute of it, perhaps a value of that; validUntil; advice.
Deprecation = tuple[str, str | None, str | None, str, str]


@dataclass(frozen=True)
class Customisation:
    """A compiled ODD.

    `odd` is the schemaSpec as written, `merged` the schema before pruning, `schema` the one after.
    `source` holds every spec of the sources before customising, selected or not; `sources` has each source
    by the @source of its selections. `unapplied` is the markup, of the ODD or its sources, that could
    change a verdict and is not in the schema.
    """

    odd: Odd
    source: Library
    sources: Mapping[str | None, Library]
    merged: CustomisedSchema
    schema: CustomisedSchema
    grammar: WritableGrammar
    release: str | None
    sources_used: dict[str, str]
    starter_stood_in: bool
    warnings: tuple[Diagnostic, ...]
    unapplied: tuple[Unapplied, ...] = ()

    @cached_property
    def left_out(self) -> dict[str, str]:
        """The module of each element of the source that the grammar lacks, by {namespace}local."""
        present = self.schema.elements()
        usual = TEI if self.source.namespace is None else self.source.namespace
        names = (
            (join(usual if spec.namespace is None else spec.namespace, spec.ident), spec.module or "")
            for spec in self.source.specs.values()
            if spec.kind == "element"
        )
        return {name: module for name, module in names if name not in present}

    @cached_property
    def deprecations(self) -> list[Deprecation]:
        schema = self.schema
        found: list[Deprecation] = []

        def note(
            element: str, attribute: str | None, value: str | None, until: str | None, docs: Docs
        ) -> None:
            if until:
                found.append(
                    (element, attribute, value, until, docs.deprecation_advice(schema.settings.doc_languages))
                )

        for element, spec in schema.elements().items():
            note(element, None, None, spec.valid_until, spec.docs)
            for attribute in schema.attributes[spec.key].by_key.values():
                definition, origin = attribute.definition, schema.specs.get(attribute.origin, spec)
                if definition.valid_until:
                    note(element, join(*attribute.name), None, definition.valid_until, definition.docs)
                elif origin.valid_until and origin.kind == "atts":
                    note(element, join(*attribute.name), None, origin.valid_until, origin.docs)
                for item in definition.values.items if definition.values else ():
                    if item.valid_until:
                        value = schema.settings.renamed(item.ident, item.alt_idents)
                        note(element, join(*attribute.name), value, item.valid_until, item.docs)
        return found

    def rules(self) -> list[ConstraintInForce]:
        """The Schematron constraints in force, each with the spec and attribute that hold it."""
        return rules_in_force(self.schema)

    def rng(self, *, annotated: bool = True) -> bytes:
        """The self-contained RELAX NG grammar. Without `annotated` it lacks descriptions and rules."""
        if not annotated:
            return write_rng(self.grammar, None)
        return write_rng(self.grammar, self.schema.settings.doc_languages, embeddable(self.schema))

    def sch(self, *, origins: bool = False) -> bytes:
        """The Schematron schema. With `origins`, each rule says where it is written."""
        return write_sch(self.schema, origins=origins)

    def compiled_odd(self) -> bytes:
        from teilint.odd.write.compiled_odd import write_odd

        return write_odd(self.merged, self.release, self.unapplied)

    def define_origins(self) -> dict[str, tuple[str, Span]]:
        """For each definition of the grammar, its spec and where that was last declared or changed."""
        return {name: (ident, place.position()) for name, (ident, place) in self.grammar.origins.items()}

"""Compile a schema of any kind, which its content shows."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from teilint.documents import Document, NotWellFormed
from teilint.findings import Diagnostic, Severity, Span, TeilintError, say
from teilint.findings.packing import packed
from teilint.namespaces import RELAXNG, SCHEMATRON_DIALECTS, TEI, XSD, split
from teilint.odd import Customisation, compile_odd, compile_tei_all
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.syntax.read import schema_document
from teilint.relaxng.syntax.simplify import read_grammar
from teilint.relaxng.syntax.tree import SchemaError
from teilint.resources import NO_FILES, Resolver, Resource, TeiSources
from teilint.schemas.causes.finder import AbsenceFinder
from teilint.schemas.differences import differences_of
from teilint.schemas.gaps import gaps_of
from teilint.schemas.request import TEI_ALL, Request
from teilint.schemas.schema import Compiled
from teilint.schematron import RuleSet, embedded_rules, read_rules

if TYPE_CHECKING:
    from teilint.libxml.dtd import DtdSchema
    from teilint.libxml.xsd import XsdSchema

_NVDL = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0"


class Compiler:
    """Compiles one request. `sources_used` gathers the TEI sources that it looked up, with digests."""

    def __init__(
        self, request: Request, resolver: Resolver, sources: TeiSources, project: Path | None
    ) -> None:
        self.request = request
        self.resolver = resolver
        self.sources = sources
        self.project = project
        self.sources_used: dict[str, str] = {}
        self._libxml_schema: XsdSchema | DtdSchema | None = None

    def compiled(self) -> Compiled:
        if self.request.kind != "file":
            return self.of_customisation(self.customisation())
        from teilint.libxml.dtd import is_dtd

        resource = self.resource()
        if is_dtd(resource):
            self.libxml_schema()
            return Compiled("grammar", None, None)
        try:
            document = schema_document(resource, self.resolver)
        except NotWellFormed as error:
            message = f"The schema {resource.location} is not well-formed."
            raise TeilintError(message, error.diagnostics) from None
        namespace, table = split(str(document.root.tag))[0], None
        if namespace == TEI:
            return self.of_customisation(self.customisation())
        if namespace in SCHEMATRON_DIALECTS:
            return _of_file("rules", None, read_rules(document, self.resolver), [document])
        if namespace == RELAXNG:
            grammar, documents, _ = read_grammar(document, self.resolver)
            table = grammar.table
        elif namespace == XSD:
            documents = cast("XsdSchema", self.libxml_schema()).documents
        else:
            wording = say("schemas.nvdl" if namespace == _NVDL else "schemas.no-schema")
            finding = Diagnostic(
                "lint", "invalid-grammar", Severity.ERROR, wording, document.position(document.root)
            )
            raise TeilintError(f"The schema {resource.location} cannot be used.", [finding])
        return _of_file("grammar", table, embedded_rules(documents, self.resolver), documents)

    def libxml_schema(self) -> "XsdSchema | DtdSchema":
        """An XML Schema or a DTD. It cannot be stored, so a process that finds it cached loads it again."""
        from teilint.libxml.dtd import is_dtd, load_dtd
        from teilint.libxml.xsd import load_xsd

        if self._libxml_schema is None:
            resource, resolver = self.resource(), self.resolver
            if is_dtd(resource):
                self._libxml_schema = load_dtd(resource, resolver, resolver.project)
            else:
                companions = map(resolver.read_location, self.request.companions)
                self._libxml_schema = load_xsd([resource, *companions], resolver)
        return self._libxml_schema

    def customisation(self) -> Customisation:
        request = self.request
        if (request.kind, request.name) == ("exemplar", TEI_ALL):
            result = compile_tei_all(self.resolver, self.sources, tei_source=request.tei_source)
        else:
            result = compile_odd(
                self.resource(),
                self.resolver,
                self.sources,
                tei_source=request.tei_source,
                schema_spec=request.schema_spec,
                project=self.project,
            )
        self.sources_used |= result.sources_used
        return result

    def resource(self) -> Resource:
        request = self.request
        if request.data is not None:
            return Resource(request.name, request.data)
        if request.kind != "exemplar":
            return self.resolver.read_location(request.name)
        wanted = request.tei_source or "current"
        source = self.sources.find(wanted)
        if TeiSources.release_named(wanted):
            self.sources_used[wanted] = source.digest
        return self.sources.exemplar(request.name, source.release)

    def of_customisation(self, customisation: Customisation) -> Compiled:
        grammar = self.grammar(customisation)
        return Compiled(
            "odd",
            grammar.table,
            json.dumps(packed(self.rules(customisation))),
            customisation.release,
            customisation.starter_stood_in,
            packed(customisation.warnings),
            AbsenceFinder(customisation, grammar).record(),
            tuple(customisation.deprecations),
            differences_of(customisation),
            gaps_of(customisation),
        )

    def grammar(self, customisation: Customisation) -> Grammar:
        """The emitted grammar, read back to prove it sound. A fault is traced back to its spec."""
        try:
            return read_grammar(self.emitted(customisation.rng(annotated=False)), self.resolver).grammar
        except SchemaError as error:
            ident, place = customisation.define_origins().get(
                error.define or "", ("", Span(self.request.name))
            )
            message = error.wording
            if ident and ident != error.element:
                message = say("schemas.in-spec", name=ident, fault=message)
            finding = Diagnostic("lint", "invalid-grammar", Severity.ERROR, message, place)
            raise TeilintError(f"The ODD {self.request.name} cannot be used.", [finding]) from None

    def rules(self, customisation: Customisation) -> RuleSet:
        return read_rules(self.emitted(customisation.sch(origins=True)), self.resolver)

    def emitted(self, data: bytes) -> Document:
        """An emitted schema, at the ODD's location, against which its relative references resolve."""
        return schema_document(
            Resource(self.request.name, data), Resolver(NO_FILES, cache=self.resolver.cache)
        )


def _of_file(
    kind: str, table: dict[str, Any] | None, rules: RuleSet | None, documents: Sequence[Document]
) -> Compiled:
    warnings = [
        *(warning for each in documents for warning in each.warnings),
        *(rules.warnings if rules else ()),
    ]
    return Compiled(kind, table, rules and json.dumps(packed(rules)), warnings=packed(warnings))

"""The check of one document."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from teilint.documents import Document, NotWellFormed, parse
from teilint.documents.encoding import codec_of
from teilint.documents.malformed.xml11 import has_line_ends_of_xml11
from teilint.findings import Diagnostic, SchemaUse, Severity, TeilintError, say
from teilint.findings.tallies import tallies_in
from teilint.namespaces import TEI, split
from teilint.project.file_kind import (
    is_odd,
    is_other_text,
    is_surely_meant,
)
from teilint.project.walk import Target, has_schema_spec
from teilint.relaxng.engine.validate import Validation
from teilint.resources import Dependencies, Resource, Unavailable, digest, is_url, join
from teilint.schemas.causes.absences import line_to_blame
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.filters import RuleFilter
from teilint.session.options import Options
from teilint.session.project import Followed, Project
from teilint.session.results import Checked
from teilint.session.selection import Selected
from teilint.session.verdict import Verdict

if TYPE_CHECKING:
    from teilint.libxml.dtd import DtdSchema
    from teilint.libxml.xsd import XsdSchema

_P4_ROOTS = ("TEI.2", "teiCorpus.2")
_TEI_ROOTS = ("tei", "teicorpus", "tei.2", "teicorpus.2")
_ABOUT_TEXT = ("text-not-allowed", "invalid-value", "invalid-content")
_Usable = list[tuple[Selected, LoadedSchema]]


class DocumentCheck:
    def __init__(self, project: Project, options: Options, target: Target) -> None:
        self.project = project
        self.options = options
        self.target = target
        location = project.resolver.files.location_of(target.path)
        self.verdict = Verdict(target.path, location, project.config, RuleFilter(options))
        self.result = Checked(None)
        self.schema_files: Dependencies = {}
        self.has_own_choice = False

    def run(self, data: bytes | None, chosen: Sequence[Selected]) -> Checked:
        self.has_own_choice = not (chosen or self.options.odd or self.options.schemas)
        chosen = chosen or self.project.prescribed(self.verdict.location, self.options)
        with self.project.resolver.recording() as read:
            skipped = self.check(data, chosen)
        read |= self.schema_files
        result = self.result._replace(
            dependencies=read, real_path=self.real_path_of_odd() if self.target.found else None
        )
        if skipped:
            return result._replace(skipped=skipped)
        return result._replace(report=self.verdict.report(read, excerpts=self.options.excerpts))

    def check(self, data: bytes | None, chosen: Sequence[Selected]) -> str | None:
        """Returns the reason for which the file is skipped, if it is."""
        project, verdict, found = self.project, self.verdict, self.target.found
        verdict.notes += project.notes
        schemas = self.load(chosen)
        if found and verdict.location in self.schema_files:
            return "schema"
        is_meant = not found or is_surely_meant(verdict.location, project.config)
        if (document := self.parse(data)) is None:
            return "not-tei" if found and self.is_other_text() else None
        # A schema that cannot be used cannot say which files are of its kind.
        if not is_meant and len(schemas) == len(chosen) and not is_of_our_kind(document, schemas):
            return "not-tei"
        named = []
        if not chosen:
            named = document.associations
            verdict.notes += document.association_notes
        if named:
            if document.root.tag in _P4_ROOTS and named[0].how == "doctype":
                verdict.notes.append(str(say("xml.p4")))
            if named[0].how == "doctype" and not named[0].problem:
                self.doctype(document)
            else:
                selected, not_checked = project.named(named, self.options)
                verdict.not_checked += not_checked
                schemas = self.load(selected)
        elif not chosen:
            default = project.default(self.options)
            # The starter cannot judge an ODD: it lacks the elements in which one is written.
            if found and default.request.tei_source == "starter" and has_schema_spec(document):
                return "needs-tei"
            schemas = self.load([default])
        self.apply(document, schemas)
        self.allow_for_what_was_not_read(document)
        if project.config.doubtful_rules or verdict.rules:
            idents = {part.name for _, schema in schemas if schema.rules for part in schema.rules.parts}
            verdict.notes += [*project.config.doubts(idents), *verdict.rules.doubts(idents)]
        if self.options.conformance:
            from teilint.session.against_tei import compare_with_tei

            comparison = compare_with_tei(document, project, self.options, verdict)
            verdict.details["conformance"] = comparison and comparison.to_json()
        return None

    def load(self, chosen: Sequence[Selected]) -> _Usable:
        usable, verdict, result = [], self.verdict, self.result
        for selected in chosen:
            request, (schema, read), name, real_names = self.follow(selected.request)
            self.schema_files |= read
            verdict.real_names |= real_names
            if isinstance(schema, TeilintError) and selected.fallback:
                second, read = self.project.load(selected.fallback)
                self.schema_files |= read
                if isinstance(second, LoadedSchema):
                    request, schema, name = selected.fallback, second, selected.fallback.name
            is_an_odd = (
                schema.compiled.kind == "odd"
                if isinstance(schema, LoadedSchema)
                else request.name.endswith(".odd")
            )
            if request.kind == "odd" or (request.kind == "file" and is_an_odd):
                result = result._replace(odds=(*result.odds, request._replace(kind="odd")))
            if isinstance(schema, TeilintError):
                is_lacking = isinstance(schema, Unavailable)
                is_named = is_lacking and selected.named_by and request.kind == "file"
                lead = f"The schema named by {selected.named_by} cannot be had. " if is_named else ""
                verdict.not_checked.append(f"{lead}{schema}")
                about_schema = schema.diagnostics
                result = result._replace(lacking=result.lacking + (schema.message,) * is_lacking)
            else:
                compiled, why = schema.compiled, selected.why
                if is_url(name) and (copy := self.project.resolver.locate(name)) != name and copy in read:
                    why += f", and mapped to {copy}"
                verdict.schemas.append(SchemaUse(compiled.kind, name, schema.hash, compiled.tei, why))
                if compiled.starter_stood_in:
                    verdict.notes.append(self.project.store_for(request).why_the_starter())
                warnings = schema.warnings if request.kind != "exemplar" else ()
                about_schema = tuple(each for each in warnings if verdict.grade(each) != "off")
                usable.append((selected._replace(request=request), schema))
            if real_names:
                about_schema = tuple(each.relocated(verdict.real_name) for each in about_schema)
            result = result._replace(schema_findings=result.schema_findings + about_schema)
        self.result = result
        return usable

    def follow(self, request: Request) -> Followed:
        """A schema that is given for the whole run keeps the name under which it was given."""
        if self.has_own_choice:
            return self.project.follow(request)
        return request, self.project.load(request), request.name, {}

    def parse(self, data: bytes | None) -> Document | None:
        verdict, project = self.verdict, self.project
        location, xinclude = verdict.location, self.options.xinclude and project.config.xinclude
        resolver = project.resolver
        with resolver.recording() as read:
            try:
                resource = resolver.read_location(location) if data is None else Resource(location, data)
                document = parse(resource, resolver, xinclude=xinclude, project=project.folder_of(location))
            except NotWellFormed as error:
                verdict.findings += error.diagnostics
                verdict.source_line = error.source_line
                return None
            except TeilintError as error:
                verdict.fail(error)
                return None
            finally:
                self.result = self.result._replace(parts=tuple(read.keys() - {location}))
        verdict.findings += document.warnings
        verdict.source_line = document.source_line
        return document

    def is_other_text(self) -> bool:
        project, location = self.project, self.verdict.location
        with suppress(TeilintError):  # That it cannot be read must be said.
            return is_other_text(location, project.config, project.resolver.read_location(location).data)
        return False

    def real_path_of_odd(self) -> str | None:
        """If the file is a link to an ODD."""
        resolver, location = self.project.resolver, self.verdict.location
        if (real := resolver.files.real_path(location)) != location:
            with suppress(TeilintError):
                data = resolver.read_location(location).data
                if is_odd(real, "") or is_odd(location, data.decode(codec_of(data), "replace")):
                    return real
        return None

    def apply(self, document: Document, schemas: _Usable) -> None:
        verdict = self.verdict
        with_grammar = {schema: s.request for s, schema in schemas if s.grammar and schema.has_grammar}
        with_rules = [
            (s, each) for s, each in schemas if each.compiled.rules and (s.rules or not each.has_grammar)
        ]
        validations = {schema: self.grammar(document, schema, each) for schema, each in with_grammar.items()}
        if self.options.schematron:
            self.rules(document, with_rules)
        elif with_rules:
            verdict.notes.append("Schematron rules were not run (--no-schematron).")
        for schema, validation in validations.items():
            if validation:
                new_findings = partial(self.new_findings, document, list(with_grammar), with_rules)
                findings, notes = self.project.lint.check(
                    document, validation, schema.deprecations, new_findings
                )
                verdict.findings += findings
                verdict.notes += notes
        for selected, schema in schemas:
            if gaps := schema.gaps_for(document):
                verdict.not_checked += gaps
                verdict.doubt(gaps, schema.gaps_may_explain)
            if not schema.compiled.rules and schema not in with_grammar:
                verdict.not_checked.append(
                    f"{selected.request.name} is named as Schematron, but has no Schematron rules. "
                    f"Correct the {'schematypens of the ' * (selected.named_by == 'xml-model')}instruction."
                )
            if schema.compiled.rules and all(schema is not other for _, other in with_rules):
                verdict.notes.append(
                    f"The Schematron rules in {selected.request.name} were not run: "
                    f"{selected.named_by} names it as a grammar only."
                )
        if schemas and not with_grammar:
            if self.options.schematron and with_rules:
                verdict.notes.append("No grammar was applied, only Schematron rules.")
            else:
                verdict.not_checked.append(
                    "Nothing was checked: the schemas have no grammar, and no rule was run."
                )

    def grammar(self, document: Document, schema: LoadedSchema, request: Request) -> Validation | None:
        """Returns what the lint rules work from, if they can."""
        verdict, project = self.verdict, self.project
        if schema.libxml_schema:
            self.by_libxml(document, schema.libxml_schema)
            return None
        assert schema.validator is not None
        # The lines of an exemplar are not the user's to change.
        blame = None if request.kind == "exemplar" else partial(line_to_blame, schema.compiled.absences or {})
        validation = schema.validator.validate(
            document, project.limits.max_findings, verdict.rules.wants, blame
        )
        findings = validation.findings
        if findings and schema.compiled.differences:
            from teilint.schemas.editors import with_editors_view

            findings = with_editors_view(validation, document, schema, request, project.store_for(request))
        if findings and findings[0].rule == "wrong-root":
            as_p4 = findings[0]._replace(rule="tei-p4", wording=say("tei-p4.found"), fixes=())
            verdict.findings.append(as_p4 if document.root.tag in _P4_ROOTS else findings[0])
            return None
        verdict.findings += findings
        verdict.unlisted += tallies_in(validation.omitted)
        return validation

    def new_findings(self, document: Document, grammars: list[LoadedSchema], with_rules: _Usable) -> set[str]:
        """The XPaths at which the schemas, run again, find what they did not before."""
        again = DocumentCheck(self.project, self.options._replace(select=(), ignore=()), self.target)
        for validator in filter(None, (schema.validator for schema in grammars)):
            again.verdict.findings += validator.validate(document, self.project.limits.max_findings).findings
        if self.options.schematron:
            again.rules(document, with_rules)
        known = {(each.rule, each.xpath) for each in self.verdict.findings}
        new = (each for each in again.verdict.findings if (each.rule, each.xpath) not in known)
        # What a filter hides was not among the known, and so is not judged.
        judged = (each for each in new if self.verdict.grade(each) not in ("off", Severity.INFO))
        return {each.xpath or "/" for each in judged}

    def allow_for_what_was_not_read(self, document: Document) -> None:
        verdict = self.verdict
        if document.unread_dtds and verdict.schemas:
            cause = str(say("xml.unread-dtd", cause=document.unread_dtds[0]))
            is_bare = not split(str(document.root.tag))[0]

            def may_lack_a_default(finding: Diagnostic) -> bool:
                is_root = finding.rule == "wrong-root" and is_bare
                return is_root or finding.rule == "attribute-missing" or finding.source == "schematron"

            if not verdict.doubt([cause], may_lack_a_default):
                verdict.notes.append(cause)
        if verdict.findings and has_line_ends_of_xml11(document.text):
            cause = str(say("xml.version-1-1").then(say("xml.line-ends-of-1-1")))
            verdict.doubt([cause], lambda finding: finding.rule in _ABOUT_TEXT)

    def doctype(self, document: Document) -> None:
        from teilint.libxml.dtd import dtd_of

        resolver, location = self.project.resolver, self.verdict.location
        try:
            with resolver.recording() as read:
                dtd = dtd_of(document, resolver, self.project.folder_of(location))
        except TeilintError as error:
            self.result = self.result._replace(schema_findings=error.diagnostics)
            return self.verdict.fail(error)
        written = document.unexpanded.dtd
        assert written is not None
        parts = [written.file.string[written.start : written.end], *read.values()]
        name = location
        if written.system is not None:
            name = written.mapping(written.system, written.public, location) or join(written.system, location)
        self.verdict.schemas.append(
            SchemaUse("grammar", name, digest(ascii(parts).encode()), None, "named by the DOCTYPE")
        )
        self.by_libxml(document, dtd)

    def by_libxml(self, document: Document, schema: "XsdSchema | DtdSchema") -> None:
        # Findings that are filtered out must not take the room of the others.
        most = sys.maxsize if self.verdict.rules else self.project.limits.max_findings
        try:
            findings, omitted = schema.validate(document, most)
        except TeilintError as error:
            return self.verdict.fail(error)
        self.verdict.findings += findings
        self.verdict.unlisted += tallies_in(omitted)

    def rules(self, document: Document, schemas: _Usable) -> None:
        offered = {phase for _, schema in schemas if schema.rules for phase in schema.rules.phases}
        for selected, schema in schemas:
            assert schema.rules is not None
            # One phase may be given for several schemas, of which only some have it.
            is_anothers = selected.phase in offered and selected.phase not in schema.rules.phases
            phase, engine = None if is_anothers else selected.phase, self.options.schematron_engine
            try:
                outcome = schema.checker(schema.rules, phase, engine).check(
                    document, self.verdict.rules.wants
                )
            except TeilintError as error:
                self.verdict.fail(error)
                continue
            if outcome.findings and schema.compiled.differences:
                from teilint.schemas.editors import with_editors_view_of_rules

                outcome = outcome._replace(findings=with_editors_view_of_rules(outcome.findings, schema))
            self.verdict.findings += outcome.findings
            self.verdict.unevaluated(outcome.unevaluated)
            self.verdict.unlisted += tallies_in(outcome.omitted)


def is_of_our_kind(document: Document, schemas: _Usable) -> bool:
    """Whether a file that was merely found is TEI, or is of the kind that the chosen schemas describe."""
    namespace, local = split(str(document.root.tag))
    if namespace == TEI or local.lower() in _TEI_ROOTS:
        return True
    # All kinds of XML have a DOCTYPE or xsi:schemaLocation, so those do not make a file one of ours.
    if any(each.how in ("xml-model", "oxygen") for each in document.associations):
        return True
    grammars = [schema for _, schema in schemas if schema.has_grammar]
    return any(schema.may_describe(namespace, local) for schema in grammars) if grammars else bool(schemas)

"""The runner: a document's findings under given schemas. Every command that judges documents uses it."""

import sys
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.malformed.xml11 import has_line_ends_of_xml11
from teilint.findings import Diagnostic, Severity, TeilintError, say
from teilint.namespaces import split
from teilint.project.file_kind import P4_ROOTS
from teilint.relaxng.engine.validate import Validation
from teilint.schemas.causes.absences import line_to_blame
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.selection import Selected
from teilint.session.verdict import Verdict

if TYPE_CHECKING:
    from teilint.libxml.dtd import DtdSchema
    from teilint.libxml.xsd import XsdSchema

_ABOUT_TEXT = ("text-not-allowed", "invalid-value", "invalid-content")
UsableSchemas = Sequence[tuple[Selected, LoadedSchema]]


class Runner:
    """Runs grammars, Schematron rules and lint rules on one document, and gives their results to `verdict`.

    Unless it `advises`, it leaves out what takes time and cannot change a verdict. With `any_root`, the
    document may be any part of a valid one. `culprits` has the element and attribute at fault in each of the
    grammars' findings.
    """

    def __init__(
        self,
        project: Project,
        options: Options,
        document: Document,
        verdict: Verdict,
        *,
        advises: bool = True,
        any_root: bool = False,
        most_findings: int | None = None,
    ) -> None:
        self.verdict = verdict
        self.culprits: dict[tuple[str, str | None], tuple[_Element, str | None]] = {}
        self._project, self._options, self._document = project, options, document
        self._advises, self._any_root = advises, any_root
        self._most_findings = most_findings or project.limits.max_findings

    def run(self, schemas: UsableSchemas) -> None:
        verdict, document = self.verdict, self._document
        with_grammar = {schema: s.request for s, schema in schemas if s.grammar and schema.has_grammar}
        with_rules = [
            (s, each) for s, each in schemas if each.compiled.rules and (s.rules or not each.has_grammar)
        ]
        validations = {schema: self._grammar(schema, request) for schema, request in with_grammar.items()}
        if self._options.schematron:
            self._rules(with_rules)
        elif with_rules:
            verdict.notes.append("Schematron rules were not run (--no-schematron).")
        if self._advises or "error" in verdict.config.severity.values():
            new_findings = partial(self._new_findings, list(with_grammar), with_rules)
            for schema, validation in validations.items():
                if validation:
                    findings, notes = self._project.lint.check(
                        document, validation, schema.deprecations, new_findings
                    )
                    verdict.findings += findings
                    verdict.notes += notes
        for selected, schema in schemas:
            if gaps := schema.gaps_for(document):
                verdict.fail(*gaps)
                verdict.doubt(gaps, schema.gaps_may_explain)
            if not schema.compiled.rules and schema not in with_grammar:
                what = (
                    "schematypens of the instruction" if selected.named_by == "xml-model" else "instruction"
                )
                verdict.fail(
                    f"{selected.request.name} is named as Schematron, but has no Schematron rules. "
                    f"Correct the {what}."
                )
            if schema.compiled.rules and all(schema is not other for _, other in with_rules):
                verdict.notes.append(
                    f"The Schematron rules in {selected.request.name} were not run: "
                    f"{selected.named_by} names it as a grammar only."
                )
        if schemas and not with_grammar:
            if self._options.schematron and with_rules:
                verdict.notes.append("No grammar was applied, only Schematron rules.")
            else:
                verdict.fail("Nothing was checked: the schemas have no grammar, and no rule was run.")
        if schemas:
            self._doubt_what_was_not_read()

    def run_libxml(self, schema: "XsdSchema | DtdSchema") -> None:
        # Findings that are filtered out must not take the room of the others.
        most = sys.maxsize if self.verdict.rules else self._most_findings
        try:
            findings, unlisted = schema.validate(self._document, most)
        except TeilintError as error:
            return self.verdict.fail(error)
        self.verdict.findings += findings
        self.verdict.unlisted += unlisted

    def _grammar(self, schema: LoadedSchema, request: Request) -> Validation | None:
        """Returns what the lint rules work from, if they can run."""
        verdict, document = self.verdict, self._document
        if schema.libxml_schema:
            self.run_libxml(schema.libxml_schema)
            return None
        # The lines of an exemplar are not the user's to change.
        may_blame = self._advises and request.kind != "exemplar"
        blame = partial(line_to_blame, schema.compiled.absences or {}) if may_blame else None
        validation = schema.validator_for(any_root=self._any_root).validate(
            document, self._most_findings, verdict.rules.wants, blame
        )
        findings = validation.findings
        self.culprits |= {
            (each.rule, each.xpath): at for each, at in zip(findings, validation.culprits, strict=True)
        }
        if findings and self._advises and schema.compiled.differences:
            from teilint.schemas.editors import with_stylesheets_advice

            store = self._project.store_for(request)
            findings = with_stylesheets_advice(validation, document, schema, request, store)
        if findings and findings[0].rule == "wrong-root":
            as_p4 = findings[0]._replace(rule="tei-p4", wording=say("tei-p4.found"), fixes=())
            verdict.findings.append(as_p4 if document.root.tag in P4_ROOTS else findings[0])
            return None
        verdict.findings += findings
        verdict.unlisted += validation.unlisted
        return validation

    def _rules(self, schemas: UsableSchemas) -> None:
        verdict = self.verdict
        offered = {phase for _, schema in schemas if schema.rules for phase in schema.rules.phases}
        for selected, schema in schemas:
            assert schema.rules is not None
            # One phase may be given for several schemas, of which only some have it.
            is_anothers = selected.phase in offered and selected.phase not in schema.rules.phases
            phase, engine = None if is_anothers else selected.phase, self._options.schematron_engine
            try:
                outcome = schema.checker(schema.rules, phase, engine).check(
                    self._document, verdict.rules.wants
                )
            except TeilintError as error:
                verdict.fail(error)
                continue
            findings = outcome.findings
            if findings and self._advises and schema.compiled.differences:
                from teilint.schemas.editors import with_stylesheets_rule_advice

                findings = with_stylesheets_rule_advice(findings, schema)
            verdict.findings += findings
            verdict.unevaluated(outcome.unevaluated)
            verdict.unlisted += outcome.unlisted

    def _new_findings(self, grammars: list[LoadedSchema], with_rules: UsableSchemas) -> set[str]:
        """The XPaths at which the schemas, run again, find what they did not before."""
        verdict = self.verdict
        second = Verdict(verdict.path, verdict.location, verdict.config)
        again = Runner(self._project, self._options, self._document, second, advises=False)
        for schema in grammars:
            again._grammar(schema, Request("file", ""))
        if self._options.schematron:
            again._rules(with_rules)
        known = {(each.rule, each.xpath) for each in verdict.findings}
        new = (each for each in second.findings if (each.rule, each.xpath) not in known)
        # What a filter hides was not among the known, and so is not judged.
        return {each.xpath or "/" for each in new if verdict.grade(each) not in ("off", Severity.INFO)}

    def _doubt_what_was_not_read(self) -> None:
        verdict, document = self.verdict, self._document
        if document.unread_dtds:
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

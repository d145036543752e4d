"""The check of one file: it is read, its schemas are chosen and loaded, and the runner is given both."""

from collections.abc import Sequence
from contextlib import suppress

from teilint.documents import Document, NotWellFormed
from teilint.findings import SchemaUse, TeilintError, say
from teilint.namespaces import TEI, split
from teilint.project.file_kind import (
    P4_ROOTS,
    has_odd_ending,
    has_schema_spec,
    is_odd,
    is_other_text,
    is_surely_meant,
)
from teilint.project.walk import Target
from teilint.resources import Dependencies, Unavailable, digest, is_url, join
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.filters import RuleFilter
from teilint.session.options import Options
from teilint.session.project import Followed, Project
from teilint.session.results import Checked
from teilint.session.runner import Runner, UsableSchemas
from teilint.session.selection import Selected
from teilint.session.verdict import Verdict

_TEI_ROOTS = ("tei", "teicorpus", "tei.2", "teicorpus.2")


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
        if not chosen:
            verdict.notes += document.association_notes
            if document.root.tag in P4_ROOTS and any(each.how == "doctype" for each in document.associations):
                verdict.notes.append(str(say("xml.p4")))
            selected, not_checked = project.choose(document, self.options)
            # The starter cannot judge an ODD: it lacks the elements in which one is written.
            is_starter = not document.associations and selected[0].request.tei_source == "starter"
            if found and is_starter and has_schema_spec(document.text.string):
                return "needs-tei"
            verdict.fail(*not_checked)
            schemas = self.load(selected)
            if document.schema_dtd:
                self.doctype(document)
        Runner(project, self.options, document, verdict).run(schemas)
        if project.config.doubtful_rules or verdict.rules:
            idents = {part.name for _, schema in schemas if schema.rules for part in schema.rules.parts}
            verdict.notes += [*project.config.doubts(idents), *verdict.rules.unknown_names(idents)]
        if self.options.conformance:
            from teilint.session.against_tei import compare_with_tei

            comparison = compare_with_tei(document, project, self.options, verdict)
            verdict.details["conformance"] = comparison and comparison.to_json()
        return None

    def load(self, chosen: Sequence[Selected]) -> UsableSchemas:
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
                else has_odd_ending(request.name)
            )
            if request.data is None and (request.kind == "odd" or (request.kind == "file" and is_an_odd)):
                result = result._replace(odds=(*result.odds, request._replace(kind="odd")))
            if isinstance(schema, TeilintError):
                is_lacking = isinstance(schema, Unavailable)
                is_named = is_lacking and selected.named_by and request.kind == "file"
                lead = f"The schema named by {selected.named_by} cannot be had. " if is_named else ""
                verdict.fail(f"{lead}{schema}")
                about_schema = schema.diagnostics
                if is_lacking:
                    result = result._replace(lacking=(*result.lacking, schema.message))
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
        location = verdict.location
        with project.resolver.recording() as read:
            try:
                document = project.parse(location, data, xinclude=self.options.xinclude)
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
                if has_odd_ending(real) or is_odd(location, data):
                    return real
        return None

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
        Runner(self.project, self.options, document, self.verdict).run_libxml(dtd)


def is_of_our_kind(document: Document, schemas: UsableSchemas) -> bool:
    """Whether a file that was merely found is TEI, or is of the kind that the chosen schemas describe."""
    namespace, local = split(str(document.root.tag))
    if namespace == TEI or local.lower() in _TEI_ROOTS:
        return True
    # All kinds of XML have a DOCTYPE or xsi:schemaLocation, so those do not make a file one of ours.
    if any(each.how in ("xml-model", "oxygen") for each in document.associations):
        return True
    grammars = [schema for _, schema in schemas if schema.has_grammar]
    return any(schema.may_describe(namespace, local) for schema in grammars) if grammars else bool(schemas)

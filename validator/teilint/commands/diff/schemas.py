"""Compare two schemas: what became invalid, what became valid, and which rules differ."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from teilint.commands.diff.documents import with_documents
from teilint.conformance.changes.causes import ChangeCauses
from teilint.conformance.changes.finding import names_for, only_accepted_by
from teilint.conformance.classification.reasons import prefixes_in
from teilint.conformance.results import Change, ComparedSchema, SchemaDiff
from teilint.conformance.wording import Names
from teilint.display import shortened
from teilint.findings import TeilintError
from teilint.odd import Customisation
from teilint.project.file_kind import SCHEMA_ENDINGS
from teilint.relaxng.grammar import Grammar
from teilint.resources import TeiSource, TeiSources
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.session.options import Options
from teilint.session.selection import tei_source_for
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress


class _OneRelease(TeiSources):
    """Answers with one source for any release, so that a pinned ODD can be tried on another."""

    source: str

    def find(self, name: str, base: str | None = None) -> TeiSource:
        return super().find(self.source) if self.release_named(name) else super().find(name, base)


class _Side(NamedTuple):
    """Only an ODD has a `customisation`. `files` are those that it is made from."""

    label: ComparedSchema
    schema: LoadedSchema
    grammar: Grammar
    customisation: Customisation | None
    files: Collection[str]


def _side(session: Session, wanted: str | Request, source: str | None) -> _Side:
    if isinstance(wanted, Request):
        name, request = wanted.name, wanted
    else:
        name, request = wanted, session.request_for(wanted)
    if request.kind == "odd" and name.endswith(SCHEMA_ENDINGS):
        request = request._replace(kind="file")
    store, forced_source = session.store_for(request), tei_source_for(Options(), source)
    compiler = store.compiler(request if forced_source is None else request._replace(tei_source="current"))
    if forced_source is not None:
        compiler.sources = sources = _OneRelease(store.resolver)
        sources.source = forced_source
    with store.resolver.recording() as read:
        customisation = None if request.kind == "file" else compiler.customisation()
        compiled = compiler.of_customisation(customisation) if customisation else compiler.compiled()
    if forced_source is not None and not compiler.sources_used:
        raise TeilintError(
            f"{request.name} takes nothing from a TEI release, so none can be put in its place."
        )
    if compiled.grammar is None:
        raise TeilintError(f"{request.name} has no RELAX NG grammar. Compare two ODDs or RELAX NG schemas.")
    label, schema = ComparedSchema(shortened(name), compiled.tei), LoadedSchema(compiled, "", store.resolver)
    return _Side(label, schema, Grammar(compiled.grammar), customisation, read.keys())


def diff_schemas(
    session: Session,
    old: str | Request,
    new: str | Request,
    old_source: str | None = None,
    new_source: str | None = None,
    *,
    documents: Sequence[str] = (),
    progress: OnProgress | None = None,
) -> SchemaDiff:
    """Compare two schemas. A source that is given for one side overrides that ODD's own.

    With `documents`, which are files and folders, it has only the changes that break some of them.
    """
    was, now = _side(session, old, old_source), _side(session, new, new_source)
    odds = [side.customisation for side in (was, now) if side.customisation]
    names = names_for(was.grammar, {ns: prefix for odd in odds for ns, prefix in prefixes_in(odd).items()})
    lost = _only_in(was, now, names, is_gain=False)
    old_rules, new_rules = _assertions(was.schema), _assertions(now.schema)
    result = SchemaDiff(
        was.label,
        now.label,
        False if any(change.witness for change in lost) else None if lost else True,
        lost,
        () if documents else _only_in(now, was, names, is_gain=True),
        sorted({name for key, name in new_rules.items() if key not in old_rules}),
        sorted({name for key, name in old_rules.items() if key not in new_rules}),
    )
    if not documents:
        return result
    return with_documents(
        result, session, (was.schema, now.schema), {*was.files, *now.files}, documents, progress
    )


def _only_in(wide: _Side, narrow: _Side, names: Names, *, is_gain: bool) -> tuple[Change, ...]:
    causes = (
        wide.customisation and narrow.customisation and ChangeCauses(wide.customisation, narrow.customisation)
    )
    return tuple(
        only_accepted_by(
            wide.grammar, narrow.grammar, is_gain=is_gain, names=names, cause_of=causes.of if causes else None
        )
    )


def _assertions(schema: LoadedSchema) -> dict[tuple[str, ...], str]:
    """Each Schematron assertion's name, by its context, variables, test and severity."""
    if (rules := schema.rules) is None:
        return {}
    found = {}
    for rule in rules.rules:
        parts = rules.parts[rule.first : rule.stop]
        variables = [part.code.sch or part.code.xslt for part in parts if part.kind == "let"]
        for part in (part for part in parts if part.kind == "assertion"):
            pieces = (rule.context, *variables, part.test, part.severity)
            found[tuple(" ".join(piece.split()) for piece in pieces)] = part.name
    return found

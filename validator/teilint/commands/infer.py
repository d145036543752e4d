"""Write the ODD that a corpus implies, once it is shown to keep every valid document valid."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from teilint.commands.lint.odd import lint_odd
from teilint.conformance.results import Reason
from teilint.documents import Document
from teilint.findings import Severity, Span, TeilintError, say
from teilint.findings.crash import HOW_TO_REPORT
from teilint.findings.remarks import Remark, Remarks
from teilint.inference.plan import OddPlan
from teilint.inference.stock import StockTei
from teilint.inference.usage import CorpusUsage
from teilint.inference.writing import write_inferred_odd
from teilint.namespaces import TEI, split
from teilint.project.file_kind import WHOLE_ROOTS, is_odd
from teilint.relaxng.grammar import Grammar
from teilint.resources import TeiSource, TeiSources, is_url, write_atomically
from teilint.resources.files.overwriting import first_clash, occupant
from teilint.resources.files.paths import relative_path
from teilint.schemas.request import TEI_ALL, Request
from teilint.session.corpus import Corpus, judge, note_failure
from teilint.session.project import Project
from teilint.session.selection import tei_source_for
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress

_A_FAULT = f"This is a fault in teilint, so nothing was written. {HOW_TO_REPORT}"


class Inferred(NamedTuple):
    """The result of `infer`. Of the `documents`, `valid` pass; `not_adopted` has the others' errors.

    `skipped` are files of another kind, and `unread` those that could not be read. `warnings` are about
    the ODD. `elements` counts TEI's, and `extensions` names the additions. `slips` are in the ODD's lists of
    values, and `unlisted_slips` in attributes that it leaves open.
    """

    odd: bytes
    tei: str | None
    documents: int
    valid: int
    elements: int
    extensions: list[str]
    removed_attributes: int
    slips: list[Remark]
    unlisted_slips: list[Remark]
    not_adopted: list[Remark]
    skipped: list[Remark]
    unread: list[Remark]
    warnings: list[Remark]


def infer_odd(
    session: Session,
    paths: Sequence[str],
    output: str | None = None,
    *,
    replace: bool = False,
    keep_attributes: bool = False,
    progress: OnProgress = lambda done, total: None,
) -> Inferred:
    """Infer an ODD. The documents are read twice: to survey them, and to check them against it."""
    if output is not None:
        _refuse_to_replace(output, replace)
    corpus = Corpus(session, paths)
    project = session.project(corpus.targets[0].path)
    wanted, source, warnings = _source(session, project)
    stock = project.store.schema(request := Request("exemplar", TEI_ALL, wanted))
    assert stock.compiled.grammar is not None
    tei = StockTei(project.store.compiler(request).customisation(), Grammar(stock.compiled.grammar))

    reader, usage = _CorpusReader(corpus, output, progress), CorpusUsage(tei)
    counted: set[str] = set()
    for document, shared in reader.documents(0):
        usage.add(document, shared & counted)
        counted |= shared
    skipped, unread = list(reader.skipped), list(reader.unread)
    if not usage.documents:
        first = next((f" {each.place and each.place.file}: {each.wording}" for each in unread + skipped), "")
        raise TeilintError(f"There is no TEI document to infer an ODD from.{first}")

    plan = OddPlan(usage, keeps_attributes=keep_attributes)
    name = os.path.abspath(output or "inferred.odd")
    odd = write_inferred_odd(plan, _ident(name), _pin(project.store.sources, source, name))
    request = Request("odd", name, wanted, data=odd)
    extensions = [*plan.extensions.idents, *plan.extensions.attribute_idents]
    warnings += _require_conformance(session, project, request, {split(each)[1] for each in extensions})
    ours = project.store.schema(request)
    valid, not_adopted = 0, Remarks()
    for document, _ in reader.documents(1):
        judgement = judge(project, ours, document)
        valid += judgement.is_valid
        if not judgement.is_valid and judgement.is_worse_than(judge(project, stock, document, any_root=True)):
            findings = [each.sample for each in judgement.errors + judgement.unevaluated]
            raise TeilintError(
                f"The inferred ODD refuses a document that TEI accepts. {_A_FAULT}", findings[:3]
            )
        judgement.note_in(not_adopted)
    if output is not None:
        _refuse_to_replace(output, replace)
        write_atomically(Path(output), odd)
    return Inferred(
        odd=odd,
        tei=stock.compiled.tei,
        documents=usage.documents,
        valid=valid,
        elements=len(plan.required.selected),
        extensions=[
            *(f"<{plan.extensions.shown(each)}>" for each in plan.extensions.idents),
            *(f"@{plan.extensions.shown(each)}" for each in plan.extensions.attribute_idents),
        ],
        removed_attributes=0 if keep_attributes else plan.removed_attributes,
        slips=list(plan.slips(in_lists=True)),
        unlisted_slips=list(plan.slips(in_lists=False)),
        not_adopted=list(not_adopted),
        skipped=skipped,
        unread=unread,
        warnings=warnings,
    )


class _CorpusReader:
    """Reads a corpus. A file that another includes is read there, unless it is a whole document."""

    def __init__(self, corpus: Corpus, output: str | None, progress: OnProgress) -> None:
        self._corpus, self._progress = corpus, progress
        self._output = output if output and occupant(output) == "file" else None
        self._protect(corpus.parts)
        self.skipped, self.unread = Remarks(), Remarks()

    def documents(self, passes_done: int) -> Iterator[tuple[Document, set[str]]]:
        """Each with those of its files that other documents may have too."""
        corpus, total = self._corpus, len(self._corpus.targets)
        for number, target in enumerate(corpus.targets):
            self._progress(passes_done * total + number, 2 * total)
            location = corpus.location(target)
            is_part, document = corpus.is_part(location), None
            try:
                with corpus.session.project(location).resolver.recording() as read:
                    document = corpus.read(location)
            except TeilintError as error:
                if not is_part:
                    note_failure(self.unread, location, error)
            if target.found and is_odd(location, document.text.string if document else ""):
                self.skipped.add(say("corpus.odd"), Span(location, 0))
                continue
            self._protect([location])
            if document is None or (is_part and document.root.tag not in WHOLE_ROOTS):
                continue
            if split(str(document.root.tag))[0] == TEI:
                yield document, set(filter(corpus.is_part, read))
            else:
                self.skipped.add(say("corpus.not-tei"), Span(location, 0))

    def _protect(self, locations: Iterable[str]) -> None:
        if self._output and first_clash([self._output], locations):
            raise TeilintError(f"{self._output} is one of the documents, so it is not overwritten.")


def _refuse_to_replace(output: str, replace: bool) -> None:
    if (there := occupant(output)) == "folder":
        raise TeilintError(f"{output} is a folder. Give the name of a file, such as project.odd.")
    if there == "file" and not replace:
        raise TeilintError(f"{output} exists already. Choose another name, or use --force to replace it.")


def _source(session: Session, project: Project) -> tuple[str, TeiSource, list[Remark]]:
    """Its name and the source. Unless one is asked for, the starter stands in for a release."""
    sources, wanted = project.store.sources, tei_source_for(session.options, project.config.tei_source)
    try:
        return wanted or "current", sources.find(wanted or "current"), []
    except TeilintError:
        if wanted:
            raise
        return "starter", sources.find("starter"), [Remark(say("infer.stood-in"))]


def _pin(sources: TeiSources, source: TeiSource, odd: str) -> str:
    """The release, if its name leads to the very same source. That of a file may not."""
    with suppress(TeilintError):
        if sources.release_named(source.release) and sources.find(source.release).digest == source.digest:
            return source.release if source.release == "starter" else f"tei:{source.release}"
    if is_url(source.location):
        return source.location
    path = Path(relative_path(source.location, os.path.dirname(odd)))
    return path.as_uri() if path.is_absolute() else quote(path.as_posix())


def _ident(path: str) -> str:
    words = re.findall("[A-Za-z][A-Za-z0-9_-]*", Path(path).stem)
    return "_".join(words) or "inferred"


def _require_conformance(
    session: Session, project: Project, request: Request, added: set[str]
) -> list[Remark]:
    """`added` are the local names of the extensions. Returns what lint has to say."""
    if project is not session.project_of(request):  # The documents' configuration may map the source.
        options = session.options._replace(config=project.config.path)
        session = Session(options, session.files, cache=session.resolver.cache)
    result = lint_odd(session, request)
    found = result.classification
    if found is None:
        raise TeilintError(
            f"The inferred ODD cannot be used. {_A_FAULT} {' '.join(result.report.not_checked)}"
        )

    def is_meant(reason: Reason) -> bool:
        if reason.effect != "undetermined":
            return bool(added) and reason.effect == "clean"
        # No witness can be made in a namespace whose name is not ASCII.
        prefix, _, local = reason.name.rpartition(":")
        return bool(prefix) and local in added

    if faults := [each for each in found.reasons if not is_meant(each)]:
        reasons = "".join(f"\n{each.message}" for each in faults[:3])
        raise TeilintError(f"The inferred ODD may allow more of TEI than TEI does. {_A_FAULT}{reasons}")
    findings = (each.diagnostic for each in result.report.findings if each.severity is not Severity.INFO)
    return [Remark(each.wording, each.span) for each in findings]

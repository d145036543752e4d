"""An editor's slow work: checking a text, finding what includes it, and fixing it."""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from teilint.assist.checking.review import Review
from teilint.assist.editing.buffers import EditorBuffers, as_bytes, declared_encoding, text_of
from teilint.assist.editing.context import EditingContexts
from teilint.assist.editing.includers import Includers
from teilint.assist.editing.prolog import has_whole_root, opening_of, parsed_opening
from teilint.commands.lint.odd import lint_odd
from teilint.display import shortened
from teilint.documents import NotWellFormed
from teilint.documents.differences import Replacement, differences
from teilint.documents.encoding import codec_of, decode, doubts
from teilint.findings import Diagnostic, Severity, TeilintError
from teilint.findings.results import Report
from teilint.project.file_kind import (
    has_document_ending,
    is_odd,
    is_other_text,
    is_surely_meant,
    may_be_document,
)
from teilint.project.walk import Target
from teilint.reports.baseline.file import Baseline
from teilint.resources import DISK, Resource, is_url
from teilint.resources.dependencies import place_of
from teilint.session import selection
from teilint.session.document_check import is_of_our_kind
from teilint.session.filters import RuleFilter
from teilint.session.merge_warnings import WarningMerger
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.results import Checked, failed
from teilint.session.session import Session
from teilint.session.verdict import Verdict

# What a complete TEI document may lack because the one that includes it provides it.
_PROVIDED = ("undeclared-entity", "undeclared-prefix", "wrong-root", "no-schema-spec")
_MOST_INCLUDING = 8
_NOT_TEI = Review("skipped", notes=("This is not a TEI document.",), may_be_part=True)
_HEAD_BYTES = 2048


class Reviewer:
    def __init__(self, options: Options, buffers: EditorBuffers, baseline: str | None = None) -> None:
        self.buffers = buffers
        self._session = Session(options._replace(excerpts=baseline is not None), self.buffers)
        self._baseline = baseline
        self._merger = WarningMerger(self._session)
        self._includers = Includers()

    def review(self, path: str) -> Review:
        """Check a document or an ODD. It never raises."""
        session = self._session
        session.refresh()
        with session.resolver.recording() as read:
            try:
                review = self._review(path)
            except Exception as error:
                review = self._of(failed(path, error))
        local = {key: each for key, each in {**review.dependencies, **read}.items() if _is_local(key)}
        places = defaultdict(list)
        for key in local:
            places[self.buffers.identity(place_of(key))].append(key)
        return review._replace(dependencies=local, places=places)

    def including_documents(self, path: str, roots: Sequence[str]) -> list[tuple[str, str]]:
        """The outermost documents and ODDs that seem to include it, each with the direct includer."""
        self._session.refresh()
        self._includers.roots = roots
        found: dict[str, str] = {}
        with suppress(TeilintError):
            project = self._session.project(path)
            pending = [(each.path, each.path) for each in self._includers.of(path, project)]
            seen = {path, *(each for each, _ in pending)}
            while pending and len(found) < _MOST_INCLUDING:
                current, first = pending.pop(0)
                outer = [each.path for each in self._includers.of(current, project) if each.path != path]
                if not outer or has_whole_root(text_of(current, project.resolver)):
                    found[self.buffers.name_of(current) or current] = first
                pending += [(each, first) for each in outer if each not in seen]
                seen.update(outer)
            found |= {odd: odd for odd in self._odds_that_read(path, project)}
        return list(found.items())

    def safe_fixes(self, path: str, including_documents: list[str]) -> list[Replacement]:
        """The changes that the safe fixes make to an open text. Raises TeilintError."""
        from teilint.commands.fix.one_file import fixed_document, fixed_odd

        session = self._session
        session.refresh()
        if is_odd(including_documents[0], text_of(including_documents[0], session.resolver)):
            new = fixed_odd(session, path, including_documents[0])
        else:
            new = fixed_document(session, path, including_documents)
        if new is None:
            return []
        return differences(as_bytes(self.buffers.texts[path]).decode(), new.decode())

    def prepare(self, path: str) -> None:
        """Put into the cache what the first completion under its schemas would have to wait for."""
        from teilint.assist.completion.descriptions import SchemaDescriptions

        contexts = EditingContexts(self._session.options, self.buffers)
        contexts.set_includer(path, None)
        context = contexts.of(path)
        for request, schema in context.grammars:
            SchemaDescriptions(request, schema, context.project.store_for(request))

    def _odds_that_read(self, path: str, project: Project) -> list[str]:
        """A part of an ODD may also be reached by <specGrpRef>."""
        text = text_of(path, project.resolver)
        if "specGrp" not in text or is_odd("", text):
            return []
        options = self._session.options
        odds = selection.configured_odds(options, project.config) if not options.odd else []
        requests = [each.request for each in odds] or [self._session.request_for(options.odd or path)]
        others = (request for request in requests if request.kind == "odd" and request.name != path)
        return [request.name for request in others if path in project.load(request).dependencies]

    def _review(self, path: str) -> Review:
        project = self._session.project(path)
        with project.resolver.recording() as read:
            try:
                text = text_of(path, project.resolver)
            except TeilintError:  # The check says why a file that is not open cannot be read.
                review = self._of(self._checked(path, project))
            else:
                review = self._by_kind(path, text, project)
        return review._replace(dependencies={**review.dependencies, **read})

    def _by_kind(self, path: str, text: str, project: Project) -> Review:
        is_governing = any(choice.odd == path for choice in project.config.choices)
        if path in self.buffers.texts and project.config.exclude.match(path) and not is_governing:
            note = f"This file is not checked: {shortened(project.config.path or '')} excludes it."
            is_ours = self._is_ours(path, text, project)
            return Review("skipped", notes=(note,), is_excluded=is_ours, may_be_part=True)
        if is_governing or is_odd(path, text):
            review = self._linted(path, project)
        elif self._is_ours(path, text, project):
            review = self._of(self._checked(path, project))
            if review.is_cut_short and is_other_text(path, project.config, text.encode(errors="replace")):
                return _NOT_TEI
        else:
            return _NOT_TEI
        lacks = any(each.file == path and each.rule in _PROVIDED for each in review.findings)
        may_be_part = lacks or not has_whole_root(text)
        return self._with_encoding(path, review, project)._replace(may_be_part=may_be_part, needs_whole=lacks)

    def _is_ours(self, path: str, text: str, project: Project) -> bool:
        """As for a file that is found in a folder, but also if it is not well-formed."""
        prolog, root = opening_of(text)
        if is_surely_meant(path, project.config):
            return True
        if not has_document_ending(path) and not text.lstrip("\ufeff \t\r\n").startswith("<"):
            return False
        opening = parsed_opening(path, prolog, root, project)
        if is_of_our_kind(opening, []):
            return True
        chosen = selection.prescribed(path, self._session.options, project.config)
        loaded = [(each, project.follow(each.request)[1]) for each in chosen]
        if not may_be_document(path, project.config) or any(path in each.dependencies for _, each in loaded):
            return False
        usable = [(s, each.schema) for s, each in loaded if not isinstance(each.schema, TeilintError)]
        return len(usable) < len(chosen) or is_of_our_kind(opening, usable)

    def _checked(self, path: str, project: Project) -> Checked:
        """Naming the project keeps the results of single keystrokes out of the cache."""
        target = Target(path)
        checked = self._session.check(target, project=project)
        assert checked.report is not None
        report = Report((checked.report,))
        if self._baseline:
            data = self._session.resolver.read_location(self._baseline).data
            report = Baseline.parse(self._baseline, data).applied(report)
        return checked._replace(report=self._merger.merged(report, {target: checked}).files[0])

    def _linted(self, path: str, project: Project) -> Review:
        with project.resolver.recording() as read:
            result = lint_odd(self._session, self._session.request_for(path))
        review = self._of(Checked(result.report, parts=tuple(filter(_is_local, read))))
        if any(each.severity is Severity.ERROR and not is_url(each.file) for each in review.findings):
            review = review._replace(not_checked=())  # It would only repeat them.
        found = result.classification
        kind = (f"Its classification is “{found.classification}”.",) if found else ()
        return review._replace(is_odd=True, notes=(*kind, *review.notes))

    def _with_encoding(self, path: str, review: Review, project: Project) -> Review:
        buffers, most = self.buffers, project.limits.max_bytes
        texts = [each for each in buffers.texts if each == path or buffers.identity(each) in review.parts]
        found = [finding for each in texts for finding in _encoding_findings(each, buffers.texts[each], most)]
        if not found:
            return review
        verdict = Verdict(path, path, project.config, RuleFilter(self._session.options))
        verdict.findings += found
        graded = [each.diagnostic for each in verdict.report((), excerpts=False).findings]
        review = review._replace(findings=(*graded, *review.findings))
        return review._replace(verdict="invalid") if verdict.valid is False else review

    def _of(self, checked: Checked) -> Review:
        report = checked.report
        assert report is not None

        @cache
        def full(name: str) -> str:
            location = self.buffers.location_of(name)
            return (not is_url(location) and self.buffers.name_of(location)) or location

        def placed(finding: Diagnostic) -> Diagnostic:
            """Its words keep the short names."""
            whole = finding.relocated(full)
            return whole._replace(wording=finding.wording.relocated(shortened))

        findings = tuple(placed(each.diagnostic) for each in report.findings)
        return Review(
            "none" if report.valid is None else "valid" if report.valid else "invalid",
            findings,
            tuple(map(placed, checked.schema_findings)),
            tuple(dict.fromkeys(each.name for each in report.schemas)),
            tuple(each.hash for each in report.schemas),
            report.not_checked,
            report.notes,
            sum(report.omitted.values()),
            any(each.is_fatal for each in (*findings, *checked.schema_findings)),
            parts=tuple(self.buffers.identity(each) for each in checked.parts if _is_local(each)),
            dependencies=checked.dependencies,
        )


def _encoding_findings(path: str, text: str, max_bytes: int) -> list[Diagnostic]:
    """The findings about the encoding of a text's saved file, which the open text cannot show.

    None once the text declares something else than the file does.
    """
    try:
        saved = Resource(path, DISK.read(path, max_bytes))
    except TeilintError:
        return []
    head, declared = saved.data[:_HEAD_BYTES], declared_encoding(text)
    readings = (head.decode(codec, "replace") for codec in ("utf-8", codec_of(head)))
    if declared != next(filter(None, map(declared_encoding, readings)), None):
        return []
    try:
        decode(saved)
    except NotWellFormed as error:
        return list(error.diagnostics)
    return doubts(saved)


def _is_local(key: str) -> bool:
    return os.path.isabs(place_of(key))

"""The check of an upload's documents, one by one. It is `teilint check` in steps."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from teilint.commands.check import report_of
from teilint.commands.contents import is_schema
from teilint.findings import Finding, TeilintError
from teilint.findings.results import FileReport, Report
from teilint.project.file_kind import NO_DOCUMENT_TO_CHECK
from teilint.project.walk import Target
from teilint.service.http.problems import Problem
from teilint.service.uploads.files import UPLOAD, below
from teilint.service.uploads.redaction import PathRedactor, UploadRedactor
from teilint.service.workers.jobs import ONLY_ODD
from teilint.service.workers.work import Work
from teilint.session.results import Checked, no_verdict
from teilint.session.selection import Selected

_INCLUDED = "included"
_AS_SENT = UploadRedactor((), {})


class UploadCheck:
    """An upload's check. Making one finds the documents, and refuses an unusable ODD given for all."""

    def __init__(self, work: Work) -> None:
        self._work, self._job, self._session = work, work.job, work.session
        if self._job.project is None:
            self._targets = [Target(self._location_of(each.name)) for each in self._job.documents]
        else:
            self._targets = self._found()
            self._apply_odd_paths()
            self._require_usable(self._targets[0])
        work.facts["total"] = len(self._targets)
        self._announce("start", total=len(self._targets))

    def _found(self) -> list[Target]:
        paths = [*map(self._work.location, self._job.paths)] or [below(UPLOAD, self._work.files.top or "")]
        if not (targets := self._session.search(paths).targets):
            raise _no_document()
        return targets

    def _apply_odd_paths(self) -> None:
        """As --odd and --schema."""
        work, session = self._work, self._session
        paths = tuple(
            work.odd().name if path == ONLY_ODD else work.location(path) for path in self._job.odd_paths
        )
        if len(paths) == 1 and not is_schema(paths[0], session.resolver):
            session.options = session.options._replace(odd=paths[0])
        else:
            session.options = session.options._replace(schemas=paths)

    def _require_usable(self, target: Target) -> None:
        session, chosen = self._session, self._given(target)
        with suppress(TeilintError):  # The check will say that the configuration cannot be read.
            if self._job.odd_paths:
                chosen = session.project(target.path).prescribed(target.path, session.options)
        for selected in chosen:
            self._work.schema(selected.request, target.path)

    def _location_of(self, name: str) -> str:
        """The operator's rules see a lone document as a file of their own project."""
        odd, operator = self._job.odd, self._session.operator
        is_operators = odd.kind == "configured" if odd else bool(operator.prescribed(name))
        return below(operator.folder if is_operators and operator.folder else UPLOAD, name)

    def document(self, number: int, failure: str | None = None) -> Checked:
        """A document's result, redacted here: only this worker knows which server folders it may name."""
        work, target = self._work, self._targets[number]
        checked = no_verdict(target.path, failure) if failure else self._checked(number)
        work.facts |= {"log": checked.fault} if checked.fault else {}
        redactor, report = work.redactor(PathRedactor), checked.report
        checked = checked._replace(
            report=report and redactor.report(report)._replace(dependencies=report.dependencies),
            schema_findings=tuple(
                redactor.finding(Finding.of(each)).diagnostic for each in checked.schema_findings
            ),
        )
        if self._job.report == "ndjson" and checked.report:
            self._announce("file", file=self._shown(checked.report, number).to_json())
        elif self._job.report == "ndjson":
            self._announce("skipped", path=_AS_SENT.text(target.path))
        return checked

    def _checked(self, number: int) -> Checked:
        target, session = self._targets[number], self._session
        session.last_default, session.was_default_refused, session.names = None, False, {}
        if self._job.project is None:
            checked = self._checked_alone(target, *self._job.documents[number])
        else:
            checked = session.check(target, chosen=self._given(target))
        if report := checked.report:
            report = report._replace(notes=(*report.notes, *self._notes(target, checked)))
        skipped = _INCLUDED if session.was_default_refused and target.found else checked.skipped
        return checked._replace(report=report, skipped=skipped)

    def _notes(self, target: Target, checked: Checked) -> Iterator[str]:
        session, operator = self._session, self._session.operator
        if (
            session.last_default
            and operator.config.choices
            and not session.project(target.path).config.choices
        ):
            yield f"The project's configuration has no rules for a file called {target.path}. Choose an ODD."
        if session.files.covers(session.options.tei_source or "") and any(
            map(operator.is_allowed, checked.odds)
        ):
            yield "tei_source is not applied: the server's own ODDs take only a release."

    def _given(self, target: Target) -> list[Selected]:
        session, odd = self._session, self._job.odd
        with suppress(TeilintError):  # The check will say that the configuration cannot be read.
            if odd:
                request = session.request_of(odd, session.project(target.path).config)
                return [Selected(request, "given with the document", session.options.phase)]
        return []

    def _checked_alone(self, target: Target, name: str, data: bytes) -> Checked:
        """Here a schema that the server chooses, and cannot use, is a failure of the request."""
        session, operator = self._session, self._session.operator
        session.names[target.path] = name
        chosen = self._given(target) or operator.prescribed(name)
        for selected in chosen:
            self._work.schema(selected.request)
        checked = session.check(target, data, chosen=chosen)
        if checked.lacking and session.last_default:
            self._work.schema(session.last_default)
        return checked

    def report(self, results: Sequence[Checked]) -> bytes:
        work = self._work
        if self._job.project is None:
            # Their names are mere labels, and may be the same.
            numbered = [(each.report, number) for number, each in enumerate(results) if each.report]
            about_schemas = dict.fromkeys(finding for each in results for finding in each.schema_findings)
            report = Report((), (), tuple(map(Finding.of, about_schemas)))
        else:
            report = report_of(self._session, _without_parts(dict(zip(self._targets, results, strict=True))))
            numbered = [(file, 0) for file in report.files]
        skipped = {_AS_SENT.text(path): why for path, why in report.skip_reasons.items()}
        report = Report(
            tuple(self._shown(file, number) for file, number in numbered),
            tuple(skipped),
            tuple(map(_AS_SENT.finding, report.schema_findings)),
            skipped,
        )
        if not report.files:  # An empty report would pass for a good one.
            raise _no_document(skip_reasons=dict(report.skip_reasons))
        work.facts["verdicts"] = [file.valid for file in report.files]
        if self._job.report == "ndjson":
            return _line("report", report=report.to_json()).encode()
        return work.rendered(report)

    def _shown(self, report: FileReport, number: int) -> FileReport:
        data = self._job.documents[number].data if self._job.project is None else None
        return self._work.with_text(_AS_SENT.report(report), report.path, data)

    def _announce(self, event: str, **fields: Any) -> None:
        if self._job.report == "ndjson":
            self._work.facts["line"] = _line(event, **fields)


def _without_parts(results: dict[Target, Checked]) -> dict[Target, Checked]:
    """A file for which the server has no schema needs none if it was checked as part of another."""
    parts = {part for result in results.values() for part in result.parts}
    return {
        target: each._replace(report=None) if each.skipped == _INCLUDED and target.path in parts else each
        for target, each in results.items()
    }


def check_one(work: Work) -> bytes:
    """The report on a single document, for which all the steps are one."""
    check = UploadCheck(work)
    return check.report([check.document(0)])


def _no_document(**more: Any) -> Problem:
    return Problem(400, "bad-request", f"{NO_DOCUMENT_TO_CHECK} Name any other with ?path=.", **more)


def _line(event: str, **fields: Any) -> str:
    return json.dumps({"event": event, **fields}) + "\n"

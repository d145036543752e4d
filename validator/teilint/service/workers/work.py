"""What every task needs in a worker: the request's files, its ODD, and answers without our own paths."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from teilint.commands.contents import contents_of
from teilint.conformance.results import Classification
from teilint.findings import Diagnostic, Severity, Span, TeilintError, say
from teilint.findings.results import FileReport, Report
from teilint.phrasing import did_you_mean, listing, quoted
from teilint.reports import render
from teilint.reports.formats import text
from teilint.reports.text.lines import failures
from teilint.resources import Dependencies, Missing, TeiSources, Unavailable
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from teilint.service.http.problems import Problem, bad_request
from teilint.service.settings import ServiceSettings
from teilint.service.uploads.archives import unzipped
from teilint.service.uploads.files import UPLOAD, below, path_in
from teilint.service.uploads.folders import Folder, FolderEntry, gathered, require_a_tree
from teilint.service.uploads.redaction import PathRedactor, UploadRedactor, server_folders, text_of
from teilint.service.uploads.session import UploadProject, UploadSession
from teilint.service.workers.jobs import ONLY_ODD, Job, SentProject
from teilint.session.session import Session


class UnusableOdd(Problem):
    def __init__(self, report: FileReport, **more: Any) -> None:
        findings = [finding.to_json() for finding in report.findings]
        super().__init__(422, "unusable-odd", report.not_checked[0], findings=findings, **more)
        self.report = report


class Work:
    """A worker's current job and its session. `facts` go to the server with the answer."""

    def __init__(self, session: UploadSession, settings: ServiceSettings) -> None:
        self.session = session
        self.files = session.files
        self.facts: dict[str, Any] = {}
        # What the operator's session has read in this step, and an answer might name.
        self.operator_dependencies: Dependencies = {}
        self._settings = settings
        self._known_folders = [session.operator.folder, *server_folders()]

    def begin(self, job: Job) -> None:
        self.job = job
        self._odd: Request | None = None
        self.files.replace(job.project and self._unpacked(job.project))
        self.session.offered.watched = job.watched
        choices: dict[str, Any] = {"phase": job.odd and job.odd.phase, "excerpts": job.report == "text"}
        choices.update(job.choices)
        if (source := choices.get("tei_source")) and not TeiSources.release_named(source):
            if job.odd and job.odd.kind == "configured":
                raise bad_request("The server's own ODDs take only a release as their tei_source.")
            choices["tei_source"] = self.location(source)
        self.session.begin(choices, job.hosts)

    def _unpacked(self, project: SentProject) -> Folder:
        folder = unzipped(project.archive, self._settings.archive_limits) if project.archive else {}
        folder |= gathered((file.name, FolderEntry("file", file.data)) for file in project.files)
        require_a_tree(folder)
        return folder

    def location(self, path: str) -> str:
        """Of a file or folder of the project. Its path may leave out a folder that holds everything."""
        spellings = [path, f"{self.files.top}/{path}"] if self.files.top else [path]
        if found := next(filter(self.files.kind, (below(UPLOAD, each) for each in spellings)), None):
            return found
        paths = self.files.folder or ()
        namesake = next((each for each in paths if each.endswith(f"/{path}")), None)
        advice = f' Did you mean "{namesake}"?' if namesake else did_you_mean(path, paths)
        raise bad_request(f"The upload has no file {quoted(path, 200)}.{advice}")

    def odd(self) -> Request:
        """The job's one ODD, which is known to be usable."""
        request, *others = requests = self.odds()
        if others:
            raise _ask_which([each.name for each in requests])
        self.schema(request)
        return request

    def odds(self) -> list[Request]:
        """The ODDs that the job names, else those of the project's configuration, else its only one."""
        session, job = self.session, self.job
        if job.odd:
            return [session.request_of(job.odd, session.project().config)]
        names = [self.location(path) for path in job.odd_paths if path != ONLY_ODD]
        if not names:
            choices = session.config(below(UPLOAD, self.files.top or "")).choices
            names = [choice.odd for choice in choices if choice.odd] or [self._only_odd()]
        return [session.completed(session.request_for(name)) for name in dict.fromkeys(names)]

    def _only_odd(self) -> str:
        found = contents_of(self.session, self.files.locations()).odds
        odds = [odd.path for odd in found if not odd.used_by_other] or [odd.path for odd in found]
        if not odds:
            raise bad_request("The upload has no ODD: none of its files has a <schemaSpec>.")
        if len(odds) > 1:
            raise _ask_which(odds)
        return odds[0]

    @contextmanager
    def session_for(self, request: Request) -> Iterator[Session]:
        """The session in which to work on an ODD: the operator's or the upload's."""
        project, operator = self.session.project_of(request), self.session.operator
        assert isinstance(project, UploadProject)
        if project.is_operators(request):
            with operator.disk.opened():
                yield operator.session
        else:
            yield self.session

    def schema(self, request: Request, near: str | None = None) -> LoadedSchema:
        """The loaded schema, or a Problem if it cannot be used. `near` is the document that it is for."""
        self._odd = request
        project = self.session.project(near) if near else self.session.project_of(request)
        schema = project.load(request).schema
        if isinstance(schema, LoadedSchema):
            return schema
        if request.kind == "exemplar" and isinstance(schema, Unavailable):
            if isinstance(schema, Missing):
                raise Problem(404, "unknown-odd", self.redactor().text(schema.message))
            if "tei_source" not in dict(self.job.choices):
                raise Problem(503, "no-tei-source", self.redactor().text(schema.message))
        message = say("unusable-odd.cause", cause=schema.message)
        whole = Diagnostic("lint", message.rule, Severity.ERROR, message, Span(request.name))
        raise self.unusable(TeilintError(schema.message, schema.diagnostics or [whole]))

    def unusable(self, error: TeilintError) -> UnusableOdd:
        report = FileReport(
            self._odd.name if self._odd else UPLOAD, None, error.findings, (), (error.message,)
        )
        odd_text = self._odd and self.text_of(self._odd.name, self._odd.data)
        return UnusableOdd(self.redactor().report(report), **({"text": odd_text} if odd_text else {}))

    def text_of(self, location: str, data: bytes | None = None) -> str | None:
        """The text of an uploaded file, if texts are asked for."""
        if not self.job.with_text:
            return None
        data = self.files.contents.get(self.files.real_path(location)) if data is None else data
        return None if data is None else text_of(data)

    def with_text(self, report: FileReport, location: str, data: bytes | None = None) -> FileReport:
        found = self.text_of(location, data)
        return report if found is None else report._replace(details={**report.details, "text": found})

    def rendered(self, report: Report, classifications: Mapping[str, Classification] | None = None) -> bytes:
        if self.job.report != "text":
            return render(report, self.job.report).encode(errors="backslashreplace")
        # The command line prints the failures on standard error, which HTTP does not have.
        words = failures(report) + text.render(report, classifications=classifications)
        return words.encode(errors="backslashreplace")

    def redactor(self, kind: type[PathRedactor] = UploadRedactor) -> PathRedactor:
        own = self.session.operator.folder
        files = (
            each for each in self.operator_dependencies if os.path.isabs(each) and not self.files.covers(each)
        )
        outside = {os.path.dirname(file) for file in files if not (own and Path(file).is_relative_to(own))}
        return kind([*self._known_folders, *outside], self.session.names)


def _ask_which(odds: Iterable[str]) -> Problem:
    paths = [path_in(UPLOAD, odd) or odd for odd in odds]
    return bad_request(f"The upload has several ODDs. Name one with ?odd_path=: {listing(paths)}.")

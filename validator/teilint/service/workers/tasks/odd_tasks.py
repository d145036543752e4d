"""A worker's tasks about one ODD, which is on offer or in the upload."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from teilint.commands.compile import THROUGH_TRANG, files_in_form, has_trang
from teilint.commands.lint.odd import lint_odd
from teilint.commands.pages import element_pages, reference_pages
from teilint.conformance.results import Classification
from teilint.findings.results import Report
from teilint.schemas.request import Request
from teilint.service.http.problems import Problem
from teilint.service.registry.data_folder import BundleHead, bundled
from teilint.service.uploads.files import UPLOAD, path_in
from teilint.service.uploads.folders import FolderEntry
from teilint.service.workers.work import Work
from teilint.session.session import Session


def prepare(work: Work) -> bytes:
    """Compiles the ODD, so that other workers find it in the cache."""
    work.odd()
    return b""


def lint(work: Work) -> bytes:
    """The lint report. Of several ODDs, an unusable one is reported like the others, as by the command."""
    requests = work.odds()
    if len(requests) == 1:
        work.schema(requests[0])
    reports = []
    classifications: dict[str, Classification] = {}
    for request in requests:
        with work.session_for(request) as session:
            result = lint_odd(session, request, work.job.require)
            notes = session.project_of(request).notes
        work.facts |= {"log": result.fault} if result.fault else {}
        redactor, found = work.redactor(), result.classification
        found = found and found.with_reasons(reason.relocated(redactor.text) for reason in found.reasons)
        report = result._replace(classification=found).for_programs()
        report = redactor.report(report._replace(notes=(*notes, *report.notes)))
        reports.append(work.with_text(report, request.name, request.data))
        classifications |= {report.path: found} if found else {}
    return work.rendered(Report(tuple(reports)), classifications)


def compile_schema(work: Work) -> bytes:
    """The compiled schema. An XML Schema that takes several files is a zip."""
    form = work.job.schema_language
    if form in THROUGH_TRANG and not has_trang():
        detail = f"This server cannot write {form}: it lacks Java or the extra teilint[trang]. Ask for rng."
        raise Problem(501, "no-trang", detail)

    def make(session: Session, request: Request) -> bytes:
        files = files_in_form(session.project_of(request), request, form, f"document.{form}")
        return _zipped(files) if len(files) > 1 else files.popitem()[1]

    return _cached(work, form, make)


def elements(work: Work) -> bytes:
    with work.session_for(request := work.odd()) as session:
        return json.dumps(element_pages(session, request)).encode()


def page(work: Work) -> bytes:
    data = _cached(work, "reference", lambda session, request: _zipped(reference_pages(session, request)))
    with ZipFile(BytesIO(data)) as pages:
        if work.job.name not in pages.namelist():
            raise Problem(404, "not-found", "The reference of this ODD has no such page.")
        return pages.read(work.job.name)


def _zipped(files: Mapping[str, bytes]) -> bytes:
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _cached(work: Work, kind: str, make: Callable[[Session, Request], bytes]) -> bytes:
    """What `make` gives, cached for all workers. The schema's hash covers all that the ODD rests on."""
    request = work.odd()
    kind = f"{kind} {work.schema(request).hash}"
    with work.session_for(request) as session:
        made = session.store_for(request).remembered(
            kind, request, lambda _: b64encode(make(session, request)).decode()
        )
    return b64decode(made.value)


def bundle(work: Work) -> bytes:
    """What is to be registered. One file with no choices is kept as it is, so that its id is its own hash."""
    request, odd, asked = work.odd(), work.job.odd, dict(work.job.choices)
    if odd:
        path, folder = odd.name, {odd.name: FolderEntry("file", request.data or b"")}
    else:
        path, folder = path_in(UPLOAD, request.name) or "", work.files.folder or {}
    is_alone = sum(entry.kind != "folder" for entry in folder.values()) == 1
    is_plain = is_alone and not asked
    work.facts |= {"name": path if odd else path.rpartition("/")[2], "is_plain": is_plain}
    if is_plain:
        return folder[path].data
    return bundled(BundleHead(path, asked.get("schema_spec"), asked.get("tei_source")), folder)

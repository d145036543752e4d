"""A worker's tasks for `teilint diff` and `teilint explain`."""

import json

from teilint.commands.contents import is_schema
from teilint.commands.diff.schemas import diff_schemas
from teilint.commands.explain import explain_in
from teilint.findings import TeilintError
from teilint.reports.text import explanation
from teilint.reports.text.diff import render_diff
from teilint.reports.text.terminal import Styler
from teilint.schemas.request import Request
from teilint.service.http.problems import Problem
from teilint.service.workers.jobs import ComparedSide
from teilint.service.workers.work import Work


def diff(work: Work) -> bytes:
    job = work.job
    old, new = (_request(work, side) for side in job.compared)
    # Only the operator's own ODDs are read from that disk, and no rule is run.
    with work.session.operator.disk.opened():
        result = diff_schemas(work.session, old, new, *(side.release for side in job.compared))
    name = work.redactor().text
    result = result._replace(
        old=result.old._replace(name=name(old.name)), new=result.new._replace(name=name(new.name))
    )
    if job.report == "json":
        return json.dumps(result.to_json()).encode()
    return render_diff(result, Styler(False), show_all=job.show_all).encode(errors="backslashreplace")


def _request(work: Work, side: ComparedSide) -> Request:
    session = work.session
    if side.odd:
        request = session.request_of(side.odd, session.project().config)
    else:
        request = session.completed(session.request_for(work.location(side.path)))
        request = request._replace(kind="file") if is_schema(request.name, session.resolver) else request
    try:
        work.schema(request)
    except Problem:
        if not side.release:  # Otherwise it need not be of use on its own release.
            raise
    return request


def explain(work: Work) -> bytes:
    with work.session_for(request := work.odd()) as session:
        name = work.redactor().text
        try:
            found = explain_in(session, request, work.job.name, "chosen for this request")
        except TeilintError as error:
            raise Problem(404, "unknown-name", name(error.message.partition("\n")[0])) from None
    answer = found._replace(odd=name(request.name)).to_json()
    # These are the fields that say where in the ODD something is written.
    answer["left_out"] = answer["left_out"] and name(answer["left_out"])
    if "attribute_notes" in answer:
        answer["attribute_notes"] = list(map(name, answer["attribute_notes"]))
    for field, key in (("written_at", "file"), ("changes", "text")):
        for each in answer.get(field, ()):
            each[key] = name(each[key])
    if work.job.report == "json":
        return json.dumps(answer).encode()
    return explanation.render(answer).encode(errors="backslashreplace")

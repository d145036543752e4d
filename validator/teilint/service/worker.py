"""A worker process: one job in, one answer out. It is where strangers' input is parsed and run."""

import json
import math
import os
import pickle
import signal
import sys
import traceback
from contextlib import suppress
from typing import Any

from teilint.api.serving import Desk, Unusable, text_of
from teilint.findings import Report, TeilintError
from teilint.reports import render, text
from teilint.service.jobs import Answer, Job, private_output, send
from teilint.service.settings import MEGABYTE

_GRACE_SECONDS = 5


def answer(desk: Desk, job: Job) -> Answer:
    before = desk.cache.compilations
    try:
        desk.begin(job.odd, {**dict(job.choices), "excerpts": job.form == "text"})
        result = _done(desk, job)
    except TeilintError as error:
        result = Answer({"problem": _refusal(desk, job, error)})
    except (MemoryError, RecursionError):
        detail = "The input is too large or too deeply nested to be checked here."
        result = Answer({"problem": {"status": 422, "code": "memory-limit", "detail": detail}, "spent": True})
    except Exception:
        detail = "A fault in teilint itself stopped this request. The server's log has the details."
        problem = {"status": 500, "code": "fault", "detail": detail}
        result = Answer({"problem": problem, "log": traceback.format_exc(), "spent": True})
    result.facts["compilations"] = desk.cache.compilations - before
    return result


def _done(desk: Desk, job: Job) -> Answer:
    if job.task == "validate":
        report = desk.validate(job.odd, job.documents, with_text=job.with_text)
        return Answer({"verdicts": [file.valid for file in report.files]}, _rendered(report, job.form))
    assert job.odd is not None
    if job.task == "prepare":
        desk.prepare(job.odd)
        return Answer({})
    if job.task == "lint":
        return Answer({}, _rendered(desk.lint(job.odd, job.require, with_text=job.with_text), job.form))
    if job.task == "compile":
        return Answer({}, desk.output(job.odd, job.form))
    if job.task == "elements":
        return Answer({}, json.dumps(desk.element_pages(job.odd)).encode())
    if (page := desk.reference_page(job.odd, job.form)) is None:
        detail = "The reference of this ODD has no such page."
        return Answer({"problem": {"status": 404, "code": "not-found", "detail": detail}})
    return Answer({}, page)


def _rendered(report: Report, form: str) -> bytes:
    # The command line prints these on standard error, which HTTP does not have.
    failures = text.failures(report) if form == "text" else ""
    return (failures + render(report, form)).encode(errors="backslashreplace")


def _refusal(desk: Desk, job: Job, error: TeilintError) -> dict[str, Any]:
    veil = desk.veil
    detail = veil.text(error.message)
    lacking = error.lacking if isinstance(error, Unusable) else None
    if lacking == "missing":
        return {"status": 404, "code": "unknown-odd", "detail": detail}
    if lacking and "tei_source" not in dict(job.choices):
        return {"status": 503, "code": "no-tei-source", "detail": detail}
    findings = [veil.finding(finding).to_json() for finding in error.findings]
    problem = {"status": 422, "code": "unusable-odd", "detail": detail, "findings": findings}
    if job.with_text and job.odd and job.odd.request.data is not None:
        problem["text"] = text_of(job.odd.request.data)
    return problem


def _confine(max_memory: int) -> None:
    """The server watches our memory, but looks only now and then. This stops what is quicker."""
    if sys.platform != "win32":
        import resource

        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, max_memory + 1024 * MEGABYTE)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (value, value))


def _die_after(seconds: int) -> None:
    """So that an endless rule ends even if the server has been killed."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def main() -> None:
    answers = private_output()
    # A service manager signals every process at once. We finish the job, and leave when the server does.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    options, timeout, max_memory, max_cache = pickle.load(sys.stdin.buffer)
    _confine(max_memory)
    desk = Desk(options, max_cache)
    # What rules print with trace() or xsl:message does not belong in the operator's log.
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    send(answers, Answer({}))
    while True:
        job = pickle.load(sys.stdin.buffer)
        _die_after(math.ceil(timeout) + _GRACE_SECONDS)
        result = answer(desk, job)
        _die_after(0)
        send(answers, result)


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        main()
    os._exit(0)

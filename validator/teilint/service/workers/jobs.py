"""What the server asks of its workers."""

from typing import Any, Literal, NamedTuple

from teilint.schemas.request import Request

# Among `Job.odd_paths`, the ODD that a project has.
ONLY_ODD = ""


class UploadedFile(NamedTuple):
    name: str
    data: bytes


class SentProject(NamedTuple):
    """A project as it was uploaded. The `files` replace or add to what is in the zip `archive`."""

    files: tuple[UploadedFile, ...] = ()
    archive: bytes | None = None


class OfferedOdd(NamedTuple):
    """An ODD that a job can use. `id` is its name in addresses, and `name` in reports."""

    id: str
    name: str
    kind: Literal["configured", "exemplar", "sample", "registered", "uploaded"]
    request: Request
    phase: str | None = None


class ComparedSide(NamedTuple):
    """A side of a diff: an ODD, or a `path` in the project. It is built on `release`, whatever it names."""

    odd: OfferedOdd | None
    path: str
    release: str | None


class Job(NamedTuple):
    """One request's work. `task` is in `handler.TASKS`, or "batch". `choices` are command-line options.

    The ODD is `odd`, or else is in the `project`, where `odd_paths` may name it. `paths` are the project's
    files that the task is about, and `documents` are those that came without a project. `report` is the
    format of a report, and `name` that of the page or the spec to look up. `watched` are the ODDs in use
    in the watched folders, whose addresses documents may name; `hosts` are our own in such addresses.
    """

    task: str
    odd: OfferedOdd | None = None
    choices: tuple[tuple[str, Any], ...] = ()
    project: SentProject | None = None
    odd_paths: tuple[str, ...] = ()
    paths: tuple[str, ...] = ()
    documents: tuple[UploadedFile, ...] = ()
    report: str = "json"
    schema_language: str = ""
    name: str = ""
    as_bytes: bool = False
    with_text: bool = False
    require: str | None = None
    watched: tuple[Request, ...] = ()
    hosts: tuple[str, ...] = ()
    compared: tuple[ComparedSide, ...] = ()
    show_all: bool = False


class NextDocument(NamedTuple):
    """Asks a batch's worker for a document's result. With a `failure`, the document is not checked."""

    number: int
    failure: str | None = None


class Conclusion(NamedTuple):
    """Asks for the report. `results` are the bodies of the answers about all the documents."""

    results: tuple[bytes, ...]


Step = Job | NextDocument | Conclusion


class WorkerState(NamedTuple):
    """What a worker says when it starts: why it cannot run rules, and why it is not confined, if so."""

    without_rules: str | None
    unconfined: str | None

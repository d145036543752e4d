"""Each route, with its parameters, its body and all that it can answer."""

from collections.abc import Sequence
from typing import Any

from teilint.commands.lint.odd import REQUIREMENTS
from teilint.reports import FORMATS
from teilint.service.http.parameters import ABOUT_THE_CHECK, ABOUT_THE_ODD, REPORT_TYPES, SCHEMA_TYPES
from teilint.service.openapi.shapes import (
    BYTES,
    FAILURES,
    FLAG,
    STRING,
    STRINGS,
    Json,
    list_of,
    map_of,
    one_of,
    record,
    ref,
)
from teilint.service.routes.garage import TARGETS

_IN_THE_PATH = ("id", "page", "conversion")
_REQUIRED = (*_IN_THE_PATH, "name.explained", "path.one")
_BY_ACCEPT = "Without it, Accept decides; the default is json."
# Where routes give one name several meanings, what follows the dot tells them apart.
_PARAMETERS: dict[str, tuple[Json, str]] = {
    "id": (STRING, "The name of an ODD on this server, or the id of a registered one."),
    "page": (STRING, "A file of the reference, such as index.html."),
    "conversion": (STRING, "Conversions/ODD:text:xml/ODDC:text:xml/relaxng:application:xml-relaxng, say."),
    "odd": (STRING, "The name or id of an ODD on this server, instead of an uploaded one."),
    "odd_path": (STRING, "The ODD among the uploaded files."),
    "odd_path.many": (STRINGS, "The ODD among the uploaded files, or one or more schemas."),
    "path": (STRINGS, "Check only these files or folders of the project."),
    "path.one": (STRING, "The file's path."),
    "name": (STRING, "The file name of a raw body."),
    "name.explained": (STRING, "An element, an attribute of one (name/@type), a class, macro or datatype."),
    "format": (one_of(*FORMATS), f"The report's form. {_BY_ACCEPT}"),
    "format.streaming": (one_of(*FORMATS, "ndjson"), f"ndjson gives each file when it is done. {_BY_ACCEPT}"),
    "format.failure": (one_of(*FORMATS), "The form of the report on an ODD that cannot be used."),
    "format.answer": (one_of("json", "text"), f"The answer's form. {_BY_ACCEPT}"),
    "format.file": (one_of("json", "bytes"), "bytes gives the file as it is."),
    "text": (FLAG, "Add each upload's decoded text to the JSON report."),
    "tei_source": (STRING, 'For an ODD that names none: a TEI release, "current" or "starter".'),
    "schema_spec": (STRING, "The schemaSpec to use, if the ODD has several."),
    "phase": (STRING, "The Schematron phase to run."),
    "schematron": (FLAG, "false checks the grammar only."),
    "xinclude": (FLAG, "false leaves xi:include as it is."),
    "conformance": (FLAG, "Also say whether each valid document is plain TEI."),
    "require": (one_of(*REQUIREMENTS), "Make it an error if the ODD is not this."),
    "to": (one_of(*SCHEMA_TYPES) | {"default": "rng"}, "The schema's language; odd is the compiled ODD."),
    "all": (FLAG, "In text, list every change by itself."),
    "properties": (STRING, "TEIGarage's. The header Teilint-Unapplied names any that are not applied."),
    "filename": (STRING, "The file name of an ODD that is sent without one."),
    **{
        f"{side}{what}": (STRING, words.format(side))
        for side in ("old", "new")
        for what, words in (
            ("", "The name or id of the {} ODD on this server."),
            ("_path", "The {} ODD or grammar among the uploaded files."),
            ("_tei_source", "Build the {} ODD on this release, whatever it names."),
        )
    },
}


def parameters() -> Json:
    return {
        key: {
            "name": key.partition(".")[0],
            "in": "path" if key in _IN_THE_PATH else "query",
            "required": key in _REQUIRED,
            "description": words,
            "schema": shape,
        }
        for key, (shape, words) in _PARAMETERS.items()
    }


def body(raw: str, *single: str, many: tuple[str, ...] = ("file",)) -> Json:
    """`single` and `many` name the parts."""
    parts = record(dict.fromkeys(single, BYTES) | dict.fromkeys(many, list_of(BYTES)))
    return {
        "description": f"{raw} as the raw body, of any content type; or multipart. The file names of the "
        'parts called "file" are paths in a project, and one may be a zip. The body or a part may be gzip.',
        "content": {
            "application/xml": {"schema": BYTES},
            "application/zip": {},
            "multipart/form-data": {"schema": parts},
        },
    }


_ANYWHERE = (403, 405, 500)
_OF_WORK = (400, 404, 408, 422, 503)
_OF_UPLOADS = (*_OF_WORK, 413, 415)
_TOKEN: list[Json] = [{"token": []}, {}]
_UNCHANGED = {"304": {"description": "It still has the ETag in If-None-Match."}}
_OTHER_REPORTS: Json = {REPORT_TYPES[form]: {} for form in ("text", "sarif", "junit")}
_AN_UPLOADED_ODD = ("odd_path", "name", *ABOUT_THE_ODD)


def _json(name: str) -> Json:
    return {"application/json": {"schema": ref(name)}}


def _operation(
    summary: str, content: Json, parameters: Sequence[str] = (), failures: Sequence[int] = (), **more: Any
) -> Json:
    responses = {"200": {"description": "Done.", "content": content}} if content else {}
    responses |= more.pop("responses", {})
    for status in sorted({*failures, *_ANYWHERE}):
        words, codes = FAILURES[status]
        # An ODD that cannot be used is reported in the format that was asked for.
        reports = _OTHER_REPORTS if status == 422 and any("format" in each for each in parameters) else {}
        responses[str(status)] = {
            "description": f"{words} Codes: {', '.join(codes)}.",
            "content": {"application/problem+json": {"schema": ref("Problem")}, **reports},
        }
    named = [{"$ref": f"#/components/parameters/{name}"} for name in parameters]
    return {"summary": summary, "parameters": named, "responses": responses, **more}


def _upload(summary: str, content: Json, parameters: Sequence[str], sent: Json, *failures: int) -> Json:
    return {"post": _operation(summary, content, parameters, (*_OF_UPLOADS, *failures), requestBody=sent)}


def _question(summary: str, answer: str, parameters: Sequence[str], paths: Sequence[str], sent: Json) -> Json:
    content: Json = {**_json(answer), "text/plain": {}}
    parameters = (*parameters, "format.answer", *ABOUT_THE_ODD)
    get = _operation(summary, content, parameters, _OF_WORK, responses=_UNCHANGED)
    return {"get": get, **_upload(summary, content, (*parameters, *paths), sent)}


def _about_an_odd(summary: str, content: Json, *parameters: str) -> Json:
    names = ("id", *parameters, *ABOUT_THE_ODD)
    return {"get": _operation(summary, content, names, _OF_WORK, responses=_UNCHANGED)}


def _of_documents() -> Json:
    checking = (*ABOUT_THE_CHECK, *ABOUT_THE_ODD)
    correction = record({"edits": STRING, "text": STRING}, file=BYTES)
    return {
        "/validate": _upload(
            "Check documents or a project. Valid and invalid are both 200.",
            _json("Report") | _OTHER_REPORTS | {REPORT_TYPES["ndjson"]: {"schema": ref("Event")}},
            ("odd", "odd_path.many", "path", "name", "format.streaming", "text", *checking),
            body("A document or a zip", "odd", "schema", many=("document", "file")),
        ),
        "/inspect": _upload("Tell what a project holds.", _json("Contents"), ("name",), body("A zip")),
        "/file": _upload(
            "Give one file of a project.",
            _json("FileText") | {"application/octet-stream": {}},
            ("path.one", "name", "format.file"),
            body("A zip"),
        ),
        "/edit": _upload(
            "Give a file with a fix's edits, or with a new text, in its own encoding and line ends.",
            {"application/octet-stream": {}},
            (),
            {"required": True, "content": {"multipart/form-data": {"schema": correction}}},
        ),
    }


def _of_uploaded_odds() -> Json:
    odd, sides = body("The ODD or a zip", "odd"), ("old", "new", "old_tei_source", "new_tei_source", "all")
    any_part = {"*/*": {"schema": BYTES}, "multipart/form-data": {"schema": map_of(BYTES)}}
    return {
        "/lint": _upload(
            "Lint and classify an ODD.",
            _json("Report") | _OTHER_REPORTS,
            ("odd", *_AN_UPLOADED_ODD, "format", "text", "require"),
            odd,
        ),
        "/compile": _upload(
            "Compile an ODD. An XML Schema of several files is a zip, which starts at document.xsd.",
            {media: {} for media in (*SCHEMA_TYPES.values(), "application/zip")},
            ("odd", *_AN_UPLOADED_ODD, "to", "format.failure"),
            odd,
            501,
        ),
        "/diff": _question(
            "Compare two schemas.", "Diff", sides, ("old_path", "new_path"), body("A zip", "old", "new")
        ),
        "/explain": _question(
            "Look up a name.", "Explanation", ("name.explained", "odd"), ("odd_path",), odd
        ),
        "/ege-webservice/{conversion}": _upload(
            "Compile an ODD, at the addresses of TEIGarage.",
            {media: {} for media in (*(t.media_type for t in TARGETS.values()), "application/octet-stream")},
            ("conversion", "properties", "filename", *ABOUT_THE_ODD),
            {"description": "The ODD, as the body or as the first file of any name.", "content": any_part},
            501,
        ),
    }


def _of_offered_odds() -> Json:
    register = _operation(
        "Register an ODD, with its files and the choices of schemaSpec and release.",
        _json("Odd"),
        (*_AN_UPLOADED_ODD, "format.failure"),
        (*_OF_UPLOADS, 401, 507),
        requestBody=body("The ODD or a zip", "odd"),
        security=_TOKEN,
        responses={"201": {"description": "It is new.", "content": _json("Odd")}},
    )
    deleted = {"204": {"description": "Deleted."}}
    delete = _operation(
        "Delete a registered ODD.", {}, ("id",), (401, 404, 503), security=_TOKEN, responses=deleted
    )
    pages: Json = {"application/json": {"schema": map_of(STRING)}}
    return {
        "/odds": {"get": _operation("List the ODDs.", _json("Odds"), (), (503,)), "post": register},
        "/odds/{id}": {
            "get": _operation("Describe an ODD.", _json("Odd"), ("id",), (404, 503)),
            "delete": delete,
        },
        "/odds/{id}.rng": _about_an_odd("Its RELAX NG grammar.", {SCHEMA_TYPES["rng"]: {}}),
        "/odds/{id}.sch": _about_an_odd("Its Schematron rules.", {SCHEMA_TYPES["sch"]: {}}),
        "/odds/{id}.odd": _about_an_odd("The compiled ODD.", {SCHEMA_TYPES["odd"]: {}}),
        "/odds/{id}/elements": _about_an_odd("The reference page of each element, by its name.", pages),
        "/odds/{id}/reference/{page}": _about_an_odd(
            "Its reference pages.", {f"text/{kind}": {} for kind in ("html", "css", "javascript")}, "page"
        ),
    }


def _of_the_server() -> Json:
    events: Json = {"text/event-stream": {"schema": ref("WatchState")}}
    operations = {
        "/watch": _operation("With --watch: the folders' state.", _json("WatchState"), (), (404,)),
        "/watch/events": _operation("That state after each change.", events, (), (404, 503)),
        "/watch/file": _operation(
            "A watched file's report.", _json("WatchedFile"), ("path.one",), (400, 404)
        ),
        "/watch/overview": _operation("The folders' commonest mistakes.", _json("WatchOverview"), (), (404,)),
        "/healthz": _operation("Whether the service can work.", _json("Health"), (), (503,)),
        "/metrics": _operation("Metrics for Prometheus.", {"text/plain": {}}),
    }
    return {path: {"get": operation} for path, operation in operations.items()}


def operations() -> Json:
    return _of_documents() | _of_uploaded_odds() | _of_offered_odds() | _of_the_server()

"""The shapes of the service's JSON, as JSON Schema: reports, its own answers, and its failures."""

from typing import Any

from teilint.findings.results import SKIP_REASONS

Json = dict[str, Any]

STRING: Json = {"type": "string"}
FLAG: Json = {"type": "boolean"}
INTEGER: Json = {"type": "integer"}
BYTES: Json = {"type": "string", "format": "binary"}


def ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def list_of(items: Json) -> Json:
    return {"type": "array", "items": items}


def map_of(values: Json) -> Json:
    return {"type": "object", "additionalProperties": values}


def record(optional: Json | None = None, /, **required: Json) -> Json:
    return {"type": "object", "required": list(required), "properties": required | (optional or {})}


def one_of(*values: object) -> Json:
    return {"enum": list(values)}


def or_null(shape: Json) -> Json:
    return {"anyOf": [shape, {"type": "null"}]}


def meaning(words: str, shape: Json) -> Json:
    return {**shape, "description": words}


STRINGS = list_of(STRING)


_SPAN = {"file": STRING} | dict.fromkeys(("line", "column", "end_line", "end_column"), INTEGER)
_VERDICT = meaning("null if there is no verdict.", or_null(FLAG))
_SKIP_REASONS = map_of(one_of(*SKIP_REASONS))
_SEVERITY = one_of("error", "warning", "info")
_RELEASE = meaning('A TEI release, or "starter".', or_null(STRING))
_WITNESS = meaning("A small document that proves it.", or_null(STRING))
_BY_MODULE = meaning("Names, by module.", map_of(STRINGS))

_MISTAKE = {
    "rule": STRING,
    "severity": _SEVERITY,
    "message": STRING,
    "count": INTEGER,
    "files": INTEGER,
    "place": record(file=STRING, line=INTEGER, column=INTEGER),
    "cause": or_null(record(message=STRING, file=STRING, line=INTEGER, count=INTEGER)),
}
_CHECKING: Json = {
    "Finding": meaning(
        "Lines and columns count characters from 1, and the end is exclusive.",
        record(
            source=one_of("xml", "grammar", "schematron", "lint"),
            rule=STRING,
            severity=_SEVERITY,
            message=STRING,
            **_SPAN,
            xpath=or_null(STRING),
            fixes=list_of(record(title=STRING, safe=FLAG, edits=list_of(record(**_SPAN, text=STRING)))),
        ),
    ),
    "Schema": record(
        {"kind": one_of("odd", "grammar", "rules"), "name": STRING, "why": STRING},
        odd=or_null(STRING),
        hash=or_null(STRING),
        tei=_RELEASE,
    ),
    "Reason": record(
        kind=STRING,
        name=STRING,
        message=STRING,
        witness=_WITNESS,
        effect=one_of("lost-child", "clean", "unclean", "undetermined"),
        **dict.fromkeys(("convertible", "caused_by_tei", "baselined"), FLAG),
        **_SPAN,
    ),
    "File": record(
        {
            "text": meaning("With ?text=true.", STRING),
            "pending": meaning("A watched file that waits for its check.", FLAG),
            "conformance": meaning("With ?conformance=true.", or_null(ref("Conformance"))),
            "classification": meaning(
                "From /lint, as are the fields after it.",
                one_of("conformant", "extension", "not-tei", "undetermined", None),
            ),
            "subset": or_null(FLAG),
            "clean": or_null(FLAG),
            "reasons": list_of(ref("Reason")),
            "summary": STRINGS,
            "part_roots": STRINGS,
        },
        path=STRING,
        valid=_VERDICT,
        schema=meaning("The first of the schemas.", ref("Schema")),
        schemas=list_of(ref("Schema")),
        findings=list_of(ref("Finding")),
        omitted=meaning("By severity, the number of findings past the limit.", map_of(INTEGER)),
        not_checked=STRINGS,
        notes=STRINGS,
    ),
    "Conformance": record(
        tei=_RELEASE,
        tei_all=FLAG,
        extensions=list_of(
            record(kind=one_of("element", "attribute", "other"), name=STRING, namespace=STRING, count=INTEGER)
        ),
    ),
    "Mistake": record(**_MISTAKE),
    "Report": record(
        version={"const": 1},
        files=list_of(ref("File")),
        skipped=STRINGS,
        skip_reasons=_SKIP_REASONS,
        schema_findings=list_of(ref("Finding")),
        statistics=list_of(ref("Mistake")),
    ),
}

_COMPARING: Json = {
    "Change": record(
        kind=STRING,
        name=STRING,
        message=STRING,
        witness=_WITNESS,
        names=meaning("All that it affects.", STRINGS),
        details=STRINGS,
        cause=or_null(STRING),
    ),
    "Diff": record(
        version={"const": 1},
        **dict.fromkeys(("old", "new"), record(name=STRING, tei=_RELEASE)),
        compatible=meaning("Whether the new grammar accepts all that the old one does.", or_null(FLAG)),
        **dict.fromkeys(("became_invalid", "became_valid"), list_of(ref("Change"))),
        rules_added=STRINGS,
        rules_removed=STRINGS,
    ),
}

_ABOUT = record(gloss=STRING, description=STRING, language=STRING)
_ATTRIBUTE = {
    **dict.fromkeys(("name", "label", "accepts", "deprecated"), STRING),
    **dict.fromkeys(("datatype", "default", "owner"), or_null(STRING)),
    "about": _ABOUT,
    "required": FLAG,
    "closed": FLAG,
    "values": list_of(record(value=STRING, about=_ABOUT, deprecated=STRING)),
}
_ASSERTION = record(
    **dict.fromkeys(("ident", "message", "severity", "kind", "test"), STRING),
    context=or_null(STRING),
    attributes=STRINGS,
)
_EXPLAINING: Json = {
    "ContentStep": record(text=STRING, steps=list_of(ref("ContentStep")), ordered=FLAG),
    "Explanation": record(
        {
            **_ATTRIBUTE,
            **dict.fromkeys(("parents", "children", "members", "used_by"), _BY_MODULE),
            **dict.fromkeys(("featured", "attribute_notes", "classes"), STRINGS),
            "of": meaning("What has this attribute.", STRING),
            "module": or_null(STRING),
            "namespace": or_null(STRING),
            "root": FLAG,
            "text": FLAG,
            "content": list_of(ref("ContentStep")),
            "attributes": list_of(record(**_ATTRIBUTE)),
            "rules": list_of(_ASSERTION),
            "changes": list_of(record(text=STRING, attributes=STRINGS)),
            "examples": list_of(record(caption=STRING, xml=STRING, own=FLAG)),
            "remarks": list_of(record(text=STRING, own=FLAG)),
            "written_at": list_of(record(file=STRING, line=INTEGER)),
        },
        version={"const": 1},
        schema=record(odd=STRING, ident=STRING, tei=_RELEASE, starter_stood_in=FLAG, why=STRING),
        kind=one_of("element", "attribute", "model class", "attribute class", "macro", "datatype"),
        label=STRING,
        about=_ABOUT,
        left_out=meaning("How to bring in a name that the ODD leaves out.", or_null(STRING)),
    ),
}


# For each status, what it means and its codes.
FAILURES: dict[int, tuple[str, tuple[str, ...]]] = {
    400: ("The request is malformed.", ("bad-request",)),
    401: ("The token is missing or wrong.", ("token",)),
    403: ("The host name or the calling site is not allowed.", ("wrong-host", "wrong-origin")),
    404: ("There is no such ODD, name or file.", ("unknown-odd", "unknown-name", "not-found")),
    405: ("The address does not take this method.", ("method",)),
    408: ("The body did not arrive in time.", ("too-slow",)),
    413: ("The body or the zip is too large, or has too many files.", ("too-large",)),
    415: ("It is compressed in a way that is not read.", ("encoding",)),
    422: (
        "The input cannot be used, or the work passed the limit on time or memory.",
        ("unusable-odd", "uneditable", "time-limit", "memory-limit"),
    ),
    500: ("A fault in teilint itself.", ("fault",)),
    501: ("The server lacks Java or Trang.", ("no-trang",)),
    503: (
        "Try again after the seconds in Retry-After.",
        ("busy", "worker-died", "no-workers", "no-saxon", "no-tei-source", "configuration", "store-failed"),
    ),
    507: ("The store of ODDs is full.", ("store-full",)),
}

_ANSWERS: Json = {
    "Problem": record(
        {
            "findings": meaning("Why an ODD cannot be used.", list_of(ref("Finding"))),
            "text": meaning("That ODD, with ?text=true.", STRING),
            "skip_reasons": meaning("If no file was a document.", _SKIP_REASONS),
        },
        type=STRING,
        title=STRING,
        status=INTEGER,
        code=one_of(*(code for _, codes in FAILURES.values() for code in codes)),
        detail=STRING,
    ),
    "Event": meaning(
        "One line. The last is the report or a problem; without either, the batch was cut short.",
        {
            "oneOf": [
                record(event={"const": "start"}, total=INTEGER),
                record(event={"const": "file"}, file=ref("File")),
                record(event={"const": "skipped"}, path=STRING),
                record(event={"const": "report"}, report=ref("Report")),
                record(event={"const": "problem"}, problem=ref("Problem")),
            ]
        },
    ),
    "Odd": record(
        **dict.fromkeys(("id", "name", "rng", "sch", "reference"), STRING),
        kind=one_of("configured", "exemplar", "sample", "registered"),
        registered=or_null(STRING | {"format": "date-time"}),
        schema_spec=or_null(STRING),
        tei_source=or_null(STRING),
    ),
    "Odds": record(
        odds=list_of(ref("Odd")),
        has_project=FLAG,
        needs_token=FLAG,
        limits=record(bytes=INTEGER, files=INTEGER, unpacked=INTEGER),
    ),
    "Contents": record(
        files=list_of(
            record(
                path=STRING,
                kind=one_of("document", "odd", "schema", "config", "other"),
                names_schema=FLAG,
                phases=STRINGS,
            )
        ),
        odds=list_of(
            record(
                path=STRING,
                schema_specs=STRINGS,
                phases=STRINGS,
                tei_source=or_null(STRING),
                used_by_other=FLAG,
            )
        ),
        has_config=FLAG,
        releases=STRINGS,
    ),
    "FileText": record(path=STRING, text=STRING, encoding=STRING, bom=FLAG, newline=STRING),
    "Health": record(status={"const": "ok"}, version=STRING, workers=INTEGER),
    "WatchState": record(
        status=one_of("starting", "watching", "stopped"),
        round=INTEGER,
        folders=STRINGS,
        files=list_of(record(path=STRING, valid=_VERDICT, errors=INTEGER, warnings=INTEGER, round=INTEGER)),
        saved=STRINGS,
        pending=INTEGER,
        mended=map_of(INTEGER),
        odds=list_of(record(id=or_null(STRING), name=STRING, kind=STRING, path=or_null(STRING))),
        schemas=meaning("It changes when a schema does.", STRING),
    ),
    "WatchedFile": record(
        stale=meaning("It was saved again after its check.", FLAG),
        report=or_null(ref("File")),
        texts=map_of(STRING),
    ),
    "WatchOverview": record(
        statistics=list_of(record(**_MISTAKE, document=STRING)), schema_findings=list_of(ref("Finding"))
    ),
}

SHAPES = _CHECKING | _COMPARING | _EXPLAINING | _ANSWERS

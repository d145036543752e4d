"""The shapes of the JSON that only the service gives, and its failures."""

from teilint.service.openapi.reports import MISTAKE, SKIP_REASONS, VERDICT
from teilint.service.openapi.shapes import (
    FLAG,
    INTEGER,
    STRING,
    STRINGS,
    Json,
    list_of,
    map_of,
    meaning,
    one_of,
    or_null,
    record,
    ref,
)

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

ANSWERS: Json = {
    "Problem": record(
        {
            "findings": meaning("Why an ODD cannot be used.", list_of(ref("Finding"))),
            "text": meaning("That ODD, with ?text=true.", STRING),
            "skip_reasons": meaning("If no file was a document.", SKIP_REASONS),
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
        files=list_of(record(path=STRING, valid=VERDICT, errors=INTEGER, warnings=INTEGER, round=INTEGER)),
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
        statistics=list_of(record(**MISTAKE, document=STRING)), schema_findings=list_of(ref("Finding"))
    ),
}

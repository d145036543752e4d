import gzip
import json
import re
from hashlib import sha256

import pytest

from service.daemon import ALICE, ALICE_ODD, BROKEN, only_file, problem, running
from support import SAMPLES, odd, tei, teilint, write
from teilint import load_schema

WITH_HI = tei("<p><hi>a</hi></p>")


def test_reports_and_schemas_are_those_of_the_command_line(daemon):
    def printed(*arguments):
        return teilint(*arguments, cwd=SAMPLES).stdout

    files = {"document": ("alice-broken.xml", BROKEN), "odd": ("alice.odd", ALICE_ODD)}
    own = json.loads(printed("check", "--odd", "alice.odd", "alice-broken.xml", "--format", "json"))["files"][
        0
    ]
    served = only_file(daemon.post("/validate", files=files))
    assert (served["valid"], served["findings"]) == (False, own["findings"])
    assert served["schema"]["hash"] == own["schema"]["hash"]

    own = json.loads(printed("lint", "alice.odd", "--format", "json"))["files"][0]
    assert only_file(daemon.post("/lint?name=alice.odd", content=ALICE_ODD)) == own
    assert daemon.post("/compile", files={"odd": files["odd"]}).text == printed("compile", "alice.odd")


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (ALICE, {}),
        (ALICE, {"content-type": "application/x-www-form-urlencoded"}),
        (gzip.compress(ALICE), {"content-encoding": "gzip"}),
        (gzip.compress(ALICE), {}),
        ([ALICE[:50], ALICE[50:]], {}),
    ],
    ids=["raw", "as curl sends it", "gzip", "a .gz file", "chunked"],
)
def test_a_raw_body(daemon, body, headers):
    assert (
        only_file(daemon.post("/validate?odd=sample-alice", content=body, headers=headers))["valid"] is True
    )


def test_several_documents_keep_their_order_and_names(daemon):
    files = [
        ("document", ("été 1.xml", BROKEN)),
        ("document", ("b.xml", b"<a>")),
        ("document", (None, ALICE)),
    ]
    report = daemon.post("/validate?odd=sample-alice", files=files).json()
    verdicts = [(file["path"], file["valid"]) for file in report["files"]]
    assert verdicts == [("été 1.xml", False), ("b.xml", False), ("document.xml", True)]


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "UTF-16", "macintosh"])
@pytest.mark.parametrize("name", ["a.xml", None])
def test_legacy_encodings_arrive_as_bytes(daemon, encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + tei("<p>é<été/></p>")
    file = only_file(
        daemon.check(text.replace("\n", "\r\n").encode(encoding), name=name, text=True, odd_id="tei_all")
    )
    assert file["text"] == text
    assert [(f["line"], f["column"], f["message"][:5]) for f in file["findings"]] == [(2, 5, "<été>")]


def test_a_grammar_can_stand_in_for_the_odd(daemon):
    def verdict(document):
        files = {"document": document, "schema": ("s.rnc", "element a { empty }")}
        return only_file(daemon.post("/validate", files=files))["valid"]

    assert (verdict(b"<a/>"), verdict(b"<a>b</a>")) == (True, False)


@pytest.mark.parametrize(
    ("query", "accept", "media_type", "mark"),
    [
        ("", "*/*", "application/json", '"valid": false'),
        ("", "text/plain", "text/plain", "document.xml:39:11: error"),
        ("", "application/json;q=0.2, application/sarif+json", "application/sarif+json", "2.1.0"),
        ("&format=junit", "application/json", "application/xml", "<testsuite"),
        ("&format=github", "*/*", "text/plain", "::error "),
    ],
)
def test_formats(daemon, query, accept, media_type, mark):
    response = daemon.post(f"/validate?odd=sample-alice{query}", content=BROKEN, headers={"accept": accept})
    assert response.headers["content-type"].startswith(media_type)
    assert mark in response.text


def test_the_configuration_chooses_by_name_and_gives_no_verdict_on_other_names(daemon):
    letter, other = (only_file(daemon.check(WITH_HI, name=name)) for name in ("letters/1.xml", "1.xml"))
    assert (letter["path"], letter["valid"], letter["schema"]["odd"]) == (
        "letters/1.xml",
        False,
        "schema/letters.odd",
    )
    assert (other["valid"], other["schemas"]) == (None, [])
    assert "no rules for a file of this name" in other["not_checked"][0]


def test_a_bare_name_takes_the_configurations_only_choice(tmp_path):
    write(tmp_path / "project/teilint.toml", '[[documents]]\nfiles = ["letters/*.xml"]\nodd = "a.odd"')
    write(tmp_path / "project/a.odd", odd('<elementSpec ident="hi" mode="delete"/>'))
    with running(tmp_path) as daemon:
        file = only_file(daemon.post("/validate", content=WITH_HI))
        assert (file["valid"], file["schema"]["odd"], file["schema"]["why"]) == (
            False,
            "a.odd",
            "set in teilint.toml",
        )
        other = only_file(daemon.check(WITH_HI, name="other/1.xml", tei_source="starter"))
        assert (other["valid"], other["schema"]["odd"]) == (True, "tei_all")
        assert "no rules for a file called other/1.xml" in other["notes"][0]
        write(tmp_path / "project/teilint.toml", "nonsense")
        assert problem(daemon.post("/validate", content=WITH_HI), 503)["code"] == "configuration"


def test_a_configured_odd_is_compiled_again_when_it_changes(daemon):
    path = daemon.home / "project/schema/letters.odd"
    original, tag = path.read_bytes(), daemon.get("/odds/letters.rng").headers["etag"]
    assert daemon.get("/odds/letters.rng", headers={"if-none-match": f'"x", W/{tag}'}).status_code == 304
    assert only_file(daemon.post("/validate?odd=letters", content=WITH_HI))["valid"] is False
    try:
        write(path, odd())
        assert only_file(daemon.post("/validate?odd=letters.odd", content=WITH_HI))["valid"] is True
        assert daemon.get("/odds/letters.rng", headers={"if-none-match": tag}).status_code == 200
        write(path, "<TEI>")
        refusal = problem(daemon.post("/validate?odd=letters", content=WITH_HI), 422)
        assert refusal["findings"][0]["file"] == "schema/letters.odd"
        assert str(daemon.home) not in json.dumps(refusal)
    finally:
        write(path, original)


def test_a_registered_odd_from_first_to_last(daemon, monkeypatch):
    monkeypatch.setenv("TEILINT_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "*")
    data = ALICE_ODD + b"<!-- to be deleted -->"
    first = daemon.post("/odds", files={"odd": ("a.odd", data)})
    again = daemon.post("/odds", content=data)
    ident = sha256(data).hexdigest()
    assert (first.status_code, again.status_code, first.json()["id"]) == (201, 200, ident)
    assert first.json() == again.json() == daemon.get(f"/odds/{ident}").json()
    assert first.json() in daemon.get("/odds").json()["odds"]
    assert only_file(daemon.post(f"/validate?odd={ident}", content=ALICE))["schema"]["odd"] == "a.odd"

    grammar = load_schema(str(daemon.base_url.join(first.json()["rng"])))
    assert [grammar.validate(each).valid for each in (ALICE, BROKEN)] == [True, False]
    assert "fantastic animal" in daemon.get(first.json()["sch"]).text
    page = daemon.get(f"/odds/{ident}/elements").json()["animalName"]
    assert "What an animal is called." in daemon.get(first.json()["reference"] + page).text
    problem(daemon.get(first.json()["reference"] + "nothing.html"), 404)

    assert daemon.delete(f"/odds/{ident}").status_code == 204
    problem(daemon.delete(f"/odds/{ident}"), 404)
    problem(daemon.post(f"/validate?odd={ident}", content=ALICE), 404)


@pytest.mark.parametrize("route", ["/validate", "/lint", "/compile", "/odds"])
def test_an_unusable_odd_is_refused_with_its_findings(daemon, route):
    files = {"odd": ("bad.odd", odd('<moduleRef key="nonesuch"/>'))}
    refusal = problem(
        daemon.post(route, files=files | ({"document": ALICE} if route == "/validate" else {})), 422
    )
    assert [(f["file"], f["line"]) for f in refusal["findings"]] == [("bad.odd", 3)]
    assert "bad.odd" not in daemon.get("/odds").text


def test_lint_can_require_conformance(daemon):
    file = only_file(daemon.post("/lint?odd=sample-alice&require=conformant"))
    assert (file["valid"], file["classification"]) == (False, "extension")


@pytest.mark.parametrize(
    ("address", "request_", "status", "mark"),
    [
        ("/validate", {}, 400, "no document"),
        ("/lint", {}, 400, "no ODD"),
        ("/validate?od=letters", {"content": ALICE}, 400, 'Did you mean "odd"?'),
        ("/validate?odd=a&odd=b", {"content": ALICE}, 400, "twice"),
        ("/validate?format=pdf", {"content": ALICE}, 400, "must be"),
        ("/compile?to=dtd", {"content": ALICE_ODD}, 400, "rng, sch, odd, rnc or xsd"),
        ("/validate", {"files": {"upload": ALICE}}, 400, '"document"'),
        ("/validate?odd=letters", {"files": {"document": ALICE, "odd": ALICE_ODD}}, 400, "one ODD"),
        (
            "/validate",
            {"content": b"--b\r\n", "headers": {"content-type": "multipart/form-data; boundary=b"}},
            400,
            "cut",
        ),
        ("/validate", {"content": ALICE, "headers": {"content-encoding": "gzip"}}, 400, "gzip"),
        ("/validate", {"content": gzip.compress(ALICE)[:-9]}, 400, "cut short"),
        ("/validate", {"content": ALICE, "headers": {"content-encoding": "br"}}, 415, "gzip"),
        ("/validate?odd=leters", {"content": ALICE}, 404, 'Did you mean "letters"?'),
        ("/validate?odd=tei_all&tei_source=9.9.9", {"content": ALICE}, 422, "9.9.9 is not available"),
        ("/nowhere", {}, 404, "openapi.json"),
        ("/metrics", {}, 405, "GET"),
        ("/validate", {"content": b" " * 5_000_000}, 413, "4 MB"),
        ("/validate", {"content": [b" " * 100_000] * 50}, 413, "4 MB"),
        ("/validate", {"content": gzip.compress(b" " * 5_000_000)}, 413, "4 MB"),
        ("/validate", {"files": [("document", gzip.compress(b" " * 3_000_000))] * 2}, 413, "4 MB"),
        ("/validate", {"files": [("document", b"<a/>")] * 1001}, 413, "1,000 files"),
    ],
)
def test_failures(daemon, address, request_, status, mark):
    assert mark in problem(daemon.post(address, **request_), status)["detail"]


def test_exemplars_come_from_the_mirror(tmp_path, vault):
    with running(tmp_path, TEILINT_TEI_MIRROR=str(vault)) as daemon:
        file = only_file(daemon.post("/validate?odd=tei_bare", content=WITH_HI))
        assert (file["valid"], file["schema"]["tei"]) == (False, "4.10.2")
        assert str(vault) not in daemon.post("/lint?odd=tei_bare").text
        assert str(vault) not in problem(daemon.get("/odds/tei_nonesuch.rng"), 404)["detail"]


def test_metrics_count_by_route_and_never_by_address(daemon):
    name = 'requests_total{route="/odds/{id}.sch",status="404"}'
    before = daemon.metric(name), daemon.metric('documents_total{verdict="valid"}')
    daemon.get("/odds/stranger.sch")
    daemon.check(WITH_HI, odd_id="tei_all")
    assert (daemon.metric(name) - 1, daemon.metric('documents_total{verdict="valid"}') - 1) == before
    text = daemon.get("/metrics").text
    assert "stranger" not in text
    assert all(
        re.fullmatch(r"# (HELP|TYPE) .+|teilint_\w+(\{.+\})? [\d.e-]+", line) for line in text.splitlines()
    )
    assert daemon.get("/healthz").json()["status"] == "ok"

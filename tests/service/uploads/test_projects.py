"""Uploads of several files, the schemas that documents name, and registered projects."""

import json
from hashlib import sha256

import pytest

from service.daemon import link, only_file, problem, running, telling, zipped
from support import odd, tei, teilint, write
from teilint.resources import Resolver, TeiSources

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
RNG, SCH = "http://relaxng.org/ns/structure/1.0", "http://purl.oclc.org/dsdl/schematron"
PLAIN, WITH_HI = tei("<p/>"), tei("<p><hi>a</hi></p>")
NO_HI = '<elementSpec ident="hi" mode="delete"/>'
EMPTY_A = f'<element xmlns="{RNG}" name="a"><empty/></element>'
SUBSET = "https://www.tei-c.org/Vault/P5/4.0.0/xml/tei/odd/p5subset.xml"
SETTINGS = f"""
tei_source = "starter"
[[documents]]
files = ["letters/*.xml"]
odd = "letters.odd"
[mappings]
"https://example.org/" = "mapped/"
"{SUBSET}" = "../tei/p5subset.xml"
[limits]
max_findings = 50
"""
PROJECT = {
    "teilint.toml": 'tei_source = "starter"\nexclude = ["drafts/"]\n[severity]\nr = "info"\n'
    '[[documents]]\nfiles = ["texts/"]\nodd = "schema/texts.odd"\n'
    '[[documents]]\nfiles = ["data/"]\nschema = ["schema/a.rng", "schema/a.sch"]',
    ".gitignore": "ignored.xml",
    "schema/base.odd": odd(f'<xi:include {XI} href="parts/hi.txt"/>'),
    "schema/parts/hi.txt": NO_HI.replace("<elementSpec", '<elementSpec xmlns="http://www.tei-c.org/ns/1.0"'),
    "schema/texts.odd": telling("doc('../indexes/people.txt'), count(collection('../data'))").replace(
        'source="starter"', 'source="base.odd"'
    ),
    "schema/a.rng": EMPTY_A,
    "schema/a.sch": f'<schema xmlns="{SCH}"><phase id="final"/><pattern><rule context="a">'
    '<report test="true()">Seen.</report></rule></pattern></schema>',
    "indexes/people.txt": "<a>Ada</a>",
    "texts/names.ent": '<!ENTITY a "<hi>a</hi>">',
    "texts/entities.xml": '<!DOCTYPE TEI [<!ENTITY % n SYSTEM "names.ent"> %n;]>' + tei("<p>&a;</p>"),
    "texts/whole é.xml": tei(f'<xi:include {XI} href="part.xml" xpointer="xpointer(/*)"/>'),
    "texts/part.xml": '<p xmlns="http://www.tei-c.org/ns/1.0"><persname/></p>',
    "texts/links.xml": tei('<p><ref target="entitis.xml"/><ref target="#far #off"/></p>'),
    "texts/far.xml": tei('<p><bibl xml:id="far"/><bibl xml:id="off"/></p>'),
    "texts/lost.xml": tei(f'<xi:include {XI} href="nowhere.xml"/>'),
    "texts/ignored.xml": "<",
    "drafts/a.xml": "<",
    "data/a.xml": "<a/>",
    "named.xml": '<?xml-model href="schema/a.rng"?><a>b</a>',
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("projects")
    write(home / "project/teilint.toml", SETTINGS)
    write(home / "project/letters.odd", odd(NO_HI))
    write(home / "project/mapped/a.rng", EMPTY_A)
    write(home / "project/mapped/a.dtd", '<!ENTITY % m SYSTEM "a.mod"> %m;')
    write(home / "project/mapped/a.mod", "<!ELEMENT a EMPTY>")
    for name in ("notes.txt", ".hidden/a.rng"):
        write(home / "project/mapped" / name, "private")
    write(home / "tei/p5subset.xml", TeiSources(Resolver()).find("starter").read())
    with running(home, "--max-files", 2000, "--max-unpacked", 2) as served:
        yield served


def parts(files):
    return [("file", (name, content)) for name, content in files.items()]


def verdicts(response):
    assert response.status_code == 200, response.text
    return {file["path"]: file["valid"] for file in response.json()["files"]}


def naming(*addresses, document=WITH_HI):
    kinds = {".sch": SCH}
    return (
        "".join(f'<?xml-model href="{a}" schematypens="{kinds.get(a[-4:], RNG)}"?>' for a in addresses)
        + document
    )


def test_a_project_gets_the_report_of_the_command_line(server, tmp_path):
    for name, content in PROJECT.items():
        write(tmp_path / name, content)
    own = json.loads(teilint("check", "--format", "json", cwd=tmp_path).stdout)
    messages = " ".join(finding["message"] for file in own["files"] for finding in file["findings"])
    assert all(
        mark in messages for mark in ("[Ada 1]", "<hi>", "<persname>", "Seen.", "entities.xml", "far.xml")
    )
    assert server.upload(PROJECT).json() == own
    assert server.post("/validate", files=parts(PROJECT)).json() == own
    linted = json.loads(teilint("lint", "--format", "json", cwd=tmp_path).stdout)
    assert server.upload(PROJECT, "/lint").json() == linted
    compiled = teilint("compile", "schema/base.odd", cwd=tmp_path).stdout
    assert server.upload(PROJECT, "/compile", odd_path="schema/base.odd").text == compiled


def test_paths_choose_the_schemas_and_the_documents(server):
    files = {f"top/{name}": content for name, content in PROJECT.items() if name != "teilint.toml"}
    assert verdicts(server.upload(files, odd_path="top/schema/base.odd", path=["texts/far.xml", "data"])) == {
        "top/texts/far.xml": True
    }
    file = only_file(server.upload(files, odd_path=["schema/a.rng", "schema/a.sch"], path="data/a.xml"))
    assert [schema["name"] for schema in file["schemas"]] == ["top/schema/a.rng", "top/schema/a.sch"]
    assert "top/schema/base.odd" in problem(server.upload(files, odd_path="base.odd"), 400)["detail"]
    assert "several ODDs" in problem(server.upload({"a.odd": odd(), "b": odd()}, "/compile"), 400)["detail"]
    assert "No document" in problem(server.upload({"a.xml": "<a/>"}), 400)["detail"]


def test_parts_beside_a_zip(server):
    archive = ("p.zip", zipped({"s/a.odd": odd(NO_HI), "1.xml": WITH_HI, "2.xml": WITH_HI}))
    edited = [("file", archive), *parts({"1.xml": PLAIN, "new/3.xml": PLAIN, "new/old.zip": archive[1]})]
    response = server.post("/validate?odd_path=s/a.odd", files=edited)
    assert verdicts(response) == {"1.xml": True, "2.xml": False, "new/3.xml": True}
    response = server.post("/validate", files=[("odd", archive), ("document", ("d.txt", WITH_HI))])
    assert verdicts(response) == {"d.txt": False}


def test_one_upload_leaves_nothing_to_the_next(server):
    files = {"a.odd": telling("unparsed-text('t.txt')"), "a.xml": PLAIN}
    answers = [only_file(server.upload(files | more, odd_path="a.odd")) for more in ({"t.txt": "mine"}, {})]
    assert (answers[0]["findings"][0]["message"], "mine" in str(answers[1])) == ("[mine]", False)


def test_a_schema_may_be_a_link(server):
    files = {"s/a.rng": EMPTY_A, link("d/a.rng"): "../s/a.rng", "d/a.xml": naming("a.rng", document="<a/>")}
    assert only_file(server.upload(files))["schema"]["name"] == "s/a.rng"


def test_limits_can_be_lowered_and_not_raised(server):
    def check(settings):
        files = {"teilint.toml": f'odd = "tei_all"\n{settings}', "a.xml": tei('<p x="1"/>' * 60)}
        file = only_file(server.upload(files))
        return len(file["findings"]), [note for note in file["notes"] if "not applied" in note]

    assert check("[limits]\nmax_findings = 5") == (5, [])
    assert check('[limits]\nmax_findings = 500\n[mappings]\n"urn:a" = "../a.xml"') == (
        50,
        [
            "`max_findings` in teilint.toml is not applied: this server allows at most 50.",
            "The mapping of urn:a in teilint.toml is not applied: it leads out of the upload.",
        ],
    )


def test_a_project_past_a_limit_is_refused(server):
    many = {f"{number}.txt": "a" for number in range(2000)}
    assert len(server.post("/inspect", files=parts(many)).json()["files"]) == 2000
    assert "2,000" in problem(server.post("/validate", files=parts(many | {"a": "a"})), 413)["detail"]
    assert "2 MB" in problem(server.upload({"a.xml": " " * 3_000_000}, "/lint"), 413)["detail"]


@pytest.mark.parametrize(
    ("document", "valid", "mark"),
    [
        (naming("https://www.tei-c.org/release/xml/tei/custom/schema/relaxng/tei_all.rng"), True, "tei_all"),
        (naming("OURS/odds/letters.rng", "OURS/odds/letters.sch"), False, "letters.odd"),
        (naming("OURS/odds/leters.rng"), None, "Did you mean"),
        (naming("https://elsewhere.example/odds/letters.rng"), None, "Add letters.rng"),
        (naming("https://example.org/a.rng", document="<a/>"), True, "mapped/a.rng"),
        ('<!DOCTYPE a SYSTEM "https://example.org/a.dtd"><a>b</a>', False, "a.dtd"),
        (naming("https://example.org/notes.txt"), None, "was not read"),
        (naming("https://example.org/.hidden/a.rng"), None, "was not read"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "https://example.org/notes.txt">]><a>&e;</a>', None, "was not read"),
        (naming("schema/a.rng"), None, "schema/a.rng is not in the upload"),
        (naming("../../a.rng"), None, "../../a.rng lies outside the upload"),
    ],
)
@pytest.mark.parametrize("field", ["document", "file"])
def test_the_schema_that_a_document_names(server, document, valid, mark, field):
    document = document.replace("OURS", f"http://localhost:{server.port}")
    response = server.post("/validate", files={field: ("a.odd", document)})
    file = only_file(response)
    assert file["valid"] is valid
    assert mark in json.dumps([file["schemas"], file["not_checked"]])
    assert "private" not in response.text and str(server.home) not in response.text


def test_the_servers_settings_come_after_the_projects_and_before_the_documents(server):
    files = {"top/letters/1.xml": naming("absent.rng")}
    assert only_file(server.upload(files))["schema"]["odd"] == "letters.odd"
    assert only_file(server.upload(files | {"top/teilint.toml": 'odd = "tei_all"'}))["valid"] is True


def test_where_no_group_matches_only_included_parts_go_without_a_schema(daemon):
    whole = naming("a.odd", document=tei(f'<xi:include {XI} href="part.xml"/>'))
    files = {"a.odd": odd(), "a.xml": whole, "b.xml": PLAIN, "part.xml": PROJECT["texts/part.xml"]}
    response = daemon.upload(files, path=".")
    assert verdicts(response) == {"a.xml": False, "b.xml": None}
    assert response.json()["skip_reasons"]["part.xml"] == "included"


def test_an_uploaded_odd_gets_the_operators_mapping_of_the_vault(server):
    pinned = odd(NO_HI, source="tei:4.0.0")
    assert only_file(server.check(WITH_HI, pinned))["valid"] is False
    response = server.post("/lint", content=pinned)
    assert only_file(response)["classification"] == "conformant"
    assert str(server.home) not in response.text


def test_a_project_may_bring_its_own_tei(server):
    source = TeiSources(Resolver()).find("starter").read().replace(b'ident="hi"', b'ident="high"')
    files = {"p5.txt": source, "a.xml": tei("<p><high>a</high></p>")}
    assert only_file(server.upload(files, odd="tei_all", tei_source="p5.txt"))["valid"] is True
    mapping = f'odd = "tei_all"\ntei_source = "4.0.0"\n[mappings]\n"{SUBSET}" = "p5.txt"'
    assert only_file(server.upload(files | {"teilint.toml": mapping}))["valid"] is True


def test_registration_keeps_its_choices(server):
    second = odd(NO_HI, source=None).replace('ident="test"', 'ident="strict"')
    both = odd(source=None).replace(
        "</body>", second[second.index("<schemaSpec") : second.index("</body>")] + "</body>"
    )
    plain = server.post("/odds", content=both).json()
    strict = server.post("/odds?schema_spec=strict&tei_source=4.0.0", content=both).json()
    assert (
        plain["id"]
        == sha256(both.encode()).hexdigest()
        == server.upload({"a.odd": both}, "/odds").json()["id"]
    )
    assert (strict["schema_spec"], strict["tei_source"]) == ("strict", "4.0.0")
    assert strict in server.get("/odds").json()["odds"]
    files = [only_file(server.check(WITH_HI, odd_id=each["id"])) for each in (plain, strict)]
    assert [(file["valid"], file["schema"]["tei"]) for file in files] == [(True, "starter"), (False, "4.0.0")]
    assert ['name="hi"' in server.get(each["rng"]).text for each in (plain, strict)] == [True, False]


def test_a_registered_odd_of_several_files(server):
    created = server.upload(PROJECT, "/odds")
    again = server.post("/odds", files=parts(PROJECT))
    entry = created.json()
    assert (created.status_code, again.status_code, again.json()) == (201, 200, entry)
    document = naming(*(f"https://tei.example{entry[form]}" for form in ("rng", "sch")))
    for response in (server.check(WITH_HI, odd_id=entry["id"]), server.upload({"x/a.xml": document})):
        file = only_file(response)
        assert (file["valid"], file["schema"]["odd"]) == (False, "schema/texts.odd")
        assert "[Ada 1]" in [finding["message"] for finding in file["findings"]]
    for address in (entry["sch"], entry["reference"], entry["reference"] + "element-p.html"):
        assert "teilint-registered" not in server.get(address).raise_for_status().text
    assert server.delete(f"/odds/{entry['id']}").status_code == 204
    assert only_file(server.upload({"x/a.xml": document}))["valid"] is None


def test_inspect_goes_by_content(server):
    files = PROJECT | {
        "rules.txt": odd(source="tei:4.0.0").encode("utf-16"),
        "a.png": b"\x89PNG",
        "b.odd": "<",
    }
    answer = server.upload(files, "/inspect").json()
    kinds = {file["path"]: file["kind"] for file in answer["files"]}
    expected = {"rules.txt": "odd", "a.png": "other", "drafts/a.xml": "document", "schema/a.sch": "schema"}
    assert kinds.items() >= (expected | {"teilint.toml": "config"}).items()
    assert [file["path"] for file in answer["files"] if file["names_schema"]] == ["named.xml"]
    assert [file["phases"] for file in answer["files"] if file["phases"]] == [["final"]]
    assert [(o["path"], o["schema_specs"], o["tei_source"], o["used_by_other"]) for o in answer["odds"]] == [
        ("b.odd", [], None, False),
        ("rules.txt", ["test"], "4.0.0", False),
        ("schema/base.odd", ["test"], "starter", True),
        ("schema/texts.odd", ["test"], None, False),
    ]
    assert answer["has_config"] and "starter" in answer["releases"]


def test_one_file_of_a_zip(server):
    data = '<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<é/>'.encode("latin-1")
    answer = server.upload({"a/b.xml": data}, "/file", path="a/b.xml").json()
    assert (answer["text"][-5:], answer["encoding"], answer["newline"]) == ("\n<é/>", "iso8859-1", "\r\n")
    assert server.upload({"a/b.xml": data}, "/file", path="a/b.xml", format="bytes").content == data
    problem(server.upload({"a/b.xml": data}, "/file", path="a"), 400)


def test_a_stream_tells_of_each_file_and_ends_with_the_report(server):
    def events(files, **params):
        response = server.post(
            "/validate", content=zipped(files), params=params, headers={"accept": "application/x-ndjson"}
        )
        return [json.loads(line) for line in response.text.splitlines()]

    files = {"a.odd": odd(NO_HI), "1.xml": PLAIN, "2.xml": WITH_HI}
    report = server.upload(files, odd_path="a.odd", text=True).json()
    assert report["files"][1]["text"] == WITH_HI
    assert events(files, odd_path="a.odd", text=True) == [
        {"event": "start", "total": 3},
        *({"event": "file", "file": file} for file in report["files"]),
        {"event": "skipped", "path": "a.odd"},
        {"event": "report", "report": report},
    ]
    assert events({"a.xml": "<a/>"})[-1]["problem"]["status"] == 400


@pytest.mark.parametrize(
    ("form", "media_type", "mark"),
    [
        ("text", "text/plain", "bad.odd:3:"),
        ("sarif", "application/sarif+json", '"unknown-module"'),
        ("junit", "application/xml", "<testsuite"),
        ("github", "text/plain", "::error file=bad.odd"),
        ("json", "application/problem+json", "unusable-odd"),
    ],
)
def test_an_unusable_odd_is_reported_in_the_format_asked_for(server, form, media_type, mark):
    bad = odd('<moduleRef key="nonesuch"/>')
    responses = [
        server.post("/validate", files={"document": PLAIN, "odd": ("bad.odd", bad)}, params={"format": form}),
        *(
            server.upload({"bad.odd": bad, "a.xml": PLAIN}, route, odd_path="bad.odd", format=form)
            for route in ("/validate", "/lint", "/compile", "/odds")
        ),
    ]
    for response in responses:
        assert (response.status_code, response.headers["content-type"].split(";")[0]) == (422, media_type)
        assert mark in response.text

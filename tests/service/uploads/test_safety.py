"""Uploads reach nothing. The canaries are a file, a variable and a loopback server that the tests make."""

import http.server
import json
import threading
from pathlib import Path
from urllib.parse import quote

import pytest

from service.daemon import ALICE, link, only_file, problem, telling, until, with_rule
from support import ROOT, needs_proc, odd, tei, write

SECRET = "canary-content"
PLAIN = tei("<p/>")
XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


@pytest.fixture(scope="module")
def listener():
    class Handler(http.server.BaseHTTPRequestHandler):
        def handle(self):
            self.server.calls += 1
            super().handle()

        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(f"<a>{SECRET}</a>".encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls = 0
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(params=["path", "file URL", "address"])
def canary(request, tmp_path, listener):
    path = write(tmp_path / "canary.xml", f'<a xmlns="urn:{SECRET}">{SECRET}</a>')
    before = listener.calls
    address = f"http://127.0.0.1:{listener.server_port}/canary.xml"
    yield {"path": str(path), "file URL": path.as_uri(), "address": address}[request.param]
    assert listener.calls == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.fixture(params=["parts", "zip"])
def check(request, daemon):
    """Checks a document under an ODD, which are sent either way."""

    def in_a_zip(document, odd=None):
        files = {"p/d.xml": document} | ({"p/mine.odd": odd} if odd else {})
        return daemon.upload(files, path="d.xml", odd_path="mine.odd" if odd else "")

    return daemon.check if request.param == "parts" else in_a_zip


def assert_discreet(daemon, response):
    for private in (SECRET, "canary-variable", str(daemon.home), str(ROOT)):
        assert private not in response.text


def assert_stopped(daemon, response):
    """Nothing leaks, and what could not be read never passes for checked."""
    assert_discreet(daemon, response)
    if response.status_code != 422:
        assert only_file(response)["not_checked"]
        assert not only_file(response)["valid"]


@pytest.mark.parametrize(
    "document",
    [
        '<!DOCTYPE TEI [<!ENTITY e SYSTEM "TARGET">]>' + tei("<p><x:a>&e;</x:a></p>"),
        '<!DOCTYPE TEI [<!ENTITY % e SYSTEM "TARGET"> %e;]>' + tei("<p>&a;</p>"),
        '<!DOCTYPE TEI SYSTEM "TARGET">' + tei("<p>&a;</p>"),
        tei(f'<xi:include {XI} href="TARGET"/>'),
        tei(f'<p><xi:include {XI} href="TARGET" parse="text"><xi:fallback/></xi:include></p>'),
    ],
    ids=["entity", "parameter entity", "DTD", "XInclude", "XInclude text"],
)
def test_a_document_reads_nothing(daemon, check, canary, document):
    assert_stopped(daemon, check(document.replace("TARGET", canary), telling(".")))


def test_xml_model_is_not_followed_out_of_the_upload(daemon, check, canary):
    assert_stopped(daemon, check(f'<?xml-model href="{canary}"?>{PLAIN}'))


ODDS = {
    "source": odd(source="TARGET"),
    "a module's source": odd('<moduleRef key="figures" source="TARGET"/>'),
    "moduleRef/@url": odd('<moduleRef url="TARGET"/>'),
    "specGrpRef": odd('<specGrpRef target="TARGET#a"/>'),
    "XInclude": odd(f'<xi:include {XI} href="TARGET"/>'),
    "externalRef": odd(
        '<elementSpec ident="p" mode="change">'
        '<content><rng:externalRef href="TARGET"/></content></elementSpec>'
    ),
    "doc": telling("doc('TARGET')"),
    "document": telling("document('TARGET')"),
    "doc-available": telling("doc-available('TARGET')"),
    "unparsed-text": telling("unparsed-text('TARGET')"),
    "collection": telling("collection('TARGET')"),
    "transform": telling("transform(map{'stylesheet-location': 'TARGET', 'source-node': /})?output"),
    "function-lookup": telling("function-lookup(xs:QName('fn:doc'), 1)('TARGET')"),
    "parse-xml": telling(
        "parse-xml('&lt;!DOCTYPE a [&lt;!ENTITY e SYSTEM &quot;TARGET&quot;>]>&lt;a>&amp;e;&lt;/a>')"
    ),
    "sch:include": with_rule('<sch:include href="TARGET"/>'),
    "xsl:include": with_rule(
        '<sch:assert test="x:f()">a</sch:assert>', beside=f'<xsl:include {XSL} href="TARGET"/>'
    ),
    "xsl:result-document": with_rule(
        f'<sch:let name="a"><xsl:result-document {XSL} href="TARGET.out">a</xsl:result-document></sch:let>'
        '<sch:assert test="$a">a</sch:assert>'
    ),
}


@pytest.mark.parametrize("way", ODDS)
def test_an_odd_reads_and_writes_nothing(daemon, check, canary, way):
    assert_stopped(daemon, check(PLAIN, ODDS[way].replace("TARGET", canary)))


def test_the_other_routes_are_sealed_too(daemon, canary):
    for route in ("/lint", "/compile", "/odds"):
        response = daemon.post(route, content=ODDS["moduleRef/@url"].replace("TARGET", canary))
        assert "was not read" in json.dumps(problem(response, 422))
        response = daemon.upload({"a.odd": ODDS["moduleRef/@url"].replace("TARGET", canary)}, route)
        assert "was not read" in json.dumps(problem(response, 422))
    ident = daemon.post("/odds", content=ODDS["doc"].replace("TARGET", canary)).json()["id"]
    assert_stopped(daemon, daemon.post(f"/validate?odd={ident}", content=PLAIN))
    for address in (".sch", "/reference/"):
        assert_discreet(daemon, daemon.get(f"/odds/{ident}{address}").raise_for_status())
    daemon.delete(f"/odds/{ident}")
    grammar = f'<externalRef xmlns="http://relaxng.org/ns/structure/1.0" href="{canary}"/>'
    assert_stopped(
        daemon, daemon.post("/validate", files={"document": PLAIN.encode(), "schema": grammar.encode()})
    )


CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'
PROJECTS = {
    "odd": {"teilint.toml": 'odd = "TARGET"'},
    "schema": {"teilint.toml": 'schema = "TARGET"'},
    "tei_source": {"teilint.toml": 'odd = "a.odd"\ntei_source = "TARGET"', "a.odd": odd(source=None)},
    "an exemplar's source": {"teilint.toml": 'odd = "tei_all"\ntei_source = "TARGET"'},
    "mapping": {"teilint.toml": 'schema = "urn:a"\n[mappings]\n"urn:a" = "TARGET"'},
    "the Vault's mapping": {
        "teilint.toml": 'odd = "tei_all"\ntei_source = "4.0.0"\n[mappings]\n'
        '"https://www.tei-c.org/Vault/P5/4.0.0/xml/tei/odd/p5subset.xml" = "TARGET"'
    },
    "catalog": {"teilint.toml": 'odd = "a.odd"\ncatalogs = ["TARGET"]', "a.odd": telling("doc('urn:a')")},
    "a catalog's entries": {
        "teilint.toml": 'odd = "a.odd"\ncatalogs = ["c.cat"]',
        "c.cat": CATALOG.format('<nextCatalog catalog="TARGET"/><uri name="urn:b" uri="TARGET"/>'),
        "a.odd": telling("doc('urn:a'), doc('urn:b')"),
    },
    "link": {"teilint.toml": 'odd = "a.odd"', "a.odd": telling("doc('a.txt')"), link("a.txt"): "TARGET"},
    "a link upwards": {
        "teilint.toml": 'odd = "a.odd"',
        "a.odd": telling("doc('up/' || 'TARGET')"),
        link("up"): "../" * 20,
    },
}


@pytest.mark.parametrize("way", PROJECTS)
def test_a_projects_own_settings_reach_nothing(daemon, canary, way):
    files = {name: text.replace("TARGET", canary.replace("\\", "/")) for name, text in PROJECTS[way].items()}
    assert_stopped(daemon, daemon.upload(files | {"d.xml": PLAIN}, path="d.xml"))


def test_a_project_learns_nothing_of_the_servers_files(daemon, tmp_path):
    present = write(tmp_path / "present.xml", PLAIN)
    document = tei(f'<p><ref target="{present.as_uri()}"/></p>')
    config = 'odd = "~/a.odd"\nshared_ids = ["*"]'
    file = only_file(daemon.upload({"d.xml": document, "teilint.toml": config}))
    assert "~/a.odd does not exist" in file["not_checked"][0]
    answers = [daemon.upload({"d.xml": document}, odd="tei_all").json()]
    present.unlink()
    assert answers == [daemon.upload({"d.xml": document}, odd="tei_all").json()]


def test_a_strangers_tei_source_never_joins_the_operators_odd(daemon):
    files = {"letters/1.xml": PLAIN, "source.txt": PLAIN}
    problem(daemon.upload(files, odd="letters", tei_source="source.txt"), 400)
    file = only_file(daemon.upload(files, tei_source="source.txt"))
    assert (file["schema"]["tei"], file["notes"][-1][:25]) == ("starter", "tei_source is not applied")


def test_names_in_a_request_are_never_locations(daemon, canary):
    problem(daemon.post("/validate", params={"odd": canary}, content=PLAIN), 404)
    problem(daemon.post("/validate", params={"tei_source": canary}, content=PLAIN), 400)
    for name in ("odd_path", "path", "tei_source"):
        problem(daemon.upload({"d.xml": PLAIN}, **{name: canary}), 400)
    for folder in ("static", "samples", "odds", "odds/letters/reference"):
        problem(daemon.get(f"/{folder}/{quote('../' * 12 + canary, safe='')}"), 404)
    response = daemon.post("/validate", files={"document": (canary, b""), "odd": (canary, odd())})
    assert_discreet(daemon, response)
    assert only_file(response)["valid"] is False


@pytest.mark.parametrize(
    "expression",
    [
        "environment-variable('SECRET')",
        "system-property('user.dir')",
        "static-base-uri(), base-uri(/), resolve-uri('a')",
    ],
)
def test_rules_learn_nothing_about_the_server(daemon, check, expression):
    assert_discreet(daemon, check(PLAIN, telling(expression)).raise_for_status())


def test_what_rules_print_stays_out_of_the_log(daemon):
    assert "[a]" in daemon.check(PLAIN, telling("trace(name(.), 'scribble')[0], 'a'")).text
    assert "scribble" not in (daemon.home / "log").read_text()


@needs_proc
def test_workers_have_a_scrubbed_environment(daemon):
    until(lambda: daemon.metric("workers") == 2)
    environments = [Path(f"/proc/{pid}/environ").read_text() for pid in daemon.children()]
    assert len(environments) == 2
    assert all("TEILINT_CACHE_DIR" in each and "canary-variable" not in each for each in environments)


def test_a_document_cannot_steer_the_operators_rules_out_of_the_project(daemon, canary):
    def following(reference):
        return daemon.check(tei(f'<p source="{reference}"/>'), name="linked/a.xml")

    write(daemon.home / "project/people.xml", "<a>Ada</a>")
    write(daemon.home / "project/.private/a.xml", f"<a>{SECRET}</a>")
    assert only_file(following("../people.xml"))["findings"][0]["message"] == "[Ada]"
    for reference in (canary, "../.private/a.xml", "../../log"):
        response = following(reference)
        assert_stopped(daemon, response)
        assert "may read only the project's files" in response.text


def test_answers_about_the_operators_odds_name_no_folder(daemon):
    for name in ("letters", "linked", "tei_all"):
        for form in ("json", "text", "sarif", "junit"):
            assert_discreet(daemon, daemon.post(f"/validate?odd={name}&format={form}", content=ALICE))
    for address in (".rng", ".sch", ".odd", "/reference/", ""):
        assert_discreet(daemon, daemon.get(f"/odds/linked{address}").raise_for_status())
    assert_discreet(daemon, daemon.post("/lint?odd=linked").raise_for_status())
    assert_discreet(daemon, daemon.post("/validate?odd=tei_lite&tei_source=4.0.0", content=ALICE))


def test_entities_have_a_lower_limit(check):
    entities = f'<!ENTITY a "{"a" * 2000}"><!ENTITY b "{"&a;" * 1000}">'
    file = only_file(check(f"<!DOCTYPE TEI [{entities}]>" + tei("<p>&b;</p>"), odd()))
    assert file["valid"] is None
    assert "1,048,576" in file["not_checked"][0]


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "rebound.example"},
        {"host": "localhost.example:80"},
        {"origin": "https://elsewhere.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
    ],
)
def test_other_sites_are_refused_on_loopback(daemon, headers):
    problem(daemon.post("/odds", content=odd(), headers=headers), 403)
    own = {"host": "localhost:9", "origin": "http://localhost:9"}
    assert daemon.get("/odds", headers=own).status_code == 200


def test_only_pages_may_run_scripts_and_only_their_own(daemon):
    assert "script-src 'self';" in daemon.get("/").headers["content-security-policy"]
    assert "sandbox" in daemon.get("/odds/letters.rng").headers["content-security-policy"]

"""The addresses of TEIGarage, as projects' scripts write them; and the forms that need Trang."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from lxml import etree

from service.daemon import ALICE, ALICE_ODD, BROKEN, only_file, problem, zipped
from support import needs_java, odd
from teilint.service.routes.garage import unapplied_properties

FROM_ODD = "/ege-webservice/Conversions/ODD%3Atext%3Axml/ODDC%3Atext%3Axml"
RELAX_NG = "relaxng%3Aapplication%3Axml-relaxng"
PROPERTIES = (
    '<conversions><conversion index="1"><property id="oxgarage.textOnly">true</property>'
    '<property id="oxgarage.lang">{}</property></conversion></conversions>"'
)


@pytest.fixture(scope="module")
def grammar(daemon):
    return daemon.post("/compile", content=ALICE_ODD).content


@pytest.mark.parametrize(
    "address",
    [
        f"{FROM_ODD}/{RELAX_NG}",
        f"{FROM_ODD}/{RELAX_NG}/",
        f"/{FROM_ODD.replace('/Con', '//Con')}//{RELAX_NG}",
        f"{FROM_ODD}/{RELAX_NG}".replace("%3A", ":"),
        f"{FROM_ODD}/{RELAX_NG}/conversion?properties={PROPERTIES.format('en')}",
    ],
)
def test_every_spelling_gives_the_grammar(daemon, grammar, address):
    answer = daemon.post(f"http://127.0.0.1:{daemon.port}{address}", files={"upload": ("é.odd", ALICE_ODD)})
    assert answer.content == grammar
    assert answer.headers["content-type"] == "application/xml-relaxng"
    assert answer.headers["content-disposition"] == 'attachment; filename="%C3%A9.rng"'
    assert "teilint-unapplied" not in answer.headers


@pytest.mark.parametrize(
    "sent",
    [
        {"files": {"fileToConvert": ("blob", ALICE_ODD)}, "data": {"submit": "Convert"}},
        {"files": {"any": (None, ALICE_ODD)}},
        {"files": {"upload": ("all.zip", zipped({"schema/alice.xml": ALICE_ODD, "page.xml": ALICE}))}},
        {"data": {"input": ALICE_ODD.decode(), "filename": "alice"}},
        {"content": ALICE_ODD},
    ],
)
def test_every_way_of_sending_gives_the_grammar(daemon, grammar, sent):
    assert daemon.post(f"{FROM_ODD}/{RELAX_NG}", **sent).content == grammar


def test_further_files_are_the_odds_parts(daemon):
    whole = odd('<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="part.xml"/>')
    part = '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="hi" mode="delete"/>'
    sent = [("upload", ("my.odd", whole)), ("other", ("part.xml", part))]
    answer = daemon.post(f"{FROM_ODD}/{RELAX_NG}", files=sent)
    assert answer.status_code == 200 and 'name="p"' in answer.text and 'name="hi"' not in answer.text


def test_the_compiled_odd_can_be_converted_further(daemon):
    compiled = daemon.post(f"{FROM_ODD}/", files={"upload": ALICE_ODD}).content
    assert compiled == daemon.post("/compile?to=odd", content=ALICE_ODD).content
    made = {
        step: daemon.post(f"/ege-webservice/Conversions/ODDC%3Atext%3Axml/{step}", files={"f": compiled})
        for step in (RELAX_NG, "isosch%3Atext%3Axml")
    }

    def rules(document, schema):
        file = only_file(daemon.post("/validate", files={"document": document, "schema": schema.content}))
        return {finding["rule"] for finding in file["findings"] if finding["severity"] == "error"}

    assert [rules(ALICE, schema) for schema in made.values()] == [set(), set()]
    assert "element-not-allowed" in rules(BROKEN, made[RELAX_NG])
    assert rules(BROKEN, made["isosch%3Atext%3Axml"]) == {"animalName-fantastic-animal-is-in-the-cast"}


def test_a_property_that_is_not_applied_is_named(daemon):
    params = {"properties": PROPERTIES.format("de")}
    answer = daemon.post(f"{FROM_ODD}/{RELAX_NG}/conversion", content=ALICE_ODD, params=params)
    assert answer.headers["teilint-unapplied"] == "oxgarage.lang"
    assert unapplied_properties('<property id="a\r\nb: c">x</property>') == []


@pytest.mark.parametrize(
    ("address", "sent", "status", "mark"),
    [
        (f"{FROM_ODD}/dtd%3Aapplication%3Axml-dtd", ALICE_ODD, 400, "isosch:text:xml"),
        ("/ege-webservice/", ALICE_ODD, 400, "no conversion"),
        (f"{FROM_ODD}/{RELAX_NG}", b"", 400, "There is no ODD"),
        (f"{FROM_ODD}/{RELAX_NG}", ALICE, 422, "schemaSpec"),
    ],
)
def test_failures(daemon, address, sent, status, mark):
    assert mark in problem(daemon.post(address, content=sent), status)["detail"]


@needs_java
def test_the_compact_syntax_gives_the_same_verdicts(daemon):
    compact = daemon.post("/compile?to=rnc", content=ALICE_ODD).content
    assert (
        daemon.post(f"{FROM_ODD}/rnc%3Aapplication%3Arelaxng-compact", content=ALICE_ODD).content == compact
    )
    for document, verdict in ((ALICE, True), (BROKEN, False)):
        answer = daemon.post("/validate", files={"document": document, "schema": ("a.rnc", compact)})
        assert only_file(answer)["valid"] is verdict


@needs_java
def test_an_xml_schema_of_several_files_is_a_zip(daemon, tmp_path):
    answer = daemon.post("/compile?to=xsd", content=ALICE_ODD)
    assert answer.headers["content-type"] == "application/zip"
    ZipFile(BytesIO(answer.content)).extractall(tmp_path)
    schema = etree.XMLSchema(etree.parse(tmp_path / "document.xsd"))
    assert [schema.validate(etree.fromstring(each)) for each in (ALICE, BROKEN)] == [True, False]
    other = daemon.post(f"{FROM_ODD}/xsd%3Aapplication%3Axml-xsd/", files={"upload": ("a.odd", ALICE_ODD)})
    assert other.content == answer.content and other.headers["content-disposition"].endswith('"a.zip"')

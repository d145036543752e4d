"""`teilint init` goes by paths and versions, and says what is left without a verdict."""

import tomllib

import pytest

from support import odd, schematron, tei, write
from teilint.commands.init.copies import versions_in
from teilint.commands.init.project import init_project
from teilint.session.options import Options
from teilint.session.session import Session

STRICT, LAX = "element a { empty }", "element a { text }"
SITE = "https://example.invalid"
ANY_TEI = (
    'default namespace = "http://www.tei-c.org/ns/1.0" start = element TEI { any* }\n'
    "any = element * { attribute * { text }*, mixed { any* } }"
)


def init(folder, files):
    for name, content in files.items():
        write(folder / name, content)
    path, remarks = init_project(Session(Options(tei_source="starter")), str(folder), False)
    return tomllib.loads(path.read_text()), path.read_text(), "\n".join(remarks)


def naming(href, content="<a>text</a>"):
    return f'<?xml-model href="{href}"?>{content}'


@pytest.mark.parametrize(
    ("address", "strict", "lax"),
    [
        ("schema/2.0/e.rnc", "schema/2.0/e.rnc", "schema/1.0/e.rnc"),
        ("v2.0.0/rng/e.rnc", "releases/2.0/e.rnc", "rng/e.rnc"),
        ("main/letters/e.rnc", "schemas/letters/e.rnc", "e.rnc"),
        ("latest/schema/e.rnc", "schema/e.rnc", "1.0/schema/e.rnc"),
    ],
)
def test_the_path_decides_although_every_document_fails(tmp_path, address, strict, lax):
    settings, _, _ = init(tmp_path, {"a.xml": naming(f"{SITE}/{address}"), strict: STRICT, lax: LAX})
    assert settings["mappings"] == {f"{SITE}/{address}": strict}


@pytest.mark.parametrize(
    ("address", "copies"),
    [
        ("2.0/e.rnc", {"1.0/e.rnc": LAX}),
        ("2.0/e.rnc", {"schema/e.rnc": LAX}),
        ("e.rnc?v=2", {"e.rnc": LAX}),
        ("3f2a9c1/e.rnc", {"e.rnc": LAX}),
        ("latest/e.rnc", {"1.0/e.rnc": LAX}),
        ("e.rnc", {"old/e.rnc": LAX, "new/e.rnc": STRICT}),
    ],
)
def test_a_doubt_is_written_commented_out(tmp_path, address, copies):
    settings, text, said = init(tmp_path, {"a.xml": naming(f"{SITE}/{address}"), **copies})
    assert "mappings" not in settings
    assert all(f'# "{SITE}/{address}" = "{copy}"' in text for copy in copies)
    assert f"{SITE}/{address} cannot be had, which leaves 1 file" in said


def test_a_file_may_state_its_version(tmp_path):
    files = {"a.xml": naming(f"{SITE}/2.0/e.rnc"), "e.rnc": f"# Edition: Version 2.0\n{LAX}"}
    assert init(tmp_path, files)[0]["mappings"] == {f"{SITE}/2.0/e.rnc": "e.rnc"}


def test_one_file_does_not_stand_for_a_namesake_from_another_folder(tmp_path):
    files = {f"{each}.xml": naming(f"{SITE}/{each}/e.rnc") for each in ("letters", "diaries")}
    settings, _, _ = init(tmp_path, {**files, "letters/e.rnc": LAX})
    assert settings["mappings"] == {f"{SITE}/letters/e.rnc": "letters/e.rnc"}


def test_names_are_not_taken_for_versions():
    assert versions_in("https://10.0.0.1/edition-1914/P5/vol1/deadbeef/a-1.0.rng") == set()


def test_each_address_that_leaves_no_verdict_is_named(tmp_path):
    include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{SITE}/part.xml"/>'
    files = {
        "a.xml": naming(f"{SITE}/gone.rng"),
        "b.xml": tei(include),
        "c.xml": naming("r.sch"),
        "d.xml": f'<!DOCTYPE TEI SYSTEM "{SITE}/d.dtd">' + tei("<p/>"),
        "r.sch": schematron(f"<assert test=\"doc('{SITE}/list.xml')\">No.</assert>"),
    }
    _, text, said = init(tmp_path, files)
    for name in ("gone.rng", "part.xml", "list.xml", "d.dtd"):
        assert f"{SITE}/{name} cannot be had" in said
    assert f'# "{SITE}/gone.rng" = "gone.rng"' in text


def test_a_grammar_is_tried_if_no_odd_will_do(tmp_path):
    files = {"docs/a.xml": tei("<p><own/></p>"), "schema/edition.rnc": ANY_TEI, "schema/other.rnc": STRICT}
    assert init(tmp_path, files)[0]["documents"][0]["schema"] == ["schema/edition.rnc"]


def test_a_stale_grammar_does_not_stand_in_for_its_odd(tmp_path):
    files = {"a.xml": tei("<p><hi/></p>"), "e.odd": odd('<elementSpec ident="hi" mode="delete"/>')}
    assert "documents" not in init(tmp_path, {**files, "e.rnc": ANY_TEI})[0]


def test_no_version_of_a_schema_is_chosen_for_passing(tmp_path):
    files = {"a.xml": tei("<p><hi/></p>"), "2.0/e.odd": odd('<elementSpec ident="hi" mode="delete"/>')}
    settings, _, said = init(tmp_path, {**files, "1.0/e.odd": odd()})
    assert "documents" not in settings and "several versions" in said


def record(identifiers, pointers):
    entries = "".join(f'<person xml:id="{each}"/>' for each in identifiers.split())
    return tei(f'<listPerson source="{pointers}">{entries}</listPerson>')


@pytest.mark.parametrize(
    ("files", "is_shared"),
    [
        ({"a.xml": tei('<p resp="#ann"/><p resp="#ann"/>')}, False),
        ({"a.xml": tei('<p resp="#ann #bob"/>')}, True),
        ({"a.xml": tei('<p resp="#ann"/>'), "b.xml": tei('<p resp="#ann"/>')}, True),
        ({"a.xml": record("s1", "#s1 #ann #bob")}, False),
    ],
)
def test_a_file_is_not_shared_on_slight_evidence(tmp_path, files, is_shared):
    settings, _, _ = init(tmp_path, {**files, "list.xml": record("ann bob s1", "#s1")})
    assert ("shared_ids" in settings) is is_shared

import subprocess
import sys

import pytest

from lint.bench import check, placed
from odd.workbench import attributes, compile_file
from service.in_process import checked_alone
from support import NAMESPACES, odd, tei, write
from teilint.links import shared_ids
from teilint.lint.documents.pointers import MOST_SINGLY
from teilint.project.walk import Target
from teilint.session.options import Options
from teilint.session.session import Session

# The starter has no prefixDef, and this one may stand anywhere in the header or the text.
SPECS = (
    '<elementSpec ident="prefixDef"><classes><memberOf key="model.global"/></classes>'
    '<attList><attDef ident="ident"/></attList></elementSpec>'
    '<elementSpec ident="egXML" ns="http://www.tei-c.org/ns/Examples">'
    '<classes><memberOf key="model.global"/></classes>'
    '<content><elementRef key="ref"/></content></elementSpec>'
)
EXAMPLE = '<e:egXML xmlns:e="http://www.tei-c.org/ns/Examples">{}</e:egXML>'


def refs(*targets):
    return "\n".join(f'<ref target="{each}"/>' for each in targets)


@pytest.fixture(scope="module")
def schema(tmp_path_factory):
    text = odd(SPECS).replace('start="TEI"', 'start="TEI p"')
    return write(tmp_path_factory.mktemp("schema") / "test.odd", text)


@pytest.fixture(scope="module")
def session(schema):
    return Session(Options(odd=str(schema), schematron=False))


def run(session, text, path="test.xml"):
    return session.check(Target(str(path)), text.encode()).report


def paragraph(inner):
    return tei(f'<p xml:id="alice">{inner}</p>')


@pytest.mark.parametrize(
    "inner",
    [
        refs("#alice", " #alice  #alice ", "https://example.org/#x", "a/b:c"),
        refs("#xpath(id(a) #x a:b)", "#range(a,b)", "#xywh=1,2,3,4"),
        refs("mailto:a@example.org", "URN:isbn:1", "doi:10.1/2", "svn+ssh://example.org"),
        '<hi xml:id="é"/>' + refs("#%C3%A9", "#é"),
        f'<hi xml:base="https://example.org/other.xml">{refs("#x")}</hi>',
        EXAMPLE.format(refs("#x psn:x")),
        '<prefixDef ident="psn"/>' + refs("psn:x"),
        '<hi rend="#ff0000" n="#1" style="color:red"/>',
    ],
)
def test_sound_pointers(session, inner):
    assert run(session, paragraph(inner)).findings == ()


def test_each_missing_target_is_said_once_in_every_document(session):
    text = paragraph(refs("#alice #alcie", "#queen", "#queen", "psn:a", "psn:b", "#"))
    for _ in range(2):
        report = run(session, text)
        assert report.valid
        assert placed(report.findings) == [
            ("dangling-pointer", 2),
            ("dangling-pointer", 3),
            ("undefined-uri-prefix", 5),
            ("dangling-pointer", 7),
        ]
    near, queen = report.findings[:2]
    assert near.message.endswith('Did you mean "#alice"?')
    assert queen.message.endswith("It is used 1 more time, on line 4.")
    assert (queen.column, queen.xpath) == (6, "/TEI/text/body/p/ref[2]/@target")


def test_an_exempt_first_use_hides_no_other(session):
    text = paragraph(f'<hi xml:base="https://example.org/other.xml">{refs("#x")}</hi>\n{refs("#x")}')
    assert placed(run(session, text).findings) == [("dangling-pointer", 3)]


def test_many_missing_targets_are_gathered(session):
    (found,) = run(session, paragraph(refs("#alice #queen #hatter"))).findings
    assert '"#hatter" and "#queen"' in found.message
    many = refs(*(f"#f{number}" for number in range(100)))
    (found,) = run(session, paragraph(many)).findings
    assert "100 identifiers" in found.message
    findings = run(session, paragraph(many + refs("#alice"))).findings
    assert len(findings) == MOST_SINGLY + 1
    assert f"{100 - MOST_SINGLY} identifiers" in findings[-1].message


def test_a_fragment_gets_only_near_misses(session):
    text = f'<p {NAMESPACES} xml:id="alice">{refs("#queen", "psn:x", "#Alice")}</p>'
    assert placed(run(session, text).findings) == [("dangling-pointer", 3)]


def test_a_published_grammar_serves_too_but_only_for_tei(schema, tmp_path):
    grammar, text = compile_file(schema).rng(annotated=False).decode(), paragraph(refs("#queen"))
    for namespace, expected in (("http://www.tei-c.org/ns/1.0", 1), ("urn:other", 0)):
        path = write(tmp_path / f"{expected}.rng", grammar.replace("http://www.tei-c.org/ns/1.0", namespace))
        session = Session(Options(schemas=(str(path),)))
        report = run(session, text.replace("http://www.tei-c.org/ns/1.0", namespace))
        assert (report.valid, len(report.findings)) == (True, expected)


def test_a_deprecation_holds_only_on_its_element(tmp_path):
    advice = '<desc type="deprecationInfo">Use <att>style</att>.</desc>'
    specs = attributes("hi", f'<attDef ident="rend" mode="change" validUntil="2030-01-01">{advice}</attDef>')
    (found,) = check(tmp_path, '<p rend="a">\n<hi rend="a"/>\n<hi rend="a"/></p>', specs).findings
    assert (found.line, found.message) == (
        3,
        "@rend on <hi> is deprecated. It may be dropped after 2030-01-01. Use @style. "
        "It is used 1 more time, on line 4.",
    )


@pytest.fixture
def project(schema, tmp_path):
    def configured(settings):
        write(tmp_path / "teilint.toml", settings)
        session = Session(Options(odd=str(schema), schematron=False, config=str(tmp_path / "teilint.toml")))
        return lambda inner: run(session, paragraph(inner), tmp_path / "test.xml")

    return configured


@pytest.mark.parametrize("settling", [0, 10**18], ids=["by time", "by digest"])
def test_shared_files_are_parsed_once_and_followed(project, tmp_path, monkeypatch, settling):
    parsed, parse = [], shared_ids.parse
    monkeypatch.setattr(shared_ids, "parse", lambda *a, **k: parsed.append(a[0].location) or parse(*a, **k))
    monkeypatch.setattr("teilint.resources.files.base._SETTLING_NS", settling)
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="../part.xml"/>'
    cast = write(tmp_path / "lists/cast.xml", tei(f'<prefixDef ident="psn"/>{include}'))
    part = write(tmp_path / "part.xml", '<p xml:id="queen"/>')
    write(tmp_path / "other/cast.xml", '<p xml:id="hatter"/>')
    checked = project('shared_ids = ["lists/*.xml"]')
    assert checked(refs("#alice")).findings == ()
    assert parsed == []
    for _ in range(2):
        report = checked(refs("#queen", "psn:x", "#qeuen", "#hatter"))
        assert placed(report.findings) == [("dangling-pointer", 4), ("dangling-pointer", 5)]
        assert 'Did you mean "#queen"?' in report.findings[0].message
        assert {str(cast), str(part)} <= set(report.dependencies)
    assert parsed == [str(cast)]
    write(part, '<p xml:id="duchess"/>')
    write(tmp_path / "lists/more.xml", '<p xml:id="hatter"/>')
    assert placed(checked(refs("#duchess", "#hatter", "#queen")).findings) == [("dangling-pointer", 4)]


def test_an_upload_learns_nothing_of_shared_files(schema, tmp_path):
    write(tmp_path / "cast.xml", '<p xml:id="queen"/>')
    config = write(tmp_path / "teilint.toml", 'shared_ids = "cast.xml"')
    options = Options(odd=str(schema), schematron=False, config=str(config))
    file = checked_alone("test.xml", paragraph(refs("#queen", "#qeuen")), options, tmp_path)
    assert ["Did you mean" in each["message"] for each in file["findings"]] == [False, False]


def test_shared_files_that_are_of_no_use_are_noted(project, tmp_path):
    checked = project('shared_ids = "cast.xml"')
    assert "No file matches `shared_ids`" in checked(refs("#queen")).notes[-1]
    write(tmp_path / "cast.xml", "<p>")
    report = checked(refs("#queen"))
    assert "could not be read" in report.notes[-1]
    assert (report.valid, len(report.findings)) == (True, 1)


def test_rules_are_regraded_and_near_misses_noted(project):
    settings = 'dangling-pointer = "error"\nundefined-uri-prefix = "off"\nmy-own-rule = "info"\n'
    report = project(f'[severity]\n{settings}dangling-pointers = "off"\nunknown_id = "off"')(
        refs("#x", "a:b")
    )
    assert (report.valid, placed(report.findings)) == (False, [("dangling-pointer", 2)])
    meant = [note.partition("Did you mean ")[2] for note in report.notes if "[severity]" in note]
    assert meant == ["`dangling-pointer`?", "`unknown-id`?"]


def test_the_name_of_a_schematron_rule_is_no_near_miss(tmp_path):
    write(tmp_path / "teilint.toml", '[severity]\ninvalid-values = "warning"')
    rule = '<sch:rule context="tei:p"><sch:assert test="@n">No.</sch:assert></sch:rule>'
    specs = f'<constraintSpec ident="invalid-values"><constraint>{rule}</constraint></constraintSpec>'
    assert any("[severity]" in note for note in check(tmp_path, "<p/>").notes)
    assert not any("[severity]" in note for note in check(tmp_path, "<p/>", specs).notes)


def test_a_clean_check_imports_almost_no_lint(schema, tmp_path):
    write(tmp_path / "teilint.toml", '[severity]\ndangling-pointer = "error"')
    path = write(tmp_path / "test.xml", paragraph(refs("#alice", "https://example.org/")))
    script = (
        "import sys; from teilint.cli import main;"
        "main(sys.argv[1:], standalone_mode=False);"
        "print(sorted(name for name in sys.modules if name.startswith(('teilint.lint.', 'difflib'))))"
    )
    command = [sys.executable, "-c", script, "check", path, "--odd", schema, "--no-schematron"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    modules = ("", ".project_lint", ".suggestions", ".suspects")
    assert done.stdout.splitlines()[-1] == str([f"teilint.lint.documents{each}" for each in modules])

"""Which schema applies, and what is said when one cannot."""

import pytest

import teilint
from support import odd, tei, write

RNG = 'schematypens="http://relaxng.org/ns/structure/1.0"'
SCH = 'schematypens="http://purl.oclc.org/dsdl/schematron"'
RULES = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<phase id="draft"><active pattern="lax"/></phase><pattern id="lax"/>
<pattern><rule context="a"><assert id="numbered" test="@n">Number it.</assert></rule></pattern></schema>"""
GRAMMAR = """<element name="a" xmlns="http://relaxng.org/ns/structure/1.0"><empty/>
<pattern xmlns="http://purl.oclc.org/dsdl/schematron"><rule context="a"><report test="1">Embedded.</report>
</rule></pattern></element>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a.rng", GRAMMAR)
    write(tmp_path / "a.sch", RULES)
    write(tmp_path / "b.rnc", "element b { empty }")
    return tmp_path


def checked(folder, models, content="<a/>", **options):
    write(folder / "d.xml", "".join(f"<?xml-model {model}?>" for model in models) + content)
    (report,) = teilint.check("d.xml", **options).files
    return report


def test_flags_come_before_the_configuration_and_that_before_xml_model(folder):
    assert checked(folder, ['href="a.sch"']).schemas[0][1::3] == ("a.sch", "named by xml-model")
    write(folder / "teilint.toml", 'schema = "b.rnc"')
    assert checked(folder, ['href="a.sch"']).schemas[0][1::3] == ("b.rnc", "set in teilint.toml")
    assert checked(folder, [], schemas=["a.rng"]).schemas[0][1::3] == ("a.rng", "given with --schema")


@pytest.mark.parametrize(
    ("models", "messages"),
    [
        ([f'href="a.rng" {RNG}'], []),
        (['href="a.rng"'], ["Embedded."]),
        ([f'href="a.rng" {RNG}', f'href="a.rng" {SCH}'], ["Embedded."]),
        ([f'href="a.rng" {RNG}', 'href="a.sch"'], ["Number it."]),
        (['href="a.sch" phase="draft"'], []),
    ],
)
def test_every_xml_model_applies_once(folder, models, messages):
    report = checked(folder, models)
    assert ([finding.message for finding in report.findings], report.valid) == (messages, not messages)


def test_rules_that_were_not_asked_for_are_mentioned(folder):
    assert "were not run" in checked(folder, [f'href="a.rng" {RNG}']).notes[0]
    assert "--no-schematron" in checked(folder, ['href="a.rng"'], schematron=False).notes[0]


def test_two_grammars_both_apply(folder):
    assert checked(folder, [f'href="a.rng" {RNG}', 'href="b.rnc"']).valid is False


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ('href="a.xsd"', "W3C XML Schema"),
        ('href="x" schematypens="http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0"', "NVDL"),
        ('href="gone.rng"', "gone.rng does not exist"),
        ('href="https://example.invalid/a.rng"', "offline"),
        ('href="d.xml"', "not a schema"),
        ('href="a.sch" phase="final"', "final"),
        (f'href="b.rnc" {SCH}', "no Schematron rules"),
        ("", "no href"),
    ],
)
def test_a_schema_that_is_not_run_leaves_no_verdict(folder, model, words):
    report = checked(folder, [f'href="a.rng" {RNG}', model])
    assert report.valid is None
    assert words in report.not_checked[0]


def test_errors_count_even_if_another_schema_is_missing(folder):
    report = checked(folder, ['href="gone.rng"', 'href="a.sch"'])
    assert (report.valid, len(report.not_checked)) == (False, 1)


def test_checking_nothing_is_no_verdict(folder):
    assert checked(folder, ['href="a.sch"'], schematron=False).valid is None


def test_a_rule_that_fails_leaves_no_verdict(folder):
    write(folder / "a.sch", RULES.replace('"@n"', '"doc(&quot;gone.xml&quot;)"'))
    report = checked(folder, ['href="a.sch"'])
    assert report.valid is None
    assert [(f.file, f.line, f.severity) for f in report.findings] == [("a.sch", 3, "warning")]


def test_mappings_and_catalogs(folder):
    model = ['href="https://example.invalid/s/schema.sch"']
    write(folder / "teilint.toml", '[mappings]\n"https://example.invalid/s/schema.sch" = "a.sch"')
    assert checked(folder, model).valid is False
    write(folder / "teilint.toml", 'catalogs = ["catalog.xml"]')
    entry = '<uri name="https://example.invalid/s/schema.sch" uri="b.rnc"/>'
    write(
        folder / "catalog.xml",
        f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>',
    )
    assert checked(folder, model, "<b/>").valid is True


def test_an_odd_in_xml_model(folder):
    write(folder / "my.odd", odd())
    report = checked(folder, ['href="my.odd"'], tei("<p><persName/></p>"))
    assert "module namesdates, which your ODD leaves out" in report.findings[0].message


def test_tei_all_is_the_default_and_the_starter_never_poses_as_it(folder):
    report = checked(folder, [], tei("<p/>"))
    assert report.valid is None
    assert "teilint source fetch" in report.not_checked[0]
    assert checked(folder, [], tei("<p/>"), tei_source="starter").schemas[0].tei == "starter"


@pytest.mark.parametrize(
    ("path", "name", "release"),
    [
        ("release/xml/tei/custom/schema/relaxng/tei_all.rng", "tei_all", "4.10.2"),
        ("Vault/P5/4.0.0/xml/tei/custom/schema/relaxng/tei_all.rnc", "tei_all", "4.0.0"),
        ("release/xml/tei/custom/schema/relaxng/tei_bare.rng", "tei_bare", "4.10.2"),
    ],
)
def test_the_teis_own_urls_are_compiled_here(folder, vault, path, name, release):
    report = checked(folder, [f'href="http://www.tei-c.org/{path}" {RNG}'], tei("<p/>"))
    assert (report.valid, report.schemas[0].name, report.schemas[0].tei) == (True, name, release)


@pytest.mark.parametrize(
    ("root", "words"), [("TEI.2", "TEI P4"), ("TEI", 'xmlns="http://www.tei-c.org/ns/1.0"')]
)
def test_p4_and_a_forgotten_namespace_get_one_message(folder, root, words):
    text = f"<{root}><teiHeader/><text><body><p/></body></text></{root}>"
    (finding,) = checked(folder, [], text, tei_source="starter").findings
    assert words in finding.message


def test_severities_are_regraded_but_bad_xml_never_passes(folder):
    grades = '[severity]\nnumbered = "warning"\nelement-not-allowed = "off"\n'
    write(folder / "teilint.toml", f"{grades}[limits]\nmax_findings = 2")
    report = checked(folder, [f'href="a.rng" {RNG}', 'href="a.sch"'], "<a><x/><x/><x/></a>")
    assert (report.valid, [f.severity for f in report.findings]) == (True, ["warning"])
    assert "element-not-allowed is switched off" in report.notes[-1]
    rule = checked(folder, [], "<a>").findings[0].rule
    write(folder / "teilint.toml", f'[severity]\n{rule} = "off"')
    assert checked(folder, [], "<a>").valid is False


def test_findings_past_the_limit_are_counted(folder):
    write(folder / "teilint.toml", "[limits]\nmax_findings = 2")
    report = checked(folder, ['href="a.rng"'], "<a><x/><x/><x/><x/></a>")
    assert (len(report.findings), report.omitted) == (2, {"error": 3})

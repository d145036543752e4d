"""Which schema applies, and what is said when one cannot."""

import pytest

import teilint
from support import odd, tei, write
from teilint.resources.files.overlay import Overlay
from teilint.session.options import Options
from teilint.session.session import Session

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
        ('href="a.xsd"', "a.xsd does not exist"),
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


XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
XSD = '<schema xmlns="http://www.w3.org/2001/XMLSchema" {}>{}</schema>'
EMPTY_A = '<element name="a"><complexType/></element>'


@pytest.fixture
def others(folder):
    write(folder / "a.xsd", XSD.format("", EMPTY_A))
    write(folder / "a.dtd", "<!ELEMENT a EMPTY>")


@pytest.mark.parametrize(
    ("text", "name", "why"),
    [
        ('<?oxygen RNGSchema="a.rng" type="xml"?><a{}', "a.rng", "the oxygen instruction"),
        (f'<a {XSI} xsi:noNamespaceSchemaLocation="a.xsd"{{}}', "a.xsd", "xsi:noNamespaceSchemaLocation"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a{}', "a.dtd", "the DOCTYPE"),
        ("<!DOCTYPE a [<!ELEMENT a EMPTY>]><a{}", "d.xml", "the DOCTYPE"),
        ('<?xml-model href="a.xsd"?><a{}', "a.xsd", "xml-model"),
        ('<?xml-model href="a.dtd"?><a{}', "a.dtd", "xml-model"),
        ('<?oxygen RNGSchema="b.rnc"?><?xml-model href="a.xsd"?><a{}', "a.xsd", "xml-model"),
        (
            '<?oxygen RNGSchema="a.rng"?><!DOCTYPE a [<!ELEMENT a ANY>]><a{}',
            "a.rng",
            "the oxygen instruction",
        ),
    ],
)
def test_the_schema_that_a_document_names_is_the_one_that_runs(folder, others, text, name, why):
    for _ in ("compiled", "cached"):
        report = checked(folder, [], text.format("/>"))
        assert (report.valid, [use[1::3] for use in report.schemas]) == (True, [(name, f"named by {why}")])
        report = checked(folder, [], text.format('\n  n="1"/>'))
        assert [(f.rule, f.line, f.column) for f in report.findings] == [("attribute-not-allowed", 2, 3)]


def test_oxygen_names_rules_too(folder):
    report = checked(folder, [], '<?oxygen RNGSchema="a.rng" SCHSchema="a.sch"?><a/>')
    assert [finding.message for finding in report.findings] == ["Number it."]


@pytest.mark.parametrize("schema", ["a.xsd", "a.dtd"])
def test_an_edited_xml_schema_or_dtd_counts_at_once(folder, others, schema):
    assert checked(folder, [], schemas=[schema]).valid is True
    write(folder / schema, (folder / schema).read_text().replace(" a ", " b ").replace('"a"', '"b"'))
    assert checked(folder, [], schemas=[schema]).valid is False


def test_the_xml_schemas_of_several_namespaces_work_together(folder):
    content = '<complexType><sequence><any namespace="##other"/></sequence></complexType>'
    write(folder / "a.xsd", XSD.format('targetNamespace="urn:a"', f'<element name="a">{content}</element>'))
    write(folder / "b.xsd", XSD.format('targetNamespace="urn:b"', '<element name="b" type="int"/>'))
    root = f'<a xmlns="urn:a" {XSI} xsi:schemaLocation="urn:a a.xsd urn:b b.xsd">'
    text = root + '<b xmlns="urn:b">{}</b></a>'
    assert [checked(folder, [], text.format(value)).valid for value in ("1", "one")] == [True, False]
    (folder / "b.xsd").unlink()
    assert "b.xsd does not exist" in checked(folder, [], text.format("1")).not_checked[0]


def test_rules_inside_an_xml_schema_run_or_are_mentioned(folder):
    rules = RULES.replace('<phase id="draft"><active pattern="lax"/></phase>', "")
    write(folder / "a.xsd", XSD.format("", f"<annotation><appinfo>{rules}</appinfo></annotation>{EMPTY_A}"))
    assert [f.message for f in checked(folder, [], schemas=["a.xsd"]).findings] == ["Number it."]
    assert "were not run" in checked(folder, [], f'<a {XSI} xsi:noNamespaceSchemaLocation="a.xsd"/>').notes[0]


def test_a_compact_grammar_that_is_named_by_its_type_keeps_its_rules(folder):
    rule = 's:pattern [ s:rule [ context="a" s:report [ test="1" "Embedded." ] ] ]'
    prefix = 'namespace s = "http://purl.oclc.org/dsdl/schematron"'
    write(folder / "a.rnc", f"{prefix}\n[ {rule} ] element a {{ empty }}")
    assert checked(folder, ['href="a.rnc" type="application/relax-ng-compact-syntax"']).valid is False


@pytest.mark.parametrize("text", ['<!DOCTYPE TEI SYSTEM "gone.dtd">{}', '<?oxygen NVDLSchema="a.nvdl"?>{}'])
def test_what_is_named_and_cannot_run_is_not_replaced_by_tei_all(folder, text):
    report = checked(folder, [], text.format(tei("<p/>")), tei_source="starter")
    assert (report.valid, report.schemas) == (None, ())


def test_a_doctype_of_entities_names_nothing_and_p4_keeps_its_message(folder):
    text = '<!DOCTYPE TEI [<!ENTITY e "é">]>' + tei("<p>&e;</p>")
    assert checked(folder, [], text, tei_source="starter").schemas[0].name == "tei_all"
    text = '<!DOCTYPE TEI.2 SYSTEM "tei2.dtd"><TEI.2><text/></TEI.2>'
    report = checked(folder, [], text, tei_source="starter")
    assert report.valid is None and "tei2.dtd" in report.not_checked[0] and "TEI P4" in report.notes[0]
    report = checked(folder, [], "<TEI.2><text/></TEI.2>", tei_source="starter")
    assert [f.rule for f in report.findings] == ["tei-p4"]


def test_other_xml_in_a_folder_is_skipped_whatever_it_names(folder):
    write(folder / "x/pom.xml", f'<project xmlns="urn:m" {XSI} xsi:schemaLocation="urn:m maven.xsd"/>')
    write(folder / "x/page.xml", '<!DOCTYPE html SYSTEM "https://example.invalid/x.dtd"><html/>')
    assert teilint.check("x").skipped == ("x/page.xml", "x/pom.xml")


def test_a_file_that_is_no_schema_is_named_with_its_line(folder):
    write(folder / "a.rng", "<!-- -->\n<grammar/>")
    with pytest.raises(teilint.TeilintError) as caught:
        teilint.load_schema("a.rng")
    assert [finding[4:6] for finding in caught.value.findings] == [(str(folder / "a.rng"), 2)]


def test_a_file_of_an_exemplars_name_counts_only_where_the_name_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "project/teilint.toml", 'odd = "tei_mine"')
    files, document = Overlay(), str(tmp_path / "project/a.xml")

    def kinds(**options):
        session = Session(Options(**options), files)
        (chosen,) = session.project(document).prescribed(document, session.options)
        return chosen.request.kind, session.request_for("tei_mine").kind

    assert kinds(odd="tei_mine") == ("exemplar", "exemplar")
    files.put(str(tmp_path / "tei_mine"), b"")
    assert kinds(odd="tei_mine") == ("odd", "odd")
    write(tmp_path / "tei_mine", "")
    assert kinds() == ("exemplar", "odd")

import pytest

from schematron.helpers import NAMESPACES, check, checker, document, messages, pattern, report, schema, show
from support import write
from teilint.findings import TeilintError
from teilint.namespaces import ORIGIN, RELAXNG, SCHEMATRON
from teilint.resources import Resolver
from teilint.schematron import Checker, embedded_rules, read_rules

PHASES = f"""<phase id="draft"><let name="v" value="'draft'"/><active pattern="one"/></phase>
    <let name="v" value="'any'"/>
    <pattern id="one"><rule context="a">{report(message='<value-of select="$v"/>')}</rule></pattern>
    <pattern id="two"><rule context="a">{report(message="two")}</rule></pattern>"""


@pytest.mark.parametrize(
    ("default", "phase", "expected"),
    [
        ("", None, ["any", "two"]),
        ("", "#DEFAULT", ["any", "two"]),
        ("", "draft", ["draft"]),
        ('defaultPhase="draft"', None, ["draft"]),
        ('defaultPhase="draft"', "#ALL", ["any", "two"]),
    ],
)
def test_phases(default, phase, expected):
    assert messages(check(PHASES, options=default, phase=phase)) == expected


def test_an_unknown_phase_is_refused_with_a_suggestion():
    with pytest.raises(TeilintError, match='Did you mean "draft"'):
        checker(PHASES, phase="drafts")


@pytest.mark.parametrize(
    "text", ["<schema/>", schema("", 'queryBinding="stx"'), schema("", 'defaultPhase="x"')]
)
def test_an_unusable_schema_is_refused_with_its_place(text):
    with pytest.raises(TeilintError) as raised:
        read_rules(document(text, "rules.sch"), Resolver())
    assert [(finding.file, finding.line) for finding in raised.value.findings] == [("rules.sch", 1)]


def test_no_query_binding_means_xpath_1():
    rules, text = show("//b") + show("'2' + 1"), "<a><b>1</b><b>2</b></a>"
    assert messages(check(rules, text, options="")) == ["1", "3"]
    modern = check(rules, text)
    assert [finding.message for finding in modern.findings] == ["1 2"]
    assert len(modern.unevaluated) == 1


def test_abstract_rules_and_patterns():
    rules = """<pattern abstract="true" id="model"><let name="own" value="$size"/>
        <rule abstract="true" id="base"><report test="1"><value-of select="$own, $size-2"/></report></rule>
        <rule context="$it"><extends rule="base"/></rule></pattern>"""
    for it, size in (("a", 1), ("b", 2)):
        rules += f"""<pattern is-a="model"><param name="it" value="{it}"/><param name="size" value="{size}"/>
            <param name="size-2" value="'{it}'"/></pattern>"""
    assert messages(check(rules, "<a><b/></a>")) == ["1 a", "2 b"]


def test_a_pattern_variable_is_seen_by_other_patterns_unless_they_have_their_own():
    def with_own(value):
        return show("$v, $shared").replace("<pattern>", f'<pattern><let name="v" value="{value}"/>')

    rules = with_own(1) + with_own(2) + '<pattern><let name="shared" value="0"/></pattern>'
    assert messages(check(rules)) == ["1 0", "2 0"]


def test_includes_resolve_against_their_own_file_and_are_recorded(tmp_path):
    write(
        tmp_path / "é/p.sch",
        f'<pattern {NAMESPACES}><rule context="a"><extends href="r.sch#r"/></rule></pattern>',
    )
    inner = write(tmp_path / "é/r.sch", schema(f'<rule id="r">{report()}\n{report("1 +")}</rule>'))
    resolver = Resolver()
    with resolver.recording() as read:
        outcome = check('<include href="%C3%A9/p.sch"/>', resolver=resolver, location=tmp_path / "rules.sch")
    assert [finding.message for finding in outcome.findings] == ["hit"]
    assert [(finding.file, finding.line) for finding in outcome.unevaluated] == [(str(inner), 3)]
    assert len(read) == 2


def test_xslt_declarations_and_import_precedence(tmp_path):
    def function(name, value):
        return f'<xsl:function name="f:{name}"><xsl:sequence select="{value}"/></xsl:function>'

    library = function("one", 1) + function("two", "$two") + '<xsl:variable name="two" select="2"/>'
    write(
        tmp_path / "lib.xsl",
        f'<xsl:stylesheet version="2.0" {NAMESPACES} xmlns:f="urn:f">{library}</xsl:stylesheet>',
    )
    rules = '<xsl:import href="lib.xsl"/><xsl:key name="k" match="b" use="@n"/>' + function("one", 9)
    rules += show("f:one(), f:two(), key('k', 'x'), key(concat('k', ''), 'x')")
    assert messages(check(rules, '<a><b n="x">B</b></a>', location=tmp_path / "r.sch")) == ["9 2 B B"]


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ('<include href="missing.sch"/>', "missing.sch"),
        ('<include href="rules.sch"/>', "includes itself"),
        ("<patern/>", "Did you mean <pattern>"),
        ('<pattern><assert test="1"/></pattern>', "not allowed in <pattern>"),
        (pattern("a", '<asert test="1"/>'), "Did you mean <assert>"),
        (pattern("a", "<assert/>"), "needs the attribute @test"),
        ("<pattern><rule/></pattern>", "needs the attribute @context"),
        ('<pattern is-a="x"/>', "no abstract pattern"),
        (pattern("a", '<extends rule="x"/>'), "no abstract rule"),
        (
            '<pattern><rule abstract="true" id="x"><extends rule="x"/></rule>'
            '<rule context="a"><extends rule="x"/></rule></pattern>',
            "extends itself",
        ),
        ('<phase id="p"><active pattern="x"/></phase>', "no pattern has the id"),
        ('<let name="v" value="1"/><let name="v" value="2"/>', "defined twice"),
        ('<ns prefix="a b" uri="urn:x"/>', "needs a prefix"),
        (pattern("t:a", report()), 'prefix "t" is not declared'),
        (pattern("a", report("cuont(b)")), "Did you mean count()"),
    ],
)
def test_a_fault_is_reported_at_its_place_and_the_rest_runs(tmp_path, content, why):
    content += "\n" + pattern("a", report())
    outcome = check(content, location=write(tmp_path / "rules.sch", schema(content)))
    assert [finding.message for finding in outcome.findings] == ["hit"]
    [fault] = outcome.unevaluated
    assert why in fault.message
    assert fault.line == 2


def test_schematron_1_5_runs():
    text = """<schema xmlns="http://www.ascc.net/xml/schematron"><pattern name="Old"><rule context="b">
        <key name="k" path="@n"/><report test="count(key('k', @n)) > 1"><name/> again</report>
        </rule></pattern></schema>"""
    rules = read_rules(document(text), Resolver())
    assert (
        messages(Checker(rules, Resolver()).check(document('<a><b n="1"/><b n="1"/></a>'))) == ["b again"] * 2
    )


def test_embedded_rules_are_xpath_2_and_use_the_prefixes_around_them():
    def grammar(namespace):
        rule = '<s:rule context="t:a"><s:report test="1"><s:value-of select="1 to 2"/></s:report></s:rule>'
        return document(f"""<grammar xmlns="{RELAXNG}" xmlns:s="{SCHEMATRON}" xmlns:t="{namespace}">
            <start><element name="a"><s:pattern id="same">{rule}</s:pattern><empty/></element></start>
            <example xmlns="urn:documentation"><s:pattern>{rule}</s:pattern></example></grammar>""")

    rules = embedded_rules([grammar("urn:one"), grammar("urn:two")], Resolver())
    for namespace in ("urn:one", "urn:two"):
        assert messages(Checker(rules, Resolver()).check(document(f'<a xmlns="{namespace}"/>'))) == ["1 2"]
    assert embedded_rules([document(f'<empty xmlns="{RELAXNG}"/>')], Resolver()) is None


def test_rules_from_an_odd_keep_its_places_and_idents():
    def at(line):
        return f'o:file="/my.odd" o:line="{line}" o:column="3"'

    rules = f"""<pattern xmlns:o="{ORIGIN}" o:ident="mine" {at(10)}><rule context="a" {at(11)}>
        <report id="r" test="1" {at(12)}>hit</report><report test="$no" {at(13)}/></rule></pattern>"""
    outcome = check(rules)
    assert [finding.rule for finding in outcome.findings] == ["mine"]
    assert [(f.rule, f.file, f.line, f.column) for f in outcome.unevaluated] == [("mine", "/my.odd", 13, 3)]


def test_rules_in_the_appinfo_of_an_xml_schema_run():
    def held(holder):
        return f'<x:{holder} xmlns="{SCHEMATRON}">{pattern("a", report(message=holder))}</x:{holder}>'

    annotation = f"<x:annotation>{held('appinfo')}{held('documentation')}</x:annotation>"
    text = f'<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema">{annotation}</x:schema>'
    rules = embedded_rules([document(text)], Resolver())
    assert messages(Checker(rules, Resolver()).check(document("<a/>"))) == ["appinfo"]

"""Whatever a schema holds is applied, has no bearing on a verdict, or is reported."""

import pytest
from lxml import etree

from schematron.helpers import NAMESPACES, check, checker, document, messages, pattern, report, schema, show
from support import write
from teilint.findings import TeilintError
from teilint.findings.packing import packed, unpacked
from teilint.namespaces import RELAXNG, SCHEMATRON
from teilint.resources import Resolver
from teilint.schematron import Checker, embedded_rules, read_rules
from teilint.schematron.model import root_cause
from teilint.schematron.read.vocabulary import TERMS

EVERYTHING = f"""<title>T <dir value="rtl">t</dir></title><ns prefix="t" uri="urn:t"/>
    <p class="c">Words <emph>and</emph> <span class="c">more</span></p>
    <param name="given" value="1"/><let name="v" value="2" as="xs:integer"/>
    <xsl:output method="xml"/><xsl:preserve-space elements="*"/>
    <phase id="all" from="/" when="a"><active pattern="one">why</active><active pattern="two"/></phase>
    <rules><rule abstract="true" id="base">
      <report test="$given" diagnostics="d" properties="p">base</report></rule></rules>
    <pattern id="one"><rule context="a" flag="f" see="s" icon="i" fpi="f" xml:lang="en" f:mine="">
      <extends rule="base"/><f:note>Ours.</f:note></rule></pattern>
    <group id="two"><rule context="a" visit-each=".">
      {report(message="<name/> <value-of select='$v'/>")}</rule></group>
    <diagnostics><diagnostic id="d">said</diagnostic></diagnostics>
    <properties><property id="p" scheme="s">
      <value-of select="1"/><xsl:copy-of select="."/></property></properties>"""


def rules_of(content, options='queryBinding="xslt3"', location="rules.sch"):
    return read_rules(document(schema(content, options), location), Resolver())


def causes(outcome):
    return [
        (root_cause(each.wording).key.removeprefix("unrunnable."), each.line) for each in outcome.unevaluated
    ]


def test_a_schema_with_all_of_schematron():
    options = 'queryBinding="xslt3" schematronEdition="2025" schemaVersion="1" defaultPhase="all"'
    assert messages(check(EVERYTHING, options=options)) == ["base said", "a 2"]
    assert rules_of(EVERYTHING, options).warnings == []


@pytest.mark.parametrize(
    "kind", [kind for kind in TERMS if f"<{kind} " in EVERYTHING or f"<{kind}>" in EVERYTHING]
)
def test_an_unknown_attribute_or_child_is_reported_on_every_element(kind):
    for change, expected in (
        (lambda element: element.set("novel", "1"), "unrunnable.unknown-attribute"),
        (
            lambda element: element.append(element.makeelement(f"{{{SCHEMATRON}}}novel")),
            "unrunnable.misplaced",
        ),
    ):
        changed = document(schema(EVERYTHING))
        change(changed.root.findall(f".//{{{SCHEMATRON}}}{kind}")[-1])
        changed = document(etree.tostring(changed.root, encoding="unicode"))
        problems = {
            part.code.problem.key for part in read_rules(changed, Resolver()).parts if part.code.problem
        }
        assert expected in problems


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (pattern("a", '<assert test="1" severty="warning"/>'), "unknown-attribute"),
        (f'<pattern xmlns:s="{SCHEMATRON}" s:documents="1"/>', "prefixed-attribute"),
        (pattern("a", '<assert xmlns="" test="0"/>'), "wrong-namespace"),
        ('<pattern><f:wrap><rule context="a"/></f:wrap></pattern>', "misplaced"),
        (pattern("a", '<assert test="1">Unclosed <assert test="0"/></assert>'), "misplaced"),
        ('<xsl:if test="1"><pattern/></xsl:if>', "misplaced"),
        ('<xsl:fuction name="f:f"/>', "misplaced"),
        ('<xsl:strip-space elements="*"/>', "unsupported-element"),
        ('<pattern abstract="yes"/>', "abstract-value"),
        ('<pattern abstract="true" id="m" is-a="n"/>', "exclusive-attributes"),
        ('<let name="v" value="1"><f:a/></let>', "value-and-content"),
        ('<rules><rule context="a"/></rules>', "not-abstract"),
        ("<include/>", "missing-attribute"),
        ("<phase/>", "missing-attribute"),
        ('<ns prefix="xsl" uri="urn:other"/>', "ns"),
        ('<pattern abstract="true" id="m"/><phase id="p"><active pattern="m"/></phase>', "active-abstract"),
        ('<pattern id="o"/><phase id="p"/><phase id="p"><active pattern="o"/></phase>', "repeated-id"),
        (
            '<pattern abstract="true" id="m"/><pattern abstract="true" id="m"><p/></pattern>'
            '<pattern is-a="m"/>',
            "repeated-id",
        ),
        (
            f'<pattern><rule abstract="true" id="r"/><rule abstract="true" id="r">{report()}</rule>'
            '<rule context="a"><extends rule="r"/></rule></pattern>',
            "repeated-id",
        ),
        (
            '<pattern abstract="true" id="m"><param name="x"/></pattern><pattern is-a="m"/>',
            "param-without-value",
        ),
        (
            '<pattern abstract="true" id="m"/>'
            '<pattern is-a="m"><param name="x" value="1"/><param name="x" value="2"/></pattern>',
            "repeated-param",
        ),
        ('<param name="v" value="1"/><let name="v" value="2"/>', "redefined"),
        (
            '<ns prefix="t" uri="urn:1"/><ns prefix="t" uri="urn:2"/>' + pattern("a", report("t:b")),
            "ambiguous-prefix",
        ),
        (
            '<xsl:function name="f:f">1</xsl:function><xsl:function name="f:f">2</xsl:function>'
            + show("f:f()"),
            "defined-twice",
        ),
        (
            '<xsl:accumulator name="n" initial-value="0"/>' + show("accumulator-after('n')"),
            "refused-function",
        ),
        (pattern("a", report("@y:n")), "undeclared-prefix"),
    ],
)
def test_what_is_not_applied_leaves_no_verdict_and_the_rest_runs(content, cause):
    outcome = check(f"{content}\n{pattern('a', report())}")
    assert causes(outcome) == [(cause, 2)]
    assert [finding.message for finding in outcome.findings] == ["hit"]


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (pattern("a", '<assert test="1" diagnostics="none"/>'), "schematron-unused.reference"),
        (pattern("a", '<assert test="1" properties="none"/>'), "schematron-unused.reference"),
        (
            pattern("a", '<assert test="1" diagnostics="d"/>')
            + '<diagnostics><diagnostic id="d">1</diagnostic><diagnostic id="d">2</diagnostic></diagnostics>',
            "schematron-unused.namesake",
        ),
        ('<pattern abstract="true" id="m"/>', "schematron-unused.abstract-pattern"),
        ('<rules><rule abstract="true" id="r"/></rules>', "schematron-unused.abstract-rule"),
        (
            '<pattern abstract="true" id="m"/><pattern is-a="m"><param name="x" value="1"/></pattern>',
            "schematron-unused.param",
        ),
        ('<ns prefix="" uri="urn:t"/>', "schematron-unused.empty-prefix"),
        ('<pattern><rule context="*"/><rule context="a[@n]"/></pattern>', "schematron-shadowed-rule.never"),
    ],
)
def test_what_has_no_effect_gets_a_warning_and_leaves_the_verdict(content, key):
    rules = rules_of(content)
    assert [(each.wording.key, each.line) for each in rules.warnings] == [(key, 2)]
    assert list(unpacked(type(rules), packed(rules)).warnings) == list(rules.warnings)
    assert messages(check(content)) == []


def test_what_an_included_file_says_of_itself_is_read_too(tmp_path):
    location = tmp_path / "rules.sch"
    other = write(tmp_path / "other.sch", schema(pattern("a", report()), 'queryBinding="xquery"'))
    [fault] = check('<include href="other.sch"/>', location=location).unevaluated
    assert (root_cause(fault.wording).key, fault.file, fault.line) == ("unrunnable.binding", str(other), 1)
    write(other, schema('<phase id="p"/>' + pattern("a", report()), 'defaultPhase="p"'))
    [warning] = rules_of('<include href="other.sch"/>', location=location).warnings
    assert warning.wording.key == "schematron-unused.default-phase"
    write(tmp_path / "f.xsl", f'<xsl:transform {NAMESPACES} version="3.0" use-when="false()"/>')
    assert causes(check('<xsl:include href="f.xsl"/>', location=location)) == [("unknown-attribute", 1)]


def test_a_part_picked_from_another_schema_keeps_its_prefixes(tmp_path):
    picked = '<rule id="r" context="t:a"><assert id="one" test="self::t:b">other</assert></rule>'
    write(tmp_path / "other.sch", schema(f'<ns prefix="t" uri="urn:t"/><pattern>{picked}</pattern>'))
    rules = '<pattern><include href="other.sch#r"/></pattern>' + pattern(
        "*", '<extends href="other.sch#one"/>'
    )
    assert messages(check(rules, '<a xmlns="urn:t"/>', location=tmp_path / "r.sch")) == ["other", "other"]


def test_a_library_runs_only_inside_a_schema(tmp_path):
    content = (
        f'<rules><rule abstract="true" id="r">{report()}</rule></rules>{show("$v")}<let name="v" value="7"/>'
    )
    library = write(tmp_path / "library.sch", f"<library {NAMESPACES}>{content}</library>")
    for reference in ('<extends href="library.sch"/>', '<include href="library.sch"/>'):
        rules = reference + pattern("a", '<extends rule="r"/>')
        assert messages(check(rules, location=tmp_path / "rules.sch")) == ["7", "hit"]
    with pytest.raises(TeilintError, match="only as part of a <schema>"):
        read_rules(document(library.read_text()), Resolver())


def test_in_a_grammar_the_nearest_ns_gives_a_prefix_its_meaning():
    def element(namespace):
        rule = (
            f'<s:pattern><s:rule context="t:a"><s:report test="1">{namespace}</s:report></s:rule></s:pattern>'
        )
        return f'<element name="a"><s:ns prefix="t" uri="{namespace}"/>{rule}<empty/></element>'

    grammar = (
        f'<choice xmlns="{RELAXNG}" xmlns:s="{SCHEMATRON}">{element("urn:1")}{element("urn:2")}</choice>'
    )
    rules = Checker(embedded_rules([document(grammar)], Resolver()), Resolver())
    assert messages(rules.check(document('<a xmlns="urn:2"/>'))) == ["urn:2"]


def test_an_abstract_rule_of_another_pattern_needs_a_query_binding():
    rules = f'<pattern><rule abstract="true" id="r">{report()}</rule></pattern>' + pattern(
        "a", '<extends rule="r"/>'
    )
    assert messages(check(rules)) == ["hit"]
    assert causes(check(rules, options="")) == [("abstract-rule-elsewhere", 2)]


def test_a_fault_in_a_declaration_is_listed_once_at_its_own_line():
    function = '<xsl:function name="f:f"><xsl:sequence select="1 +"/></xsl:function>'
    rules = checker(f'{show("f:f()")}{show("$v")}\n<let name="v" value="f:f()"/>\n{function}')
    assert [(each.wording.key, each.line) for each in rules.problems()] == [("schema.declaration", 4)]
    assert "the function f:f() (line 4 of rules.sch)" in rules.check(document("<a/>")).unevaluated[0].message


@pytest.mark.parametrize(
    ("annotation", "cause"),
    [
        ("<f:appinfo><s:pattern/></f:appinfo>", "misplaced"),
        ('<pattern xmlns="https://purl.oclc.org/dsdl/schematron/"/>', "wrong-namespace"),
        ('<s:assert test="@n"/>', "misplaced"),
        ('<s:schema queryBinding="xquery"/>', "binding"),
    ],
)
def test_rules_in_a_grammar_that_would_not_run_are_reported(annotation, cause):
    def read(content):
        prefixes = f'xmlns="{RELAXNG}" xmlns:s="{SCHEMATRON}" xmlns:f="urn:f"'
        return embedded_rules(
            [document(f'<element name="a" {prefixes}>\n{content}<empty/></element>')], Resolver()
        )

    assert causes(Checker(read(annotation), Resolver()).check(document("<a/>"))) == [(cause, 2)]
    assert read(f"<f:documentation>{annotation}</f:documentation><f:pattern/>") is None


def test_an_include_cannot_choose_between_two_parts_of_one_id(tmp_path):
    write(tmp_path / "other.sch", schema('<pattern id="o"/><pattern id="o"><p/></pattern>'))
    assert causes(check('<include href="other.sch#o"/>', location=tmp_path / "r.sch")) == [("repeated-id", 2)]

"""Rules from a stranger read nothing, write nothing and connect to nothing."""

import pytest

from schematron.helpers import NAMESPACES, check, checker, messages, pattern, report, show
from support import write
from teilint.findings import TeilintError
from teilint.resources import DISK, NO_FILES, Resolver
from teilint.schematron.translate.screening import ExpressionScreen

FN = "http://www.w3.org/2005/xpath-functions"
STOPPED_BY_SAXON_TOO = [
    "doc('URI')",
    "document('URI')",
    "unparsed-text('URI')",
    "unparsed-text-lines('URI')",
    "json-doc('URI')",
    "collection('URI')",
    "uri-collection('URI')",
    "load-xquery-module('urn:x', map {'location-hints': 'URI'})?variables",
    """parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM "URI">]><a>&e;</a>')""",
    """parse-xml('<!DOCTYPE a SYSTEM "URI"><a/>')""",
    """parse-xml('<!DOCTYPE a [<!ENTITY % e SYSTEM "URI">%e;]><a/>')""",
    "transform(map {'stylesheet-location': 'URI', 'source-node': /})?output",
    f"function-lookup(QName('{FN}', 'doc'), 1)('URI')",
    "doc#1('URI')",
    "'URI' => fn:doc()",
    "for-each('URI', doc(?))",
    f"Q{{ {FN} }}doc (: ' :) ('URI')",
]
EXPRESSIONS = [
    *STOPPED_BY_SAXON_TOO,
    "doc-available('URI')",
    "unparsed-text-available('URI')",
    "Q{http://saxon.sf.net/}doc('URI', map {})",
    "Q{urn:teilint:rules}entries('URI')",
    "environment-variable('TEILINT_CANARY')",
    "available-environment-variables()",
    "(Q{'}x, transform(map {}), Q{'}x)",
    "``[`{transform(map {})}`]``",
]
INSTRUCTIONS = [
    '<xsl:source-document href="URI"><xsl:value-of select="."/></xsl:source-document>',
    """<xsl:evaluate xpath="'doc(''URI'')'"/>""",
    """<xsl:value-of _select="'{unparsed-text('URI')}'"/>""",
    """<xsl:text use-when="doc-available('URI')">CANARY</xsl:text>""",
    """<f:x xsl:use-when="doc-available('URI')">CANARY</f:x>""",
    """<f:x a="{doc('URI')}"/>""",
    """<xsl:text expand-text="yes">{doc('URI')}</xsl:text>""",
    """<f:x xsl:expand-text="1"><f:y/>{{{doc(<!-- -->'URI')}</f:x>""",
    """<xsl:element name="{doc('URI')}"/>""",
    """<xsl:value-of xmlns:f="http://www.w3.org/2005/xpath-functions" select="f:doc('URI')"/>""",
    """<xsl:merge><xsl:merge-source for-each-source="'URI'" select="*"/></xsl:merge>""",
    '<xsl:result-document href="URI">written</xsl:result-document>',
    """<xsl:if test="1" then="doc('URI')"/>""",
    '<xsl:apply-templates mode="Q{urn:teilint:rules}m0"/>',
]


@pytest.fixture(params=["file", "http"])
def canary(request, tmp_path, server, monkeypatch):
    monkeypatch.delenv("TEILINT_OFFLINE")
    monkeypatch.setenv("TEILINT_CANARY", "CANARY")
    path = write(tmp_path / "secret.xml", "<a>CANARY</a>")
    yield path.as_uri() if request.param == "file" else f"{server.url}/secret.xml"
    assert server.requests == []
    assert path.read_text() == "<a>CANARY</a>"


def assert_stopped(rules, sealed=True):
    outcome = check(rules + pattern("a", report()), resolver=Resolver(NO_FILES if sealed else DISK))
    assert len(outcome.unevaluated) == 1
    assert "hit" in [finding.message for finding in outcome.findings]
    assert "CANARY" not in repr(outcome).replace("TEILINT_CANARY", "")


def in_function(instruction):
    return f'<xsl:function name="f:f">{instruction}</xsl:function>' + show("serialize(f:f())")


def test_expressions(canary):
    for expression in EXPRESSIONS:
        assert_stopped(show(expression.replace("URI", canary)))


def test_instructions(canary):
    for instruction in INSTRUCTIONS:
        assert_stopped(in_function(instruction.replace("URI", canary)))


def test_includes(canary):
    for name in ("include", "xsl:include", "xsl:import"):
        assert_stopped(f'<{name} href="{canary}"/>')
    assert_stopped(pattern("a", f'<extends href="{canary}"/>'))
    assert_stopped(f"""<pattern documents="'{canary}'"><rule context="a">{report()}</rule></pattern>""")


def test_saxon_refuses_by_itself_what_screening_might_miss(canary, monkeypatch):
    monkeypatch.setattr(ExpressionScreen, "expression", lambda self, text: text)
    for expression in STOPPED_BY_SAXON_TOO:
        assert_stopped(show(expression.replace("URI", canary)), sealed=False)
    assert messages(check(show("count(environment-variable('PATH')[.])"))) == ["0"]


def test_a_sealed_stylesheet_never_starts_another(monkeypatch):
    monkeypatch.setattr(ExpressionScreen, "expression", lambda self, text: text)
    rules = show("function-arity(transform\n#1)")
    assert messages(check(rules)) == ["1"]
    assert_stopped(rules)


def test_system_properties_and_the_working_folder_are_hidden(tmp_path):
    rules = show("'[' || system-property('user.home') || ']', static-base-uri(), base-uri(/)")
    assert messages(check(rules, resolver=Resolver(NO_FILES))) == [
        "[] file:///rules.sch file:///document.xml"
    ]


def test_no_rule_writes_a_file(tmp_path):
    target = tmp_path / "out.xml"
    assert_stopped(in_function(f'<xsl:result-document href="{target.as_uri()}"/>'), sealed=False)
    assert not target.exists()


def test_entities_in_parsed_text_are_bounded():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    assert_stopped(show(f"""parse-xml('<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><a>&e9;</a>')"""))


def test_a_sealed_checker_gets_nothing_that_another_has_read(tmp_path):
    rules = show(f"doc('{write(tmp_path / 'secret.xml', '<a>CANARY</a>').as_uri()}')")
    assert messages(check(rules)) == ["CANARY"]
    assert_stopped(rules)
    assert messages(check(rules)) == ["CANARY"]


def test_harmless_xslt_runs_sealed_and_prints_nothing():
    body = f"""<xsl:message>noise</xsl:message><xsl:for-each {NAMESPACES} select="trace(1 to 2, 'noise')">
        <xsl:text expand-text="yes">{{. * 2}}</xsl:text></xsl:for-each>"""
    assert messages(check(in_function(body), resolver=Resolver(NO_FILES))) == ["24"]


def test_the_second_engine_is_refused():
    with pytest.raises(TeilintError, match="untrusted"):
        checker("", resolver=Resolver(NO_FILES), engine="pyschematron")


@pytest.mark.parametrize("expression", [each for each in EXPRESSIONS if each.startswith("parse-xml")])
def test_a_parser_that_has_been_used_reads_no_external_entity(tmp_path, expression):
    secret = write(tmp_path / "secret.txt", "<!--CANARY-->")
    assert messages(check(show("parse-xml('<a>first</a>')"))) == ["first"]
    assert_stopped(show(f"serialize({expression.replace('URI', secret.as_uri())})"))

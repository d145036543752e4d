"""What included and imported stylesheets declare."""

import pytest

from schematron.helpers import check, messages, show
from support import write
from teilint.namespaces import XSLT

APPLY = '<xsl:function name="f:f"><xsl:param name="e"/><xsl:apply-templates select="$e" {}/></xsl:function>'


@pytest.fixture
def library(tmp_path):
    def written(name, content, head="", how="import"):
        start = f'<xsl:stylesheet version="3.0" xmlns:xsl="{XSLT}" xmlns:f="urn:f" {head}>'
        return f'<xsl:{how} href="{write(tmp_path / name, f"{start}{content}</xsl:stylesheet>").as_uri()}"/>'

    return written


def test_modes(library):
    content = '<xsl:mode name="m" on-no-match="shallow-copy"/><xsl:template match="b" mode="m"/>'
    rules = library("l.xsl", content + APPLY.format('mode="m"'), how="include") + show("f:f(a)/*/name()")
    assert messages(check(rules, "<a><b/><c/></a>")) == ["c"]


def test_the_defaults_of_a_stylesheet_hold_for_its_declarations(library):
    content = """<xsl:template match="a"><xsl:value-of select="'X' = 'x'"/></xsl:template>"""
    collation = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive"
    rules = library("l.xsl", content, f'default-mode="m" default-collation="{collation}"')
    assert messages(check(rules + APPLY.format('mode="m"') + show("f:f(a)"))) == ["true"]


def test_attribute_sets(library):
    content = """<xsl:attribute-set name="s"><xsl:attribute name="n">set</xsl:attribute></xsl:attribute-set>
        <xsl:variable name="v"><e xsl:use-attribute-sets="s"/></xsl:variable>"""
    assert messages(check(library("l.xsl", content) + show("$v/e/@n"))) == ["set"]


def test_an_extension_element_is_not_taken_for_data(library):
    rules = library(
        "l.xsl", '<xsl:variable name="v"><f:do/></xsl:variable>', 'extension-element-prefixes="f"'
    )
    [fault] = check(rules + show("$v")).unevaluated
    assert "<f:do>" in fault.message


def test_a_later_import_overrides_an_earlier_one_and_what_that_imports(library):
    def variables(value, *names):
        return "".join(f'<xsl:variable name="{name}" select="{value}"/>' for name in names)

    inner = library("inner.xsl", variables(3, "a", "b"))
    rules = library("first.xsl", variables(1, "a", "b", "c")) + library(
        "second.xsl", inner + variables(2, "a")
    )
    assert messages(check(rules + show("$a, $b, $c"))) == ["2 3 1"]


def test_precedence_comes_before_priority_among_templates(library):
    imported = """<xsl:template match="a/b" priority="9">low<xsl:next-match/></xsl:template>
        <xsl:template match="c | node()" name="t">union</xsl:template>
        <xsl:template match="*:c | *:d">part</xsl:template>"""
    own = '<xsl:template match="b">high<xsl:next-match/></xsl:template><xsl:template name="t"/>'
    rules = library("l.xsl", imported) + own + APPLY.format("") + show("a/* ! string-join(f:f(.), '-')")
    assert messages(check(rules, "<a><b/><c/><d/></a>")) == ["high-low-union union part"]


def test_keys_of_one_name_are_one_key():
    keys = "".join(f'<xsl:key name="k" match="{name}" use="1"/>' for name in "bc")
    assert messages(check(keys + show("key('k', 1)/name()"), "<a><b/><c/></a>")) == ["b c"]

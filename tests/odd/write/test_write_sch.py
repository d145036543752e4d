import pytest
from lxml import etree

from odd.workbench import attributes, build, change, compile_file, document, parsed, rules
from support import write
from teilint.namespaces import ORIGIN, SCHEMATRON
from teilint.resources import Resolver
from teilint.schematron import Checker, embedded_rules, read_rules


def constraint(body, more='ident="mine" scheme="schematron"'):
    return f"<constraintSpec {more}><constraint>{body}</constraint></constraintSpec>"


BARE = constraint('<sch:report test="true()">seen</sch:report>')
FOREIGN = '<elementSpec ident="a" ns="urn:y"><classes><memberOf key="model.marks"/></classes>{}</elementSpec>'


@pytest.mark.parametrize(
    ("specs", "context"),
    [
        (change("p", BARE), "tei:p"),
        (change("p", "<altIdent>para</altIdent>" + BARE), "tei:para"),
        (FOREIGN.format(BARE), "ns:a"),
        (attributes("hi", f'<attDef ident="n" mode="change">{BARE}</attDef>'), "tei:hi/@n"),
        (change("att.styled", BARE, "class"), "tei:doc | tei:p | tei:hi"),
        (change("model.inline", BARE, "class"), "tei:hi | tei:lb | tei:pb"),
        (change("macro.running", BARE, "macro"), "tei:p | tei:hi"),
        (
            attributes("att.common", f'<attDef ident="n" mode="change">{BARE}</attDef>', "class")
            + attributes("p", '<attDef ident="n" mode="delete"/>')
            + attributes("hi", '<attDef ident="n" mode="change" usage="req"/>'),
            "tei:doc/@n | tei:hi/@n",
        ),
        (BARE, "/*"),
    ],
)
def test_a_bare_assertion_is_about_what_holds_it(tmp_path, specs, context):
    assert rules(build(tmp_path, specs), "//s:rule[s:report]/@context") == [context]


@pytest.mark.parametrize(("mode", "tests"), [("delete", []), ("replace", ["@n"]), ("add", ["@kind", "@n"])])
def test_modes(tmp_path, mode, tests):
    body = '<sch:rule context="tei:hi"><sch:assert test="@n">n</sch:assert></sch:rule>'
    specs = change("att.sorted", constraint(body, f'ident="needs-kind" mode="{mode}"'), "class")
    result = build(tmp_path, specs)
    assert rules(result, "//s:assert/@test") == tests
    assert len(set(rules(result, "//s:pattern/@id"))) == len(tests)


def test_the_rules_of_an_unused_class_go(tmp_path):
    assert rules(build(tmp_path, '<elementSpec ident="hi" mode="delete"/>'), "//s:rule") == []


@pytest.mark.parametrize(("language", "kept"), [("", "english"), ("de", "deutsch")])
def test_of_translations_one_is_kept(tmp_path, language, kept):
    def spoken(code, test, text):
        return constraint(
            f'<sch:report test="{test}">{text}</sch:report>', f'ident="{text}" xml:lang="{code}"'
        )

    siblings = (
        '<sch:report test="@c" xml:lang="de">deutsch</sch:report><sch:report test="@c">english</sch:report>'
    )
    specs = spoken("de", "@a", "deutsch") + spoken("en", "@a", "english") + spoken("fr", "@b", "seul")
    head = f'start="doc" source="source.xml" docLang="{language}"'
    result = build(tmp_path, change("p", specs + constraint(siblings)), head=head)
    assert rules(result, "//s:report/text()") == [kept, "seul", kept]


def test_origins_are_given_only_on_request(tmp_path):
    result = build(tmp_path, change("p", constraint('\n  <sch:report test="1">a</sch:report>')))
    (report,) = rules(result, "//s:report", origins=True)
    assert [report.get(f"{{{ORIGIN}}}{n}") for n in ("file", "line", "column")] == [
        str(tmp_path / "test.odd"),
        "4",
        "3",
    ]
    assert report.getparent().getparent().get(f"{{{ORIGIN}}}ident") == "mine"
    for output in (result.sch(), result.rng(), result.compiled_odd()):
        assert str(tmp_path).encode() not in output


def test_rules_run_standalone_embedded_and_from_the_compiled_odd(tmp_path):
    write(
        tmp_path / "more.sch",
        f'<rule xmlns="{SCHEMATRON}" context="tei:lb"><report test="1">included</report></rule>',
    )
    specs = (
        '<constraintDecl scheme="schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">'
        '<sch:let name="most" value="1"/><xsl:key name="numbered" match="tei:p" use="@n"/></constraintDecl>'
        + change(
            "p",
            constraint("""<sch:report test="count(key('numbered', @n)) gt xs:int($most)">key</sch:report>"""),
        )
        + FOREIGN.format(constraint('<sch:report xmlns:m="urn:y" test="self::m:a">first m</sch:report>'))
        + change("pb", constraint('<sch:report xmlns:m="urn:x" test="@m:k = \'m:k\'">second m</sch:report>'))
        + constraint('<sch:include href="more.sch"/>')
        + change("hi", constraint('<report xmlns="http://www.ascc.net/xml/schematron" test="1">old</report>'))
    )
    result = build(tmp_path, specs)
    again = compile_file(write(tmp_path / "elsewhere" / "compiled.odd", result.compiled_odd()))
    resolver = Resolver(offline=True)

    text = document('<p n="1"><a xmlns="urn:y"/><pb x:k="m:k"/><lb/><hi/></p><p n="1"/>').encode()
    for rule_set in (
        read_rules(parsed(result.sch()), resolver),
        read_rules(parsed(again.sch()), resolver),
        embedded_rules([parsed(result.rng())], resolver),
    ):
        outcome = Checker(rule_set, resolver).check(parsed(text))
        assert outcome.unevaluated == []
        assert sorted(each.message for each in outcome.findings) == [
            "first m", "included", "key", "key", "old", "second m",
        ]  # fmt: skip
    embedded = etree.fromstring(result.rng())
    assert "tei" in {each.get("prefix") for each in embedded.iterchildren(f"{{{SCHEMATRON}}}ns")}

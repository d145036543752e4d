import pytest
from lxml import etree

from lint.bench import findings_for, lint, placed
from odd.workbench import attributes, change, compile_file, content
from support import NAMESPACES, SAMPLES, SHARED, odd, tei, write
from teilint.findings import Severity

pytestmark = pytest.mark.usefixtures("shared_schemas")

EXAMPLE = '<exemplum><egXML xmlns="http://www.tei-c.org/ns/Examples" {}>{}</egXML></exemplum>'
SHIP = '<elementSpec ident="ship" ns="urn:x"><desc>A ship.</desc>{}</elementSpec>'
INLINE = '<classes><memberOf key="model.nameLike"/></classes>'


def constraint(inner):
    return f'<constraintSpec ident="c" scheme="schematron"><constraint>{inner}</constraint></constraintSpec>'


def rule(context, test="@n"):
    return constraint(f'<sch:rule context="{context}"><sch:assert test="{test}">No.</sch:assert></sch:rule>')


def rend(inner="", head=""):
    return attributes("hi", f'<attDef ident="rend" mode="change" {head}>{inner}</attDef>')


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.odd")), ids=lambda path: path.name)
def test_the_samples_have_no_findings(path):
    assert findings_for(path) == []


def test_the_exemplars_and_the_tutorial_have_no_errors(vault):
    cases = SHARED / "cases"
    paths = [*cases.glob("tbe/*.odd"), *cases.glob("tei/Exemplars/*.odd")]
    assert len(paths) == 26
    found = (each for path in paths for each in findings_for(path, "4.10.2"))
    assert [each for each in found if each.severity is Severity.ERROR] == []


@pytest.mark.parametrize(
    ("specs", "rule_id", "words"),
    [
        (rend(head='usage="required"'), "invalid-odd-value", 'Did you mean "req"?'),
        (change("hi", '<attList org="choise"/>'), "invalid-odd-value", '"choice"'),
        (rule("tei:p").replace('"schematron"', '"schematon"'), "invalid-odd-value", "schematron"),
        (content("hi", '<elementRef key="lb" minOccur="0"/>'), "misspelt-odd-attribute", "minOccurs"),
        (
            rend('<datatype><dataRef name="token" restrictoin="a"/></datatype>'),
            "misspelt-odd-attribute",
            "ion?",
        ),
        (rend('<valList><valItem ident="a" mod="delete"/></valList>'), "misspelt-odd-attribute", "mode?"),
        (content("hi", '<macroRef name="macro.phraseSeq"/>'), "unknown-odd-attribute", "reads it as key"),
        (change("hi", "<attlist/>"), "unknown-odd-element", "Did you mean <attList>?"),
        (change("hi", '<memberOf key="att.typed"/>'), "unknown-odd-element", "belongs in <classes>"),
        (change("hi", "<textNode/>"), "unknown-odd-element", "inside <content>"),
        (rend('<dataRef name="token"/>'), "unknown-odd-element", "inside <datatype>"),
        (change("hi", '<sch:rule context="tei:hi"/>'), "unknown-odd-element", "<constraintSpec>"),
        (constraint('<rule context="tei:hi"/>'), "unknown-odd-element", "Schematron namespace"),
        ('<moduleRef xmlns="" key="figures"/>', "unknown-odd-element", "TEI namespace"),
        ('<sch:rule context="tei:hi"/>', "unknown-odd-element", "<constraintSpec>"),
        (rule("tei:p", "@n = "), "schematron-broken", "cannot be checked"),
        (rule("tei:p", "count(tei:hi"), "schematron-broken", "not closed"),
        (rule("tei:p", "$nothing"), "schematron-broken", "nothing"),
        (rule("tei:p["), "schematron-broken", "not closed"),
        (rule("tei:p", "y:f(.)"), "schematron-undeclared-prefix", '"y"'),
        (
            '<elementSpec ident="l" mode="replace">' + INLINE + "</elementSpec>",
            "stock-rule-removed",
            "l-in-l",
        ),
        (rule("y:p"), "schematron-undeclared-prefix", '"y"'),
        (rule("tei:div/p | head"), "schematron-never-fires", "Write tei:p and tei:head."),
        (rule("tei:p | head"), "schematron-missing-prefix", "tei:head"),
        (rule("tei:p[not(hi)]"), "schematron-missing-prefix", "tei:hi"),
        (SHIP.format(INLINE + rule("ship")), "schematron-never-fires", "a prefix for urn:x"),
        (SHIP.format(INLINE + rule("tei:ship")), "schematron-unknown-element", "a prefix for urn:x"),
        (constraint('<sch:rule><sch:assert test="@n"/></sch:rule>'), "schematron-without-context", "context"),
        (change("hi", EXAMPLE.format('valid="true"', "<ship/>")), "invalid-example", "no element <ship>"),
        (change("hi", EXAMPLE.format('valid="true"', "<list>text</list>")), "invalid-example", "<list>"),
        ('<moduleRef key="namesdates" include="person"/>', "unreachable-element", "<person>"),
        (content("hi", '<classRef key="model.placeStateLike"/>'), "unsatisfiable-element", "placeStateLike"),
        (change("hi", "") + '<elementSpec ident="hi" mode="delete"/>', "repeated-spec", "It is deleted"),
        (
            attributes("hi", '<attDef ident="ink"><desc>Ink.</desc></attDef>'),
            "addition-without-namespace",
            "@ink",
        ),
        (
            attributes(
                "div",
                '<attDef ident="org" mode="change">'
                '<valList type="closed" mode="replace"><valItem ident="composite"/></valList>'
                "<defaultVal>uniform</defaultVal></attDef>",
            ),
            "default-outside-list",
            '"uniform"',
        ),
        (
            attributes(
                "att.global.source",
                '<attDef ident="source" mode="change">'
                '<constraintSpec ident="only_1_ODD_source" mode="delete"/></attDef>',
                "class",
            ),
            "stock-rule-removed",
            "only_1_ODD_source",
        ),
    ],
)
def test_one_slip_gets_one_finding(tmp_path, specs, rule_id, words):
    found = lint(tmp_path, specs)
    assert placed(found) == [(rule_id, 3)]
    assert words in found[0].message


@pytest.mark.parametrize(
    "specs",
    [
        rend(head='x:mine="1" xml:lang="en" n="1"'),
        change("hi", "<x:note/><remarks><p>A remark.</p></remarks>"),
        rule("tei:p", "count(tei:hi) div 2 = @head and name() = 'p'"),
        rule("tei:p", "doc('plain.xml')/list/item or (some $n in tei:hi satisfies $n/@rend)"),
        rule("tei:persName"),
        SHIP.format(INLINE + '<attList><attDef ident="masts"><desc>Masts.</desc></attDef></attList>'),
        SHIP.format(INLINE) + '<elementSpec ident="ship" ns="urn:x" mode="change"/>',
        change("hi", '<classes mode="replace"><memberOf key="model.hiLike"/></classes>'),
        change("hi", EXAMPLE.format("", "<ship/>") + EXAMPLE.format('valid="feasible"', "<ship/>")),
        change("hi", EXAMPLE.format('valid="true"', "Text, <!-- more --><hi>and</hi> <item>this</item>")),
        change("hi", EXAMPLE.format("", '<elementSpec ident="new"><valList type="close"/></elementSpec>')),
        rend(
            "<defaultVal>a b</defaultVal>"
            '<valList type="closed"><valItem ident="a"/><valItem ident="b"/></valList>'
        ),
    ],
)
def test_what_is_sound_gets_none(tmp_path, specs):
    assert lint(tmp_path, specs) == []


def test_a_fault_in_an_example_is_shown_where_it_is(tmp_path):
    (found,) = lint(tmp_path, change("hi", EXAMPLE.format('valid="true"', '<p>\n  <hi rnd="a" y="b"/></p>')))
    assert (found.line, found.column) == (4, 7)
    assert "Did you mean @rend?" in found.message
    assert "1 more fault" in found.message


def test_only_the_cause_of_an_impossible_document_is_named(tmp_path):
    found = lint(tmp_path, content("titleStmt", '<elementRef key="titleStmt"/>'))
    assert placed(found) == [("no-valid-document", 2), ("unsatisfiable-element", 3)]
    assert "need <titleStmt>, which" in found[0].message


def test_findings_are_about_own_files_and_never_the_source(tmp_path):
    slips = change("p", rule("p") + rule("tei:p", "@n =")) + rend(head='usage="required"')
    write(tmp_path / "parent.odd", odd(slips))
    assert len(findings_for(tmp_path / "parent.odd")) == 3
    child = write(tmp_path / "child.odd", odd(change("p", rule("tei:p")), source="parent.odd"))
    assert [(each.rule, each.file) for each in findings_for(child)] == [("ignored-odd-markup", str(child))]
    write(tmp_path / "group.xml", f"<specGrp {NAMESPACES}>{slips}</specGrp>")
    found = lint(tmp_path, '<specGrpRef target="group.xml"/>')
    assert [each.file for each in found] == [str(tmp_path / "group.xml")] * 3
    compiled = write(tmp_path / "compiled.xml", compile_file(tmp_path / "parent.odd").compiled_odd())
    assert etree.parse(compiled).find(".//{*}elementSpec") is not None
    assert findings_for(compiled) == []


def test_a_release_given_from_outside_is_pinned(vault, tmp_path):
    path = write(tmp_path / "test.odd", odd(source=None))
    assert placed(findings_for(path)) == [("unpinned-release", 2)]
    assert findings_for(path, "4.10.2") == []


def test_an_odd_for_fragments_needs_no_header(tmp_path):
    text = '<schemaSpec ident="t" start="p" source="starter">{}<moduleRef key="core"/></schemaSpec>'
    assert findings_for(write(tmp_path / "a.odd", tei(text.format('<moduleRef key="tei"/>')))) == []
    assert ("missing-base-module", 2) in placed(findings_for(write(tmp_path / "b.odd", tei(text.format("")))))

"""Constraints that are written apart, run together."""

import pytest

from lint.bench import lint, placed
from odd.workbench import build, change, compile_file, document, parsed
from support import odd, tei, write
from teilint.findings import TeilintError
from teilint.namespaces import TEI, XSLT
from teilint.resources import Resolver
from teilint.schematron import Checker, embedded_rules, read_rules
from teilint.schematron.model import root_cause

TEXT = document('<p n="1"><hi/></p>').encode()


def constraints(*bodies):
    """Each on a line of its own, from line 3 on."""
    head = f'scheme="schematron" xmlns:xsl="{XSLT}"'
    specs = (
        f'<constraintSpec ident="c{n}" {head}><constraint>{body}</constraint></constraintSpec>'
        for n, body in enumerate(bodies)
    )
    return "\n".join(specs)


def says(select, context="tei:p"):
    report = f'<sch:report test="1"><sch:value-of select="{select}"/></sch:report>'
    return f'<sch:rule context="{context}">{report}</sch:rule>'


def let(name, value):
    return f'<sch:let name="{name}" value="{value}"/>'


def pattern(content, head=""):
    return f"<sch:pattern {head}>{content}</sch:pattern>"


def function(value):
    return f'<xsl:function name="x:f"><xsl:sequence select="{value}"/></xsl:function>'


def outcome(customisation, **choices):
    resolver = Resolver(offline=True)
    return Checker(read_rules(parsed(customisation.sch(origins=True)), resolver), resolver, **choices).check(
        parsed(TEXT)
    )


def said(folder, specs, **choices):
    """The same from the ODD, its Schematron schema, its grammar and its compiled form."""
    result, resolver = build(folder, specs), Resolver(offline=True)
    again = compile_file(write(folder / "compiled.odd", result.compiled_odd()))
    written = read_rules(parsed(result.sch()), resolver), embedded_rules([parsed(result.rng())], resolver)
    outcomes = [outcome(result, **choices), outcome(again, **choices)]
    outcomes += (Checker(rules, resolver, **choices).check(parsed(TEXT)) for rules in written)
    assert [each.unevaluated for each in outcomes] == [[]] * 4
    [messages] = {tuple(sorted(finding.message for finding in each.findings)) for each in outcomes}
    return " ".join(messages)


ABSTRACT = '<sch:rule abstract="true" id="r"><sch:report test="1">{}</sch:report></sch:rule>'
EXTENDS = '<sch:rule context="tei:p"><sch:extends rule="r"/></sch:rule>'
MODEL = pattern(says("1", "$it"), 'abstract="true" id="m"')
INSTANCE = pattern('<sch:param name="it" value="tei:p"/>', 'is-a="m"')


@pytest.mark.parametrize(
    ("bodies", "messages"),
    [
        ([let("v", n) + pattern(says("$v")) for n in (1, 2)], "1 2"),
        ([let("v", 1) + says("$v"), pattern(let("v", 2) + says("$v")), let("v", 3), says("$v")], "1 2 3"),
        ([let("v", n) + let("w", "$v * 10") + pattern(says("$w, '$v'")) for n in (1, 2)], "10 $v 20 $v"),
        ([let("v", 1) + pattern(says("$v"))] * 2 + [says("$v")], "1 1 1"),
        ([f'<xsl:variable name="v" select="{n}"/>' + says("$v") for n in (1, 2)], "1 2"),
        ([let("v", 1) + function("$v") + says("x:f()"), let("v", 2) + says("$v")], "1 2"),
        ([function(1), function(1) + says("x:f()")], "1"),
        ([ABSTRACT.format(1), EXTENDS], "1"),
        ([pattern(ABSTRACT.format(1)), pattern(EXTENDS)], "1"),
        ([f"<sch:rules>{ABSTRACT.format(1)}</sch:rules>", EXTENDS], "1"),
        ([ABSTRACT.format(n) + EXTENDS for n in (1, 2)], "1 2"),
        ([INSTANCE, MODEL], "1"),
        ([f"<sch:group>{says(1)}{says(2)}</sch:group>"], "1 2"),
        (['<sch:param name="v" value="1"/>', says("$v")], "1"),
        ([let("v", 3) + says(1) + says(2, "tei:doc/tei:p[@n]") + says("$v")], "1 2 3"),
        ([says(1, "tei:p[@n]") + says(2)], "1"),
        ([pattern(says(1) + says(2))], "1"),
        ([f'<sch:ns prefix="m" uri="{uri}"/>' + says("count(m:hi)") for uri in (TEI, "urn:y")], "0 1"),
    ],
)
def test_each_constraint_keeps_its_meaning(tmp_path, bodies, messages):
    assert said(tmp_path, constraints(*bodies)) == messages


def test_a_second_variable_of_one_name_in_a_rule_takes_over_where_it_stands(tmp_path):
    body = "".join(
        let("v", n) + '<sch:report test="1"><sch:value-of select="$v"/></sch:report>' for n in (1, 2)
    )
    found = outcome(build(tmp_path, constraints(f'<sch:rule context="tei:p">{body}</sch:rule>'))).findings
    assert [each.message for each in found] == ["1", "2"]


def test_a_phase_activates_every_pattern_of_the_id(tmp_path):
    phase = '<sch:phase id="p"><sch:active pattern="o"/></sch:phase>'
    specs = constraints(phase, *(pattern(says(n), 'id="o"') for n in (1, 2)), says(3))
    assert said(tmp_path, specs, phase="p") == "1 2"


def test_a_constraint_decl_replaces_the_variables_of_its_source(tmp_path):
    declaration = '<constraintDecl scheme="schematron">{}</constraintDecl>'
    build(tmp_path, declaration.format(let("v", 1)) + change("p", constraints(says("$v"))), "parent.odd")
    child = build(tmp_path, declaration.format(let("v", 2)), head='start="doc" source="parent.odd"')
    again = compile_file(write(tmp_path / "compiled.odd", child.compiled_odd()))
    assert [finding.message for each in (child, again) for finding in outcome(each).findings] == ["2", "2"]


def test_files_are_found_from_the_base_of_the_constraint(tmp_path):
    write(tmp_path / "lists/a.xml", "<a>near</a>")
    specs = constraints(says("doc('a.xml')")).replace("<constraint>", '<constraint xml:base="lists/">')
    assert [each.message for each in outcome(build(tmp_path, specs)).findings] == ["near"]


FAULTS = [
    ([MODEL, INSTANCE.replace('"m"', '"n"')], "no-abstract-pattern"),
    ([MODEL + MODEL.replace('select="1"', 'select="2"'), INSTANCE], "repeated-id"),
    (["", EXTENDS], "no-abstract-rule"),
    ([ABSTRACT.format(1) + pattern(ABSTRACT.format(2)), EXTENDS], "repeated-id"),
    (["", '<sch:phase id="p"><sch:active pattern="none"/></sch:phase>'], "no-pattern"),
    ([let("v", 1), let("v", 2) + says("$v") + let("v", 3)], "defined-twice"),
    ([function(1), function(2) + says("x:f()")], "defined-twice"),
    (["", function("1 +") + says("x:f()")], "engine"),
    (["".join(f'<sch:ns prefix="m" uri="urn:{n}"/>' for n in (1, 2)), says("m:a")], "ambiguous-prefix"),
    (["", '<sch:asert test="@n"/>'], "misplaced"),
    (["", pattern('<sch:assert test="@n"/>')], "misplaced"),
    (["", '<xsl:if test="1"/>'], "misplaced"),
    (["", '<sch:rule context="tei:p"><assert test="@n"/></sch:rule>'], "wrong-namespace"),
    (["", pattern("", 'documnts="@n"')], "unknown-attribute"),
    (["", '<sch:ns prefix="m"/>'], "ns"),
    (["", '<sch:schema queryBinding="xquery"/>'], "binding"),
    (["", '<sch:include href="data.xml"/>'], "not-schematron"),
    (["", '<xsl:include href="absent.xsl"/>'], "not-included"),
]


@pytest.mark.parametrize(("bodies", "cause"), FAULTS)
def test_a_fault_leaves_no_verdict_and_lint_has_its_line(tmp_path, bodies, cause):
    write(tmp_path / "data.xml", "<a/>")
    [fault] = outcome(build(tmp_path, constraints(*bodies))).unevaluated
    assert (root_cause(fault.wording).key, fault.file, fault.line) == (
        f"unrunnable.{cause}",
        str(tmp_path / "test.odd"),
        4,
    )
    assert ("schematron-broken", 4) in placed(lint(tmp_path, constraints(*bodies)))


def test_a_variable_that_could_be_either_of_two_is_neither(tmp_path):
    specs = constraints(*(let("v", n) + says("$v") for n in (1, 2)), says("$v"))
    assert [each.line for each in outcome(build(tmp_path, specs)).unevaluated] == [5]


@pytest.mark.parametrize(
    ("bodies", "key"),
    [
        ([says(1) + "\n" + says(2, "tei:div/tei:p[@n]")], "schematron-shadowed-rule.apart"),
        ([pattern(says(1) + "\n" + says(2))], "schematron-shadowed-rule.never"),
        (["", ABSTRACT.format(1)], "schematron-unused.abstract-rule"),
        (["", MODEL], "schematron-unused.abstract-pattern"),
        (
            [MODEL, INSTANCE.replace("<sch:param", '<sch:param name="x" value="1"/><sch:param')],
            "schematron-unused.param",
        ),
        (["", says(1).replace("test=", 'diagnostics="d" test=')], "schematron-unused.reference"),
        (["", function("y:f()")], "schematron-undeclared-prefix.prefix"),
    ],
)
def test_lint_warns_at_the_line(tmp_path, bodies, key):
    assert [(each.wording.key, each.line) for each in lint(tmp_path, constraints(*bodies))] == [(key, 4)]


def test_lint_follows_a_fault_into_a_stylesheet(tmp_path):
    start = f'<xsl:stylesheet version="2.0" xmlns:xsl="{XSLT}" xmlns:x="urn:x">'
    library = write(tmp_path / "f.xsl", f"{start}\n{function('1 +')}</xsl:stylesheet>")
    [found] = lint(tmp_path, constraints('<xsl:include href="f.xsl"/>' + says("x:f()")))
    assert (found.rule, found.file, found.line) == ("schematron-broken", str(library), 2)


def test_lint_says_that_a_rule_goes_with_its_unused_class(tmp_path):
    specs = f'<classSpec ident="att.mine" type="atts"><desc>Mine.</desc>\n{constraints(says(1))}</classSpec>'
    assert ("schematron-unused", 4) in placed(lint(tmp_path, specs))


def test_the_query_binding_of_a_constraint_decl(tmp_path):
    declaration = '\n<constraintDecl scheme="schematron" queryBinding="{}"/>'
    rule = constraints(says("'2' + 1"))
    assert [
        each.message for each in outcome(build(tmp_path, declaration.format("xslt") + rule)).findings
    ] == ["3"]
    with pytest.raises(TeilintError) as raised:
        outcome(build(tmp_path, declaration.format("xquery") + rule))
    assert [(each.file, each.line) for each in raised.value.diagnostics] == [(str(tmp_path / "test.odd"), 4)]
    assert placed(lint(tmp_path, declaration.format("xquery"))) == [("schematron-broken", 4)]


def test_an_instance_in_the_source_goes_with_the_class_of_its_abstract_pattern(tmp_path):
    source = f"""<moduleSpec ident="m"/>
        <classSpec ident="att.c" type="atts" module="m">{constraints(MODEL)}</classSpec>
        <elementSpec ident="TEI" module="m">{constraints(INSTANCE)}</elementSpec>"""
    write(tmp_path / "library.xml", tei(source))
    result = compile_file(write(tmp_path / "test.odd", odd("", "m", "library.xml")))
    assert outcome(result) == ([], [], ())

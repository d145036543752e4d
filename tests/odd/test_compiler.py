import os
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odd.workbench import (
    BASE,
    attributes,
    build,
    change,
    compile_file,
    content,
    holds,
    odd_text,
    parsed,
    warned,
)
from support import NAMESPACES, SAMPLES, odd, tei, write
from teilint.findings import TeilintError
from teilint.limits import Limits
from teilint.relaxng.syntax.simplify import read_grammar
from teilint.resources import Resolver, Unavailable


def macro(ident, inner):
    return f'<macroSpec ident="{ident}"><content>{inner}</content></macroSpec>'


def datatype(inner, counts=""):
    return attributes("p", f'<attDef ident="k"><datatype {counts}>{inner}</datatype></attDef>')


def joins(ident, key):
    return change(ident, f'<classes mode="change"><memberOf key="{key}"/></classes>', "class")


DOUBLING = "".join(macro(f"m{n}", f'<macroRef key="m{n + 1}"/>' * 2) for n in range(40)) + macro(
    "m40", "<textNode/>"
)


@pytest.mark.parametrize(
    ("specs", "rule", "words"),
    [
        ('<moduleRef key="extre"/>', "unknown-module", 'Did you mean "extra"?'),
        ('<elementRef key="whoo"/>', "unknown-name", 'Did you mean "who"?'),
        ('<moduleRef key="extra" include="a" except="b"/>', "include-and-except", "both"),
        ('<specGrpRef target="#none"/>', "unknown-target", "none"),
        ('<specGrp xml:id="mine"/><specGrpRef target="#myne"/>', "unknown-target", '"mine"'),
        (
            '<specGrp xml:id="a"><specGrpRef target="#a"/></specGrp><specGrpRef target="#a"/>',
            "circular-reference",
            "#a",
        ),
        ('<specGrpRef target="absent.xml#a"/>', "unreadable-reference", "absent.xml"),
        ('<moduleRef url="source.xml"/>', "unreadable-reference", "not a RELAX NG grammar"),
        ('<elementSpec mode="add"/>', "missing-odd-attribute", "ident"),
        ('<elementSpec ident="my name"/>', "invalid-name", "my name"),
        ('<elementSpec ident="p" mode="chnage"/>', "invalid-odd-value", '"change"'),
        (attributes("p", '<attDef ident="q:k"/>'), "undeclared-prefix", "xmlns:q"),
        (content("p", '<elementRef key="lb" maxOccurs="many"/>'), "invalid-odd-value", "unbounded"),
        (content("p", '<elementRef key="lb" minOccurs="3" maxOccurs="2"/>'), "invalid-odd-value", "only 2"),
        (content("p", f'<elementRef key="lb" maxOccurs="{"9" * 5000}"/>'), "limit-exceeded", "max_occurs"),
        (content("p", "<sequence>" * 200 + "</sequence>" * 200), "limit-exceeded", "nested"),
        (DOUBLING + datatype('<macroRef key="m0"/>', 'maxOccurs="2"'), "limit-exceeded", "parts"),
        (content("p", "<rng:zeroormore/>"), "unknown-odd-element", "<zeroOrMore>"),
        (datatype('<dataRef name="intger"/>'), "invalid-datatype", '"integer"'),
        (datatype('<dataRef name="token" restriction="(a"/>'), "invalid-datatype", "(a"),
        (datatype('<dataRef key="teidata.count" restriction="["/>'), "invalid-datatype", "["),
        (
            datatype('<dataRef name="date"><dataFacet name="length" value="1"/></dataRef>'),
            "invalid-datatype",
            "length",
        ),
        (
            macro("m", '<macroRef key="m"/>') + content("p", '<macroRef key="m"/>'),
            "circular-reference",
            "m → m",
        ),
        (joins("model.inline", "model.marks"), "circular-reference", "model.marks"),
        (joins("att.styled", "att.common"), "circular-reference", "att.common"),
    ],
    ids=lambda value: value[:40],
)
def test_a_broken_odd_gets_its_line_and_cause(tmp_path, specs, rule, words):
    with pytest.raises(TeilintError) as caught:
        build(tmp_path, specs)
    (finding,) = caught.value.findings
    assert (finding.source, finding.rule, finding.file, finding.line) == (
        "lint",
        rule,
        str(tmp_path / "test.odd"),
        3,
    )
    assert words in finding.message


def test_the_limit_on_counts_is_configurable(tmp_path):
    specs = content("p", '<elementRef key="lb" maxOccurs="3"/>')
    build(tmp_path, specs, options={"limits": Limits(max_occurs=3)})
    with pytest.raises(TeilintError, match="more than 2"):
        build(tmp_path, specs, options={"limits": Limits(max_occurs=2)})


def test_start(tmp_path):
    assert warned(build(tmp_path, head='start="doc who" source="source.xml"')) == [("unknown-name", 2)]
    with pytest.raises(TeilintError, match="Did you mean <doc>"):
        build(tmp_path, head='start="docs" source="source.xml"')


def test_groups_count_only_when_referred_to(tmp_path):
    write(tmp_path / "parts" / "g.xml", tei('<specGrp xml:id="g"><specGrpRef target="h.xml"/></specGrp>'))
    write(
        tmp_path / "parts" / "h.xml",
        f'<specGrp {NAMESPACES}>\n<moduleRef key="extra" include="who no"/></specGrp>',
    )
    unused = '<specGrp><elementSpec ident="hi" mode="delete"/></specGrp>'
    result = build(tmp_path, '<specGrpRef target="parts/g.xml#g"/>' + unused)
    holds(result, ["<p><who/><hi/></p>"])
    assert [(each.file, each.line) for each in result.warnings] == [
        (str(tmp_path / "parts" / "h.xml"), 2),
        (str(tmp_path / "test.odd"), 3),
    ]


def test_a_leftover_group_reference_is_a_warning(tmp_path):
    specs = '<specGrpRef target="#g"/><specGrpRef target="#gone"/>'
    assert warned(build(tmp_path, specs, beside='<specGrp xml:id="g"/>')) == [("unknown-target", 3)]


def test_choosing_among_schema_specs(tmp_path):
    example = '<egXML xmlns="http://www.tei-c.org/ns/Examples">'
    example += '<t:schemaSpec xmlns:t="http://www.tei-c.org/ns/1.0"/></egXML>'
    second = f'{example}<schemaSpec ident="two" start="doc" source="source.xml">{BASE}'
    second += '<moduleRef key="extra"/></schemaSpec>'
    first = build(tmp_path, beside=second)
    holds(first, invalid=["<p><who/></p>"])
    assert warned(first) == [("several-schema-specs", 3)]
    holds(build(tmp_path, beside=second, options={"schema_spec": "two"}), ["<p><who/></p>"])
    with pytest.raises(TeilintError, match="only test and two"):
        build(tmp_path, beside=second, options={"schema_spec": "three"})


def test_a_bare_schema_spec_needs_no_source(tmp_path):
    text = f'<schemaSpec {NAMESPACES} ident="own" start="doc"><elementSpec ident="doc"/></schemaSpec>'
    result = compile_file(write(tmp_path / "own.odd", text))
    holds(result, [""], ["a"])
    assert (result.release, result.sources_used) == (None, {})


def test_a_circle_of_sources_is_named(tmp_path):
    write(tmp_path / "other.odd", odd_text("", head='source="test.odd"'))
    with pytest.raises(TeilintError, match=r"test\.odd → other\.odd → test\.odd"):
        build(tmp_path, head='source="other.odd"')


CHANGES = [
    '<elementSpec ident="pb" mode="delete"/>',
    '<elementSpec ident="new" ns="urn:x" module="base">'
    '<classes><memberOf key="model.marks"/></classes></elementSpec>',
    change("head", "<altIdent>title</altIdent><desc>a heading</desc>"),
    content("p", '<rng:oneOrMore><rng:ref name="model.inline"/></rng:oneOrMore>'),
    content("head", '<anyElement except="x:a urn:y" minOccurs="0" maxOccurs="3"/>'),
    attributes("p", '<attDef ident="n" mode="change" usage="req"/>'),
    attributes("p", '<attDef ident="rend" mode="delete"/>'),
    attributes("p", '<attDef ident="kind" mode="change"/>'),
    attributes(
        "doc",
        '<attDef ident="k" ns="urn:x" mode="change">'
        '<valList type="closed"><valItem ident="1"/></valList></attDef>',
    ),
    attributes(
        "hi",
        '<attDef ident="level" mode="change"><valList mode="change"><valItem ident="c"/></valList></attDef>',
    ),
    attributes(
        "att.common",
        '<attDef ident="n" mode="change"><datatype><dataRef name="int"/></datatype></attDef>',
        "class",
    ),
    change("att.sorted", '<constraintSpec ident="needs-kind" mode="delete"/>', "class"),
    change("hi", '<classes mode="change"><memberOf key="att.sorted" mode="delete"/></classes>'),
]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(CHANGES), unique=True), st.integers(0, len(CHANGES)))
def test_chained_and_direct_compiles_agree(tmp_path, changes, cut):
    first, second = "".join(changes[:cut]), "".join(changes[cut:])
    write(tmp_path / "compiled.odd", build(tmp_path, first, name="parent.odd").compiled_odd())
    direct = build(tmp_path, first + second)
    chained = [build(tmp_path, second, head=f'start="doc" source="{n}.odd"') for n in ("parent", "compiled")]
    for result in chained:
        assert result.rng() == direct.rng()
    resolver = Resolver(offline=True)
    assert read_grammar(parsed(direct.rng()), resolver).grammar


def test_the_release_is_known_through_a_chain(tmp_path):
    parent = compile_file(write(tmp_path / "parent.odd", odd()))
    write(tmp_path / "compiled.odd", parent.compiled_odd())
    for source in ("parent.odd", "compiled.odd"):
        child = compile_file(
            write(tmp_path / "child.odd", odd('<moduleRef key="namesdates"/>', source=source))
        )
        assert (child.release, warned(child)) == ("starter", [("unknown-name", 3)])
        with pytest.raises(TeilintError, match="namedates"):
            compile_file(write(tmp_path / "child.odd", odd('<moduleRef key="namedates"/>', source=source)))


SMALL = (
    '<moduleRef key="core" include="p title {}"/><moduleRef key="textstructure" include="TEI text body"/>'
    '<moduleRef key="header" include="teiHeader fileDesc titleStmt publicationStmt sourceDesc"/>'
)


def test_the_starter_stands_in_only_within_its_cover(tmp_path):
    result = compile_file(write(tmp_path / "a.odd", odd(SMALL.format(""), modules="tei", source=None)))
    assert (result.starter_stood_in, result.release, result.sources_used["current"]) == (True, "starter", "")
    for text, options in [
        (odd(SMALL.format("binaryObject"), modules="tei", source=None), {}),
        (odd(source=None), {}),
        (odd(SMALL.format(""), modules="tei", source=None), {"tei_source": "4.10.2"}),
        (odd(SMALL.format(""), modules="tei", source="tei:current"), {}),
    ]:
        with pytest.raises(Unavailable):
            compile_file(write(tmp_path / "b.odd", text), **options)


def test_the_same_input_gives_the_same_bytes(tmp_path):
    script = (
        "import sys, pathlib; from odd.workbench import compile_file;"
        "c = compile_file(pathlib.Path(sys.argv[1]));"
        "sys.stdout.buffer.write(c.rng() + c.sch() + c.compiled_odd())"
    )
    sample = max(SAMPLES.rglob("*.odd"), key=lambda path: path.stat().st_size)
    outputs = set()
    for seed in ("1", "2"):
        environment = {**os.environ, "PYTHONHASHSEED": seed, "PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-c", script, write(tmp_path / seed / "a.odd", sample.read_bytes())]
        outputs.add(subprocess.run(command, capture_output=True, check=True, env=environment).stdout)
    assert len(outputs) == 1

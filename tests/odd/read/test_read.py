"""Whatever the reader meets is applied, harmless or reported."""

import pytest

import teilint
from odd.workbench import attributes, build, change, compile_file, content, holds, odd_text, warned
from support import odd, tei, write
from teilint.findings import TeilintError
from teilint.namespaces import RELAXNG, SCHEMATRON

IGNORED, REPEATED, UNAPPLIED = "ignored-odd-markup", "repeated-odd-part", "unapplied-odd-markup"
CLOSED = '<valList type="closed"><valItem ident="a"/></valList>'
TOKEN = '<datatype><dataRef name="token"/></datatype>'
LINE_BREAK = '<content><elementRef key="lb"/></content>'


def attribute(inner, head=""):
    return attributes("p", f'<attDef ident="k" {head}>{inner}</attDef>')


def typed(head, *facets):
    inner = "".join(f'<dataFacet name="{name}" value="{value}"/>' for name, value in facets)
    return attribute(f"<datatype><dataRef {head}>{inner}</dataRef></datatype>")


def grammar(folder, inner, head='ns="urn:x"'):
    write(folder / "g.rng", f'<grammar xmlns="{RELAXNG}" xmlns:s="{SCHEMATRON}" {head}>\n{inner}</grammar>')


def imported(inner=""):
    joins = '<rng:define name="model.inline" combine="choice"><rng:ref name="a"/></rng:define>'
    return f'<moduleRef url="g.rng"><content>{joins}{inner}</content></moduleRef>'


@pytest.mark.parametrize(
    ("specs", "rule", "words"),
    [
        (change("p", LINE_BREAK * 2), REPEATED, "only one <content>"),
        (attribute(TOKEN * 2), REPEATED, "only one <datatype>"),
        (attribute(CLOSED * 2), REPEATED, "only one <valList>"),
        (attribute("<defaultVal>a</defaultVal>" * 2), REPEATED, "only one <defaultVal>"),
        (change("p", "<altIdent>a</altIdent><altIdent>b</altIdent>"), REPEATED, '"b" is ignored'),
        (change("p", '<classes mode="change"/><classes/>'), REPEATED, "second <classes>"),
        (
            change(
                "lb", '<classes><memberOf key="model.marks" max="2"/><memberOf key="model.marks"/></classes>'
            ),
            REPEATED,
            "other counts",
        ),
        (change("p", "<altIdent/>"), IGNORED, "renames nothing"),
        (content("head", "text"), IGNORED, "<textNode/>"),
        (change("p", "A paragraph."), IGNORED, '"A paragraph."'),
        (attribute('<valList><valItem ident="a"/> b</valList>'), IGNORED, '"b"'),
        (
            change("p", '<constraintSpec ident="c"><constraint>@n</constraint></constraintSpec>'),
            IGNORED,
            "@n",
        ),
        (change("head", LINE_BREAK + CLOSED), IGNORED, "<valList> beside it"),
        (change("head", CLOSED.replace("closed", "semi")), IGNORED, 'type="closed"'),
        (content("head", CLOSED.replace("closed", "open")), IGNORED, "only its own values"),
        (
            attribute('<datatype><dataRef name="token" restriction="b"/></datatype>' + CLOSED),
            IGNORED,
            "closed",
        ),
        (
            f'<dataSpec ident="d.v"><content>{CLOSED}</content></dataSpec>'
            + typed('key="d.v" restriction="b"'),
            IGNORED,
            "d.v has a list",
        ),
        (typed('name="token" key="teidata.count"'), IGNORED, "key is ignored"),
        (typed('name="token"', ("enumeration", "ab"), ("enumeration", "a"), ("length", 1)), IGNORED, '"ab"'),
        (
            attributes("p", '<attRef class="att.sorted" key="kind" name="subkind"/>'),
            IGNORED,
            "name is ignored",
        ),
        (content("p", '<elementRef key="lb" source="other.xml"/>'), IGNORED, "already has"),
        ('<elementRef key="who" maxOccurs="2"/>', IGNORED, "only selects"),
        ('<moduleRef key="extra"><content/></moduleRef>', IGNORED, "<content>"),
        ('<moduleSpec ident="extra" mode="delete"/>', IGNORED, "<moduleRef>"),
        ('<macroSpec ident="m.s"><stringVal>a</stringVal></macroSpec>', IGNORED, "<stringVal>"),
        ('<specGrp xml:id="g"><elementSpec ident="hi" mode="delete"/></specGrp>', IGNORED, "<specGrpRef>"),
        ('<p><elementSpec ident="hi" mode="delete"/></p>', IGNORED, "inside <p>"),
        ('<moduleRef key="extra" exclude="who"/>', "exclude-for-except", "except"),
        (content("p", '<anyElement except="svg:svg"/>'), IGNORED, "declared prefix"),
        (
            change("p", '<constraintSpec ident="c"><constraint><x:a/></constraint></constraintSpec>'),
            UNAPPLIED,
            "not run",
        ),
        (content("p", '<elementRef key="lb" context="p"/>'), UNAPPLIED, "context"),
        (content("p", '<textNode/><sch:rule context="p"/>'), "unknown-odd-element", "<constraintSpec>"),
        (content("p", "<x:complexType/>"), "unknown-odd-element", "<complexType>"),
        (content("p", "<zeroOrMore/>"), "unknown-odd-element", "RELAX NG namespace"),
        (content("p", "<rng:empty><rng:text/></rng:empty>"), "unknown-odd-element", "<empty>"),
        (change("model.inline", LINE_BREAK, "class"), "unknown-odd-element", "<content>"),
        ('<div><elementSpec ident="hi" mode="delete"/></div>', "unknown-odd-element", "<div>"),
        (content("p", '<rng:ref name="lb" maxOccurs="2"/>'), "unknown-odd-attribute", "maxOccurs"),
        (content("p", '<elementRef key="lb" expand="sequence"/>'), "unknown-odd-attribute", "expand"),
        (content("p", '<elementRef key="lb" max="2"/>'), "misspelt-odd-attribute", "maxOccurs?"),
        (
            attribute("", 'xmlns:t="http://www.tei-c.org/ns/1.0" t:usage="req"'),
            "misspelt-odd-attribute",
            "prefix",
        ),
        (attribute("", 'usage="mandatory"'), "invalid-odd-value", '"req"'),
    ],
    ids=lambda value: value[-50:],
)
def test_what_has_no_effect_is_reported(tmp_path, specs, rule, words):
    (warning,) = build(tmp_path, specs).warnings
    assert (warning.rule, warning.line) == (rule, 3)
    assert words in warning.message


@pytest.mark.parametrize(
    "specs",
    [
        change("p", '<altIdent>a</altIdent><altIdent xml:lang="fr">b</altIdent><x:note/><!-- c --><?d?>'),
        change("head", "<content><textNode/></content>" + CLOSED),
        change("p", '<attList/><attList x:mine="1" rend="list"/><model behaviour="block"/>'),
        '<classSpec ident="model.inline" type="model" mode="change" generate="sequence" predeclare="true"/>',
        change("lb", '<classes><memberOf key="model.marks">a mark</memberOf></classes>'),
        attribute("", 'usage="mwa"'),
        "<desc>A <gi>p</gi>.</desc><p>Prose.</p>",
    ],
)
def test_what_is_harmless_is_not(tmp_path, specs):
    assert warned(build(tmp_path, specs)) == []


def test_a_spec_beside_the_schema_spec_is_reported(tmp_path):
    assert warned(build(tmp_path, beside='<elementSpec ident="hi" mode="delete"/>')) == [(IGNORED, 3)]


@pytest.mark.parametrize(
    "specs",
    [
        attribute('<valList module="core"/>'),
        content("p", '<elementRef key="lb" minOccurs="0" minOccur="0"/>'),
        change("p", '<attList><attList/></attList><attRef class="att.sorted"/>'),
        content("p", '<elementSpec ident="lb"/>'),
    ],
)
def test_a_name_that_is_only_misplaced_gets_no_suggestion(tmp_path, specs):
    (warning,) = build(tmp_path, specs).warnings
    assert ("Did you mean" in warning.message, warning.fixes) == (False, ())


def test_a_broken_pointer_is_offered_only_a_group_that_is_free(tmp_path):
    specs = '<specGrpRef target="#names"/><specGrpRef target="#namez"/>'
    with pytest.raises(TeilintError) as caught:
        build(tmp_path, specs, beside='<specGrp xml:id="names"/><p xml:id="name"/><specGrp xml:id="other"/>')
    assert "Did you mean" not in caught.value.message


@pytest.mark.parametrize(
    ("wrong", "right", "is_safe"),
    [
        ('<moduleRef key="extra" inlcude="who"/>', '<moduleRef key="extra" include="who"/>', False),
        ('<moduleRef key="extra" exclude="who"/>', '<moduleRef key="extra" except="who"/>', False),
        ('<moduleRef ident="extra"/>', '<moduleRef key="extra"/>', False),
        (attribute("", 'Usage="req"'), attribute("", 'usage="req"'), True),
        (change("p", "<attlist></attlist>"), change("p", "<attList></attList>"), True),
    ],
)
def test_a_misspelt_name_has_a_fix(tmp_path, wrong, right, is_safe):
    ((fix,),) = (each.fixes for each in build(tmp_path, wrong).warnings)
    line = odd_text(wrong).splitlines()[2]
    for span, text in sorted(fix.edits, reverse=True):
        line = line[: span.column - 1] + text + line[span.end_column - 1 :]
    assert (line, fix.safe) == (odd_text(right).splitlines()[2], is_safe)


@pytest.mark.parametrize("name", ["key", "name"])
def test_one_attribute_is_borrowed(tmp_path, name):
    result = build(tmp_path, attributes("p", f'<attRef class="att.sorted" {name}="kind"/>'))
    again = compile_file(write(tmp_path / "compiled.odd", result.compiled_odd()))
    for each in (result, again):
        holds(each, ['<p kind="a"/>'], ['<p subkind="a"/>'])
    assert warned(result) == []


@pytest.mark.parametrize(
    ("specs", "valid", "invalid"),
    [
        (typed('name="token"', ("enumeration", "a"), ("enumeration", "b c")), ["a", " b  c"], ["b", ""]),
        (typed('name="string"', ("enumeration", "a")), ["a"], [" a"]),
        (typed('key="teidata.count"', ("enumeration", 1), ("enumeration", 3)), ["01", "3"], ["2"]),
        (
            typed('name="int"', ("enumeration", 1), ("enumeration", 10), ("pattern", "..")),
            ["01", "10"],
            ["1", "11"],
        ),
        (typed('name="ID"', ("enumeration", "a")), ["a"], ["b"]),
        (typed('name="string"', ("whiteSpace", "collapse"), ("length", 1)), [" a "], ["ab"]),
        (typed('name="int"', ("whiteSpace", "collapse")), [" 1"], ["a"]),
        (attribute("<datatype><rng:value>a<!-- then -->b</rng:value></datatype>"), ["ab"], ["a"]),
    ],
)
def test_values(tmp_path, specs, valid, invalid):
    path = write(tmp_path / "compiled.odd", build(tmp_path, specs).compiled_odd())
    texts = [f'<doc xmlns="http://www.tei-c.org/ns/1.0"><p k="{value}"/></doc>' for value in valid + invalid]
    documents = [write(tmp_path / f"{number}.xml", text) for number, text in enumerate(texts)]
    for each in (tmp_path / "test.odd", path):
        found = [file.valid for file in teilint.check(*documents, odd=each, schematron=False).files]
        assert found == [True] * len(valid) + [False] * len(invalid)


@pytest.mark.parametrize(
    "specs", [typed('name="int"', ("enumeration", "a")), typed('name="token"', ("whiteSpace", "preserve"))]
)
def test_a_facet_that_its_type_cannot_take(tmp_path, specs):
    with pytest.raises(TeilintError) as caught:
        build(tmp_path, specs)
    assert [(each.rule, each.line) for each in caught.value.findings] == [("invalid-datatype", 3)]


def test_an_alternation_has_no_order_to_give_up(tmp_path):
    inner = '<alternate preserveOrder="false"><elementRef key="lb"/><elementRef key="pb"/></alternate>'
    result = build(tmp_path, content("p", inner))
    holds(result, ["<p><lb/></p>"], ["<p><lb/><pb/></p>"])
    assert warned(result) == [("unknown-odd-attribute", 3)]


def test_a_div_wraps_several_patterns(tmp_path):
    inner = '<rng:div><rng:ref name="lb"/><rng:ref name="pb"/></rng:div>'
    holds(build(tmp_path, content("p", inner)), ["<p><lb/><pb/></p>"], ["<p><lb/></p>"])


def test_a_default_can_be_deleted(tmp_path):
    specs = attribute("<defaultVal>a</defaultVal>")
    assert b"defaultValue" in build(tmp_path, specs).rng()
    specs += attribute('<defaultVal mode="delete">a</defaultVal>', 'mode="change"')
    assert b"defaultValue" not in build(tmp_path, specs).rng()


def test_relax_ng_has_the_namespace_of_what_it_stands_in(tmp_path):
    grammar(tmp_path, '<define name="a"><element name="a"><empty/></element></define>')
    extra = (
        '<rng:define name="a" combine="choice"><rng:element name="b"><rng:empty/></rng:element></rng:define>'
    )
    own = '<elementSpec ident="c" ns="urn:x"><classes><memberOf key="model.inline"/></classes></elementSpec>'
    result = build(
        tmp_path, imported(extra) + own + content("c", '<rng:element name="d"><rng:empty/></rng:element>')
    )
    for each in (result, compile_file(write(tmp_path / "compiled.odd", result.compiled_odd()))):
        holds(each, ["<p><x:a/><x:b/><x:c><x:d/></x:c></p>"], ["<p><b/></p>", "<p><x:c><d/></x:c></p>"])


@pytest.mark.parametrize(
    ("inner", "rule"),
    [
        ('<defin name="b"><empty/></defin>', "unknown-odd-element"),
        ('<define name="b" combine="group"><empty/></define>', "invalid-odd-value"),
        ('<define name="a"><element name="b"><empty/></element></define>', REPEATED),
        (
            '<define name="b" combine="choice"><empty/></define><define name="b" combine="interleave"/>',
            REPEATED,
        ),
    ],
)
def test_a_fault_in_an_imported_grammar_is_reported_there(tmp_path, inner, rule):
    grammar(tmp_path, '<define name="a"><element name="a"><empty/></element></define>' + inner)
    found = build(tmp_path, imported()).warnings
    assert [(each.rule, each.file, each.line) for each in found] == [(rule, str(tmp_path / "g.rng"), 2)]


def test_the_rules_of_an_imported_grammar_run(tmp_path):
    rules = '<s:pattern><s:rule context="y:a"><s:assert test="text()">Empty.</s:assert></s:rule></s:pattern>'
    grammar(
        tmp_path,
        f'<s:ns prefix="y" uri="urn:x"/><define name="a"><element name="a">{rules}<text/></element></define>',
    )
    compiled = write(tmp_path / "compiled.odd", build(tmp_path, imported()).compiled_odd())
    texts = (
        f'<doc xmlns="http://www.tei-c.org/ns/1.0"><p><a xmlns="urn:x">{t}</a></p></doc>' for t in ("a", "")
    )
    documents = [write(tmp_path / f"{number}.xml", text) for number, text in enumerate(texts)]
    for path in (tmp_path / "test.odd", compiled):
        assert [file.valid for file in teilint.check(*documents, odd=path).files] == [True, False]


def verdicts(folder, text):
    documents = [write(folder / f"{n}.xml", tei(body)) for n, body in enumerate(["<p><hi/></p>", "<p/>"])]
    return [file.valid for file in teilint.check(*documents, odd=write(folder / "a.odd", text)).files]


PRIVATE = '<constraintSpec ident="c" scheme="xsl"><constraint><x:template/></constraint></constraintSpec>'


@pytest.mark.parametrize(
    ("specs", "direct", "inherited"),
    [
        (change("hi", PRIVATE), None, None),
        (change("hi", "<content><textNode/></content>" + LINE_BREAK), None, None),
        (change("hi", "<attlist/>"), True, True),
        (change("hi", "Some text."), True, True),
        # In a source, this may be the markup of a later release.
        (change("hi", "<contentRule/>"), True, None),
    ],
)
def test_a_slip_leaves_the_verdict_and_what_cannot_be_applied_does_not(tmp_path, specs, direct, inherited):
    assert verdicts(tmp_path, odd(specs)) == [direct, True]
    write(tmp_path / "parent.odd", odd(specs))
    assert verdicts(tmp_path, odd(source="parent.odd")) == [inherited, True]
    assert [each.line for each in compile_file(tmp_path / "a.odd").warnings] == [2]


def test_a_constraint_of_the_whole_schema_concerns_every_document(tmp_path):
    assert verdicts(tmp_path, odd(PRIVATE)) == [None, None]


def test_a_source_that_declares_a_name_twice(tmp_path):
    write(tmp_path / "twice.xml", tei('<elementSpec ident="doc" module="base"/>' * 2))
    (warning,) = build(tmp_path, head='start="doc" source="twice.xml"').warnings
    assert "doc is declared a second time" in warning.message


def test_a_compiled_parent_needs_no_release(tmp_path):
    compiled = compile_file(write(tmp_path / "parent.odd", odd())).compiled_odd()
    write(tmp_path / "compiled.odd", compiled.replace(b"Version starter", b"Version 4.5.0"))
    specs = '<moduleRef key="textcrit"/>' + attributes("p", '<attDef ident="wit" mode="change"/>')
    result = compile_file(write(tmp_path / "child.odd", odd(specs, source="compiled.odd")))
    assert (result.release, len(result.warnings)) == ("4.5.0", 2)
    assert ("", "wit") not in result.schema.attributes["p"].by_key


def test_a_missing_release_is_reported_at_the_schema_spec(tmp_path):
    with pytest.raises(TeilintError) as caught:
        compile_file(write(tmp_path / "a.odd", odd(source=None)))
    assert [(each.rule, each.line) for each in caught.value.findings] == [("unreadable-reference", 2)]

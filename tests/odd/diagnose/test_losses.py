"""Whatever is read and then loses is reported, at the line that loses."""

import pytest

from odd.workbench import (
    BASE,
    SOURCE,
    attributes,
    build,
    change,
    compile_file,
    content,
    holds,
    odd_text,
    warned,
)
from support import tei, write

CLOSED = '<valList type="closed" mode="replace"><valItem ident="one"/></valList>'
MINE = '<classSpec ident="att.mine" type="atts"><attList><attDef ident="a"/></attList></classSpec>'
RULE = (
    '<constraintSpec ident="c" scheme="schematron" {}><constraint><sch:assert test="@n">Number it.'
    "</sch:assert></constraint></constraintSpec>"
)


def classes(ident, inner, kind="element"):
    return change(ident, f'<classes mode="change">{inner}</classes>', kind)


def level(inner):
    return attributes("hi", f'<attDef ident="level" mode="change">{inner}</attDef>')


def definition(name, mode, inner=""):
    return f'<attDef ident="{name}" mode="{mode}">{inner}</attDef>'


def giving(ident, inner, joins=""):
    joined = f'<classes><memberOf key="{joins}"/></classes>' if joins else ""
    return f'<classSpec ident="{ident}" type="atts">{joined}<attList>{inner}</attList></classSpec>'


def extending(head):
    return f'<moduleRef><content><rng:define {head}><rng:ref name="hi"/></rng:define></content></moduleRef>'


def reported(result, rule, line, words):
    assert warned(result) == [(rule, line)]
    assert words in result.warnings[0].message


@pytest.mark.parametrize("apart", [False, True], ids=["one spec", "two specs"])
@pytest.mark.parametrize("deletion_first", [False, True])
@pytest.mark.parametrize(
    ("name", "mode", "stays"),
    [("n", "change", True), ("level", "change", False), ("n", "replace", True), ("level", "replace", True)],
)
def test_an_attribute_that_is_both_deleted_and_kept(tmp_path, name, mode, stays, deletion_first, apart):
    parts = [definition(name, "delete"), definition(name, mode, CLOSED)][:: 1 if deletion_first else -1]
    specs = (
        "\n".join(attributes("hi", each) for each in parts) if apart else attributes("hi", "\n".join(parts))
    )
    result = build(tmp_path, specs)
    one, two = (f'<p><hi {name}="{value}"/></p>' for value in ("one", "two"))
    holds(result, [one] * stays, [two] + [one] * (not stays))
    loser, winner = (3, 4) if stays == deletion_first else (4, 3)
    reported(result, "conflicting-declarations", loser, f"on line {winner}")


def test_a_change_may_delete_what_the_odd_adds(tmp_path):
    specs = MINE + classes("p", '<memberOf key="att.mine"/>')
    result = build(tmp_path, specs + attributes("att.mine", definition("a", "delete"), "class"))
    holds(result, ["<p/>"], ['<p a="1"/>'])
    assert warned(result) == []


def test_an_addition_stands_against_a_deletion(tmp_path):
    specs = classes("p", '<memberOf key="att.sorted"/>\n<memberOf key="att.sorted" mode="delete"/>')
    specs += level(
        '<valList mode="change"><valItem ident="c"/>\n<valItem ident="c" mode="delete"/></valList>'
    )
    result = build(tmp_path, specs)
    holds(result, ['<p kind="a"><hi level="c"/></p>'])
    assert warned(result) == [("conflicting-declarations", 4), ("conflicting-declarations", 5)]


@pytest.mark.parametrize(
    ("loser", "winner", "rule"),
    [
        (content("p", "<empty/>"), content("p", "<textNode/>"), "conflicting-declarations"),
        (
            change("hi", "<altIdent>a</altIdent>"),
            change("hi", "<altIdent>b</altIdent>"),
            "conflicting-declarations",
        ),
        (classes("p", '<memberOf key="att.sorted"/>'), change("p", "<classes/>"), "conflicting-declarations"),
        (
            classes("hi", '<memberOf key="model.marks" max="2"/>'),
            classes("hi", '<memberOf key="model.marks" max="3"/>'),
            "conflicting-declarations",
        ),
        (level(CLOSED), level(CLOSED.replace("one", "two")), "conflicting-declarations"),
        (
            level("<defaultVal>a</defaultVal>"),
            level("<defaultVal>b</defaultVal>"),
            "conflicting-declarations",
        ),
        (level(CLOSED), attributes("hi", definition("level", "replace")), "conflicting-declarations"),
        (
            change("p", RULE.format("")),
            change("p", RULE.format('mode="replace"')),
            "conflicting-declarations",
        ),
        (RULE.format(""), '<constraintSpec ident="c" mode="delete"/>', "conflicting-declarations"),
        ('<moduleRef key="extra" except="who"/>', '<moduleRef key="extra"/>', "conflicting-declarations"),
        ('<moduleRef key="extra" except="who"/>', '<elementRef key="who"/>', "conflicting-declarations"),
        ('<moduleRef key="extra" include="who"/>', '<moduleRef key="extra"/>', "conflicting-declarations"),
        ('<elementRef key="who" source="other.xml"/>', '<elementRef key="who"/>', "conflicting-declarations"),
        (content("hi", "<empty/>"), '<elementSpec ident="hi" mode="delete"/>', "repeated-spec"),
        (*['<elementSpec ident="hi" mode="replace"/>'] * 2, "repeated-spec"),
        ('<elementSpec ident="new"/>', '<elementSpec ident="new" mode="replace"/>', "repeated-spec"),
    ],
)
def test_the_loser_names_the_winner(tmp_path, loser, winner, rule):
    write(tmp_path / "other.xml", tei(SOURCE))
    reported(build(tmp_path, f"{loser}\n{winner}"), rule, 3, "on line 4")


@pytest.mark.parametrize(
    ("specs", "rule", "words"),
    [
        (MINE + '<classRef key="att.mine" include="a"/>', "declaration-without-effect", "include is ignored"),
        (MINE + '<classRef key="att.mine" mode="delete"/>', "declaration-without-effect", "deletes nothing"),
        ('<moduleRef key="extra" mode="delete" except="who"/>', "declaration-without-effect", "as a whole"),
        (
            '<elementSpec ident="hi" mode="delete"><attList><attDef ident="n"/></attList></elementSpec>',
            "declaration-without-effect",
            "<hi> as a whole",
        ),
        (attributes("hi", definition("level", "delete", CLOSED)), "declaration-without-effect", "@level"),
        (
            level('<valList mode="delete"><valItem ident="a"/></valList>'),
            "declaration-without-effect",
            "whole list",
        ),
        (
            level('<datatype><dataRef name="integer"/></datatype>'),
            "declaration-without-effect",
            "closed list",
        ),
        (
            attributes("p", definition("k", "add", '<datatype maxOccurs="2"><textNode/></datatype>')),
            "declaration-without-effect",
            "maxOccurs",
        ),
        (
            attributes(
                "p", definition("k", "add", '<datatype/><valList type="semi"><valItem ident="a"/></valList>')
            ),
            "declaration-without-effect",
            "only its own values",
        ),
        (classes("p", '<memberOf key="att.sorted" max="2"/>'), "declaration-without-effect", "min and max"),
        (extending('name="model.marks"'), "declaration-without-effect", 'combine="choice"'),
        (extending('name="model.mark" combine="choice"'), "unknown-reference", "extends nothing"),
        (extending('name="att.sorted" combine="choice"'), "wrong-kind", "att.sorted.attributes"),
        (classes("p", '<memberOf key="hi"/>'), "wrong-kind", "an element, not a class"),
        (classes("model.marks", '<memberOf key="att.sorted"/>', "class"), "wrong-kind", "a model class"),
        (classes("att.sorted", '<memberOf key="model.marks"/>', "class"), "wrong-kind", "an attribute class"),
        (
            '<classSpec ident="model.marks" type="atts" mode="change"><attList><attDef ident="k"/></attList>'
            "</classSpec>",
            "wrong-kind",
            "has no attributes",
        ),
        (
            '<classSpec ident="model.marks" type="model" mode="change"><attList><attDef ident="k"/></attList>'
            "</classSpec>",
            "wrong-kind",
            "has no attributes",
        ),
        (change("hi", "", "class"), "wrong-kind", "hi is an element"),
        (content("p", '<classRef key="att.sorted"/>'), "wrong-kind", '<memberOf key="att.sorted"/>'),
        (content("p", '<rng:ref name="att.common"/>'), "wrong-kind", "an attribute class"),
        (content("p", '<classRef key="macro.running" expand="sequence"/>'), "wrong-kind", "a macro"),
        (content("p", '<dataRef key="model.marks" restriction="a"/>'), "wrong-kind", "not a datatype"),
        (attributes("p", '<attRef name="hi"/>'), "wrong-kind", "gives no attribute"),
        (attributes("p", '<attRef class="model.marks" name="n"/>'), "wrong-kind", "gives no attribute"),
        (content("p", '<rng:ref name="att.sorted.attribute.knid"/>'), "unknown-reference", "@kind"),
        (content("p", '<classRef key="model.marks" except="hi"/>'), "unknown-name", "not a member"),
        ('<classRef key="att.common" except="rend"/>', "unknown-name", "att.styled"),
        ('<classRef key="model.inline" except="lb"/>', "unknown-name", "model.marks"),
        ('<elementRef key="nothing" mode="delete"/>', "delete-of-absent", '"nothing"'),
        (classes("p", '<memberOf key="att.styled" mode="delete"/>'), "delete-of-absent", "with att.common"),
        (
            change("hi", '<constraintSpec ident="needs-kind" mode="delete"/>'),
            "delete-of-absent",
            "att.sorted",
        ),
        (content("p", '<elementRef key="who"/>'), "unselected-reference", "no longer requires"),
        (
            '<classSpec ident="att.sorted" mode="delete"/>' + classes("p", '<memberOf key="att.sorted"/>'),
            "unselected-reference",
            "membership",
        ),
        (
            '<dataSpec ident="teidata.count" mode="delete"/>'
            + content("p", '<dataRef key="teidata.count"/>'),
            "unselected-reference",
            "teidata.count",
        ),
        (level(CLOSED.replace("</valList>", '<valItem ident="one"/></valList>')), "repeated-value", '"one"'),
        (level("<altIdent>n</altIdent>"), "conflicting-attributes", "renamed to @n"),
        (content("p", '<anyElement require="urn:y" except="urn:y"/>'), "conflicting-declarations", "urn:y"),
    ],
)
def test_what_cannot_take_effect(tmp_path, specs, rule, words):
    reported(build(tmp_path, specs), rule, 3, words)


def test_except_on_a_module_leaves_out_no_class(tmp_path):
    result = build(tmp_path, select='<moduleRef key="base" except="att.sorted"/>')
    holds(result, ['<p><hi kind="a"/></p>'])
    reported(result, "wrong-kind", 2, "it stays")


def test_an_extension_needs_the_prefix_of_the_schema(tmp_path):
    specs = extending('name="model.marks" combine="choice"').replace('"hi"', '"t_hi"')
    result = build(tmp_path, specs, head='start="doc" source="source.xml" prefix="t_"')
    reported(result, "unknown-reference", 3, "t_model.marks")


@pytest.mark.parametrize(
    "specs",
    [
        BASE,
        content("p", "<textNode/>") * 2,
        level(CLOSED) + attributes("hi", '<attDef ident="level" mode="change" usage="req"/>'),
        change("p", RULE.format("") * 2),
        content("p", '<elementRef key="who" minOccurs="0"/>'),
        content("p", '<alternate><elementRef key="who"/><elementRef key="lb"/></alternate>'),
        content("p", '<classRef key="model.inline" except="lb who"/>'),
        content("head", '<rng:ref name="att.sorted.attributes"/>'),
        '<moduleRef key="extra" except="who"/><elementRef key="who" source="other.xml"/>',
        '<classRef key="att.sorted" include="kind"/><classRef key="att.sorted" include="subkind"/>',
        giving("att.same", definition("n", "add")) + classes("p", '<memberOf key="att.same"/>'),
        extending('name="model.marks" combine="choice"'),
    ],
)
def test_where_nothing_is_lost_nothing_is_said(tmp_path, specs):
    write(tmp_path / "other.xml", tei(SOURCE))
    assert warned(build(tmp_path, specs)) == []


RIVALS = giving("att.one", definition("u", "add", CLOSED)) + giving("att.any", definition("u", "add"))


@pytest.mark.parametrize(("first", "second"), [("att.one", "att.any"), ("att.any", "att.one")])
def test_of_two_classes_that_disagree_the_first_wins(tmp_path, first, second):
    result = build(tmp_path, RIVALS + classes("p", f'<memberOf key="{first}"/>\n<memberOf key="{second}"/>'))
    other = ['<p u="two"/>']
    holds(result, *((other, []) if first == "att.any" else (['<p u="one"/>'], other)))
    reported(result, "conflicting-attributes", 4, f"That of {first} wins")


def test_an_element_can_settle_a_disagreement(tmp_path):
    specs = RIVALS + classes("p", '<memberOf key="att.one"/><memberOf key="att.any"/>')
    assert warned(build(tmp_path, specs + attributes("p", definition("u", "replace")))) == []


def test_a_disagreement_between_classes_of_the_source_is_reported_where_it_is_made(tmp_path):
    result = build(tmp_path, attributes("att.sorted", "\n" + definition("n", "add", CLOSED), "class"))
    reported(result, "conflicting-attributes", 4, "That of att.common wins")


def test_the_deepest_override_wins_without_a_word(tmp_path):
    specs = giving("att.a", '<attDef ident="kind" mode="change" usage="req"/>', "att.sorted")
    specs += giving("att.b", definition("kind", "change", CLOSED), "att.a")
    result = build(tmp_path, specs + classes("p", '<memberOf key="att.a"/><memberOf key="att.b"/>'))
    holds(result, ['<p kind="one"/>'], ['<p kind="two"/>', "<p/>"])
    assert warned(result) == []


@pytest.mark.parametrize("demand", [f">{CLOSED}", ' usage="req">'])
def test_a_member_whose_source_overrides_the_attribute_escapes_a_change_to_the_class(tmp_path, demand):
    own = '<attDef ident="kind" mode="change" usage="opt"><valList><valItem ident="a"/></valList></attDef>'
    write(
        tmp_path / "source.xml", tei(SOURCE.replace('<attDef ident="level">', f'{own}<attDef ident="level">'))
    )
    specs = attributes("att.sorted", f'<attDef ident="kind" mode="change"{demand}</attDef>', "class")
    result = compile_file(write(tmp_path / "test.odd", odd_text(specs)))
    holds(result, ['<p><hi kind="two"/><hi/></p>'])
    reported(result, "conflicting-attributes", 3, "hold for hi,")

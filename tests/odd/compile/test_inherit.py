import pytest

from odd.workbench import attributes, build, change, holds, warned

CLOSED = '<valList type="closed"><valItem ident="one"/></valList>'


def test_an_override_concerns_one_element(tmp_path):
    specs = (
        f'<attDef ident="n" mode="change" usage="req">{CLOSED}</attDef><attDef ident="rend" mode="delete"/>'
    )
    holds(
        build(tmp_path, attributes("hi", specs)),
        ['<p n="two" rend="a"><hi n="one" colour="red"/></p>'],
        ["<p><hi/></p>", '<p><hi n="two"/></p>', '<p><hi n="one" rend="a"/></p>'],
    )


def test_a_change_to_a_class_reaches_those_who_override_it(tmp_path):
    specs = attributes("hi", '<attDef ident="n" mode="change" usage="req"/>')
    specs += attributes("att.common", f'<attDef ident="n" mode="change">{CLOSED}</attDef>', "class")
    holds(build(tmp_path, specs), ['<p><hi n="one"/></p>'], ['<p><hi n="two"/></p>', '<p n="two"/>'])


@pytest.mark.parametrize("order", [("att.sorted", "att.narrow"), ("att.narrow", "att.sorted")])
def test_of_two_routes_the_overriding_one_wins(tmp_path, order):
    specs = '<classSpec ident="att.narrow" type="atts"><classes><memberOf key="att.sorted"/></classes>'
    specs += f'<attList><attDef ident="kind" mode="change">{CLOSED}</attDef></attList></classSpec>'
    specs += change("p", "<classes>" + "".join(f'<memberOf key="{key}"/>' for key in order) + "</classes>")
    holds(build(tmp_path, specs), ['<p kind="one" subkind="a"/>'], ['<p kind="two"/>'])


def test_a_change_to_an_unknown_attribute_adds_it(tmp_path):
    result = build(
        tmp_path, attributes("p", f'<attDef ident="kind" ns="urn:x" mode="change">{CLOSED}</attDef>')
    )
    holds(result, ['<p x:kind="one"/>'], ['<p x:kind="two"/>', '<p kind="one"/>'])
    assert warned(result) == [("change-adds-attribute", 3)]


def test_a_change_to_an_attribute_from_elsewhere_is_stale(tmp_path):
    result = build(tmp_path, attributes("p", '<attDef ident="kind" mode="change" usage="req"/>'))
    holds(result, ["<p/>"], ['<p kind="a"/>'])
    assert warned(result) == [("stale-attribute-change", 3)]


def test_a_class_cannot_delete_what_it_inherits(tmp_path):
    result = build(tmp_path, attributes("att.common", '<attDef ident="rend" mode="delete"/>', "class"))
    holds(result, ['<p rend="a"/>'])
    assert warned(result) == [("delete-of-inherited", 3)]


def test_inherited_attributes_can_be_made_to_exclude_each_other(tmp_path):
    inner = '<attDef ident="n" mode="change"/>'
    inner += '<attList><attDef ident="a" usage="req"/><attDef ident="b"/></attList>'
    result = build(tmp_path, change("p", f'<attList org="choice">{inner}</attList>'))
    holds(result, ['<p n="1"/>', '<p a="1" b="2"/>', "<p/>"], ['<p n="1" a="1"/>', '<p b="2"/>'])


@pytest.mark.parametrize("reference", ['class="att.sorted" name="kind"', 'name="att.sorted.attribute.kind"'])
def test_borrowing(tmp_path, reference):
    result = build(tmp_path, attributes("p", f'<attRef {reference}/><attRef class="att.common" name="n"/>'))
    holds(result, ['<p kind="a" n="1"/>'], ['<p kind="a b"/>', '<p subkind="a"/>'])


def test_an_override_loses_what_the_class_borrows(tmp_path):
    specs = attributes("att.styled", '<attRef class="att.sorted" name="kind"/>', "class")
    override = '<attDef ident="rend" mode="change"/>'
    result = build(tmp_path, specs + attributes("p", override) + attributes("hi", override))
    holds(result, ['<p><hi kind="a"/></p>'], ['<p kind="a"/>'])
    assert warned(result) == [("borrowed-attribute-lost", 3)]


def test_a_renaming_never_gives_an_attribute_twice(tmp_path):
    result = build(
        tmp_path, attributes("hi", '<attDef ident="level" mode="change"><altIdent>n</altIdent></attDef>')
    )
    holds(result, ['<p><hi n="a"/></p>'], ['<p><hi n="c"/></p>', '<p><hi level="a"/></p>'])


def test_deprecations_include_inherited_attributes_and_values(tmp_path):
    values = '<valList mode="change"><valItem ident="a" mode="change" validUntil="2031-01-01"/></valList>'
    specs = attributes("hi", f'<attDef ident="level" mode="change">{values}</attDef>')
    result = build(tmp_path, specs + '<elementSpec ident="lb" mode="change" validUntil="2032-01-01"/>')
    assert {(element.rpartition("}")[2], *rest) for element, *rest in result.deprecations} == {
        *((name, "colour", None, "2030-01-01", "Use @rend.") for name in ("doc", "p", "hi")),
        ("hi", "level", "a", "2031-01-01", ""),
        ("lb", None, None, "2032-01-01", ""),
    }
    assert b"2030" not in result.sch()

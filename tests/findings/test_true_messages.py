"""Messages that must not mislead."""

from pathlib import Path

import pytest

from support import odd, tei, teilint, write
from teilint import check

XSD = (
    '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><complexType><attribute name="n">'
    '<simpleType><restriction base="string"><enumeration value="1"/></restriction></simpleType>'
    "</attribute></complexType></element></schema>"
)
CHOICE = (
    '<elementSpec ident="own" ns="urn:x"><classes><memberOf key="model.pLike"/></classes><content><empty/>'
    '</content><attList><attList org="choice"><attDef ident="a"/><attDef ident="b"/></attList></attList>'
    "</elementSpec>"
)


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(name, content):
    return write(Path(name), content)


def changing(element, definition):
    return f'<elementSpec ident="{element}" mode="change"><attList>{definition}</attList></elementSpec>'


def values(mode, items, item_mode="add"):
    listed = "".join(f'<valItem ident="{each}" mode="{item_mode}"/>' for each in items.split())
    return (
        f'<attDef ident="rend" mode="change"><valList type="closed" mode="{mode}">{listed}</valList></attDef>'
    )


@pytest.mark.parametrize("value", [" 1", "1 ", "1&#9;", "1\xa0"])
@pytest.mark.parametrize(
    ("name", "schema"),
    [
        ("s.dtd", '<!ELEMENT a EMPTY><!ATTLIST a n CDATA #FIXED "1">'),
        ("s.xsd", XSD),
        ("s.rnc", 'element a { attribute n { string "1" } }'),
    ],
)
def test_a_value_is_not_shown_as_the_one_that_is_wanted(name, schema, value):
    put(name, schema)
    put("a.xml", f'<a n="{value}"/>')
    (finding,) = check("a.xml", schemas=[name]).files[0].findings
    assert 'cannot be "1"' not in finding.message


def test_the_value_that_is_wanted_keeps_its_spaces():
    put("s.rnc", 'element a { attribute n { string " 1" } }')
    put("a.xml", '<a n="1"/>')
    assert 'must be " 1"' in check("a.xml", schemas=["s.rnc"]).files[0].findings[0].message


@pytest.mark.parametrize(("mode", "warns"), [("add", True), ("change", False), ("replace", False)])
def test_a_value_that_is_added_again(mode, warns):
    put("base.odd", odd(changing("hi", values("add", "bold"))))
    put("p.odd", odd(changing("hi", values("change", "bold", mode)), source="base.odd"))
    assert ('has the value "bold" already' in teilint("lint", "p.odd").stdout) is warns


@pytest.mark.parametrize(("mode", "differs"), [("replace", True), ("change", False)])
def test_an_attribute_that_is_replaced_in_a_choice(mode, differs):
    change = changing("own", f'<attDef ident="a" mode="{mode}"/>').replace('"own"', '"own" ns="urn:x"')
    put("p.odd", odd(CHOICE + change))
    put("a.xml", tei('<x:own a="1" b="2"/>'))
    assert ("out of its choice" in teilint("lint", "p.odd").stdout) is differs
    (finding,) = check("a.xml", odd="p.odd").files[0].findings
    assert ("Stylesheets" in finding.message) is differs


def test_diff_names_every_value_that_leaves_a_list():
    put("old.odd", odd(changing("hi", values("add", "a b c d"))))
    put("new.odd", odd(changing("hi", values("add", "a"))))
    assert 'may no longer be "b", "c" or "d"' in teilint("diff", "old.odd", "new.odd", "--all").stdout
    assert 'may now be "b", "c" or "d"' in teilint("diff", "new.odd", "old.odd", "--all").stdout


def test_an_odd_that_selects_nothing_is_told_so():
    put("base.odd", odd())
    put("p.odd", odd(changing("hi", ""), modules="", source="base.odd"))
    shown = teilint("lint", "p.odd").stdout
    assert 'selects nothing from its source "base.odd"' in shown and "start element" not in shown


def infer(*options):
    return teilint(
        "infer", "a.xml", "--tei-source", "starter", "--output", "p.odd", "--force", *options
    ).stderr


@pytest.mark.parametrize("keeps", [True, False])
def test_an_element_that_is_added_to_an_inferred_odd(keeps):
    put("a.xml", tei('<p n="1"/>'))
    assert ("--keep-attributes" in infer(*(["--keep-attributes"] if keeps else []))) is not keeps
    text = Path("p.odd").read_text()
    assert ('mode="delete"' in text, "It will lack" in " ".join(text.split())) == (not keeps, not keeps)
    put("p.odd", text.replace('key="core" include="', 'key="core" include="date '))
    put("b.xml", tei('<p rend="a"><date when="1900" rend="b"/></p>'))
    assert check("b.xml", odd="p.odd").files[0].valid is keeps


@pytest.mark.parametrize(("attribute", "is_listed"), [("type", True), ("rend", False)])
def test_a_slip_can_be_taken_out_only_if_it_is_in_a_list(attribute, is_listed):
    put("a.xml", tei(f'<div {attribute}="letter"/>' * 30 + f'<div {attribute}="Letter"/>'))
    said = infer()
    assert '"Letter" 1 time' in said
    assert ("until you take them out" in said, "Letter" in Path("p.odd").read_text()) == (
        is_listed,
        is_listed,
    )

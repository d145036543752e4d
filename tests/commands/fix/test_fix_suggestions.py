"""What only the editor can know is suggested, never safe, and applied only with --unsafe-fixes."""

from pathlib import Path

import pytest

from support import odd, schematron, tei, teilint, write
from teilint import check

STARTER = ("check", "--tei-source", "starter")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(name, content):
    return write(Path(name), content)


def findings(path="a.xml", **options):
    return check(path, tei_source="starter", **options).files[0].findings


@pytest.mark.parametrize("pointer", ["#b", "B", "People.xml#ann", "people.xml#Ann"])
def test_fix_changes_no_pointer(pointer):
    put("people.xml", tei('<p xml:id="ann"/>'))
    file = put("a.xml", text := tei(f'<p xml:id="B"/><p resp="{pointer}"/>'))
    assert "--fix" not in teilint(*STARTER).stderr
    teilint(*STARTER, "--fix")
    assert file.read_text() == text
    teilint(*STARTER, "--fix", "--unsafe-fixes")
    assert findings() == ()


@pytest.mark.parametrize(
    ("attribute", "written", "listed", "is_safe"),
    [
        ("type", "Letter", "letter", True),
        ("part", "y", "Y", True),
        ("wit", "Vat", "VAT", False),
        ("key", "Ann", "ann", False),
        ("own", "#b", "#B", False),
        ("own", "b", "B", False),
        ("unit", "Mm", "mm", False),
        ("own", "Ms12", "MS12", False),
        ("own", "Here", "here", False),
    ],
)
def test_a_listed_value_is_safe_only_if_it_is_a_word_of_the_markup(attribute, written, listed, is_safe):
    put("g.rnc", f'element a {{ attribute xml:id {{ xsd:ID }}, attribute {attribute} {{ "{listed}" }} }}')
    put("a.xml", f'<a xml:id="here" {attribute}="{written}"/>')
    ((fix,),) = (each.fixes for each in findings(schemas=["g.rnc"]))
    assert fix.safe is is_safe


@pytest.mark.parametrize(
    ("name", "is_safe"), [("ouml", True), ("rarr", True), ("and", False), ("cross", False)]
)
def test_an_entity_that_may_be_a_projects_own_sign_is_not_taken_for_html(name, is_safe):
    put("a.xml", tei(f"<p>&{name};</p>"))
    assert findings()[0].fixes[0].safe is is_safe


def test_five_hundred_missing_hashes_are_added_at_once_and_nothing_else():
    body = "".join(f'<p xml:id="p{n}"/><p resp="{{0}}p{n}"/>\n' for n in range(500)) + '<p odd="1"/>'
    file = put("a.xml", tei(body.format("")))
    chosen = (*STARTER, "--select", "dangling-pointer", "--unsafe-fixes")
    assert teilint(*chosen, "--diff").stdout.count("\n+<p xml:id") == 500
    assert file.read_text() == tei(body.format(""))
    teilint(*chosen, "--fix")
    assert file.read_text() == tei(body.format("#"))


def test_of_several_suggestions_none_is_applied():
    file = put("a.xml", text := tei('<p rnd="a"/>'))
    assert len(findings()[0].fixes) == 2
    teilint(*STARTER, "--fix", "--unsafe-fixes")
    assert file.read_text() == text


def test_the_option_needs_fix_or_diff():
    assert "goes with --diff" in teilint("check", "--unsafe-fixes").stderr


NO_HASH = "<assert test=\"not(contains({}, '#'))\">Bare keys.</assert>"


@pytest.mark.parametrize(
    ("rule", "left"),
    [
        (schematron(NO_HASH.format("@resp"), "*[@resp]"), 0),
        (schematron(NO_HASH.format("."), "@resp"), 0),
        (schematron(NO_HASH.format("string-join(//@resp)")), 1),
    ],
)
def test_what_a_rule_forbids_is_not_advised(rule, left):
    put("p.odd", odd())
    put("r.sch", rule)
    put("a.xml", tei('<p xml:id="W1"/><p resp="W1"/>'))
    found = findings(schemas=["p.odd", "r.sch"])
    assert [("#W1" in each.message, each.fixes) for each in found] == [(False, ())] * left


def test_a_refused_suggestion_leaves_the_others():
    pattern = '<datatype><dataRef name="anyURI" restriction="[^#]+"/></datatype>'
    change = f'<attList><attDef ident="target" mode="change">{pattern}</attDef></attList>'
    put("p.odd", odd(f'<elementSpec ident="ref" mode="change">{change}</elementSpec>'))
    put("a.xml", tei('<p xml:id="W1"><ref target="W1"/></p><p xml:id="W2"/><p resp="W2"/>'))
    (finding,) = findings(odd="p.odd")
    assert 'write "#W2"' in finding.message


def test_only_fixes_that_would_be_kept_are_counted():
    put("r.sch", schematron("<report test=\". = 'Queen'\">No queen.</report>", "*:persName"))
    options = ("check", "--schema", "p.odd", "--schema", "r.sch", "a.xml")
    put("a.xml", tei("<p><persname>Queen</persname></p>"))
    put("p.odd", odd(modules="tei core header textstructure namesdates"))
    assert "--fix" not in teilint(*options).stderr
    put("a.xml", tei("<p><persname>Queen</persname><persname>Alice</persname></p>"))
    assert "1 finding;" in teilint(*options).stderr

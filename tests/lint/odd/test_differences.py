import json
import sys

import pytest

from lint.bench import findings_for, lint
from support import SHARED, needs_shared, odd, write
from teilint.findings.wording import _tables
from teilint.odd import compile_odd
from teilint.odd.stylesheets.reading import divergences, reread
from teilint.resources import Resolver, TeiSources
from unportable import (
    BOLD,
    COUNTED_PART,
    INKED,
    INKS,
    ITEM,
    ITEMS,
    LABEL,
    MINE,
    OF_GRAMMARS,
    OTHERS,
    PARTS,
    attributes,
    changed,
    content,
    counting,
    rule,
)

pytestmark = pytest.mark.usefixtures("shared_schemas")

CASES = [*OF_GRAMMARS, *OTHERS]


def warned(findings):
    return [(each.wording.key, each.line) for each in findings if each.rule.startswith("unportable-")]


@pytest.mark.parametrize("case", CASES, ids=[case.key for case in CASES])
def test_a_warning_stands_at_its_line_and_its_advice_ends_it(case, tmp_path):
    assert warned(lint(tmp_path, case.specs)) == [(case.key, 4)]
    mended = lint(tmp_path, case.mended)
    assert warned(mended) == []
    assert "error" not in {each.severity for each in mended}


def test_every_message_has_a_case():
    groups = {case.key.partition(".")[0] for case in CASES}
    keys = {f"{group}.{name}" for group in groups for name in _tables(group)["messages"]}
    tested_below = {"unportable-attribute.selection", "unportable-grammar.identifier-in-wildcard"}
    tested_elsewhere = {"unportable-attribute.leaves-choice"}
    assert keys == {case.key for case in CASES} | tested_below | tested_elsewhere


WITHOUT_EFFECT = {
    "only the description changes": changed("att.global", "rend", "<desc>How it looks.</desc>", "classSpec"),
    "the list is open": changed("att.global", "rend", BOLD.replace("closed", "open"), "classSpec"),
    "no list mode on an inherited attribute": changed("hi", "rend", BOLD.replace(' mode="add"', "")),
    "the value is there already": changed(
        "title", "level", '<valList mode="change" type="closed"><valItem ident="m"/></valList>'
    ),
    "the class has no members": (
        f'<classSpec ident="att.a" type="atts"><attList org="choice">{INKS}</attList></classSpec>'
    ),
    "a choice of one": INKED.format('<attList org="choice"><attDef ident="ink" ns="urn:x"/></attList>'),
    "the dropped part adds nothing": content(
        f'<alternate>{ITEMS}<alternate maxOccurs="unbounded">{ITEM}{LABEL}</alternate></alternate>'
    ),
    "the choice is optional anyway": content(f'<alternate minOccurs="0">{ITEM}<empty/></alternate>'),
    "one member is left": PARTS + content('<classRef key="model.part" except="label"/>'),
    "counts in a sequence": COUNTED_PART + content('<classRef key="model.part" expand="sequence"/>'),
    "counts on a group": content(f'<alternate minOccurs="2" maxOccurs="3">{ITEM}{LABEL}</alternate>'),
    "any order": content(f"<interleave>{ITEM}{counting('label')}</interleave>"),
    "a class of a release": '<classRef key="att.global.rendition" include="rend"/>',
    "a translation": rule("a", more='xml:lang="de"') + rule("b", more='xml:lang="en"'),
}


@pytest.mark.parametrize("specs", WITHOUT_EFFECT.values(), ids=WITHOUT_EFFECT)
def test_what_both_tools_read_alike_gets_no_warning(specs, tmp_path):
    found = lint(tmp_path, specs)
    assert warned(found) == []
    assert "error" not in {each.severity for each in found}


def test_a_class_of_a_compiled_source_is_not_narrowed(tmp_path):
    resolver = Resolver(offline=True)
    parent = resolver.read_location(str(write(tmp_path / "parent.odd", odd())))
    write(tmp_path / "compiled.xml", compile_odd(parent, resolver, TeiSources(resolver)).compiled_odd())
    narrowed = '<classRef key="att.typed" include="type"/>'
    deleted = attributes("att.typed", '<attDef ident="subtype" mode="delete"/>', "classSpec")

    def warnings(specs):
        return warned(findings_for(write(tmp_path / "child.odd", odd(specs, source="compiled.xml"))))

    assert warnings(narrowed) == [("unportable-attribute.selection", 3)]
    assert warnings(narrowed + deleted) == warnings(deleted) == []


def test_a_line_of_the_source_is_not_the_odds_to_mend(tmp_path):
    write(tmp_path / "parent.odd", odd(OF_GRAMMARS[0].specs))
    assert warned(findings_for(write(tmp_path / "child.odd", odd(source="parent.odd")))) == []


def test_an_identifier_that_a_wildcard_admits(tmp_path):
    text = odd(content("<anyElement/>") + "\n" + MINE)
    found = findings_for(write(tmp_path / "a.odd", text))
    assert warned(found) == [("unportable-grammar.identifier-in-wildcard", 4)]
    (message,) = (each.message for each in found if each.rule == "unportable-grammar")
    advised = message[message.index("defaultExceptions") :].removesuffix(".")
    mended = text.replace("<schemaSpec ", f"<schemaSpec {advised} ")
    assert warned(findings_for(write(tmp_path / "a.odd", mended))) == []


@needs_shared
@pytest.mark.parametrize("name", ["torture", "testoucs", "detest", "eltec-eltec-2"])
def test_read_their_way_a_real_odd_gives_the_reference_grammar(name, vault, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "tools")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    from grammar_shape import Grammar

    indexes = SHARED.glob("cases/*/cases.json")
    ((folder, case),) = (
        (index.parent, case)
        for index in indexes
        for case in json.loads(index.read_text())
        if case["name"] == name
    )
    resolver = Resolver(offline=True)
    resource = resolver.read_location(str(folder / case["odd"]))
    ours = compile_odd(resource, resolver, TeiSources(resolver), tei_source="4.10.2")
    theirs = reread(ours, divergences(ours)).rng(annotated=False)
    assert Grammar(write(tmp_path / "theirs.rng", theirs)).digest() == case["digest"]

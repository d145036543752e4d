"""A name that leads nowhere is called what it is, and a suggestion never does harm."""

from itertools import pairwise

import pytest
from lxml import etree

from odd.workbench import attributes, build, change, compile_file, content, holds, odd_text, warned
from support import odd, tei, write
from teilint.findings import TeilintError
from teilint.odd.diagnose.mentions import slip_for
from teilint.odd.diagnose.tei_history import INTRODUCED, RETIRED, SUCCESSORS
from teilint.odd.syntax import T


def on_the_starter(folder, specs):
    (warning,) = compile_file(write(folder / "test.odd", odd(specs))).warnings
    return warning.message


def member_of(key, mode="add"):
    return change("div", f'<classes mode="change"><memberOf key="{key}" mode="{mode}"/></classes>')


@pytest.mark.parametrize(
    ("specs", "words"),
    [
        (member_of("att.global.rendition", "delete"), "It comes with att.global."),
        (member_of("att.responsibility"), "now in att.global.responsibility"),
        (member_of("model.qLike"), "TEI has retired it: release 4.0.0 had it"),
        (member_of("att.cmc.nothing"), "Nothing is called"),
        ('<elementSpec ident="relationGrp" mode="delete"/>', "TEI has retired it"),
        ('<moduleRef key="namesdates" include="relationGrp"/>', "TEI has retired it"),
        ('<moduleRef key="namesdates" include="persPronouns"/>', "TEI 4.8.0 has it"),
        ('<moduleRef key="namesdates" include="figure"/>', "in the module figures"),
        (change("persName", ""), "does not select <persName>"),
    ],
)
def test_a_name_that_is_no_slip(tmp_path, specs, words):
    message = on_the_starter(tmp_path, specs)
    assert words in message
    assert "Did you mean" not in message


@pytest.mark.parametrize(
    ("specs", "existing"),
    [
        ('<elementSpec ident="hii" mode="delete"/>', "hi"),
        ('<elementRef key="titel" mode="delete"/>', "title"),
        (attributes("hi", '<attDef ident="rned" mode="delete"/>'), "rend"),
        (attributes("hi", '<attDef ident="rned" mode="change"/>'), "rend"),
        (content("p", '<classRef key="model.hiLike" except="hii"/>'), "hi"),
    ],
)
def test_no_guess_is_named_that_the_line_would_then_change_or_delete(tmp_path, specs, existing):
    message = on_the_starter(tmp_path, specs)
    assert message.endswith("Check its spelling and capitals.")
    assert not any(form.format(existing) in message for form in ('"{}"', "@{}"))


@pytest.mark.parametrize(
    ("specs", "meant"),
    [
        ('<elementSpec ident="Title" mode="replace"/>', "title"),
        (change("att.typd", "", "class"), "att.typed"),
        ('<moduleRef key="namesdates" except="persname"/>', "persName"),
        ('<classRef key="att.typed" except="subtpye"/>', "subtype"),
        (member_of("att.typd", "delete"), "att.typed"),
    ],
)
def test_a_sure_slip_is_named_wherever_it_is(tmp_path, specs, meant):
    assert meant in on_the_starter(tmp_path, specs).partition("Did you mean")[2]


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("att.typd", "att.typed"),
        ("persname", "persName"),
        ("pLike", "model.pLike"),
        ("div0", None),
        ("model.damagePart", None),
        ("att.datable", None),
    ],
)
def test_slips(word, meant):
    names = ["att.typed", "att.sortable", "persName", "model.pLike", "model.rdgPart", "div"]
    assert slip_for(word, names) == meant


def child_of(folder, release, specs):
    parent = tei(
        '<schemaSpec ident="parent"><moduleSpec ident="core"/>'
        '<elementSpec ident="doc" module="core"><content><textNode/></content></elementSpec></schemaSpec>'
    ).replace("<teiHeader>", f"<?TEIVERSION {release}?><teiHeader>")
    write(folder / "parent.odd", parent)
    text = odd_text(specs, 'start="doc" source="parent.odd"', '<moduleRef key="core"/>')
    return compile_file(write(folder / "child.odd", text))


@pytest.mark.parametrize("release", ["starter", "0.0.1", ""])
@pytest.mark.parametrize("specs", ['<moduleRef key="figures"/>', '<elementRef key="hi"/>'])
def test_what_a_compiled_parent_lacks_is_a_warning_with_or_without_its_release(tmp_path, release, specs):
    child = child_of(tmp_path, release, specs)
    holds(child, ["text"], ["<hi/>"])
    assert warned(child) == [("unknown-name", 3)]


def test_the_release_tells_what_a_parent_left_out_from_a_slip(tmp_path):
    assert "parent.odd leaves out <hi>" in child_of(tmp_path, "starter", change("hi", "")).warnings[0].message
    with pytest.raises(TeilintError, match='Did you mean "figures"'):
        child_of(tmp_path, "starter", '<moduleRef key="figurs"/>')


def test_a_start_element_that_is_not_selected_is_no_slip(tmp_path):
    with pytest.raises(TeilintError, match="The ODD leaves it out"):
        build(tmp_path, head='start="who" source="source.xml"')


def test_the_history_is_that_of_the_releases(vault):
    releases = sorted({release for pair in (*RETIRED, *INTRODUCED) for release in pair}, key=version)
    tags = [f"{T}{kind}Spec" for kind in ("element", "class", "macro", "data", "module")]
    specs = {}
    for release in releases:
        tree = etree.parse(vault / release / "xml/tei/odd/p5subset.xml", etree.XMLParser(collect_ids=False))
        specs[release] = {
            node.get("ident"): {each.get("ident") for each in node.iter(T + "attDef")}
            for node in tree.iter(tags)
        }
    latest = specs[releases[-1]]
    for old, new in pairwise(releases):
        assert set(RETIRED.get((old, new), "").split()) == specs[old].keys() - specs[new].keys()
        assert set(INTRODUCED.get((old, new), "").split()) == (specs[new].keys() - specs[old]) & latest.keys()
    for name, successor in SUCCESSORS.items():
        declared = next(specs[release][name] for release in reversed(releases) if name in specs[release])
        assert declared
        assert declared <= latest[successor]


def version(release):
    return [int(part) for part in release.split(".")]

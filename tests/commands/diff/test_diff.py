"""What `teilint diff` says to whoever maintains the schema."""

import json
import random
import re

import pytest
from click.testing import CliRunner

from conformance.classification.test_classify import attribute, element, member
from conformance.compare.test_inclusion import random_content, root
from generating import Generator
from support import odd, tei, write
from teilint.cli.diff import command
from teilint.commands.diff.schemas import diff_schemas
from teilint.conformance.changes.attribution import Attribution
from teilint.conformance.changes.finding import only_accepted_by
from teilint.documents import parse
from teilint.findings import TeilintError
from teilint.relaxng.engine.validate import Validator
from teilint.reports.text.change_groups import grouped
from teilint.reports.text.diff import render_diff
from teilint.reports.text.terminal import Styler
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

LIST = '<valList type="closed" mode="replace"><valItem ident="a"/><valItem ident="b"/></valList>'
RULE = (
    '<constraintSpec ident="short" scheme="schematron"><constraint>'
    '<sch:report test="*">Only text.</sch:report></constraint></constraintSpec>'
)
NARROW = odd(
    element("hi", "", "delete")
    + element("lb", "", "delete")
    + element("pb", "", "delete")
    + element("p", attribute("rend", LIST))
    + element("q", RULE)
    + '<classSpec ident="att.typed" type="atts" mode="change">'
    + attribute("subtype", extra='mode="delete"')
    + "</classSpec>"
)


@pytest.fixture
def diff(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(old, new, *arguments, ending=".odd"):
        names = [write(tmp_path / f"{n}{ending}", text).name for n, text in (("old", old), ("new", new))]
        return CliRunner().invoke(
            command, [*names, *arguments], catch_exceptions=False, standalone_mode=False
        )

    return run


def between(old, new):
    requests = (Request("odd", "my.odd", data=text.encode()) for text in (old, new))
    return diff_schemas(Session(Options()), *requests)


def test_it_speaks_in_the_direction_of_the_change_and_removals_come_first():
    result = between(odd(), NARROW)
    lines = render_diff(result, Styler(False)).splitlines()
    assert lines[3:5] == ["Became invalid:", "  <hi>, <lb> and <pb> are no longer allowed"]
    assert re.fullmatch(r"  @subtype is no longer allowed on .* others \(class att.typed\)", lines[5])
    assert lines[6] == '  @rend on <p> is now limited to "a" or "b"'
    back = render_diff(between(NARROW, odd()), Styler(False))
    assert "Became valid:\n  <hi>, <lb> and <pb> are now allowed\n" in back

    changes = {each["name"]: each for each in result.to_json()["became_invalid"]}
    assert (changes["hi"]["names"], changes["rend"]["names"]) == (["hi"], ["p"])
    assert len(changes["subtype"]["names"]) > 10 and changes["subtype"]["cause"] == "class att.typed"
    whole = render_diff(result, Styler(False), show_all=True)
    assert "others" not in whole and all(f"<{name}>" in whole for name in changes["subtype"]["names"])


def test_a_class_or_a_datatype_is_one_line():
    content = '<content><dataRef name="NCName"/></content>'
    pointer = f'<dataSpec ident="teidata.pointer" mode="change">{content}</dataSpec>'
    result = between(odd(element("hi", member("model.pLike"))), odd(pointer))
    said = render_diff(result, Styler(False))
    assert re.search(r"\n  <hi> is no longer allowed in .* \(class model.pLike\)\n", said)
    assert re.search(r"The datatype teidata.pointer no longer accepts .*, which affects @.* others", said)


def test_a_wildcard_is_named_by_its_holder(diff):
    grammar = (
        "start = element doc {{ element box {{ any* }}, element bag {{ any* }} }}\nany = element {} {{ {} }}"
    )
    old = 'namespace x = "urn:x"\n' + grammar.format("x:*", "text")
    new = 'namespace y = "urn:y"\n' + grammar.format("y:*", "text")
    said = diff(old, new, ending=".rnc").stdout
    assert "<bag> and <box> may no longer hold just any element in the namespace urn:x" in said
    assert "<bag> and <box> may now hold any element in the namespace urn:y" in said
    inside = json.loads(diff(old, old.replace("text", "empty"), "--format", "json", ending=".rnc").stdout)
    assert [each["names"] for each in inside["became_invalid"]] == [["bag", "box"]]


def test_an_upgrade_of_tei_all_fits_a_hundred_lines(vault):
    result = diff_schemas(Session(Options()), "tei_all", "tei_all", "4.0.0", "4.10.2")
    lines = render_diff(result, Styler(False)).splitlines()
    changes = [line for line in lines if line.startswith("  ")]
    assert len(lines) <= 100 and "<charName>" in changes[0] and len(set(changes)) == len(changes)
    assert any(line.startswith("  @calendar is no longer allowed on") for line in changes)

    def cells(statements):
        plain = (each for each in statements if "datatype" not in "".join(each.causes))
        return {(s.form, s.details, a, b) for s in plain for a in s.subjects for b in s.holders or [""]}

    for each in (result.became_invalid, result.became_valid):
        groups = grouped(each)
        assert cells(group.statement for group in groups) == cells(change.statement for change in each)
        assert {id(change) for group in groups for change in group.changes} == set(map(id, each))


def test_documents_show_which_changes_matter(diff, tmp_path):
    documents = {
        "one": "<p><hi>a<lb/></hi><hi/></p>",
        "two": '<p rend="c"><hi/></p>',
        "rule": "<p><q><q/></q></p>",
        "fine": '<p rend="a"/>',
        "old": "<p><nonsense/></p>",
        "cut": "<p>",
    }
    for name, body in documents.items():
        write(tmp_path / "docs" / f"{name}.xml", tei(body))
    write(tmp_path / "docs" / "pom.xml", "<project/>")
    done = diff(odd(), NARROW, "--documents", ".", "--format", "json")
    result = json.loads(done.stdout)
    counts = [(each["name"], each["documents"], each["occurrences"]) for each in result["became_invalid"]]
    assert (done.return_value, counts) == (1, [("hi", 2, 3), ("lb", 1, 1), ("rend", 1, 1)])
    found = result["documents"]
    assert [(each["name"], each["documents"]) for each in found["rules"]] == [("short", 1)]
    numbers = [
        len(found[key]) for key in ("became_invalid", "already_invalid", "worsened", "not_checked", "skipped")
    ]
    assert (found["total"], numbers) == (6, [3, 1, 0, 1, 3])

    said = diff(odd(), NARROW, "--no-schematron", "--documents", "docs").stdout
    assert "<hi> is no longer allowed: 3 places in 2 documents" in said and "<pb>" not in said
    assert "Schematron was not run, so 1 new or changed rule may break more." in said
    assert said.endswith(
        "6 documents: 2 become invalid; 1 was invalid already; 1 could not be fully checked.\n"
    )


def test_the_exit_status_is_about_the_documents(diff, tmp_path):
    old, new = "element a { element b { empty }* }", "element a { empty }"
    for name, text in {"good": "<a/>", "bad": "<a><b/></a>", "cut": "<a>"}.items():
        write(tmp_path / f"{name}.xml", text)
    runs = [["good.xml"], ["good.xml", "bad.xml"], ["good.xml", "cut.xml"], ["absent.xml"]]
    assert [diff(old, new, "--documents", *each, ending=".rnc").return_value for each in runs] == [0, 1, 2, 2]
    (tmp_path / "empty").mkdir()
    with pytest.raises(TeilintError, match="No document"):
        diff(old, new, "--documents", "empty", ending=".rnc")


def test_of_an_invalid_document_only_the_new_errors_count(diff, tmp_path):
    old = "element a { element box { element * { empty }* }? }"
    new = "element a { element box { empty }?, element c { empty }? }"
    write(tmp_path / "worse.xml", '<a n="1"><box><b/></box></a>')
    write(tmp_path / "same.xml", "<a><c>text</c></a>")
    done = diff(old, new, "--format", "json", "--documents", "worse.xml", "same.xml", ending=".rnc")
    found = json.loads(done.stdout)["documents"]
    assert (found["already_invalid"], found["worsened"]) == (["worse.xml", "same.xml"], ["worse.xml"])


def test_a_break_without_a_known_cause_is_kept(diff, tmp_path):
    grammar = "element a { element b { attribute id { xsd:ID } }, element c { attribute to { xsd:IDREF } } }"
    write(tmp_path / "a.xml", '<a><b id="x"/><c to="x"/></a>')
    done = diff(grammar, grammar.replace("xsd:ID ", "text "), "--documents", "a.xml", ending=".rnc")
    assert (done.return_value, "could not be traced to one change:\n  @to on <c>" in done.stdout) == (1, True)


def test_errors_under_random_grammars_are_traced_to_a_change():
    chance, grammars = random.Random(1), []
    while len(grammars) < 25:
        try:
            grammars.append(root(random_content(chance, 2)))
        except TeilintError:
            continue
    traced = []
    for old in grammars:
        texts = {Generator(old, chance).document() for _ in range(8)}
        documents = [parse(Resource("a.xml", text.encode()), Resolver(NO_FILES)) for text in texts]
        for new in grammars:
            attribution = Attribution(only_accepted_by(old, new))
            for validation in map(Validator(new).validate, documents):
                errors = zip(validation.findings, validation.culprits, strict=True)
                if validation.findings:
                    traced.append(any(attribution.of(error, *at) for error, at in errors))
    assert len(traced) > 500 and all(traced)

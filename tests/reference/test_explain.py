import json
import re

import pytest
from click.testing import CliRunner

from support import SAMPLES, odd, tei, teilint, write
from teilint.cli.explain import command
from teilint.commands.explain import project_odd
from teilint.findings import TeilintError
from teilint.session.options import Options
from teilint.session.session import Session

ALICE = SAMPLES / "alice.odd"


def text_of(name, odd=ALICE):
    return CliRunner().invoke(command, [name, "--odd", str(odd)], catch_exceptions=False).output


@pytest.mark.parametrize(
    ("name", "kind", "label"),
    [
        ("<persName>", "element", "persName"),
        ("tei:persName", "element", "persName"),
        ("animalName", "element", "tbe:animalName"),
        ("{http://teibyexample.org/ns/TBE}animalName", "element", "tbe:animalName"),
        ("tbe:animalName/@ontStatus", "attribute", "tbe:ontStatus"),
        ("<p>/@xml:id", "attribute", "xml:id"),
        ("att.naming", "attribute class", "att.naming"),
        ("att.canonical/@ref", "attribute", "ref"),
        ("model.nameLike.agent", "model class", "model.nameLike.agent"),
        ("macro.phraseSeq", "macro", "macro.phraseSeq"),
        ("teidata.pointer", "datatype", "teidata.pointer"),
    ],
)
def test_each_way_of_naming_is_understood(opened, name, kind, label):
    answer = opened(ALICE).explain(name)
    assert (answer["kind"], answer["label"], answer["left_out"]) == (kind, label, None)
    assert label in text_of(name).splitlines()[0]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("persname", "Did you mean persName?"),
        ("animalNme", "Did you mean tbe:animalName?"),
        ("titlePge", "titlePage, which the ODD leaves out"),
        ("q/@woh", "It has @who"),
        ("div/@tpye", "Did you mean @type?"),
        ("@who", "as in q/@who"),
        ("", "There is no element"),
    ],
)
def test_an_unknown_name_gets_advice(opened, name, advice):
    with pytest.raises(TeilintError, match=re.escape(advice)):
        opened(ALICE).explain(name)


def test_the_text_has_each_part():
    text = text_of("tbe:animalName")
    for part in ("What an animal is called.", "namesdates:  persName person placeName", '"mythological"'):
        assert part in text
    assert "[fantastic-animal-is-in-the-cast]" in text
    assert '<tbe:animalName tbe:ontStatus="realistic">Dinah' in text
    assert "@who is now required." in text_of("q/@who")


def test_an_odds_text_cannot_steer_the_terminal(tmp_path):
    path = write(
        tmp_path / "a.odd", odd('<elementSpec ident="p" mode="change"><desc>a&#x9b;2Jb</desc></elementSpec>')
    )
    assert "a\ufffd2Jb" in text_of("p", path)


@pytest.mark.parametrize(
    ("specs", "name", "advice"),
    [
        ("", "persName", 'add <moduleRef key="namesdates" include="persName"/>'),
        ('<moduleRef key="figures" include="figure"/>', "figDesc", "add figDesc to the include list"),
        ('<moduleRef key="figures" except="figDesc"/>', "figDesc", "take figDesc out of the except list"),
        ('<elementSpec ident="hi" mode="delete"/>', "hi", "remove its deletion at .*test.odd:3"),
        ('<moduleRef key="figures" include="figDesc"/>', "figDesc", "may contain it.*such as <figure>"),
        ("", "p/@corresp", 'att.global.linking.*<moduleRef key="linking"/>'),
        (
            '<classSpec ident="att.global" type="atts" mode="change">'
            '<attList><attDef ident="n" mode="delete"/></attList></classSpec>',
            "p/@n",
            "test.odd:3 deletes @n from the class att.global",
        ),
        (
            '<elementSpec ident="div" mode="change"><classes mode="change">'
            '<memberOf key="att.typed" mode="delete"/></classes></elementSpec>',
            "div/@type",
            '<memberOf key="att.typed"/>',
        ),
    ],
)
def test_a_name_that_is_left_out_says_what_would_bring_it_in(project, specs, name, advice):
    assert re.search(advice, project(specs).explain(name)["left_out"])


def test_following_the_advice_brings_the_name_in(project, tmp_path):
    write(tmp_path / "parent.odd", odd())
    for source in ("starter", "parent.odd"):
        advice = project(source=source).explain("persName")["left_out"]
        addition = re.findall(r"<\w+Ref [^>]*/>", advice)[-1]
        assert project(addition, source=source).explain("persName")["left_out"] is None


def chosen(folder, monkeypatch):
    monkeypatch.chdir(folder)
    request, why = project_odd(Session(Options()))
    return request.name.rpartition("/")[2], why


def test_the_odd_is_the_configurations_else_the_folders_else_tei_all(tmp_path, monkeypatch):
    assert chosen(tmp_path, monkeypatch) == ("tei_all", "the default, as no ODD was found")
    write(tmp_path / "schema/a.odd", odd())
    assert chosen(tmp_path, monkeypatch) == ("a.odd", "the one ODD in this folder")
    write(tmp_path / "b.xml", odd())
    name, why = chosen(tmp_path, monkeypatch)
    assert name == "tei_all"
    assert "b.xml and schema/a.odd" in why
    write(tmp_path / "letters/1.xml", '<?xml-model href="../schema/a.odd"?>' + tei("<p/>"))
    write(tmp_path / "letters/2.xml", "<broken")
    assert chosen(tmp_path, monkeypatch) == ("a.odd", "named by this folder's documents")
    group = '[[documents]]\nfiles = ["{}"]\nodd = "{}"\n'
    write(tmp_path / "teilint.toml", group.format("x", "b.xml") + group.format("y", "b.xml"))
    assert chosen(tmp_path, monkeypatch) == ("b.xml", "set in teilint.toml")
    write(tmp_path / "teilint.toml", group.format("x", "b.xml") + group.format("y", "schema/a.odd"))
    with pytest.raises(TeilintError, match="Choose one with --odd"):
        chosen(tmp_path, monkeypatch)


def test_the_command_gives_json_and_fails_for_an_unknown_name():
    answer = json.loads(teilint("explain", "q/@who", "--format", "json", cwd=SAMPLES).stdout)
    assert (answer["required"], answer["schema"]["odd"]) == (True, "alice.odd")
    done = teilint("explain", "nonesuch", cwd=SAMPLES)
    assert (done.returncode, done.stdout) == (2, "")
    assert "alice.odd" in done.stderr

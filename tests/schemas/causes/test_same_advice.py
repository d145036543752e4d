"""`check` and `explain` give the same advice on what a schema lacks."""

import json
import re
from contextlib import suppress

import pytest

from support import odd, tei, write
from teilint.cli import main

OTHERS = "tei header textstructure"
CORE = '<moduleRef key="core"/>'
EXCEPT = '<moduleRef key="core" except="hi"/>'
INCLUDE = '<moduleRef key="core" include="p title"/>'
NO_MODULE = '<elementRef key="p"/><elementRef key="title"/>'
DELETE = '<elementSpec ident="hi" mode="delete"/>'
NO_CLASSES = '<elementSpec ident="hi" mode="change"><classes mode="replace"/></elementSpec>'
RENAME = '<elementSpec ident="hi" mode="change"><altIdent>marked</altIdent></elementSpec>'
HI = "<p><hi/></p>"


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    """What both commands say, under a chain of ODDs of which each builds on the next."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with suppress(SystemExit):
            main([*arguments, "--odd", "0.odd", "--format", "json"])
        return json.loads(capsys.readouterr().out)

    def both(chain, name, body):
        for number, specs in enumerate(chain):
            source = f"{number + 1}.odd" if number + 1 < len(chain) else "starter"
            write(tmp_path / f"{number}.odd", odd(specs, OTHERS, source))
        write(tmp_path / "a.xml", tei(body))
        (file,) = run("check", "a.xml")["files"]
        (error,) = (each for each in file["findings"] if each["severity"] == "error")
        return error["message"], run("explain", name)

    return both


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        ([EXCEPT], '^To use it, take hi out of the except list of <moduleRef key="core"> at 0.odd:3.$'),
        ([INCLUDE], '^To use it, add hi to the include list of <moduleRef key="core"> at 0.odd:3.$'),
        ([NO_MODULE], '^To use it, add <moduleRef key="core" include="hi"/> to the schemaSpec at 0.odd'),
        ([CORE + DELETE], "^To use it, remove its deletion at 0.odd:3.$"),
        ([CORE + '<elementRef key="hi" mode="delete"/>'], "^To use it, remove its deletion at 0.odd:3.$"),
        ([EXCEPT + DELETE], "except list .* and remove its deletion at 0.odd:3.$"),
        ([EXCEPT, CORE], "^To use it, take hi out of the except list [^.]* 0.odd:3.$"),
        ([CORE, EXCEPT], "builds on 1.odd.* except list .* 1.odd:3. Or add <elementRef"),
        ([CORE, NO_MODULE], 'builds on 1.odd.* include="hi"/> to the schemaSpec at 1.odd'),
        ([CORE, CORE + DELETE], "builds on 1.odd.* remove its deletion at 1.odd:3. Or add <elementRef"),
        ([INCLUDE, EXCEPT], "include list .* 0.odd:3 and take hi out .* 1.odd:3"),
        ([CORE + DELETE, EXCEPT], "^(?!.*Or add).*1.odd:3 and remove its deletion at 0.odd:3"),
        ([CORE, CORE, EXCEPT], "builds on 1.odd.* except list .* 2.odd:3"),
        ([CORE + NO_CLASSES], "no element of this schema may contain it. Make it a member"),
        ([CORE + RENAME + NO_CLASSES], "no element of this schema may contain it"),
    ],
)
def test_an_absent_element(ask, chain, words):
    message, answer = ask(chain, "hi", HI)
    assert re.search(words, answer["left_out"])
    assert answer["left_out"] in message


@pytest.mark.parametrize(
    ("specs", "name", "words"),
    [
        ('<moduleRef key="figures" include="figDesc"/>', "figDesc", "such as <figure>"),
        (
            '<moduleRef key="figures"/><moduleRef key="figures" mode="delete"/>',
            "figure",
            "of the module figures",
        ),
        ('<elementSpec ident="tea"/><elementSpec ident="tea" mode="delete"/>', "tea", "remove its deletion"),
        (RENAME + NO_CLASSES, "marked", "may contain it"),
    ],
)
def test_other_absent_elements(ask, specs, name, words):
    message, answer = ask([CORE + specs], name, f"<p><{name}/></p>")
    assert words in answer["left_out"]
    assert answer["left_out"] in message


@pytest.mark.parametrize("chain", [[CORE + RENAME], [CORE, CORE + RENAME]])
def test_a_renamed_element(ask, chain):
    message, answer = ask(chain, "hi", HI)
    assert f"renames it to <{answer['label']}>" in message
    assert (answer["label"], answer["left_out"]) == ("marked", None)


@pytest.mark.parametrize(
    ("specs", "attribute"),
    [
        ("", "corresp"),
        (
            '<elementSpec ident="p" mode="change">'
            '<attList><attDef ident="n" mode="delete"/></attList></elementSpec>',
            "n",
        ),
    ],
)
def test_an_absent_attribute(ask, capsys, specs, attribute):
    _, answer = ask([CORE + specs], f"p/@{attribute}", f'<p {attribute}="x"/>')
    line = re.match(r"0\.odd:\d+ .*?\.(?= |$)", answer["left_out"])[0]
    with suppress(SystemExit):
        main(["check", "a.xml", "--odd", "0.odd", "--statistics"])
    assert line in " ".join(capsys.readouterr().out.split())

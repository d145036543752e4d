import ast
import tomllib

import pytest

from support import ROOT
from teilint.findings import Message
from teilint.findings.packing import packed, unpacked
from teilint.findings.wording import FIELD, PHRASES, _filled

FILES = [*PHRASES.glob("*.toml"), *(ROOT / "rules").glob("*.toml")]
TABLES = {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in FILES}


def templates(table):
    return {
        f"{group}.{name}": text
        for group, all_ in TABLES.items()
        for name, text in all_.get(table, {}).items()
    }


def literals(node):
    if isinstance(node, ast.IfExp):
        return [*literals(node.body), *literals(node.orelse)]
    assert isinstance(node, ast.Constant), f"write the key as a literal: {ast.unparse(node)}"
    return [node.value]


def calls():
    """The key and the arguments' names of each `say` in the source."""
    for path in (ROOT / "validator").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "say":
                yield from ((key, {each.arg for each in node.keywords}) for key in literals(node.args[0]))


def test_every_message_has_a_template_and_fills_it():
    current, released = templates("messages"), templates("baseline_1")
    said = list(calls())
    assert {key for key, _ in said} == current.keys()
    assert released.keys() <= current.keys()
    for key, arguments in said:
        fields = {match[1] for match in FIELD.finditer(current[key] + released.get(key, ""))}
        assert fields <= arguments, key


def test_no_file_of_phrases_hides_a_rule():
    assert len(TABLES) == len(FILES)


@pytest.mark.parametrize(
    ("template", "value", "words"),
    [
        ("{x:element or}", ("a", "b", "c"), "<a>, <b> or <c>"),
        ("{x:attribute and=1}", ("a", "b", "c"), "@a and 2 others"),
        ("{x:quoted=3}", "a  b\ncdef", '"a b…"'),
        ("{x:count=more_time}", 2000, "2,000 more times"),
        ("line{x:plural=s} {x:plural=is/are}", (1,), "line is"),
        ("line{x:plural=s} {x:plural=is/are}", 2, "lines are"),
        ("{x}", "{x} stays text", "{x} stays text"),
    ],
)
def test_filters(template, value, words):
    assert _filled(template, {"x": value}, str) == words


def test_only_locations_are_renamed_and_places_do_not_identify():
    message = Message("a.b", {"value": "/edition/x", "other_file": "/edition/y", "line": 3})
    message = message.then(Message("a.c", {"cause": "/edition/z"}), None)
    moved = message.relocated(lambda text: text.removeprefix("/edition/"))
    assert moved.arguments == {"value": "/edition/x", "other_file": "y", "line": 3}
    assert [each.arguments for each in moved.advice] == [{"cause": "z"}]
    assert moved.identity() == {"value": "/edition/x"}
    assert unpacked(Message, packed(moved)) == moved

"""Completion and wrapping, as an editor asks for them."""

import pytest

from lsp.client import CARET, Editor, edited, edits_by_uri, position
from support import SAMPLES, tei, write

WRAP = "refactor.rewrite.wrap"
GRAMMAR = r"""
start = element list { element item { attribute price { "${1}\" }, attribute n { text }, text }* }
"""


@pytest.fixture
def page(tmp_path):
    write(tmp_path / "teilint.toml", f"odd = '{SAMPLES / 'alice.odd'}'")
    return tmp_path / "page.xml"


def offers(editor, params, **context):
    result = editor.request("textDocument/completion", {**params, **context})
    return {item["label"]: item for item in result["items"]}


def selecting(editor, uri, words):
    text = editor.texts[uri]
    start, end = (position(text, text.index(words) + shift) for shift in (0, len(words)))
    return {"textDocument": {"uri": uri}, "range": {"start": start, "end": end}}


def test_an_element_after_wide_characters_and_an_edit(editor, page):
    uri = editor.open(page, tei("<p>🐇🎩 said</p>").replace("\n", "\r\n"))
    editor.replace(uri, "said", "<tbe:an said")
    item = offers(editor, editor.at(uri, " said"))["tbe:animalName"]
    assert (item["documentation"], item["insertTextFormat"]) == ("What an animal is called.", 2)
    written = '<tbe:animalName xmlns:tbe="http://teibyexample.org/ns/TBE">$1</tbe:animalName>'
    assert f"🐇🎩 {written} said" in edited(editor.texts[uri], [item["textEdit"]])


def test_end_tags_attributes_values_and_pointers(editor, page):
    cast = '<listPerson><person xml:id="p1"><persName>March Hare</persName></person></listPerson>'
    declared = 'xmlns:t="http://teibyexample.org/ns/TBE"'
    for tag, label, new in [
        (f"<emph>a</{CARET}", "emph", "emph>"),
        (f'<persName n="1" {CARET}', "ref", 'ref="$1"'),
        (f'<persName {declared} t:ontStatus="{CARET}"', "fantastic", "fantastic"),
        (f'<persName ref="#ha{CARET}"', "#p1", "#p1"),
    ]:
        found = offers(editor, editor.open_at(page, tei(f"{cast}<p>{tag}</p>")))
        assert found[label]["textEdit"]["newText"] == new and "n" not in found
    assert (found["#p1"]["detail"], found["#p1"]["filterText"]) == ("March Hare", "#p1 March Hare")


def test_a_new_name_reaches_the_end_tag(editor, page):
    item = offers(editor, editor.open_at(page, tei(f"<p><e{CARET}m>a</em></p>")))["emph"]
    changed = edited(editor.texts[page.as_uri()], [item["textEdit"], *item["additionalTextEdits"]])
    assert changed == tei("<p><emph>a</emph></p>")


def test_a_space_asks_for_something_only_in_a_tag(editor, page):
    typed = {"context": {"triggerKind": 2, "triggerCharacter": " "}}
    assert not offers(editor, editor.open_at(page, tei(f"<p>a {CARET}</p>")), **typed)
    assert "n" in offers(editor, editor.open_at(page, tei(f'<p rend="a>b" {CARET}></p>')), **typed)


def test_other_xml_gets_nothing(editor, tmp_path):
    assert not offers(editor, editor.open_at(tmp_path / "pom.xml", f"<project><{CARET}</project>"))


def test_snippets_are_escaped_and_go_only_to_editors_that_have_them(editor, environment, tmp_path):
    write(tmp_path / "teilint.toml", 'schema = ["a.rnc"]')
    write(tmp_path / "a.rnc", GRAMMAR)
    item = offers(editor, editor.open_at(tmp_path / "a.xml", f"<list><{CARET}"))["item"]
    assert item["textEdit"]["newText"] == r'item price="\${1\}\\" n="$1">$2</item>'
    with Editor(env=environment, capabilities={}) as plain:
        item = offers(plain, plain.open_at(tmp_path / "a.xml", f"<list><{CARET}"))["item"]
    assert item["textEdit"]["newText"] == r'item price="${1}\" n=""></item>'
    assert "insertTextFormat" not in item


def test_wrapping_as_actions_and_as_a_list(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei("<p>🐇 met Alice.</p>"))
    params, expected = selecting(editor, uri, "Alice"), tei("<p>🐇 met <persName>Alice</persName>.</p>")

    def actions(params, **context):
        found = editor.request(
            "textDocument/codeAction", {**params, "context": {"diagnostics": [], **context}}
        )
        return {action["title"]: action for action in found if action["kind"] == WRAP}

    short = actions(params)
    assert edited(editor.texts[uri], edits_by_uri(short["Wrap in <persName>"]["edit"])[uri]) == expected
    listed = {each["name"]: each for each in editor.request("teilint/wrappers", params)}
    assert edited(editor.texts[uri], listed["persName"]["edits"]) == expected
    assert listed["persName"]["description"] and "p" not in listed
    titles = [f"Wrap in <{name}>" for name in listed]
    assert list(short) == titles[:20] and list(actions(params, only=[WRAP])) == titles
    assert not actions({**params, "range": dict.fromkeys(("start", "end"), params["range"]["start"])})
    assert editor.request("teilint/wrappers", selecting(editor, uri, "Alice.</p>")) == []

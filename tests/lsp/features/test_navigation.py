"""Hover, definition and symbols."""

import pytest

from lsp.client import CARET, Editor, covered
from pointing import ANY_TEI, in_tei, prefix
from support import odd, tei, write
from teilint.assist.navigation.divisions import outline
from teilint.lsp.features.navigation import as_code_block, as_markdown

SPECS = """<elementSpec ident="p" mode="change"><desc>Prose, *never* verse.</desc><attList>
<attDef ident="mood" usage="req"><desc>How it feels.</desc>
<valList type="closed"><valItem ident="sad"/><valItem ident="glad"/></valList></attDef></attList>
</elementSpec>
<elementSpec ident="note" mode="delete"/>"""
PEOPLE = in_tei(
    '<listPerson>\n  <person xml:id="ann">\n    <persName>Ann Lee</persName>\n  </person>\n</listPerson>'
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("navigation")
    choices = [("linked/*", 'schema = "any.rng"'), ("*.xml", 'odd = "my.odd"')]
    rows = "".join(f'[[documents]]\nfiles = ["{files}"]\n{schema}\n' for files, schema in choices)
    write(folder / "teilint.toml", f'shared_ids = ["people.xml"]\n{rows}')
    write(folder / "my.odd", odd(SPECS))
    write(folder / "any.rng", ANY_TEI)
    write(folder / "people.xml", PEOPLE)
    write(folder / "linked/broken.xml", "<div>")
    return folder


def hover(editor, path, text):
    answer = editor.request("textDocument/hover", editor.open_at(path, text))
    return answer and answer["contents"]["value"]


def definitions(editor, path, text):
    """The name of each file, and the line there."""
    found = editor.request("textDocument/definition", editor.open_at(path, text)) or []
    return [(each["uri"].rpartition("/")[2], each["range"]["start"]["line"] + 1) for each in found]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f"<{CARET}p/>", ["`<p>`", r"Prose, \*never\* verse.", "`@mood` (required)", "May contain text"]),
        (f"<div><p></p{CARET}>", ["Prose"]),
        (f'<p mo{CARET}od="sad"/>', ["How it feels.", 'Required. Value: "sad" or "glad".']),
        (f'<p mood="s{CARET}ad"/>', ["How it feels."]),
        (f"<no{CARET}te/>", ["Not in this schema.", "remove its deletion"]),
    ],
)
def test_hover_is_a_short_explanation(editor, folder, body, words):
    shown = hover(editor, folder / "a.xml", tei(body))
    assert [each for each in words if each not in shown] == []
    assert len(shown) < 900


@pytest.mark.parametrize(
    "body", [f"<p>te{CARET}xt</p>", f"<x:{CARET}p/>", f"<!-- <{CARET}p> -->", f"<z{CARET}z/>"]
)
def test_there_is_no_hover_on_what_the_schema_does_not_know(editor, folder, body):
    assert hover(editor, folder / "a.xml", tei(body)) is None


def test_hover_under_a_grammar_has_its_annotations(editor, tmp_path):
    write(
        tmp_path / "my.rnc",
        """default namespace = "http://www.tei-c.org/ns/1.0"
        start =
        ## A whole text.
        element TEI {
          ## How it feels.
          attribute mood { "sad" | "glad" }, element p { text } }""",
    )
    text = '<?xml-model href="my.rnc"?><TEI xmlns="http://www.tei-c.org/ns/1.0" mood="sad"/>'
    assert hover(editor, tmp_path / "a.xml", text.replace("<TEI", f"<{CARET}TEI")).split("\n\n") == [
        "`<TEI>`",
        "A whole text.",
        "May contain `<p>`.",
        "Attributes: `@mood` (required).",
    ]
    shown = hover(editor, tmp_path / "b.xml", text.replace("mood", f"m{CARET}ood"))
    assert [each in shown for each in ("How it feels.", "Required.", '"sad"')] == [True] * 3


def test_hover_follows_an_unsaved_odd(editor, folder):
    editor.open(folder / "my.odd", odd(SPECS.replace("Prose", "Changed")))
    assert "Changed" in hover(editor, folder / "a.xml", tei(f"<{CARET}p/>"))


def test_in_an_odd_the_name_of_a_declaration_is_explained(editor, folder):
    assert "Prose" in hover(editor, folder / "my.odd", odd(SPECS.replace('"p"', f'"{CARET}p"')))


@pytest.mark.parametrize(
    ("body", "line"),
    [(f"<{CARET}p/>", 3), (f'<p m{CARET}ood="sad"/>', 4), (f"<n{CARET}ote/>", 7), (f"<h{CARET}ead/>", 2)],
)
def test_an_element_leads_to_the_line_of_the_odd_that_shapes_it(editor, folder, body, line):
    assert definitions(editor, folder / "a.xml", tei(body)) == [("my.odd", line)]


@pytest.mark.parametrize("pointer", ["#ann", "../people.xml#ann", "psn:ann"])
@pytest.mark.parametrize("ending", ["/>", "><unclosed "])
def test_a_pointer_shows_and_leads_to_its_target(editor, folder, pointer, ending):
    text = in_tei(f'{prefix("psn", "(.+)", "../people.xml#$1")}<p ref="#no {CARET}{pointer}"{ending}')
    assert definitions(editor, folder / "linked/a.xml", text) == [("people.xml", 3)]
    assert hover(editor, folder / "linked/a.xml", text) == (
        "Ann Lee: `<person>` in people.xml, line 3\n\n"
        '```xml\n<person xml:id="ann">\n  <persName>Ann Lee</persName>\n</person>\n```'
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f'<p ref="#{CARET}ann"/>\n<p xml:id="ann"/>', [("a.xml", 3)]),
        (f'<p ref="../peo{CARET}ple.xml"/>', [("people.xml", 1)]),
        (f'<xi:include href="../peo{CARET}ple.xml"/>', [("people.xml", 1)]),
        (f'<xi:inc{CARET}lude xml:base="../" href="people.xml" xpointer="ann"/>', [("people.xml", 3)]),
        (f'<xi:include href="{CARET}broken.xml" xpointer="ann"/>', [("broken.xml", 1)]),
        (f'<xi:include href="{CARET}lost.xml"/>', []),
        (f'<p ref="#no{CARET}body"/>', []),
        (f'<p ref="https://example.org/#a{CARET}nn"/>', []),
        (f'<p key="#a{CARET}nn"/>', []),
    ],
)
def test_definitions(editor, folder, content, expected):
    assert definitions(editor, folder / "linked/a.xml", in_tei(content)) == expected


def test_a_definition_is_the_identifier_itself(editor, folder):
    at = editor.open_at(folder / "linked/a.xml", in_tei(f'<p ref="#{CARET}ann"/>'))
    [found] = editor.request("textDocument/definition", at)
    assert covered(PEOPLE, found["range"]) == "ann"


def test_a_target_is_found_in_its_unsaved_text(editor, folder):
    text = in_tei(f'<p ref="#a{CARET}nn"/>')
    assert definitions(editor, folder / "linked/a.xml", text) == [("people.xml", 3)]
    editor.open(folder / "people.xml", f"\r\n\r\n{PEOPLE}")
    assert definitions(editor, folder / "linked/a.xml", text) == [("people.xml", 5)]


def test_other_xml_is_left_alone(editor, tmp_path):
    at = editor.open_at(tmp_path / "pom.xml", f"<project><d{CARET}iv/></project>")
    assert editor.request("textDocument/hover", at) is None
    assert editor.request("textDocument/documentSymbol", {"textDocument": at["textDocument"]}) is None


def test_symbols_nest_and_cover_their_elements(editor, folder):
    scene = '<div type="scene" n="2"><p>𐌰</p></div>'
    uri = editor.open(folder / "a.xml", tei(f"<div><head>Act <hi>I</hi></head>\r\n{scene}</div>"))
    header, text = editor.request("textDocument/documentSymbol", {"textDocument": {"uri": uri}})
    [act] = text["children"][0]["children"]
    assert [header["name"], act["name"], act["children"][0]["name"]] == ["teiHeader", "Act I", "scene 2"]
    assert covered(editor.texts[uri], act["children"][0]["range"]) == scene


def test_a_plain_client_gets_plain_text_and_a_flat_list(environment, folder):
    with Editor(capabilities={}, env=environment) as editor:
        assert "Prose, *never* verse." in hover(editor, folder / "a.xml", tei(f"<div><{CARET}p/></div>"))
        found = editor.request(
            "textDocument/documentSymbol", {"textDocument": {"uri": next(iter(editor.texts))}}
        )
    assert [(each["name"], each.get("containerName")) for each in found[2:]] == [
        ("body", "text"),
        ("div", "body"),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<div><pb/><fw>1</fw><head/><head>A &amp; B<note>x</note></head></div>", [("A & B", [])]),
        ("<div><figure><head>Map</head></figure><div><head>In</head></div></div>", [("div", [("In", [])])]),
        ("<body><t:div1><head>Open<p></body><back/>", [("body", [("Open", [])]), ("back", [])]),
        ("<!-- <div> --><egXML><div/></egXML></div><divGen/>", []),
        ('<schemaSpec ident="my"><elementSpec ident="p"/>', [("my", [("p", [])])]),
    ],
)
def test_outlines(text, expected):
    def titles(divisions):
        return [(each.title, titles(each.parts)) for each in divisions]

    assert titles(outline(text)) == expected


def test_users_text_stays_text_in_markdown():
    assert as_markdown("![a](b) <img src=x> <p>") == r"\!\[a\](b) \<img src=x\> `<p>`"
    assert as_code_block("```\n# x") == "````xml\n```\n# x\n````"

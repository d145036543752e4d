from pathlib import Path

import pytest
from lxml import etree

from teilint.documents import parse
from teilint.limits import LimitExceeded
from teilint.resources import Resolver, Resource, Unavailable

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
PARTS = '<r xmlns:q="urn:q">\n<s xml:id="one"><t/><!--c--><u/></s>\n<s xml:id="two"/></r>'


def including(*attributes):
    return f"<a {XI}>\n" + "".join(f"<xi:include {each}/>" for each in attributes) + "</a>"


def places(document):
    found = ((e.tag, document.position(e)) for e in document.root.iter("*"))
    return [(tag, Path(place.file).name, place.line) for tag, place in found]


def test_each_node_keeps_its_file_line_and_namespace(load, tmp_path):
    files = {
        "süb/é 1.xml": f'<?xml version="1.0"?>\n<!--c-->\n<b {XI}>\n<xi:include href="c.xml"/></b>'.encode(
            "utf-16"
        ),
        "süb/c.xml": '<!DOCTYPE c [<!ENTITY e "<d/>">]>\n\n<c xmlns="v">&e;</c>',
    }
    document = load(f'<a xmlns="u" {XI}><xi:include href="süb/é%201.xml"/>\n tail<z/></a>', files)
    assert places(document) == [
        ("{u}a", "doc.xml", 1),
        ("b", "é 1.xml", 3),
        ("{v}c", "c.xml", 3),
        ("{v}d", "c.xml", 3),
        ("{u}z", "doc.xml", 2),
    ]
    comment, b, _ = document.root
    assert (comment.text, b.attrib) == ("c", {})
    assert document.base(b) == str(tmp_path / "project/süb/é 1.xml")
    assert document.text_position(b, tail=True)[:3] == (document.location, 2, 2)
    assert etree.fromstring(etree.tostring(document.root))[1].tag == "b"


@pytest.mark.parametrize(
    ("pointer", "tags"),
    [
        ("one", "stu"),
        ("element(two)", "s"),
        ("element(one/2)", "u"),
        ("element(/1/1/1)", "t"),
        ("unknown(a^)b) element(absent)element(/1/1/2)", "u"),
        ("xmlns(n=urn:q)xpointer(//s[not(n:x)]/*)", "tu"),
        ("xpointer(id('one')/t)", "t"),
    ],
)
def test_pointers(load, pointer, tags):
    root = load(including(f'href="parts.xml" xpointer="{pointer}"'), {"parts.xml": PARTS}).root
    assert "".join(element.tag for element in root.iterdescendants("*")) == tags
    assert root[0].nsmap["q"] == "urn:q"


def test_a_pointer_sees_nested_includes_and_ids_of_the_dtd(load):
    files = {
        "parts.xml": PARTS,
        "outer.xml": including('href="parts.xml"'),
        "typed.xml": '<!DOCTYPE r [<!ATTLIST k id ID #IMPLIED>]><r><k id="i"/></r>',
    }
    document = load(including('href="outer.xml" xpointer="two"', 'href="typed.xml" xpointer="i"'), files)
    assert places(document)[1:] == [("s", "parts.xml", 3), ("k", "typed.xml", 1)]


def test_a_part_of_the_same_document(load):
    document = load(f'<a {XI}><b xml:id="b"/>\n<xi:include xpointer="b"/></a>', sealed=True)
    assert places(document)[1:] == [("b", "doc.xml", 1)] * 2


def test_text(load):
    files = {"t.txt": "\n é <&> ]]> ]]]>".encode("latin-1")}
    document = load(including('href="t.txt" parse="text" encoding="ISO-8859-1"'), files)
    assert document.root.text == "\n\n é <&> ]]> ]]]>"
    file, *place = document.text_position(document.root)
    assert (Path(file).name, place) == ("t.txt", [2, 2, 0, 0])


def test_fallback(load):
    text = f"""<a {XI}><xi:include href="absent.xml" xmlns:n="urn:n"><xi:fallback>x<n:b/>y<xi:include
    href="b.xml"/></xi:fallback></xi:include><xi:include href="b.xml"
    xpointer="absent"><xi:fallback/></xi:include><xi:include
    href="b.xml"><xi:fallback><xi:include href="absent.xml"/></xi:fallback></xi:include></a>"""
    document = load(text, {"b.xml": "<b/>"})
    assert places(document)[1:] == [("{urn:n}b", "doc.xml", 1), ("b", "b.xml", 1), ("b", "b.xml", 1)]
    assert "".join(document.root.itertext()).strip() == "xy"


def test_as_root_under_xml_base_and_in_an_example(load):
    files = {"sub/b.xml": "<b/>"}
    assert load(f'<xi:include {XI} xml:base="sub/" href="b.xml"/>', files).root.tag == "b"
    example = f'<egXML xmlns="http://www.tei-c.org/ns/Examples" {XI}><xi:include href="sub/b.xml"/></egXML>'
    assert load(example).root[0].tag == "b"
    assert load(example, xinclude=False).root[0].get("href") == "sub/b.xml"


@pytest.mark.parametrize(
    ("attributes", "file", "words"),
    [
        ('href="absent.xml"', "doc.xml", '"absent.xml" is missing'),
        ('href="parts.xml" xpointer="onee"', "doc.xml", 'Did you mean "one"?'),
        ('href="parts.xml" xpointer="element(/2)"', "doc.xml", "selects nothing"),
        ('href="parts.xml" xpointer="element(/1"', "doc.xml", "malformed"),
        ('href="parts.xml#one"', "doc.xml", "@xpointer"),
        ('href="parts.xml" parse="html"', "doc.xml", '"xml" or "text"'),
        ("", "doc.xml", "needs @href"),
        ('href="loop.xml"', "loop.xml", "doc.xml → loop.xml → doc.xml"),
        ('xpointer="element(/1)"', "doc.xml", "circle"),
        ('href="broken.xml"', "broken.xml", 'bare "&"'),
        ('href="binary" parse="text"', "binary", "U+0000"),
    ],
)
def test_faults(refusal, attributes, file, words):
    files = {
        "parts.xml": PARTS,
        "loop.xml": including('href="doc.xml"'),
        "broken.xml": "<b>\n&</b>",
        "binary": "\n\0",
    }
    finding = refusal(including(attributes), files)
    assert (Path(finding.file).name, finding.line) == (file, 2)
    assert words in finding.message


def test_what_cannot_be_had_leaves_no_verdict_even_with_a_fallback(load):
    for attributes in ('href="http://example.invalid/b.xml"', 'xpointer="range(a,b)"'):
        with pytest.raises(Unavailable) as caught:
            load(f"<a {XI}>\n<xi:include {attributes}><xi:fallback/></xi:include></a>")
        assert caught.value.findings[0].line == 2


def test_a_remote_document_includes_no_local_file(load):
    local = Path(load("<canary/>").location)
    for attributes in (f'href="{local.as_uri()}"', f'xml:base="{local.as_uri()}" href="doc.xml"'):
        with pytest.raises(Unavailable, match="may not use a local one"):
            parse(Resource("http://example.invalid/a.xml", including(attributes).encode()), Resolver())


@pytest.mark.parametrize("pointer", ["", 'xpointer="element(/1)"'])
def test_a_bomb_is_refused(load, pointer):
    files = {f"{n}.xml": including(*[f'href="{n + 1}.xml" {pointer}'] * 10) for n in range(12)}
    with pytest.raises(LimitExceeded, match="max_entity_bytes"):
        load(including('href="0.xml"'), {**files, "12.xml": "<b/>"}, max_entity_bytes=1_000_000)


def test_limits_on_depth_and_total_size(load):
    files = {f"{n}.xml": including(f'href="{n + 1}.xml"') for n in range(1, 5)} | {
        "5.xml": f"<b>{'x' * 5000}</b>"
    }
    text = including('href="1.xml"')
    assert len(places(load(text, files, max_include_depth=5, max_entity_bytes=1000))) == 6
    for limit in ({"max_include_depth": 4}, {"max_depth": 5}, {"max_bytes": 5100}):
        with pytest.raises(LimitExceeded, match=next(iter(limit))):
            load(text, **limit)

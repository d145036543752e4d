"""The tolerant scanner, and what it says is at an offset. `|` marks the cursor."""

import random

import pytest
from lxml import etree

from teilint.documents.scan import tags
from teilint.documents.scan.places import place_at


def at(marked):
    text = marked.replace("|", "")
    return text, place_at(text, marked.index("|"))


@pytest.mark.parametrize(
    ("marked", "kind", "word", "opened"),
    [
        ("|", "text", "", ""),
        ("<a><b>x|y</b></a>", "text", "", "a b"),
        ("<a><b/>|</a>", "text", "", "a"),
        ("<a><b></b>|</a>", "text", "", "a"),
        ("<a>|<b></b></a>", "text", "", "a"),
        ("<a><|</a>", "element-name", "", "a"),
        ("<a><| and more</a>", "element-name", "", "a"),
        ("<a><|></a>", "element-name", "", "a"),
        ("<a><x:pe|rs n='1'></a>", "element-name", "x:pers", "a"),
        ("<a><b |", "attribute-name", "", "a"),
        ("<a><b | words</a>", "attribute-name", "", "a"),
        ('<a><b n="1" re|nd="x"/></a>', "attribute-name", "rend", "a"),
        ('<a><b n="1"|/></a>', "other", "", "a"),
        ("<a><b/|></a>", "other", "", "a"),
        ('<a><b n="|"/></a>', "attribute-value", "", "a"),
        ("<a><b n=|></a>", "attribute-value", "", "a"),
        ('<a><b n="#x #y|z #w"/></a>', "attribute-value", "#yz", "a"),
        ('<a><b n="#x #y|</a>', "attribute-value", "#y", "a"),
        ('<a><b n="x|/></a>', "attribute-value", "x", "a"),
        ('<a><b n="x| m="1"/></a>', "attribute-value", "x", "a"),
        ('<a><b n="1 > 0" m=\'"x|\'></b></a>', "attribute-value", '"x', "a"),
        ("<a><b></|</a>", "end-tag", "", "a b"),
        ("<a><b></b|></a>", "end-tag", "b", "a b"),
        ("<a><b></b|", "end-tag", "b", "a b"),
        ("<a><!-- <b> <| --></a>", "comment", "", "a"),
        ("<a><!-- <b>|", "comment", "", "a"),
        ("<a><![CDATA[ <b |]]></a>", "comment", "", "a"),
        ("<a><?pi <b |?></a>", "comment", "", "a"),
        ("<a><!-- </a> --><![CDATA[</a>]]><?pi </a>?>|</a>", "text", "", "a"),
        ("<!DOCTYPE a [<!-- it's ] --><!ENTITY e '<b>]'>]><a>|</a>", "text", "", "a"),
        ("<a><b><c>unclosed</b>|</a>", "text", "", "a"),
        ("<a><b></stray>|</b></a>", "text", "", "a b"),
        ("<a><unfinished <b>1 < 2|</b></a>", "text", "", "a b"),
        ("<a><b><c><b></c></b>|</a>", "text", "", "a"),
        ("<a><ab></ab><a></a><a/>|</a>", "text", "", "a"),
    ],
)
def test_what_is_at_the_cursor(marked, kind, word, opened):
    text, place = at(marked)
    names = " ".join(element.tag.name for element in place.ancestors)
    assert (place.kind, text[place.start : place.end], names) == (kind, word, opened)


def test_a_tag_has_its_attributes_on_both_sides_of_an_unclosed_value():
    _, place = at('<a xmlns="urn:a"><x:b m="&lt;" n="one tw| xmlns:x="urn:x">')
    assert place.element.name == "{urn:x}b"
    assert [(each.name, each.value) for each in place.element.attributes[:2]] == [("m", "<"), ("n", "one tw")]
    assert (place.attribute.name, place.quote, place.namespaces[""]) == ("n", '"', "urn:a")


def test_events_are_balanced_whatever_is_written():
    found = [(token.kind, element.name) for token, element in tags.events("<a><b>x<c/></z></a><y:d>")]
    assert found == [
        *[("start", "a"), ("start", "b"), ("text", "b"), ("start", "c"), ("end", "c")],
        *[("end", "b"), ("end", "a"), ("start", "y:d"), ("end", "y:d")],
    ]


def test_many_unclosed_elements_are_all_open():
    _, place = at("<a>" + "<lb>" * 500 + "<lb></lb><b>x</b>|</a>")
    assert len(place.ancestors) == 501
    assert [token.name for token in place.levels[-1].content] == ["lb", "b"]


def test_well_formed_text_is_read_as_a_parser_reads_it():
    chance = random.Random(1)

    def element(depth):
        name = chance.choice(["a", "ab", "x:a"])
        tag = name + chance.choice(["", ' n="a>b/"', " n='\"'\n", ' xmlns="urn:b"'])
        filler = ["text", "<!-- <a> -->", "<![CDATA[</a>]]>", "<?p <a>?>", f"<{tag}/>", "|"]
        parts = [
            element(depth - 1) if depth and chance.random() < 0.5 else chance.choice(filler) for _ in "123"
        ]
        return f"<{tag}>{''.join(parts)}</{name} >"

    for _ in range(50):
        text = f'<r xmlns:x="urn:x">{element(4)}|</r>'
        root = etree.fromstring(text.replace("|", "<here/>"))
        expected = [[e.tag for e in here.iterancestors()][::-1] for here in root.iter("{*}here")]
        offsets = [offset for offset, character in enumerate(text) if character == "|"]
        assert [[e.name for e in place_at(text, offset).ancestors] for offset in offsets] == expected
        started = [(e.name, e.get("n")) for token, e in tags.events(text) if token.kind == "start"]
        assert started == [(e.tag, e.get("n")) for e in etree.fromstring(text).iter("*")]

import hashlib
from pathlib import Path

import pytest
from lxml import etree

from teilint.namespaces import XML
from teilint.resources import Unavailable

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
LOCAL = 'xmlns:local="http://www.w3.org/2001/XInclude/local-attributes"'
ID = f"{{{XML}}}id"
POEM = "one\r\n<two> & ]]\r\nthrée\x01".encode()
FILES = {
    "parts.xml": '<r xmlns:q="urn:q" xml:lang="la"><s xml:id="one" n="1" q:k="old"><t n="1"/></s><u/></r>',
    "poem.txt": POEM,
    "latin.txt": b"\xe9",
}


def including(attributes, content=""):
    return f"<a {XI} {LOCAL}>\n<xi:include {attributes}>{content}</xi:include></a>"


def tags(document):
    return "".join(element.tag for element in document.root.iterdescendants("*"))


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('fragid="one"', "st"),
        ('fragid="element(/1/2)"', "u"),
        ('fragid="one" xpointer="one"', "st"),
        ('parse="application/xml"', "rstu"),
        ('parse="text/xml; charset=x" fragid="one"', "st"),
        ('parse="application/TEI+xml"', "rstu"),
        ('encoding="none" accept="text/xml" accept-language="de" xml:base="."', "rstu"),
    ],
)
def test_what_is_applied_or_has_no_bearing(load, attributes, expected):
    document = load(including(f'href="parts.xml" {attributes}', " <!--c--> "), FILES)
    assert (tags(document), document.warnings) == (expected, ())
    assert f"{{{XML}}}base" not in document.root[0].attrib


@pytest.mark.parametrize(
    ("fragid", "text"),
    [
        ("line=,1", "one\n"),
        ("line=1,2", "<two> & ]]\n"),
        ("line=1", ""),
        ("line=99,", ""),
        ("char=2,14", "e\n<two> & ]]"),
        ("char=15,20;length=21", "thrée"),
        (f"char=0,3;md5={hashlib.md5(POEM).hexdigest().upper()},UTF-8", "one"),
        ("char=0,3;length=1,UTF-16;sha9=x", "one"),
    ],
)
def test_parts_of_a_text(load, fragid, text):
    document = load(f'<a {XI}><xi:include href="poem.txt" parse="text/plain" fragid="{fragid}"/>></a>', FILES)
    assert document.root.text == text + ">"


def test_a_part_of_a_text_keeps_its_place_and_encoding(load):
    document = load(including('href="poem.txt" parse="text" fragid="char=4,20"'), FILES)
    span = document.text.position(document.text.string.index("thrée"))
    assert (Path(span.file).name, span.line, span.column) == ("poem.txt", 3, 1)
    assert load(including('href="latin.txt" parse="text/plain; charset=latin1"')).root.text == "\né"


def test_attributes_are_copied_to_the_top_level_only(load):
    more = 'set-xml-id="new" local:n="&lt;2" xmlns:p="urn:q" p:k="new" xmlns:q="urn:other" q:k="other"'
    document = load(including(f'href="parts.xml" xpointer="one" {more}'), FILES)
    (s,) = document.root
    assert s.attrib == {ID: "new", "n": "<2", "{urn:q}k": "new", "{urn:other}k": "other"}
    assert (s[0].attrib, s.nsmap["q"]) == ({"n": "1"}, "urn:q")
    assert document.position(s, ID)[:3] == (document.location, 2, 45)
    assert Path(document.position(s).file).name == "parts.xml"


def test_one_part_is_included_twice_with_different_attributes(load):
    includes = (f'<xi:include href="via.xml" {each}/>' for each in ('set-xml-id=""', "", 'local:n="3"'))
    via = f'<xi:include {XI} {LOCAL} href="parts.xml" xpointer="xpointer(/r/*)" local:n="2"/>'
    root = load(f"<a {XI} {LOCAL}>{''.join(includes)}</a>", FILES | {"via.xml": via}).root
    assert [(each.get(ID), each.get("n")) for each in root] == [
        *[(None, "2"), (None, "2")],
        *[("one", "2"), (None, "2")],
        *[("one", "3"), (None, "3")],
    ]


@pytest.mark.parametrize(
    ("attributes", "content", "expected", "words"),
    [
        ('href="parts.xml" xpointr="one"', "", "rstu", "Did you mean @xpointer?"),
        ('href="parts.xml" xi:xpointer="one"', "", "rstu", "@xi:xpointer on <xi:include> has no effect"),
        ('href="parts.xml" corresp="#x"', "", "rstu", "Write it on the element that is included"),
        ('href="parts.xml" xml:id="x"', "", "rstu", "write @set-xml-id"),
        ('href="parts.xml" xml:lang="de"', "", "rstu", "@xml:lang"),
        ('href="parts.xml" local:xmlns="u"', "", "rstu", "@local:xmlns"),
        ('href="parts.xml" xpointer="one" fragid="element(/1)"', "", "st", "@xpointer differs"),
        ('href="parts.xml" xpointer="range(a) element(/1/2)"', "", "u", "range(…)"),
        ('href="parts.xml"', "<fallback/>", "rstu", "is dropped"),
        ('href="parts.xml"', "<xi:fallback/>words", "rstu", "is dropped"),
        ('href="parts.xml"', '<xi:fallback href="b"/>', "rstu", "@href on <xi:fallback>"),
        ('href="poem.txt" parse="text" fragid="line=1" local:n="1"', "", "", "text has no attributes"),
        ('href="parts.xml" parse="image/png"', "<xi:fallback><f/></xi:fallback>", "f", "always used"),
        ('href="parts.xml" xpointer="element("', "<xi:fallback><f/></xi:fallback>", "f", "malformed"),
    ],
)
def test_what_has_no_effect_is_reported(load, attributes, content, expected, words):
    document = load(including(attributes, content), FILES)
    (warning,) = document.warnings
    assert (tags(document), warning.rule, warning.line) == (expected, "xinclude-ignored", 2)
    assert words in warning.message


def test_an_unknown_element_is_reported_and_a_default_of_the_dtd_is_not(load):
    (warning,) = load(f'<a {XI}><xi:Include href="b.xml"/></a>').warnings
    assert warning.message.endswith("includes nothing. Did you mean <xi:include>?")
    doctype = '<!DOCTYPE a [<!ATTLIST xi:include form CDATA "x">]>'
    assert load(doctype + including('href="parts.xml"'), FILES).warnings == ()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"<a {XI}>\n<xi:fallback/></a>", "only directly inside"),
        (
            including('href="absent"', "<xi:fallback><b><xi:fallback/></b></xi:fallback>"),
            "only directly inside",
        ),
        (including('href="absent"', "<xi:fallback><xi:other/></xi:fallback>"), "this is <xi:other>"),
        (including('href="parts.xml"', "<xi:fallback/><xi:fallback/>"), "may hold one"),
        (including('href="parts.xml" accept="é"'), "ASCII"),
        (including('href="parts.xml" parse="image/png"'), '"image/png"'),
        (including('href="parts.xml" fragid="onee"'), 'Did you mean "one"?'),
        (including('href="parts.xml" fragid="xmlns(a)element(/1)"'), "The fragid"),
        (including('href="parts.xml" xpointer="one element(/1)"'), "name of a scheme"),
        (including('href="poem.txt" parse="text" xpointer="line=1,2"'), "fragid="),
        (including('href="poem.txt" parse="text" fragid="line=2,1"'), "ends before it starts"),
        (including('href="poem.txt" parse="text" fragid="line=,"'), "malformed"),
        (including('href="poem.txt" parse="text" fragid="line=1;length=x"'), "malformed"),
        (including('href="poem.txt" parse="text" fragid="line=1;length=20"'), "length or checksum"),
        (including(f'href="poem.txt" parse="text" fragid="line=1;md5={"0" * 32}"'), "length or checksum"),
        (f'\n<xi:include {XI} href="parts.xml" xpointer="xpointer(/r/*)"/>', "but it gives 2"),
    ],
)
def test_fatal_errors(refusal, text, words):
    finding = refusal(text, FILES)
    assert (finding.rule, finding.line) == ("xinclude", 2)
    assert words in finding.message


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ('href="http://example.invalid/b.xml" accept-language="de"', "does not send @accept-language"),
        ('href="poem.txt" parse="text" fragid="search=/one/"', "line= or char="),
    ],
)
def test_what_cannot_be_applied_leaves_no_verdict(load, attributes, words):
    with pytest.raises(Unavailable, match=words):
        load(including(attributes, "<xi:fallback/>"), FILES)


def test_an_inherited_language_is_not_added(load):
    root = load(including('href="parts.xml" xpointer="element(/1/2)"'), FILES).root
    assert b"xml:lang" not in etree.tostring(root)

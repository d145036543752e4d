"""What is offered at the cursor, and what choosing it writes."""

import pytest

from completing import Typist
from support import HEADER, SAMPLES, odd, tei, write

TBE = "http://teibyexample.org/ns/TBE"
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
GRAMMAR = """
namespace x = "urn:x"
## The whole book.
start = element book { title, (chapter+ | note), colophon? }
## Its name.
title = element title { text }
chapter =
  ## A part
  ## of it.
  element chapter {
    ## Which sort.
    attribute kind { ## Not in verse.
                     "prose" | 'a "b" & c' | "two words" }?,
    attribute marks { list { ("red" | "blue" | "green")+ } }?,
    attribute size { list { xsd:integer, ("cm" | "in") } }?,
    attribute done { xsd:boolean }?,
    attribute x:by { text }?,
    (attribute from { text } | attribute at { text })?,
    attribute xml:id { xsd:ID }?, attribute see { xsd:IDREFS }?,
    (text | element em { text } | element br { empty }
      | element x:pin { attribute v { "1" }, attribute n { text } })*
  }
note = element note { attribute of { "a" }, element a { empty } }
  | element note { attribute of { "b" }, element b { empty } }
colophon = element colophon { ## Black.
                              "ink" | "lead" }
"""


@pytest.fixture
def book(tmp_path):
    return Typist(tmp_path / "book.xml", schemas=(str(write(tmp_path / "book.rnc", GRAMMAR)),))


@pytest.fixture(scope="module")
def alice(tmp_path_factory):
    return Typist(tmp_path_factory.mktemp("alice") / "page.xml", odd=str(SAMPLES / "alice.odd"))


def body(text):
    return text.split("<body>\n")[1].split("\n</body>")[0]


INLINE = ["br", "em", "x:pin", "/chapter"]
CHAPTER = "<book><title/><chapter"


@pytest.mark.parametrize(
    ("marked", "labels"),
    [
        ("‸", ["book"]),
        ("<?xml version='1.0'?>\r\n<‸", ["book"]),
        ("<book/><‸", []),
        ("<book><‸", ["title", "/book"]),
        ("<book><title>T</title>‸</book>", ["chapter", "note"]),
        ("<book><title/><chapter/><‸", ["/book", "chapter", "colophon"]),
        ("<book><title/><chapter/><‸</book>", ["chapter", "colophon", "/book"]),
        ("<book><!-- <title/> --><?pi <title/>?><‸", ["title", "/book"]),
        (f"{CHAPTER}><![CDATA[</chapter>]]>&amp;<‸</chapter>", INLINE),
        (f"{CHAPTER}><!-- <‸ -->", []),
        (f"{CHAPTER}>word‸</chapter>", []),
        (f"{CHAPTER}><em>a</‸", ["em"]),
        # Errors before the cursor.
        (f"{CHAPTER} wrong='1'><nonsense/><‸</chapter>", INLINE),
        ("<book><chapter/><‸</book>", ["chapter", "colophon", "note", "title", "/book"]),
        ("<book><unknown><chapter><‸</chapter></unknown>", INLINE),
        ("<chapter><‸</chapter>", INLINE),
        (f"{CHAPTER}><em>unclosed</chapter><‸</book>", ["chapter", "colophon", "/book"]),
        (f"{CHAPTER}><br>no slash <‸</chapter>", ["br", "em", "x:pin", "/br"]),
        (f"{CHAPTER}><em>no end <br/><‸</chapter>", ["em", "br", "x:pin", "/em"]),
        (f"{CHAPTER}><em>wrong <br/><‸</em></chapter>", ["/em"]),
        # Attributes, and what depends on them.
        ("<book><title/><note of='b'><‸", ["b", "/note"]),
        ("<book><title/><note ‸", ["of"]),
        ("<book><title/><note of='‸'", ["a", "b"]),
        (f"{CHAPTER} kind='prose' ‸ at='1' see='a'>", ["done", "marks", "size", "x:by", "xml:id"]),
        (f"{CHAPTER} xmlns:y='urn:x' y:by='me' y:‸>", []),
        (f"{CHAPTER} xml:‸>", ["xml:id"]),
        (f"{CHAPTER} kind='‸'>", ["prose", 'a "b" & c', "two words"]),
        (f"{CHAPTER} done='‸'>", ["true", "false"]),
        (f"{CHAPTER} marks='red ‸ green'>", ["blue"]),
        (f"{CHAPTER} size='‸'>", []),
        (f"{CHAPTER} size='3 ‸'>", ["cm", "in"]),
        (f"{CHAPTER} xml:id='one'/><chapter xml:id='two' see='one ‸'>", ["two"]),
        (f"{CHAPTER}/><colophon>i‸</colophon>", ["ink", "lead"]),
    ],
)
def test_what_is_offered(book, marked, labels):
    assert sorted(book.offers(marked)) == sorted(labels)


@pytest.mark.parametrize(
    ("marked", "label", "written"),
    [
        ("><e‸", "em", "><em>…</em>"),
        (">a ‸b", "br", ">a <br/>b"),
        ("><‸Alice</chapter>", "em", "><em>…</em>Alice</chapter>"),
        ("><e‸></chapter>", "em", "><em>…</em></chapter>"),
        ("><‸></chapter>", "br", "><br/></chapter>"),
        ("><b‸old>x</bold></chapter>", "em", "><em>x</em></chapter>"),
        ("><‸>x</bold></chapter>", "em", "><em>x</em></chapter>"),
        ("><b‸ n='1'/>", "br", "><br n='1'/>"),
        ("><‸", "x:pin", '><x:pin xmlns:x="urn:x" v="1" n="…"/>'),
        ("><y:‸", "y:pin", '><y:pin xmlns:y="urn:x" v="1" n="…"/>'),
        (" xmlns:z='urn:x'><‸", "z:pin", ' xmlns:z=\'urn:x\'><z:pin v="1" n="…"/>'),
        (
            " xmlns:x='urn:other'><‸",
            "x1:pin",
            ' xmlns:x=\'urn:other\'><x1:pin xmlns:x1="urn:x" v="1" n="…"/>',
        ),
        ("/>chap‸</book>", "chapter", "/><chapter>…</chapter></book>"),
        ("><em>a<‸ b", "/em", "><em>a</em> b"),
        ("><em>a</‸b c", "em", "><em>a</em>b c"),
        ("><em>a</e‸x>", "em", "><em>a</em>"),
        (" k‸>", "kind", ' kind="…">'),
        (" ‸done='1'>", "kind", " kind=\"…\" done='1'>"),
        (" ki‸nt='prose'>", "kind", " kind='prose'>"),
        (" ‸>", "x:by", ' xmlns:x="urn:x" x:by="…">'),
        (' kind="‸">', "prose", ' kind="prose">'),
        (' kind="‸>', "prose", ' kind="prose">'),
        (' kind="p‸ done="1">', "prose", ' kind="prose" done="1">'),
        (" kind=‸>", "prose", ' kind="prose">'),
        (' kind="two w‸x">', "two words", ' kind="two words">'),
        (' kind="‸">', 'a "b" & c', ' kind="a &quot;b&quot; &amp; c">'),
        (" kind='‸'>", 'a "b" & c', " kind='a \"b\" &amp; c'>"),
        (' marks="red b‸x green">', "blue", ' marks="red blue green">'),
        ("/><colophon> i‸</colophon>", "ink", "/><colophon> ink</colophon>"),
    ],
)
def test_what_is_written(book, marked, label, written):
    assert book.chooses(CHAPTER + marked, label) == CHAPTER + written


def test_the_end_tag_leads_only_where_it_is_due(book):
    assert next(iter(book.offers(f"{CHAPTER}>text<‸</book>"))) == "/chapter"
    assert list(book.offers(f"{CHAPTER}>text<‸</chapter></book>"))[-1] == "/chapter"
    assert list(book.offers("<book><‸")) == ["title", "/book"]


def test_compact_syntax_has_descriptions(book):
    assert book.offers("<‸")["book"].description == "The whole book."
    assert book.offers("<book><‸")["title"].description == "Its name."
    assert book.offers("<book><title/><‸")["chapter"].description == "A part of it."
    attributes = book.offers(f"{CHAPTER} ‸")
    assert (attributes["kind"].description, attributes["done"].description) == ("Which sort.", "")
    assert [each.description for each in book.offers(f"{CHAPTER} kind='‸").values()] == [
        "Not in verse.",
        "",
        "",
    ]
    assert book.offers(f"{CHAPTER}/><colophon>‸")["ink"].description == "Black."


def test_an_included_grammar_has_descriptions(tmp_path):
    write(tmp_path / "part.rnc", "## Of the file.\ngrammar {\n## The root.\nstart = element a { empty } }")
    typist = Typist(tmp_path / "a.xml", schemas=(str(write(tmp_path / "a.rnc", 'include "part.rnc"')),))
    assert typist.offers("<‸")["a"].description == "The root."


def test_namesakes_in_a_grammar_have_their_own_annotations(tmp_path):
    def named(name, inner):
        note = f"<a:documentation>{inner}</a:documentation>"
        return f'<element name="{name}"><element name="name">{note}<text/></element></element>'

    grammar = (
        '<element name="r" xmlns="http://relaxng.org/ns/structure/1.0" '
        'xmlns:a="http://relaxng.org/ns/compatibility/annotations/1.0">'
        f"{named('dog', 'Of a dog.')}{named('town', 'Of a town.')}</element>"
    )
    typist = Typist(tmp_path / "a.xml", schemas=(str(write(tmp_path / "a.rng", grammar)),))
    assert typist.offers("<r><dog><‸")["name"].description == "Of a dog."
    assert typist.offers("<r><dog/><town><‸")["name"].description == "Of a town."


def test_content_decides_between_namesakes_and_every_grammar_counts(tmp_path):
    first = """element r { (element a { xsd:integer }, (element n { empty } | element m { empty }))
                         | (element a { element b { empty } }, element w { empty }) }"""
    second = "element r { element * - m { (text | element b { empty })* }* }"
    schemas = [str(write(tmp_path / name, text)) for name, text in (("1.rnc", first), ("2.rnc", second))]
    typist = Typist(tmp_path / "a.xml", schemas=tuple(schemas))
    assert list(typist.offers("<r><a>1<!-- -->&#50;</a>‸</r>")) == ["n"]
    assert list(typist.offers("<r><a><b/></a>‸</r>")) == ["w"]


def test_where_any_element_may_come_those_in_use_are_offered(tmp_path):
    schema = write(tmp_path / "a.rnc", "start = element r { any* }  any = element * - r { any* }")
    typist = Typist(tmp_path / "a.xml", schemas=(str(schema),))
    marked = '<r><one/><no:prefix/><typ‸ <two xmlns="urn:b"/></r>'
    assert list(typist.offers(marked)) == ["one", "two", "/r"]
    assert '<two xmlns="urn:b">…</two>' in typist.chooses(marked, "two")


def test_an_element_that_requires_itself_ends(tmp_path):
    schema = write(tmp_path / "a.rnc", "start = a  a = element a { a, a }")
    assert Typist(tmp_path / "a.xml", schemas=(str(schema),)).chooses("‸", "a").count("<a>") == 3


def test_includes_and_entities_count_as_what_they_bring(book, tmp_path):
    write(tmp_path / "parts/title.xml", "<title>Half <written")
    write(tmp_path / "parts/both.xml", "<all><title xml:id='t'/><note/></all>")
    write(tmp_path / "two.ent", "<title/><note/>")
    for before, labels in [
        (f'<book {XI} xml:base="parts/"><xi:include href="title.xml"/>', ["chapter", "note"]),
        (f'<book {XI}><xi:include href="parts/both.xml" xpointer="t"/>', ["chapter", "note"]),
        (
            f'<book {XI}><xi:include href="no.xml"><xi:fallback><title/></xi:fallback></xi:include>',
            ["chapter", "note"],
        ),
        (f'<book {XI}><xi:include href="no.xml"/>', ["chapter", "note", "title"]),
        (f'<book {XI}><title/><xi:include href="no.xml"><xi:fallback>', ["chapter", "note"]),
        ('<!DOCTYPE book [<!ENTITY t "<title/>">]><book>&t;', ["chapter", "note"]),
        ('<!DOCTYPE book [<!ENTITY t SYSTEM "two.ent">]><book>&t;', ["colophon"]),
    ]:
        assert sorted(book.offers(before + "‸")) == labels, before
    plain = Typist(tmp_path / "book.xml", schemas=(str(tmp_path / "book.rnc"),), xinclude=False)
    assert "title" in plain.offers(f'<book {XI}><xi:include href="parts/title.xml"/>‸')
    write(tmp_path / "two.ent", "<title/>")
    assert "note" in book.offers('<!DOCTYPE book [<!ENTITY t SYSTEM "two.ent">]><book>&t;‸')


@pytest.mark.parametrize(
    ("doctype", "reference", "declaration"),
    [
        ("", f'<xi:include {XI} href="part.xml"/>', ' xmlns="http://www.tei-c.org/ns/1.0"'),
        ('<!DOCTYPE TEI [<!ENTITY part SYSTEM "part.xml">]>', "&part;", ""),
    ],
)
def test_a_fragment_goes_on_from_its_place_in_the_whole(tmp_path, doctype, reference, declaration):
    write(tmp_path / "teilint.toml", f"odd = '{SAMPLES / 'alice.odd'}'")
    write(tmp_path / "whole.xml", doctype + tei(f'<p xml:id="first">One</p><p>{reference}</p>'))
    typist = Typist(write(tmp_path / "part.xml", ""))
    assert {"emph", "persName"} <= typist.offers("<‸").keys() - {"TEI", "p"}
    assert typist.chooses("<‸", "emph") == f"<emph{declaration}>…</emph>"
    assert "#first" in typist.offers(f'<persName{declaration} ref="‸"/>')
    assert bool(typist.offers(f"<emph{declaration}/><‸")) == bool(doctype)


def test_required_children_come_with_their_element(alice):
    assert alice.chooses('<TEI xmlns="http://www.tei-c.org/ns/1.0"><‸', "teiHeader").partition(">")[2] == (
        "<teiHeader>\n\t<fileDesc>\n\t\t<titleStmt>\n\t\t\t<title>…</title>\n\t\t</titleStmt>"
        "\n\t\t<publicationStmt>…</publicationStmt>\n\t\t<sourceDesc>…</sourceDesc>\n\t</fileDesc>\n</teiHeader>"
    )
    assert alice.chooses("<‸", "TEI").startswith('<TEI xmlns="http://www.tei-c.org/ns/1.0">\n\t<teiHeader>')


def test_the_odds_own_namespace(alice):
    offers = alice.offers(tei("<p><tbe:‸</p>"))
    assert [(label, each.description) for label, each in offers.items()][:-1] == [
        ("tbe:animalName", "What an animal is called.")
    ]
    assert f'<tbe:animalName xmlns:tbe="{TBE}">' in alice.chooses(tei("<p><‸</p>"), "tbe:animalName")
    declared = tei(f'<p xmlns:t="{TBE}"><t:animalName t:ontStatus="‸"/></p>')
    assert alice.offers(declared)["realistic"].description == "You might meet one: a girl, a bat."
    assert list(alice.offers(tei(f'<p xmlns:t="{TBE}"><persName t:‸/></p>'))) == ["t:ontStatus"]


def test_lists_of_every_kind_in_the_odds_language(tmp_path):
    def attribute(name, kind, extra=""):
        item = f'<valItem ident="{name}1" {extra}><desc>One</desc><desc xml:lang="de">Eins</desc></valItem>'
        datatype = '<datatype maxOccurs="unbounded"><dataRef name="NCName"/></datatype>'
        values = f'<valList type="{kind}">{item}<valItem ident="other"/></valList>'
        return f'<attDef ident="{name}">{datatype}{values}</attDef>'

    lists = (
        attribute("a", "closed") + attribute("b", "semi") + attribute("c", "open", 'validUntil="2020-01-01"')
    )
    words = (
        '<desc>Paragraph</desc><gloss xml:lang="de">Absatz</gloss><desc xml:lang="de">Ein <gi>p</gi></desc>'
    )
    text = odd(f'<elementSpec ident="p" mode="change">{words}<attList>{lists}</attList></elementSpec>')
    path = write(tmp_path / "a.odd", text.replace("<schemaSpec", '<schemaSpec docLang="de"'))
    typist = Typist(tmp_path / "a.xml", odd=str(path))
    assert typist.offers(tei("<‸"))["p"].description == "(Absatz) Ein <p>"
    for name in "abc":
        offers = typist.offers(tei(f'<p {name}="other ‸"/>'))
        assert [(e.label, e.description, e.is_deprecated) for e in offers.values()] == [
            (f"{name}1", "Eins", name == "c")
        ]
    typist.buffers.put_text(str(path), text)
    assert typist.offers(tei("<‸"))["p"].description == "(Absatz) Paragraph"


def test_pointers_with_names(tmp_path):
    write(tmp_path / "teilint.toml", 'shared_ids = ["places.xml"]')
    write(tmp_path / "places.xml", tei('<place xml:id="ox"><placeName>Oxford</placeName></place>'))
    write(tmp_path / "people.xml", tei('<person xml:id="p1"><persName>Lewis Carroll</persName></person>'))
    prefix = '<prefixDef ident="psn" matchPattern="(.+)" replacementPattern="people.xml#$1"/>'
    here = '<person xml:id="al"><persName>Alice</persName></person>'
    typist = Typist(tmp_path / "a.xml")

    def marked(tag):
        return tei(f"<listPerson>{here}</listPerson><p>{tag}</p>").replace(
            HEADER, f"<teiHeader>{prefix}</teiHeader>"
        )

    offers = typist.offers(marked('<persName ref="‸'))
    assert {label: each.detail for label, each in offers.items()} == {
        "#al": "Alice",
        "#ox": "Oxford",
        "psn:p1": "Lewis Carroll",
    }
    assert list(typist.offers(marked('<persName ref="#al #‸">'))) == ["#ox"]
    assert 'ref="#al psn:p1"' in typist.chooses(marked('<persName ref="#al carr‸">'), "psn:p1")
    assert not typist.offers(marked('<persName n="‸">')) and not typist.offers(marked('<graphic url="‸">'))


@pytest.mark.parametrize(
    ("marked", "offered", "not_offered"),
    [
        ('<moduleRef key="‸"/>', "namesdates", "p"),
        ('<moduleRef include="p ‸" key="core"/>', "head", "p"),
        ('<moduleRef key="core" except="‸', "p", "TEI"),
        ('<elementRef key="‸"/>', "mine", "att.global"),
        ('<elementRef key="‸"/>', "persName", "example"),
        ('<elementRef key="‸"/>', "included", "commented"),
        ('<elementSpec ident="‸" mode="change"/>', "p", "core"),
        ('<classSpec type="atts" ident="‸" mode="change"/>', "att.global", "model.pLike"),
        ('<elementSpec ident="x"><classes><memberOf key="‸"/>', "model.pLike", "p"),
        ('<classRef key="model.pLike" except="‸"/>', "p", "head"),
        ('<macroRef key="‸"/>', "macro.phraseSeq", "p"),
        ('<dataRef key="‸"/>', "teidata.pointer", "token"),
        ('<dataRef name="‸"/>', "token", "teidata.pointer"),
        ('<rng:ref name="‸"/>', "model.pLike", "core"),
        ('<elementSpec ident="p" mode="change"><attList><attDef ident="‸"', "xml:id", "url"),
        ('<attRef class="att.global" name="‸"', "n", "url"),
    ],
)
def test_names_in_an_odd(tmp_path, marked, offered, not_offered):
    write(tmp_path / "more.xml", '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="included"/>')
    own = (
        '<elementSpec ident="mine"/><!-- <elementSpec ident="commented"/> -->'
        f'<xi:include {XI} href="more.xml"/>'
        '<egXML xmlns="http://www.tei-c.org/ns/Examples"><elementSpec ident="example"/></egXML>'
    )
    offers = Typist(tmp_path / "a.odd").offers(odd(own + marked))
    assert offered in offers and not_offered not in offers


def test_an_odd_names_what_its_own_source_has(tmp_path):
    words = '<desc>A sound</desc><desc xml:lang="fr">Un son</desc>'
    spec = f'<elementSpec ident="note" module="music">{words}</elementSpec>'
    write(tmp_path / "base.xml", tei(spec))
    text = odd(spec.replace("note", "rest") + '<elementRef key="‸"/>', "music", "base.xml")
    typist = Typist(tmp_path / "a.odd")
    offers = typist.offers(text.replace("<schemaSpec", '<schemaSpec docLang="fr"'))
    assert [each[1:2] + each[3:5] for each in offers.values()] == [
        (name, "element in music", "Un son") for name in ("note", "rest")
    ]
    assert list(typist.offers(text.replace("base.xml", "absent.xml"))) == ["rest"]


@pytest.mark.parametrize(
    ("marked", "names"),
    [
        (f"{CHAPTER}>a ⟦word⟧</chapter></book>", ["em"]),
        (f"{CHAPTER}>a ⟦⟧</chapter></book>", ["br", "em", "x:pin"]),
        (f"{CHAPTER}>⟦a <br/>⟧</chapter></book>", []),
        (f"{CHAPTER}>⟦a <em>b⟧</em></chapter></book>", []),
        (f"{CHAPTER}><em>⟦a</em> b⟧</chapter></book>", []),
        (f"{CHAPTER}>⟦a &am⟧p;</chapter></book>", []),
        (f"{CHAPTER}>⟦a <!-- b⟧ --></chapter></book>", []),
        (f"{CHAPTER} kind='⟦prose⟧'/></book>", []),
        ("<book><title/>⟦stray⟧</book>", ["chapter"]),
        ("<book><title/><chapter/>⟦ink⟧</book>", ["chapter", "colophon"]),
        ("<book><title/><chapter/>⟦ink⟧<chapter/></book>", ["chapter"]),
        ("<book><title/>⟦<b/>⟧</book>", ["note"]),
    ],
)
def test_a_wrapper_fits_outside_and_inside(book, marked, names):
    assert list(book.wraps(marked)) == names


def test_wrapping_in_tei(alice):
    wrapped = alice.wraps(tei("<p>⟦ the <emph>Hare</emph>\n⟧<date/></p>"))
    assert body(wrapped["persName"]) == "<p> <persName>the <emph>Hare</emph></persName>\n<date/></p>"
    assert f'<tbe:animalName xmlns:tbe="{TBE}">the' in wrapped["tbe:animalName"]
    assert list(wrapped).index("date") < list(wrapped).index("persName") < list(wrapped).index("bibl")
    assert "pb" not in wrapped
    assert "div" in alice.wraps(tei("<p/>⟦<p/>⟧")) and "div" not in alice.wraps(tei("⟦<p/>⟧<p/>"))

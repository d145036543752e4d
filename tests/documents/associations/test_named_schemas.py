import pytest

from teilint.documents import Association
from teilint.findings import Span
from teilint.namespaces import RELAXNG, SCHEMATRON, TEI, TEI_EXAMPLES, XINCLUDE

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
MODEL = '<?xml-model href="m.rng"?>'
OXYGEN = '<?oxygen RNGSchema="o.rng" type="xml"?>'
DOCTYPE = "<!DOCTYPE a [<!ELEMENT a ANY>]>"
HINTED = f'<a {XSI} xsi:noNamespaceSchemaLocation="x.xsd"/>'


def followed(document):
    assert [each.problem for each in document.associations if each.problem] == []
    return [(each.href, each.language) for each in document.associations]


def problem(document):
    (found,) = [each.problem for each in document.associations if each.problem]
    return found


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
@pytest.mark.parametrize("doctype", ["", "<!DOCTYPE a [<!ENTITY e '<?xml-model href=\"no\"?>'>]>"])
def test_xml_models(load, doctype, codec):
    text = (
        f'<?xml version="1.0"?>{doctype}<!-- <?xml-model href="no"?> -->\r\n'
        '<?xml-model href="a&amp;b.rng"title="T" group="" charset="UTF-8"?><?xml-stylesheet href="no"?>\r\n'
        f" <?xml-model\n type = 'text/xml' href='é.sch' schematypens='{SCHEMATRON}' phase='p'\n?><a/>"
    )
    document = load(text.encode(codec))
    assert document.associations == [
        Association("a&b.rng", None, "xml-model", Span(document.location, 2, 1, 2, 67)),
        Association("é.sch", "schematron", "xml-model", Span(document.location, 3, 2, 5, 3), "p"),
    ]
    assert document.association_notes == []


@pytest.mark.parametrize(
    ("more", "language", "note"),
    [
        (f'schematypens="{RELAXNG}" type="application/xml"', "relaxng", None),
        ('type="Application/relax-ng-compact-syntax; charset=utf-8"', None, None),
        (f'type="application/relax-ng-compact-syntax" schematypens="{SCHEMATRON}"', "schematron", None),
        ('type="application/xml-dtd"', "dtd", None),
        ('type="application/tei+xml"', "odd", None),
        ('schematypens="http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0"', "nvdl", None),
        ('href="s"', None, None),
        ('schematypens="http://www.w3.org/2001/XMLSchema" phase="p"', "xsd", "only Schematron has phases"),
        ('schematypens="https://relaxng.org/ns/structure/1.0/"', "relaxng", f'is read as "{RELAXNG}"'),
        ('type="text/css"', None, '"text/css"'),
        (f'type="application/xml-dtd" schematypens="{RELAXNG}"', "relaxng", "another schema language"),
        ('charset="ISO-8859-1"', None, "read as UTF-8"),
        ('alternate="yes"', None, '"alternate", which is unknown'),
        (f'schematypes="{RELAXNG}"', None, 'Did you mean "schematypens"?'),
    ],
)
def test_what_is_followed(load, more, language, note):
    document = load(f'<?xml-model href="s" {more}?><a/>')
    assert followed(document) == [("s", language)]
    assert [note in each for each in document.association_notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<?xml-model?><a/>", "has no href"),
        ('<?xml-model HREF="s"?><a/>', 'Did you mean "href"?'),
        ('<?xml-model href="s" phse="p"?><a/>', 'Did you mean "phase"?'),
        ('<?xml-model href="s" href="t"?><a/>', "two values for href"),
        ('<?xml-model href="s" group="g" group=""?><a/>', "two values for group"),
        ('<?xml-model href="s" phase=p?><a/>', 'malformed at "phase=p"'),
        ("<?xml-model href=“s”?><a/>", "straight quotes"),
        ('<?xml-model href="s.odd#second"?><a/>', '"#second"'),
        ('<?xml-model href="s" schematypens="urn:other"?><a/>', '"urn:other"'),
        ('<?XML-Model href="s"?><a/>', "Write it as <?xml-model"),
        ('<?xml_model href="s"?><a/>', "Write it as <?xml-model"),
        (f'{MODEL}<a>\n<?xml-model href="s"?></a>', "line 2 is not followed, as it comes after"),
        (f"{OXYGEN}<a/>{MODEL}", "after the start"),
        (f"<!DOCTYPE a [{MODEL}]><a/>", "inside the DOCTYPE"),
        (f"<a>{OXYGEN}</a>", "after the start"),
        ('<?oXygen RNGSchema="s"?><a/>', "Write it as <?oxygen"),
        ('<?oxygen rngschema="s"?><a/>', "RNGSchema, SCHSchema or NVDLSchema"),
        ('<?oxygen NRLSchema="s"?><a/>', "NRL"),
        ('<?oxygen RNGSchema=""?><a/>', "RNGSchema is empty"),
        ('<?oxygen RNGSchema="s" RNGSchema="t"?><a/>', "two values"),
        ('<?oxygen SCHSchema="s#t"?><a/>', '"#t"'),
        (f'<a {XSI} xsi:schemaLocation="s.xsd"/>', "has 1 item, and must have pairs"),
        (f'<a {XSI} xsi:schemaLocation="urn:a my s.xsd"/>', "3 items"),
        (f'<a {XSI} xsi:schemaLocation="urn:a #s"/>', '"#s"'),
        ('<!DOCTYPE a SYSTEM "absent.dtd"><a/>', "absent.dtd"),
        (
            '<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY % m SYSTEM "http://h.invalid/m">%m;]><a/>',
            "never downloaded",
        ),
    ],
)
def test_what_cannot_be_followed(load, text, words):
    assert words in problem(load(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            f'{MODEL}<?xml-model href="s" group="print"?><a/>',
            'for s is not followed: it is in the group "print"',
        ),
        (f"{MODEL}<a/>{MODEL}", "after the start"),
        (f"{MODEL}<a>{OXYGEN}</a>", "after the start"),
        (
            f'{MODEL}<teiCorpus xmlns="{TEI}"><?xml-model href="s"?><!--c--><TEI/></teiCorpus>',
            "before a part",
        ),
        (f'{MODEL}<egXML xmlns="{TEI_EXAMPLES}"><?xml-model href="s"?></egXML>', "in an example"),
        (f'{MODEL}<!DOCTYPE a [<!ENTITY e SYSTEM "part.xml">]><a>&e;</a>', "before a part"),
        (f'{MODEL}<?oxygen fold="3"?><a/>', '"fold", which is unknown'),
        (f'{MODEL}<!DOCTYPE a SYSTEM "absent.dtd"><a/>', "named by the DOCTYPE is not applied"),
        (f'{MODEL}<a {XSI}><b xsi:schemaLocation="u s"/></a>', "on <b> is not followed"),
        (f'{MODEL}<a {XSI} xsi:schemaLocation=" "/>', "is empty"),
    ],
)
def test_what_is_rightly_not_applied(load, text, words):
    document = load(text, {"part.xml": '<?xml-model href="s"?><b/>'})
    assert followed(document) == [("m.rng", None)]
    (note,) = document.association_notes
    assert words in note


@pytest.mark.parametrize(
    ("text", "hows", "notes"),
    [
        (OXYGEN + MODEL + DOCTYPE + HINTED, ["xml-model"], 3),
        ('<?xml-model href="s" group="g"?>' + OXYGEN + DOCTYPE + HINTED, ["oxygen"], 3),
        (DOCTYPE + HINTED, ["xsi"], 1),
        (DOCTYPE + "<a/>", ["doctype"], 0),
        (f'{MODEL}<?oxygen RNGSchema="m.rng"?><a/>', ["xml-model"], 0),
        ("<a>schemaLocation</a>", [], 0),
    ],
)
def test_the_first_way_decides(load, text, hows, notes):
    document = load(text)
    assert ([each.how for each in document.associations], len(document.association_notes)) == (hows, notes)


def test_oxygen(load):
    document = load('<?oxygen RNGSchema="a.rnc" type="compact" SCHSchema="b"?><?oxygen NVDLSchema="c"?><a/>')
    assert followed(document) == [("a.rnc", "relaxng"), ("b", "schematron"), ("c", "nvdl")]


def test_schema_locations(load):
    text = f'<a {XSI}\n xsi:schemaLocation="u 1\nv 2" xsi:noNamespaceSchemaLocation="3">\n'
    text += '<b xsi:schemaLocation="u 4 w 5 v 2"/></a>'
    document = load(text.encode("utf-16"))
    found = [(each.namespace, each.href, each.position[1:3]) for each in document.associations]
    assert found == [("u", "1", (2, 2)), ("v", "2", (2, 2)), (None, "3", (3, 6)), ("w", "5", (4, 4))]
    assert document.association_notes == [
        "The XML Schema 4 is not applied: 1 is named before it for the same namespace."
    ]


@pytest.mark.parametrize(
    ("dtd", "is_schema"),
    [
        ("<!ELEMENT\n a (b)>", True),
        ('<!ENTITY % n "a"><!ELEMENT %n; ANY>', True),
        ('<!ENTITY % m SYSTEM "more.dtd">%m;', True),
        (f"<!ELEMENT a {'(' * 200_000}b{')' * 200_000}>", True),
        ("<![IGNORE[<!ELEMENT a ANY>]]><!--<!ELEMENT a ANY>--><!ELEMENT b (a)>", False),
        ('<!ENTITY e "<!ELEMENT a ANY>"><!ATTLIST a n CDATA "1">', False),
    ],
    ids=range(6),
)
def test_a_dtd_is_a_schema_if_it_declares_the_root(load, dtd, is_schema):
    document = load('<!DOCTYPE a PUBLIC "-//P" "a.dtd"><a/>', {"a.dtd": dtd, "more.dtd": "<!ELEMENT a ANY>"})
    named = Association("a.dtd", "dtd", "doctype", Span(document.location, 1, 1, 1, 35), public="-//P")
    assert document.associations == [named] * is_schema


def test_a_misspelt_root_does_not_escape_its_dtd(load):
    assert followed(load(f"{DOCTYPE}<A/>")) == [("", "dtd")]


def test_an_included_file_names_no_schema_for_the_whole(load):
    text = f'{DOCTYPE}<a><include xmlns="{XINCLUDE}" href="b.xml"/></a>'
    document = load(text, {"b.xml": f"{MODEL}<b/>"})
    assert (followed(document), document.association_notes) == ([("", "dtd")], [])


def test_which_attributes_a_dtd_supplies(load):
    inner = '<!DOCTYPE c [<!ATTLIST b n NMTOKEN "1"><!ENTITY e "<b/><b n=\'1\'/>">]><c><b n=" 1"/><b/>&e;</c>'
    document = load(f'<a><b n="1"/><include xmlns="{XINCLUDE}" href="c.xml"/></a>', {"c.xml": inner})
    supplied = [document.is_supplied_by_dtd(b, "n") for b in document.root.iter("b")]
    assert supplied == [False, False, True, True, False]
    assert not document.is_supplied_by_dtd(document.root, "n")

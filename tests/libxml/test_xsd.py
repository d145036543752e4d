from pathlib import Path

import pytest

from libxml.engines import by_xsd, loaded, marked, opened, refused, xsd
from support import write
from teilint.findings import TeilintError
from teilint.libxml.xsd import load_xsd
from teilint.resources import Resolver

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
LETTER = xsd(
    """<xs:import namespace="http://www.w3.org/XML/1998/namespace"/>
<xs:simpleType name="pointers"><xs:list itemType="xs:IDREF"/></xs:simpleType>
<xs:attributeGroup name="common">
  <xs:attribute ref="xml:id"/><xs:attribute ref="xml:lang"/><xs:attribute name="target" type="pointers"/>
</xs:attributeGroup>
<xs:complexType name="base" mixed="true"><xs:attributeGroup ref="common"/></xs:complexType>
<xs:element name="letter"><xs:complexType>
  <xs:sequence><xs:element name="head" type="xs:string"/><xs:choice minOccurs="0" maxOccurs="unbounded">
    <xs:element name="note"><xs:complexType mixed="true"><xs:complexContent><xs:extension base="base">
      <xs:attribute name="when" type="xs:date"/><xs:attribute name="image" type="xs:ENTITY"/>
      <xs:attribute name="words" type="xs:NMTOKENS"/><xs:attribute name="version" fixed="1"/>
      <xs:attribute name="place"><xs:simpleType><xs:restriction base="xs:token">
        <xs:enumeration value="margin"/><xs:enumeration value="foot"/>
      </xs:restriction></xs:simpleType></xs:attribute>
      <xs:attribute name="n"><xs:simpleType><xs:restriction base="xs:int">
        <xs:maxInclusive value="9"/>
      </xs:restriction></xs:simpleType></xs:attribute>
    </xs:extension></xs:complexContent></xs:complexType></xs:element>
    <xs:element name="ptr"><xs:complexType><xs:attribute name="target" use="required"/></xs:complexType>
    </xs:element>
    <xs:element name="count" type="xs:integer"/><xs:element name="label" type="xs:ID"/>
    <xs:element name="see" type="xs:IDREF"/><xs:element name="any"/>
    <xs:element name="skip"><xs:complexType><xs:sequence><xs:any processContents="skip"/></xs:sequence>
    </xs:complexType></xs:element>
  </xs:choice></xs:sequence></xs:complexType>
  <xs:key name="counts"><xs:selector xpath="l:count"/><xs:field xpath="."/></xs:key>
  <xs:keyref name="numbers" refer="counts"><xs:selector xpath="l:note"/><xs:field xpath="@n"/></xs:keyref>
</xs:element>
<xs:element name="link" type="xs:IDREF"/>""",
    'xmlns="urn:l" xmlns:l="urn:l" targetNamespace="urn:l" elementFormDefault="qualified"',
)


def letter(body):
    return f'<letter xmlns="urn:l" {XSI} xsi:schemaLocation="urn:l absent.xsd"><head/>{body}</letter>'


@pytest.mark.parametrize(
    "body",
    [
        '<note xml:id="a" target="a b" xml:lang="de" xmlns:x="urn:x"/><label>b</label><see> a </see>',
        '<note when=" 1865-11-26 "/>',
        '<ptr target="nowhere"/>',
        "<skip><link>nowhere</link></skip>",
        '<count>1</count><note n="1"/>',
    ],
)
def test_valid(tmp_path, body):
    assert by_xsd(tmp_path, LETTER, letter(body)) == []


@pytest.mark.parametrize(
    ("body", "rule", "text", "words"),
    [
        ("<note/><notte/>", "element-not-allowed", "<notte/>", "in <letter>. Did you mean <note>?"),
        ("<head/>", "element-not-allowed", "<head/>", "at this point in <letter>. Expected here: <note>"),
        ('<note xmlns="urn:x"/>', "element-not-allowed", '<note xmlns="urn:x"/>', 'Write xmlns="urn:l"'),
        ("<count>1<ptr/></count>", "element-not-allowed", "<ptr/>", "Only text"),
        ('<ptr target=""><any/></ptr>', "element-not-allowed", "<any/>", "<ptr> must be empty"),
        ("<skip/>", "element-missing", "<skip/>", "<skip> is incomplete"),
        ("<note/> stray", "text-not-allowed", "stray", 'The text "stray"'),
        ('<ptr target=""> </ptr>', "text-not-allowed", '<ptr target="">', "without even a space"),
        ("<count>x</count>", "invalid-content", "x", "a whole number"),
        ("<ptr/>", "attribute-missing", "<ptr/>", "<ptr> needs the attribute @target."),
        ('<ptr targt="x"/>', "attribute-not-allowed", 'targt="x"', "Did you mean @target?"),
        ('<note lang="de"/>', "attribute-not-allowed", 'lang="de"', "Did you mean @xml:lang?"),
        ('<note place="margn"/>', "invalid-value", 'place="margn"', '"margin" or "foot". Did you mean'),
        ('<note when="May"/>', "invalid-value", 'when="May"', "1865-11-26"),
        ('<note place="foot\xa0"/>', "invalid-value", 'place="foot\xa0"', "U+00A0"),
        ('<note n="10"/>', "invalid-value", 'n="10"', "at most 9"),
        ('<note version="2"/>', "invalid-value", 'version="2"', 'It must be "1".'),
        ('<note words=""/>', "invalid-value", 'words=""', "at least one"),
        ('<note image="fig"/>', "invalid-value", 'image="fig"', "NDATA"),
        ('<note xml:id="1"/>', "invalid-value", 'xml:id="1"', "starts with a letter"),
        ('<note xsi:type="x"/>', "invalid-value", 'xsi:type="x"', "a type of the schema"),
        ("<note xml:id='a'/><note xml:id=\"a\"/>", "duplicate-id", 'xml:id="a"', "<note> on line 1"),
        ('<note xml:id="a"/><label>a</label>', "duplicate-id", "<label>", "used twice"),
        ('<note xml:id="a" target="a b"/>', "unknown-id", 'target="a b"', 'refers to "b"'),
        ("<see>b</see>", "unknown-id", "<see>", '<see> refers to "b"'),
        ("<any><x><link>b</link></x></any>", "unknown-id", "<link>", 'refers to "b"'),
        ('<any xsi:type="base" target="b"/>', "unknown-id", 'target="b"', 'refers to "b"'),
        ("<count>1</count><count >1</count>", "schema-violation", "<count >", 'repeats "1"'),
        (
            '<count>1</count><note n="1"/><note n="2"/>',
            "schema-violation",
            'n="2"',
            "no element has that key",
        ),
        ('<note xsi:nil="true"/>', "schema-violation", 'xsi:nil="true"', "cannot have xsi:nil"),
    ],
)
def test_one_finding_at_the_place(tmp_path, body, rule, text, words):
    (finding,) = by_xsd(tmp_path, LETTER, letter(body))
    assert (finding.source, finding.rule, marked(finding)) == ("grammar", rule, text)
    assert words in finding.message


def test_the_root_in_no_namespace(tmp_path):
    (finding,) = by_xsd(tmp_path, LETTER, "<letter/>")
    assert (finding.rule, 'Write xmlns="urn:l"' in finding.message) == ("wrong-root", True)


def test_a_declared_entity(tmp_path):
    doctype = '<!DOCTYPE letter [<!NOTATION png SYSTEM "png"><!ENTITY fig SYSTEM "f.png" NDATA png>]>'
    assert by_xsd(tmp_path, LETTER, doctype + letter('<note image="fig"/>')) == []


def test_fixes(tmp_path):
    findings = by_xsd(
        tmp_path, LETTER, letter('<note plase="foot" zzz=""/><note place="fot"/><notte></notte>')
    )
    edits = [[edit.text for edit in each.fixes[0].edits] for each in findings]
    assert edits == [["place"], [""], ["foot"], ["note", "note"]]


def test_places_far_down_and_in_included_files(tmp_path):
    write(tmp_path / "part.xml", '\n<note xmlns="urn:l"\n  when="x"/>')
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="part.xml"/>'
    findings = by_xsd(tmp_path, LETTER, letter("<any/>\n" * 70_000 + f'<any/><note n="2"/>{include}'))
    assert [(Path(each.file).name, each.line, each.column) for each in findings] == [
        ("a.xml", 70_001, 13),
        ("part.xml", 3, 3),
    ]


def test_findings_past_the_limit_are_counted_and_the_document_is_untouched(tmp_path):
    schema, document = loaded(tmp_path / "s.xsd", LETTER), opened(tmp_path, letter("\n<ptr/>" * 5))
    for _ in range(2):
        findings, unlisted = schema.validate(document, 2)
        assert ([each.line for each in findings], sum(each.number for each in unlisted)) == ([2, 3], 3)
    assert document.root[-1].sourceline == 6


def test_a_reference_in_a_union_is_not_guessed(tmp_path):
    schema = xsd("""<xs:element name="a"><xs:simpleType><xs:union memberTypes="xs:integer xs:IDREF">
        </xs:union></xs:simpleType></xs:element>""")
    assert by_xsd(tmp_path, schema, "<a>1</a>") == []
    with pytest.raises(TeilintError, match="cannot tell"):
        by_xsd(tmp_path, schema, "<a>b</a>")


def test_a_default_is_a_reference_too(tmp_path):
    schema = xsd(typed('<xs:attribute name="to" type="xs:IDREF" default="x"/>'))
    assert [each.rule for each in by_xsd(tmp_path, schema, "<a/>")] == ["unknown-id"]


def test_two_imports_of_one_namespace_both_apply(tmp_path):
    for name in "bc":
        write(
            tmp_path / f"{name}.xsd", xsd(f'<xs:element name="{name}" type="xs:int"/>', 'targetNamespace="u"')
        )
    schema = xsd(
        '<xs:import namespace="u" schemaLocation="b.xsd"/><xs:import namespace="u" schemaLocation="c.xsd"/>'
        '<xs:element name="a"/>'
    )
    findings = by_xsd(tmp_path, schema, '<a xmlns:u="u"><u:b>x</u:b><u:c>y</u:c></a>')
    assert list(map(marked, findings)) == ["x", "y"]


def test_several_schemas_are_used_together(tmp_path):
    resolver = Resolver()
    texts = [
        xsd('<xs:element name="a"/>'),
        xsd('<xs:element name="b" type="xs:int"/>', 'targetNamespace="u"'),
    ]
    resources = [
        resolver.read_location(str(write(tmp_path / f"{n}.xsd", each))) for n, each in enumerate(texts)
    ]
    findings, _ = load_xsd(resources, resolver).validate(opened(tmp_path, '<a><b xmlns="u">x</b></a>'), 9)
    assert list(map(marked, findings)) == ["x"]


@pytest.mark.parametrize("namespace", ['targetNamespace="u" xmlns="u"', ""])
def test_a_redefinition_of_a_file_without_a_namespace(tmp_path, namespace):
    base = """<xs:complexType name="t"><xs:attribute name="old" type="xs:IDREF"/></xs:complexType>
        <xs:element name="a" type="t"/>"""
    write(tmp_path / "base.xsd", xsd(base))
    redefinition = """<xs:redefine schemaLocation="base.xsd"><xs:complexType name="t"><xs:complexContent>
        <xs:extension base="t"><xs:attribute name="new" type="xs:IDREF"/></xs:extension>
        </xs:complexContent></xs:complexType></xs:redefine>"""
    text = f'<a xmlns="{"u" if namespace else ""}" old="x" new="y"/>'
    findings = by_xsd(tmp_path, xsd(redefinition, namespace), text)
    assert [(each.rule, marked(each)) for each in findings] == [
        ("unknown-id", 'old="x"'),
        ("unknown-id", 'new="y"'),
    ]


def test_files_may_import_and_include_each_other(tmp_path):
    back = '<xs:import namespace="u" schemaLocation="s.xsd"/><xs:element name="c" type="xs:int"/>'
    write(tmp_path / "c.xsd", xsd(back, 'targetNamespace="v"'))
    write(tmp_path / "b.xsd", xsd('<xs:include schemaLocation="s.xsd"/>', 'targetNamespace="u"'))
    links = '<xs:include schemaLocation="b.xsd"/><xs:import namespace="v" schemaLocation="c.xsd"/>'
    schema = xsd(f'{links}<xs:element name="a"/>', 'targetNamespace="u"')
    assert list(map(marked, by_xsd(tmp_path, schema, '<a xmlns="u"><c xmlns="v">x</c></a>'))) == ["x"]


def typed(content):
    return f'<xs:element name="a"><xs:complexType>{content}</xs:complexType></xs:element>'


VC = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning"'
DOUBLING = '<xs:group name="g0"><xs:sequence><xs:element name="b"/></xs:sequence></xs:group>' + "".join(
    f'<xs:group name="g{n + 1}"><xs:choice>' + f'<xs:group ref="g{n}"/>' * 2 + "</xs:choice></xs:group>"
    for n in range(40)
)


@pytest.mark.parametrize(
    ("body", "text", "words"),
    [
        ('<xs:import namespace="u" schemaLocation="no.xsd"/>', 'schemaLocation="no.xsd"', "does not exist"),
        ('<xs:include schemaLocation="no.xsd"/>', 'schemaLocation="no.xsd"', "does not exist"),
        ('<xs:import namespace="u" schemaLocation="s.xsd"/>', 'schemaLocation="s.xsd"', 'one for "u"'),
        ('<xs:element name="a" type="xs:dateTimeStamp"/>', 'type="xs:dateTimeStamp"', "1.1"),
        (typed('<xs:assert test="1"/>'), '<xs:assert test="1"/>', "1.1"),
        (f'<xs:element name="a" {VC} vc:minVersion="1.1"/>', 'vc:minVersion="1.1"', "1.1"),
        ('<xs:element name="b"/><xs:element name="a" type="t"/>', 'type="t"', 'no type "t"'),
        ('<xs:element name="a" nilable="1"/>', '<xs:element name="a" nilable="1"/>', "nilable"),
        (typed('<xs:sequence maxOccurs="99999999999"/>'), 'maxOccurs="99999999999"', "max_occurs"),
        (typed('<xs:choice><xs:any/><xs:element name="b"/></xs:choice>'), "<xs:complexType>", "two parts"),
        pytest.param(DOUBLING, "<xs:choice>", "too large", id="doubling"),
    ],
)
@pytest.mark.parametrize("is_included", [False, True])
def test_a_schema_that_cannot_be_run(tmp_path, body, text, words, is_included):
    path = write(tmp_path / "part.xsd", xsd(body)) if is_included else tmp_path / "s.xsd"
    main = '<xs:include schemaLocation="part.xsd"/>' if is_included else body
    finding = refused(loaded, tmp_path / "s.xsd", xsd(main))
    assert (finding.file, finding.line, words in finding.message) == (str(path), 2, True)
    assert marked(finding) == text


def test_a_schema_may_say_that_it_is_version_1_0(tmp_path):
    schema = xsd('<xs:element name="a"/>', f'{VC} vc:minVersion="1.0" vc:maxVersion="1.1"')
    assert by_xsd(tmp_path, schema, "<a/>") == []

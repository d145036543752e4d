"""Projects for both versions to work on."""

from support import HEADER, NAMESPACES, odd, tei, write

SHIPS = odd("""
<elementSpec ident="ship" ns="urn:x"><gloss>vessel</gloss><desc>A ship.</desc>
  <classes><memberOf key="model.hiLike"/><memberOf key="att.global"/></classes>
  <content><sequence><elementRef key="name"/><elementRef key="date" minOccurs="0"/></sequence></content>
  <constraintSpec ident="rigged" scheme="schematron"><constraint><sch:ns prefix="x" uri="urn:x"/>
    <sch:rule context="x:ship"><sch:assert test="@rig">Name the rig.</sch:assert></sch:rule>
  </constraint></constraintSpec>
  <attList><attDef ident="rig"><desc>Its rig.</desc><defaultVal>brig</defaultVal>
    <valList type="closed"><valItem ident="brig"><desc>Two masts.</desc></valItem></valList>
  </attDef></attList>
  <exemplum><egXML xmlns="http://www.tei-c.org/ns/Examples"><p>At sea.</p></egXML></exemplum>
  <remarks><p>Not for boats.</p></remarks>
</elementSpec>
<elementSpec ident="p" mode="change"><attList>
  <attDef ident="n" mode="change" usage="opt"><defaultVal>1</defaultVal></attDef>
  <attDef ident="hold" ns="urn:x"><desc>Its hold.</desc></attDef>
</attList></elementSpec>
<elementSpec ident="nowhere" mode="delete"/>
""")
_SHIP = '<p><x:ship rig="brig"><name>Pilgrim</name></x:ship></p>'


def write_small_project(folder):
    """Between them, its files fill every field of a report."""
    write(folder / "teilint.toml", 'odd = "ships.odd"\n[limits]\nmax_findings = 3\n')
    write(folder / "ships.odd", SHIPS)
    write(folder / "plain.odd", odd('<elementSpec ident="hi" mode="delete"/>'))
    write(folder / "log/valid.xml", tei(_SHIP))
    write(folder / "log/invalid.xml", tei('<p who="me"><x:ship><name/></x:ship></p>'))
    write(folder / "log/many.xml", tei("<p><a/><b/><c/><d/><e/></p>"))
    write(folder / "log/broken.xml", tei("<p>"))
    write(folder / "log/undecided.xml", '<!DOCTYPE TEI SYSTEM "absent.dtd">' + tei("<p>&far;</p>"))
    write(folder / "other/skipped.xml", "<other/>")
    return folder


_XINCLUDE = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
_LOG = """
namespace x = "urn:x"
namespace y = "urn:y"
namespace local = ""
start = element log { (entry | x.mark | watch | cargo | crew | port | gate | hold | mixed.bag)* }
entry = element entry { attribute id { xsd:ID }?, attribute see { xsd:IDREFS }?, text }
x.mark = element x:mark { attribute x:kind { "red" | "green" }?, attribute at { list { xsd:int+ } }? }
watch = element watch { hour, hour, (mate | boy), element y:* { empty }, element end { empty } }
hour = element hour { xsd:int }
mate = element mate { empty }
boy = element boy { empty }
cargo = element cargo {
  attribute tons { xsd:int }, (attribute from { text } | attribute to { text }), attribute y:* { text }+ }
crew = element crew { attribute size { text }, mate, boy? }
port = element port {
  (attribute a { text }, attribute b { text }) | attribute c { text } | attribute d { text } }
gate = element gate { (attribute y:* { text }+, mate) | (attribute shut { text }, boy) }
hold = element hold { attribute * { text }+, element * - local:* { empty }, element * { empty }, mate }
mixed.bag = element bag { (e1 | e2 | e3 | e4 | e5 | e6 | e7 | e8 | e9), element end { empty } }
""" + "".join(f"e{n} = element e{n} {{ empty }}\n" for n in range(1, 10))
_RULES = """
<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<pattern><rule context="entry[starts-with(., 'rule')]">
  <assert id="dated" test="false()">No date. See line 3 of "<value-of select="."/>". Add one.</assert>
  <report role="warning" test="contains(., 'path')">Kept at <value-of select="document-uri(/)"/>.</report>
  <report id="silent" test="contains(., 'silent')"/>
</rule></pattern>
<pattern><rule context="entry[. = 'fails']"><assert test="xs:integer(.) = 1">Never.</assert></rule></pattern>
<ns prefix="xs" uri="http://www.w3.org/2001/XMLSchema"/>
</schema>
"""
_DATED = odd("""
<elementSpec ident="old" ns="urn:x" validUntil="2040-01-01"><desc>Old.</desc>
  <desc type="deprecationInfo">Use new.</desc>
  <classes><memberOf key="model.hiLike"/></classes><content><textNode/></content></elementSpec>
<elementSpec ident="hi" mode="change"><attList>
  <attDef ident="was" ns="urn:x" validUntil="2041-02-02"><desc>Old.</desc></attDef>
  <attDef ident="rend" mode="change"><valList type="closed" mode="replace">
    <valItem ident="italic"/><valItem ident="it" validUntil="2042-03-03"/></valList></attDef>
</attList></elementSpec>
<elementSpec ident="lb" mode="change"><content><textNode/></content></elementSpec>
<constraintSpec ident="short" scheme="schematron"><constraint><sch:rule context="tei:name">
  <sch:assert test="string-length() lt 3">Long: <sch:value-of select="."/>.</sch:assert>
</sch:rule></constraint></constraintSpec>
""")
_CONFIG = """
[[documents]]
files = ["log/*.xml"]
schema = ["log.rnc", "log.sch"]
[[documents]]
files = ["none/*.xml"]
schema = ["none.rnc"]
[[documents]]
files = ["tei/*.xml"]
odd = "dated.odd"
"""
# In each, WORD stands for the user's own text, and FOLDER for the project's folder.
_LOGS = {
    "first-in-parent": "<crew size='1'><boy/></crew><watch><end/><hour>1</hour></watch>",
    "out-of-order": "<crew size='1'><mate/><boy/><mate/></crew><crew size='1'><!-- c --><crew/></crew>",
    "element": "<WORD/><entry><x:WORD/><hour>1</hour></entry><entyr/><mark/><Entry/>",
    "text": '<crew size="1">WORD<mate/>A "quoted" WORD. And then more than thirty letters</crew>',
    "too-early": "<watch><end/></watch><watch><hour>1</hour><boy/></watch><bag><end/></bag>",
    "ranked-by-use": "<bag><e9/><end/></bag><bag><e8/><end/></bag><bag><end/></bag>",
    "incomplete": "<watch/><crew size='1'/><bag/>",
    "content": "<watch><hour>WORD. On line 3</hour><hour/><boy/><y:a/><end/></watch>",
    "attribute": "<entry WORD='1' x:WORD='1' Id='a' xml:lang='en'/><x:mark kind='red'/>",
    "by-attribute": "<gate y:a=''><boy/></gate><gate y:a='' shut=''><mate/></gate>",
    "wildcards": "<hold><mate/></hold><hold a=''><hour>1</hour></hold>",
    "together": "<port c='WORD' d=''/><port a='' b='' c=''/>",
    "value": f"<x:mark x:kind='WORD' at=''/><x:mark x:kind='Red' at='1 WORD'/><x:mark at='{'WORD ' * 30}'/>",
    "spaced-value": "<x:mark x:kind=' a  \"WORD\". b&#10;line 4 '/><x:mark x:kind='&#160;'/>",
    "no-attribute": "<crew><mate/></crew><cargo/><cargo tons='1' y:a=''/><cargo tons='1' to=''/><port/>",
    "twice": "<entry id='WORD'/>\n<entry id='WORD'/>\n<entry id='WORD'/>",
    "unknown-id": "<entry id='near' see='WORD naer'/>",
    "included": f"<entry id='WORD'/><xi:include {_XINCLUDE} href='../parts/part.inc'/><entry id='inner'/>",
    "rules": "<entry>rule WORD</entry><entry>rule silent</entry><entry>rule path</entry>",
    "rule-fails": "<entry>fails</entry><WORD/>",
    "folder-in-text": "<x:mark x:kind='FOLDER/WORD'/>FOLDER/WORD<entry>rule FOLDER/WORD</entry>",
    "own-name-in-text": "<x:mark x:kind='log/own-name-in-text.xml'/><entry>rule FOLDER/log.rnc WORD</entry>",
}
_MANY = "".join(f'<ref target="#WORD{n}"/>' for n in range(30))
_TEIS = {
    "pointer": '<p xml:id="alice"><ref target="#WORD"/><ref target="#alcie"/><ref target="#"/></p>',
    "pointers": '<p><ref target="#WORD1 #WORD2"/><ref target="#WORD1"/></p>',
    "all-pointers": f"<p>{_MANY}</p>",
    "most-pointers": f'<p xml:id="here"><ref target="#here"/>{_MANY}</p>',
    "prefix": '<p><ref target="WORD:a"/><ref target="htp:a"/></p>',
    "deprecated": '<p><x:old>WORD</x:old><hi x:was="1" rend="it"/><hi rend="it"/></p>',
    "beyond": "<p><lb>WORD</lb></p>",
    "rule": "<p><name>WORD</name></p>",
    "twice": '<p xml:id="WORD"/>\n<p xml:id="WORD"><persName/></p>',
}
_WHOLE = {
    "log/root.xml": "<WORD/>",
    "log/root-in-namespace.xml": '<log xmlns="urn:WORD"/>',
    "none/nothing.xml": "<WORD/>",
    "tei/no-namespace.xml": "<TEI/>",
    "tei/other-namespace.xml": '<t:TEI xmlns:t="urn:WORD"/>',
    "tei/p4.xml": "<TEI.2/>",
    "tei/encoding.xml": '<?xml version="1.0" encoding="ISO-8859-1"?>' + tei("<p>é WORD</p>"),
    "tei/part.xml": f"<TEI {NAMESPACES}>{HEADER}<text><xi:include {_XINCLUDE} href='../parts/body.inc'/>"
    "</text></TEI>",
    "parts/body.inc": f'<body {NAMESPACES}><p WORD="1"><ref target="#WORD"/><name>WORD</name></p></body>',
    "parts/part.inc": "<entry id='WORD' WORD=''>rule path<entry id='inner'/></entry>",
    "shared/teilint.toml": 'odd = "../dated.odd"\nshared_ids = ["index.xml"]\n',
    "shared/index.xml": tei('<p xml:id="bob"><ref target="#WORD"/><ref target="#WORD1 #WORD2 #bob"/></p>'),
}
# What the first release did not report.
_LATER = {
    "tei/link.xml": tei('<p><name ref="WORD.xml#a"/></p>'),
    "tei/ignored.xml": tei(f'<p xml:id="a"/><xi:include {_XINCLUDE} xpointer="a" set-xml-id="" WORD="2"/>'),
    "dtd/standalone.xml": '<?xml version="1.0" standalone="yes"?><!DOCTYPE TEI [<!ENTITY % module '
    '"<!ELEMENT TEI (WORD)> <!ELEMENT WORD EMPTY>">%module;]><TEI> <WORD/></TEI>',
}


def write_faulty_project(folder, is_first_release, word, times=1):
    """Every finding that a baseline can hold, with each form of its first sentence. Returns the documents."""
    files = {"teilint.toml": _CONFIG, "log.rnc": _LOG, "log.sch": _RULES, "dated.odd": _DATED, **_WHOLE}
    files |= {} if is_first_release else _LATER
    files["none.rnc"] = "start = notAllowed"
    for name, body in _LOGS.items():
        files[f"log/{name}.xml"] = '<log xmlns:x="urn:x" xmlns:y="urn:y">' + f"\n{body}" * times + "</log>"
    files |= {f"tei/{name}.xml": tei("\n".join([body] * times)) for name, body in _TEIS.items()}
    for name, text in files.items():
        write(folder / name, text.replace("WORD", word).replace("FOLDER", str(folder)))
    return [name for name in files if name.endswith(".xml")]

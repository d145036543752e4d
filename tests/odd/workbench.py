"""A tiny vocabulary to customise, and libxml2 as an independent judge of the grammars made from it."""

from lxml import etree

from support import NAMESPACES, tei, write
from teilint.documents import parse
from teilint.namespaces import SCHEMATRON
from teilint.odd import compile_odd
from teilint.resources import Resolver, Resource, TeiSources

SOURCE = """
<moduleSpec ident="base"/><moduleSpec ident="extra"/>
<dataSpec ident="teidata.word" module="base"><content>
  <dataRef name="token" restriction="\\S+"/></content></dataSpec>
<dataSpec ident="teidata.count" module="base"><content>
  <dataRef name="nonNegativeInteger"/></content></dataSpec>
<classSpec ident="att.common" type="atts" module="base"><classes><memberOf key="att.styled"/></classes>
  <attList><attDef ident="xml:id"><datatype><dataRef name="ID"/></datatype></attDef>
  <attDef ident="n"><desc>a label</desc><desc xml:lang="fr">une étiquette</desc></attDef>
  </attList></classSpec>
<classSpec ident="att.styled" type="atts" module="base"><attList>
  <attDef ident="rend"><datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype></attDef>
  <attDef ident="colour" validUntil="2030-01-01">
  <desc type="deprecationInfo">Use <att>rend</att>.</desc></attDef>
</attList></classSpec>
<classSpec ident="att.sorted" type="atts" module="base">
  <constraintSpec ident="needs-kind" scheme="schematron"><constraint><sch:rule context="tei:*[@subkind]">
    <sch:assert test="@kind">Give a kind.</sch:assert></sch:rule></constraint></constraintSpec>
  <attList><attDef ident="kind"><datatype><dataRef key="teidata.word"/></datatype></attDef>
  <attDef ident="subkind"/></attList></classSpec>
<classSpec ident="model.inline" type="model" module="base"/>
<classSpec ident="model.marks" type="model" module="base"><classes>
  <memberOf key="model.inline"/></classes></classSpec>
<macroSpec ident="macro.running" module="base"><content><alternate minOccurs="0" maxOccurs="unbounded">
  <textNode/><classRef key="model.inline"/></alternate></content></macroSpec>
<elementSpec ident="doc" module="base"><classes><memberOf key="att.common"/></classes>
  <content><elementRef key="head" minOccurs="0"/>
  <elementRef key="p" maxOccurs="unbounded"/></content></elementSpec>
<elementSpec ident="head" module="base"><content><textNode/></content></elementSpec>
<elementSpec ident="p" module="base"><gloss>paragraph</gloss><desc>holds prose</desc>
  <classes><memberOf key="att.common"/></classes><content><macroRef key="macro.running"/>
  </content></elementSpec>
<elementSpec ident="hi" module="base">
  <classes><memberOf key="att.common"/><memberOf key="att.sorted"/><memberOf key="model.inline"/></classes>
  <content><macroRef key="macro.running"/></content><attList><attDef ident="level">
  <valList type="closed"><valItem ident="a"/><valItem ident="b"/></valList></attDef></attList></elementSpec>
<elementSpec ident="lb" module="base"><classes><memberOf key="model.marks"/></classes></elementSpec>
<elementSpec ident="pb" module="base"><classes><memberOf key="model.marks"/></classes></elementSpec>
<elementSpec ident="who" module="extra"><classes><memberOf key="model.inline"/></classes>
  <content><textNode/></content></elementSpec>
"""
BASE = '<moduleRef key="base"/>'


def odd_text(specs, head='start="doc" source="source.xml"', select=BASE, beside=""):
    """An ODD whose `specs` start on line 3."""
    return tei(f'<schemaSpec ident="test" {head}>{select}\n{specs}</schemaSpec>{beside}')


def compile_file(path, limits=None, **options):
    resolver = Resolver(offline=True, **({"limits": limits} if limits else {}))
    return compile_odd(resolver.read_location(str(path)), resolver, TeiSources(resolver), **options)


def build(folder, specs="", name="test.odd", options=None, **parts):
    write(folder / "source.xml", tei(SOURCE))
    return compile_file(write(folder / name, odd_text(specs, **parts)), **(options or {}))


def change(ident, inner, kind="element"):
    return f'<{kind}Spec ident="{ident}" mode="change">{inner}</{kind}Spec>'


def attributes(ident, inner, kind="element"):
    return change(ident, f"<attList>{inner}</attList>", kind)


def content(ident, inner):
    return change(ident, f"<content>{inner}</content>")


def document(body):
    return f"<doc {NAMESPACES}>{body}</doc>"


def parsed(data):
    return parse(Resource("memory.xml", data), Resolver(offline=True))


def judge(customisation):
    grammar = etree.RelaxNG(etree.fromstring(customisation.rng()))
    return lambda body: grammar.validate(etree.fromstring(document(body)))


def holds(customisation, valid=(), invalid=()):
    accepts = judge(customisation)
    assert [body for body in valid if not accepts(body)] == []
    assert [body for body in invalid if accepts(body)] == []


def warned(customisation):
    return [(warning.rule, warning.line) for warning in customisation.warnings]


def rules(customisation, path, **options):
    return etree.fromstring(customisation.sch(**options)).xpath(path, namespaces={"s": SCHEMATRON})

"""The reader's table, held against each release's own description of ODD, and against the reader."""

from copy import deepcopy

import pytest
from lxml import etree

from odd.releases import RELEASES
from odd.workbench import SOURCE, compile_file
from support import NAMESPACES, tei, write
from teilint.findings import TeilintError
from teilint.graphs import closure
from teilint.odd import compile_tei_all
from teilint.odd.patterns import Ref, ValList, walk
from teilint.odd.read.vocabulary import ALL_FORMS, DOCUMENTATION, FORMS, IMPORT, OLD_VALUES, SELECTING
from teilint.odd.syntax import R, T
from teilint.resources import Resolver, TeiSources

# The reader refuses any other value of these.
CHECKED_AS_READ = {
    "mode": {"add", "change", "replace", "delete"},
    "expand": {"alternate", "alternation", "sequence", "sequenceOptional", "sequenceRepeatable"}
    | {"sequenceOptionalRepeatable"},
}


def roles(name):
    """Each form that the element can have."""
    others = [SELECTING[T + name]] if T + name in SELECTING else []
    return [FORMS[T + name], *others, *([IMPORT] if name == "moduleRef" else [])]


def children(schema, key):
    def onward(each):
        spec = schema.specs[each]
        if spec.kind == "element" and each != key:
            return []
        parts = walk(spec.content) if spec.content else ()
        named = [part.key for part in parts if isinstance(part, Ref) and part.key in schema.specs]
        return named + [member for member, _ in schema.members.get(each, ()) if spec.kind == "model"]

    return {each for each in closure(onward(key), onward) if schema.specs[each].kind == "element"}


def unaccounted(schema):
    prose = {tag for form in ALL_FORMS for tag in form.prose} | DOCUMENTATION
    for name, spec in schema.specs.items():
        if spec.module != "tagdocs" or spec.kind != "element":
            continue
        if T + name not in FORMS:
            yield from [] if T + name in prose else [name]
            continue
        forms = roles(name)
        for key, attribute in schema.attributes[name].by_key.items():
            if key.namespace:
                continue
            if not all(key.local in form.applied | form.inert | form.reported for form in forms):
                yield f"{name}/@{key.local}"
            values = attribute.definition.values
            if isinstance(values, ValList) and values.type == "closed" and key.local in forms[0].applied:
                known = {*forms[0].values.get(key.local, ()), *OLD_VALUES.get(key.local, ())}
                known |= CHECKED_AS_READ.get(key.local, set())
                if key.local != "scheme":  # Any but Schematron is reported.
                    yield from (
                        f"{name}/@{key.local}={v.ident}" for v in values.items if v.ident not in known
                    )
        for child in children(schema, name) - {name}:
            if not all(T + child in form.parts | form.prose | form.reported for form in forms):
                yield f"{name}/{child}"


@pytest.mark.parametrize("release", RELEASES)
def test_all_of_tagdocs_is_accounted_for(vault, release):
    resolver = Resolver(offline=True)
    result = compile_tei_all(resolver, TeiSources(resolver), tei_source=release)
    assert "elementSpec" in children(result.schema, "schemaSpec")
    assert sorted(unaccounted(result.schema)) == []


def test_the_walk_notices_what_is_new(vault, tmp_path):
    specs = """<moduleRef key="tei"/><moduleRef key="core"/><moduleRef key="tagdocs"/>
    <elementSpec ident="shuffle" module="tagdocs">
      <classes><memberOf key="model.oddDecl"/></classes></elementSpec>
    <classSpec ident="att.repeatable" type="atts" mode="change">
      <attList><attDef ident="step"/></attList></classSpec>
    """
    text = tei(f'<schemaSpec ident="t" start="schemaSpec" source="tei:4.10.2">{specs}</schemaSpec>')
    found = set(unaccounted(compile_file(write(tmp_path / "a.odd", text)).schema))
    assert {"shuffle", "specGrp/shuffle", "sequence/@step"} <= found


# Has every attribute that the table calls applied, with a value that is not the default.
EVERYTHING = f"""
<schemaSpec {NAMESPACES} ident="all" start="doc" ns="urn:n" prefix="n_" source="source.xml" targetLang="fr"
  docLang="de" defaultExceptions="urn:d">
<moduleRef key="base" except="pb"/><moduleRef key="extra" include="w2" source="other.xml"/>
<moduleRef key="gone" mode="delete"/><moduleSpec ident="own"/><moduleSpec ident="old" mode="delete"/>
<moduleRef url="g.rng" prefix="g_"/><specGrpRef target="#g"/>
<specGrp xml:id="g">
  <elementRef key="e1" source="other.xml"/><elementRef key="lb" mode="delete"/>
  <classRef key="c1" source="other.xml" include="a"/><classRef key="att.styled" except="rend"/>
  <classRef key="model.marks" mode="delete"/>
  <macroRef key="m1" source="other.xml"/><macroRef key="macro.running" mode="delete"/>
  <dataRef key="d1" source="other.xml"/><dataRef key="teidata.count" mode="delete"/>
</specGrp>
<constraintDecl scheme="schematron" queryBinding="xslt3"/>
<classSpec ident="att.sorted" mode="change" validUntil="2040-01-01" prefix="c_"/>
<classSpec ident="k" module="own" type="atts"/>
<macroSpec ident="m" module="own" prefix="m_" validUntil="2040-01-01"/><macroSpec ident="m" mode="change"/>
<dataSpec ident="d" module="own" prefix="d_" validUntil="2040-01-01"/><dataSpec ident="d" mode="change"/>
<elementSpec ident="new" module="own"><content allowText="true" autoPrefix="false">
  <rng:ref name="n_p"/></content></elementSpec>
<elementSpec ident="hi" mode="change" ns="urn:h" prefix="h_" validUntil="2040-01-01">
  <classes mode="change"><memberOf key="model.inline" min="0" max="2"/>
    <memberOf key="att.common" mode="delete"/></classes>
  <content>
    <sequence minOccurs="0" maxOccurs="2" preserveOrder="false">
      <elementRef key="p" minOccurs="0" maxOccurs="2"/><elementRef name="head"/></sequence>
    <alternate minOccurs="0" maxOccurs="2"><macroRef key="m" minOccurs="0" maxOccurs="2"/><macroRef name="m"/>
      <classRef key="model.inline" expand="sequence" include="hi" minOccurs="0" maxOccurs="2"/>
      <classRef name="model.inline" except="hi"/></alternate>
    <interleave minOccurs="0" maxOccurs="2">
      <anyElement require="urn:r" except="urn:e" minOccurs="0" maxOccurs="2"/></interleave>
  </content>
  <constraintSpec ident="c" module="own" scheme="isoschematron"/><constraintSpec ident="c2"/>
  <constraintSpec ident="c2" mode="delete"/>
  <attList>
    <attDef ident="level" mode="change" usage="req" validUntil="2040-01-01">
      <defaultVal mode="delete">a</defaultVal>
      <valList mode="change" type="semi"><valItem ident="a" mode="delete"/>
      <valItem ident="c" validUntil="2040-01-01"/></valList></attDef>
    <attList org="choice"><attDef ident="a1" ns="urn:a"><datatype minOccurs="0" maxOccurs="2">
      <dataRef name="token" restriction="a" minOccurs="0" maxOccurs="2">
        <dataFacet name="length" value="1"/></dataRef>
      <dataRef key="d"/><dataRef ref="http://www.w3.org/2001/XMLSchema#int"/></datatype></attDef>
      <attDef ident="a2"><datatype autoPrefix="false"><rng:ref name="d_d"/></datatype></attDef></attList>
    <attRef class="att.common" key="n"/><attRef class="att.sorted" name="kind" mode="delete"/>
  </attList>
</elementSpec>
</schemaSpec>
"""
OTHER = """<moduleSpec ident="extra"/><elementSpec ident="w2" module="extra"/>
<elementSpec ident="w3" module="extra"/><elementSpec ident="e1"/>
<classSpec ident="c1" type="atts"><attList><attDef ident="a"/><attDef ident="b"/></attList></classSpec>
<macroSpec ident="m1"/><dataSpec ident="d1"/>"""


def test_what_the_table_calls_applied_has_an_effect(tmp_path):
    write(tmp_path / "source.xml", tei(SOURCE + '<elementSpec ident="g" module="gone"/>'))
    write(tmp_path / "other.xml", tei(OTHER))
    write(tmp_path / "g.rng", f'<grammar xmlns="{R[1:-1]}"><define name="a"><empty/></define></grammar>')

    def outcome(root):
        try:
            result = compile_file(write(tmp_path / "all.odd", etree.tostring(root)))
        except TeilintError:
            return None
        return result.compiled_odd(), [each.message for each in result.warnings]

    root = etree.fromstring(EVERYTHING)
    whole, effective = outcome(root), set()
    assert whole
    for number, node in enumerate(root.iter(T + "*")):
        is_selection = node.tag in SELECTING and node.getparent().tag in (T + "schemaSpec", T + "specGrp")
        form = IMPORT if node.get("url") else (SELECTING if is_selection else FORMS)[node.tag]
        for name in set(node.keys()) & form.applied:
            changed = deepcopy(root)
            del list(changed.iter(T + "*"))[number].attrib[name]
            if outcome(changed) != whole:
                effective.add((node.tag, is_selection, name))
    claimed = {(tag, tag == T + "moduleRef", n) for tag, f in FORMS.items() if T in tag for n in f.applied}
    claimed |= {(tag, True, name) for tag, form in SELECTING.items() for name in form.applied}
    claimed |= {(T + "moduleRef", True, name) for name in IMPORT.applied}
    assert sorted(claimed - effective) == []

"""The starter is complete in itself, and equal to TEI 4.10.2 within its cover."""

import importlib.util
import json
import re
from collections import defaultdict
from functools import cache

import pytest
from lxml import etree

from support import ROOT, SHARED, VAULT, jing, needs_jing, needs_shared, odd, tei, teilint, write

RELEASE = "4.10.2"
TEI = "{http://www.tei-c.org/ns/1.0}"
SCH = "{http://purl.oclc.org/dsdl/schematron}"
SPEC_TAGS = [TEI + kind + "Spec" for kind in ("element", "class", "macro", "data")]
PARSER = etree.XMLParser(collect_ids=False, remove_comments=True, remove_pis=True)
FILES = [
    etree.parse(path, PARSER)
    for path in sorted((ROOT / "validator/teilint/resources/tei/starter").glob("*.xml"))
]
SPECS = {spec.get("ident"): spec for file in FILES for spec in file.iter(*SPEC_TAGS)}
ELEMENTS = {name: spec.get("module") for name, spec in SPECS.items() if spec.tag == TEI + "elementSpec"}
MODULES = {spec.get("ident") for file in FILES for spec in file.iter(TEI + "moduleSpec")}

# What a body holds, and the rules that it breaks, each once.
RULE_CASES = [
    ("<p>Nothing to object to.</p>", []),
    ("<p><hi><p/></hi></p>", ["abstractModel-structure-p-in-ab-or-p"]),
    ("<ab><p/></ab>", ["abstractModel-structure-p-in-ab-or-p"]),
    *(
        (f"<p><{holder}><p/></{holder}></p>", [])
        for holder in (
            "cell",
            "exemplum",
            "figure",
            "item",
            "note",
            "q",
            "quote",
            "remarks",
            "said",
            "sp",
            "stage",
        )
    ),
    ("<p><x:note><p/></x:note></p>", ["abstractModel-structure-p-in-ab-or-p"]),
    ("<l><q><p/></q></l>", ["abstractModel-structure-p-in-l"]),
    ("<l><q><ab/></q></l>", ["abstractModel-structure-ab-in-l"]),
    ("<l><note><p/><ab/></note><figure><p/><ab/></figure></l>", []),
    ("<l><note><div/></note></l>", ["abstractModel-structure-div-in-l"]),
    ("<p><div/></p>", ["abstractModel-structure-div-in-ab-or-p"]),
    ("<ab><q><div/></q></ab>", ["abstractModel-structure-div-in-ab-or-p"]),
    ("<p><l><floatingText><body><div><p/><ab/></div></body></floatingText></l></p>", []),
    ("<l>a<q><l>b</l></q></l>", ["abstractModel-structure-l-in-l"]),
    ("<l>a<q><lg><gap/></lg></q></l>", ["abstractModel-structure-lg-in-l"]),
    ("<l>a<note><lg><l>b</l></lg></note></l>", []),
    ("<l><note><l>b</l></note><q><l>b</l></q></l>", []),
    ("<l><note><l>b</l></note><q><l>c</l></q></l>", ["abstractModel-structure-l-in-l"]),
    ("<lg><label>No verse</label></lg>", ["atleast1oflggapl"]),
    ("<lg><lg><stage><gap/></stage></lg></lg>", []),
    ('<list type="gloss"><item/></list>', ["gloss-list-must-have-labels"]),
    ('<list type="gloss"><label/><item/></list><list><item/></list>', []),
    ('<p><ref target="a.xml" cRef="1.2"/></p>', ["refAtts"]),
    ('<p><ref target="a.xml" targetLang="de"/><ref cRef="1.2"/></p>', []),
    ('<p><ref targetLang="de"/></p>', ["targetLang"]),
    ('<schemaSpec ident="s" targetLang="de" source=" a.xml "/><p source="a.xml b.xml"/>', []),
    ('<moduleRef key="core" source="a.xml b.xml"/>', ["only_1_ODD_source"]),
    ('<ab subtype="b"/>', ["subtypeTyped"]),
    ('<ab type="a" subtype="b"/><x:ab subtype="b"/>', []),
    ('<p generatedBy="bot"/>', ["CMC_generatedBy_within_post"]),
    ('<post generatedBy="bot"><p generatedBy="bot"/></post>', []),
    ('<pb xml:id="a"/><pb spanTo="#a"/>', ["spanTo-points-to-following"]),
    ('<pb spanTo="#nowhere"/>', ["spanTo-points-to-following"]),
    ('<pb spanTo="#a"/><pb xml:id="a" spanTo="other.xml#b"/>', []),
    ('<p><date calendar="c.xml"> </date></p>', ["calendar_attr_on_empty_element"]),
    ('<p><date calendar="c.xml" when="1865">MDCCCLXV</date></p>', []),
    *(
        (f'<p><date when="1865" {bound}="1865"/></p>', ["att-datable-w3c-when"])
        for bound in ("from", "to", "notBefore", "notAfter")
    ),
    ('<p><date from="1865" notBefore="1860"/></p>', ["att-datable-w3c-from"]),
    ('<p><date to="1865" notAfter="1870"/></p>', ["att-datable-w3c-to"]),
    ('<p><date from="1865" notAfter="1870"/><date notBefore="1860" to="1865"/></p>', []),
    ("<listPerson><person/></listPerson><listPerson><person/></listPerson><bibl/><bibl/>", []),
]


@cache
def released_specs():
    source = etree.parse(VAULT / RELEASE / "xml/tei/odd/p5subset.xml", PARSER)
    return {spec.get("ident"): spec for spec in source.iter(*SPEC_TAGS)}


@cache
def grammar_shape():
    spec = importlib.util.spec_from_file_location("grammar_shape", SHARED / "tools/grammar_shape.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def facts(node):
    """What a spec declares, less its prose, its rules and the attributes that repeat a default."""
    ignored = [
        TEI + tag for tag in ("desc", "gloss", "remarks", "exemplum", "listRef", "equiv", "constraintSpec")
    ]
    defaults = {("minOccurs", "1"), ("maxOccurs", "1"), ("usage", "opt"), ("mode", "add")}
    attributes = {pair for pair in node.items() if pair not in defaults and not pair[0].startswith("{")}
    children = [
        facts(child)
        for child in node
        if child.tag not in ignored and (child.tag != TEI + "classes" or len(child))
    ]
    return etree.QName(node).localname, sorted(attributes), (node.text or "").strip(), children


def rules(spec):
    """Ident and roles of each constraint, less those that only instantiate a pattern absent from 4.10.2."""
    return {
        constraint.get("ident"): [test.get("role") for test in tests]
        for constraint in spec.iter(TEI + "constraintSpec")
        if (tests := list(constraint.iter(SCH + "assert", SCH + "report")))
    }


def whole_cover(folder):
    """An ODD that selects every element of the starter by name, and pins no source."""
    names = defaultdict(list)
    for name, module in ELEMENTS.items():
        names[module].append(name)
    refs = "".join(f'<moduleRef key="{key}" include="{" ".join(names[key])}"/>' for key in names)
    text = odd(refs, modules="tei", source=None).replace('start="TEI"', 'start="TEI teiCorpus"')
    return write(folder / "cover.odd", text)


def compiled(customisation, source, folder):
    grammar = folder / f"{source}.rng"
    done = teilint("compile", customisation, "--tei-source", source, "--rng", grammar)
    assert done.returncode == 0, done.stderr
    return grammar


def shape_differences(customisation, folder):
    shape = grammar_shape()
    grammars = [shape.Grammar(compiled(customisation, source, folder)) for source in (RELEASE, "starter")]
    return list(shape.differences(*grammars))


def test_everything_is_declared_once_in_a_declared_module():
    assert sum(1 for file in FILES for _ in file.iter(*SPEC_TAGS)) == len(SPECS)
    assert {spec.get("module") for spec in SPECS.values()} == MODULES


def test_everything_has_a_description():
    described = [node for file in FILES for node in file.iter(*SPEC_TAGS, TEI + "attDef", TEI + "moduleSpec")]
    assert len(described) > len(SPECS)
    assert [node.get("ident") for node in described if not node.findtext(TEI + "desc", "").strip()] == []


def test_it_compiles_alone_and_every_element_is_reachable(tmp_path):
    grammar = etree.parse(compiled(whole_cover(tmp_path), "starter", tmp_path))
    assert {node.get("name") for node in grammar.iter("{http://relaxng.org/ns/structure/1.0}element")} == set(
        ELEMENTS
    )


@needs_jing
def test_jing_loads_its_grammar(tmp_path):
    grammar = compiled(whole_cover(tmp_path), "starter", tmp_path)
    assert jing(grammar, write(tmp_path / "text.xml", tei("<p>Some <hi>words</hi>.</p>"))) == ""


@needs_shared
def test_each_spec_has_the_facts_and_rules_of_the_release():
    for name, spec in SPECS.items():
        assert facts(spec) == facts(released_specs()[name]), name
        assert rules(spec) == rules(released_specs()[name]), name


@needs_shared
def test_no_class_macro_or_datatype_that_it_needs_is_missing():
    references = [TEI + tag for tag in ("memberOf", "classRef", "macroRef", "dataRef")]
    lacking = {node.get("key") for file in FILES for node in file.iter(*references)} - {None, *SPECS}
    assert [name for name in lacking if released_specs()[name].get("module") in MODULES] == []


@needs_shared
def test_its_sentences_are_not_those_of_the_release():
    def phrases(spec):
        sentences = spec.iter(TEI + "desc", SCH + "assert", SCH + "report")
        for words in (re.findall(r"\w+", "".join(node.itertext()).lower()) for node in sentences):
            yield from (" ".join(words[start : start + 6]) for start in range(len(words) - 5))

    for name, spec in SPECS.items():
        assert set(phrases(spec)) & set(phrases(released_specs()[name])) == set(), name


def test_the_whole_cover_gives_the_grammar_of_the_release(vault, tmp_path):
    assert shape_differences(whole_cover(tmp_path), tmp_path) == []


@pytest.mark.parametrize(
    "stage", ["1-minimal", "2-elements", "3-attributes", "4-class", "5-animalName", "6-final"]
)
def test_the_tutorial_gives_the_grammar_of_the_release(vault, tmp_path, stage):
    assert shape_differences(SHARED / "cases/tbe" / f"{stage}.odd", tmp_path) == []


def test_every_rule_has_a_case_that_breaks_it():
    declared = {ident for spec in SPECS.values() for ident in rules(spec)}
    assert declared == {ident for _, broken in RULE_CASES for ident in broken}


@pytest.mark.parametrize("source", ["starter", RELEASE])
def test_the_same_rules_fire(source, request, tmp_path):
    if source == RELEASE:
        request.getfixturevalue("vault")
    paths = [write(tmp_path / f"{n:02}.xml", tei(body)) for n, (body, _) in enumerate(RULE_CASES)]
    done = teilint(
        "check", "--odd", whole_cover(tmp_path), "--tei-source", source, "--format", "json", *paths
    )
    assert done.returncode == 1, done.stderr
    for report, (body, broken) in zip(json.loads(done.stdout)["files"], RULE_CASES, strict=True):
        fired = [(f["rule"], f["severity"]) for f in report["findings"] if f["source"] == "schematron"]
        assert fired == [
            (rule, "warning" if rule.startswith("att-datable") else "error") for rule in broken
        ], body

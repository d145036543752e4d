import pytest
from lxml import etree

from support import SAMPLES
from teilint.findings import TeilintError
from teilint.namespaces import RELAXNG, XML, join
from teilint.reference import facts
from teilint.reference.entries import Reference


def as_written(rng):
    """Each element's children, attributes and whether it takes text, read afresh from the RELAX NG file."""
    root = etree.fromstring(rng)
    defines = {node.get("name"): node for node in root.iter(f"{{{RELAXNG}}}define")}

    def name_of(node, usual):
        if (name := node.get("name")) is not None:
            return join(XML, name[4:]) if name.startswith("xml:") else join(usual, name)
        inner = node.find(f"{{{RELAXNG}}}name")
        return None if inner is None else join(inner.get("ns"), inner.text)

    found = {}
    for element in root.iter(f"{{{RELAXNG}}}element"):
        children, attributes, text, seen, pending = set(), set(), False, set(), list(element)
        while pending:
            node = pending.pop()
            kind = etree.QName(node).localname
            if kind == "element":
                children.add(name_of(node, root.get("ns")))
            elif kind == "attribute":
                attributes.add(name_of(node, ""))
            elif kind == "ref" and node.get("name") not in seen:
                seen.add(node.get("name"))
                pending += defines[node.get("name")]
            else:
                text |= kind in ("text", "data", "value")
                pending += node
        found[name_of(element, root.get("ns"))] = (children - {None}, attributes - {None}, text)
    found.pop(None, None)
    return found


def assert_true_to_the_grammar(project):
    compiler = project.compiler()
    customisation = compiler.customisation()
    reference = Reference(customisation, compiler.grammar(customisation), customisation.source)
    written = as_written(customisation.rng(annotated=False))
    names = {subject.label: name for name, subject in reference.elements.items()}
    assert set(names.values()) == set(written)
    for name, (children, attributes, text) in written.items():
        entry = reference.entry(reference.elements[name])
        assert {names[label] for labels in entry.children.values() for label in labels} == children
        parents = {names[label] for labels in entry.parents.values() for label in labels}
        assert parents == {parent for parent, holds in written.items() if name in holds[0]}
        assert {use.name for use in entry.attributes} == attributes
        assert entry.text == text


@pytest.mark.parametrize("sample", ["alice.odd", "reading.odd"])
def test_the_samples_entries_agree_with_their_grammars(opened, sample):
    assert_true_to_the_grammar(opened(SAMPLES / sample))


def test_the_entries_of_tei_lite_agree_with_its_grammar(opened, vault):
    assert_true_to_the_grammar(opened("tei_lite"))


def new(content="<empty/>", rest="", ident="new"):
    return (
        f'<elementSpec ident="{ident}" ns="urn:x" mode="add"><content>{content}</content>{rest}'
        '<classes><memberOf key="model.hiLike"/></classes></elementSpec>'
    )


def outline(steps):
    return [line for step in steps for line in (step["text"], *(f"  {x}" for x in outline(step["steps"])))]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<empty/>", ["Nothing: it is empty."]),
        ("<textNode/>", ["Text."]),
        ('<macroRef key="macro.phraseSeq"/>', ["Text and the elements below, in any order and number."]),
        (
            '<valList type="closed"><valItem ident="a"/><valItem ident="b"/></valList>',
            ['Text that is "a" or "b".'],
        ),
        ('<elementRef key="p" maxOccurs="unbounded"/>', ["One or more <p>."]),
        ('<anyElement require="urn:y" minOccurs="0"/>', ["At most one element of urn:y."]),
        (
            '<sequence><elementRef key="head" minOccurs="0"/><elementRef key="persName"/>'
            '<alternate><elementRef key="p"/><elementRef key="l"/></alternate></sequence>',
            ["In this order:", "  optionally <head>", "  one of <p> or <l>"],
        ),
        (
            '<sequence preserveOrder="false"><elementRef key="p"/><elementRef key="l"/></sequence>',
            ["In any order:", "  <p>", "  <l>"],
        ),
    ],
)
def test_content_models_are_put_in_words(project, content, expected):
    assert outline(project(new(content)).explain("x:new")["content"]) == expected


def test_macros_that_double_one_another_give_a_short_outline(project):
    macros = "".join(
        f'<macroSpec ident="m{n}" mode="add"><content><sequence><macroRef key="m{n + 1}"/>'
        f'<elementRef key="l"/><macroRef key="m{n + 1}"/></sequence></content></macroSpec>'
        for n in range(14)
    )
    last = '<macroSpec ident="m14" mode="add"><content><elementRef key="p"/></content></macroSpec>'
    lines = outline(project(new('<macroRef key="m0"/>') + macros + last).explain("x:new")["content"])
    assert len(lines) < 400
    assert lines[-1].strip() == "more than can be shown here"


def test_attributes_are_told_as_the_grammar_has_them(project):
    attributes = """<attList>
      <attList org="choice"><attDef ident="a" usage="req"/><attDef ident="b" usage="req"/></attList>
      <attDef ident="pair" usage="req">
        <datatype minOccurs="2" maxOccurs="3"><dataRef name="boolean"/></datatype></attDef>
      <attDef ident="semi"><datatype><dataRef key="teidata.enumerated"/></datatype>
        <valList type="semi"><valItem ident="one"><desc>The first.</desc></valItem></valList></attDef>
      <attDef ident="shut"><valList type="closed"><valItem ident="x"/></valList>
        <defaultVal>x</defaultVal></attDef>
    </attList>"""
    answer = project(new(rest=attributes)).explain("x:new")
    uses = {use["label"]: use for use in answer["attributes"]}
    assert [label for label, use in uses.items() if use["required"]] == ["pair"]
    assert answer["attribute_notes"] == ["It needs exactly one of these: @a; @b."]
    assert uses["a"]["accepts"] == "any text"
    assert uses["pair"]["accepts"].startswith("2 to 3 values, separated by spaces")
    assert uses["semi"]["accepts"] == "a suggested value or one word, without spaces"
    assert (uses["semi"]["closed"], uses["semi"]["values"][0]["about"]["description"]) == (
        False,
        "The first.",
    )
    assert (uses["shut"]["closed"], uses["shut"]["default"]) == (True, "x")


def test_a_rule_is_listed_for_the_elements_that_its_context_selects(project):
    odd = project(
        """<constraintSpec ident="far" scheme="schematron"><constraint>
        <sch:rule context="tei:lg/tei:l[tei:p | tei:q] | tei:div/@type" role="warn">
        <sch:report test="@n">No <sch:value-of select="@n"/>.</sch:report></sch:rule>
        </constraint></constraintSpec>"""
    )
    found = {
        name: [r for r in odd.explain(name)["rules"] if r["ident"] == "far"]
        for name in ("l", "div", "lg", "p")
    }
    assert [name for name, rules in found.items() if rules] == ["l", "div"]
    assert (found["l"][0]["severity"], found["l"][0]["message"]) == ("warning", "No […].")


def test_changes_are_differences_from_tei(project):
    odd = project(
        """<elementSpec ident="quote" mode="change"><altIdent>citation</altIdent>
        <content><textNode/></content>
        <attList><attDef ident="n" mode="delete"/><attDef ident="type" mode="change" usage="req"/>
        <attDef ident="mood" ns="urn:x"/></attList></elementSpec>"""
    )
    texts = [change["text"] for change in odd.explain("citation")["changes"]]
    assert texts[:3] == [
        "It is renamed: TEI calls it quote.",
        "Its content model is replaced.",
        "Attributes added: @x:mood.",
    ]
    assert "@n," in texts[3]
    assert texts[4:] == ["@type is now required."]
    assert odd.explain("quote")["label"] == "citation"


def test_the_whole_of_tei_has_no_changes(opened, vault):
    odd = opened("tei_all")
    assert [odd.explain(name)["changes"] for name in ("div", "att.datable")] == [[], []]


def test_descriptions_follow_doclang_and_fall_back_to_english(project):
    descriptions = '<desc xml:lang="en">New.</desc><desc xml:lang="de">Neu.</desc>'
    odd = project(new(rest=descriptions), edit=lambda text: text.replace("start=", 'docLang="de" start='))
    assert odd.explain("x:new")["about"] == {"gloss": "", "description": "Neu.", "language": "de"}
    assert odd.explain("p")["about"]["description"] == project().explain("p")["about"]["description"] != ""


def test_an_odd_past_the_limit_is_refused(project, monkeypatch):
    monkeypatch.setattr(facts, "MOST_PAIRS", 100)
    with pytest.raises(TeilintError, match="too large for a reference"):
        project().explain("p")

import itertools
import re
from functools import reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odd.workbench import attributes, build, change, compile_file, content, document, holds, parsed
from support import jing, needs_jing, write
from teilint.relaxng.engine.validate import Validator
from teilint.relaxng.syntax.simplify import read_grammar
from teilint.resources import Resolver

RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"'
MARKS = '<classRef key="model.marks" expand="sequence"/>'
SEMI = '<valList type="semi"><valItem ident="1"/></valList>'


@pytest.mark.parametrize(
    ("model", "valid", "invalid"),
    [
        ('<classRef key="model.marks" expand="sequence"/>', ["<lb/><pb/>"], ["<lb/>", "<pb/><lb/>"]),
        ('<classRef key="model.marks" expand="sequenceRepeatable"/>', ["<lb/><lb/><pb/>"], ["<pb/>"]),
        ('<rng:ref name="model.marks_sequenceOptional"/>', ["", "<pb/>"], ["<pb/><lb/>"]),
        ('<classRef key="model.inline" except="lb"/>', ["<pb/>", "<hi/>"], ["<lb/>"]),
        ('<classRef key="model.inline" include="lb"/>', ["<lb/>"], ["<pb/>", "<hi/>"]),
        ('<interleave><elementRef key="lb"/><elementRef key="pb"/></interleave>', ["<pb/><lb/>"], ["<lb/>"]),
        (f"<interleave>{MARKS}</interleave>", ["<pb/><lb/>", "<lb/><pb/>"], ["<lb/>", "<lb/><pb/><lb/>"]),
        (
            f'<sequence preserveOrder="false">{MARKS}<elementRef key="hi"/></sequence>',
            ["<pb/><hi/><lb/>"],
            ["<pb/><hi/>"],
        ),
        (
            '<rng:interleave><classRef key="model.marks" expand="sequenceRepeatable"/></rng:interleave>',
            ["<pb/><lb/><pb/>"],
            ["<pb/><pb/>"],
        ),
        (f"<interleave><sequence>{MARKS}</sequence></interleave>", ["<lb/><pb/>"], ["<pb/><lb/>"]),
        ('<interleave><rng:ref name="model.marks_sequence"/></interleave>', ["<lb/><pb/>"], ["<pb/><lb/>"]),
        ('<sequence><classRef key="att.common"/><elementRef key="lb"/></sequence>', ["<lb/>"], [""]),
        ('<sequence><elementRef key="who"/><elementRef key="lb"/></sequence>', ["<lb/>"], ["<who/><lb/>"]),
        ('<alternate><elementRef key="who"/><elementRef key="lb"/></alternate>', ["<lb/>"], [""]),
        ('<valList type="closed"><valItem ident="yes"/></valList>', ["yes"], ["no"]),
        ('<anyElement require="urn:x"/>', ['<x:a b="1"><c xmlns="urn:y"/></x:a>'], ['<c xmlns="urn:y"/>']),
        ("<anyElement/>", ["<x:a/>"], ["<lb/>", "<x:a><lb/></x:a>"]),
        ('<anyElement except="x:a"/>', ["<x:b/>", "<other/>"], ["<x:a/>"]),
        ('<rng:element name="x:a"><rng:ref name="lb"/></rng:element>', ["<x:a><lb/></x:a>"], ["<x:a/>"]),
        ("<?NameList?>", ["<p><lb/></p>", "<lb/>"], ["<who/>"]),
    ],
)
def test_content_models(tmp_path, model, valid, invalid):
    result = build(tmp_path, content("p", model))
    holds(result, [f"<p>{each}</p>" for each in valid], [f"<p>{each}</p>" for each in invalid])


@pytest.mark.parametrize(
    ("datatype", "valid", "invalid"),
    [
        (
            '<datatype minOccurs="2" maxOccurs="3"><dataRef key="teidata.count"/></datatype>',
            ["1 2"],
            ["1", "1 2 3 4"],
        ),
        ('<datatype minOccurs="0"><dataRef name="integer"/></datatype>', ["", "1"], ["1 2"]),
        ('<datatype><rng:ref name="data.count"/></datatype>', ["1", "a"], []),
        ('<datatype><dataRef key="teidata.word" restriction="a.*"/></datatype>', ["ab"], ["b", "a b"]),
        (
            '<datatype maxOccurs="2"><rng:list><rng:data type="integer"/></rng:list></datatype>',
            ["1 2"],
            ["a"],
        ),
        ('<datatype maxOccurs="unbounded"><rng:text/></datatype>', ["", "a b"], []),
        (SEMI, ["1", "a"], ["2"]),
        (f'<datatype><rng:ref name="data.enumerated"/></datatype>{SEMI}', ["1", "a"], ["a b"]),
        (f'<datatype maxOccurs="2"><rng:ref name="data.enumerated"/></datatype>{SEMI}', ["1 a"], ["a b c"]),
        (f'<datatype><dataRef key="data.word"/></datatype>{SEMI}', ["1", "2"], []),
        (f'<datatype maxOccurs="unbounded"><dataRef key="data.word"/></datatype>{SEMI}', ["1 2"], []),
        (f'<datatype><dataRef key="nothing"/></datatype>{SEMI}', ["1"], ["2"]),
    ],
)
def test_datatypes(tmp_path, datatype, valid, invalid):
    result = build(tmp_path, attributes("p", f'<attDef ident="k">{datatype}</attDef>'))
    holds(result, [f'<p k="{each}"/>' for each in valid], [f'<p k="{each}"/>' for each in invalid])


def test_counts_on_a_membership(tmp_path):
    specs = change("lb", '<classes><memberOf key="model.marks" min="2" max="3"/></classes>')
    result = build(tmp_path, specs + content("p", '<classRef key="model.marks"/>'))
    holds(result, ["<p><lb/><lb/></p>", "<p><pb/></p>"], ["<p/>", "<p><lb/></p>"])


def test_nested_counts_add_up(tmp_path):
    model = '<sequence minOccurs="0" maxOccurs="1000"><elementRef key="pb"/>' * 3 + "</sequence>" * 3
    assert build(tmp_path, content("p", model)).rng().count(b"<optional>") < 3050


def test_descriptions_follow_the_documentation_language(tmp_path):
    result = build(tmp_path, head='start="doc" source="source.xml" docLang="fr"')
    assert "une étiquette" in result.rng().decode()
    assert b"(paragraph) holds prose" in result.rng()
    assert not re.search(b"a label", result.rng())
    assert not re.search(b"documentation>|sch:", result.rng(annotated=False))


def imported(folder):
    write(folder / "lib" / "shape.rng", f'<element {RNG} name="dot"><empty/></element>')
    write(
        folder / "lib" / "parts.rng",
        f'<grammar {RNG}><define name="p"><element name="old"><empty/></element></define>'
        '<define name="size"><optional><attribute name="size"/></optional></define></grammar>',
    )
    write(
        folder / "lib" / "art.rng",
        f'<grammar {RNG} ns="urn:x"><start><ref name="art"/></start><include href="parts.rng">'
        '<define name="p"><externalRef href="shape.rng"/></define></include>'
        '<define name="art"><element name="art"><ref name="p"/></element></define></grammar>',
    )


@pytest.mark.parametrize(("own", "theirs"), [("", ""), ("tei_", ""), ("", "art_")])
def test_an_imported_grammar_extends_classes(tmp_path, own, theirs):
    imported(tmp_path)
    specs = (
        f'<moduleRef url="lib/art.rng" prefix="{theirs}"><content>'
        f'<rng:define name="{own}model.marks" combine="choice"><rng:ref name="{theirs}art"/></rng:define>'
        f'<rng:define name="{own}att.styled.attributes" combine="interleave"><rng:ref name="{theirs}size"/>'
        "</rng:define></content></moduleRef>"
    )
    result = build(tmp_path, specs, head=f'start="doc" source="source.xml" prefix="{own}"')
    for each in (result, compile_file(write(tmp_path / "elsewhere" / "compiled.odd", result.compiled_odd()))):
        holds(
            each,
            ['<p size="1"><x:art><x:dot/></x:art></p>'],
            ["<p><x:art><x:old/></x:art></p>", "<p><x:art><p/></x:art></p>", "<x:dot/>"],
        )


ANYTHING = (
    "<macroSpec ident='macro.any'><content><rng:element><rng:anyName/><rng:ref name='macro.attributes'/>"
    "</rng:element></content></macroSpec><macroSpec ident='macro.attributes'><content><rng:zeroOrMore>"
    "<rng:attribute><rng:anyName/></rng:attribute></rng:zeroOrMore></content></macroSpec>"
)
FOREIGN = (
    '<elementSpec ident="a" ns="urn:x"><classes><memberOf key="att.common"/><memberOf key="model.inline"/>'
    "</classes></elementSpec>"
)
LISTED = '<attDef ident="to"><datatype maxOccurs="unbounded"><dataRef name="IDREF"/></datatype></attDef>'
TWIN = '<rng:element name="p"><rng:attribute name="xml:id"/></rng:element>'
LONG = "".join(f'<valItem ident="v{number}"/>' for number in range(20_000))


@needs_jing
@pytest.mark.parametrize(
    ("specs", "valid"),
    [
        (
            FOREIGN + content("head", "<anyElement/>"),
            '<head><x:a any="1" xml:id="c"><x:a xml:id="d"/></x:a></head><p><x:a xml:id="a"/></p>',
        ),
        (
            ANYTHING + content("head", '<macroRef key="macro.any"/>'),
            '<head><p any="1" xml:id="c"/></head><p xml:id="a"/>',
        ),
        (attributes("p", LISTED) + content("head", TWIN), '<head><p xml:id="a"/></head><p to="a b"/>'),
        (
            attributes("p", f'<attDef ident="k"><valList type="closed">{LONG}</valList></attDef>'),
            '<p k="v19999"/>',
        ),
    ],
    ids=["anyElement", "anyName", "misplaced", "long list"],
)
def test_jing_loads_what_would_clash(tmp_path, specs, valid):

    grammar = write(tmp_path / "out.rng", build(tmp_path, specs).rng())
    assert jing(grammar, write(tmp_path / "valid.xml", document(valid))) == ""
    twice = write(tmp_path / "twice.xml", document('<p><hi xml:id="b"/><hi xml:id="b"/></p>'))
    assert "already been defined" in jing(grammar, twice)


@pytest.mark.parametrize(
    ("body", "is_valid"),
    [
        ('<head><x:a xml:id="c" any="1">text</x:a></head><p><x:a xml:id="d" n="1"/></p>', True),
        ('<head><x:a xml:id="c"/></head><p xml:id="c"/>', False),
        ('<head><x:a xml:id="c"><lb/></x:a></head><p/>', False),
        ('<p><x:a any="1"/></p>', False),
    ],
)
def test_a_wildcard_admits_a_declared_element_with_its_identifier(tmp_path, body, is_valid):
    result = build(tmp_path, FOREIGN + content("head", "<anyElement/>"))
    validator = Validator(read_grammar(parsed(result.rng()), Resolver(offline=True)).grammar)
    assert (not validator.validate(parsed(document(body).encode())).findings) == is_valid


COUNTS = st.sampled_from([(1, 1), (0, 1), (0, None), (1, None), (2, None), (0, 2), (2, 3)])
MODELS = st.recursive(
    st.tuples(st.sampled_from(["lb", "pb"]), COUNTS),
    lambda inner: st.tuples(
        st.sampled_from(["sequence", "alternate"]), COUNTS, st.lists(inner, min_size=1, max_size=2)
    ),
    max_leaves=4,
)


LONGEST = 4


def joined(first, second):
    return {a + b for a in first for b in second if len(a + b) <= LONGEST}


def markup_and_words(model):
    """The model in ODD, and each short sequence of children that it allows, by their initials."""
    kind, (least, most), *rest = model
    counts = f'minOccurs="{least}" maxOccurs="{most or "unbounded"}"'
    markup, once = f'<elementRef key="{kind}" {counts}/>', {kind[0]}
    if rest:
        markups, parts = zip(*map(markup_and_words, rest[0]), strict=True)
        markup = f"<{kind} {counts}>{''.join(markups)}</{kind}>"
        once = reduce(set.union if kind == "alternate" else joined, parts)
    times = range(least, (most or LONGEST) + 1)
    return markup, set().union(*(reduce(joined, [once] * count, {""}) for count in times))


@settings(max_examples=60)
@given(MODELS)
def test_a_content_model_allows_exactly_its_sequences(tmp_path, model):

    markup, words = markup_and_words(model)
    result = build(tmp_path, content("p", markup))
    again = compile_file(write(tmp_path / "compiled.odd", result.compiled_odd()))
    assert again.rng() == result.rng()
    # libxml2 backtracks for minutes over nested counts, so our own validator judges here.
    validator = Validator(read_grammar(parsed(result.rng()), Resolver(offline=True)).grammar)
    for length in range(LONGEST + 1):
        for letters in itertools.product("lp", repeat=length):
            body = "".join(f"<{letter}b/>" for letter in letters)
            findings = validator.validate(parsed(document(f"<p>{body}</p>").encode())).findings
            assert (not findings) == ("".join(letters) in words), letters

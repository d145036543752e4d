import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammars import grammar
from teilint.conformance.values import lexical
from teilint.conformance.values.comparison import ValueComparison
from teilint.relaxng.datatypes.builtin import BUILTINS
from teilint.relaxng.datatypes.datatype import datatype
from teilint.relaxng.datatypes.matcher import matcher
from teilint.relaxng.engine.derivatives import Derivatives

WORD = r'xsd:token { pattern = "[^\p{C}\p{Z}]+" }'
POINTERS = r'list { xsd:anyURI { pattern = "\S+" }+ }'
DATES = "xsd:date | xsd:gYear | xsd:gYearMonth"


def side(value):
    schema = grammar(f"element a {{ attribute b {{ {value} }} }}")
    return Derivatives(schema.builder), schema.content(schema.start).parts[0]


def compared(narrow, wide):
    (mine, first), (theirs, second) = side(narrow), side(wide)
    result = ValueComparison(mine, theirs).inclusion(first, second)
    for example in result.examples:
        assert mine.accepts_text(first, example) and not theirs.accepts_text(second, example)
    return result


def pattern(source, name="token"):
    return f'xsd:{name} {{ pattern = "{source}" }}'


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        ('"a" | "b"', WORD),
        ("xsd:integer", WORD),
        ("xsd:language", "xsd:NCName"),
        ("xsd:byte", "xsd:int"),
        ("xsd:positiveInteger", "xsd:double"),
        ('xsd:integer { minExclusive = "-1" }', "xsd:nonNegativeInteger"),
        (
            'xsd:decimal { minInclusive = "0.1" maxExclusive = "1" }',
            'xsd:double { minInclusive = "0" maxInclusive = "1" }',
        ),
        ('xsd:date { minInclusive = "1800-01-01" }', DATES),
        (pattern("1[5-9][0-9]{2}(-(0[1-9]|1[0-2]))?"), DATES),
        (pattern("https?://.+", "anyURI"), "xsd:anyURI"),
        (pattern(r"https?://\S+", "anyURI"), POINTERS),
        (pattern("#[a-z]+( #[a-z]+)*"), POINTERS),
        ("list { xsd:anyURI+ }", POINTERS),
        ('list { ("a" | "b"), "c"? }', f"list {{ {WORD}+ }}"),
        (pattern("[a-z]{2,3}"), 'xsd:token { maxLength = "3" }'),
        ('xsd:integer "1"', "xsd:positiveInteger"),
        (pattern("[ab]"), '"a" | "b"'),
    ],
)
def test_proved(narrow, wide):
    assert compared(narrow, wide).proved


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        ("text", WORD),
        ("xsd:NCName", WORD),  # U+06DD is a name character in XML, and a format character in Unicode.
        ('"a" | "b c"', WORD),
        ('"a"', 'string "a"'),
        (pattern(r"\d+"), "xsd:integer"),
        (pattern("[0-9]{4}"), DATES),
        (pattern("19[0-9]{2}-02-2[0-9]"), DATES),
        (pattern(r"\S+"), WORD),
        ("xsd:int", "xsd:short"),
        ('xsd:decimal { maxInclusive = "1.01" }', 'xsd:double { maxInclusive = "1" }'),
        ("xsd:anyURI", POINTERS),
        ("list { xsd:integer+ }", "list { xsd:integer, xsd:integer? }"),
        ('xsd:integer "1"', '"1"'),
        ("xsd:integer?", "xsd:integer"),
        ("xsd:NCName", 'xsd:NCName - "zebra"'),
    ],
)
def test_refuted_with_an_example(narrow, wide):
    result = compared(narrow, wide)
    assert result.examples and not result.proved


def test_what_cannot_be_decided_is_not_guessed():
    assert compared(pattern(r"0\.[0-9]+"), 'xsd:double { maxInclusive = "1" }') == (False, ())


PIECES = [
    "0",
    "1",
    "02",
    "29",
    "1900",
    "2000",
    "-",
    "+",
    ".",
    ":",
    "a",
    "e",
    "Z",
    "T",
    "P",
    "/",
    "#",
    "%",
    " ",
    "é",
]
texts = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)


@pytest.mark.parametrize("name", sorted(BUILTINS))
@settings(max_examples=25)
@given(st.lists(texts, min_size=8, max_size=8))
def test_the_expressions_enclose_the_datatype(name, candidates):
    kind, sure = datatype(name), lexical.expression(name, sure=True)
    for text in map(kind.normalise, [*candidates, kind.builtin.example]):
        if kind.value(text) is None:
            assert sure is None or not matcher(sure).matches(text)
        else:
            assert matcher(lexical.expression(name, sure=False)).matches(text)


TYPES = [
    '"1"',
    'string "a"',
    "xsd:integer",
    "xsd:byte",
    "xsd:decimal",
    "xsd:NCName",
    "xsd:anyURI",
    "xsd:gYear",
    WORD,
]
TYPES += [
    pattern("[0-9]+"),
    pattern("a|1", "string"),
    'xsd:token { minLength = "2" }',
    'xsd:int { maxExclusive = "9" }',
]
values = st.builds(
    lambda form, options: form.format(" | ".join(options)),
    st.sampled_from(["{}", "{}", "({})?", "list {{ ({})+ }}", "list {{ ({0}), ({0})? }}"]),
    st.lists(st.sampled_from(TYPES), min_size=1, max_size=2),
)


@settings(max_examples=150)
@given(values, values, st.lists(texts, min_size=20, max_size=20))
def test_no_text_contradicts_a_proof(narrow, wide, candidates):
    (mine, first), (theirs, second) = side(narrow), side(wide)
    if compared(narrow, wide).proved:
        for text in [*candidates, "a", " a", "1 1", "01", ""]:
            assert theirs.accepts_text(second, text) or not mine.accepts_text(first, text)

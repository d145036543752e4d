import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.relaxng.datatypes.datatype import DatatypeError, datatype
from teilint.relaxng.datatypes.matcher import matcher
from teilint.relaxng.datatypes.samples import samples
from teilint.relaxng.names import NameClass


@pytest.mark.parametrize(
    ("name", "facets", "good", "bad"),
    [
        (
            "date",
            {},
            ["1904-02-29", " -0044-03-15 ", "1865-11-26-14:00"],
            ["1900-02-29", "0000-01-01", "65-1-1"],
        ),
        ("date", {"minInclusive": "1800-01-01"}, ["1800-01-01"], ["1799-12-31", "1800-01-01Z"]),
        ("dateTime", {}, ["1865-11-26T23:59:60.5Z"], ["1865-11-26T12:00", "1865-11-26T24:00:00"]),
        ("duration", {"maxExclusive": "P1M"}, ["P27D", "-P2Y"], ["P28D", "P1M", "P", "P1W"]),
        ("decimal", {"totalDigits": "3", "fractionDigits": "1"}, ["012.50", "100"], ["1.25", "1000", "1e1"]),
        ("double", {"minInclusive": "0", "maxInclusive": "1"}, ["1e-3", "-0"], ["NaN", "1.1", "inf"]),
        ("integer", {}, ["9" * 5000], ["1_000", "\u0661", "1\u00a0"]),
        ("float", {}, ["1e99"], ["+INF"]),
        ("NCName", {}, ["é1", "_a.b"], ["1a", "a:b", "", "\u0301a"]),
        ("token", {"length": "3"}, [" a  b "], ["a b c"]),
        ("NMTOKENS", {"maxLength": "2"}, ["abc def"], ["a b c", ""]),
        (
            "anyURI",
            {},
            ["", "a b", "é", "#x[1]", "http://[::1]/"],
            ["a#b#c", "%zz", "http://", "1a:b", "a[1]"],
        ),
    ],
)
def test_values(name, facets, good, bad):
    kind = datatype(name, tuple(facets.items()))
    assert [text for text in good + bad if kind.value(text) is not None] == good
    assert kind.value(next(samples(kind), good[0])) is not None


@pytest.mark.parametrize(
    ("source", "good", "bad"),
    [
        (r"[^\S\n]", " \t", "a\n"),
        (r"[\D\W]", "a!", "1"),
        (r"[\n-\r]", "\n\r", "\t-"),
        (r"\w", "a1é$", "_- "),
        (r"\s", " ", "\u00a0"),
        (r"[a-z-[aeiou]]", "b", "aB"),
        (r"[^a-[b]]", "c", "ab"),
        (r"\p{IsGreek}|\p{Lu}", "λÉ", "é"),
        (r"[\i-[:]]", "a_", ":1"),
        (r"$|^", "$^", "a"),
    ],
)
def test_character_classes(source, good, bad):
    assert "".join(filter(matcher(source).matches, good + bad)) == good


@pytest.mark.parametrize(
    "source", ["a+?", "(?:a)", "(a", "a)", "[]", "[z-a]", r"\b", "a{2,1}", r"\p{IsElvish}"]
)
def test_what_is_no_xsd_expression_is_refused(source):
    with pytest.raises(DatatypeError, match="cannot be used"):
        datatype("token", (("pattern", source),))


def test_a_pattern_that_stalls_backtracking_gets_an_answer():
    assert not matcher("(a+)+b").matches("a" * 10_000)


expressions = st.recursive(
    st.sampled_from(["a", "b", "[ab]", "[^a]", ".", "()"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from(["", "|"]), inner)
        | st.builds("({}{})".format, inner, st.sampled_from(["?", "*", "+", "{2}", "{0,2}", "{2,}", "{0}"]))
    ),
    max_leaves=5,
)


@given(expressions, st.lists(st.text("abc", max_size=5), min_size=5))
def test_matching_agrees_with_python(source, texts):
    assert [matcher(source).matches(t) for t in texts] == [bool(re.fullmatch(source, t)) for t in texts]


NAMES = ["a", "b", "{x}a", "{x}b", "{y}a"]
name_classes = st.builds(
    NameClass, st.booleans(), st.frozensets(st.sampled_from(["", "x"])), st.frozensets(st.sampled_from(NAMES))
)


@given(name_classes, name_classes)
def test_name_classes_behave_as_sets(first, second):
    universe = [*NAMES, "z", "{x}z", "{z}z"]
    one, two = (set(filter(names.holds, universe)) for names in (first, second))
    assert set(filter(first.union(second).holds, universe)) == one | two
    assert set(filter(first.minus(second).holds, universe)) == one - two
    assert first.overlaps(second) == bool(one & two)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.lint.odd.name_tests import name_tests
from teilint.schematron.xpath import grouped


def names(expression):
    return [test.name for test in name_tests(grouped(expression))]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("div div div", "div div"),
        ("* div * or . div 2", ""),
        ("@name | attribute::date | ancestor::text", "text"),
        ("name(text()) = 'p'", ""),
        ("for $a in list return item", "list item"),
        ("if (p) then l else lg", "p l lg"),
        ("@when castable as xs:date and date", "date"),
        ("$other//item[label] or head", "head"),
        ("doc('a.xml')/list = current()/item", "item"),
    ],
)
def test_names(expression, expected):
    assert names(expression) == expected.split()


NAMES = st.sampled_from(["div", "and", "or", "p", "to", "is", "mod", "tei:p"])
OPERATORS = st.sampled_from(["div", "and", "or", "/", "//", "|", "=", "*", "except", ","])


def joined(inner):
    both = st.tuples(inner, OPERATORS, inner).map(
        lambda p: (f"({p[0][0]}) {p[1]} {p[2][0]}", p[0][1] + p[2][1])
    )
    filtered = st.tuples(NAMES, inner).map(lambda p: (f"{p[0]}[{p[1][0]}]", [p[0], *p[1][1]]))
    return both | filtered


LEAVES = NAMES.map(lambda name: (name, [name])) | NAMES.map(lambda name: (f"@{name}", []))


@given(st.recursive(LEAVES, joined, max_leaves=8))
def test_names_are_told_from_operators(case):
    assert names(case[0]) == case[1]

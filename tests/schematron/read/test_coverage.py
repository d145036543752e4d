import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from teilint.schematron.read.coverage import EarlierContexts

NAMESPACES = {"t": "urn:t", "same": "urn:t", "o": "urn:o"}


def is_covered(later, *earlier):
    contexts = EarlierContexts()
    for each in earlier:
        contexts.add(each, NAMESPACES, each)
    return contexts.add(later, NAMESPACES, later) is not None


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("t:p", " same:p "),
        ("t:p", "t:div//t:sp/t:p[@n][1]"),
        ("//t:p", "t:p"),
        ("t:div//t:p", "t:div/t:sp/t:p"),
        ("t:p[@n = 'a']", 't:p[@m and @n="a"]'),
        ("t:p[1]", "t:div/t:p[1][@n]"),
        ("t:*[@n]", "t:p[@n]"),
        ("@n", "t:p/@n"),
        ("t:p | t:hi", "t:div/(t:hi | t:p)[@n]"),
        ("/t:div", "/t:div[@n]"),
        ("/", "/"),
        ("id('a')", "id('a')"),
        ("node()", "t:p/text()"),
    ],
)
def test_covered(earlier, later):
    assert is_covered(later, earlier)


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("t:p[@n]", "t:p"),
        ("t:p", "o:p"),
        ("t:p", "t:p | t:hi"),
        ("t:p", "t:p/t:hi"),
        ("t:div/t:p", "t:div//t:p"),
        ("/t:div", "t:div"),
        ("t:p[1]", "t:p[@n][1]"),
        ("t:p[$n]", "t:p[@n][$n]"),
        ("*[1]", "t:p[1]"),
        ("t:p[@n]", "t:p[@n or @m]"),
        ("t:p except t:p[@n]", "t:p[@n]"),
        ("*", "@n"),
        ("node()", "/"),
        ("t:p[", "t:p["),
    ],
)
def test_not_covered(earlier, later):
    assert not is_covered(later, earlier)


def test_several_rules_may_cover_one_together():
    assert is_covered("t:p | t:hi[@n]", "t:hi", "t:p")


TREE = etree.fromstring(
    '<a><a n=""><b/><b n=""><a/><a n=""><b n=""/></a></b></a><b><a><b/><a/></a><b n=""><b/></b></b></a>'
)
step = st.tuples(
    st.sampled_from(["/", "//"]), st.sampled_from("ab*"), st.sampled_from(["", "", "[@n]", "[1]", "[@n][1]"])
)
path = st.tuples(st.booleans(), st.lists(step.map("".join), min_size=1, max_size=3).map("".join))
context = path.map(lambda each: each[1].lstrip("/") if each[0] else each[1])


@settings(max_examples=400, derandomize=True)
@given(context, context)
def test_a_covered_context_matches_no_node_of_its_own(earlier, later):
    def matched(written):
        return set(TREE.xpath(written if written.startswith("/") else f"//{written}"))

    assert not is_covered(later, earlier) or matched(later) <= matched(earlier)

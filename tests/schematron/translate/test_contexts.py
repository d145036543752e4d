import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from schematron.helpers import checker, document, pattern, report
from teilint.schematron.translate.contexts import analyse


@pytest.mark.parametrize(
    ("context", "requires"),
    [
        ("t:a/b | //c/@n", [["b", "{urn:t}a"], ["@n", "c"]]),
        ("(a | b)/c", [["a", "c"], ["b", "c"]]),
        ("t:*[@n and not(@m)][b/c = ('x', 'y')]", [["@n", "b", "c"]]),
        ("*[starts-with(@n, '#')]", [["@n"]]),
        ("*[starts-with(@n, '')]", [[]]),
        ("*[@n or @m]", [[]]),
        ("*[@n = false()]", [[]]),
        ("*[if (@n) then @m and b else 1]", [[]]),
        ("*[doc('x')/b][$v/b][(doc('x'))/b]", [[]]),
        ("a except a[b]", [["a"]]),
        ("key('k', 'v')/a", [[]]),
        ("/", [[]]),
    ],
)
def test_required_names(context, requires):
    assert analyse(context, {"t": "urn:t"}).requires == requires


def test_a_long_row_of_unions_stays_small():
    assert len(repr(analyse("(a | b)/" * 60 + "c[. > 1]", {}))) < 20_000


names = st.sampled_from(["a", "b", "and", "*"])
operands = st.one_of(
    names, st.sampled_from(["@n", "@m", "@n = '1'", "@m > 0", "not(b)", "../a", "position() = 2"])
)
conditions = st.one_of(
    operands, st.tuples(operands, st.sampled_from([" and ", " or "]), operands).map("".join)
)
steps = st.builds(
    lambda name, tests: name + "".join(f"[{t}]" for t in tests), names, st.lists(conditions, max_size=2)
)
paths = st.builds(
    lambda first, rest: first + "".join(map("".join, rest)),
    steps,
    st.lists(st.tuples(st.sampled_from(["/", "//"]), steps), max_size=1),
)
trees = st.recursive(
    st.just(""),
    lambda inner: st.builds(
        lambda name, attribute, children: f"<{name}{attribute}>{''.join(children)}</{name}>",
        st.sampled_from(["a", "b", "and"]),
        st.sampled_from(["", ' n="1"', ' m="1"']),
        st.lists(inner, max_size=3),
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(
    st.lists(st.lists(paths, min_size=1, max_size=2), min_size=1, max_size=3),
    st.lists(trees, min_size=1, max_size=6),
)
def test_rules_fire_where_libxml2_finds_their_context_whatever_was_checked_before(contexts, contents):
    rules = checker("".join(pattern(" | ".join(each), report(message=n)) for n, each in enumerate(contexts)))
    for content in contents:
        text = f"<r>{content}</r>"
        tree = etree.fromstring(text).getroottree()
        expected = [
            (str(n), tree.getpath(node))
            for n, each in enumerate(contexts)
            for node in tree.xpath(" | ".join(f"//{path}" for path in each))
        ]
        outcome = rules.check(document(text))
        assert outcome.unevaluated == []
        assert sorted((finding.message, finding.xpath) for finding in outcome.findings) == sorted(expected)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.documents import parse
from teilint.documents.xinclude.pointers import UnsupportedPointer, pointer_parts, select
from teilint.resources import NO_FILES, Resolver, Resource

PARTS = """<!DOCTYPE r [<!ATTLIST k key ID #IMPLIED>]>
<r><s xml:id="one" to="three two" n="id('x')"><id>two</id></s><t xml:id="two"/><k key="three"/></r>"""


def parsed(text):
    return parse(Resource("memory", text.encode()), Resolver(NO_FILES)).parsed


@pytest.mark.parametrize(
    ("expression", "tags"),
    [
        ("id('two')|id('one')", "s t"),
        ("id ('three one absent')", "s k"),
        ("id('three two')[1]", "t"),
        ("id(//s/@to)", "t k"),
        ("id(//id)", "t"),
        ("/r/*[count(.|id('two')) = 1]", "t"),
        ("//*[@n = \"id('x')\"]/id", "id"),
        ("r/t", "t"),
        ("t", ""),
        ("/", "r"),
    ],
)
def test_xpath(expression, tags):
    found = select(f"xpointer({expression})", parsed(PARTS))
    assert [node.tag for node in found.nodes] == tags.split()


@pytest.mark.parametrize(
    "expression", ["//@n", "//id/text()", "1", "id()", "id('one')/range-to(t)", "/^), ^(/"]
)
def test_what_is_not_a_selection_of_elements(expression):
    with pytest.raises(UnsupportedPointer):
        select(f"xpointer({expression})element(/1)", parsed(PARTS))


schemes = st.sampled_from(["element", "xmlns", "x:é-1"])


@given(st.lists(st.tuples(schemes, st.text("()^ a'/\n")), min_size=1), st.sampled_from(["", " ", "\n\t"]))
def test_parts_come_back_as_they_were_written(parts, gap):
    escapes = str.maketrans({each: f"^{each}" for each in "()^"})
    assert pointer_parts(gap.join(f"{name}({data.translate(escapes)})" for name, data in parts)) == parts


trees = st.recursive(st.just([]), lambda inner: st.lists(inner, max_size=3), max_leaves=12)


def written(tree, steps):
    children = "x<!--c--><?p?>".join(written(child, f"{steps}.{n}") for n, child in enumerate(tree, 1))
    return f'<e xml:id="n{steps}">{children}</e>'


@given(trees)
def test_every_way_to_point_at_an_element_finds_it(tree):
    document = parsed(written(tree, ".1"))
    for name, element in document.by_id.items():
        steps = name.split(".")[1:]
        pointers = [
            name,
            f"element(/{'/'.join(steps)})",
            f"element({'/'.join(['n.1', *steps[1:]])})",
            f"xpointer({'/'.join(f'e[{step}]' for step in steps)})",
            f"element(/2) xpointer(id('{name}'))",
        ]
        assert [select(each, document).nodes for each in pointers] == [[element]] * 5

"""The matcher finds as many errors as the validator, from events."""

import pytest
from lxml import etree

from grammars import check, validator
from teilint.relaxng.engine.matcher import EventMatcher

GRAMMAR = """
element r {
  attribute n { xsd:integer }?,
  element a { attribute k { "x" | "y" }, text },
  (element b { xsd:date } | element b { element c { empty } }),
  element d { xsd:integer | element c { empty } }*
}
"""


def feed(matcher, element):
    matcher.start_tag(element.tag)
    for name, value in element.items():
        matcher.attribute(name, value)
    matcher.start_content()
    matcher.text(element.text or "")
    for child in element:
        feed(matcher, child)
        matcher.text(child.tail or "")
    matcher.end_tag()


@pytest.mark.parametrize(
    ("text", "errors"),
    [
        ('<r n="1"><a k="x">t</a><b>2020-01-01</b><d> 1 </d><d> <c/> </d></r>', 0),
        ('<r><a k="y"/><b><c/></b></r>', 0),
        ('<r n="one" m="2"><a k="z"/><b><c/></b></r>', 3),
        ("<r><a/><b>never</b></r>", 2),
        ('<r>stray<a k="x"/><b><c/></b><d/></r>', 2),
        ("<r><b><c/></b><d>1</d></r>", 1),
        ('<r><a k="x"><c/></a></r>', 2),
    ],
)
def test_errors_are_the_validators(text, errors):
    matcher = EventMatcher(validator(GRAMMAR).recovery)
    feed(matcher, etree.fromstring(text))
    assert matcher.errors == len(check(GRAMMAR, text)) == errors


def test_a_fork_leaves_its_origin_where_it_was():
    matcher = EventMatcher(validator(GRAMMAR).recovery)
    matcher.start_tag("r")
    matcher.start_content()
    fork = matcher.fork()
    fork.whole_element("a")
    assert (matcher.elements(), fork.elements()) == ({"a"}, {"b"})

import pytest

import grammars
from teilint.relaxng.engine.satisfiability import Satisfiability


@pytest.mark.parametrize(
    ("text", "whole", "shallow"),
    [
        ("start = a\na = element a { a? }", True, True),
        ("start = a\na = element a { a }", False, True),
        ("start = a\na = element a { b | element c { a } }\nb = element b { a+ }", False, True),
        ("start = a\na = element a { b | element c { xsd:int } }\nb = element b { a+ }", True, True),
        ("element a { element b { notAllowed } }", False, True),
        ("element a { attribute b { notAllowed } }", False, False),
    ],
)
def test_an_element_needs_a_finite_content(text, whole, shallow):
    grammar = grammars.grammar(text)
    assert Satisfiability(grammar).can_satisfy(grammar.start) is whole
    assert Satisfiability(grammar, shallow=True).can_satisfy(grammar.content(grammar.start)) is shallow


def test_the_cost_is_that_of_the_cheapest_content():
    grammar = grammars.grammar(
        "start = element a { ((b, b) | (b, b, b)), b* }\nb = element b { attribute n { text } }"
    )
    assert Satisfiability(grammar, lambda leaf: 1).cost(grammar.start) == 5

import pytest

from schematron.helpers import document
from support import tei
from teilint.findings import say
from teilint.findings.catalogue import rules
from teilint.findings.wording import worded_for_baseline_1
from teilint.resources import Resolver
from teilint.schematron import Checker, read_rules


@pytest.mark.parametrize("name", ["schema", "schematron"])
def test_the_examples_that_rest_on_a_standalone_schema(name):
    rule = rules()[name]
    checker = Checker(read_rules(document(rule.given), Resolver()), Resolver())
    failing, passing = (checker.check(document(tei(body))) for body in (rule.failing, rule.passing))
    assert [each.rule for each in (*failing.findings, *failing.unevaluated)] == [name]
    assert passing == ([], [], ())


def test_released_baselines_know_an_assertion_without_words():
    said = say("schematron.objects", test="@a  and\n@b")
    assert worded_for_baseline_1(said) == 'A rule without a message objects to "@a and @b" here.'

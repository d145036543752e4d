import random

import pytest

from generating import Generator
from grammars import check, grammar
from teilint.conformance.changes.finding import only_accepted_by
from teilint.findings import TeilintError
from teilint.relaxng.engine.validate import Validator


def root(content):
    return grammar(f"start = element r {{ {content} }} a = element a {{ empty }} b = element b {{ text }}")


@pytest.mark.parametrize(
    ("mine", "theirs", "kinds"),
    [
        ("a, a", "a+", []),
        ("a, b", "a & b", []),
        ("a & b", "a, b", ["child", "child"]),
        ("a*", "a+", ["missing-child"]),
        ("a+", "a, a?", ["child"]),
        ("a | element c { notAllowed }", "a", []),
        ("a, element c { a, element d { notAllowed } }?", "a", []),
        ("mixed { a }", "a", ["text"]),
        ("xsd:integer", "text", []),
        ("text", "xsd:integer", ["content"]),
        ("empty", "xsd:integer", ["content"]),
        ("attribute x { text }?", "attribute x { text }", ["missing-attribute"]),
        ("attribute x { text } | attribute y { text }", "attribute x { text }?, attribute y { text }?", []),
        (
            "attribute x { text }, attribute y { text }",
            "attribute x { text } | attribute y { text }",
            ["attribute-combination"],
        ),
        ("attribute x { '1' }, a", "(attribute x { '1' }, a) | (attribute x { '2' }, b)", []),
        ("attribute x { '1' | '2' }, a", "(attribute x { '1' }, a) | (attribute x { '2' }, b)", ["child"]),
        ("attribute x { text }", "attribute * { text }*", []),
        ("attribute * { text }*", "attribute * - x { text }*", ["attribute"]),
        ("a", "element * { empty }", []),
        ("element * { empty }", "element * - a { empty }", ["element"]),
        ("element c { '1' }, a", "(element c { '1' }, a) | (element c { '2' }, b)", []),
        ("element c { '2' }, b", "(element c { '1' }, a) | (element c { '2' }, b)", []),
        (
            "element c { attribute id { xsd:NCName } }+",
            "element c { attribute id { xsd:ID } }+",
            ["identifier"],
        ),
    ],
)
def test_small_grammars(mine, theirs, kinds):
    assert [change.kind for change in only_accepted_by(root(mine), root(theirs))] == kinds


def test_many_children_in_any_order_are_decided():
    children = [f"element c{n} {{ empty }}" for n in range(30)]
    mine, theirs = " & ".join(f"{child}?" for child in children), f"({' | '.join(children)})*"
    assert only_accepted_by(root(mine), root(theirs)) == []
    (change,) = only_accepted_by(root(mine.replace("c7 { empty", "c7 { text")), root(theirs))
    assert (change.kind, change.name) == ("text", "c7")


def random_content(chance, depth):
    if depth == 0 or chance.random() < 0.2:
        value = chance.choice(["text", "xsd:int", "'1'"])
        attribute = f"attribute {chance.choice('xy*')} {{ {value} }}"
        return chance.choice(["a", "b", "text", "empty", "element a { b }", f"{attribute}*", attribute])
    first, second = (random_content(chance, depth - 1) for _ in range(2))
    forms = ["({}, {})", "({} | {})", "({} | {})", "({} & {})", "({})?", "({})+", "element c {{ {} }}"]
    return chance.choice(forms).format(first, second)


@pytest.mark.parametrize("seed", range(2))
def test_no_document_contradicts_a_proof_and_every_witness_holds(seed):
    chance, grammars = random.Random(seed), []
    while len(grammars) < 30:
        try:
            content = random_content(chance, 2)
            grammars += [root(content), root(f"{content} | {random_content(chance, 2)}")]
        except TeilintError:
            continue
    outcomes = []
    for mine in grammars:
        generator, own = Generator(mine, chance), Validator(mine)
        documents = [generator.document() for _ in range(15)]
        for theirs in grammars:
            changes, other = only_accepted_by(mine, theirs), Validator(theirs)
            witnesses = [change.witness for change in changes if change.witness]
            assert all(check(other, text) and not check(own, text) for text in witnesses)
            assert changes or not any(check(other, text) for text in documents)
            outcomes.append("wider" if witnesses else "undetermined" if changes else "within")
    assert outcomes.count("within") > 60 and outcomes.count("undetermined") < len(outcomes) / 20

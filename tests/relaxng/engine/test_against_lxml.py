"""Our verdicts on random grammars and documents, beside libxml2's and those of the rules of section 6."""

import random
from itertools import product

import pytest
from lxml import etree

from grammars import check, rng, validator
from teilint.findings import TeilintError

NAMES = "abc"


def random_pattern(chance, depth, names):
    """Without `names` to use up, an element's name may occur many times."""
    kind = chance.choice(["element", "element", "group", "choice", "interleave", "optional", "oneOrMore"])
    if depth == 0 or kind == "element":
        if names == []:
            return ("empty",)
        inner = random_pattern(chance, depth - 1, names and list(NAMES)) if depth else ("empty",)
        return ("element", names.pop() if names else chance.choice(NAMES), chance.random() < 0.3, inner)
    count = 1 if kind in ("optional", "oneOrMore") else 2
    return (kind, *(random_pattern(chance, depth - 1, names) for _ in range(count)))


def written(pattern):
    kind, *parts = pattern
    if kind == "element":
        attribute = '<attribute name="n"><data type="integer"/></attribute>' * parts[1]
        return f'<element name="{parts[0]}">{attribute}{written(parts[2])}</element>'
    return f"<{kind}>{''.join(map(written, parts))}</{kind}>"


def instance(pattern, chance):
    """Children that match, but for an occasional slip."""
    kind, *parts = pattern
    if chance.random() < 0.04:
        return chance.choice([[], [(chance.choice(NAMES), None, ())]])
    if kind == "element":
        value = chance.choice(["1"] * 9 + ["x"]) if parts[1] != (chance.random() < 0.03) else None
        return [(parts[0], value, tuple(instance(parts[2], chance)))]
    if kind in ("optional", "oneOrMore"):
        count = chance.randint(0, 1) + (kind == "oneOrMore")
        return [child for _ in range(count) for child in instance(parts[0], chance)]
    children = [
        c for p in ([chance.choice(parts)] if kind == "choice" else parts) for c in instance(p, chance)
    ]
    if kind == "interleave":
        chance.shuffle(children)
    return children


def markup(children):
    return "".join(f"<{n}{f' n={v!r}' * bool(v)}>{markup(inner)}</{n}>" for n, v, inner in children)


def matches(pattern, children):
    kind, *parts = pattern
    if kind == "element":
        head = (parts[0], "1" if parts[1] else None)
        return len(children) == 1 and children[0][:2] == head and matches(parts[2], children[0][2])
    if kind in ("empty", "optional", "choice"):
        return (kind != "choice" and not children) or any(matches(part, children) for part in parts)
    cuts = [(children[:n], children[n:]) for n in range(len(children) + 1)]
    if kind == "oneOrMore":
        rests = (b for a, b in cuts[1:-1] if matches(parts[0], a))
        return matches(parts[0], children) or any(matches(pattern, rest) for rest in rests)
    if kind == "interleave":
        sides = product((0, 1), repeat=len(children))
        cuts = (
            [[c for c, s in zip(children, side, strict=True) if s == n] for n in (0, 1)] for side in sides
        )
    return any(matches(parts[0], a) and matches(parts[1], b) for a, b in cuts)


def cases(seed, unique_names):
    chance = random.Random(seed)
    for _ in range(150):
        pattern = random_pattern(chance, 3, list(NAMES) if unique_names else None)
        schema = rng(f'<element name="r">{written(pattern)}</element>')
        try:
            checker = validator(schema)
        except TeilintError as error:
            assert "more than one part of an interleave" in str(error)
            continue
        for _ in range(8):
            children = instance(pattern, chance)
            text = f"<r>{markup(children)}</r>"
            yield pattern, schema, children, text, not check(checker, text)


@pytest.mark.parametrize("seed", range(3))
def test_verdicts_are_lxmls(seed):
    verdicts, faults_of_libxml2 = [], 0
    for pattern, schema, children, text, ours in cases(seed, unique_names=True):
        verdicts.append(ours)
        if etree.RelaxNG(etree.XML(schema)).validate(etree.XML(text)) != ours:
            assert matches(pattern, children) == ours, (schema, text)
            faults_of_libxml2 += 1
    assert min(verdicts.count(True), verdicts.count(False)) > 100
    assert faults_of_libxml2 < len(verdicts) / 20


@pytest.mark.parametrize("seed", range(3))
def test_ambiguous_grammars_follow_the_specification(seed):
    for pattern, schema, children, text, ours in cases(seed, unique_names=False):
        assert matches(pattern, children) == ours, (schema, text)

"""What a rule's context (a pattern, XSLT 3.0 section 5.5) says before any document is seen.

Every answer errs on the safe side: syntax that is not understood here requires no name and might
match any node.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from teilint.namespaces import join
from teilint.schematron.xpath import XPathToken, expand, grouped, split, tokens

ELEMENT, ATTRIBUTE, TEXT, OTHER = "e", "a", "t", "o"
_KINDS = {
    "element": ELEMENT,
    "attribute": ATTRIBUTE,
    "text": TEXT,
    "comment": OTHER,
    "processing-instruction": OTHER,
    "node": ELEMENT + TEXT + OTHER,
}
_LOOSER_THAN_AND = {"or", ",", "if", "for", "let", "some", "every"}
_OPERATORS = {"eq", "ne", "lt", "le", "gt", "ge", "is", "to", "div", "idiv", "mod", "cast", "treat"}
_SAFE_SYMBOLS = {"@", "/", "//", "::", "|", ".", "..", "=", "!=", "(", ")", "[", "]", ","}
_SAFE_BEFORE_BRACKET = {"not", "exists", "empty", "and", "or", *_KINDS}
_MOST_ALTERNATIVES = 256
_LONGEST_PROBE = 20_000


class ContextFacts(NamedTuple):
    requires: list[list[str]]  # a match needs all names of one entry; attributes start with @
    kinds: str  # of node, beside the document node
    probe: list[str]  # empty, or a wider pattern and an expression that raises what matching would swallow


class PatternStep(NamedTuple):
    separator: str  # before it; empty at the start of a relative path
    attribute: bool
    test: str
    name: str | None
    kinds: str
    branches: list[list["PatternStep"]]  # of a step in brackets
    predicates: Sequence[XPathToken]


class NotUnderstood(Exception):
    pass


def analyse(context: str, namespaces: Mapping[str, str]) -> ContextFacts:
    items = grouped(context)
    try:
        paths = paths_of(items, namespaces)
        risky = [path for path in paths if any(_can_fail(each) for each in _predicates(path))]
        tests = ", ".join(_matches(path, "") for path in risky)
    except NotUnderstood:
        rooted = items[:1] and (items[0].text in ("/", "//") or items[0].kind == "variable")
        rooted = rooted or [item.kind for item in items[:2]] == ["name", "("]
        probe = ["/", f"count(({context}))" if rooted else f"count(//({context}))"]
        on_node = any(token.text == "current" for token in tokens(context))
        return ContextFacts([[]], ELEMENT + ATTRIBUTE + TEXT + OTHER, [] if on_node else probe)
    requires = [sorted(names) for names in _requirements(paths, namespaces)]
    kinds = "".join(sorted({kind for path in paths if path for kind in path[-1].kinds}))
    return ContextFacts(requires, kinds, [_skeleton(risky), f"count(({tests}))"] if risky else [])


def paths_of(items: Sequence[XPathToken], namespaces: Mapping[str, str]) -> list[list[PatternStep]]:
    return [_path(branch, namespaces) for branch in split(items, "|", "union")]


def _path(items: Sequence[XPathToken], namespaces: Mapping[str, str]) -> list[PatternStep]:
    if [item.text for item in items] == ["/"]:
        return []
    # What is taken away from a pattern can only narrow it.
    items = split(items, "except", "intersect")[0]
    separators = ["", *(item.text for item in items if item.text in ("/", "//"))]
    pieces = list(zip(separators, split(items, "/", "//"), strict=True))
    if len(pieces) > 1 and not pieces[0][1]:
        del pieces[0]
    return [_step(separator, piece, namespaces) for separator, piece in pieces]


def _step(separator: str, items: list[XPathToken], namespaces: Mapping[str, str]) -> PatternStep:
    end = len(items)
    while end and items[end - 1].kind == "[":
        end -= 1
    head, predicates = items[:end], items[end:]
    if [item.kind for item in head] == ["("]:
        branches = paths_of(head[0].inside, namespaces)
        if not all(branch and not branch[0].separator for branch in branches):
            raise NotUnderstood
        kinds = "".join(branch[-1].kinds for branch in branches)
        return PatternStep(separator, False, "", None, kinds, branches, predicates)
    words = [item.text for item in head]
    attribute = words[:1] == ["@"] or words[:2] == ["attribute", "::"]
    if attribute or words[:2] == ["child", "::"]:
        head = head[1 if words[0] == "@" else 2 :]
    shape, test = [item.kind for item in head], "".join(item.text for item in head)
    name, kinds = None, ATTRIBUTE if attribute else ELEMENT
    if shape == ["name"]:
        name = ("@" if attribute else "") + join(*expand(test, namespaces))
    elif shape == ["name", "("] and head[0].text in _KINDS and not attribute:
        kinds = _KINDS[head[0].text]
    elif shape != ["wildcard"] and test != "*":
        raise NotUnderstood
    return PatternStep(separator, attribute, test, name, kinds, [], predicates)


def _requirements(paths: list[list[PatternStep]], namespaces: Mapping[str, str]) -> list[set[str]]:
    found: list[set[str]] = []
    for path in paths:
        names = {step.name for step in path if step.name}
        for step in path:
            for predicate in step.predicates:
                names |= _needed_by(predicate.inside, namespaces)
        alternatives = [names]
        for step in path:
            inner = _requirements(step.branches, namespaces)
            if 0 < len(inner) * len(alternatives) <= _MOST_ALTERNATIVES:
                alternatives = [one | other for one in alternatives for other in inner]
        found += alternatives
    return found


def conditions_of(predicate: Sequence[XPathToken]) -> list[list[XPathToken]]:
    """The operands of `and`, which must all hold. Empty if the predicate has some looser form."""
    conditions = split(predicate, "and")
    # "and" after any other operator is an element's name, so the split would be wrong.
    is_wrong = any(
        not each or each[-1].kind == "symbol" or each[-1].text in _OPERATORS for each in conditions
    )
    return [] if is_wrong or any(item.text in _LOOSER_THAN_AND for item in predicate) else conditions


def _needed_by(predicate: Sequence[XPathToken], namespaces: Mapping[str, str]) -> set[str]:
    """Names without which the predicate is false: of `path`, `path = 'x'` and `starts-with(path, 'x')`."""
    names: set[str] = set()
    for condition in conditions_of(predicate):
        if len(condition) > 2 and condition[-2].text in ("=", "eq") and _is_strings(condition[-1]):
            condition = condition[:-2]
        elif [item.kind for item in condition] == ["name", "("] and condition[0].text == "starts-with":
            arguments = split(condition[1].inside, ",")
            if [item.kind for item in arguments[-1]] != ["string"] or len(arguments) != 2:
                continue
            if len(arguments[1][0].text) == 2:
                continue
            condition = arguments[0]
        if any(item.text in ("except", "intersect") for item in condition):
            continue
        try:
            names.update(
                step.name for step in _path(condition, namespaces) if step.name and _local(condition)
            )
        except NotUnderstood:
            continue
    return names


def _local(path: Sequence[XPathToken]) -> bool:
    """Whether the path stays in the document: a step in brackets could lead to another."""
    return all(item.kind != "(" for item in path)


def _is_strings(item: XPathToken) -> bool:
    inside = item.inside if item.kind == "(" else [item]
    return all(each.kind == "string" or each.text == "," for each in inside)


def _predicates(path: list[PatternStep]) -> Iterator[XPathToken]:
    for step in path:
        yield from step.predicates
        for branch in step.branches:
            yield from _predicates(branch)


def _can_fail(predicate: XPathToken) -> bool:
    if _is_index(predicate):
        return False
    found = list(tokens(predicate.text))
    for before, token in pairwise(found):
        if token.kind in ("number", "variable") or token.text in _OPERATORS:
            return True
        if token.text == "(" and before.kind == "name" and before.text not in _SAFE_BEFORE_BRACKET:
            return True
        is_wildcard = token.text == "*" and before.text in ("[", "(", "/", "//", "@", "::", "|")
        if token.kind == "symbol" and token.text not in _SAFE_SYMBOLS and not is_wildcard:
            return True
    return False


def _is_index(predicate: XPathToken) -> bool:
    inside = predicate.inside
    return [item.kind for item in inside] == ["number"] or [item.text for item in inside] == ["last", "()"]


def _skeleton(paths: list[list[PatternStep]]) -> str:
    """The pattern without its predicates."""

    def written(step: PatternStep) -> str:
        test = f"({_skeleton(step.branches)})" if step.branches else step.test
        return step.separator + ("@" if step.attribute else "") + test

    return " | ".join("".join(map(written, path)) for path in paths)


def _matches(path: list[PatternStep], before: str) -> str:
    """An expression that is not empty if the path matches the context node. Outer steps are tested first."""
    for step in path:
        if len(before) > _LONGEST_PROBE:  # each union in brackets repeats what is before it
            raise NotUnderstood
        if step.separator:
            axis = "parent" if step.separator == "/" else "ancestor"
            before = f"[{axis}::node()[{before or 'self::document-node()'}]]"
        if step.branches:
            inner = " | ".join(_matches(branch, before) for branch in step.branches)
            selected = f"self::node()[{inner}]"
        else:
            selected = f"self::{_self_test(step)}{before}"
        predicates = "".join(predicate.text for predicate in step.predicates)
        if not step.branches and any(map(_is_positional, step.predicates)):
            sibling = ("@" if step.attribute else "") + step.test
            before = f"{selected}[. intersect ../{sibling}{predicates}]"
        else:
            # The conditional keeps the optimiser from testing the predicates first.
            before = f"(if ({selected}) then self::node(){predicates} else ())" if predicates else selected
    return before


def _self_test(step: PatternStep) -> str:
    return f"attribute()[. intersect ../@{step.test}]" if step.attribute else step.test


def _is_positional(predicate: XPathToken) -> bool:
    return _is_index(predicate) or any(token.text in ("position", "last") for token in tokens(predicate.text))

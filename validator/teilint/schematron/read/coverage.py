"""Whether the earlier rules of a pattern take every node that a later one matches.

Only what the contexts' form proves counts: the same steps, with more predicates or ancestors, or with a name
for a wildcard.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from teilint.schematron.model import Unrunnable
from teilint.schematron.translate.contexts import NotUnderstood, PatternStep, conditions_of, paths_of
from teilint.schematron.xpath import XPathToken, expand, grouped, split, tokens

T = TypeVar("T")
_MOST_PATHS = 256
_COMPARISONS = {"=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "le", "gt", "ge", "is", "and", "or"}
_BOOLEAN = {
    "not",
    "exists",
    "empty",
    "boolean",
    "true",
    "contains",
    "matches",
    "starts-with",
    "ends-with",
    "lang",
}
_NO_NUMBER = {*_BOOLEAN, "normalize-space", "string", "text", "node", "comment"}
_Words = tuple[str, ...]


class _Level(NamedTuple):
    """A step. A name is expanded, with `*` for either half; a kind test such as `text()` has no namespace."""

    separator: str
    attribute: bool
    namespace: str | None
    local: str
    predicates: tuple[_Words, ...]
    conditions: frozenset[_Words]  # that hold of each node that it matches, whatever its position
    is_positional: bool


_Path = tuple[_Level, ...]


class EarlierContexts(Generic[T]):
    def __init__(self) -> None:
        # By the name and one of the conditions of the last step, which keeps thousands of rules quick.
        self._paths: dict[tuple[str, _Words], list[tuple[_Path, T]]] = {}

    def add(self, context: str, namespaces: Mapping[str, str], rule: T) -> T | None:
        """Adds a rule; or, if it could never fire, returns an earlier rule that takes its nodes."""
        try:
            paths = _alternatives(context, namespaces)
        except Unrunnable:
            return None
        takers = [self._taker(path) for path in paths]
        if all(taker is not None for taker in takers):
            return takers[0]
        for path in paths:
            self._paths.setdefault((path[-1].local, min(path[-1].conditions, default=())), []).append(
                (path, rule)
            )
        return None

    def _taker(self, path: _Path) -> T | None:
        keys = product((path[-1].local, "*", "node()"), [(), *sorted(path[-1].conditions)])
        candidates = (each for key in keys for each in self._paths.get(key, ()))
        return next((rule for earlier, rule in candidates if _covers(earlier, path)), None)


def _alternatives(context: str, namespaces: Mapping[str, str]) -> list[_Path]:
    found: list[_Path] = []
    for branch in split(grouped(context), "|", "union"):
        try:
            if any(token.text in ("except", "intersect") for token in _outside_predicates(branch)):
                raise NotUnderstood
            [steps] = paths_of(branch, namespaces)
            found += _unfolded(steps, namespaces) if steps else [_opaque(branch, namespaces)]
        except NotUnderstood:
            found.append(_opaque(branch, namespaces))
    return found


def _outside_predicates(items: Sequence[XPathToken]) -> Iterator[XPathToken]:
    for item in items:
        yield from _outside_predicates(item.inside) if item.kind == "(" else (item,)


def _opaque(branch: Sequence[XPathToken], namespaces: Mapping[str, str]) -> _Path:
    """It covers, and is covered by, only the same words."""
    return (_Level("", False, None, f"[{' '.join(_words(branch, namespaces))}]", (), frozenset(), False),)


def _unfolded(steps: list[PatternStep], namespaces: Mapping[str, str]) -> list[_Path]:
    """One path for each way through the unions in brackets."""
    found: list[_Path] = [()]
    for step in steps:
        level = _level(step, namespaces)
        if step.branches and level.is_positional:
            raise NotUnderstood
        inner = (path for branch in step.branches for path in _unfolded(branch, namespaces))
        ways = [_within(level, path) for path in inner] or [(level,)]
        if len(found) * len(ways) > _MOST_PATHS:
            raise NotUnderstood
        found = [before + way for before, way in product(found, ways)]
    return found


def _within(brackets: _Level, path: _Path) -> _Path:
    levels = [path[0]._replace(separator=brackets.separator), *path[1:]]
    last = levels.pop()
    predicates, conditions = last.predicates + brackets.predicates, last.conditions | brackets.conditions
    return (*levels, last._replace(predicates=predicates, conditions=conditions))


def _level(step: PatternStep, namespaces: Mapping[str, str]) -> _Level:
    namespace: str | None
    if step.branches or step.test.endswith(")"):
        namespace, local = None, "".join(_words(grouped(step.test), namespaces))
    elif step.test.startswith("*"):
        namespace, local = "*", step.test.rpartition(":")[2]
    else:
        namespace, local = expand(step.test, namespaces)
    plain = [predicate for predicate in step.predicates if not _may_count(predicate)]
    parts = (
        part for predicate in plain for part in conditions_of(predicate.inside) or [list(predicate.inside)]
    )
    predicates = tuple(_words(predicate.inside, namespaces) for predicate in step.predicates)
    conditions = frozenset(_words(part, namespaces) for part in parts)
    return _Level(
        step.separator, step.attribute, namespace, local, predicates, conditions, len(plain) < len(predicates)
    )


def _may_count(predicate: XPathToken) -> bool:
    """Whether it may select by position, as a number does."""
    items = predicate.inside
    if any(item.text in ("position", "last") for item in _outside_predicates(items)):
        return True
    if any(item.text in _COMPARISONS for item in items[1:]) and items[0].text not in ("if", "for", "let"):
        return False
    if [item.kind for item in items] == ["name", "("]:
        return items[0].text not in _NO_NUMBER
    is_path = all(
        item.kind in ("name", "wildcard", "[") or item.text in ("@", "/", "//", "::", "|", "..")
        for item in items
    )
    return not is_path and [item.text for item in items] not in (["*"], ["@", "*"])


def _words(items: Sequence[XPathToken], namespaces: Mapping[str, str]) -> _Words:
    """Without the choice of spaces, prefixes and quotation marks."""

    def word(token: XPathToken) -> str:
        if token.kind == "name" and ":" in token.text:
            return "Q{{{}}}{}".format(*expand(token.text, namespaces))
        return repr(token.text[1:-1]) if token.kind == "string" else token.text

    return tuple(word(token) for item in items for token in tokens(item.text))


def _covers(wide: _Path, narrow: _Path) -> bool:
    """Each step of `wide` is matched to one of `narrow`, from the last to the first."""
    reached = {len(narrow) - 1}
    for index in reversed(range(len(wide))):
        level = wide[index]
        matched = [at for at in reached if _includes(level, narrow[at])]
        if index == 0:
            return bool(matched) if level.separator != "/" else 0 in matched and narrow[0].separator == "/"
        if level.separator == "/":
            reached = {at - 1 for at in matched if at and narrow[at].separator == "/"}
        else:
            reached = set(range(max(matched, default=0)))
    return False


def _includes(wide: _Level, narrow: _Level) -> bool:
    if wide.attribute != narrow.attribute:
        return False
    is_same = (wide.namespace, wide.local) == (narrow.namespace, narrow.local)
    if wide.is_positional:
        return is_same and narrow.predicates[: len(wide.predicates)] == wide.predicates
    if narrow.namespace is None:
        is_wider = wide.local == "node()" and narrow.local in ("text()", "comment()")
    else:
        is_wider = wide.local == "node()" or (
            wide.namespace in ("*", narrow.namespace) and wide.local in ("*", narrow.local)
        )
    return (is_same or is_wider) and wide.conditions <= narrow.conditions

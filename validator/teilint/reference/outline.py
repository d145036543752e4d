"""A content model in plain words."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from teilint.namespaces import join
from teilint.odd.patterns import (
    EMPTY,
    NOT_ALLOWED,
    TEXT,
    Group,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    Repeat,
    grouped,
    walk,
)
from teilint.phrasing import listing
from teilint.reference.model import Step
from teilint.reference.names import Labels
from teilint.reference.tidy import PatternTidier, is_element
from teilint.reference.wording import ValueDescriber

# A class with more members is named; one with fewer is spelt out.
_FEW = 4
_MOST_STEPS = 300
_HOW_OFTEN = {
    (1, 1): "",
    (0, 1): "optionally, ",
    (0, None): "any number of times, ",
    (1, None): "once or more, ",
}
_OF_ONE = {(1, 1): "{}", (0, 1): "optionally {}", (0, None): "any number of {}", (1, None): "one or more {}"}
_OF_CLASS = {
    (1, 1): "one element of {}",
    (0, 1): "at most one element of {}",
    (0, None): "any number of elements of {}",
    (1, None): "one or more elements of {}",
}
_OF_SEVERAL = {
    (1, 1): "one of {}",
    (0, 1): "at most one of {}",
    (0, None): "any number of {}, in any order",
    (1, None): "one or more of {}, in any order",
}
_HEADS = {"group": "in this order:", "choice": "one of these:", "interleave": "in any order:"}


class Outliner:
    """Puts content models into words. `classes` has the ident of each definition that is a model class."""

    def __init__(
        self, tidier: PatternTidier, labels: Labels, values: ValueDescriber, classes: Mapping[str, str]
    ) -> None:
        self._tidier = tidier
        self._labels = labels
        self._values = values
        self._classes = classes
        self._kinds_of = cache(lambda name: self._kinds(tidier.body(name)))
        self._left = 0

    def outline(self, pattern: Pattern) -> list[Step]:
        """The content model as steps. The word "below" refers to the list of children that goes with it."""
        self._left = _MOST_STEPS
        if pattern == NOT_ALLOWED:
            return [Step("Nothing is valid here: the ODD leaves out something that is required.")]
        content = self._bare(pattern)
        if content == EMPTY:
            return [Step("Nothing: it is empty.")]
        if isinstance(content, Repeat) and content.most is None:
            members = self._tidier.members(content.item) or {}
            if any(map(self._is_wildcard, members)):
                members = {}
            if len(members) > _FEW and TEXT in members:
                return [Step("Text and the elements below, in any order and number.")]
            if len(members) > _FEW:
                amount = "One or more" if content.least else "Any number"
                return [Step(f"{amount} of the elements below, in any order.")]
        step = self._step(content)
        return [replace(step, text=step.text[0].upper() + step.text[1:] + ("" if step.steps else "."))]

    def _is_wildcard(self, member: Pattern) -> bool:
        body = self._tidier.body(member.key) if isinstance(member, Ref) else member
        return isinstance(body, Named) and not all(isinstance(part, Name) for part in body.names)

    def _kinds(self, pattern: Pattern) -> frozenset[str]:
        """Which of element, attribute, text and value occur in the pattern."""
        kinds: set[str] = set()
        for part in walk(pattern, enter=False):
            if isinstance(part, Ref):
                kinds |= self._kinds_of(part.key)
            elif isinstance(part, Named):
                kinds.add(part.kind)
            elif not isinstance(part, Group | Repeat) and part not in (EMPTY, NOT_ALLOWED):
                kinds.add("text" if part == TEXT else "value")
        return frozenset(kinds)

    def _bare(self, pattern: Pattern) -> Pattern:
        """Without attributes, and with a macro replaced by what it stands for."""
        if self._kinds(pattern) <= {"attribute"}:
            return EMPTY
        if isinstance(pattern, Ref) and not self._is_named_class(pattern):
            return self._bare(self._tidier.body(pattern.key))
        if isinstance(pattern, Group) and pattern.kind in ("group", "interleave"):
            items = [item for item in pattern.items if not self._kinds(item) <= {"attribute"}]
            return self._bare(items[0]) if len(items) == 1 else grouped(pattern.kind, items)
        return pattern

    def _is_named_class(self, reference: Ref) -> bool:
        members = (reference.key in self._classes and self._tidier.members(reference)) or {}
        return len(members) > _FEW and TEXT not in members and not any(map(self._is_wildcard, members))

    def _options(self, pattern: Pattern) -> list[Pattern]:
        bare = self._bare(pattern)
        if isinstance(bare, Group) and bare.kind == "choice" and self._kinds(bare) != {"value"}:
            self._left -= 1
            if self._left > 0:
                return [option for item in bare.items for option in self._options(item)]
        return [bare]

    def _step(self, pattern: Pattern, count: tuple[int, int | None] = (1, 1)) -> Step:
        self._left -= 1
        if self._left < 0:
            return Step("more than can be shown here")
        options = self._options(pattern)
        first = options[0]
        if len(options) == 1 and isinstance(first, Repeat) and self._kinds(first) != {"value"}:
            return self._step(first.item, (count[0] * first.least, count[1] and first.most))
        terms = [self._term(option) for option in options]
        if terms == ["text"]:
            return Step("text")
        if all(terms):
            words = list(dict.fromkeys(terms))
            if len(words) == 1 and not isinstance(first, Ref) and not self._is_wildcard(first):
                return Step(_OF_ONE[count].format(words[0]))
            if len(words) == 1:
                return Step(_OF_CLASS[count].format(words[0].removeprefix("elements of ")))
            return Step(_OF_SEVERAL[count].format(listing(words, "or" if count[1] else "and", len(words))))
        kind, items = "choice", options
        if len(options) == 1 and isinstance(first, Group):
            kind, items = first.kind, list(first.items)
        steps = []
        for item in items:
            steps.append(self._step(item))
            if self._left < 0:
                break
        return Step(
            _HOW_OFTEN[count] + _HEADS.get(kind, "with text anywhere between:"), steps, kind == "group"
        )

    def _term(self, pattern: Pattern) -> str:
        """A few words for a pattern that needs no line of its own; else empty."""
        if isinstance(pattern, Ref):
            return self._classes[pattern.key]
        if isinstance(pattern, Named) and is_element(pattern):
            return self._names(pattern.names)
        if pattern in (TEXT, EMPTY):
            return "text" if pattern == TEXT else "nothing"
        return f"text that is {self._values.phrase(pattern)}" if self._kinds(pattern) == {"value"} else ""

    def _names(self, names: NameClass) -> str:
        words, spaces = [], []
        for part in names:
            if isinstance(part, Name):
                words.append(f"<{self._labels.element(join(*part))}>")
                continue
            barred = [
                f"<{each.local}>"
                if isinstance(each, Name)
                else f"those of {each.namespace or 'no namespace'}"
                for each in part.excluded
            ]
            where = "any namespace" if part.namespace is None else part.namespace or "no namespace"
            spaces.append(f"{where} (except {listing(barred, 'and')})" if barred else where)
        if spaces:
            words.append(f"elements of {listing(spaces, most=len(spaces))}")
        return listing(words, most=len(words))

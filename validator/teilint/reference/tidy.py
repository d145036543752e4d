"""The same patterns, without the gaps and repetitions that leaving elements out causes.

Without <back>, TEI's `global*, (back, global*)?` becomes `global*, global*`, which reads badly and which
XML Schema forbids. No step changes what is accepted.
"""

from dataclasses import replace
from functools import cache

from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.patterns import (
    EMPTY,
    NOT_ALLOWED,
    TEXT,
    Group,
    GroupKind,
    Named,
    Pattern,
    Ref,
    Repeat,
    grouped,
    references_in,
    repeated,
)

# References to elements, and text, in the order written.
Members = dict[Pattern, None]
_NONE: frozenset[Pattern] = frozenset()


def is_element(pattern: Pattern) -> bool:
    return isinstance(pattern, Named) and pattern.kind == "element"


class PatternTidier:
    def __init__(self, grammar: WritableGrammar) -> None:
        self._grammar = grammar
        self._bodies: dict[str, Pattern] = {}
        self._members: dict[str, Members | None] = {}
        self._absorbed = cache(self._absorb)

    def grammar(self) -> WritableGrammar:
        """The tidied grammar, with only the definitions that are still used."""
        start = self._tidied(self._grammar.start)
        used: set[str] = set()
        pending = [start]
        while pending:
            fresh = {part.key for part in references_in(pending.pop())} - used
            used |= fresh
            pending += map(self.body, sorted(fresh))
        defines = {name: self.body(name) for name in self._grammar.defines if name in used}
        return replace(self._grammar, start=start, defines=defines)

    def body(self, name: str) -> Pattern:
        if name not in self._bodies:
            # A definition that reaches itself through an element sees itself as written.
            self._bodies[name] = self._grammar.defines[name]
            self._bodies[name] = self.content(self._grammar.defines[name])
        return self._bodies[name]

    def members(self, pattern: Pattern) -> Members | None:
        """The alternatives of a pattern that is only a choice of elements and text."""
        if isinstance(pattern, Ref) and not is_element(self._grammar.defines[pattern.key]):
            if pattern.key not in self._members:
                self._members[pattern.key] = self.members(self.body(pattern.key))
            return self._members[pattern.key]
        if isinstance(pattern, Group) and pattern.kind == "choice":
            parts = [self.members(item) for item in pattern.items]
            return None if None in parts else {member: None for part in parts for member in part or ()}
        return {pattern: None} if isinstance(pattern, Ref) or pattern == TEXT else None

    def content(self, pattern: Pattern) -> Pattern:
        pattern = self._tidied(pattern)
        for direction in (1, -1):
            pattern = self._absorbed(pattern, _NONE, direction)[0]
        return pattern

    def _tidied(self, pattern: Pattern) -> Pattern:
        if isinstance(pattern, Ref) and not is_element(self._grammar.defines[pattern.key]):
            body = self.body(pattern.key)
            return body if body in (EMPTY, NOT_ALLOWED) else pattern
        if isinstance(pattern, Named):
            content = self.content(pattern.content)
            if content == NOT_ALLOWED and pattern.kind == "attribute":
                return NOT_ALLOWED
            return replace(pattern, content=content)
        if isinstance(pattern, Repeat):
            return self._repeat(self._tidied(pattern.item), pattern.least, pattern.most)
        if isinstance(pattern, Group):
            items = [self._tidied(item) for item in pattern.items]
            return self._choice(items) if pattern.kind == "choice" else _joined(pattern.kind, items)
        return pattern

    def _choice(self, items: list[Pattern]) -> Pattern:
        kept: list[Pattern] = []
        seen: Members = {}
        for item in _flattened("choice", items):
            members = self.members(item) or {}
            if any(member in seen for member in members):
                kept += [member for member in members if member not in seen]
            elif item not in (EMPTY, NOT_ALLOWED):
                kept.append(item)
            seen |= members
        return self._repeat(grouped("choice", self._factored(kept)), int(EMPTY not in items), 1)

    def _factored(self, options: list[Pattern]) -> list[Pattern]:
        """`(a, b) | (a, c)` as `a, (b | c)`, and `a | a` as `a`."""
        by_head: dict[Pattern, list[Pattern]] = {}
        for option in options:
            by_head.setdefault(_flattened("group", [option])[0], []).append(option)
        factored = []
        for head, alike in by_head.items():
            tails = [_joined("group", _flattened("group", [option])[1:]) for option in alike]
            factored.append(alike[0] if len(alike) == 1 else _joined("group", [head, self._choice(tails)]))
        return factored

    def _repeat(self, item: Pattern, least: int, most: int | None) -> Pattern:
        if item in (EMPTY, NOT_ALLOWED):
            return item if least else EMPTY
        if isinstance(item, Repeat):
            return self._repeat(item.item, least * item.least, item.most and most)
        if most is None and isinstance(item, Group) and item.kind == "choice":
            inner = [each for each in item.items if isinstance(each, Repeat)]
            if inner:
                once = [each.item if isinstance(each, Repeat) else each for each in item.items]
                return self._repeat(self._choice(once), min(least, *(each.least for each in inner)), None)
        return repeated(item, least, most)

    def _absorb(
        self, pattern: Pattern, free: frozenset[Pattern], direction: int
    ) -> tuple[Pattern, frozenset[Pattern]]:
        """Drops each X* where any number of X is `free` to occur already. Also returns what is free next."""
        if isinstance(pattern, Repeat):
            members = self.members(pattern.item)
            if members and not pattern.least and free.issuperset(members):
                return EMPTY, free
            if pattern.most == 1:
                item, after = self._absorbed(pattern.item, free, direction)
                return self._repeat(item, 0, 1), after & free
            options = _flattened("choice", [pattern.item])
            own = frozenset(member for option in options for member in self.members(option) or ())
            carried = own or free
            item, after = self._absorbed(pattern.item, carried, direction)
            while not own and not after >= carried:
                # Only what each round leaves free is free before every round.
                carried &= after
                item, after = self._absorbed(pattern.item, carried, direction)
            return self._repeat(item, pattern.least, None), own | (after if pattern.least else after & free)
        if isinstance(pattern, Group) and pattern.kind == "choice":
            results = [self._absorbed(item, free, direction) for item in pattern.items]
            return self._choice([item for item, _ in results]), frozenset.intersection(
                *(r[1] for r in results)
            )
        if isinstance(pattern, Group) and pattern.kind == "group":
            items = []
            for each in pattern.items[::direction]:
                item, free = self._absorbed(each, free, direction)
                items.append(item)
            return _joined("group", items[::direction]), free
        return pattern, _NONE


def _flattened(kind: GroupKind, items: list[Pattern]) -> list[Pattern]:
    return [
        part
        for item in items
        for part in (item.items if isinstance(item, Group) and item.kind == kind else [item])
    ]


def _joined(kind: GroupKind, items: list[Pattern]) -> Pattern:
    if NOT_ALLOWED in items:
        return NOT_ALLOWED
    if kind in ("list", "mixed"):
        return Group(kind, (_joined("group", items),))
    return grouped(kind, (item for item in _flattened(kind, items) if item != EMPTY))

"""A DTD's content model as an automaton, to find the child at fault. It need not be deterministic."""

from collections.abc import Sequence

_START = -1


class ContentModel:
    """An automaton made from tokens such as `(`, `head?`, `,`, `p+`, `)`. A state is a name's index."""

    def __init__(self, tokens: Sequence[str]) -> None:
        self._names = {
            index: token.rstrip("?*+") for index, token in enumerate(tokens) if token[0] not in "(),|"
        }
        self.names = frozenset(self._names.values())
        # A state's successors are the union of these sets, which states share.
        self._following: dict[int, list[frozenset[int]]] = {index: [] for index in self._names}
        self._steps: dict[tuple[frozenset[int], str], frozenset[int]] = {}
        self._tokens, self._at = tokens, 0
        first, last, is_optional = self._particle()
        self._following[_START] = [first]
        self._final = last | {_START} if is_optional else last
        self.start = frozenset({_START})

    def after(self, states: frozenset[int], name: str) -> frozenset[int]:
        """The states after the child `name`; empty if it cannot come next."""
        if (states, name) not in self._steps:
            self._steps[states, name] = frozenset(
                each for each in self._next(states) if self._names[each] == name
            )
        return self._steps[states, name]

    def expected(self, states: frozenset[int]) -> list[str]:
        return list(dict.fromkeys(self._names[each] for each in sorted(self._next(states))))

    def may_end(self, states: frozenset[int]) -> bool:
        return not self._final.isdisjoint(states)

    def _next(self, states: frozenset[int]) -> frozenset[int]:
        return frozenset[int]().union(*{each for state in states for each in self._following[state]})

    def _particle(self) -> tuple[frozenset[int], frozenset[int], bool]:
        """Glushkov's construction: its first and last states, and whether it may be absent."""
        if self._tokens[self._at] == "(":
            self._at += 1
            first, last, is_optional = self._particle()
            while (connector := self._tokens[self._at]) in (",", "|"):
                self._at += 1
                next_first, next_last, next_is_optional = self._particle()
                if connector == "|":
                    first, last = first | next_first, last | next_last
                    is_optional |= next_is_optional
                else:
                    self._link(last, next_first)
                    first = first | next_first if is_optional else first
                    last = last | next_last if next_is_optional else next_last
                    is_optional &= next_is_optional
        else:
            first, last, is_optional = frozenset({self._at}), frozenset({self._at}), False
        mark = self._tokens[self._at][-1]
        self._at += 1
        if mark in "*+":
            self._link(last, first)
        return first, last, is_optional or mark in "*?"

    def _link(self, sources: frozenset[int], targets: frozenset[int]) -> None:
        for state in sources:
            self._following[state].append(targets)

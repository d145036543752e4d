"""Automata over a value's characters, and the search for a text that only one of two accepts."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, Protocol

from teilint.conformance.values.alphabet import representatives
from teilint.relaxng.datatypes.matcher import matcher
from teilint.relaxng.datatypes.regex import Characters, classes_in
from teilint.relaxng.datatypes.xmlnames import WHITESPACE
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.patterns import NOT_ALLOWED, Pattern

_MAX_STEPS = 150_000


class TooLarge(Exception):
    """The search was given up."""


class Acceptor(Protocol):
    """An automaton. A state is any hashable value; from None, nothing is accepted."""

    start: Any
    classes: list[Characters]

    def step(self, state: Any, character: str) -> Hashable: ...

    def accepts(self, state: Any) -> bool: ...


class Expression:
    def __init__(self, source: str) -> None:
        self.matcher = matcher(source)
        self.start = self.matcher.start
        self.classes = list(classes_in(self.matcher.tree))

    def step(self, state: Any, character: str) -> Hashable:
        following = self.matcher.step(state, character)
        return following if following.key else None

    def accepts(self, state: Any) -> bool:
        return bool(state.accepts)


class Combined:
    """Accepts what `all` or `any` of its parts accept."""

    def __init__(self, rule: Callable[[Iterator[bool]], bool], parts: Sequence[Acceptor]) -> None:
        self.rule = rule
        self.parts = parts
        self.start = tuple(part.start for part in parts)
        self.classes = [characters for part in parts for characters in part.classes]

    def step(self, state: Any, character: str) -> Hashable:
        pairs = zip(self.parts, state, strict=True)
        following = tuple(None if inner is None else part.step(inner, character) for part, inner in pairs)
        return following if self.rule(inner is not None for inner in following) else None

    def accepted_by(self, state: Any) -> Iterator[bool]:
        return (
            inner is not None and part.accepts(inner) for part, inner in zip(self.parts, state, strict=True)
        )

    def accepts(self, state: Any) -> bool:
        return self.rule(self.accepted_by(state))


class Complement:
    def __init__(self, inner: Acceptor) -> None:
        self.inner = inner
        self.start = (inner.start,)
        self.classes = inner.classes

    def step(self, state: Any, character: str) -> Hashable:
        return state if state[0] is None else (self.inner.step(state[0], character),)

    def accepts(self, state: Any) -> bool:
        return state[0] is None or not self.inner.accepts(state[0])


class Normalised:
    """Hands on a text with its white space replaced by spaces, and with `collapse` trimmed and joined."""

    def __init__(self, inner: Acceptor, *, collapse: bool) -> None:
        self.inner = inner
        self.collapse = collapse
        self.start = (inner.start, False, False)
        self.classes = inner.classes

    def step(self, state: Any, character: str) -> Hashable:
        inner, begun, spaced = state
        if character in WHITESPACE and self.collapse:
            return (inner, begun, begun)
        for each in (" " if spaced else "") + (" " if character in WHITESPACE else character):
            if (inner := self.inner.step(inner, each)) is None:
                return None
        return (inner, True, False)

    def accepts(self, state: Any) -> bool:
        return self.inner.accepts(state[0])


class Tokens:
    """A RELAX NG list. `items` has an acceptor for each datatype and value in `pattern`."""

    def __init__(self, pattern: Pattern, items: dict[Pattern, Acceptor], derivatives: Derivatives) -> None:
        self.leaves = list(items)
        self.token = Combined(any, list(items.values()))
        self.derivatives = derivatives
        self.start = (pattern, None)
        self.classes = self.token.classes

    def _after_token(self, rest: Pattern, token: Any) -> Pattern:
        if token is None:
            return rest
        matched = zip(self.leaves, self.token.accepted_by(token), strict=True)
        return self.derivatives.after(rest, frozenset(leaf for leaf, accepted in matched if accepted))

    def step(self, state: Any, character: str) -> Hashable:
        rest, token = state
        if character in WHITESPACE:
            rest = self._after_token(rest, token)
            return None if rest is NOT_ALLOWED else (rest, None)
        token = self.token.step(self.token.start if token is None else token, character)
        return None if token is None else (rest, token)

    def accepts(self, state: Any) -> bool:
        return self._after_token(*state).nullable


def only_in(first: Acceptor, second: Acceptor) -> Iterator[str]:
    """The texts that `first` accepts and `second` refuses, shortest first. Raises TooLarge."""
    difference = Combined(all, [first, Complement(second)])
    alphabet = representatives(
        list({id(characters): characters for characters in difference.classes}.values())
    )
    queue: list[tuple[Hashable, str]] = [(difference.start, "")]
    seen: set[Hashable] = {difference.start, None}
    for visited, (state, text) in enumerate(queue):
        if difference.accepts(state):
            yield text
        if visited * len(alphabet) > _MAX_STEPS:
            raise TooLarge
        for character in alphabet:
            if (following := difference.step(state, character)) not in seen:
                seen.add(following)
                queue.append((following, text + character))

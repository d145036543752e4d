"""A message as data: the key of a template, and its arguments."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from teilint.phrasing import closest

Argument: TypeAlias = "str | int | Message | tuple[Argument, ...]"
_Given: TypeAlias = "str | int | Message | Sequence[_Given]"


class Message:
    """`key` names a template (see `wording`), which the `arguments` fill. `advice` is said after it.

    Some names of arguments have a meaning. `file` and `*_file` are locations, and `cause` is the text of
    one of our own errors, which may name some: only these are shortened. Those and `line`, `lines`, `*_line`
    and `column` change when files move or are edited, so they do not identify a finding.
    """

    __slots__ = ("_hash", "_words", "advice", "arguments", "key", "names_files")

    def __init__(
        self, key: str, arguments: Mapping[str, Argument], advice: "tuple[Message, ...]" = ()
    ) -> None:
        self.key = key
        self.arguments = arguments
        self.advice = advice
        # One mistake that is made a thousand times has one message, which is worded once.
        self._words: str | None = None
        self._hash: int | None = None
        self.names_files = any(map(_names_files, arguments)) or _holds_files((*arguments.values(), *advice))

    @property
    def rule(self) -> str:
        return self.key.partition(".")[0]

    def then(self, *advice: "Message | None") -> "Message":
        return Message(self.key, self.arguments, (*self.advice, *filter(None, advice)))

    def relocated(self, rename: Callable[[str], str]) -> "Message":
        """With `rename` applied to what may name files, and never to users' own text."""
        if not self.names_files:
            return self

        def changed(value: Argument, names_files: bool) -> Argument:
            if isinstance(value, Message):
                return value.relocated(rename)
            if isinstance(value, tuple):
                return tuple(changed(item, names_files) for item in value)
            return rename(value) if names_files and isinstance(value, str) else value

        arguments = {name: changed(value, _names_files(name)) for name, value in self.arguments.items()}
        return Message(self.key, arguments, tuple(each.relocated(rename) for each in self.advice))

    def identity(self) -> dict[str, Any]:
        """The arguments that stay the same while the text around a finding is edited, as JSON values."""

        def plain(value: Argument) -> Any:
            if isinstance(value, Message):
                return value.identity()
            return [plain(item) for item in value] if isinstance(value, tuple) else value

        lasting = (name for name in sorted(self.arguments) if identifies(name))
        return {name: plain(self.arguments[name]) for name in lasting}

    def _compared(self) -> tuple[object, ...]:
        return self.key, frozenset(self.arguments.items()), self.advice

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Message) and self._compared() == other._compared())

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(self._compared())
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the hash, which differs in another process."""
        return Message, (self.key, self.arguments, self.advice)

    def __repr__(self) -> str:
        return f"Message({self.key!r}, {self.arguments!r}, {self.advice!r})"

    def __str__(self) -> str:
        if self._words is None:
            from teilint.findings.wording import worded

            self._words = worded(self)
        return self._words


def say(key: str, /, **arguments: _Given) -> Message:
    """Make a message. Write the key as a literal: a test holds each call against its template."""
    return Message(key, {name: _frozen(value) for name, value in arguments.items()})


def verbatim(text: str) -> Message:
    """Words that are not ours, such as those of a project's Schematron rule."""
    return say("common.verbatim", text=text)


def suggestion(word: str, candidates: Iterable[str], form: str = '"{}"') -> Message | None:
    """Advice that names the candidate which `word` is a slip for, if any is near."""
    match = closest(word, candidates)
    return None if match is None else say("common.did-you-mean", name=form.format(match))


def identifies(name: str) -> bool:
    """Whether an argument of this name stays the same when files move or are edited."""
    return not _names_files(name) and not _is_place(name)


def _names_files(name: str) -> bool:
    return name in ("file", "cause") or name.endswith("_file")


def _holds_files(value: Argument) -> bool:
    if isinstance(value, tuple):
        return any(map(_holds_files, value))
    return isinstance(value, Message) and value.names_files


def _is_place(name: str) -> bool:
    return name in ("line", "lines", "column") or name.endswith("_line")


def _frozen(value: _Given) -> Argument:
    return value if isinstance(value, str | int | Message) else tuple(map(_frozen, value))

"""Statistics: how often each mistake is made, and what its findings have in common."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from teilint.findings.diagnostic import Diagnostic, Severity
from teilint.findings.grouping import VALUE_ARGUMENTS, group_by, is_unevaluated, key_of
from teilint.findings.message import Argument, Message, verbatim
from teilint.findings.tallies import Tally
from teilint.findings.wording import VARIES

_BETWEEN_WORDS = re.compile(r"""([\s"“”'‘’()\[\]<>,;]+|[.:!?](?=\s|$))""")  # noqa: RUF001
_VARYING_RUN = re.compile(rf"{VARIES}(?:[\s,;.:]*{VARIES})+")
_MOST_EXAMPLES = 3

# Findings that say the same, each with the mistake that they are.
Census = list[tuple[Hashable, Tally]]


class Mistake(NamedTuple):
    """Findings that are one. `wording` is what all say, with … where they differ, and `examples` fill that.

    `first` is one of them. `blame` names the line of an ODD that causes `blamed` of them.
    """

    rule: str
    severity: Severity
    wording: Message
    number: int
    files: int
    first: Diagnostic
    examples: tuple[str, ...] = ()
    blame: Message | None = None
    blamed: int = 0

    @property
    def claim(self) -> str:
        """The message without its advice."""
        return str(Message(self.wording.key, self.wording.arguments))

    def to_json(self) -> dict[str, Any]:
        place = self.first.span
        return {
            "rule": self.rule,
            "severity": self.severity.value,
            "message": str(self.wording),
            "count": self.number,
            "files": self.files,
            "place": {"file": place.file, "line": place.line, "column": place.column},
            "cause": self.blame and self._cause(self.blame),
        }

    def _cause(self, blame: Message) -> dict[str, Any]:
        file, line = blame.arguments["file"], blame.arguments["line"]
        return {"message": str(blame), "file": file, "line": line, "count": self.blamed}


def mistakes_in(files: Iterable[Iterable[Tally]]) -> list[Mistake]:
    """The mistakes, the commonest first. A file that several documents include counts once."""
    return mistakes_among(map(census, files))


def census(tallies: Iterable[Tally]) -> Census:
    """One file's findings, counted for statistics. A caller that asks again and again can keep it."""
    groups = group_by(tallies, lambda t: (key_of(t.sample, "message"), t.sample.blame, t.sample.file))
    totals = (Tally(group[0].sample, sum(each.number for each in group)) for group in groups)
    return [(key_of(each.sample), each) for each in totals]


def mistakes_among(censuses: Iterable[Census]) -> list[Mistake]:
    groups = group_by(chain.from_iterable(censuses), lambda pair: pair[0])
    mistakes = (_mistake([tally for _, tally in group]) for group in groups)
    gravity = list(Severity)
    return sorted(mistakes, key=lambda m: (-m.number, gravity.index(m.severity)))


def _mistake(tallies: Sequence[Tally]) -> Mistake:
    first, number = tallies[0].sample, sum(each.number for each in tallies)
    if is_unevaluated(first):  # Its place is the rule's, and it comes once for each document.
        return Mistake(first.rule, first.severity, first.wording, number, number, first)
    wordings: Counter[Message] = Counter()
    blames: Counter[Message] = Counter()
    for sample, times in tallies:
        wordings[sample.wording] += times
        if sample.blame:
            blames[sample.blame] += times
    blame, blamed = blames.most_common(1)[0] if blames else (None, 0)
    variants = [wording for wording, _ in wordings.most_common()]
    files = len({each.sample.file for each in tallies})
    message, examples = _in_common(variants), _examples(variants)
    return Mistake(first.rule, first.severity, message, number, files, first, examples, blame, blamed)


def _in_common(variants: Sequence[Message]) -> Message:
    """Advice stays for as long as all have the same."""
    first = variants[0]
    if len(variants) == 1:
        return first
    advice = []
    for sentences in zip(*(each.advice for each in variants), strict=False):
        if len(set(sentences)) > 1:
            break
        advice.append(sentences[0])
    if any(each.key == "common.verbatim" for each in variants):
        words = _shared_words([str(Message(each.key, each.arguments)) for each in variants])
        return verbatim(words).then(*advice)
    arguments = {
        name: _shared([each.arguments.get(name, "") for each in variants]) for name in first.arguments
    }
    return Message(first.key, arguments, tuple(advice))


def _shared(values: Sequence[Argument]) -> Argument:
    distinct = list(dict.fromkeys(values))
    messages = [each for each in distinct if isinstance(each, Message)]
    if len(messages) == len(distinct) and len({each.key for each in messages}) == 1:
        return _in_common(messages)
    return distinct[0] if len(distinct) == 1 else VARIES


def _shared_words(texts: Sequence[str]) -> str:
    """A Schematron assertion's words, without those that it computed for each place."""
    pieces = [_BETWEEN_WORDS.split(text) for text in texts]
    common = set(pieces[0]).intersection(*pieces)
    longest = max(pieces, key=lambda each: sum(map(bool, each)))
    masked = (
        piece if index % 2 or not piece or piece in common else VARIES for index, piece in enumerate(longest)
    )
    return _VARYING_RUN.sub(VARIES, "".join(masked))


def _examples(variants: Sequence[Message]) -> tuple[str, ...]:
    for name in VALUE_ARGUMENTS if variants[0].key != "common.verbatim" else ():
        values = list(dict.fromkeys(str(each.arguments[name]) for each in variants if name in each.arguments))
        if len(values) > 1:
            return tuple(values[:_MOST_EXAMPLES])
    return ()

"""What a command that writes files tells of a whole corpus: each thing once, with how often it was met."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from teilint.findings.diagnostic import Diagnostic
from teilint.findings.grouping import key_of
from teilint.findings.message import Message, say
from teilint.findings.span import Span

_MOST_KINDS = 200


class Remark(NamedTuple):
    """Something to tell of a corpus. `place` is where it was first met."""

    wording: Message
    place: Span | None = None
    times: int = 1


class Remarks:
    """Counted remarks, the commonest first. Past a number of kinds they are lumped, to bound memory."""

    def __init__(self) -> None:
        self._by_kind: dict[Hashable, Remark] = {}
        self._others = 0

    def add(self, wording: Message, place: Span | None = None, times: int = 1, kind: Hashable = None) -> None:
        kind = kind or wording
        if known := self._by_kind.get(kind):
            self._by_kind[kind] = known._replace(times=known.times + times)
        elif len(self._by_kind) < _MOST_KINDS:
            self._by_kind[kind] = Remark(wording, place, times)
        else:
            self._others += times

    def add_finding(self, finding: Diagnostic, times: int = 1) -> None:
        """Count a finding, less its advice on what else is allowed: the user has not chosen that schema."""
        whole = finding.wording
        wording = whole if finding.rule.endswith("-missing") else Message(whole.key, whole.arguments)
        self.add(wording, finding.span, times, key_of(finding))

    def __iter__(self) -> Iterator[Remark]:
        yield from sorted(self._by_kind.values(), key=lambda remark: -remark.times)
        if self._others:
            yield Remark(say("corpus.others", count=self._others))

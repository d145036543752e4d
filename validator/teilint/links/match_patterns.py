"""A `matchPattern`: a regular expression of XPath, matched in a bounded number of steps.

Python's own engine can take for ever on a pattern such as (a+)+b, and the pattern is a document's.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

from teilint.relaxng.datatypes.regex import Branches, Characters, Quantified, RegexError, RegexReader, Term

_MOST_TERMS = 5_000
_FIRST_STEPS, _STEPS_PER_CHARACTER = 200_000, 100


class UnusablePattern(Exception):
    """A matchPattern that is malformed, has a back-reference, or is too much work."""


class StepBudget:
    """The work that one document's patterns may cause. It grows with the pointers, so the time is linear."""

    def __init__(self) -> None:
        self._left = _FIRST_STEPS

    def allow_for(self, pointer: str) -> None:
        self._left += _STEPS_PER_CHARACTER * len(pointer)

    def spend(self) -> None:
        if not self._left:
            raise UnusablePattern
        self._left -= 1


class _Group(Branches):
    def __init__(self, number: int, inner: Branches) -> None:
        super().__init__(inner.branches)
        self.number = number


class _Anchor(Branches):
    def __init__(self, sign: str) -> None:
        super().__init__([()])
        self.is_start = sign == "^"


class _Reluctant(Quantified):
    pass


class _XPathRegexReader(RegexReader):
    """What XPath adds to XML Schema: anchors, reluctant quantifiers, and groups that capture or do not."""

    groups = 0

    def atom(self) -> Term:
        if self.peek() in ("^", "$"):
            return _Anchor(self.take())
        if not self.skip("("):
            return super().atom()
        captures = not self.skip("?:")
        self.groups += captures
        number, inner = self.groups, self.branches()
        if not self.skip(")"):
            raise UnusablePattern
        return _Group(number, inner) if captures else inner

    def quantified(self, atom: Term) -> Term:
        term = super().quantified(atom)
        return _Reluctant(*term) if isinstance(term, Quantified) and self.skip("?") else term

    def escape(self) -> str | Characters:
        """Other engines let any sign be escaped, and so do the patterns that were written for them."""
        return super().escape() if self.peek().isalnum() else self.take()


class _Instruction(NamedTuple):
    """After it comes the instruction `then`. A fork tries `operand` if that fails; a mark notes the place."""

    does: Literal["take", "fork", "mark", "start", "end", "accept"]
    then: int = 0
    operand: int = 0
    characters: Characters = Characters()


class MatchPattern:
    def __init__(self, source: str) -> None:
        reader = _XPathRegexReader(source)
        self._program = [_Instruction("accept"), _Instruction("end")]
        self._terms = 0
        try:
            self._entry = self._compile(_Group(0, reader.branches()), then=1)
        except (RegexError, RecursionError):
            raise UnusablePattern from None
        if reader.peek():
            raise UnusablePattern
        self._groups = reader.groups

    def groups(self, text: str, budget: StepBudget) -> list[str] | None:
        """What each group took, from group 0, if the whole text matches. No state is tried twice."""
        pending = [(self._entry, 0, (0,) * (2 * self._groups + 2))]
        tried = set()
        while pending:
            at, index, marks = pending.pop()
            while (at, index) not in tried:
                tried.add((at, index))
                budget.spend()
                does, at, operand, characters = self._program[at]
                if does == "take":
                    if index == len(text) or text[index] not in characters:
                        break
                    index += 1
                elif does == "fork":
                    pending.append((operand, index, marks))
                elif does == "mark":
                    marks = (*marks[:operand], index, *marks[operand + 1 :])
                elif does == "accept":
                    return [text[start:end] for start, end in zip(marks[::2], marks[1::2], strict=True)]
                elif index != (0 if does == "start" else len(text)):
                    break
        return None

    def _add(self, instruction: _Instruction) -> int:
        self._program.append(instruction)
        return len(self._program) - 1

    def _compile(self, term: Term, then: int) -> int:
        """The instruction at which `term` begins. The program is built from its end."""
        self._terms += 1
        if self._terms > _MOST_TERMS:
            raise UnusablePattern
        if isinstance(term, Characters):
            return self._add(_Instruction("take", then, characters=term))
        if isinstance(term, Quantified):
            return self._repetition(term, then)
        if isinstance(term, _Anchor):
            return self._add(_Instruction("start" if term.is_start else "end", then))
        if isinstance(term, _Group):
            inner = self._choice(term, self._add(_Instruction("mark", then, 2 * term.number + 1)))
            return self._add(_Instruction("mark", inner, 2 * term.number))
        return self._choice(term, then)

    def _choice(self, term: Branches, then: int) -> int:
        others = None
        for branch in reversed(term.branches):
            entry = then
            for piece in reversed(branch):
                entry = self._compile(piece, entry)
            others = entry if others is None else self._add(_Instruction("fork", entry, others))
        return then if others is None else others

    def _repetition(self, term: Quantified, then: int) -> int:
        def fork(again: int) -> _Instruction:
            first, second = (then, again) if isinstance(term, _Reluctant) else (again, then)
            return _Instruction("fork", first, second)

        entry = then
        if term.most is None:
            entry = self._add(fork(then))
            self._program[entry] = fork(self._compile(term.body, entry))
        else:
            for _ in range(term.most - term.least):
                entry = self._add(fork(self._compile(term.body, entry)))
        for _ in range(term.least):
            entry = self._compile(term.body, entry)
        return entry


@lru_cache(maxsize=256)
def match_pattern(source: str) -> MatchPattern:
    return MatchPattern(source)

"""The error that leaves no verdict, and the reasons that a report gives for having none."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

from teilint.findings.diagnostic import Diagnostic
from teilint.findings.finding import Finding
from teilint.phrasing import counted

# The `cause` of every reason that counts rules which could not be evaluated.
UNEVALUATED = "unevaluated-rules"


class NotChecked(NamedTuple):
    """A reason for which a file was not fully checked.

    `text` is the entry of `not_checked`. `place` is where in the document it applies, if the text says so.
    `cause` is never shown: it is equal for reasons that differ only in their place.
    """

    text: str
    cause: str
    place: str = ""

    @classmethod
    def of(cls, text: str, *files: str) -> Self:
        """From a sentence that may name a place in `files`, which are the document and its parts."""
        names = "|".join(map(re.escape, filter(None, files))) or "(?!)"
        place = re.compile(rf"(?<!\S)(?:{names})(?::\d+)*(?=[:,.]?(?:\s|$))")
        found = place.search(text)
        return cls(text, place.sub("\0", text), found[0]) if found else cls(text, text)

    @classmethod
    def unevaluated(cls, rules: int) -> Self:
        return cls(f"{counted(rules, 'Schematron rule')} could not be evaluated.", UNEVALUATED)

    def relocated(self, rename: Callable[[str], str]) -> Self:
        return type(self)(*map(rename, self))


class TeilintError(Exception):
    """No verdict can be given. The message names the cause; `findings` give its places, if any."""

    def __init__(self, message: str, findings: Iterable[Diagnostic | Finding] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.diagnostics = _as_data(findings)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(map(Finding.of, self.diagnostics))

    @findings.setter
    def findings(self, findings: Iterable[Diagnostic | Finding]) -> None:
        self.diagnostics = _as_data(findings)

    def __str__(self) -> str:
        """With the place of each finding. One that the message tells of already is not repeated."""
        told = [each for each in self.diagnostics if each.message in self.message]
        lead = f"{told[0].span}: " if told and str(told[0].span) not in self.message else ""
        others = (f"{each.span}: {each.message}" for each in self.diagnostics if each not in told)
        return "\n".join([lead + self.message, *others])


def _as_data(findings: Iterable[Diagnostic | Finding]) -> tuple[Diagnostic, ...]:
    return tuple(each.diagnostic if isinstance(each, Finding) else each for each in findings)

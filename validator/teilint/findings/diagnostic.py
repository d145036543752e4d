"""A finding as data."""

from collections.abc import Callable
from enum import StrEnum
from typing import Literal, NamedTuple, Self

from teilint.findings.fixes import Fix
from teilint.findings.message import Message
from teilint.findings.span import Span

Source = Literal["xml", "grammar", "schematron", "lint"]


class Severity(StrEnum):
    """Only errors make a document invalid."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


class Diagnostic(NamedTuple):
    """What is wrong, where, and how to fix it. Decide by `rule` and `wording`; `message` is for people.

    `assertion` tells apart the Schematron assertions that compute their words. `blame` names the line of an
    ODD without which this would be no mistake.
    """

    source: Source
    rule: str
    severity: Severity
    wording: Message
    span: Span
    xpath: str | None = None
    fixes: tuple[Fix, ...] = ()
    assertion: str | None = None
    blame: Message | None = None

    @property
    def message(self) -> str:
        return str(self.wording)

    @property
    def file(self) -> str:
        return self.span.file

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    @property
    def is_fatal(self) -> bool:
        """What is not XML has not been checked, so no setting can pass it."""
        return self.source == "xml" and self.severity is Severity.ERROR

    @property
    def hides_the_rest(self) -> bool:
        """Whether the file is checked no further while it has this finding."""
        return self.rule == "wrong-root" or self.is_fatal

    def relocated(self, rename: Callable[[str], str]) -> Self:
        """With `rename` applied to every file that it names."""
        return self._replace(
            wording=self.wording.relocated(rename),
            span=self.span._replace(file=rename(self.file)),
            fixes=tuple(fix.relocated(rename) for fix in self.fixes),
            blame=self.blame and self.blame.relocated(rename),
        )

"""A finding as it is shown, and as programs get it."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple, Self

from teilint.findings.diagnostic import Diagnostic, Severity, Source
from teilint.findings.fixes import Fix
from teilint.findings.message import verbatim
from teilint.findings.span import Span


class _Fields(NamedTuple):
    source: Source
    rule: str
    severity: Severity
    message: str
    file: str
    line: int = 1
    column: int = 1
    xpath: str | None = None


_FIELDS_OF = attrgetter(*_Fields._fields)


class Finding(_Fields):
    """What is wrong, where, and how to fix it.

    Programs build and unpack it as a tuple of eight, so its end, arguments and fixes are attributes beside
    the tuple, and take no part in comparisons.
    """

    _diagnostic: Diagnostic | None = None

    @classmethod
    def of(cls, diagnostic: Diagnostic) -> Self:
        finding = cls._make(_FIELDS_OF(diagnostic))
        finding._diagnostic = diagnostic
        return finding

    @property
    def diagnostic(self) -> Diagnostic:
        if self._diagnostic is not None:
            return self._diagnostic
        span = Span(self.file, self.line, self.column)
        return Diagnostic(self.source, self.rule, self.severity, verbatim(self.message), span, self.xpath)

    @property
    def end_line(self) -> int:
        return self.diagnostic.span.end[0]

    @property
    def end_column(self) -> int:
        """Exclusive."""
        return self.diagnostic.span.end[1]

    @property
    def arguments(self) -> dict[str, Any]:
        """What the finding is about, such as the names of an element and its parent."""
        return self.diagnostic.wording.identity()

    @property
    def fixes(self) -> tuple[Fix, ...]:
        return self.diagnostic.fixes

    def relocated(self, rename: Callable[[str], str]) -> Self:
        return self.of(self.diagnostic.relocated(rename))

    def _replace(self, **changes: Any) -> Self:
        """The end and the fixes stay, unless the finding is moved."""
        changed = super()._replace(**changes)
        if (old := self._diagnostic) is not None:
            new = changed.diagnostic._replace(assertion=old.assertion, blame=old.blame)
            if changed.message == self.message:
                new = new._replace(wording=old.wording)
            if (changed.line, changed.column) == (self.line, self.column):
                new = new._replace(span=old.span._replace(file=changed.file), fixes=old.fixes)
            changed._diagnostic = new
        return changed

    __replace__ = _replace

    def to_json(self) -> dict[str, Any]:
        return {
            **self._asdict(),
            "severity": self.severity.value,
            "end_line": self.end_line,
            "end_column": self.end_column,
            "fixes": [fix.to_json() for fix in self.fixes],
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        own = {name: value for name, value in fields.items() if name in cls._fields}
        plain = cls(**{**own, "severity": Severity(fields["severity"])}).diagnostic
        span = plain.span._replace(end_line=fields.get("end_line", 0), end_column=fields.get("end_column", 0))
        return cls.of(plain._replace(span=span, fixes=tuple(map(Fix.from_json, fields.get("fixes", ())))))

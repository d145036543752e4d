"""What is wrong with a document as XML, at its place in the text."""

from collections.abc import Iterable

from teilint.documents.text import Text
from teilint.findings import Diagnostic, Fix, Message, Severity, TeilintError
from teilint.resources import Unavailable

Range = tuple[int, int]


class NotWellFormed(TeilintError):
    """The document is invalid. Its one finding is the first fault: what follows cannot be trusted."""

    def __init__(self, message: str, findings: Iterable[Diagnostic] = (), written: str | None = None) -> None:
        super().__init__(message, findings)
        self._written = written

    def source_line(self, file: str, line: int) -> str | None:
        """The text of the finding's line, as `Document.source_line` would give it."""
        return self._written if any((file, line) == (f.file, f.line) for f in self.diagnostics) else None


def fault(text: Text, at: Range, message: Message, *fixes: Fix | None, rule: str = "") -> NotWellFormed:
    """The error for a fault at a place. The rule is the message's own, unless one is given."""
    finding = _finding(text, at, Severity.ERROR, message, fixes)._replace(rule=rule or message.rule)
    written = text.origin(at[0])[0].line(finding.line)
    return NotWellFormed(f"{finding.span}: {message}", [finding], written)


def unavailable(text: Text, at: Range, message: Message, rule: str = "") -> Unavailable:
    """What is referred to cannot be had, which leaves no verdict."""
    finding = _finding(text, at, Severity.ERROR, message, ())._replace(rule=rule or message.rule)
    return Unavailable(f"{finding.span}: {message}", [finding])


def warning(text: Text, at: Range, message: Message, *fixes: Fix | None) -> Diagnostic:
    return _finding(text, at, Severity.WARNING, message, fixes)


def replacement(text: Text, at: Range, new: str, title: Message, *, safe: bool = False) -> Fix | None:
    """A fix that replaces a range. None where that is not written out, as in the text of an entity."""
    edit = text.edit(*at, new)
    return None if edit is None else Fix(title, safe, (edit,))


def _finding(
    text: Text, at: Range, severity: Severity, message: Message, fixes: Iterable[Fix | None]
) -> Diagnostic:
    span = text.position(at[0], min(at[1], text.length))
    if (span.line, span.column) == span.end:
        span = span.start
    return Diagnostic("xml", message.rule, severity, message, span, None, tuple(filter(None, fixes)))

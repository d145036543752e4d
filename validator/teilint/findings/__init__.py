"""Finding and report types. Engines make a `Diagnostic`, which is data; a report shows it as a `Finding`."""

from typing import TYPE_CHECKING

from teilint.findings.diagnostic import Diagnostic, Severity, Source
from teilint.findings.errors import TeilintError
from teilint.findings.finding import Finding
from teilint.findings.fixes import Edit, Fix
from teilint.findings.message import Message, say, suggestion, verbatim
from teilint.findings.results import Excerpt, SchemaUse
from teilint.findings.span import Span

__all__ = [
    "Diagnostic",
    "Edit",
    "Excerpt",
    "Finding",
    "Fix",
    "Message",
    "SchemaUse",
    "Severity",
    "Source",
    "Span",
    "TeilintError",
    "say",
    "suggestion",
    "verbatim",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Reports that the first release pickled name their classes here."""
        if name not in ("FileReport", "Report"):
            raise AttributeError(f"module 'teilint.findings' has no attribute {name!r}")
        from teilint.findings import report

        return getattr(report, name)

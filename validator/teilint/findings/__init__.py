"""Finding and report types. Engines make a `Diagnostic`, which is data; a report shows it as a `Finding`."""

from teilint.findings.diagnostic import Diagnostic, Severity, Source
from teilint.findings.errors import TeilintError
from teilint.findings.finding import Finding
from teilint.findings.fixes import Edit, Fix
from teilint.findings.message import Message, say, suggestion, verbatim
from teilint.findings.results import Excerpt, FileReport, Report, SchemaUse
from teilint.findings.span import Span

__all__ = [
    "Diagnostic",
    "Edit",
    "Excerpt",
    "FileReport",
    "Finding",
    "Fix",
    "Message",
    "Report",
    "SchemaUse",
    "Severity",
    "Source",
    "Span",
    "TeilintError",
    "say",
    "suggestion",
    "verbatim",
]

"""Annotations for GitHub Actions, as workflow commands."""

from teilint.findings import Severity
from teilint.findings.results import Report
from teilint.reports.repository import Placed, placed_findings
from teilint.reports.text.lines import summary_line
from teilint.reports.text.terminal import Styler, plain

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "notice"}


def render(report: Report) -> str:
    """The annotations. Users' text appears only inside a command, where it cannot start another."""
    return "\n".join(
        [*map(_command, placed_findings(report)), summary_line(report, Styler(colour=False)), ""]
    )


def _command(placed: Placed) -> str:
    finding, path, (line, column), (end_line, end_column), message = placed
    place = f"file={_property(path)},line={line}"
    # GitHub takes columns only within one line.
    if end_line == line:
        place += f",col={column},endLine={line},endColumn={end_column}"
    else:
        place += f",endLine={end_line}"
    title = _property(f"teilint: {finding.rule}")
    # Past its first few annotations GitHub has only the log, which shows the message and nothing else.
    words = _data(f"{path}:{line}:{column}: {message}")
    return f"::{_COMMANDS[finding.severity]} {place},title={title}::{words}"


def _data(text: str) -> str:
    escaped = text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
    return plain(escaped)


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")

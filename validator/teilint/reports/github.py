"""Annotations for GitHub Actions, as workflow commands."""

import os

from teilint.findings import Finding, Report, Severity
from teilint.reports.notices import notices
from teilint.reports.terminal import Pen, plain
from teilint.reports.text import summary

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "notice"}


def render(report: Report) -> str:
    """Users' text appears only inside a command, where it cannot start another."""
    return "\n".join([*map(_command, notices(report)), summary(report, Pen(colour=False)), ""])


def _command(finding: Finding) -> str:
    file, title = _property(_in_repository(finding.file)), _property(f"teilint: {finding.rule}")
    place = f"file={file},line={finding.line},col={finding.column}"
    return f"::{_COMMANDS[finding.severity]} {place},title={title}::{_data(finding.message)}"


def _in_repository(file: str) -> str:
    """GitHub takes a path from the top of the repository, whichever folder the step runs in."""
    if "://" in file:
        return file
    top = os.path.join(os.environ.get("GITHUB_WORKSPACE") or os.getcwd(), "")
    location = os.path.abspath(file)
    return (location.removeprefix(top) if location.startswith(top) else file).replace(os.sep, "/")


def _data(text: str) -> str:
    escaped = text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")
    return plain(escaped)


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")

"""Reports as text for people and as data for programs. Each format is a module with a `render` function."""

from importlib import import_module

from teilint.findings import Severity
from teilint.findings.results import Report

FORMATS = ("text", "json", "sarif", "junit", "github", "oxygen")


def render(report: Report, form: str, *, fail_on: Severity = Severity.ERROR) -> str:
    """The report in a format. `fail_on` matters to JUnit alone, which says which files fail."""
    module = import_module(f"{__name__}.formats.{form}")
    rendered: str = module.render(report, fail_on) if form == "junit" else module.render(report)
    return rendered

"""Reports as text for people and as data for programs. Each format is a module with a `render` function."""

from importlib import import_module

from teilint.findings import Report

FORMATS = ("text", "json")


def render(report: Report, form: str) -> str:
    rendered: str = import_module(f"{__name__}.{form}").render(report)
    return rendered

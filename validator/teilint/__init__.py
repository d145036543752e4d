"""Validate and lint TEI documents and ODD customisations."""

from typing import TYPE_CHECKING

from teilint.findings import Finding, Severity, TeilintError
from teilint.version import __version__

if TYPE_CHECKING:
    from teilint.api import Schema, check, compile_odd, load_schema
    from teilint.findings.report import FileReport, Report

__all__ = [
    "FileReport",
    "Finding",
    "Report",
    "Schema",
    "Severity",
    "TeilintError",
    "__version__",
    "check",
    "compile_odd",
    "load_schema",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The engines load on first use, so that importing one module does not import them all."""
        if name not in __all__:
            raise AttributeError(f"module 'teilint' has no attribute {name!r}")
        from importlib import import_module

        module = "teilint.findings.report" if name in ("FileReport", "Report") else "teilint.api"
        return getattr(import_module(module), name)

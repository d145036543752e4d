"""The report for people."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from teilint.findings import Report
from teilint.reports.text.layout import ReportLayout
from teilint.reports.text.lines import failures
from teilint.reports.text.terminal import Pen

if TYPE_CHECKING:
    from teilint.conformance.results import Classification

__all__ = ["failures", "render"]


def render(
    report: Report, *, colour: bool = False, classifications: "Mapping[str, Classification] | None" = None
) -> str:
    """Findings and a summary. Why a file has no verdict is in `failures`. `classifications` are by path."""
    page = ReportLayout(report, Pen(colour)).page(classifications)
    return page.findings + page.ending + page.summary

"""The report for people."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from teilint.findings.results import Report
from teilint.reports.text.layout import ReportLayout
from teilint.reports.text.terminal import Styler

if TYPE_CHECKING:
    from teilint.conformance.results import Classification


def render(
    report: Report, *, colour: bool = False, classifications: "Mapping[str, Classification] | None" = None
) -> str:
    """Findings and a summary. Why a file has no verdict is in `failures`. `classifications` are by path."""
    page = ReportLayout(report, Styler(colour)).page(classifications)
    return page.findings + page.ending + page.summary

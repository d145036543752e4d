"""The JSON report."""

import json

from teilint.findings.results import Report


def render(report: Report) -> str:
    """One line, in ASCII, so that no terminal's encoding can damage it."""
    return json.dumps(report.to_json()) + "\n"

"""Lint, classify and compare ODDs."""

from typing import Any

from teilint.api import request_for
from teilint.checking.linting import REQUIREMENTS, lint_request
from teilint.checking.options import Options
from teilint.checking.selection import tei_source_for
from teilint.checking.workspace import Workspace
from teilint.display import shortened
from teilint.findings import FileReport, TeilintError
from teilint.schemas.request import Request

__all__ = ["REQUIREMENTS", "configured_odds", "diff_schemas", "lint_odd"]


def lint_odd(workspace: Workspace, request: Request, *, require: str | None = None) -> FileReport:
    """An ODD that cannot be used gets a report without a verdict."""
    try:
        project = workspace.project(request.name if request.data is None else None)
    except TeilintError as error:
        return FileReport(shortened(request.name), None, not_checked=(shortened(str(error)),))
    return lint_request(project, request, workspace.options, require)


def configured_odds(workspace: Workspace) -> list[str]:
    return list(dict.fromkeys(choice.odd for choice in workspace.project().config.choices if choice.odd))


def diff_schemas(
    workspace: Workspace, old: str, new: str, old_source: str | None = None, new_source: str | None = None
) -> dict[str, Any]:
    """A source that is given for one side overrides that ODD's own."""
    from teilint.checking.diffing import compiled_side, differences

    sides = []
    for name, source in ((old, old_source), (new, new_source)):
        request = request_for(workspace, name)
        if request.kind == "odd" and name.endswith((".rng", ".rnc", ".sch")):
            request = request._replace(kind="file")
        sides.append(compiled_side(workspace.project(name), request, tei_source_for(Options(), source)))
    return differences(old, sides[0], new, sides[1])

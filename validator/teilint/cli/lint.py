"""teilint lint"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from teilint.cli import baselines, console, options, witnesses
from teilint.commands.hook.git import changed_in_git, files_to_judge
from teilint.commands.lint.baseline import record, without_old
from teilint.commands.lint.odd import REQUIREMENTS, LintResult, configured_odds, distinct, lint_odd
from teilint.findings import Severity
from teilint.findings.results import Report
from teilint.phrasing import counted
from teilint.reports.baseline.file import is_widening
from teilint.reports.exit_policy import exit_status
from teilint.resources.files.disk import has_entry
from teilint.session.options import Options
from teilint.session.session import Session


@click.command("lint")
@click.argument("odds", nargs=-1, metavar="[ODD]...")
@options.tei_source
@options.schema_spec
@click.option(
    "--require",
    type=click.Choice(list(REQUIREMENTS)),
    help="Fail unless the ODD is conformant, a strict subset of TEI, or at worst a clean extension.",
)
@witnesses.option
@options.report_format
@options.presenting
@options.select
@options.ignore
@options.fail_on
@options.baseline
@options.config
@options.offline
def command(
    odds: tuple[str, ...],
    require: str | None,
    witness_dir: Path | None,
    form: str,
    fail_on: str,
    baseline: str | None,
    write_baseline: str | None,
    statistics: bool,
    show_all: bool,
    **chosen: Any,
) -> int:
    """Say whether an ODD is TEI-conformant, and find its mistakes.

    Without an ODD, those of the configuration are linted. Under pre-commit, the paths are taken as
    changed files, and the ODDs that they are part of are linted.
    """
    is_hook = bool(os.environ.get("PRE_COMMIT"))
    known = None if baseline is None and write_baseline is None else baselines.read(baseline, write_baseline)
    with console.Bars() as bars:
        settings = Options(excerpts=form == "text" or known is not None, **chosen)
        session = Session(settings, files_to_judge(), progress=None if is_hook else bars.download)
        results = (_as_hook if is_hook else _named)(session, odds, require, known is not None)
    if known is not None:
        if write_baseline is not None and results:
            record(session, known, results)
            baselines.write(known, _contents(results))
        results = [without_old(session, known, result) for result in results]
    files, classifications = [], {}
    for result in results:
        if found := result.classification:
            found = found.with_reasons(
                witnesses.written(witness_dir, Path(result.report.path).stem, found.reasons)
            )
            classifications[result.report.path] = found
        files.append(result._replace(classification=found).for_programs())
    report = Report(tuple(files))
    console.show(report, form, fail_on, classifications, statistics=statistics, show_all=show_all)
    return exit_status(report, Severity(fail_on))


def _contents(results: Sequence[LintResult]) -> str:
    found = (each.classification for each in results if each.classification)
    widenings = sum(bool(reason.spots) for each in found for reason in each.reasons)
    findings = sum(not is_widening(finding) for each in results for finding in each.report.findings)
    return f"{counted(widenings, 'widening')} and {counted(findings, 'other finding')}"


def _named(session: Session, odds: Sequence[str], require: str | None, measured: bool) -> list[LintResult]:
    if not (names := odds or configured_odds(session)):
        raise click.UsageError("Name an ODD, or set one in teilint.toml.")
    results = [lint_odd(session, session.request_for(name), require, measured=measured) for name in names]
    renamed = (
        r._replace(report=r.report._replace(path=name)) for r, name in zip(results, odds, strict=False)
    )
    return distinct(session, list(renamed) or results)


def _as_hook(session: Session, paths: Sequence[str], require: str | None, measured: bool) -> list[LintResult]:
    from teilint.commands.hook.changed_files import lint_changed

    deleted = changed_in_git(deleted=True)
    if not paths and (changed_in_git(deleted=False) or not deleted):  # as with `pass_filenames: false`
        return _named(session, (), require, measured) if configured_odds(session) else []
    # pre-commit names only files that exist, so the others are the hook's own arguments, such as tei_lite.
    arguments = [path for path in paths if not has_entry(path)]
    return [
        *lint_changed(session, [*paths, *deleted], require, measured=measured),
        *(arguments and _named(session, arguments, require, measured)),
    ]

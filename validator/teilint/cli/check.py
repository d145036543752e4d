"""teilint check"""

import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from teilint.cli import console, options
from teilint.commands.check import check_paths, merge_warnings
from teilint.findings import Severity, TeilintError
from teilint.findings.results import Report
from teilint.phrasing import counted
from teilint.project.file_kind import NO_DOCUMENT_TO_CHECK
from teilint.project.walk import STANDARD_INPUT
from teilint.reports.exit_policy import exit_status
from teilint.resources import DISK, Files
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress


@click.command("check")
@click.argument("paths", nargs=-1, metavar="[PATH]...")
@options.checking
@options.presenting
@options.report_format
@options.fail_on
@click.option("--fix", is_flag=True, help="Apply the safe fixes to the documents, and report what is left.")
@click.option("--diff", is_flag=True, help="Show what --fix would change, and write nothing.")
@click.option(
    "--unsafe-fixes", is_flag=True, help="With --fix or --diff: also apply a finding's only suggestion."
)
@options.baseline
@click.option(
    "--changed",
    is_flag=True,
    help="Take the paths as changed files, and check the documents of this folder that they affect.",
)
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="The most processes to use. Default: one a core."
)
def command(
    paths: tuple[str, ...],
    statistics: bool,
    show_all: bool,
    form: str,
    fail_on: str,
    fix: bool,
    diff: bool,
    unsafe_fixes: bool,
    baseline: str | None,
    write_baseline: str | None,
    changed: bool,
    jobs: int | None,
    **chosen: Any,
) -> int:
    """Check documents against their schemas.

    A PATH is a file, a folder, or - for standard input; the default is the current folder. The schema
    comes from the options, else teilint.toml, else what each document names, else it is tei_all.
    """
    # With --changed, a schema among the paths is a changed file like any other.
    documents, chosen = options.separated(() if changed else paths, chosen)
    if (fix or diff) and STANDARD_INPUT in paths:
        raise click.UsageError("--fix and --diff need a file. Save the document, and name it instead of -.")
    if unsafe_fixes and not (fix or diff):
        raise click.UsageError("--unsafe-fixes goes with --diff, to see its changes, or with --fix.")
    if diff and write_baseline is not None:
        raise click.UsageError("--diff writes nothing, so it does not go with --write-baseline.")
    known = None
    if baseline is not None or write_baseline is not None:
        from teilint.cli import baselines

        known = baselines.read(baseline, write_baseline)
    with console.Bars() as bars:
        # pre-commit gives a hook a terminal, but shows its output only afterwards.
        is_live = not os.environ.get("PRE_COMMIT")
        settings = Options(excerpts=form == "text" or known is not None, **chosen)
        download, progress = (bars.download, bars.files) if is_live else (None, None)
        named = paths if changed else documents or (".",)
        # With --changed, the paths are not all documents, and what is checked is this folder.
        reach = ["."] if changed else named
        check = partial(
            _check, paths=named, changed=changed, jobs=jobs, progress=progress, once=known is None
        )
        session = Session(settings, _files_to_judge(changed), progress=download)
        report, fixed = check(session), None
        if fix or diff:
            from teilint.cli import fixing
            from teilint.commands.fix import fix_documents

            fixed = fix_documents(
                session,
                report,
                reach,
                write=not diff,
                unsafe=unsafe_fixes,
                progress=bars.files if is_live else None,
            )
            if fixed.fixed_files and not diff:
                session = Session(settings, fixed.files, progress=download)
                report = check(
                    session, paths=(*named, *(f.path for f in fixed.fixed_files)) if changed else named
                )
    if known is not None:
        if write_baseline is not None and report.files:
            known.record(report)
            baselines.write(known, counted(known.size, "finding"))
        report = merge_warnings(known.applied(report), session)
    show = partial(console.show, form=form, fail_on=fail_on, statistics=statistics, show_all=show_all)
    status = exit_status(report, Severity(fail_on))
    if fixed is None:
        show(report)
        if form == "text":
            _offer_fixes(session, report, reach)
    elif diff:
        fixing.show_preview(fixed, report, None if form == "text" else show)
        status = max(status, int(bool(fixed.fixed_files)))
    else:
        fixing.show_fixed(fixed, report, show)
        if fixed.fixed_files and session.files is not DISK:  # What git is about to commit is as it was.
            print("Look the changes over, and stage them with `git add`.", file=sys.stderr)
            status = max(status, 1)
    if not report.files and not changed:
        raise TeilintError(NO_DOCUMENT_TO_CHECK)
    return status


def _files_to_judge(changed: bool) -> Files:
    if not changed:
        return DISK
    from teilint.commands.hook.git import files_to_judge

    return files_to_judge()


def _check(
    session: Session,
    *,
    paths: Sequence[str],
    changed: bool,
    jobs: int | None,
    progress: OnProgress | None,
    once: bool,
) -> Report:
    if not changed:
        return check_paths(session, paths, jobs=jobs, progress=progress, once=once)
    from teilint.commands.hook.changed_files import check_changed
    from teilint.commands.hook.git import changed_in_git

    return check_changed(
        session, [*paths, *changed_in_git(deleted=True)], jobs=jobs, progress=progress, once=once
    )


def _offer_fixes(session: Session, report: Report, paths: Sequence[str]) -> None:
    """The fixes are tried first, so that none is promised which --fix would refuse."""
    files = tuple(file for file in report.files if file.path != STANDARD_INPUT)
    if not any(fix.safe for file in files for finding in file.findings for fix in finding.fixes):
        return
    from teilint.commands.fix import count_fixable

    number, is_all = count_fixable(session, report._replace(files=files), paths)
    if number:
        amount = f"{'' if is_all else 'at least '}{counted(number, 'finding')}"
        print(f"--fix could fix {amount}; --diff shows how.", file=sys.stderr)
    elif not is_all:
        print("--diff shows whether --fix could fix any of these.", file=sys.stderr)

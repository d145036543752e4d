"""Check only what some changed files affect, as a commit hook must."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from teilint.commands.check import merge_warnings
from teilint.commands.hook.git import GitIndex
from teilint.commands.lint.odd import LintResult, configured_odds, lint_odd
from teilint.display import shortened
from teilint.findings import TeilintError
from teilint.findings.errors import NotChecked
from teilint.findings.results import FileReport, Report
from teilint.links.linked_files import FOR_ADVICE
from teilint.project.config import NAMES, read_config
from teilint.project.file_kind import has_document_ending, has_odd_ending, has_schema_spec, may_be_document
from teilint.project.walk import Target
from teilint.resources import Files, is_url
from teilint.resources.dependencies import Listing
from teilint.resources.files.identity import as_in_git, identity, is_inside
from teilint.session.results import Checked, assemble
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress, check_targets


class _Changed:
    """Files, or folders that stand for all in them."""

    def __init__(self, paths: Iterable[str], files: Files) -> None:
        self._canonical = cache(lambda path: as_in_git(identity(files.location_of(path), files)))
        self.locations = list(map(os.path.abspath, paths))
        self._files = set(map(self._canonical, self.locations))
        folders = (each for each in self.locations if files.kind(each) != "file")
        self._folders = tuple(os.path.join(self._canonical(each), "") for each in folders)
        self.reaches = cache(self._reaches)

    def _reaches(self, key: str) -> bool:
        if listing := Listing.of(key):
            if listing.only and listing.only.patterns == FOR_ADVICE:
                return False
            return any(map(listing.covers, self.locations)) or self._canonical(listing.folder).startswith(
                self._folders
            )
        return not is_url(key) and (
            (file := self._canonical(key)) in self._files or file.startswith(self._folders)
        )

    def documents(self, session: Session) -> list[Target]:
        """The working folder's documents. No .gitignore hides what is changed, or is in git."""
        files = session.files
        named = {str(each) for location in self.locations for each in (location, *Path(location).parents)}

        def in_git(location: str) -> bool:
            return location in named or (isinstance(files, GitIndex) and files.tracks(location))

        return session.search(["."], in_git).targets

    def affects(self, target: Target, result: Checked) -> bool:
        if target.problem:  # a folder that cannot be searched
            inside = os.path.join(self._canonical(target.path), "")
            return any(f.startswith(inside) or os.path.basename(f) in NAMES for f in self._files) or (
                self.reaches(os.path.abspath(target.path))
            )
        return any(map(self.reaches, result.dependencies))


def check_changed(
    session: Session,
    paths: Sequence[str],
    *,
    jobs: int | None = None,
    progress: OnProgress | None = None,
    once: bool = True,
) -> Report:
    """Check the working folder's documents that are among `paths`, or depend on one of them.

    Only a check shows what a document depends on, since its rules may read any file. So the others are
    checked too, unreported, unless their cached results still hold.
    """
    changed = _Changed((path for path in paths if not _is_unrelated_pyproject(session, path)), session.files)
    if not changed.locations:
        return Report(())
    session.refresh()
    outside = [Target(path, found=True) for path in paths if _is_outside_document(session, path)]
    everything = list(dict.fromkeys([*changed.documents(session), *outside]))
    latest = check_targets(session, everything, jobs, progress)
    affected = {target: result for target, result in latest.items() if changed.affects(target, result)}
    for target, result in affected.items():
        affected[target] = result._replace(
            report=result.report and _with_gits_view(session, result.report, result.parts)
        )
    report = assemble(affected, {t: result for t, result in latest.items() if t not in affected})
    return merge_warnings(report, session, latest) if once else report


def lint_changed(
    session: Session, paths: Iterable[str], require: str | None, *, measured: bool = False
) -> list[LintResult]:
    """The ODDs that are among `paths`, or are made from one of them. A part is linted with its whole."""
    changed = _Changed(paths, session.files)
    found = [os.path.abspath(target.path) for target in changed.documents(session) if not target.problem]
    found += [path for path in changed.locations if has_document_ending(path)]
    names = [*configured_odds(session), *(path for path in dict.fromkeys(found) if _is_odd(session, path))]
    results = {
        name: lint_odd(session, session.request_for(name), require, measured=measured)
        for name in dict.fromkeys(names)
    }
    used = {file for result in results.values() for file in result.report.dependencies}

    def is_affected(name: str, report: FileReport) -> bool:
        files = (name, *report.dependencies)
        return any(changed.reaches(each) for each in files if os.path.basename(each) not in NAMES)

    return [
        result._replace(report=_with_gits_view(session, result.report))
        for name, result in results.items()
        if is_affected(name, result.report)
        and not (name in used and any(f.rule == "no-schema-spec" for f in result.report.findings))
    ]


def _is_odd(session: Session, path: str) -> bool:
    with suppress(TeilintError):
        data = session.project(path).resolver.read_location(path).data
        return has_odd_ending(path) or has_schema_spec(data)
    return has_odd_ending(path) and session.files.kind(path) == "file"


def _with_gits_view(session: Session, report: FileReport, parts: Sequence[str] = ()) -> FileReport:
    if not isinstance(files := session.files, GitIndex):
        return report
    if ignored := next(filter(files.ignores, parts), None):
        cause = f"It includes {shortened(ignored)}, which git ignores. Add that with `git add --force`."
        report = report.with_reasons([*report.all_reasons(), NotChecked.of(cause)])
        report = report._replace(valid=None if report.valid else report.valid)
    if report.valid or not any(
        map(files.differs_on_disk, (os.path.abspath(report.path), *report.dependencies))
    ):
        return report
    note = "The files were checked as git has them. Later changes count once you `git add` them."
    return report._replace(notes=(*report.notes, note))


def _is_unrelated_pyproject(session: Session, path: str) -> bool:
    """Every document depends on a pyproject.toml above it, but only in case it should configure teilint."""
    with suppress(TeilintError):
        return os.path.basename(path) == "pyproject.toml" and read_config(path, session.resolver) is None
    return False


def _is_outside_document(session: Session, path: str) -> bool:
    here, location = os.getcwd(), os.path.abspath(path)
    is_here = Path(location).is_relative_to(here) or is_inside(os.path.dirname(location), here, session.files)
    if is_here or session.files.kind(location) != "file":
        return False
    with suppress(TeilintError):
        return may_be_document(location, session.project(path).config)
    return has_document_ending(path)

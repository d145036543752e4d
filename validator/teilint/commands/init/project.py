"""Write a folder's first configuration, under which no document fares worse than without it."""

import os
from collections import Counter
from contextlib import suppress
from copy import copy
from functools import partial
from pathlib import Path
from typing import NamedTuple

from teilint.commands.init.draft import Draft
from teilint.commands.init.groups import propose_groups
from teilint.commands.init.mappings import propose_mappings
from teilint.commands.init.survey import OnStage, Survey
from teilint.findings import Severity, TeilintError
from teilint.links.id_holders import IdHolder, find_holders
from teilint.links.id_survey import IdSurvey
from teilint.phrasing import counted
from teilint.project.config import NAMES, NO_CONFIG, Config, is_config
from teilint.project.file_kind import WHOLE_ROOTS
from teilint.project.fit import sample_of
from teilint.project.walk import Target
from teilint.resources import Resolver, TeiSources, is_url, write_atomically
from teilint.resources.downloads import Progress
from teilint.resources.files.overlay import Overlay
from teilint.resources.files.overwriting import occupant
from teilint.session.results import assemble
from teilint.session.session import Session
from teilint.session.trials import Trials
from teilint.session.workers.batch import check_targets

_MOST_CAUSES = 10


class Initialised(NamedTuple):
    path: Path
    remarks: list[str]


def init_project(
    session: Session,
    folder: str,
    replace: bool,
    progress: Progress | None = None,
    on_stage: OnStage = lambda stage, done, total: None,
) -> Initialised:
    path, folder = Path(folder, NAMES[0]), os.path.abspath(folder)
    if not replace:
        _refuse_to_replace(path, session.resolver)
    release = _release_to_pin(session, progress)
    trials = Trials(session, Config(os.path.join(folder, NAMES[0]), release), progress)
    draft = Draft(folder, session.resolver, release)
    survey = Survey(folder, session.resolver)
    survey.read(on_stage)
    mappings = propose_mappings(survey, trials, draft, on_stage)
    propose_groups(survey, trials, mappings, draft, on_stage)
    index = IdSurvey(folder, session.resolver, use_cache=session.options.cache)
    holders = find_holders(index.current(dict.fromkeys(survey.paths)), NO_CONFIG)
    _propose_shared_ids(holders, survey, trials, draft)
    write_atomically(path, _encoded(draft.text()))
    return Initialised(path, [*draft.remarks, *_what_is_missing(session, survey, on_stage)])


def _what_is_missing(session: Session, survey: Survey, on_stage: OnStage) -> list[str]:
    """What leaves files without a verdict under the new configuration. `teilint check` reuses the results."""
    session = Session(session.options._replace(excerpts=True), session.files)
    named = {each.location: each.associations for each in survey.documents}
    targets = session.search([survey.folder]).targets
    results = check_targets(session, targets, progress=partial(on_stage, "Checking the documents"))
    reported = {file.path for file in assemble(results).files}
    addresses, others = Counter[str](), Counter[str]()
    for target, result in results.items():
        if result.report and result.report.not_checked and target.path in reported:
            lacking = {key for key, checksum in result.dependencies.items() if is_url(key) and not checksum}
            lacking |= {
                each.href
                for each in named.get(target.path, ())
                if each.how == "doctype" and is_url(each.href) and each.problem
            }
            addresses.update(sorted(lacking))
            others.update([] if lacking else result.report.not_checked[:1])
    lines = [
        f"{address} cannot be had, which leaves {counted(number, 'file')} without a verdict. "
        f"Save a copy in the project, and map the address to it under [mappings] in {NAMES[0]}."
        for address, number in addresses.most_common()
    ]
    return lines + [
        f"No verdict for {counted(number, 'file')}: {cause}"
        for cause, number in others.most_common(_MOST_CAUSES)
    ]


def _refuse_to_replace(path: Path, resolver: Resolver) -> None:
    """Configurations are not merged, so a new one also puts one further up out of use."""
    if occupant(path) != "nothing":
        raise TeilintError(f"{path} exists already. Edit it, or use --force to replace it.")
    for other in (folder / name for folder in Path(os.path.abspath(path)).parents for name in NAMES):
        if is_config(str(other), resolver):
            raise TeilintError(
                f"{other} applies to this folder already, and would no longer. "
                f"Edit it, or use --force to write {path} all the same."
            )


def _release_to_pin(session: Session, progress: Progress | None) -> str | None:
    """The one in use, if its name leads to the very same source. That of a file may not."""
    sources = TeiSources(session.resolver, progress=progress)
    with suppress(TeilintError):
        used = sources.find(session.options.tei_source or "current")
        if TeiSources.release_named(used.release) and sources.find(used.release).digest == used.digest:
            return used.release
    return None


def _propose_shared_ids(holders: list[IdHolder], survey: Survey, trials: Trials, draft: Draft) -> None:
    for each in holders:
        words = (
            f"{draft.shown(each.location)} holds identifiers for {counted(len(each.users), 'other file')}."
        )
        if each.slip:
            words += f" It is left out of shared_ids, where it would hide slips such as #{each.slip}."
        elif not each.is_safe_to_share:
            words += " It is left out of shared_ids, as just one pointer leads there, which may be a slip."
        draft.remarks.append(words)
    if not (files := [each.location for each in holders if each.is_safe_to_share]):
        if holders:
            objection = "it would hide slips" if any(each.slip for each in holders) else "it may hide a slip"
            draft.set_shared_ids([each.location for each in holders], objection)
        return
    # With shared identifiers, a fragment's other pointers are judged too, and so are bare names.
    fragments = [each.location for each in survey.documents if each.root not in WHOLE_ROOTS]
    sample = {*sample_of([each.location for each in survey.documents]), *sample_of(fragments)}
    with_them = copy(draft)
    with_them.set_shared_ids(files, None)
    adds_warnings = _warnings(sample, with_them, trials) > _warnings(sample, draft, trials)
    draft.set_shared_ids(files, "there would be more warnings" if adds_warnings else None)
    draft.remarks.append(
        "shared_ids is commented out, as there would be more warnings."
        if adds_warnings
        else f"shared_ids is set to {counted(len(files), 'file')}."
    )


def _warnings(documents: set[str], draft: Draft, trials: Trials) -> int:
    files = Overlay()
    files.put(os.path.join(draft.folder, NAMES[0]), _encoded(draft.text()), is_listed=True)
    session = Session(trials.options._replace(schematron=False), files)
    reports = (session.check(Target(each)).report for each in sorted(documents))
    return sum(report.total(Severity.WARNING) for report in reports if report)


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")

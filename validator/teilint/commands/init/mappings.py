"""Map the schemas that documents name, and that are remote or missing, to the files that they stand for.

Which file lets more documents pass says nothing: it may only be the laxer one.
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from urllib.parse import urlsplit

from teilint.commands.init.copies import likeliest, likeness, states_version, versions_in
from teilint.commands.init.draft import Draft
from teilint.commands.init.survey import OnStage, Survey
from teilint.documents import Association
from teilint.findings import TeilintError
from teilint.project.file_kind import RELAX_NG_ENDINGS
from teilint.project.fit import sample_of
from teilint.resources import is_url, join
from teilint.resources.files.paths import relative_path
from teilint.resources.locations import scheme_of
from teilint.resources.vault import vault_address
from teilint.session import selection
from teilint.session.trials import Setup, Trials

_MOST_COPIES_SHOWN = 3
# For each document, the places in it that name one schema.
_Users = Mapping[str, Sequence[Association]]


def propose_mappings(survey: Survey, trials: Trials, draft: Draft, progress: OnStage) -> dict[str, str]:
    """Add mappings to the draft, and return those that are put to use."""
    wanted = _unreachable(survey, trials)
    files = survey.schema_files() if wanted else {}
    odds = defaultdict(list)
    for odd in survey.odds:
        odds[stem_of(odd)].append(odd)
    mappings = {}
    for done, (location, users) in enumerate(sorted(wanted.items())):
        progress("Looking for the schemas that documents name", done, len(wanted))
        name, shown = _file_name(location), draft.shown(location)
        # A generated grammar is often left out of a repository that has its ODD.
        copies = files.get(name) or (odds[stem_of(name)] if name.endswith(RELAX_NG_ENDINGS) else [])
        by_path = {
            draft.shown(each): each for each in sorted(copies, key=partial(distance, next(iter(users))))
        }
        address = location if is_url(location) else next(iter(users.values()))[0].href
        best = [by_path[path] for path in likeliest(address, by_path)]
        if not best:
            if scheme_of(location) and _content(location, trials) is None:
                draft.add_mapping(location, os.path.join(survey.folder, name), "the project has no such file")
            elif not scheme_of(location):
                draft.remarks.append(
                    f"Documents name {shown}, which is missing. Add it, or map it under [mappings]."
                )
            continue
        original = _content(location, trials)
        twins = [each for each in by_path.values() if original and _content(each, trials) == original]
        best = sorted(twins, key=lambda each: each not in best)[:1] or best
        doubt = None if twins else _doubt(address, best, wanted, trials, draft)
        objection = _objection(location, address, users, best[0], trials, draft)
        if objection := doubt or (None if twins else objection):
            for copy in best[:_MOST_COPIES_SHOWN]:
                draft.add_mapping(location, copy, objection)
                draft.remarks.append(f"The mapping to {draft.shown(copy)} is commented out, as {objection}.")
        else:
            draft.add_mapping(location, best[0], None)
            mappings[location] = best[0]
            draft.remarks.append(
                f"{shown} is mapped to {draft.shown(best[0])}. Check that this is the same schema."
            )
    return mappings


def _content(location: str, trials: Trials) -> bytes | None:
    with suppress(TeilintError):
        return trials.project.resolver.read_location(location).data
    return None


def _doubt(
    address: str, copies: list[str], addresses: Iterable[str], trials: Trials, draft: Draft
) -> str | None:
    """Why the path and the version do not settle it, if they do not."""
    path = draft.shown(copies[0])
    own = likeness(address, path)
    is_stated = not versions_in(path) and states_version(_content(copies[0], trials) or b"", address)
    if not (own.has_same_version or is_stated):
        return "it may be another version than the one that is named"
    if len({_content(each, trials) for each in copies}) > 1:
        return "several files may be the one that is named"
    rivals = (each for each in addresses if is_url(each) and _file_name(each) == _file_name(address))
    if is_url(address) and any(likeness(each, path) > own for each in rivals):
        return "it seems to be the copy of another address"
    return None


def stem_of(path: str) -> str:
    """The name of a file without its ending, or both those of `letters.odd.xml`."""
    return os.path.splitext(os.path.basename(path))[0].removesuffix(".odd")


def distance(document: str, schema: str) -> int:
    """How many folders lie between a document and the nearest one that holds the schema too."""
    return relative_path(schema, os.path.dirname(document)).split(os.sep).count("..")


def _file_name(location: str) -> str:
    with suppress(ValueError):
        return os.path.basename(urlsplit(location).path if is_url(location) else location)
    return ""


def _unreachable(survey: Survey, trials: Trials) -> dict[str, dict[str, list[Association]]]:
    resolver = trials.project.resolver
    wanted: dict[str, dict[str, list[Association]]] = defaultdict(lambda: defaultdict(list))
    for document in survey.documents:
        for each in document.associations:
            with suppress(TeilintError):
                location = join(each.href, each.position.file)
                is_mapped = resolver.locate(each.href, each.position.file) != location
                is_missing = os.path.isabs(location) and resolver.files.kind(location) is None
                if not is_mapped and (is_missing or (scheme_of(location) and not vault_address(location))):
                    wanted[location][document.location].append(each)
    return wanted


def _objection(
    location: str, address: str, users: _Users, copy: str, trials: Trials, draft: Draft
) -> str | None:
    """What speaks against a copy when it is tried on the documents."""

    def setup(copy: str | None, document: str) -> Setup:
        """Only this schema, as the document's others may be missing too."""
        named = users[document]
        if named[0].how == "doctype":
            return Setup(mappings=((location, copy),) if copy else ())
        schemas, _ = selection.named(named, trials.options, trials.config, trials.project.resolver)
        return Setup(tuple(s._replace(request=s.request._replace(name=copy or location)) for s in schemas))

    sample = sample_of(list(users))
    before = trials.fit(sample, partial(setup, None))
    fit = trials.fit(sample, partial(setup, copy))
    is_at_hand = any(each.errors is not None for each in before.attempts)
    draft.remarks.append(f"Documents that name {draft.shown(location)}:")
    draft.remarks.append(f"  as named: {before if is_at_hand else 'it cannot be had'}")
    draft.remarks.append(f"  {draft.shown(copy)}: {fit}")
    if all(each.errors is None for each in fit.attempts):
        return "it cannot be used for these documents"
    # Where more than the name agrees, errors are the documents' own.
    is_by_name = not (versions_in(address) or likeness(address, draft.shown(copy)).common_folders)
    if (is_by_name or is_at_hand) and (objection := fit.objection(before)):
        return objection
    # A laxer copy would hide errors, so a schema that can be had is replaced only by its like.
    tried = ([trials.attempt(user, setup(each, user)) for each in (copy, None)] for user in users)
    if is_at_hand and any(now != then for now, then in tried):
        return "its results differ from those of the schema that is named"
    return None

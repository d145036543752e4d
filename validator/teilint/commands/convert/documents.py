"""Write copies of documents with an ODD's renamings undone, and say what in them is still not TEI."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from teilint.commands.convert.copies import Copies
from teilint.conversion.renamings import Renamings
from teilint.documents import parse
from teilint.findings import TeilintError, say
from teilint.findings.remarks import Remark, Remarks
from teilint.resources import write_atomically
from teilint.resources.files.overwriting import file_in_the_way, first_clash, occupant
from teilint.resources.files.paths import common_folder, relative_path
from teilint.schemas.request import TEI_ALL, Request
from teilint.session.corpus import Corpus, judge, note_failure
from teilint.session.session import Session
from teilint.session.workers.batch import OnProgress


class Converted(NamedTuple):
    """The result of `convert`: `files` copies, and of the `documents` among them, those `valid` as tei_all.

    `renamed` counts by element, attribute and value. `not_undone` is what the ODD asks for and was not done,
    and `beyond_tei` the errors of the copies. `skipped` are files of another kind, and `unread` have no copy.
    """

    tei: str | None
    files: int
    documents: int
    valid: int
    renamed: Counter[str]
    not_undone: list[Remark]
    beyond_tei: list[Remark]
    notes: list[Remark]
    skipped: list[Remark]
    unread: list[Remark]

    @property
    def exit_status(self) -> int:
        return 2 if self.unread else int(bool(self.not_undone or self.beyond_tei))


def convert_documents(
    session: Session,
    paths: Sequence[str],
    odd: str,
    output: str,
    *,
    replace: bool = False,
    progress: OnProgress = lambda done, total: None,
) -> Converted:
    """Write the converted copies. All are made, and their places looked at, before any is written."""
    if obstacle := file_in_the_way(Path(output)):
        raise TeilintError(f"{obstacle} is not a folder. The copies need one.")
    request = session.request_for(odd)
    store = session.store_for(request)
    with store.resolver.recording() as odd_files:
        customisation = store.compiler(request).customisation()
    stock = Request("exemplar", TEI_ALL, _release(session, request, customisation.release))
    tei_all = store.schema(stock)
    corpus = Corpus(session, paths)
    copies = Copies(corpus, Renamings(customisation, store.compiler(stock).customisation()), progress)
    if not copies.contents:
        first = next((f" {each.place and each.place.file}: {each.wording}" for each in copies.unread), "")
        raise TeilintError(f"There is no document of this ODD to convert.{first}")

    given = map(os.path.abspath, paths)
    named = _common_folder(
        [each if session.files.kind(each) == "folder" else os.path.dirname(each) for each in given]
    )
    base = _common_folder([named, *map(os.path.dirname, copies.contents)])
    if base != named:
        copies.notes.add(say("convert.widened", folder_file=base))
    places = {
        each: os.path.join(os.path.abspath(output), relative_path(each, base)) for each in copies.contents
    }
    originals = [*copies.contents, *map(corpus.location, corpus.targets), *corpus.parts, *odd_files]
    _protect({places[each]: data for each, data in copies.contents.items()}, originals, replace)
    for location, data in copies.contents.items():
        write_atomically(Path(places[location]), data)

    valid, beyond_tei = 0, Remarks()
    for location in copies.documents:
        project = session.project(location)
        try:
            resource, xinclude = project.resolver.read_location(places[location]), project.config.xinclude
            copy = parse(resource, project.resolver, xinclude=xinclude, project=Path(output).absolute())
        except TeilintError as error:
            note_failure(beyond_tei, places[location], error)
            continue
        judgement = judge(project, tei_all, copy, any_root=True)
        judgement.note_in(beyond_tei)
        valid += judgement.is_valid
    remarks = map(list, (copies.not_undone, beyond_tei, copies.notes, copies.skipped, copies.unread))
    return Converted(
        tei_all.compiled.tei, len(places), len(copies.documents), valid, +copies.renamed, *remarks
    )


def _release(session: Session, request: Request, release: str | None) -> str | None:
    """The ODD's TEI release, if it is to be had by its name. An ODD may build on a file."""
    with suppress(TeilintError):
        if release and session.store_for(request).sources.find(release):
            return release
    return request.tei_source


def _common_folder(folders: list[str]) -> str:
    if len({os.path.normcase(Path(each).anchor) for each in folders}) > 1:
        raise TeilintError("The files are on several drives. Convert those of one at a time.")
    return common_folder(folders) or Path(folders[0]).anchor


def _protect(copies: dict[str, bytes], originals: list[str], replace: bool) -> None:
    if clash := first_clash(copies, originals):
        raise TeilintError(
            f"{clash.path} is among the files that are read, so it is not overwritten. "
            "Give --output a folder outside them."
            if clash.is_input
            else f"Two copies would be written to {clash.path}, through a link. Use another folder."
        )
    for folder in dict.fromkeys(map(os.path.dirname, copies)):
        if obstacle := file_in_the_way(Path(folder)):
            raise TeilintError(f"{obstacle} is in the way of a copy, and is no folder. Use another folder.")
    for path, data in copies.items():
        if (there := occupant(path, data)) in ("folder", "stream"):
            raise TeilintError(f"{path} is in the way of a copy, and is no file. Use another folder.")
        if there == "file" and not replace:
            raise TeilintError(
                f"{path} exists already. Use another folder, or --force to replace such files."
            )

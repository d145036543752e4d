"""Makes the copies of `convert` in memory, following includes and entities."""

import os
import re
from collections import Counter, defaultdict
from pathlib import Path

from teilint.conversion.renamer import Renamer
from teilint.conversion.renamings import Renamings
from teilint.documents import Document, parse
from teilint.documents.rewriting import rewritten
from teilint.documents.xinclude.include_element import INCLUDE, IncludeElement
from teilint.findings import Edit, Span, TeilintError, say
from teilint.findings.remarks import Remarks
from teilint.project.file_kind import WHOLE_ROOTS, has_odd_ending, is_odd
from teilint.resources import Resolver, join
from teilint.resources.files.overlay import Overlay
from teilint.resources.locations import scheme_of
from teilint.session.corpus import Corpus, note_failure
from teilint.session.workers.batch import OnProgress

_NAMES_TEI_ALL = re.compile(r"(^|/)tei_all\.\w+$")


class Copies:
    """The copies of a corpus. `contents` has each by its original's location, included files too.

    Each file is converted by itself, so all of it is, whichever part of it others include.
    """

    def __init__(self, corpus: Corpus, renamings: Renamings, progress: OnProgress) -> None:
        self._corpus, self._renamings = corpus, renamings
        self.contents: dict[str, bytes] = {}
        self.documents: list[str] = []
        self.renamed: Counter[str] = Counter()
        self.not_undone, self.notes, self.skipped, self.unread = Remarks(), Remarks(), Remarks(), Remarks()
        self._converted: set[str] = set()
        self._entity_edits: dict[str, dict[Span, Edit]] = defaultdict(dict)
        for number, target in enumerate(corpus.targets):
            progress(number, len(corpus.targets))
            self._add(corpus.location(target), found=target.found)

    def _add(self, location: str, *, found: bool) -> None:
        corpus = self._corpus
        is_part = corpus.is_part(location)
        if found and has_odd_ending(location):
            return self.skipped.add(say("corpus.odd"), Span(location, 0))
        try:
            document = corpus.read(location, xinclude=False)
            is_ours = document.root.tag == INCLUDE or self._renamings.describes(str(document.root.tag))
            if not is_ours or (found and is_odd(location, document.text.string)):
                if not is_part:
                    self.skipped.add(say("corpus.odd" if is_ours else "corpus.not-tei"), Span(location, 0))
                return None
            self._convert(location)
        except TeilintError as error:
            # An entity, or text that is included, need not be a document.
            return None if is_part else note_failure(self.unread, location, error)
        names = self._renamings.elements(str(document.root.tag), None)
        if not is_part or any(each.original in WHOLE_ROOTS for each in names):
            self.documents.append(location)
        return None

    def _convert(self, location: str) -> None:
        if location in self._converted:
            return
        resolver = self._corpus.session.project(location).resolver
        with resolver.recording() as read:
            document = self._corpus.read(location, xinclude=False)
        renamer = Renamer(document, self._renamings, self.not_undone)
        own = [edit for edit in renamer.edits if edit.span.file == location]
        self.contents[location] = rewritten(document.data, own)
        self._converted.add(location)
        self.renamed += renamer.renamed
        if document.unexpanded.dtd:
            used = {each for each, found in read.items() if found} - {location, *resolver.catalogs_read}
            self._entities(document, renamer, sorted(used), resolver)
        for each in document.associations:
            if not _NAMES_TEI_ALL.search(each.href):
                self.notes.add(say("convert.still-named", href=each.href or "in its DOCTYPE"), each.position)
        for element in document.root.iter(INCLUDE):
            self._included(document, IncludeElement(document.parsed, element, []), resolver)

    def _entities(self, document: Document, renamer: Renamer, used: list[str], resolver: Resolver) -> None:
        """The files of the DTD and of its entities. What a DTD says of the old names may matter."""
        project = self._corpus.session.project(document.location)
        folder, config = project.folder_of(document.location), project.config
        for location in used:
            if not Path(location).is_relative_to(folder or os.path.dirname(document.location)):
                self.notes.add(say("convert.not-copied", file=location))
            elif location not in self._converted:
                known = self._entity_edits[location]
                for edit in renamer.edits:
                    if edit.span.file == location:
                        known.setdefault(edit.span, edit)
                self.contents[location] = rewritten(resolver.read_location(location).data, known.values())
        drafts = Overlay(resolver.files, hard_links=True)
        for each in self.contents.keys() & {document.location, *used}:
            drafts.put(each, self.contents[each])
        drafted = Resolver(
            drafts, offline=True, mappings=config.mappings, catalogs=config.catalogs, limits=resolver.limits
        )
        copy = parse(drafted.read_location(document.location), drafted, xinclude=False, project=folder)
        if place := renamer.first_difference(copy):
            self.not_undone.add(say("convert.differs"), place)

    def _included(self, document: Document, include: IncludeElement, resolver: Resolver) -> None:
        href, place = include.href, document.position(include.element)
        if include.kind == "xml" and include.pointer and re.search(r"(xpointer|xpath\d?)\(", include.pointer):
            self.notes.add(say("convert.xpath", pointer=include.pointer), place)
        if not href:
            return
        location = resolver.locate(href, base := document.base(include.element))
        if (
            scheme_of(href)
            or href.startswith("/")
            or not os.path.isabs(location)
            or location != join(href, base)
        ):
            self.notes.add(say("convert.not-copied", file=href), place)
        elif resolver.files.kind(location):  # Else the check of the copy tells, or a fallback serves.
            try:
                if include.kind == "xml":
                    self._convert(location)
                else:
                    self.contents.setdefault(location, resolver.read_location(location).data)
            except TeilintError as error:
                note_failure(self.unread, location, error)

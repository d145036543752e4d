"""Where a document's pointers lead, and which lead to no file or to no identifier in a file."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.text import SourceFile
from teilint.findings import TeilintError
from teilint.links.destinations import Destination, destination, prefixed_destination
from teilint.links.linked_files import LinkedFiles
from teilint.links.prefixes import UriPrefixes
from teilint.links.shared_ids import FileTargets, Targets, targets_of
from teilint.links.syntax import EXAMPLE, NO_POINTERS, is_under_base, pointers_in, private_prefix
from teilint.project.config import LinkSettings
from teilint.relaxng.engine.validate import Occurrence
from teilint.resources import Resolver

_SHOWS_MEDIA = ("graphic", "media", "binaryObject")


class LinkContext(NamedTuple):
    """What decides, besides its text, where a pointer leads."""

    base: str
    scope: tuple[_Element, ...]
    shows_media: bool


class Break(NamedTuple):
    """One thing that is wrong, however it is pointed to. `subject` is a file, a pattern or a pointer."""

    kind: Literal["file", "identifier", "unreadable", "unmatched", "pattern"]
    subject: str
    detail: str = ""


class BrokenUse(NamedTuple):
    """A use of a broken link. `pointer` has one item of its attribute; `reference` has no prefix."""

    pointer: Occurrence
    context: LinkContext
    reference: str


class Lookup(NamedTuple):
    """The places in which a pointer's target is sought, in order.

    `reference` is the pointer with its prefix expanded, and `fault` says why it could not be.
    """

    places: list[Destination]
    reference: str
    fault: Break | None = None

    @property
    def is_local(self) -> bool:
        """Whether it is a bare `#id`, which the shared files may also have."""
        return self.reference.startswith("#")


class DocumentLinks:
    """Follows the pointers of one document, for `check` and for the editor."""

    def __init__(
        self,
        document: Document,
        settings: LinkSettings,
        resolver: Resolver,
        files: LinkedFiles,
        file_targets: FileTargets,
        shared: Callable[[], Targets] | None,
    ) -> None:
        self.document = document
        self.files = files
        self._settings = settings
        self._resolver = resolver
        self._file_targets = file_targets
        self._shared = shared
        self._targets: dict[str, Targets | None] = {}
        self._existing: dict[str, bool] = {}

    def broken(self, candidates: list[Occurrence]) -> dict[Break, list[BrokenUse]]:
        found = defaultdict(list)
        followed: dict[tuple[str, LinkContext], tuple[Break | None, str]] = {}
        for element, attribute, value in self._uses(candidates):
            if (context := self.context(element, attribute)) is None:
                continue
            for pointer in dict.fromkeys(pointers_in(value)):
                if pointer[0] == "#" and not (self._has_bases and is_under_base(element)):
                    continue
                if (pointer, context) not in followed:
                    followed[pointer, context] = self.follow(pointer, context)
                fault, reference = followed[pointer, context]
                if fault:
                    found[fault].append(
                        BrokenUse(Occurrence(element, attribute, pointer), context, reference)
                    )
        return found

    def follow(self, pointer: str, context: LinkContext) -> tuple[Break | None, str]:
        """What is wrong with a pointer, if anything, and the reference that it stands for."""
        if self._settings.exempts_pointer(pointer):
            return None, pointer
        lookup = self.lookup(pointer, context, under_base=True)
        reference = lookup.reference
        if not lookup.places or self._settings.exempts_pointer(reference):
            return lookup.fault, reference
        *earlier, last = lookup.places
        if pointer[0] == "#" and not earlier:  # That is for the rule on dangling pointers.
            return None, reference
        if any((targets := self.targets(to.path)) and last.identifier in targets.ids for to in earlier):
            return None, reference
        fault = self._break(last)
        return None if fault and lookup.is_local and self._is_shared(last) else fault, reference

    def lookup(self, pointer: str, context: LinkContext, *, under_base: bool) -> Lookup:
        """Where a pointer's target is sought. `under_base` says that an xml:base is in force."""
        reference, definition_base = pointer, context.base
        if private_prefix(pointer) and (expansion := self._prefixes.expand(pointer, context.scope)):
            definition = expansion.definition
            if not expansion.usable:
                return Lookup([], pointer, Break("pattern", definition.match, definition.ident))
            if expansion.reference is None:
                return Lookup([], pointer, Break("unmatched", pointer, definition.match))
            reference, definition_base = expansion.reference, definition.base

        def seen_from(base: str) -> Destination | None:
            return destination(reference, base, self._resolver, shows_media=context.shows_media)

        if reference.startswith("#"):
            places = [seen_from(self.document.location)]
            # Software differs on whether xml:base bears on `#id`, so either reading will do.
            if under_base and reference == pointer and not context.base.endswith(os.sep):
                places.append(seen_from(context.base))
        else:
            places = [prefixed_destination(seen_from, context.base, definition_base, self._is_present)]
        return Lookup(list(filter(None, places)), reference)

    def destination(self, reference: str, context: LinkContext) -> Destination | None:
        return destination(reference, context.base, self._resolver, shows_media=context.shows_media)

    def targets(self, path: str) -> Targets | None:
        """What a file defines. None if it cannot be read as XML."""
        if path not in self._targets:
            if path == self.document.location:
                self._targets[path] = targets_of(self.document)
            else:
                read = self._file_targets.of(path)
                self._targets[path] = None if read.problems else read.targets
        return self._targets[path]

    def _is_shared(self, to: Destination) -> bool:
        return self._shared is not None and to.identifier in self._shared().ids

    def _break(self, to: Destination) -> Break | None:
        if not self._is_present(to):
            is_file = to.surely_a_file or self.files.exists(f"{to.path}.xml", is_text=True)
            return Break("file", to.path) if is_file else None
        if to.identifier is None:
            return None
        if (targets := self.targets(to.path)) is None:
            return Break("unreadable", to.path) if to.kind == "xml" else None
        return None if to.identifier in targets.ids else Break("identifier", to.path, to.identifier)

    def _is_present(self, to: Destination) -> bool:
        """Whether its file counts as there. Media do, unless the settings ask to look for them."""
        if to.path == self.document.location or (to.kind == "media" and not self._settings.media):
            return True
        if to.path not in self._existing:
            stem, suffix = os.path.splitext(to.path)
            is_page = suffix.lower() in (".html", ".htm")  # It may be made from a document.
            exists = self.files.exists(to.path, is_text=to.kind in ("xml", "text"))
            self._existing[to.path] = exists or (is_page and self.files.exists(f"{stem}.xml", is_text=True))
        return self._existing[to.path]

    def _uses(self, candidates: list[Occurrence]) -> Iterator[Occurrence]:
        """Every use of the candidates' values, of which validation keeps only the first."""
        candidates = [each for each in candidates if each.attribute not in NO_POINTERS]
        values = {each.value for each in candidates}
        typed = {(str(each.element.tag), each.attribute) for each in candidates}
        typed = {each for each in typed if not self._settings.exempts_attribute(*each)}
        root = self.document.root
        in_examples = {each for example in root.iter(EXAMPLE) for each in example.iter()}
        for element in root.iter(*{tag for tag, _ in typed}) if typed else ():
            for name, value in element.items():
                if value in values and (element.tag, name) in typed and element not in in_examples:
                    yield Occurrence(element, name, value)

    def context(self, element: _Element, attribute: str) -> LinkContext | None:
        document = self.document
        is_plain = isinstance(document.text, SourceFile) and not self._has_bases
        try:
            base = document.location if is_plain else document.base(element)
        except TeilintError:  # An xml:base on another computer.
            return None
        shows_media = attribute == "facs" or (
            attribute == "url" and str(element.tag).rpartition("}")[2] in _SHOWS_MEDIA
        )
        return LinkContext(base, self._prefixes.scope(element), shows_media)

    @cached_property
    def _has_bases(self) -> bool:
        return bool(self.document.root.xpath("boolean(//@xml:base)"))

    @cached_property
    def _prefixes(self) -> UriPrefixes:
        return UriPrefixes(self.document, self._shared)

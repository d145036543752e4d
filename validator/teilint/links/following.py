"""Links that lead to no file, or to no identifier in a file."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.text import SourceFile
from teilint.findings import TeilintError
from teilint.links.destinations import Destination, destination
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
    """The value of `pointer` is one item of its attribute, and `reference` is that with no prefix."""

    pointer: Occurrence
    context: LinkContext
    reference: str


class Lookup(NamedTuple):
    """The places in which a pointer's target is sought, in order. With `is_local`, it is a bare `#id`,
    which the shared files may also have."""

    places: list[Destination]
    is_local: bool = False


class DocumentLinks:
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
        if pointer[0] == "#":
            return self._under_base(pointer, context), pointer
        if not private_prefix(pointer) or not (expansion := self._prefixes.expand(pointer, context.scope)):
            return self._break(self.destination(pointer, context)), pointer
        definition, reference = expansion.definition, expansion.reference
        if not expansion.usable:
            return Break("pattern", definition.match, definition.ident), pointer
        if reference is None:
            return Break("unmatched", pointer, definition.match), pointer
        if self._settings.exempts_pointer(reference):
            return None, reference
        if reference[:1] == "#":
            context = context._replace(base=self.document.location)
        fault = self._break(to := self.destination(reference, context))
        if fault and to and reference[0] == "#" and self._is_shared(to):
            return None, reference
        if fault and fault.kind == "file" and definition.base != context.base:
            # A header that serves several folders is often written as seen from its own.
            other = self._break(self.destination(reference, context._replace(base=definition.base)))
            fault = fault if other and other.kind == "file" else other
        return fault, reference

    def lookup(self, pointer: str, context: LinkContext, *, under_base: bool) -> Lookup:
        """Where `follow` and the rule on `#id` look, for whoever wants the target and not the fault."""
        expansion = self._prefixes.expand(pointer, context.scope) if private_prefix(pointer) else None
        if not (reference := expansion.reference if expansion else pointer):
            return Lookup([])
        is_local = reference[0] == "#"
        bases = [self.document.location if is_local else context.base]
        if is_local and under_base and not expansion:
            bases.append(context.base)
        if expansion and not is_local:
            first = self.destination(reference, context)
            if first and not self.files.exists(first.path, is_text=True):
                bases = [expansion.definition.base]
        places = (self.destination(reference, context._replace(base=base)) for base in bases)
        return Lookup(list(filter(None, places)), is_local)

    def destination(self, reference: str, context: LinkContext) -> Destination | None:
        return destination(reference, context.base, self._resolver, shows_media=context.shows_media)

    def targets(self, path: str) -> Targets | None:
        """None if the file cannot be read as XML."""
        if path not in self._targets:
            if path == self.document.location:
                self._targets[path] = targets_of(self.document)
            else:
                read = self._file_targets.of(path)
                self._targets[path] = None if read.problems else read.targets
        return self._targets[path]

    def _under_base(self, pointer: str, context: LinkContext) -> Break | None:
        """Software differs on whether xml:base bears on `#id`, so either reading will do."""
        if context.base.endswith(os.sep):
            return None
        to, own = self.destination(pointer, context), self.targets(self.document.location)
        if to is None or (own and to.identifier in own.ids) or self._is_shared(to):
            return None
        return self._break(to)

    def _is_shared(self, to: Destination) -> bool:
        return self._shared is not None and to.identifier in self._shared().ids

    def _break(self, to: Destination | None) -> Break | None:
        if to is None or (to.kind == "media" and not self._settings.media):
            return None
        if to.path not in self._existing:
            self._existing[to.path] = to.path == self.document.location or self.files.exists(
                to.path, is_text=to.kind in ("xml", "text")
            )
        if not self._existing[to.path]:
            return Break("file", to.path) if self._is_missed(to) else None
        if to.identifier is None:
            return None
        if (targets := self.targets(to.path)) is None:
            return Break("unreadable", to.path) if to.kind == "xml" else None
        return None if to.identifier in targets.ids else Break("identifier", to.path, to.identifier)

    def _is_missed(self, to: Destination) -> bool:
        stem, suffix = os.path.splitext(to.path)
        if suffix.lower() in (".html", ".htm"):  # The page that is made from a document.
            return not self.files.exists(f"{stem}.xml", is_text=True)
        return to.surely_a_file or self.files.exists(f"{to.path}.xml", is_text=True)

    def _uses(self, candidates: list[Occurrence]) -> Iterator[Occurrence]:
        """Validation keeps only first uses."""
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

"""The pointers that can be written at a place: to the document's identifiers, shared ones, and by prefix."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from teilint.assist.completion.abbreviation import Abbreviation
from teilint.assist.editing.buffers import Cursor
from teilint.assist.navigation.skimming import SkimmedFile, SkimmedFiles
from teilint.links.destinations import Destination, destination, prefixed_destination
from teilint.links.prefixes import PrefixExpander
from teilint.links.shared_ids import PrefixDef, Targets, shared_files
from teilint.session.project import Project

_MOST_EXPANSIONS = 200_000


class KnownPointer(NamedTuple):
    """A pointer that can be offered.

    `written` is such as `#ann` or `psn:ann`. The start tag of `element` is at `offset` in `file`.
    """

    written: str
    label: str
    element: str
    file: str
    offset: int
    identifier: str


class KnownPointers(NamedTuple):
    """The pointers to offer.

    Unless they are `complete`, there are more, which further typing will bring up.
    """

    pointers: list[KnownPointer]
    complete: bool


class _Source(NamedTuple):
    """Identifiers that are pointed to in one way. `spell` may guess, and then `confirm` decides."""

    files: list[SkimmedFile]
    spell: Callable[[str], str | None]
    confirm: Callable[[str, str], bool] = lambda pointer, identifier: True


class PointerFinder:
    """Finds the pointers that can be written.

    Keep one for as long as the editor runs: it remembers the files that have not changed.
    """

    def __init__(self) -> None:
        self.files = SkimmedFiles()
        self._definitions: list[PrefixDef] = []
        self._references: dict[str, str | None] = {}  # What each pointer expands to under those.

    def pointers(
        self, project: Project, cursor: Cursor, typed: str = "", *, whole: str | None = None, most: int = 200
    ) -> KnownPointers:
        """The pointers whose text or label has what was `typed`, and at most `most` of each kind.

        `whole` is the document that includes the cursor's file, if one does.
        """
        found: dict[str, KnownPointer] = {}
        complete = True
        for source in self._sources(project, cursor, typed, whole):
            matching = list(islice(_matching(source, typed), most + 1))
            complete = complete and len(matching) <= most
            for each in matching[:most]:
                found.setdefault(each.written, each)
        return KnownPointers(list(found.values()), complete)

    def _sources(self, project: Project, cursor: Cursor, typed: str, whole: str | None) -> Iterator[_Source]:
        config, resolver = project.config, project.resolver
        buffer = SkimmedFile(cursor.path, cursor.text)

        def documents(*paths: str) -> list[SkimmedFile]:
            files = [buffer if each == cursor.path else self.files.of(each, resolver) for each in paths]
            return self.files.with_parts(files, resolver) if config.xinclude else files

        def is_file(to: Destination) -> bool:
            return resolver.files.kind(to.path) == "file"

        def behind(address: str, definition_base: str) -> list[SkimmedFile]:
            seen_from = partial(destination, f"{address}#_", resolver=resolver, shows_media=False)
            to = prefixed_destination(seen_from, cursor.path, definition_base, is_file)
            return documents(to.path) if to and to.identifier and is_file(to) else []

        address, sign, _ = typed.partition("#")
        if address and sign:
            yield _Source(behind(address, cursor.path), f"{address}#".__add__)
            return
        own = documents(*dict.fromkeys([cursor.path, whole or cursor.path]))
        shared = documents(*shared_files(config, resolver)) if config.shared_ids.patterns else []
        yield _Source(own, "#".__add__)
        yield _Source(shared, "#".__add__)
        in_force = _in_force(own, cursor.offset)
        of_shared = [each for file in shared for _, each in file.definitions]
        if self._definitions != [*in_force, *of_shared] or len(self._references) > _MOST_EXPANSIONS:
            self._definitions, self._references = [*in_force, *of_shared], {}
        targets = Targets(definitions=of_shared)
        expand = partial(self._reference, PrefixExpander(lambda: targets), in_force)
        for definition in dict.fromkeys(self._definitions):
            short = Abbreviation(definition)
            files = behind(short.address, definition.base) if short.address else [*own, *shared]
            yield _Source(files, short.pointer_to, partial(_leads_to, expand, short.address))

    def _reference(self, expander: PrefixExpander, in_force: list[PrefixDef], pointer: str) -> str | None:
        if pointer not in self._references:
            own = [each for each in in_force if each.ident == pointer.partition(":")[0]]
            expansion = expander.expand(pointer, own)
            self._references[pointer] = expansion.reference if expansion else None
        return self._references[pointer]


def _leads_to(expand: Callable[[str], str | None], address: str, pointer: str, identifier: str) -> bool:
    return expand(pointer) == f"{address}#{identifier}"


def _in_force(files: list[SkimmedFile], offset: int) -> list[PrefixDef]:
    """The nearest first. Those of a corpus's other texts count only for a prefix that has no others."""
    text = files[0].text
    start = max(text.rfind("<TEI", 0, offset), 0) if files[0].definitions else 0
    own, corpus, others = [], [], []
    for file in files:
        for at, definition in file.definitions:
            if file is files[0] and start <= at and text.find("</TEI>", start, at) < 0:
                own.append(definition)
            elif file.text.find("<TEI", 0, at) < 0:
                corpus.append(definition)
            else:
                others.append(definition)
    defined = {each.ident for each in (*own, *corpus)}
    return [*own, *corpus, *(each for each in others if each.ident not in defined)]


def _matching(source: _Source, typed: str) -> Iterator[KnownPointer]:
    """What is typed after a # or a prefix keeps to pointers of that kind."""
    cut = max(typed.find("#"), typed.find(":")) + 1
    lead, sought = typed[:cut], typed[cut:].casefold()
    for file in source.files:
        for identifier in file.ids:
            if (written := source.spell(identifier)) is None:
                continue
            if not written.startswith(lead):
                return
            holder = file.holder(identifier)
            is_sought = holder and sought in f"{written} {holder.label}".casefold()
            if holder and is_sought and source.confirm(written, identifier):
                yield KnownPointer(written, holder.label, holder.element, file.path, holder.start, identifier)

"""The identifiers and URI prefixes that a file defines, and those of a project's `shared_ids` files."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from teilint.documents import Document, parse
from teilint.findings import TeilintError
from teilint.links.near_ids import NearIds
from teilint.links.syntax import PREFIX_DEF
from teilint.project.config import Config
from teilint.project.file_kind import has_document_ending
from teilint.project.walk import walk
from teilint.resources import Dependencies, Resolver, Unavailable

_IDS = etree.XPath("//@xml:id | //@id", smart_strings=False)


class PrefixDef(NamedTuple):
    """A <prefixDef>. `base` is that of the place where it is written."""

    ident: str
    match: str
    replacement: str
    base: str


class Targets:
    def __init__(
        self, ids: Iterable[str] = (), prefixes: Iterable[str] = (), definitions: Iterable[PrefixDef] = ()
    ) -> None:
        self.ids = frozenset(ids)
        self.definitions: dict[str, list[PrefixDef]] = {}
        for each in dict.fromkeys(definitions):
            self.definitions.setdefault(each.ident, []).append(each)
        self.prefixes = frozenset((*prefixes, *self.definitions))

    @cached_property
    def near(self) -> NearIds:
        return NearIds(self.ids)


def targets_of(document: Document) -> Targets:
    """A grammar need not type every xml:id as an identifier, so this asks the tree."""
    definitions = (prefix_def(document, each) for each in document.root.iter(PREFIX_DEF))
    return Targets(map(str.strip, _IDS(document.root)), definitions=definitions)


def prefix_def(document: Document, element: etree._Element) -> PrefixDef:
    base = document.location
    with suppress(Unavailable):
        base = document.base(element)
    ident, match, replacement = (
        element.get(name, "").strip() for name in ("ident", "matchPattern", "replacementPattern")
    )
    return PrefixDef(ident, match, replacement, base)


class Shared(NamedTuple):
    """What one file defines, or all of them. `problems` say what could not be read."""

    targets: Targets
    problems: list[str]
    dependencies: Dependencies


class FileTargets:
    """What each file of a project defines. A file is parsed again only when it has changed."""

    def __init__(self, config: Config, resolver: Resolver) -> None:
        self._config = config
        self._resolver = resolver
        self._files: dict[str, Shared] = {}

    def of(self, path: str) -> Shared:
        if path not in self._files or not self._resolver.still_holds(self._files[path].dependencies):
            self._files[path] = self._read(path)
        return self._files[path]

    def _read(self, path: str) -> Shared:
        resolver, config = self._resolver, self._config
        folder = Path(config.path).parent if config.path else resolver.project
        if not config.path and folder and not Path(path).is_relative_to(folder):
            folder = None
        with resolver.recording() as read:
            try:
                document = parse(
                    resolver.read_location(path), resolver, xinclude=config.xinclude, project=folder
                )
            except TeilintError as error:
                return Shared(Targets(), [error.message], read)
        return Shared(targets_of(document), [], read)


class SharedIds:
    """What all the `shared_ids` files of a project define. Its `problems` are notes for the report."""

    def __init__(self, config: Config, resolver: Resolver, files: FileTargets | None = None) -> None:
        self._config = config
        self._resolver = resolver
        self._files = files or FileTargets(config, resolver)
        self._all: Shared | None = None
        self._by_file: dict[str, Shared] = {}

    def current(self) -> Shared:
        if self._all is None or not self._resolver.still_holds(self._all.dependencies):
            with self._resolver.recording() as read:
                files = {path: self._files.of(path) for path in shared_files(self._config, self._resolver)}
            parts = [each.targets for each in files.values()]
            definitions = (each for part in parts for group in part.definitions.values() for each in group)
            targets = Targets((each for part in parts for each in part.ids), definitions=definitions)
            problems = [
                f"The identifiers in {path} (`shared_ids`) could not be read: {problem}"
                for path, each in files.items()
                for problem in each.problems
            ]
            if not parts:
                problems.append(f"No file matches `shared_ids` in {self._config.path}.")
            self._all, self._by_file = Shared(targets, problems, read), files
        return self._all

    def files_with(self, identifier: str) -> list[str]:
        """The shared files that define it, as of the last call of `current`."""
        return [path for path, each in self._by_file.items() if identifier in each.targets.ids]


def shared_files(config: Config, resolver: Resolver) -> list[str]:
    globs = config.shared_ids
    files = walk([globs.prefix], resolver, entries=lambda folder: resolver.entries(folder, globs))
    return list(filter(has_document_ending, files))

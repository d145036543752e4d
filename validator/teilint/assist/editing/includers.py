"""Which documents include a file. Texts are searched, not parsed, as any of them may be half written."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from teilint.assist.editing.buffers import text_of
from teilint.documents.scan import markup
from teilint.findings import TeilintError
from teilint.project.file_kind import may_be_document
from teilint.project.walk import walk
from teilint.resources import Resolver, join
from teilint.resources.files.identity import identity
from teilint.session.project import Project

_MOST_FILES = 5_000
_MOST_FOLDERS = 2_000
# Where nothing says how far a project reaches.
_LEVELS_ABOVE = 2
_SIGNS = (b"/XInclude", b"<!ENTITY")
_MARKS = (
    rf"(?P<include><{markup.PREFIX}include\s[^<>]*+>)"
    rf"|<!ENTITY\s++(?P<entity>{markup.NAME})\s++(?:SYSTEM|PUBLIC\s++{markup.VALUE})\s++"
    rf"(?P<system>{markup.VALUE})\s*+>"
    rf"|\sxml:base\s*+=\s*+(?P<base>{markup.VALUE})"
)


class IncludingPlace(NamedTuple):
    """The xi:include tag or the entity reference, from `start` to `end` in `text_of(path)`.

    `pointer` is the XPointer of an include that takes only a part of the file.
    """

    path: str
    start: int
    end: int
    is_entity: bool = False
    pointer: str | None = None


def may_include(data: bytes) -> bool:
    return b"\0" in data[:4] or any(sign in data for sign in _SIGNS)


def _inclusions_in(path: str, resolver: Resolver) -> Iterator[tuple[str, IncludingPlace]]:
    """Each with a location to which it may lead."""
    if not may_include(resolver.read_location(path).data):
        return
    text, base = text_of(path, resolver), path
    for mark in markup.Search(_MARKS, text):
        with suppress(TeilintError):
            if mark["base"]:
                base = join(markup.unescaped(mark["base"][1:-1]), path)
            elif mark["entity"]:
                reference = f"&{mark['entity']};"
                if (at := text.find(reference, mark.end())) >= 0:
                    inclusion = IncludingPlace(path, at, at + len(reference), is_entity=True)
                    yield resolver.locate(mark["system"][1:-1], path), inclusion
            elif mark["include"]:
                given = {a[1]: markup.unescaped(a[2][1:-1]) for a in markup.attributes(text, mark.start())}
                if given.get("href") and given.get("parse", "xml").endswith("xml"):
                    inclusion = IncludingPlace(path, *mark.span(), pointer=given.get("xpointer"))
                    # How far the last xml:base reaches is not known without parsing.
                    for each in dict.fromkeys((path, base)):
                        yield resolver.locate(given["href"], join(given.get("xml:base", ""), each)), inclusion


class Includers:
    """Finds the files that include a file. `roots` are the folders that the editor has open."""

    def __init__(self, roots: Sequence[str] = ()) -> None:
        self.roots = roots
        self._scanned: dict[str, tuple[str | None, dict[str, IncludingPlace]]] = {}

    def inclusion(self, path: str, includer: str, resolver: Resolver) -> IncludingPlace | None:
        """The first place at which `includer` includes `path`."""
        return self._included_by(includer, resolver).get(identity(path, resolver.files))

    def of(self, path: str, project: Project) -> Iterator[IncludingPlace]:
        """The places that include `path`, one for each including file, the nearest first."""
        resolver, wanted = project.resolver, identity(path, project.resolver.files)
        for other in islice(self._around(path, project), _MOST_FILES):
            if other != path and (found := self._included_by(other, resolver).get(wanted)):
                yield found

    def _included_by(self, path: str, resolver: Resolver) -> dict[str, IncludingPlace]:
        stamp = resolver.files.stamp(path)
        if stamp is None or path not in self._scanned or self._scanned[path][0] != stamp:
            found: dict[str, IncludingPlace] = {}
            with suppress(TeilintError):
                for location, inclusion in _inclusions_in(path, resolver):
                    found.setdefault(identity(location, resolver.files), inclusion)
            self._scanned[path] = stamp, found
        return self._scanned[path][1]

    def _around(self, path: str, project: Project) -> Iterator[str]:
        """The files of its folder and of those above, and then those of the project's other folders."""
        roots = [root for root in self.roots if path.startswith(os.path.join(root, ""))]
        top = str(project.folder or max(roots, key=len, default=""))
        above = [os.path.dirname(path)]
        is_inside = bool(top) and path.startswith(os.path.join(top, ""))
        while above[-1] != top and (is_inside or len(above) <= _LEVELS_ABOVE):
            if (parent := os.path.dirname(above[-1])) == above[-1]:
                break
            above.append(parent)
        config = project.config

        def enters(folder: str) -> bool:
            return is_inside and not config.exclude.match(f"{folder}/")

        files = walk(above, project.resolver, enters=enters, most_folders=_MOST_FOLDERS)
        return (each for each in files if may_be_document(each, config) and not config.exclude.match(each))

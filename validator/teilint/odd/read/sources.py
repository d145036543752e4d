"""Finds and reads the sources that one compilation draws on."""

import re
from collections.abc import Callable
from contextlib import suppress

from lxml import etree

from teilint.findings import TeilintError, say
from teilint.namespaces import TEI, XML
from teilint.odd.model import Library, Odd, Selection, definitions
from teilint.odd.patterns import Name
from teilint.odd.places import BrokenOdd, Place
from teilint.odd.read.files import OddFiles, placed
from teilint.odd.read.source import needs_compiling, read_library
from teilint.resources import Resource, TeiSource, TeiSources, Unavailable
from teilint.resources.plain_xml import parse_markup

_REMEMBERED = 3
_releases: dict[tuple[str, str, int], Library] = {}


class NoDefaultSource(Exception):
    """No release was named and the current one cannot be had."""

    def __init__(self, cause: TeilintError) -> None:
        self.cause = cause


class SourceLoader:
    """The sources of a whole chain of ODDs. `compile_source` turns an uncompiled ODD into a source."""

    def __init__(
        self,
        files: OddFiles,
        releases: TeiSources,
        default: str | None,
        compile_source: Callable[[Place, str], Library],
    ) -> None:
        self._files = files
        self._releases = releases
        self._default = default
        self._compile_source = compile_source
        self._found: dict[tuple[str, str | None], Library] = {}
        self._by_location: dict[str, Library] = {}
        self.chain: list[str] = []
        self.used: dict[str, str] = {}

    def default(self, wanted_by: Place | None = None) -> Library:
        try:
            return self.named(self._default or "current", None)
        except TeilintError as error:
            if wanted_by:
                placed(error, wanted_by, "source")
            if self._default is None and isinstance(error, Unavailable):
                raise NoDefaultSource(error) from None
            raise

    def named(self, name: str, place: Place | None) -> Library:
        is_release = TeiSources.release_named(name) is not None
        base = None if is_release or place is None else place.base()
        if (name, base) not in self._found:
            try:
                if is_release:
                    self.used.setdefault(name, "")
                source = self._releases.find(name, base)
                if is_release:
                    self.used[name] = source.digest
                if source.location not in self._by_location:
                    library = self._release(source) if is_release else self._file(source, name, place)
                    self._by_location[source.location] = library
            except TeilintError as error:
                raise (placed(error, place, "source") if place else error) from None
            self._found[name, base] = self._by_location[source.location]
        return self._found[name, base]

    def loaded(self) -> list[Library]:
        return list(self._by_location.values())

    def consulted(self) -> list[Library]:
        """Also the releases behind compiled ODDs, which alone can tell a slip from a name left out."""
        present = {library.release for library in self.loaded() if not library.customised}
        for library in self.loaded():
            if library.release and library.release not in present and library.release not in self.used:
                with suppress(Unavailable):
                    self.named(library.release, None)
        return self.loaded()

    def lacks_a_release(self) -> bool:
        """Whether a compiled ODD was made from a release that cannot be had. Any name may then be real."""
        libraries = self.consulted()
        present = {library.release for library in libraries if not library.customised}
        return any(library.release and library.release not in present for library in libraries)

    def _release(self, source: TeiSource) -> Library:
        """A release needs no includes or exact positions, so lxml alone reads it. The last few are kept."""
        key = (source.digest, source.location, self._files.limits.max_occurs)
        if (library := _releases.get(key)) is None:
            try:
                root = Place(source.location, parse_markup(source.read(), remove_comments=True))
            except etree.XMLSyntaxError as error:
                raise Unavailable(
                    f"The TEI source {source.location} is not well-formed XML: {error}"
                ) from None
            name = "the starter" if source.release == "starter" else f"TEI {source.release}"
            library = _releases[key] = read_library(root, name, source.release, self._files)
            for stale in list(_releases)[:-_REMEMBERED]:
                _releases.pop(stale, None)
        return library

    def _file(self, source: TeiSource, name: str, place: Place | None) -> Library:
        if source.location in self.chain and place:
            cycle = [*self.chain[self.chain.index(source.location) :], source.location]
            route = " → ".join(re.split(r"[/\\]", location)[-1] for location in cycle)
            raise BrokenOdd(place, say("circular-reference.sources", route=route), "source")
        root = self._files.open(Resource(source.location, source.read()))
        if needs_compiling(root.node):
            if source.location in self.chain:
                raise TeilintError(
                    f"{name} is an ODD that needs a source itself, so it cannot be the TEI source."
                )
            self.chain.append(source.location)
            library = self._compile_source(root, name)
            self.chain.pop()
        else:
            release = source.release if re.fullmatch(r"\d+\.\d+\.\d+\w*", source.release) else None
            library = read_library(root, name, release, self._files)
        if not library.specs:
            raise TeilintError(
                f"{name} declares no elements or classes, so it cannot be the source of an ODD."
            )
        return library


class OddSources:
    """The sources as one ODD sees them."""

    def __init__(self, loader: SourceLoader, odd: Odd) -> None:
        self._loader = loader
        self._odd = odd
        self._wanted_by = None if odd.place.is_in_release else odd.place
        self._attributes: set[Name] | None = None
        self._idents: set[str] | None = None
        self.consulted = loader.consulted
        self.lacks_a_release = loader.lacks_a_release

    def main(self) -> Library:
        source = self._odd.settings.source
        return (
            self._loader.named(source, self._odd.place) if source else self._loader.default(self._wanted_by)
        )

    def of(self, selection: Selection) -> Library:
        return self._loader.named(selection.source, selection.place) if selection.source else self.main()

    def by_name(self) -> dict[str | None, Library]:
        """The source of each selection, by its @source; None is for the main one."""
        return {each.source: self.of(each) for each in self._odd.selections}

    def drawn_on(self) -> list[Library]:
        """The sources that the ODD selects from, the main one first."""
        selections = sorted(self._odd.selections, key=lambda each: each.source is not None)
        return list({id(library): library for library in map(self.of, selections)}.values())

    def idents(self) -> set[str]:
        if self._idents is None:
            self._idents = {key for library in self.consulted() for key in library.specs}
        return self._idents

    def declares(self, attribute: Name) -> bool:
        """Whether any spec of any source has such an attribute, or may have."""
        if self._attributes is None:
            specs = (spec for library in self.consulted() for spec in library.specs.values())
            self._attributes = {
                each.key for spec in specs for each in definitions(spec) if each.mode != "delete"
            }
        plain = Name("", attribute.local) if attribute.namespace == TEI else attribute
        if attribute in self._attributes or plain in self._attributes:
            return True
        return plain.namespace in ("", XML) and self.lacks_a_release()

"""Finds the TEI source that a name stands for: mapped, added, in the cache, or on the mirror."""

import os
import re
import time
from contextlib import AbstractContextManager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Protocol

from teilint.findings import TeilintError
from teilint.limits import Limits
from teilint.namespaces import TEI
from teilint.resources.cache import Cache
from teilint.resources.dependencies import Dependencies, release_key
from teilint.resources.downloads import REMEMBER_SECONDS, Progress, download, fetcher, refuse_web_page
from teilint.resources.files.base import Files
from teilint.resources.files.disk import digest, read_checked, write_checked
from teilint.resources.files.paths import user_folder
from teilint.resources.locations import Missing, Resource, Unavailable, is_url, scheme_of
from teilint.resources.tei.releases import (
    SUBSET,
    ReleaseStore,
    TeiSource,
    edition_of,
    release_named,
    release_order,
    require_specs,
)
from teilint.resources.vault import NUMBER, Mirror, VaultAddress, first_available, read_in_folder

_STARTER = Path(__file__).with_name("starter")
_STORE = "sources-v1"


class SourceResolver(Protocol):
    """What is needed of a `Resolver`, which in turn asks its sources what a release stands for."""

    files: Files
    cache: Cache
    limits: Limits
    offline: bool

    def mapped(self, location: str) -> str | None: ...
    def read(self, reference: str, base: str | None = None) -> Resource: ...
    def read_location(self, location: str) -> Resource: ...
    def recording(self) -> AbstractContextManager[Dependencies]: ...
    def depend_on(self, dependencies: Dependencies) -> None: ...
    def still_holds(self, dependencies: Dependencies) -> bool: ...


class TeiSources:
    release_named = staticmethod(release_named)

    def __init__(
        self, resolver: SourceResolver, *, mirror: str | None = None, progress: Progress | None = None
    ) -> None:
        self._resolver = resolver
        self._progress = progress
        self._mirror = Mirror(mirror)
        self.mirror = self._mirror.location
        self.failure: str | None = None  # Why the mirror last failed, in whole sentences.
        self._mapped_sources: dict[str, tuple[TeiSource, Dependencies]] = {}
        self._cached = ReleaseStore(resolver.cache.folder / _STORE)
        self._pin = self._cached.folder / "current"
        # What the cache could not take, so that a read-only cache costs one download a run.
        self._unkept: dict[str, TeiSource] = {}
        # So that a folder of documents waits for one time-out, not for one each.
        self._failures: dict[str, tuple[float, str]] = {}

    @cached_property
    def _added(self) -> ReleaseStore:
        return ReleaseStore(user_folder("data") / _STORE)

    @property
    def folders(self) -> list[Path]:
        """Where releases are kept."""
        return [self._cached.folder, self._added.folder]

    def find(self, name: str, base: str | None = None) -> TeiSource:
        """A release, `current`, the starter, or a file or URL that is referred to from `base`."""
        release = release_named(name)
        if release is None:
            return self._from_file(name, base)
        checksum = None
        try:
            source = self._release(release)
            checksum = source.digest
        finally:
            self._resolver.depend_on({release_key(release): checksum})
        return source

    def _release(self, release: str) -> TeiSource:
        if release == "starter":
            return _starter()
        if mapped := self._mapped(release):
            return mapped
        if release != "current":
            return self._local_release(release) or self._from_mirror(release)
        if pinned := self.current():
            return self._release(pinned)
        first = self._first_current()
        return self._mapped(first.release) or first

    def current(self) -> str | None:
        """The release that `current` is pinned to, if it has been resolved."""
        if "current" in self._unkept:
            return self._unkept["current"].release
        pinned = read_checked(self._pin)
        return pinned.decode() if pinned else None

    def fetch(self, name: str = "current") -> TeiSource:
        """Take a release from the mirror anew, and keep it. Fetching `current` moves the pin."""
        release = release_named(name)
        if release is None or release == "starter":
            raise TeilintError(f'"{name}" is not a TEI release. Name one such as 4.10.2, or current.')
        self._failures.clear()
        return self._from_mirror(release, must_keep=True)

    def add(self, path: Path, release: str | None = None) -> TeiSource:
        """Keep a copy of a p5subset.xml among the user's data. It is preferred to the mirror's."""
        resource = self._resolver.read_location(str(path))
        require_specs(resource, "moduleSpec", "elementSpec")
        edition = edition_of(resource.data)
        number = release_named(release) if release else edition
        if number is None or not re.fullmatch(NUMBER, number):
            problem = f'"{release}" is not a release number' if release else f"{path} names no TEI release"
            raise TeilintError(f"{problem}. Give the number of its release, such as 4.10.2.")
        if edition not in (None, number):
            raise TeilintError(f"{path} is TEI {edition}, so it cannot be added as {number}.")
        self._added.keep(number, resource.data)
        return TeiSource.of(number, Resource(str(self._added.path(number)), resource.data))

    def available(self) -> list[TeiSource]:
        """What can be used without the mirror: the releases, oldest first, and then the starter."""
        found = []
        for release in sorted({*self._added.releases(), *self._cached.releases()}, key=release_order):
            with suppress(Unavailable):
                found.append(self._local_release(release))
        return [*filter(None, found), _starter()]

    def exemplar(self, name: str, release: str) -> Resource:
        """One of the TEI's own customisations, such as tei_lite."""
        if not re.fullmatch(r"\w[\w-]*", name):
            raise Missing(f'"{name}" is not the name of a TEI exemplar, such as tei_lite.')
        release = self.find(release).release if release_named(release) == "current" else release
        number, path = release_named(release), f"xml/tei/custom/odd/{name}.odd"
        try:
            if mapped := self._mapped_exemplar(path, number or release):
                return mapped
            if number and number != "starter":
                return self._mirrored_exemplar(name, VaultAddress(number, path))
        except Unavailable as error:
            self.failure = error.message
            raise type(error)(
                f"The exemplar {name} of TEI {number or release} is not available. {error.message} "
                "Check the name, run once while online, or give the path of its ODD file."
            ) from None
        raise Unavailable(
            f"{name} comes with a TEI release, and {release} is none. Name one, such as 4.10.2."
        )

    def _mapped_exemplar(self, path: str, release: str) -> Resource | None:
        """The address under `current` counts for the release that is current."""
        own, current = VaultAddress(release, path), VaultAddress("current", path)
        found = read_mapped(own, self._resolver) if re.fullmatch(NUMBER, release) else None
        if found is None and mapping_of(current, self._resolver):
            source = self._mapped("current")
            if release == (source.release if source else self.current()):
                return read_mapped(current, self._resolver)
        return found

    def _mirrored_exemplar(self, name: str, address: VaultAddress) -> Resource:
        places, key = self._mirror.places(address), "/".join(address)
        data = self._resolver.cache.get("exemplar", key)
        if data is None:
            if other := fetcher.get():
                data = other.exemplar(name, address.release).data
            else:
                data = first_available(places, lambda place: self._read_mirror(place, "schemaSpec")).data
            self._resolver.cache.put("exemplar", key, data)
        return Resource(places[0], data)

    def _mapped(self, release: str) -> TeiSource | None:
        """A mapping holds for one project, so what it leads to is never kept as the release, or pinned."""
        source, dependencies = self._mapped_sources.get(release, (None, {}))
        if source and self._resolver.still_holds(dependencies):
            return source
        try:
            with self._resolver.recording() as dependencies:
                resource = read_mapped(VaultAddress(release, SUBSET), self._resolver)
        except Unavailable as error:
            # Not Unavailable, for which the starter would stand in: the user has said which file to use.
            raise TeilintError(
                f"{_titled(release)} is mapped to a file that cannot be read. {error.message} "
                "Correct the mapping in teilint.toml or the XML catalog."
            ) from None
        if resource is None:
            return None
        unnamed = os.path.basename(resource.location) if release == "current" else release
        checksum = digest(resource.data)

        def read() -> bytes:
            require_specs(resource, "elementSpec")
            return resource.data

        source = TeiSource(edition_of(resource.data) or unnamed, resource.location, checksum, read)
        self._mapped_sources[release] = source, dependencies
        return source

    def _from_file(self, name: str, base: str | None) -> TeiSource:
        if scheme_of(name) == "tei":
            raise Unavailable(f'"{name}" names no TEI release. Write it like tei:4.10.2 or tei:current.')
        is_typed_path = base is None and not scheme_of(name)
        resource = self._resolver.read_location(name) if is_typed_path else self._resolver.read(name, base)
        return TeiSource.of(edition_of(resource.data) or os.path.basename(resource.location), resource)

    def _first_current(self) -> TeiSource:
        """The mirror's current release; failing that, the newest that the user added."""
        try:
            return self._from_mirror("current")
        except Unavailable:
            newest = max(self._added.releases(), key=release_order, default=None)
            if newest is None:
                raise
        with suppress(TeilintError):
            write_checked(self._pin, newest.encode())
        return self._release(newest)

    def _local_release(self, release: str) -> TeiSource | None:
        if self._added.holds(release):
            return self._added_source(release)
        if release in self._unkept:
            return self._unkept[release]
        checksum = self._cached.digest_of(release)
        if checksum is None:
            return None

        def read() -> bytes:
            data = self._cached.read(release, checksum) or self._from_mirror(release).read()
            if digest(data) != checksum:
                raise Unavailable(
                    f"The cached copy of TEI {release} has just been replaced. Run teilint again."
                )
            return data

        return TeiSource(release, str(self._cached.path(release)), checksum, read)

    def _added_source(self, release: str) -> TeiSource:
        """The mirror's copy may differ from the user's, so it never stands in for a damaged one."""
        path, checksum = self._added.path(release), self._added.digest_of(release)
        damaged = Unavailable(
            f"The added copy of TEI {release} is damaged. "
            f"Add it again with `teilint source add FILE`, or delete the folder {path.parent}."
        )
        if checksum is None:
            raise damaged

        def read() -> bytes:
            if (data := self._added.read(release, checksum)) is None:
                raise damaged
            return data

        return TeiSource(release, str(path), checksum, read)

    def _from_mirror(self, wanted: str, *, must_keep: bool = False) -> TeiSource:
        release, resource = self._checked_download(wanted)
        if fetcher.get() and (kept := self._local_release(release)):
            return kept
        try:
            self._cached.keep(release, resource.data)
            if wanted == "current":
                write_checked(self._pin, release.encode())
        except TeilintError:
            if must_keep:
                raise
            source = self._unkept[wanted] = self._unkept[release] = TeiSource.of(release, resource)
        else:
            self._unkept.pop(wanted, None)
            source = TeiSource.of(release, Resource(str(self._cached.path(release)), resource.data))
        return self._added_source(release) if self._added.holds(release) else source

    def _checked_download(self, wanted: str) -> tuple[str, Resource]:
        def read(place: str) -> tuple[str, Resource]:
            resource = self._read_mirror(place, "moduleSpec", "elementSpec")
            release = edition_of(resource.data)
            if release is None or wanted not in (release, "current"):
                found = f"is TEI {release}" if release else "does not say which release it is"
                raise Unavailable(f"{resource.location} {found}.")
            return release, resource

        try:
            if other := fetcher.get():
                return other.release(wanted)
            return first_available(self._mirror.places(VaultAddress(wanted, SUBSET)), read)
        except Unavailable as error:
            self.failure = error.message
            command = "teilint source fetch" + ("" if wanted == "current" else f" {wanted}")
            raise Unavailable(
                f"{_titled(wanted)} is not available. {error.message} "
                f"Run `{command}` while online, or `teilint source add FILE` with a copy of its p5subset.xml."
            ) from None

    def _read_mirror(self, place: str, *specs: str) -> Resource:
        """The operator chose the mirror, so it is open to uploads too. The file must have `specs`."""
        resource = self._download(place) if is_url(place) else read_in_folder(place, self._resolver.limits)
        require_specs(resource, *specs)
        return resource

    def _download(self, url: str) -> Resource:
        if self._resolver.offline:
            raise Unavailable("It is not in the cache, and teilint is offline.")
        until, cause = self._failures.get(url, (0.0, ""))
        if time.monotonic() < until:
            raise Unavailable(cause)
        try:
            resource = download(url, self._resolver.limits, progress=self._progress).resource
            refuse_web_page(url, resource.data)
        except Unavailable as error:
            self._failures[url] = (time.monotonic() + REMEMBER_SECONDS, error.message)
            raise
        return resource


def mapping_of(address: VaultAddress, resolver: SourceResolver) -> str | None:
    return next(filter(None, map(resolver.mapped, address.spellings())), None)


def read_mapped(address: VaultAddress, resolver: SourceResolver) -> Resource | None:
    """The file that a mapping or catalog puts in place of the Vault's.

    None also if a whole folder is mapped and lacks the file: it may be a copy of the schemas alone.
    """
    if (location := mapping_of(address, resolver)) is None:
        return None
    try:
        return resolver.read_location(location)
    except Unavailable as error:
        is_absent = isinstance(error, Missing) or not resolver.files.trusted
        neighbour = address._replace(path=address.path.rpartition("/")[0] + "/any")
        if is_absent and mapping_of(neighbour, resolver):
            return None
        raise


def _titled(release: str) -> str:
    return "The current TEI release" if release == "current" else f"TEI {release}"


@cache
def _starter() -> TeiSource:
    """The starter's files, in the order of their names, under one root."""
    modules = (
        re.sub(rb"\A<\?xml\s[^>]*>", b"", path.read_bytes()) for path in sorted(_STARTER.glob("*.xml"))
    )
    data = b'<TEI xmlns="%b"><text><body>%b</body></text></TEI>\n' % (TEI.encode(), b"".join(modules))
    return TeiSource.of("starter", Resource(str(_STARTER), data))

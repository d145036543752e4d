"""Turns references into bytes. Everything that a document or a schema pulls in comes through here."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from types import MappingProxyType

from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS, Limits
from teilint.resources.cache import Cache
from teilint.resources.catalogs import Catalogs
from teilint.resources.dependencies import (
    UNREPEATABLE,
    Dependencies,
    Listing,
    environment_value,
    is_environment_dependency,
    listing_digest,
    place_of,
    release_of,
)
from teilint.resources.downloads import Downloads
from teilint.resources.files.base import DISK, FileKind, Files
from teilint.resources.files.disk import digest
from teilint.resources.files.globs import Globs
from teilint.resources.files.paths import spelling_advice
from teilint.resources.locations import (
    Missing,
    Resource,
    as_location,
    is_url,
    join,
    require_readable,
    rewritten,
)
from teilint.resources.tei.sources import TeiSources
from teilint.resources.vault import vault_address

# Per thread, so that threads that share a resolver do not see each other's reads.
_recordings: ContextVar[tuple[tuple["Resolver", Dependencies], ...]] = ContextVar("recordings", default=())
_MOST_REMEMBERED = 100_000


def offline_by_environment() -> bool:
    return os.environ.get("TEILINT_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off")


class Resolver:
    def __init__(
        self,
        files: Files = DISK,
        *,
        offline: bool = False,
        cache: Cache | None = None,
        mappings: Mapping[str, str] = MappingProxyType({}),
        catalogs: Sequence[str] = (),
        limits: Limits = DEFAULT_LIMITS,
        project: Path | None = None,
    ) -> None:
        """`project` is the folder whose files count as the user's own, if there is one."""
        self.project = project
        self.files = files
        self.offline = offline or offline_by_environment()
        self.cache = cache or Cache()
        self.limits = limits
        self._mappings = {key: as_location(target) for key, target in mappings.items()}
        self._prefixes = sorted(mappings, key=len, reverse=True)
        self._downloads = Downloads(self.cache, limits, self.offline)
        named = [as_location(catalog) for catalog in catalogs]
        ambient = ambient_catalogs() if files.trusted else []
        self._catalogs = Catalogs(named, ambient, self._load)
        # All besides the files' content that may change what is made with this resolver.
        self.setting = [
            files.trusted,
            limits._replace(max_findings=0),
            self._mappings,
            named,
            ambient,
        ]
        self._stamped: dict[str, tuple[str, str]] = {}  # For each dependency, a stamp and its digest.
        self._real_paths: dict[str, tuple[str, str]] = {}  # Likewise.

    @cached_property
    def sources(self) -> TeiSources:
        """The TEI sources, which say what a release stands for. Whoever has their own sets them here."""
        return TeiSources(self)

    def locate(self, reference: str, base: str | None = None) -> str:
        """The location that a URI reference in the file `base` stands for."""
        location = join(reference, base)
        # A catalog may also name a reference just as it is written, but a remote file's are not its own.
        written = None if base and is_url(base) else reference.strip()
        return self.mapped(location, written=written) or location

    def mapped(self, location: str, *, written: str | None = None, public: str | None = None) -> str | None:
        """Where the mappings or catalogs send a location, or a DTD's public identifier, if anywhere."""
        if not self._mappings and not self._catalogs.files:
            return None
        found = self._mapped_as_spelt(location, written, public)
        if found is None and (address := vault_address(location)):
            return next(filter(None, map(self._mapped_as_spelt, address.spellings())), None)
        return found

    def mapping_targets(self) -> list[str]:
        """The catalogs, and every place to which they or the mappings may lead."""
        return [*self._mappings.values(), *self._catalogs.locations()]

    def _mapped_as_spelt(
        self, location: str, written: str | None = None, public: str | None = None
    ) -> str | None:
        if location in self._mappings:
            return self._mappings[location]
        for key in self._prefixes:
            if location.startswith(prefix := key.removesuffix("/") + "/"):
                return rewritten(location, prefix, self._mappings[key].removesuffix("/") + "/")
        if not self._catalogs.files:
            return None
        uri = Path(location).as_uri() if os.path.isabs(location) else location
        questions = [(subject, name) for name in (uri, written) for subject in ("uri", "system")]
        try:
            for subject, name in dict.fromkeys([*questions, ("public", public)]):
                if found := name and self._catalogs.lookup(subject, name):
                    return found
        finally:
            self.depend_on(self._catalogs.digests)
        return None

    def read(self, reference: str, base: str | None = None) -> Resource:
        location = self.locate(reference, base)
        self.files.admit(location, reference)
        require_readable(location)
        return self._recorded(location)

    def read_location(self, location: str) -> Resource:
        """Read a location taken literally: a file's name may hold %, # or ?. A URL is still mapped."""
        if is_url(location) or location.startswith("file://"):
            return self.read(location)
        self.files.admit(os.path.abspath(location), location)
        return self._recorded(os.path.abspath(location))

    def entries(self, folder: str, only: Globs | None = None) -> dict[str, FileKind]:
        """What is in a local folder, sorted by name. The listing is then a dependency."""
        listing = Listing(os.path.join(os.path.abspath(folder), ""), only)
        self.files.admit(listing.folder, folder)
        checksum = None
        try:
            entries = listing.entries(self.files)
            checksum = listing_digest(entries)
        finally:
            self.depend_on({listing.key: checksum})
        return entries

    @contextmanager
    def recording(self) -> Iterator[Dependencies]:
        """Collects all that is read or looked for inside the block, catalogs too."""
        record: Dependencies = {}
        token = _recordings.set((*_recordings.get(), (self, record)))
        try:
            yield record
        finally:
            _recordings.reset(token)

    def depend_on(self, dependencies: Mapping[str, str | None]) -> None:
        """Add to the recordings under way, as when an earlier result is used again."""
        for record in self._records():
            # If a file changes between two reads, the first digest is the one that shows it later.
            for location, checksum in dependencies.items():
                if record.setdefault(location, checksum) != checksum:
                    record |= UNREPEATABLE

    def changed(self, dependencies: Mapping[str, str | None]) -> Iterator[str]:
        """The one rule for staleness: a result holds until the digest of a dependency differs."""
        return (location for location, was in dependencies.items() if self.digest_of(location) != was)

    def still_holds(self, dependencies: Mapping[str, str | None]) -> bool:
        """Whether no dependency has changed. If so, they are recorded, as the result is then used."""
        if any(self.changed(dependencies)):
            return False
        self.depend_on(dependencies)
        return True

    def digest_of(self, key: str) -> str | None:
        """What a recording would have for it now."""
        try:
            return self._present_digest(key, self._stamp(key))
        except TeilintError:
            return None

    def examined(self, key: str) -> tuple[str, str | None]:
        """Its digest, and where it really is if links lead there. Raises the reason why it cannot be had."""
        checksum = self._present_digest(key, stamp := self._stamp(key))
        if not os.path.isabs(place := place_of(key)):
            return checksum, None
        known = self._real_paths.get(place)
        if stamp is None or known is None or known[0] != stamp:
            known = (stamp or "", self.files.real_path(place))
            if len(self._real_paths) < _MOST_REMEMBERED:
                self._real_paths[place] = known
        return checksum, None if known[1] == os.path.normpath(place) else known[1]

    def _stamp(self, key: str) -> str | None:
        return None if is_url(key) or is_environment_dependency(key) else self.files.stamp(place_of(key))

    def _present_digest(self, key: str, stamp: str | None) -> str:
        """A file is not read again while its stamp is the same."""
        if stamp is not None and (known := self._stamped.get(key)) and known[0] == stamp:
            return known[1]
        if is_environment_dependency(key):
            return environment_value(key)
        if release := release_of(key):
            return self.sources.find(release).digest
        self.files.admit(location := place_of(key), location)
        listing = Listing.of(key)
        checksum = listing_digest(listing.entries(self.files)) if listing else digest(self._load(key).data)
        if stamp is not None and len(self._stamped) < _MOST_REMEMBERED:
            self._stamped[key] = (stamp, checksum)
        return checksum

    @property
    def catalogs_read(self) -> Dependencies:
        """A resolver reads each catalog once, so it is of no more use when one of these has changed."""
        return self._catalogs.digests

    def _records(self) -> list[Dependencies]:
        return [record for owner, record in _recordings.get() if owner is self]

    def _recorded(self, location: str) -> Resource:
        checksum = None
        try:
            resource = self._load(location)
            checksum = digest(resource.data) if self._records() else None
        except Missing as error:
            advice = spelling_advice(location) if self.files.trusted and not is_url(location) else ""
            raise Missing(error.message + advice) from None
        finally:
            if "\0" not in location:  # No file has such a name, and the key would be that of a listing.
                self.depend_on({location if is_url(location) else os.path.normpath(location): checksum})
        return resource

    def _load(self, location: str) -> Resource:
        if not self.files.trusted:  # Catalogs come here without having been admitted.
            self.files.admit(location, location)
        if is_url(location):
            return self._downloads.read(location)
        return Resource(location, self.files.read(location, self.limits.max_bytes))


def ambient_catalogs() -> list[str]:
    """XML_CATALOG_FILES is separated by spaces for libxml2, and by semicolons for Java tools."""
    value = os.environ.get("XML_CATALOG_FILES", "").strip()
    locations = []
    for part in filter(None, map(str.strip, value.split(";"))):
        for name in [part] if DISK.kind(part) == "file" else re.split(r"\s+", part):
            with suppress(TeilintError):
                locations.append(as_location(name))
    return locations

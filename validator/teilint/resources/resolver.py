"""Turns references into bytes. Everything that a document or a schema pulls in comes through here."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType

from teilint.findings import TeilintError
from teilint.limits import DEFAULT_LIMITS, Limits
from teilint.resources.cache import Cache
from teilint.resources.catalogs import Catalogs
from teilint.resources.downloads import Downloads
from teilint.resources.files import digest, read_file
from teilint.resources.locations import Resource, Unavailable, as_location, is_url, join, rewritten, scheme_of

Record = dict[str, str | None]
# Per thread, so that threads that share a resolver do not see each other's reads.
_recordings: ContextVar[tuple[tuple["Resolver", Record], ...]] = ContextVar("recordings", default=())


def offline_by_environment() -> bool:
    return os.environ.get("TEILINT_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off")


class Resolver:
    """A `sealed` resolver refuses every read: it is for input from strangers."""

    def __init__(
        self,
        *,
        offline: bool = False,
        cache: Cache | None = None,
        mappings: Mapping[str, str] = MappingProxyType({}),
        catalogs: Sequence[str] = (),
        limits: Limits = DEFAULT_LIMITS,
        sealed: bool = False,
    ) -> None:
        self.offline = offline or offline_by_environment()
        self.cache = cache or Cache()
        self.limits = limits
        self.sealed = sealed
        self._mappings = {key: as_location(target) for key, target in mappings.items()}
        self._prefixes = sorted(mappings, key=len, reverse=True)
        self._downloads = Downloads(self.cache, limits, self.offline)
        named = [as_location(catalog) for catalog in catalogs]
        self._catalogs = Catalogs(named, _ambient_catalogs(), self._load)

    def locate(self, reference: str, base: str | None = None) -> str:
        """The location that a URI reference in the file `base` stands for."""
        location = join(reference, base)
        # A catalog may also name a reference just as it is written, but a remote file's are not its own.
        written = None if base and is_url(base) else reference.strip()
        return self.mapped(location, written=written) or location

    def mapped(self, location: str, *, written: str | None = None, public: str | None = None) -> str | None:
        """Where the mappings or catalogs send a location, or a DTD's public identifier, if anywhere."""
        if location in self._mappings:
            return self._mappings[location]
        for key in self._prefixes:
            if location.startswith(prefix := key.removesuffix("/") + "/"):
                return rewritten(location, prefix, self._mappings[key].removesuffix("/") + "/")
        if self.sealed or not self._catalogs.files:
            return None
        uri = Path(location).as_uri() if os.path.isabs(location) else location
        questions = [(subject, name) for name in (uri, written) for subject in ("uri", "system")]
        for subject, name in dict.fromkeys([*questions, ("public", public)]):
            if found := name and self._catalogs.lookup(subject, name):
                break
        for record in self._records():
            record.update(self._catalogs.digests | record)
        return found or None

    def read(self, reference: str, base: str | None = None) -> Resource:
        self.refuse_if_sealed(reference)
        location = self.locate(reference, base)
        if scheme_of(location) and not is_url(location):
            raise Unavailable(
                f"{location} is neither a file nor an http(s) address. "
                "Map it to a file in teilint.toml or in an XML catalog."
            )
        return self._recorded(location)

    def read_location(self, location: str) -> Resource:
        """Read a location taken literally: a file's name may hold %, # or ?. A URL is still mapped."""
        self.refuse_if_sealed(location)
        return self.read(location) if is_url(location) else self._recorded(os.path.abspath(location))

    @contextmanager
    def recording(self) -> Iterator[Record]:
        """Collects the digest of each location read inside the block, catalogs too; None if that failed."""
        record: Record = {}
        token = _recordings.set((*_recordings.get(), (self, record)))
        try:
            yield record
        finally:
            _recordings.reset(token)

    def refuse_if_sealed(self, name: str) -> None:
        if self.sealed:
            raise Unavailable(f"{name} was not read: here, input may not refer to other files or addresses.")

    def _records(self) -> list[Record]:
        return [record for owner, record in _recordings.get() if owner is self]

    def _recorded(self, location: str) -> Resource:
        records = self._records()
        checksum = None
        try:
            resource = self._load(location)
            checksum = digest(resource.data) if records else None
        finally:
            for record in records:
                # If a file changes between two reads, the first digest is the one that shows it later.
                record.setdefault(location, checksum)
        return resource

    def _load(self, location: str) -> Resource:
        if is_url(location):
            return self._downloads.read(location)
        return Resource(location, read_file(location, self.limits.max_bytes))


def _ambient_catalogs() -> list[str]:
    """XML_CATALOG_FILES is separated by spaces for libxml2, and by semicolons for Java tools."""
    value = os.environ.get("XML_CATALOG_FILES", "").strip()
    locations = []
    for name in [value] if os.path.isfile(value) else re.findall(r"[^\s;]+", value):
        try:
            locations.append(as_location(name))
        except TeilintError:
            continue
    return locations

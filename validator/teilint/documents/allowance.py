"""What one document may pull in, and how far that may expand."""

import os
from pathlib import Path

from teilint.documents.encoding import decode, doubts
from teilint.documents.text import SourceFile
from teilint.findings import Diagnostic
from teilint.limits import LimitExceeded
from teilint.resources import Resolver, Resource
from teilint.resources.files.identity import identity


class Allowance:
    """The limits and the files read, shared by a document and all of its entities and includes."""

    def __init__(self, location: str, resolver: Resolver, project: Path | None) -> None:
        self.location, self.resolver, self.limits = location, resolver, resolver.limits
        self.project = str(project or os.path.dirname(os.path.abspath(location)))
        self.files: dict[str, SourceFile] = {}
        self.warnings: list[Diagnostic] = []
        self.unparsed_entities: set[str] = set()
        self.unread_dtds: list[str] = []  # Why each was not read.
        # The elements and attributes to which any of the DTDs gives the type ID, IDREF or IDREFS.
        self.id_types: dict[tuple[str, str], str] = {}
        # The language that each included element inherits in its own file, by its file and offset.
        self.languages: dict[tuple[str, int], str] = {}
        self._counted: set[str] = set()
        self._bytes_read = 0

    def count(self, resource: Resource) -> None:
        """Note that a file has been read. One that has several names counts once."""
        name = identity(resource.location, self.resolver.files)
        if name not in self._counted:
            self._counted.add(name)
            self._bytes_read += len(resource.data)
            self._check_total(self._bytes_read)

    def decode(self, resource: Resource) -> SourceFile:
        self.count(resource)
        if resource.location not in self.files:
            self.warnings += doubts(resource)
        file = self.files[resource.location] = decode(resource)
        return file

    def too_much_expansion(self, what: str) -> LimitExceeded:
        """A stranger's limit is lower than the configured one, and fixed."""
        return LimitExceeded(what, "max_entity_bytes" if self.resolver.files.trusted else None)

    def check_length(self, length: int) -> None:
        """Expansion is what a text has beyond the files that it is made from."""
        if length > self._bytes_read + (most := self.limits.max_entity_bytes):
            what = f"The entities or includes of {self.location} expand it by more than {most:,} bytes"
            raise self.too_much_expansion(what)
        self._check_total(length)

    def check_nesting(self, depth: int) -> None:
        if depth > (most := self.limits.max_include_depth):
            what = f"The entities or includes of {self.location} are nested more than {most:,} deep"
            raise LimitExceeded(what, "max_include_depth")

    def _check_total(self, size: int) -> None:
        if size > (most := self.limits.max_bytes):
            whole = ", with all that it includes," if len(self._counted) > 1 else ""
            raise LimitExceeded(f"{self.location}{whole} is larger than {most:,} bytes", "max_bytes")

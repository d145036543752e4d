"""TEI releases: their names, how to tell one by its content, and the folders that keep them."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.resources.files.disk import digest, read_file, write_atomically
from teilint.resources.locations import Resource, Unavailable
from teilint.resources.vault import NUMBER, vault_address

SUBSET = "xml/tei/odd/p5subset.xml"
_HEADER_BYTES = 16384


class TeiSource:
    """The specifications that an ODD customises. They are read only when needed."""

    def __init__(self, release: str, location: str, digest: str, read: Callable[[], bytes]) -> None:
        self.release, self.location, self.digest, self._read = release, location, digest, read

    @classmethod
    def of(cls, release: str, resource: Resource) -> "TeiSource":
        return cls(release, resource.location, digest(resource.data), lambda: resource.data)

    def read(self) -> bytes:
        """The content, which is certain to have `digest`."""
        return self._read()

    def __repr__(self) -> str:
        return f"TeiSource({self.release!r}, {self.location!r})"


def release_named(name: str) -> str | None:
    """A release's number, "current" or "starter"; None for the name of any other file or URL."""
    name = name.strip()
    if name == "starter":
        return name
    if address := vault_address(name):
        return address.release if address.path == SUBSET else None
    match = re.fullmatch(rf"(?:tei:)?({NUMBER}|current)", name)
    return match[1] if match else None


def release_order(release: str) -> list[int]:
    return [int(part) for part in re.findall("[0-9]+", release)]


def edition_of(data: bytes) -> str | None:
    """The release that a p5subset.xml says it is. A project's own edition number does not count."""
    header = data[:_HEADER_BYTES].decode(errors="replace")
    edition = re.search(r"<edition[\s>].*?</edition>", header, re.DOTALL)
    if not edition or not re.search(r"\bP5\b|#ABTEI4|>The TEI Guidelines<", header[: edition.end()]):
        return None
    number = re.search(NUMBER, re.sub("<[^<>]*>", "", edition[0]))
    return number[0] if number and b"<moduleSpec" in data else None


def require_specs(resource: Resource, *names: str) -> None:
    """Refuse what is not complete XML that holds each of the named TEI elements."""
    from teilint.resources.plain_xml import parse_plain

    root = parse_plain(resource)
    for name in names:
        if next(root.iter(f"{{{TEI}}}{name}"), None) is None:
            raise Unavailable(f"{resource.location} is not the TEI file that is needed: it has no <{name}>.")


class ReleaseStore:
    """A folder of `<release>/p5subset.xml`, each with a `source.json` that spares hashing it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def releases(self) -> list[str]:
        try:
            return [path.name for path in self.folder.iterdir() if self.holds(path.name)]
        except OSError:
            return []

    def path(self, release: str) -> Path:
        return self.folder / release / "p5subset.xml"

    def holds(self, release: str) -> bool:
        with suppress(OSError):
            return bool(re.fullmatch(NUMBER, release)) and self._label(release).is_file()
        return False

    def digest_of(self, release: str) -> str | None:
        """None if the release is absent or is seen to be damaged."""
        try:
            label = json.loads(read_file(self._label(release), 4096))
            checksum, status = label["sha256"], self.path(release).stat()
            if label["release"] != release or not re.fullmatch("[0-9a-f]{64}", checksum):
                return None
            if [label["size"], label["mtime_ns"]] == [status.st_size, status.st_mtime_ns]:
                return str(checksum)
        except (TeilintError, OSError, ValueError, LookupError, TypeError):
            return None
        if self.read(release, checksum) is None:
            return None
        with suppress(TeilintError):  # only its date changed, as when a folder is restored
            self._write_label(release, checksum)
        return str(checksum)

    def read(self, release: str, checksum: str) -> bytes | None:
        with suppress(TeilintError):
            data = read_file(self.path(release), 2**31)
            if digest(data) == checksum:
                return data
        return None

    def keep(self, release: str, data: bytes) -> None:
        write_atomically(self.path(release), data)
        self._write_label(release, digest(data))

    def _label(self, release: str) -> Path:
        return self.folder / release / "source.json"

    def _write_label(self, release: str, checksum: str) -> None:
        try:
            status = self.path(release).stat()
        except OSError as error:
            raise TeilintError(f"{self.path(release)} cannot be read: {error.strerror}.") from None
        label = {
            "release": release,
            "sha256": checksum,
            "size": status.st_size,
            "mtime_ns": status.st_mtime_ns,
        }
        write_atomically(self._label(release), json.dumps(label).encode() + b"\n")

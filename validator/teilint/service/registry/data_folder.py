"""The data folder, which keeps registered ODDs. docs/deployment.md describes its format."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from teilint.findings import TeilintError
from teilint.service.http.problems import Problem
from teilint.service.settings import MEGABYTE
from teilint.service.uploads.folders import Folder, FolderEntry
from teilint.service.workers.jobs import UploadedFile

FORMAT = 1
PLAIN, BUNDLE = ".odd", ".bundle"


class Registration(NamedTuple):
    id: str
    name: str
    registered: str | None


def id_of(data: bytes) -> str:
    """A registered ODD's id. Editors and documents keep it in addresses, so this can never change."""
    return sha256(data).hexdigest()


def is_id(text: str) -> bool:
    return bool(re.fullmatch("[0-9a-f]{64}", text))


class BundleHead(NamedTuple):
    """The first line of a bundle: a registered ODD with other files or choices. `odd` is its path."""

    odd: str
    schema_spec: str | None
    tei_source: str | None


def bundled(head: BundleHead, folder: Folder) -> bytes:
    """A bundle's bytes. Its id is their hash, so the way in which they are written can never change.

    Folders are left out, so that it makes no difference whether the files came in a zip.
    """
    entries = sorted((path, entry) for path, entry in folder.items() if entry.kind != "folder")
    listed = [[path, entry.kind, len(entry.data)] for path, entry in entries]
    lines = (json.dumps(each, separators=(",", ":")).encode() + b"\n" for each in (head._asdict(), listed))
    return b"".join([*lines, *(entry.data for _, entry in entries)])


def files_of(bundle: bytes) -> Folder:
    _, listed, contents = bundle.split(b"\n", 2)
    folder, start = {}, 0
    for path, kind, size in json.loads(listed):
        folder[path] = FolderEntry(kind, contents[start : start + size])
        start += size
    return folder


class Registry:
    """The registered ODDs. Nothing is kept in memory, so that several servers can share the folder."""

    def __init__(self, folder: Path, max_odds: int, max_bytes: int) -> None:
        self._folder = folder
        self.odds_folder = folder / "odds"
        self._marker = folder / "format.json"
        self._max_odds = max_odds
        self._max_bytes = max_bytes
        self._check_format()

    def _check_format(self) -> None:
        try:
            found = json.loads(self._marker.read_bytes())["format"]
        except FileNotFoundError:
            return
        except OSError as error:
            raise TeilintError(f"The data folder {self._folder} cannot be read: {error.strerror}.") from None
        except (ValueError, LookupError, TypeError):
            raise TeilintError(f'{self._marker} is damaged. It should hold {{"format": {FORMAT}}}.') from None
        if found != FORMAT:
            raise TeilintError(
                f"The data folder {self._folder} has format {found}, and this teilint reads format {FORMAT}. "
                "Upgrade teilint, or choose another folder with --data-dir."
            )

    def entries(self) -> list[Registration]:
        return sorted((self.entry(path.stem) for path in self._files()), key=lambda e: (e.name, e.id))

    def entry(self, ident: str) -> Registration:
        try:
            label = json.loads((self.odds_folder / f"{ident}.json").read_bytes())
            return Registration(ident, str(label["name"]), label["registered"])
        except (OSError, ValueError, LookupError, TypeError):
            return Registration(ident, f"{ident[:12]}.odd", None)

    def read(self, ident: str, ending: str = PLAIN) -> bytes | None:
        """A registered ODD's bytes, or None if it is absent or damaged."""
        with suppress(OSError):
            if is_id(ident) and id_of(data := (self.odds_folder / f"{ident}{ending}").read_bytes()) == ident:
                return data
        return None

    def head(self, ident: str) -> BundleHead | None:
        """A bundle's first line, or None if it is no bundle. Its files are not read."""
        if not is_id(ident):
            return None
        with (
            suppress(OSError, ValueError, TypeError),
            (self.odds_folder / f"{ident}{BUNDLE}").open("rb") as file,
        ):
            return BundleHead(**json.loads(file.readline()))
        return None

    def add(self, upload: UploadedFile, ending: str = PLAIN) -> tuple[Registration, bool]:
        """Store an ODD, and return its entry and whether it is new. It is on the disk by then."""
        ident = id_of(upload.data)
        with self._changing():
            if self.read(ident, ending) is not None:
                return self.entry(ident), False
            sizes = [path.stat().st_size for path in self._files() if path.stem != ident]
            if len(sizes) >= self._max_odds or sum(sizes) + len(upload.data) > self._max_bytes:
                limits = f"{self._max_odds:,} ODDs or {self._max_bytes // MEGABYTE:,} MB"
                raise Problem(507, "store-full", f"This server keeps at most {limits}. Delete an ODD first.")
            if not self._marker.exists():
                self._write(self._marker, json.dumps({"format": FORMAT}).encode())
            label = {"name": upload.name, "registered": datetime.now(UTC).isoformat(timespec="seconds")}
            self._write(self.odds_folder / f"{ident}.json", json.dumps(label).encode())
            self._write(self.odds_folder / f"{ident}{ending}", upload.data)
        return self.entry(ident), True

    def remove(self, ident: str) -> bool:
        if (path := next((each for each in self._files() if each.stem == ident), None)) is None:
            return False
        with self._changing():
            path.unlink(missing_ok=True)
            path.with_suffix(".json").unlink(missing_ok=True)
            _flush_folder(self.odds_folder)
        return True

    def _files(self) -> list[Path]:
        return [
            path
            for path in self.odds_folder.glob("*.*")
            if path.suffix in (PLAIN, BUNDLE) and is_id(path.stem)
        ]

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """One writer at a time, among all servers. The lock ends with its process."""
        try:
            self.odds_folder.mkdir(parents=True, exist_ok=True)
            with open(self._folder / "lock", "ab") as lock:
                if sys.platform != "win32":
                    import fcntl

                    fcntl.flock(lock, fcntl.LOCK_EX)
                yield
        except OSError as error:
            detail = f"The server's data folder cannot be written: {error.strerror}."
            raise Problem(503, "store-failed", detail) from None

    def _write(self, path: Path, data: bytes) -> None:
        draft = self._folder / "draft"  # One name, so that a killed writer leaves no litter that grows.
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
        _flush_folder(path.parent)


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # not every system can
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

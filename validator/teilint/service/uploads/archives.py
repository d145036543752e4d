"""Zip files, as the tools of Windows, macOS and git make them."""

import stat
import struct
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from teilint.phrasing import quoted
from teilint.service.http.problems import Problem, bad_request
from teilint.service.settings import MEGABYTE, ArchiveLimits
from teilint.service.uploads.folders import Folder, FolderEntry, gathered, project_path

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_UNICODE_PATH = 0x7075
_LISTED = b"PK\x01\x02"
# A zip does not say in which of these Windows wrote its names.
_CODE_PAGES = (
    "cp437",
    "cp850",
    "cp852",
    "cp857",
    "cp775",
    "cp866",
    "cp737",
    "cp1252",
    "cp932",
    "gbk",
    "cp949",
)
_NAMES_TRIED = 8


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08PK"))


def too_many(most: int) -> Problem:
    return Problem(413, "too-large", f"This server takes at most {most:,} files at once.")


def screen(data: bytes, limits: ArchiveLimits) -> None:
    """Refuse what the zip's own list of contents shows to be unacceptable. Nothing is unpacked."""
    with _opened(data, limits):
        pass


def unzipped(data: bytes, limits: ArchiveLimits) -> Folder:
    with _opened(data, limits) as (archive, members):
        entries = [_entry(archive, member) for member in members]
    names = list(map(_name_of, members))
    legacy = [name for name in names if isinstance(name, bytes)]
    code_page = _code_page(legacy, [entry.data for entry in entries]) if legacy else ""
    paths = (project_path(name if isinstance(name, str) else name.decode(code_page)) for name in names)
    return gathered((path, entry) for path, entry in zip(paths, entries, strict=True) if path)


@contextmanager
def _opened(data: bytes, limits: ArchiveLimits) -> Iterator[tuple[ZipFile, list[ZipInfo]]]:
    # To read a long list takes long, and the number that a zip states may be false.
    if data.count(_LISTED) > 2 * limits.entries:
        raise too_many(limits.entries)
    try:
        with ZipFile(BytesIO(data)) as archive:
            if len(archive.infolist()) > limits.entries:
                raise too_many(limits.entries)
            members = [member for member in archive.infolist() if _belongs(member)]
            _require_readable(members, limits.size)
            yield archive, members
    except (BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError, struct.error):
        raise bad_request("The zip is damaged or cut short. Make it again, and send all of it.") from None


def _belongs(member: ZipInfo) -> bool:
    """Not what macOS adds to a zip, nor git's history. One file of .git shows where .gitignore counts."""
    *folders, name = member.orig_filename.replace("\\", "/").split("/")
    return "__MACOSX" not in folders and (".git" not in folders or (folders[-1], name) == (".git", "HEAD"))


def _require_readable(members: Sequence[ZipInfo], most: int) -> None:
    if sum(member.file_size for member in members) > most:
        detail = f"This server takes a zip of at most {most / MEGABYTE:g} MB, counted unpacked."
        raise Problem(413, "too-large", f"{detail} Leave out images and other large files.")
    for member in members:
        name = quoted(member.filename, 200)
        if member.flag_bits & _ENCRYPTED:
            raise bad_request(f"In the zip, {name} is encrypted. Make the zip without a password.")
        # zipfile cannot bound what the other methods unpack.
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            detail = f"In the zip, {name} is packed by a method that this server does not read."
            raise Problem(415, "encoding", f"{detail} Make the zip with the usual one, Deflate.")


def _entry(archive: ZipFile, member: ZipInfo) -> FolderEntry:
    name = member.orig_filename
    if name.endswith("/") or (name.endswith("\\") and not member.file_size):
        return FolderEntry("folder")
    with archive.open(member) as file:
        data = file.read(member.file_size + 1)  # Without a number, it would unpack all that is really there.
    if len(data) != member.file_size:
        raise BadZipFile
    return FolderEntry("link" if stat.S_ISLNK(member.external_attr >> 16) else "file", data)


def _name_of(member: ZipInfo) -> str | bytes:
    """A member's name, as bytes if its encoding is unknown."""
    if member.flag_bits & _UTF8_NAME:
        return member.orig_filename
    written, extra = member.orig_filename.encode("cp437"), member.extra
    # Info-ZIP's field counts only while it is for the name as it stands (APPNOTE 4.6.9).
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BL", 1, zlib.crc32(written)) and field[5:]:
            with suppress(UnicodeError):
                return field[5:].decode()
    with suppress(UnicodeError):  # macOS writes UTF-8 without saying so.
        return written.decode()
    return written


def _code_page(names: Sequence[bytes], contents: Sequence[bytes]) -> str:
    """The code page in which the files mention most of the names; failing that, one that gives letters."""

    def is_mentioned(step: str) -> bool:
        spellings = (step.encode(), quote(step).encode(), unicodedata.normalize("NFD", step).encode())
        return any(spelling in content for spelling in set(spellings) for content in contents)

    def score(code_page: str) -> tuple[int, bool]:
        try:
            text = "/".join(name.decode(code_page) for name in names).replace("\\", "/")
        except UnicodeError:
            return -1, False
        steps = sorted({step for step in text.split("/") if not step.isascii()})
        is_readable = all(letter.isalpha() or letter.isascii() for letter in set(text))
        return sum(map(is_mentioned, steps[:_NAMES_TRIED])), is_readable

    return max(_CODE_PAGES, key=score)

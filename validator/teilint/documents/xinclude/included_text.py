"""A file, or a part of one (RFC 5147), that is included as text."""

import hashlib
import re
from functools import cached_property

from teilint.documents.encoding import codec_named
from teilint.documents.faults import Range
from teilint.documents.text import SourceFile, Text
from teilint.documents.xinclude.pointers import BadPointer, UnsupportedPointer
from teilint.escaping import escaped_text
from teilint.findings import say
from teilint.resources import Resource

_FRAGMENT = re.compile(r"(char|line)=(?!,?(?:;|\Z))([0-9]{0,18})(,?)([0-9]{0,18})((?:;[^;]++)*+)")
_CHECK = re.compile(r"(?:length=([0-9]{1,18})|md5=([0-9a-fA-F]{32}))(?:,(.+))?")


class TextFile(SourceFile):
    def __init__(self, resource: Resource, codec: str) -> None:
        super().__init__(resource.location, resource.data.decode(codec).removeprefix("\ufeff"))
        self.codec, self._data = codec, resource.data

    @cached_property
    def md5(self) -> str:
        return hashlib.md5(self._data, usedforsecurity=False).hexdigest()


class EscapedText(Text):
    """A range of a file's characters, written as the content of an element."""

    def __init__(self, file: SourceFile, part: Range) -> None:
        self._file, self._part = file, part
        # A ">" may follow, and "]]>" may not be written.
        self._ending = "<![CDATA[]]>" if file.string.endswith("]", *part) else ""
        added = sum(file.string.count(each, *part) * (len(escaped_text(each)) - 1) for each in "&<>")
        self._length = part[1] - part[0] + added + len(self._ending)

    @property
    def length(self) -> int:
        return self._length

    @cached_property
    def string(self) -> str:
        return escaped_text(self._file.string[slice(*self._part)]) + self._ending

    def origin(self, offset: int) -> tuple[SourceFile, int]:
        added = sum(self.string.count(each, 0, offset) * (len(each) - 1) for each in map(escaped_text, "&<>"))
        return self._file, min(self._part[0] + offset - added, self._part[1])

    def _is_one_piece(self, start: int, end: int) -> bool:
        return False  # so that no edit puts XML into a text file


def text_fragment(fragid: str, file: TextFile) -> Range | None:
    """The range that a fragid names, cut at the file's end. None if an integrity check fails."""
    if not (match := _FRAGMENT.fullmatch(fragid)):
        if (scheme := re.match(r"(\w++)[=(]", fragid)) and scheme[1].lower() not in ("char", "line"):
            raise UnsupportedPointer(say("xinclude.unknown-scheme", scheme=scheme[1]))
        raise BadPointer(say("xinclude.bad-range"))
    unit, first, comma, last, checks = match.groups()
    if first and last and int(first) > int(last):
        raise BadPointer(say("xinclude.backward-range"))
    if not all(_holds(check, file) for check in set(checks.split(";")[1:])):
        return None

    def offset(position: int) -> int:
        if unit == "char":
            return min(position, file.length)
        return file.line_starts[position] if position < len(file.line_starts) else file.length

    start = offset(int(first or 0))
    return start, offset(int(last)) if last else file.length if comma else start


def _holds(check: str, file: TextFile) -> bool:
    """Section 3.1: a check of an unknown kind, or for another encoding, is not used."""
    if not (match := _CHECK.fullmatch(check)):
        if check.startswith(("length=", "md5=")):
            raise BadPointer(say("xinclude.bad-range"))
        return True
    length, checksum, charset = match.groups()
    if charset and codec_named(charset) != file.codec:
        return True
    if length:
        return int(length) == file.length
    return checksum.lower() == file.md5

"""From bytes to characters (XML 1.0, section 4.3.3 and appendix F)."""

import codecs
import re

from teilint.documents.faults import NotWellFormed, Range, fault, replacement, warning
from teilint.documents.scan.markup import DECLARED_ENCODING
from teilint.documents.text import SourceFile
from teilint.findings import Diagnostic, Fix, Message, say
from teilint.resources import Resource

# Longest first: the UTF-32 marks begin like those of UTF-16.
_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
# Registered names that Python knows by another.
_ALIASES = {
    "iso-10646-ucs-2": "utf-16",
    "ucs-2": "utf-16",
    "iso-10646-ucs-4": "utf-32",
    "ucs-4": "utf-32",
    "windows-31j": "cp932",
    "windows-874": "cp874",
    "latin-9": "iso8859-15",
    "iso-8859-8-i": "iso8859-8",
}
_NOT_CHARACTER_SETS = {
    "idna",
    "punycode",
    "unicode-escape",
    "raw-unicode-escape",
    "undefined",
    "charmap",
    "utf-7",
}
_HEAD = 2048


def codec_named(name: str) -> str | None:
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        if codec in _NOT_CHARACTER_SETS:
            return None
        "<".encode(codec)  # refuses codecs such as base64
    except (LookupError, ValueError):
        return None
    return codec


def claims_utf8(data: bytes) -> bool:
    """Whether the bytes can go to the parser as they are. The parser checks that the claim is true."""
    head = data[:_HEAD].removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if head[:1] not in ("<", " ", "\t", "\r", "\n") or head[1:2] == "\0":
        return False
    declared = DECLARED_ENCODING.match(head)
    return declared[2].lower() == "utf-8" if declared else not head.startswith("<?xml") or "?>" in head


def decode(resource: Resource) -> SourceFile:
    location, data = resource
    evident = _evident_codec(data)
    rough = data.decode(evident or "latin-1", "replace").removeprefix("\ufeff")
    declared = DECLARED_ENCODING.match(rough)
    codec = evident or "utf-8"
    if declared:
        named = codec_named(declared[2])
        if problem := _contradiction(declared[2], named, evident, data):
            file, at = SourceFile(location, rough), _range_of(declared)
            is_utf8 = evident in (None, "utf-8") and _is_utf8(data)
            raise fault(file, at, problem, _declare_utf8(file, at) if is_utf8 else None)
        codec = evident or named or codec
    elif DECLARED_ENCODING.match(rough[:_HEAD].lstrip()):
        return SourceFile(location, rough)  # the misplaced declaration is the fault to report
    try:
        file = SourceFile(location, data.decode(codec).removeprefix("\ufeff"))
    except UnicodeDecodeError as error:
        raise _undecodable(resource, codec, declared, error.start) from None
    if file.string.startswith("\ufeff"):
        raise fault(file, (0, 1), say("encoding.two-marks"))
    return file


def declared_in(text: str) -> str | None:
    """The encoding that its declaration names, even if white space comes before that."""
    declared = DECLARED_ENCODING.match(text.lstrip())
    return declared[2] if declared else None


def codec_of(data: bytes) -> str:
    """The codec in which `decode` reads a file, if it can. A mark at the start becomes U+FEFF."""
    if evident := _evident_codec(data):
        return evident
    rough = data.decode("latin-1")
    if declared := DECLARED_ENCODING.match(rough):
        codec = codec_named(declared[2]) or "utf-8"
        # The fix for such a file is to declare UTF-8, and its edits count in that.
        return "utf-8" if codec != "utf-8" and not _fits(data, codec) and _is_utf8(data) else codec
    return "latin-1" if DECLARED_ENCODING.match(rough[:_HEAD].lstrip()) else "utf-8"


def doubts(resource: Resource) -> list[Diagnostic]:
    """A warning for UTF-8 that is declared as a one-byte encoding: well-formed, but nonsense."""
    location, data = resource
    declared = DECLARED_ENCODING.match(data[:_HEAD].decode("latin-1"))
    codec = codec_named(declared[2]) if declared else None
    if not declared or not codec or not codec.startswith(("iso8859", "cp12", "mac", "koi")):
        return []
    if data.isascii() or not _is_utf8(data):
        return []
    sample = next(letter for letter in data.decode() if not letter.isascii())
    read_as = sample.encode().decode(codec, "replace")
    message = say("encoding.seems-utf8", declared=declared[2])
    message = message.then(say("encoding.misread", character=sample, read_as=read_as))
    head, at = SourceFile(location, declared.string), _range_of(declared)
    return [warning(head, at, message, _declare_utf8(head, at))]


def _range_of(declared: re.Match[str]) -> Range:
    """In the text as it is once its line endings are single."""
    start, end = (at - declared.string.count("\r\n", 0, at) for at in declared.span(1))
    return start, end


def _declare_utf8(file: SourceFile, at: Range) -> Fix | None:
    return replacement(file, at, 'encoding="UTF-8"', say("xml.write", text='encoding="UTF-8"'))


def _evident_codec(data: bytes) -> str | None:
    return next((codec for signature, codec in _SIGNATURES if data.startswith(signature)), None)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _fits(data: bytes, codec: str) -> bool:
    try:
        return data.decode(codec).startswith("<?xml")
    except UnicodeError:
        return False


def _contradiction(name: str, codec: str | None, evident: str | None, data: bytes) -> Message | None:
    if codec is None:
        return say("encoding.unknown", declared=name)
    if evident:
        if codec in (evident, evident[:6]):
            return None
        return say("encoding.saved-as", declared=name, actual=evident[:6].upper())
    if data[:5].decode(codec, "replace") == "<?xml":
        return None
    if _is_utf8(data):
        return say("encoding.saved-as", declared=name, actual="UTF-8")
    return say("encoding.saved-otherwise", declared=name)


def _undecodable(resource: Resource, codec: str, declared: re.Match[str] | None, at: int) -> NotWellFormed:
    location, data = resource
    byte, fix = f"{data[at]:02X}", None
    before = SourceFile(location, data[:at].decode(codec, "replace").removeprefix("\ufeff")).length
    whole = SourceFile(location, data.decode(codec, "replace").removeprefix("\ufeff"))
    if declared:
        message = say("encoding.unfitting-byte", declared=declared[2], byte=byte)
    else:
        message = say("encoding.undeclared", assumed=codec.upper(), byte=byte)
    if declared and not _evident_codec(data) and _is_utf8(data):
        advice, fix = say("encoding.declare-utf8"), _declare_utf8(whole, _range_of(declared))
    else:
        advice = say("encoding.save-as-utf8" if codec == "utf-8" else "encoding.declare-or-save")
    return fault(whole, (before, before + 1), message.then(advice), fix)

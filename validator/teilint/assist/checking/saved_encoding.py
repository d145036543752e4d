"""The one fault that an open text cannot show: its file is not in the encoding that it declares."""

from teilint.assist.editing.buffers import declared_encoding
from teilint.documents import NotWellFormed
from teilint.documents.encoding import codec_of, decode, doubts
from teilint.findings import Diagnostic, TeilintError
from teilint.resources import DISK, Resource

_HEAD = 2048


def encoding_findings(path: str, text: str, max_bytes: int) -> list[Diagnostic]:
    """The findings about the encoding of a text's saved file.

    None once the text declares something else than the file does.
    """
    try:
        saved = Resource(path, DISK.read(path, max_bytes))
    except TeilintError:
        return []
    head, declared = saved.data[:_HEAD], declared_encoding(text)
    readings = (head.decode(codec, "replace") for codec in ("utf-8", codec_of(head)))
    if declared != next(filter(None, map(declared_encoding, readings)), None):
        return []
    try:
        decode(saved)
    except NotWellFormed as error:
        return list(error.diagnostics)
    return doubts(saved)

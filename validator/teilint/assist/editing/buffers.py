"""An editor's texts, as the files that a session sees, and a cursor in one."""

import re
from typing import NamedTuple

from teilint.documents.encoding import codec_named, decode
from teilint.documents.scan import markup
from teilint.resources import Resolver
from teilint.resources.files.overlay import Overlay


class Cursor(NamedTuple):
    """A place in an open text.

    `text` is as the editor has it, and need not be well-formed. `offset` counts its characters.
    """

    path: str
    text: str
    offset: int


def as_bytes(text: str) -> bytes:
    """An open text in UTF-8. The name of another encoding is blanked out, so that no character moves."""
    declared = _declaration(text)
    if declared and codec_named(declared[2]) not in (None, "utf-8"):
        text = text[: declared.start(1)] + re.sub(r"[^\r\n]", " ", declared[1]) + text[declared.end(1) :]
    return text.encode(errors="surrogatepass")


def declared_encoding(text: str) -> str | None:
    return declared[2] if (declared := _declaration(text)) else None


def _declaration(text: str) -> re.Match[str] | None:
    """The encoding declaration. None if its quotes differ: to blank that out would hide a fault."""
    found = markup.DECLARED_ENCODING.match(text, 1 if text.startswith("\ufeff") else 0)
    return found if found and text[found.start(2) - 1] == text[found.end(2)] else None


def text_of(path: str, resolver: Resolver) -> str:
    """An open text as the editor has it, or else the file's, with plain line feeds. Raises TeilintError."""
    files = resolver.files
    if isinstance(files, EditorBuffers) and (name := files.name_of(path)):
        return files.texts[name]
    return decode(resolver.read_location(path)).string


class EditorBuffers(Overlay):
    """The open `texts` over the disk, by path."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, str] = {}

    def put_text(self, path: str, text: str, *, is_listed: bool = True) -> None:
        """A text that belongs to no file has a made-up path, and is not listed in its folder."""
        is_new, self.texts[path] = path not in self.texts, text
        if is_new:
            self.forget_links()
        self.put(path, as_bytes(text), is_listed=is_listed)

    def remove(self, path: str) -> None:
        if path in self.texts:
            super().remove(path)
            del self.texts[path]
            self.forget_links()

"""An editor's texts, as the files that a session sees."""

import os
import re
from secrets import token_hex

from teilint.documents.encoding import codec_named, decode
from teilint.documents.scan import markup
from teilint.resources import Resolver
from teilint.resources.files.base import Buffers, FileKind


def as_bytes(text: str) -> bytes:
    """The editor has done the decoding, so another encoding than UTF-8 is blanked out. No character moves."""
    declared = _declaration(text)
    if declared and codec_named(declared[2]) not in (None, "utf-8"):
        text = text[: declared.start(1)] + re.sub(r"[^\r\n]", " ", declared[1]) + text[declared.end(1) :]
    return text.encode(errors="surrogatepass")


def declared_encoding(text: str) -> str | None:
    return declared[2] if (declared := _declaration(text)) else None


def _declaration(text: str) -> re.Match[str] | None:
    """None if its quotes differ: to blank that out would hide a fault."""
    found = markup.DECLARED_ENCODING.match(text, 1 if text.startswith("\ufeff") else 0)
    return found if found and text[found.start(2) - 1] == text[found.end(2)] else None


def text_of(path: str, resolver: Resolver) -> str:
    """An open text as the editor has it, or else the file's, with plain line feeds. Raises TeilintError."""
    files = resolver.files
    if isinstance(files, EditorBuffers) and (name := files.open_name(path)):
        return files.texts[name]
    return decode(resolver.read_location(path)).string


class EditorBuffers(Buffers):
    """A text is seen under every name of its file: through links, and on Windows in either case."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, str] = {}
        self._stamps: dict[str, str] = {}
        self._unlisted: set[str] = set()
        self._by_identity: dict[str, str] = {}
        self._identities: dict[str, str] = {}

    def put(self, path: str, text: str, *, is_listed: bool = True) -> None:
        """A text that belongs to no file has a made-up path, and is not listed in its folder."""
        if path not in self.texts:
            self.forget_links()
        self.texts[path], self.contents[path] = text, as_bytes(text)
        self._stamps[path] = token_hex(8)  # Stamps are kept between runs, so a counter would not do.
        self._by_identity[self.identity(path)] = path
        if not is_listed:
            self._unlisted.add(path)

    def remove(self, path: str) -> None:
        if path in self.texts:
            del self.texts[path], self.contents[path], self._stamps[path]
            self._unlisted.discard(path)
            self.forget_links()

    def forget_links(self) -> None:
        self._identities.clear()
        self._by_identity = {self.identity(path): path for path in self.texts}

    def identity(self, path: str) -> str:
        """The same for all names of one file."""
        if path not in self._identities:
            self._identities[path] = os.path.normcase(self.real_path(path))
        return self._identities[path]

    def open_name(self, path: str) -> str | None:
        """The path under which the file is open, if it is."""
        return path if path in self.texts else self._by_identity.get(self.identity(path))

    def read(self, path: str, max_bytes: int) -> bytes:
        return super().read(self.open_name(path) or path, max_bytes)

    def kind(self, path: str) -> FileKind | None:
        return super().kind(self.open_name(path) or path)

    def entries(self, folder: str) -> dict[str, FileKind]:
        entries = super().entries(folder)
        for path in self._unlisted:
            if os.path.dirname(path) == os.path.normpath(folder):
                entries.pop(os.path.basename(path), None)
        return entries

    def stamp(self, path: str) -> str | None:
        name = self.open_name(path)
        return self._stamps[name] if name else super().stamp(path)

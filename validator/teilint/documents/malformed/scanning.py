"""The steps that finding a fault in a text is made of."""

import re

from teilint.documents.faults import NotWellFormed, Range, fault, replacement
from teilint.documents.malformed.references import KnownEntities, bare_ampersand, undeclared_entity
from teilint.documents.scan import markup
from teilint.documents.text import Text
from teilint.findings import Fix, Message, say

# Section 2.3.
_START = (
    ":A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME = re.compile(f"[{_START}][{_START}0-9.\xb7\u0300-\u036f\u203f\u2040-]*+")
_SPACES = re.compile(f"{markup.SPACE}*+")
_NUMERIC = re.compile(r"&(#\w{0,20});")


class TextScanner:
    """Reads a document, or else an entity, whose prefixes and references are judged where it is used."""

    def __init__(self, text: Text, entities: KnownEntities, *, is_document: bool) -> None:
        self.text, self.string = text, text.string
        self.entities, self.is_document = entities, is_document

    def fault(self, at: Range, message: Message, *fixes: Fix | None) -> NotWellFormed:
        return fault(self.text, at, message, *fixes)

    def rewrite(self, at: Range, new: str, *, safe: bool = False) -> Fix | None:
        old = self.string[at[0] : at[1]]
        return replacement(self.text, at, new, say("xml.write-for", new=new, old=old), safe=safe)

    def insertion(self, at: int, new: str, title: Message | None = None) -> Fix | None:
        return replacement(self.text, (at, at), new, title or say("xml.insert", text=new))

    def skip_space(self, at: int) -> int:
        match = _SPACES.match(self.string, at)
        return match.end() if match else at

    def name(self, at: int) -> str:
        match = NAME.match(self.string, at)
        return match[0] if match else ""

    def reference(self, at: int) -> int:
        """Read the reference that starts at `at`, and return where it ends."""
        if numeric := _NUMERIC.match(self.string, at):
            if markup.character(numeric[1]) is None:
                message = say("forbidden-character.reference", reference=numeric[0])
                lower = numeric[1].replace("#X", "#x")
                fix = self.rewrite(numeric.span(), f"&{lower};", safe=True)
                raise self.fault(numeric.span(), message, fix if markup.character(lower) else None)
            return numeric.end()
        name = self.name(at + 1)
        end = at + 1 + len(name)
        if not name or self.string[end : end + 1] != ";":
            raise bare_ampersand(self.text, at, self.entities)
        if name not in markup.PREDEFINED and self.is_document:
            raise undeclared_entity(self.text, (at, end + 1), name, self.entities)
        return end + 1

"""The tokens of RELAX NG's compact syntax (its specification, section 2)."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from typing import NamedTuple, NoReturn

from teilint.documents.scan.markup import character, forbidden_character
from teilint.findings import Message, Span, say
from teilint.relaxng.syntax.tree import grammar_fault, unusable
from teilint.resources import Resource

_NAME = r"[^\W\d][\w.\-\u00b7\u0300-\u036f]*"
_TOKEN = re.compile(
    r"(?P<space>(?:[ \t\n]|\#[^\n]*)+)"
    r"|(?P<literal>\"\"\".*?\"\"\"|'''.*?'''|\"[^\"\n]*\"|'[^'\n]*')"
    rf"|(?P<wildcard>{_NAME}:\*)|(?P<prefixed>{_NAME}:{_NAME})|(?P<name>\\?{_NAME})"
    r"|(?P<sign>\|=|&=|>>|[=(){}\[\]|&,?*+~-])",
    re.DOTALL,
)
_ESCAPE = re.compile(r"\\x+\{([0-9A-Fa-f]{1,6})\}")
# An escaped line break ends no line, so a character that XML forbids stands in for it while reading.
_BREAKS = {"\n": "\x01", "\r": "\x02"}
_RESTORE = str.maketrans({stand_in: character for character, stand_in in _BREAKS.items()})


class CompactToken(NamedTuple):
    """A token, and the `comments` before it. `kind` is literal, wildcard, prefixed, name, sign or end."""

    kind: str
    text: str
    line: int
    comments: str = ""

    @property
    def documentation(self) -> str:
        """What the comments that begin with ## say."""
        lines = (line.lstrip() for line in self.comments.split("\n"))
        return " ".join(line.lstrip("#") for line in lines if line.startswith("##")).translate(_RESTORE)


def decoded(data: bytes) -> str:
    encoding = "utf-16" if data[:2] in (BOM_UTF16_BE, BOM_UTF16_LE) else "utf-8-sig"
    return data.decode(encoding)


def refuse(wording: Message, location: str, line: int) -> NoReturn:
    raise unusable(grammar_fault(wording, Span(location, line))) from None


def _source(resource: Resource) -> str:
    """The text, with its escapes replaced."""
    try:
        text = re.sub(r"\r\n?", "\n", decoded(resource.data))
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        refuse(say("invalid-grammar.encoding"), resource.location, line)

    def forbid(match: re.Match[str], code: int) -> NoReturn:
        wording = say("invalid-grammar.forbidden-character", code=f"{code:04X}")
        refuse(wording, resource.location, text.count("\n", 0, match.start()) + 1)

    def unescaped(escape: re.Match[str]) -> str:
        found = character(f"#x{escape[1]}") or forbid(escape, int(escape[1], 16))
        return _BREAKS.get(found, found)

    if forbidden := forbidden_character().search(text):
        forbid(forbidden, ord(forbidden[0]))
    return _ESCAPE.sub(unescaped, text)


def tokenise(resource: Resource, documented: bool = False) -> list[CompactToken]:
    """The tokens of a file. Comments are kept only if it is to be `documented`."""
    source = _source(resource)
    tokens, index, line, comments = [], 0, 1, ""
    while index < len(source):
        if not (match := _TOKEN.match(source, index)):
            refuse(say("invalid-grammar.stray-sign", sign=source[index]), resource.location, line)
        text = match[0]
        if match.lastgroup == "literal":
            width = 3 if len(text) >= 6 and text[:3] == text[0] * 3 else 1
            tokens.append(CompactToken("literal", text[width:-width].translate(_RESTORE), line, comments))
        elif match.lastgroup != "space":
            tokens.append(CompactToken(str(match.lastgroup), text, line, comments))
        comments = text if documented and match.lastgroup == "space" and "##" in text else ""
        index, line = match.end(), line + text.count("\n")
    return [*tokens, CompactToken("end", "", line), CompactToken("end", "", line)]

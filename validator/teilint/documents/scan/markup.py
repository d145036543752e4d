"""The lexical shapes of XML 1.0, as regular expressions that never backtrack far and need no flags.

The plain patterns are for well-formed text, or for one match at a known place. To search other text, use
`Search` or the TOLERANT ones: a plain one would read on to the end from each thing that is left open.
"""

import re
from collections.abc import Iterator
from functools import cache

from teilint.escaping import escaped_attribute

SPACE = r"[ \t\r\n]"
# Wider than section 2.3, which libxml2 enforces: these only have to find where a name ends.
NAME = r"""[^ \t\r\n<>&;/="'!?#]++"""
VALUE = r"""(?:"[^<"]*+"|'[^<']*+')"""
# The rest of a tag, up to its ">", however its attributes are written.
TAG_CONTENT = rf"""(?:[^<>"']++|{VALUE})*+"""
PREFIX = r"(?:[\w.-]++:)?"

COMMENT = r"<!--(?>(?s:.*?)-->)"
CDATA = r"<!\[CDATA\[(?>(?s:.*?)\]\]>)"
INSTRUCTION = r"<\?(?>(?s:.*?)\?>)"
INSTRUCTION_PARTS = r"<\?(?P<target>[^\s?]++)(?>(?P<data>(?s:.*?))\?>)"
# What holds no markup.
OPAQUE = f"{COMMENT}|{INSTRUCTION}|{CDATA}"

# Left open, a comment or a CDATA section takes the rest of the text. An instruction ends at the next "<".
TOLERANT_COMMENT = r"<!--(?>(?s:.*?)(?:-->|\Z))"
TOLERANT_CDATA = r"<!\[CDATA\[(?>(?s:.*?)(?:\]\]>|\Z))"
TOLERANT_INSTRUCTION = r"<\?(?:(?:[^?<]++|<(?!\?)|\?(?!>))*+\?>|[^<]*+)"
TOLERANT_OPAQUE = f"{TOLERANT_COMMENT}|{TOLERANT_INSTRUCTION}|{TOLERANT_CDATA}"

# A literal in a DOCTYPE, which may hold a "<".
QUOTED = r"""(?:"[^"]*+"|'[^']*+')"""
_SUBSET = rf"""\[(?:[^\]"'<]++|{QUOTED}|{COMMENT}|{INSTRUCTION}|<(?!!--|\?|!DOCTYPE))*+\]"""
DOCTYPE = rf"""<!DOCTYPE(?:[^\["'>]++|{QUOTED}|{_SUBSET})*+>"""
# Also any other declaration, such as one in a subset that is left open.
TOLERANT_DOCTYPE = rf"""<!(?:DOCTYPE(?:[^\[<>"']++|{QUOTED})*+(?:{_SUBSET})?)?[^<>]*+>?"""
DOCTYPE_NAME = rf"<!DOCTYPE{SPACE}++([^ \t\r\n\[>]++)"

TAG_NAME = re.compile(rf"<({NAME})")
ATTRIBUTE = re.compile(rf"{SPACE}++({NAME}){SPACE}*+={SPACE}*+({VALUE})")
START_TAG = rf"<(?P<start>{NAME})(?:{SPACE}++{NAME}{SPACE}*+={SPACE}*+{VALUE})*+{SPACE}*+(?P<empty>/?)>"
END_TAG = rf"</(?P<end>{NAME}){SPACE}*+>"
TAG = re.compile(rf"{OPAQUE}|{START_TAG}|{END_TAG}")
REFERENCE = re.compile(rf"&(?P<entity>{NAME});")
MISCELLANY = f"(?:{SPACE}++|{COMMENT}|{INSTRUCTION})*+"
DECLARATION = re.compile(rf"<\?xml{SPACE}[^>]*+>")
# Group 1 is the pseudo-attribute, and group 2 its value. The quotes may differ.
DECLARED_ENCODING = re.compile(r"""<\?xml\s[^>]*?(encoding\s*=\s*["']([^"'>]*)["'])""")

PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@cache
def forbidden_character() -> re.Pattern[str]:
    """Compiled on first use, as its wide ranges take long."""
    return re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Search:
    """Finds a pattern outside comments, CDATA sections and instructions. One left open hides nothing.

    Move `at` forward to pass over a part of the text.
    """

    def __init__(self, pattern: str, text: str) -> None:
        self.at = 0
        self._text = text
        self._pattern = re.compile(
            rf"{pattern}|<!(?P<opaque>--|\[CDATA\[)|{TOLERANT_INSTRUCTION}(?P<instruction>)"
        )

    def __iter__(self) -> Iterator[re.Match[str]]:
        endings = {"--": "-->", "[CDATA[": "]]>"}
        while match := self._pattern.search(self._text, self.at):
            self.at = match.end()
            if match.lastgroup not in ("opaque", "instruction"):
                yield match
            elif ending := endings.get(match["opaque"]):
                if (end := self._text.find(ending, self.at)) < 0:
                    del endings[match["opaque"]]  # No later one is closed either.
                else:
                    self.at = end + len(ending)


def attributes(string: str, tag_start: int) -> list[re.Match[str]]:
    """The attributes of the start tag at `tag_start`. Group 1 is the name, group 2 the quoted value."""
    found = []
    match = TAG_NAME.match(string, tag_start)
    while match and (match := ATTRIBUTE.match(string, match.end())):
        found.append(match)
    return found


def after_declaration(string: str) -> int:
    match = DECLARATION.match(string)
    return match.end() if match else 0


def as_attribute(name: str, value: str) -> str:
    return f' {name}="{escaped_attribute(value)}"'


def declaration_name(prefix: str | None) -> str:
    """The attribute that declares a prefix, or without one the default namespace."""
    return f"xmlns:{prefix}" if prefix else "xmlns"


def unescaped(value: str) -> str:
    """With the references to characters and to the predefined entities replaced."""
    if "&" not in value:
        return value
    return re.sub(r"&(#?\w+);", lambda m: PREDEFINED.get(m[1]) or character(m[1]) or m[0], value)


def character(reference: str) -> str | None:
    """What `#233` or `#xE9` stands for, if it is a character that XML allows (section 4.1)."""
    match = re.fullmatch("#0*([0-9]{1,7})|#x0*([0-9a-fA-F]{1,6})", reference)
    code = (int(match[1]) if match[1] else int(match[2], 16)) if match else 0
    return None if code > 0x10FFFF or forbidden_character().match(chr(code)) else chr(code)

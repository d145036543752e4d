"""The lexical shapes of XML 1.0, as regular expressions that never backtrack far."""

import re
from functools import cache

from teilint.escaping import escaped_attribute

SPACE = r"[ \t\r\n]"
# Wider than section 2.3, which libxml2 enforces: these only have to find where a name ends.
NAME = r"""[^ \t\r\n<>&;/="'!?#]++"""
VALUE = r"""(?:"[^<"]*+"|'[^<']*+')"""
OPAQUE = r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>"

TAG_NAME = re.compile(rf"<({NAME})")
ATTRIBUTE = re.compile(rf"{SPACE}++({NAME}){SPACE}*+={SPACE}*+({VALUE})")
START_TAG = rf"<(?P<start>{NAME})(?:{SPACE}++{NAME}{SPACE}*+={SPACE}*+{VALUE})*+{SPACE}*+(?P<empty>/?)>"
END_TAG = rf"</(?P<end>{NAME}){SPACE}*+>"
TAG = re.compile(rf"{OPAQUE}|{START_TAG}|{END_TAG}", re.DOTALL)
REFERENCE = re.compile(rf"&(?P<entity>{NAME});")
MISCELLANY = rf"(?:{SPACE}++|<!--.*?-->|<\?.*?\?>)*+"
DECLARATION = re.compile(rf"<\?xml{SPACE}[^>]*+>")

PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@cache
def forbidden_character() -> re.Pattern[str]:
    """Compiled on first use, as its wide ranges take long."""
    return re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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

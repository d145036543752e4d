"""XML names and white space, as XML Schema 1.0 understands them."""

import re
from functools import lru_cache

WHITESPACE = " \t\n\r"

_ASCII_NMTOKEN = re.compile(r"[A-Za-z0-9._:-]+")
_ASCII_NCNAME = re.compile(r"[A-Za-z_][A-Za-z0-9._-]*")
_TOKEN = re.compile(r"[^ \t\n\r]+")


def tokens(text: str) -> list[str]:
    """The words between XML white space. Unlike in `str.split`, a no-break space separates nothing."""
    return _TOKEN.findall(text)


def collapse(text: str) -> str:
    return " ".join(_TOKEN.findall(text))


def is_name_start(character: str) -> bool:
    if character.isascii():
        return character.isalpha() or character in "_:"
    return _expat_takes(character)


def is_name_character(character: str) -> bool:
    if character.isascii():
        return character.isalnum() or character in "._:-"
    return _expat_takes("a" + character)


def is_nmtoken(text: str) -> bool:
    if text.isascii():
        return _ASCII_NMTOKEN.fullmatch(text) is not None
    return all(map(is_name_character, text))


def is_name(text: str) -> bool:
    return is_nmtoken(text) and is_name_start(text[0])


def is_ncname(text: str) -> bool:
    if text.isascii():
        return _ASCII_NCNAME.fullmatch(text) is not None
    return ":" not in text and is_name(text)


def is_qname(text: str) -> bool:
    return all(map(is_ncname, text.split(":", 1)))


@lru_cache(maxsize=4096)
def _expat_takes(name: str) -> bool:
    """Schemas use the name tables of XML 1.0 before its fifth edition. Expat has them; lxml does not."""
    from xml.parsers import expat

    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except (expat.ExpatError, UnicodeError):
        return False
    return True

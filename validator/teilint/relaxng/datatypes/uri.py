"""anyURI (XML Schema Part 2, section 3.2.17): RFC 2396 and 2732, once XLink's escaping is applied."""

import re

_PLAIN = re.compile(r"#?[A-Za-z0-9._~-]*")
_BAD_ESCAPE = re.compile(r"%(?![0-9A-Fa-f]{2})")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*")
_FIRST_SEGMENT = re.compile(r"([^:/?]*):")
_BRACKETED_HOST = re.compile(r"(?:[^@\[\]]*@)?\[([^\[\]]+)\](?::[0-9]*)?")


def is_uri(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    rest, _, fragment = text.partition("#")
    if "#" in fragment or _BAD_ESCAPE.search(text):
        return False
    if scheme := _FIRST_SEGMENT.match(rest):
        rest = rest[scheme.end() :]
        if not rest or not _SCHEME.fullmatch(scheme[1]):
            return False
        if not rest.startswith("/"):
            return True
    path = rest.partition("?")[0]
    if path.startswith("//"):
        if rest == "//" and "#" not in text:
            return False
        authority, _, path = path[2:].partition("/")
        if _has_bracket(authority) and not _is_ipv6_authority(authority):
            return False
    return not _has_bracket(path)


def _has_bracket(text: str) -> bool:
    return "[" in text or "]" in text


def _is_ipv6_authority(authority: str) -> bool:
    from ipaddress import IPv6Address

    if not (match := _BRACKETED_HOST.fullmatch(authority)):
        return False
    try:
        IPv6Address(match[1])
    except ValueError:
        return False
    return True

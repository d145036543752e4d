"""What is a pointer, and what its parts are."""

import re

from lxml.etree import _Element

from teilint.namespaces import TEI, TEI_EXAMPLES, XML_BASE

EXAMPLE = f"{{{TEI_EXAMPLES}}}egXML"
# URIs that name something and point at nothing.
NO_POINTERS = (XML_BASE, "ns", "require", "replacementPattern")
# XPointer schemes, media fragments and templates.
NO_ID = re.compile(r"[()=$/]")
# An xml:id or id in text. It begins with plain letters, which are found far faster than tags are read.
ID_ATTRIBUTE = re.compile(r"""id(?:(?<=\sxml:id)|(?<=\sid))\s*+=\s*+["']\s*+([^\s"'<>]++)\s*+["']""")
_WORD = re.compile(r"\S+")
PREFIX_DEF = f"{{{TEI}}}prefixDef"
# Schemes in public use that are not followed by "//".
_PUBLIC = """about ark arxiv blob callto cid data did doi fax file geo hdl http https info isbn isni issn jar
    javascript magnet mailto mid news oai orcid sip skype sms tag tel urn uuid xmpp"""
PUBLIC_SCHEMES = frozenset(_PUBLIC.split())


def pointer_spans(value: str) -> list[tuple[int, int]]:
    """Where each pointer begins and ends. A scheme such as #xpath(…) may have spaces inside its brackets."""
    spans: list[tuple[int, int]] = []
    depth = 0
    for word in _WORD.finditer(value):
        spans.append((spans.pop()[0] if depth else word.start(), word.end()))
        if depth or "#" in word[0]:
            depth = max(0, depth + word[0].count("(") - word[0].count(")"))
    return spans


def pointers_in(value: str) -> list[str]:
    """The pointers in a value, each up to its first space."""
    if "(" not in value:
        return value.split()
    return [value[start:end].split()[0] for start, end in pointer_spans(value)]


def is_under_base(element: _Element) -> bool:
    return any(each.get(XML_BASE, "").strip() for each in (element, *element.iterancestors()))


def is_in_example(element: _Element) -> bool:
    return any(each.tag == EXAMPLE for each in (element, *element.iterancestors()))


def private_prefix(pointer: str) -> str | None:
    """The scheme of a URI (RFC 3986, section 3.1), unless it is a public one."""
    scheme, colon, rest = pointer.partition(":")
    if not colon or rest[:2] == "//" or scheme.lower() in PUBLIC_SCHEMES or not scheme[:1].isalpha():
        return None
    return scheme if all(each.isalnum() or each in "+-." for each in scheme) else None

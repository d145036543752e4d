"""The identifiers inside an XPointer, such as `range(a,b)`, `element(a/2)` or `xpath(id('a'))`."""

import re
from collections.abc import Iterator

# In these a bare name is an identifier (TEI Guidelines, "TEI XPointer Schemes", and element()).
_TAKE_NAMES = ("left", "right", "range", "string-index", "string-range", "match", "element")
_QUOTED = r"""'[^']*+'|"[^"]*+\""""
_NAME = r"[^\W\d][\w.\u00b7\u0300-\u036f-]*+"
_TOKEN = re.compile(
    rf"(?:id\s*+\((?=\s*+(?:{_QUOTED})\s*+\))|@xml:id\s*+(?:=|eq))\s*+(?P<ids>{_QUOTED})|{_QUOTED}|\^."
    rf"|(?P<opens>(?:{_NAME})?)\(|(?P<closes>\))|(?<=[(,])\s*+(?P<name>{_NAME})(?=\s*+(?P<next>[,)/]))|{_NAME}"
)


def ids_in_scheme(pointer: str) -> Iterator[tuple[int, int]]:
    """Where each begins and ends."""
    opened: list[str] = []
    for token in _TOKEN.finditer(pointer):
        if token["ids"]:
            if token[0].startswith("id"):
                opened.append("id")
            words = re.compile(r"\S+").finditer(pointer, token.start("ids") + 1, token.end("ids") - 1)
            yield from (word.span() for word in words)
        elif token["opens"] is not None:
            opened.append(token["opens"])
        elif token["closes"]:
            del opened[-1:]
        elif (
            token["name"] and opened and opened[-1] in (("element",) if token["next"] == "/" else _TAKE_NAMES)
        ):
            yield token.span("name")

"""Just enough of XPath 3.1's lexical structure (appendix A.2) to screen and analyse expressions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from teilint.schematron.model import Unusable

NCNAME = r"[^\x00-\x40\x5b-\x5e\x60\x7b-\xbf][^\x00-\x2c\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\xb6]*"
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MAX_NESTING = 150


class Token(NamedTuple):
    kind: str  # string, number, variable, name, wildcard, symbol, or the opening bracket of a group
    text: str
    start: int
    end: int
    inside: Sequence["Token"] = ()


@cache
def _lexer() -> re.Pattern[str]:
    braced = r"Q\{[^{}]*\}"
    name = rf"(?:{braced}|{NCNAME}:)?{NCNAME}"
    return re.compile(
        rf"""(?P<space>[ \t\r\n]+)
        |(?P<comment>\(:)
        |(?P<string>(?:"[^"]*")+|(?:'[^']*')+)
        |(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
        |(?P<variable>\$[ \t\r\n]*{name})
        |(?P<wildcard>(?:{braced}|{NCNAME}:)\*|\*:{NCNAME})
        |(?P<name>{name})
        |(?P<symbol>//|::|:=|\.\.|!=|<=|>=|<<|>>|=>|\|\||[-+*/|=<>!?@\#$.,:()\[\]{{}}])""",
        re.VERBOSE,
    )


def tokens(text: str, at: int = 0) -> Iterator[Token]:
    """The tokens from offset `at`, without white space and comments."""
    while at < len(text):
        match = _lexer().match(text, at)
        if match is None:
            quote = text[at] in "'\""
            raise Unusable(
                "a quotation mark is not closed" if quote else f'XPath does not allow "{text[at]}" here'
            )
        kind = match.lastgroup or ""
        if kind == "comment":
            at = _comment_end(text, at)
            continue
        if kind != "space":
            yield Token(kind, match.group(), at, match.end())
        at = match.end()


def _comment_end(text: str, at: int) -> int:
    depth = 0
    for mark in re.compile(r"\(:|:\)").finditer(text, at):
        depth += 1 if mark.group() == "(:" else -1
        if depth == 0:
            return mark.end()
    raise Unusable("an XPath comment is not closed")


def grouped(text: str) -> list[Token]:
    """The tokens, with each pair of brackets folded into one."""
    open_groups: list[tuple[Token, list[Token]]] = []
    current: list[Token] = []
    for token in tokens(text):
        if token.text in _CLOSERS:
            open_groups.append((token, current))
            current = []
            if len(open_groups) > _MAX_NESTING:
                raise Unusable(f"its brackets are nested more than {_MAX_NESTING} deep")
        elif token.text in (")", "]", "}"):
            if not open_groups or _CLOSERS[open_groups[-1][0].text] != token.text:
                raise Unusable(f'a "{token.text}" closes no bracket of its kind')
            opener, outer = open_groups.pop()
            outer.append(Token(opener.text, text[opener.start : token.end], opener.start, token.end, current))
            current = outer
        else:
            current.append(token)
    if open_groups:
        raise Unusable(f'a "{open_groups[-1][0].text}" is not closed')
    return current


def split(items: Sequence[Token], *separators: str) -> list[list[Token]]:
    pieces: list[list[Token]] = [[]]
    for item in items:
        if item.text in separators:
            pieces.append([])
        else:
            pieces[-1].append(item)
    return pieces


def expand(name: str, namespaces: Mapping[str, str], default: str = "") -> tuple[str, str]:
    """The namespace and the local part of an EQName."""
    if name.startswith("Q{"):
        namespace, _, local = name[2:].partition("}")
        return " ".join(namespace.split()), local
    prefix, _, local = name.rpartition(":")
    if prefix and prefix not in namespaces:
        raise Unusable(f'the prefix "{prefix}" is not declared: add <sch:ns prefix="{prefix}" uri="…"/>')
    return (namespaces[prefix] if prefix else default), local


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"

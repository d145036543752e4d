"""Just enough of XPath 3.1's lexical structure (appendix A.2) to screen and analyse expressions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from teilint.findings import say
from teilint.schematron.model import Unrunnable

NCNAME = r"[^\x00-\x40\x5b-\x5e\x60\x7b-\xbf][^\x00-\x2c\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\xb6]*"
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MAX_NESTING = 150
_FIRST_SYMBOLS = {"-", "+", "*", "/", "//", ".", "..", "@", "$", "?"}
_LAST_SYMBOLS = {"*", "/", ".", "..", "?", "+"}


class XPathToken(NamedTuple):
    kind: str  # string, number, variable, name, wildcard, symbol, or the opening bracket of a group
    text: str
    start: int
    end: int
    inside: Sequence["XPathToken"] = ()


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


def tokens(text: str, at: int = 0) -> Iterator[XPathToken]:
    """The tokens from offset `at`, without white space and comments."""
    while at < len(text):
        match = _lexer().match(text, at)
        if match is None:
            if text[at] in "'\"":
                raise Unrunnable(say("unrunnable.open-quotation"))
            raise Unrunnable(say("unrunnable.not-xpath", text=text[at]))
        kind = match.lastgroup or ""
        if kind == "comment":
            at = _comment_end(text, at)
            continue
        if kind != "space":
            yield XPathToken(kind, match.group(), at, match.end())
        at = match.end()


def _comment_end(text: str, at: int) -> int:
    depth = 0
    for mark in re.compile(r"\(:|:\)").finditer(text, at):
        depth += 1 if mark.group() == "(:" else -1
        if depth == 0:
            return mark.end()
    raise Unrunnable(say("unrunnable.open-comment"))


def grouped(text: str) -> list[XPathToken]:
    """The tokens, with each pair of brackets folded into one."""
    open_groups: list[tuple[XPathToken, list[XPathToken]]] = []
    current: list[XPathToken] = []
    for token in tokens(text):
        if token.text in _CLOSERS:
            open_groups.append((token, current))
            current = []
            if len(open_groups) > _MAX_NESTING:
                raise Unrunnable(say("unrunnable.nested", most=_MAX_NESTING))
        elif token.text in (")", "]", "}"):
            if not open_groups or _CLOSERS[open_groups[-1][0].text] != token.text:
                raise Unrunnable(say("unrunnable.stray-bracket", bracket=token.text))
            opener, outer = open_groups.pop()
            outer.append(
                XPathToken(opener.text, text[opener.start : token.end], opener.start, token.end, current)
            )
            current = outer
        else:
            current.append(token)
    if open_groups:
        raise Unrunnable(say("unrunnable.open-bracket", bracket=open_groups[-1][0].text))
    return current


def require_whole(text: str) -> None:
    """Raises Unrunnable unless the text has the same tokens, and the same meaning, between any brackets.

    Brackets would make a comment of `: … :`, a literal brace of `{…}`, and a placeholder of `?`.
    """
    items = grouped(text)
    if not items:
        raise Unrunnable(say("unrunnable.empty-expression"))
    first, last = items[0], items[-1]
    if first.kind == "{" or (first.kind == "symbol" and first.text not in _FIRST_SYMBOLS):
        raise Unrunnable(say("unrunnable.bad-start", text=first.text[:1] if first.inside else first.text))
    if last.kind == "symbol" and (last.text not in _LAST_SYMBOLS or (last is first and last.text == "?")):
        raise Unrunnable(say("unrunnable.bad-end", text=last.text))
    if any((one.text, two.text) == ("(", "#") for one, two in pairwise(tokens(text))):
        raise Unrunnable(say("unrunnable.not-xpath", text="(#"))  # XQuery would read a pragma.


def split(items: Sequence[XPathToken], *separators: str) -> list[list[XPathToken]]:
    pieces: list[list[XPathToken]] = [[]]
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
        raise Unrunnable(say("unrunnable.undeclared-prefix", prefix=prefix))
    return (namespaces[prefix] if prefix else default), local


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"

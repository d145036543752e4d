"""Finds the first fault of a start tag: in its attributes, or in its prefixes."""

import re
from collections import ChainMap
from typing import NamedTuple

from teilint.documents.faults import NotWellFormed, Range, fault, replacement, unavailable
from teilint.documents.malformed.scanning import NAME, TextScanner
from teilint.documents.scan import markup
from teilint.findings import TeilintError, say, suggestion
from teilint.namespaces import RELAXNG, SCHEMATRON, TEI, XINCLUDE, XSI, XSLT

_USUAL_PREFIXES = {
    "tei": TEI,
    "xi": XINCLUDE,
    "rng": RELAXNG,
    "sch": SCHEMATRON,
    "xsl": XSLT,
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": XSI,
}
# A value in typographic quotes, or in none.
_MISQUOTED = re.compile(
    r"""[\u201c-\u201e\u2018-\u201a«»]([^<>"=]*?)[\u201c\u201d\u2018\u2019«»"](?=\s|/?>)"""
    r"""|([\w#][^\s<>"'=]*?)(?=\s+[\w:.-]+=|\s*/?>)"""
)


class WrittenAttribute(NamedTuple):
    at: Range
    value: str


def read_attributes(
    scanner: TextScanner, element: str, start: int
) -> tuple[dict[str, WrittenAttribute], int]:
    """A start tag's attributes, and where the closing ">" or "/>" begins."""
    string = scanner.string
    found: dict[str, WrittenAttribute] = {}
    at = start + 1 + len(element)
    while not string.startswith((">", "/>"), following := scanner.skip_space(at)):
        name = scanner.name(following)
        if not name:
            if (character := string[following : following + 1]) in ("", "<"):
                message = say("not-well-formed.unfinished-tag", element=element)
                raise scanner.fault((start, at), message, scanner.insertion(at, ">"))
            message = say("not-well-formed.out-of-place", character=character, element=element)
            raise scanner.fault((following, following + 1), message)
        if following == at:
            message = say("not-well-formed.no-space", name=name, element=element)
            fix = scanner.insertion(at, " ", say("xml.insert-space"))
            is_attribute = string.startswith("=", at + len(name))
            raise scanner.fault((at, at + len(name)), message, fix if is_attribute else None)
        if name in found:
            raise _repeated(scanner, element, name, (at, following), found[name].value)
        found[name] = _attribute(scanner, element, name, following)
        at = found[name].at[1]
    return found, following


def _repeated(scanner: TextScanner, element: str, name: str, gap: Range, first: str) -> NotWellFormed:
    message = say("repeated-attribute.twice", element=element, attribute=name)
    if not (second := markup.ATTRIBUTE.match(scanner.string, gap[0])):
        return scanner.fault((gap[1], gap[1] + len(name)), message)
    title = say("repeated-attribute.remove", attribute=name)
    fix = replacement(scanner.text, second.span(), "", title, safe=second[2][1:-1] == first)
    return scanner.fault((gap[1], second.end()), message, fix)


def _attribute(scanner: TextScanner, element: str, name: str, start: int) -> WrittenAttribute:
    string = scanner.string
    at = scanner.skip_space(start + len(name))
    if string[at : at + 1] != "=":
        message = say("not-well-formed.no-value", name=name, element=element)
        raise scanner.fault((start, start + len(name)), message)
    at = scanner.skip_space(at + 1)
    quote = string[at : at + 1]
    if quote not in ('"', "'"):
        message = say("not-well-formed.unquoted", attribute=name)
        if not (meant := _MISQUOTED.match(string, at)):
            raise scanner.fault((at, at + 1), message)
        raise scanner.fault(
            meant.span(), message, scanner.rewrite(meant.span(), f'"{meant[1] or meant[2] or ""}"')
        )
    end = string.find(quote, at + 1)
    value = string[at + 1 : end]
    if end < 0 or "<" in value:
        message = say("not-well-formed.unclosed-value", attribute=name, quote=quote)
        raise scanner.fault((at, at + 1 + len(re.split("[<\n]", value, maxsplit=1)[0])), message)
    if "&" in value:
        for ampersand in re.finditer("&", value):
            scanner.reference(at + 1 + ampersand.start())
    return WrittenAttribute((start, end + 1), value)


def check_prefixes(
    scanner: TextScanner,
    element: str,
    start: int,
    attributes: dict[str, WrittenAttribute],
    scope: ChainMap[str, str],
    root_name_end: int,
) -> ChainMap[str, str]:
    """Namespaces in XML 1.0, sections 5 and 6.3. Returns the prefixes in scope within the element."""
    if declared := {name[6:]: each.value for name, each in attributes.items() if name.startswith("xmlns:")}:
        scope = scope.new_child(declared)
    expanded = set()
    own = WrittenAttribute((start, start + 1 + len(element)), "")
    for name, (at, value) in [(element, own), *attributes.items()]:
        if ":" not in name:
            continue
        prefix, _, local = name.partition(":")
        if not prefix or ":" in local or not NAME.match(local):
            raise scanner.fault(at, say("not-well-formed.colon", name=name))
        if prefix not in scope:
            raise _undeclared(scanner, name, at, scope, root_name_end)
        if at == own.at:
            continue
        if prefix == "xmlns" and not value:
            raise scanner.fault(at, say("not-well-formed.empty-namespace", name=name))
        if (scope[prefix], local) in expanded:
            raise scanner.fault(at, say("repeated-attribute.two-prefixes", element=element, attribute=name))
        expanded.add((scope[prefix], local))
    return scope


def _undeclared(
    scanner: TextScanner, name: str, at: Range, scope: ChainMap[str, str], root_name_end: int
) -> TeilintError:
    prefix = name.partition(":")[0]
    declaration = f'xmlns:{prefix}="{_USUAL_PREFIXES.get(prefix, "…")}"'
    advice, fix = say("xml.declare-prefix", declaration=declaration), None
    is_element = scanner.string[at[0]] == "<"
    if prefix in _USUAL_PREFIXES:  # xi is no slip for xsi
        fix = scanner.insertion(root_name_end, f" {declaration}", say("xml.insert", text=declaration))
    else:
        advice = suggestion(prefix, set(scope) - ({"xmlns"} if is_element else set())) or advice
    message = say("xml.undeclared-prefix", prefix=prefix, name=name).then(advice)
    if unread := scanner.entities.unread:  # A DTD may declare it, as the default of an attribute.
        return unavailable(
            scanner.text, at, message.then(say("xml.unread-dtd", cause=unread)), "undeclared-prefix"
        )
    return fault(scanner.text, at, message, fix, rule="undeclared-prefix")

"""XPointer: bare names, element(), and XPath expressions that select elements."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from lxml import etree

from teilint.documents.reading import Parsed
from teilint.documents.scan.offsets import top_level
from teilint.findings import Message, say

_XPATH_SCHEMES = ("xpointer", "xpath", "xpath1")
_XPATH_TOKEN = re.compile(r"""'[^']*+'|"[^"]*+"|(?P<id>id(?=\s*\())|[^\W\d][\w.-]*+(?::[^\W\d][\w.-]*+)?""")
_OUR_FUNCTIONS = "urn:teilint:xpointer"


class PointerError(Exception):
    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


class BadPointer(PointerError):
    """The pointer is malformed."""


class UnsupportedPointer(PointerError):
    """The pointer may be sound, but what it selects cannot be told."""


class PointedAt(NamedTuple):
    """The selected nodes, and the unknown schemes that come before the part that selected them."""

    nodes: list[etree._Element]
    skipped: list[str]


def is_bare_name(pointer: str) -> bool:
    return "(" not in pointer


def select(pointer: str, parsed: Parsed) -> PointedAt:
    """XPointer Framework, section 3.3: the first part that selects something decides."""
    if is_bare_name(pointer):
        return PointedAt([parsed.by_id[pointer]] if pointer in parsed.by_id else [], [])
    prefixes: dict[str, str] = {}
    skipped = []
    for scheme, data in pointer_parts(pointer):
        found = []
        if scheme == "xmlns":
            if not (binding := re.fullmatch(r"\s*+([^\s=:]++)\s*+=\s*+(\S.*)", data, re.DOTALL)):
                raise BadPointer(say("xinclude.bad-xmlns"))
            prefixes[binding[1]] = binding[2].strip()
        elif scheme == "element":
            found = _by_steps(data.strip(), parsed)
        elif scheme not in _XPATH_SCHEMES:
            skipped.append(scheme)
        else:
            found = _by_xpath(data, prefixes, parsed)
        if found:
            return PointedAt(found, skipped)
    if skipped:
        raise UnsupportedPointer(say("xinclude.unknown-scheme", scheme=skipped[0]))
    return PointedAt([], [])


def pointer_parts(pointer: str) -> list[tuple[str, str]]:
    """The scheme and the unescaped data of each."""
    parts: list[tuple[str, str]] = []
    scheme, depth = "", 0
    pending: list[str] = []
    for token in re.findall(r"\^.?|[()]|[^()^]+", pointer, re.DOTALL):
        depth += (token == "(") - (token == ")")
        if depth < 0 or (token[0] == "^" and token[1:] not in ("(", ")", "^")):
            raise BadPointer(say("xinclude.stray-bracket"))
        if token == "(" and depth == 1:
            scheme, pending = "".join(pending).strip(), []
        elif token == ")" and depth == 0:
            parts.append((scheme, "".join(pending)))
            pending = []
        else:
            pending.append(token[1:] if token[0] == "^" else token)
    if depth or "".join(pending).strip():
        raise BadPointer(say("xinclude.unmatched-brackets"))
    if not all(re.fullmatch(r"[^\W\d][\w.:-]*+", scheme) for scheme, _ in parts):
        raise BadPointer(say("xinclude.bad-scheme"))
    return parts


def _by_steps(data: str, parsed: Parsed) -> list[etree._Element]:
    """XPointer element() Scheme, section 3."""
    if not data or not re.fullmatch(r"[^/\s]*+(?:/[1-9][0-9]{0,11})*+", data):
        raise BadPointer(say("xinclude.bad-steps"))
    name, *steps = data.split("/")
    element = parsed.by_id.get(name) if name else parsed.root if steps.pop(0) == "1" else None
    for step in steps:
        if element is not None:
            element = parsed.child(element, int(step))
    return [] if element is None else [element]


def _by_xpath(expression: str, prefixes: dict[str, str], parsed: Parsed) -> list[etree._Element]:
    found: list[Any] = []

    def keep(_context: object, nodes: Any, has_document: bool) -> bool:
        # lxml leaves the document node out of the lists that it makes.
        found.extend([*(top_level(parsed.root) if has_document else ()), *nodes])
        return True

    def by_id(_context: object, value: Any) -> list[etree._Element]:
        elements = {parsed.by_id[name] for name in _tokens(value) if name in parsed.by_id}
        return sorted(elements, key=parsed.offsets.start)

    # libxml2's own id() finds nothing, since the parser was told not to collect IDs.
    ours = "f" + "_" * max(map(len, prefixes), default=0)
    rewritten = _XPATH_TOKEN.sub(lambda token: f"{ours}:id" if token["id"] else token[0], expression)
    functions: dict[tuple[str, str], Any] = {(_OUR_FUNCTIONS, "keep"): keep, (_OUR_FUNCTIONS, "id"): by_id}
    try:
        etree.XPath(expression)  # so that it is complete in itself
        etree.XPath(
            # Within the predicate, a relative path starts at the document and not at its root element.
            f"(/)[{ours}:keep({rewritten}, boolean(({rewritten})[not(..)]))]",
            namespaces={**prefixes, ours: _OUR_FUNCTIONS},
            extensions=functions,
            regexp=False,
        )(parsed.root)
    except (etree.XPathError, TypeError, ValueError) as error:
        raise UnsupportedPointer(say("xinclude.not-xpath", error=str(error))) from None
    if not all(isinstance(node, etree._Element) for node in found):
        raise UnsupportedPointer(say("xinclude.not-elements"))
    return found


def _tokens(value: Any) -> Iterable[str]:
    """XPath 1.0, section 4.1: id() takes a list of IDs, or nodes that hold such lists."""
    for item in value if isinstance(value, list) else [value]:
        yield from str(item.xpath("string()") if isinstance(item, etree._Element) else item).split()

"""XPointer: bare names, element(), and XPath expressions that select elements."""

import re

from lxml import etree

from teilint.documents.reading import Parsed


class BadPointer(Exception):
    """The message says what is wrong with the pointer itself."""


def is_bare_name(pointer: str) -> bool:
    return "(" not in pointer


def select(pointer: str, parsed: Parsed, *, allow_xpath: bool) -> list[etree._Element]:
    """XPointer Framework, section 3.3: the first part that selects something decides."""
    if is_bare_name(pointer):
        return [parsed.by_id[pointer]] if pointer in parsed.by_id else []
    prefixes: dict[str, str] = {}
    unknown = None
    for scheme, data in _parts(pointer):
        found = []
        if scheme == "xmlns":
            prefix, _, namespace = data.partition("=")
            prefixes[prefix.strip()] = namespace.strip()
        elif scheme == "element":
            found = _by_steps(data.strip(), parsed)
        elif scheme in ("xpointer", "xpath", "xpath1") and allow_xpath:
            found = _by_xpath(data, prefixes, parsed)
        else:
            unknown = scheme
        if found:
            return found
    if unknown:
        raise NotImplementedError(f"the scheme {unknown}() is not supported")
    return []


def _parts(pointer: str) -> list[tuple[str, str]]:
    parts: list[tuple[str, str]] = []
    scheme, depth = "", 0
    pending: list[str] = []
    for token in re.findall(r"\^.?|[()]|[^()^]+", pointer, re.DOTALL):
        depth += (token == "(") - (token == ")")
        if depth < 0 or (token[0] == "^" and token[1:] not in ("(", ")", "^")):
            raise BadPointer('it has a stray ")" or "^"')
        if token == "(" and depth == 1:
            scheme, pending = "".join(pending).strip(), []
        elif token == ")" and depth == 0:
            parts.append((scheme, "".join(pending)))
            pending = []
        else:
            pending.append(token[1:] if token[0] == "^" else token)
    if depth or "".join(pending).strip() or not all(scheme for scheme, _ in parts):
        raise BadPointer("its brackets do not match")
    return parts


def _by_steps(data: str, parsed: Parsed) -> list[etree._Element]:
    """XPointer element() Scheme, section 3."""
    if not data or not re.fullmatch(r"[^/\s]*+(?:/[1-9][0-9]{0,11})*+", data):
        raise BadPointer("element() takes an xml:id, steps such as /1/2, or both")
    name, *steps = data.split("/")
    element = parsed.by_id.get(name) if name else parsed.root if steps.pop(0) == "1" else None
    for step in steps:
        if element is not None:
            element = parsed.child(element, int(step))
    return [] if element is None else [element]


def _by_xpath(expression: str, prefixes: dict[str, str], parsed: Parsed) -> list[etree._Element]:
    # libxml2 knows no IDs here, since the parser was told not to collect them.
    expression = re.sub(r"""\A\s*id\(\s*('[^']*'|"[^"]*")\s*\)""", r"(//*[@xml:id=\1])", expression)
    try:
        found = parsed.root.getroottree().xpath(expression, namespaces=prefixes)
    except (etree.XPathError, TypeError, ValueError) as error:
        raise NotImplementedError(f"it is not plain XPath 1.0 ({error})") from None
    if not isinstance(found, list) or not all(isinstance(node, etree._Element) for node in found):
        raise NotImplementedError("it selects something other than elements")
    return found

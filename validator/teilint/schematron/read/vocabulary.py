"""Every element and attribute of Schematron (1.5 and ISO to 2025), and what XSLT may declare beside it.

Each is applied, or has no bearing on a verdict. The reader reports whatever is not listed here, and then
no document is called valid. The instructions inside XSLT declarations are listed in foreign.py.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from teilint.findings import Message, say, suggestion
from teilint.namespaces import RELAXNG, SCHEMATRON_DIALECTS, TEI_EXAMPLES, XSD, XSLT, split

QUICK_FIXES = "{http://www.schematron-quickfix.com/validator/process}"
# The XSLT version that each queryBinding runs under.
BINDINGS = {
    **dict.fromkeys(("", "xslt", "xslt1", "xslt1.1", "exslt", "xpath"), "1.0"),
    **dict.fromkeys(("xslt2", "xslt3", "xpath2", "xpath3", "xpath31"), "3.0"),
}


class Term(NamedTuple):
    """An element's attributes and children. Those of a `holder` are read one by one, with includes put in."""

    applied: frozenset[str]
    idle: frozenset[str]  # attributes with no bearing on a verdict
    children: frozenset[str]
    holder: bool


def _term(applied: str = "", *, idle: str = "", holds: str = "", inside: str = "") -> Term:
    used = frozenset(applied.split())
    unused = frozenset(f"{idle} id class see icon fpi flag role".split()) - used
    return Term(used, unused, frozenset((holds or inside).split()), bool(holds))


_VARIABLES = "let xsl:variable xsl:param"
_DECLARED = (
    f"{_VARIABLES} key xsl:key xsl:function xsl:template xsl:mode xsl:attribute-set xsl:decimal-format"
)
# These shape only the output of a stylesheet, or act only through something that is refused.
_IDLE_XSLT = "xsl:output xsl:character-map xsl:preserve-space xsl:accumulator"
_ANYWHERE = f"title p {_DECLARED} {_IDLE_XSLT}"
_TOP = f"{_ANYWHERE} ns param phase pattern group rules rule diagnostics diagnostic properties"
_WORDS = "name value-of emph dir span p"
_PATTERN = _term("id name abstract is-a documents", holds=f"{_ANYWHERE} ns param rule")
_ASSERTION = _term("id test role severity subject diagnostics properties", inside=_WORDS)
_STYLESHEET = _term(
    "version expand-text xpath-default-namespace default-collation default-mode extension-element-prefixes",
    idle="exclude-result-prefixes default-validation input-type-annotations",
    holds=_TOP,
)
TERMS = {
    "schema": _term(
        "queryBinding defaultPhase", idle="schemaVersion schematronEdition version ns", holds=_TOP
    ),
    "library": _term(idle="schemaVersion schematronEdition", holds=_TOP),
    "include": _term("href"),
    "extends": _term("href rule"),
    "ns": _term("prefix uri"),
    "let": _term("name value as"),
    "param": _term("name value as"),
    "key": _term("name match path"),
    "phase": _term("id from when", holds=f"{_ANYWHERE} active"),
    "active": _term("pattern", inside=_WORDS),
    "pattern": _PATTERN,
    "group": _PATTERN,
    "rules": _term(holds="title p rule"),
    "rule": _term(
        "id context abstract visit-each role severity subject",
        idle="name",
        holds=f"title p {_VARIABLES} key assert report extends",
    ),
    "assert": _ASSERTION,
    "report": _ASSERTION,
    "name": _term("path"),
    "value-of": _term("select"),
    "diagnostics": _term(holds="title p diagnostic"),
    "diagnostic": _term("id", inside=_WORDS),
    "properties": _term(holds="title p property"),
    "property": _term("id", idle="scheme", inside=_WORDS),
    **dict.fromkeys(("title", "p", "emph", "span"), _term(inside=_WORDS)),
    "dir": _term(idle="value", inside=_WORDS),
    "xsl:stylesheet": _STYLESHEET,
    "xsl:transform": _STYLESHEET,
    "xsl:include": _term("href"),
    "xsl:import": _term("href"),
}
DECLARATIONS = frozenset(_DECLARED.split())
VARIABLES = frozenset(_VARIABLES.split())
PATTERNS = ("pattern", "group")
_DECISIVE = ("schema", "pattern", "rule", "assert", "report", "let", "extends", "phase", "active", "ns")
_GRAMMARS = (RELAXNG, XSD)
_XHTML = "http://www.w3.org/1999/xhtml"
_EXAMPLES = ("documentation", "example", "exemplum", "egXML")
_EXCLUSIVE = {"extends": ("href", "rule"), "pattern": ("abstract", "is-a"), "group": ("abstract", "is-a")}


def kind_of(element: etree._Element) -> str:
    """`rule` for Schematron's, `xsl:key` for XSLT's, and nothing for other elements."""
    namespace, local = split(str(element.tag))
    return local if namespace in SCHEMATRON_DIALECTS else f"xsl:{local}" if namespace == XSLT else ""


def misplacement(kind: str, parent: str) -> Message | None:
    """Why an element is not read inside that parent, if it is not."""
    allowed = TERMS[parent].children
    if kind in allowed:
        return None
    if kind in ("xsl:strip-space", "xsl:namespace-alias", "xsl:import-schema", "xsl:use-package"):
        return say("unrunnable.unsupported-element", element=kind)
    hint = None if kind in TERMS else suggestion(kind, allowed, "<{}>")
    return say("unrunnable.misplaced", element=kind, parent=parent).then(hint)


def vocabulary_faults(element: etree._Element) -> Iterator[tuple[etree._Element, Message]]:
    """What would be passed over in an element, other than in the children of a holder."""
    kind = kind_of(element)
    if not kind:
        yield from _strays(element)
    elif term := TERMS.get(kind):
        yield from ((element, why) for why in _about_attributes(element, kind, term))
        for inner in () if term.holder or not len(element) else _within(element):
            inner_kind = kind_of(inner)
            if why := misplacement(inner_kind, kind):
                yield inner, why
            else:
                yield from ((inner, why) for why in _about_attributes(inner, inner_kind, TERMS[inner_kind]))


def is_meant_to_run(element: etree._Element) -> bool:
    """Whether a grammar's annotation is Schematron, a near miss of its namespace, or a wrapper around it."""
    namespace, local = split(str(element.tag))
    parent = element.getparent()
    if namespace in _GRAMMARS or parent is None or split(str(parent.tag))[0] not in _GRAMMARS:
        return False
    is_wrapper = namespace != _XHTML and local not in _EXAMPLES and any(True for _ in _within(element))
    if not (is_wrapper or kind_of(element) or "schematron" in namespace.lower()):
        return False
    return not any(split(str(each.tag))[1] in _EXAMPLES for each in element.iterancestors())


def _about_attributes(element: etree._Element, kind: str, term: Term) -> Iterator[Message]:
    for name in element.attrib:
        namespace, local = split(name)
        if namespace in (*SCHEMATRON_DIALECTS, XSLT):
            yield say("unrunnable.prefixed-attribute", attribute=local, element=kind)
        elif not namespace and name not in term.applied and name not in term.idle:
            hint = suggestion(name, term.applied - set(element.attrib), "@{}")
            yield say("unrunnable.unknown-attribute", attribute=name, element=kind).then(hint)
    abstract = element.get("abstract", "false").strip()
    if "abstract" in term.applied and abstract not in ("true", "false"):
        yield say("unrunnable.abstract-value", value=abstract)
    pair = _EXCLUSIVE.get(kind)
    if pair and all(element.get(name, "").strip() not in ("", "false") for name in pair):
        yield say("unrunnable.exclusive-attributes", attributes=pair, element=kind)
    if (
        kind in ("let", "param")
        and "value" in element.attrib
        and next(element.iterchildren("*"), None) is not None
    ):
        yield say("unrunnable.value-and-content", element=kind)


def _strays(element: etree._Element) -> Iterator[tuple[etree._Element, Message]]:
    """Other vocabularies may stand anywhere, but one of these was meant to run."""
    if _is_inert(element):
        return
    local = split(str(element.tag))[1]
    if local in _DECISIVE:
        yield element, say("unrunnable.wrong-namespace", element=local, namespace=SCHEMATRON_DIALECTS[0])
    elif (inner := next((each for each in _within(element) if kind_of(each) in _DECISIVE), None)) is not None:
        yield inner, say("unrunnable.misplaced", element=kind_of(inner), parent=local)


def _is_inert(element: etree._Element) -> bool:
    """Quick fixes and examples hold Schematron that is not meant to run."""
    return str(element.tag).startswith((QUICK_FIXES, f"{{{TEI_EXAMPLES}}}")) or kind_of(element) == "schema"


def _within(element: etree._Element) -> Iterator[etree._Element]:
    """The Schematron elements below it."""
    pending = list(element.iterchildren("*", reversed=True))
    while pending:
        if not _is_inert(inner := pending.pop()):
            pending += inner.iterchildren("*", reversed=True)
            if split(str(inner.tag))[0] in SCHEMATRON_DIALECTS:
                yield inner

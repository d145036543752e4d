"""XSLT written inside a schema: only listed elements and attributes pass, and their expressions are screened.

Saxon applies all that is listed, and reports what stands in the wrong place. The rest is reported here.
"""

from lxml import etree

from teilint.findings import say
from teilint.namespaces import ORIGIN, XML, XML_BASE, XSLT, split
from teilint.resources.plain_xml import parse_markup
from teilint.schematron.model import Unrunnable, attributes
from teilint.schematron.read.vocabulary import kind_of
from teilint.schematron.translate.runtime import OWN
from teilint.schematron.translate.screening import ExpressionScreen
from teilint.schematron.xpath import expand

_NAMES = """analyze-string apply-templates attribute break call-template catch choose comment copy copy-of
    decimal-format document element fallback for-each for-each-group function if iterate key map map-entry
    matching-substring message namespace next-iteration next-match non-matching-substring number on-completion
    on-empty on-non-empty otherwise param perform-sort processing-instruction sequence sort template text try
    value-of variable when where-populated with-param mode attribute-set assert fork"""
_ALLOWED = frozenset(_NAMES.split())
_EXPRESSIONS = {"select", "test", "match", "use", "count", "from", "value", "key"}
_EXPRESSIONS |= {"group-by", "group-adjacent", "group-starting-with", "group-ending-with"}
_INHERITED = ("expand-text", "xpath-default-namespace", "default-collation", "default-mode")
_ON_LITERALS = {"version", "exclude-result-prefixes", "use-attribute-sets", "inherit-namespaces", *_INHERITED}
_OTHERS = """name namespace as required tunnel mode priority visibility override override-extension-function
    new-each-time cache composite collation default-collation lang order case-order stable data-type regex
    flags separator terminate error-code errors rollback-output level format letter-value ordinal start-at
    grouping-separator grouping-size copy-namespaces inherit-namespaces validation disable-output-escaping
    decimal-separator infinity minus-sign exponent-separator NaN percent per-mille zero-digit digit
    pattern-separator on-no-match on-multiple-match warning-on-no-match warning-on-multiple-match"""
_ON_XSLT = frozenset((*_OTHERS.split(), *_EXPRESSIONS, *_ON_LITERALS))


def screened_xslt(
    element: etree._Element, screen: ExpressionScreen, version: str, is_global: bool = False
) -> str:
    """An XSLT element, or a literal result element, as one line of our stylesheet."""
    # Copying by way of text keeps the namespace declarations that only expressions use.
    prefixes = attributes((f"xmlns:{prefix}", uri) for prefix, uri in screen.local.items())
    written = etree.tostring(element, encoding="unicode", with_tail=False)
    copy = parse_markup(f"<a{prefixes}>{written}</a>", huge=True, remove_comments=True, remove_pis=True)[0]
    extensions: set[str | None] = set()
    for outer in element.iterancestors(f"{{{XSLT}}}*"):
        version = outer.get("version", version)
        for name in _INHERITED:
            if name not in copy.attrib and (value := outer.get(name)):
                copy.set(name, value)
        named = outer.get("extension-element-prefixes", "").split()
        extensions.update(outer.nsmap.get(None if prefix == "#default" else prefix) for prefix in named)
    if is_global:
        copy.set("version", copy.get("version", version))
    for each in copy.iter():
        namespace, local = split(str(each.tag))
        if namespace in extensions:
            raise Unrunnable(
                say("unrunnable.unsupported-element", element=f"{each.prefix or ''}:{local}".lstrip(":"))
            )
        if kind_of(each) in ("assert", "report", "let", "rule", "pattern"):
            raise Unrunnable(say("unrunnable.misplaced", element=local, parent=kind_of(element) or "let"))
        _screen_element(each, screen.within({prefix: uri for prefix, uri in each.nsmap.items() if prefix}))
    if is_global:
        copy.set(XML_BASE, screen.base)
    return etree.tostring(copy, encoding="unicode").replace("\n", "&#10;")


def _screen_element(element: etree._Element, screen: ExpressionScreen) -> None:
    namespace, local = split(str(element.tag))
    is_xslt = namespace == XSLT
    if is_xslt and local not in _ALLOWED:
        raise Unrunnable(say("unrunnable.unsupported-element", element=f"xsl:{local}"))
    if is_xslt and local in ("apply-templates", "call-template", "next-match"):
        screen.uses.add("xsl:template")
    for name, value in element.items():
        space, attribute = split(name)
        directs = space == XSLT or (is_xslt and not space)
        if directs and attribute == "use-attribute-sets":
            screen.uses.add("xsl:attribute-set")
        names_modes = attribute in ("mode", "default-mode") or (local, attribute) == ("mode", "name")
        if space == ORIGIN or (is_xslt and space not in ("", XML)):
            del element.attrib[name]
        elif not directs:
            element.set(name, screen.template(value))
        elif attribute not in (_ON_LITERALS if space else _ON_XSLT):
            raise Unrunnable(
                say("unrunnable.unknown-attribute", attribute=attribute, element=kind_of(element) or local)
            )
        elif names_modes and any(_is_our_mode(mode, screen) for mode in value.split()):
            raise Unrunnable(say("unrunnable.mode", mode=value))
        elif attribute == "version":
            # A higher version would make Saxon accept what it does not know.
            element.set(name, "1.0" if value.strip() in ("1", "1.0") else "3.0")
        elif attribute in _EXPRESSIONS:
            element.set(name, screen.expression(value))
        elif (local, attribute) == ("variable", "name"):
            element.set(name, screen.renamed.get(value, value))
        else:
            element.set(name, screen.template(value))
    if _expands_text(element):
        element.text = element.text and screen.template(element.text)
        for child in element:
            child.tail = child.tail and screen.template(child.tail)


def _is_our_mode(mode: str, screen: ExpressionScreen) -> bool:
    return mode == "#all" or OWN in mode or expand(mode, screen.namespaces)[0] == OWN


def _expands_text(element: etree._Element) -> bool:
    for each in (element, *element.iterancestors()):
        is_xslt = split(str(each.tag))[0] == XSLT
        if (value := each.get("expand-text" if is_xslt else f"{{{XSLT}}}expand-text")) is not None:
            return value.strip() not in ("no", "false", "0")
    return False

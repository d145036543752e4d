"""Imported templates stand in our one stylesheet, so their lower precedence becomes a lower priority."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from lxml import etree

from teilint.resources.plain_xml import parse_markup
from teilint.schematron.xpath import XPathToken, grouped, split

_DROP = 10**9  # for each step down in precedence


def ranked_template(xslt: str, depth: int) -> tuple[str, str]:
    """The template with only its name, if it has one; and one for each alternative of its pattern."""
    template = parse_markup(xslt, huge=True)
    name, match = template.attrib.pop("name", ""), template.get("match", "")
    try:
        stated = None if template.get("priority") is None else Decimal(template.get("priority", ""))
    except InvalidOperation:
        return "", xslt  # Saxon says what is wrong with it.
    branches = split(grouped(match), "|", "union")
    if stated is not None or not all(branches):
        alternatives = [(match, stated or Decimal())]
    else:
        alternatives = [(match[each[0].start : each[-1].end], _default_priority(each)) for each in branches]
    matching = ""
    for pattern, priority in alternatives:
        template.attrib.update({"match": pattern, "priority": str(priority - depth * _DROP)})
        matching += _line(template)
    for attribute in ("match", "priority", "mode"):
        template.attrib.pop(attribute, "")
    template.set("name", name)
    return (_line(template) if name else ""), matching


def _line(template: etree._Element) -> str:
    return etree.tostring(template, encoding="unicode").replace("\n", "&#10;")


def _default_priority(items: Sequence[XPathToken]) -> Decimal:
    """XSLT 3.0 section 6.5."""
    items = split(items, "except", "intersect")[0] or items
    words = [item.text for item in items]
    if words[0] == "." and all(item.kind == "[" for item in items[1:]):
        return Decimal(1 if items[1:] else -1)
    test = items[1:] if words[0] == "@" else items[2:] if words[1:2] == ["::"] else items
    shape = [item.kind for item in test]
    if shape == ["name"]:
        return Decimal(0)
    if shape == ["wildcard"]:
        return Decimal("-0.25")
    if shape == ["name", "("] and test[0].text not in ("id", "key", "root"):
        return Decimal("-0.5" if [item.text for item in test[1].inside] in ([], ["*"]) else 0)
    return Decimal("-0.5" if [item.text for item in test] in (["*"], ["/"]) else "0.5")

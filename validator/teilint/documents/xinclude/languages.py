"""The language fix-up of XInclude (section 4.5.6): an included element keeps the language of its own file."""

from collections.abc import Mapping
from copy import deepcopy

from lxml import etree

from teilint.documents.reading import Parsed
from teilint.namespaces import XML_LANG

_Origin = tuple[str, int]


def origin_of(element: etree._Element, parsed: Parsed) -> _Origin:
    """The file and the offset at which it is written."""
    file, offset = parsed.text.origin(parsed.offsets.start(element))
    return file.location, offset


def language_of(element: etree._Element | None, parsed: Parsed, included: Mapping[_Origin, str]) -> str:
    """An element's language, or "". `included` has those that included elements brought along."""
    while element is not None:
        if (language := element.get(XML_LANG)) is not None:
            return language
        if (language := included.get(origin_of(element, parsed))) is not None:
            return language
        element = element.getparent()
    return ""


def with_languages(parsed: Parsed, included: Mapping[_Origin, str]) -> etree._Element:
    """The root, or that of a copy if some element needs an xml:lang."""
    if not any(included.values()) and not parsed.root.xpath("boolean(//@xml:lang)"):
        return parsed.root
    needed: dict[int, str] = {}
    for number, element in enumerate(parsed.root.iter("*")):
        own = None if XML_LANG in element.attrib else included.get(origin_of(element, parsed))
        if own is not None and own.lower() != language_of(element.getparent(), parsed, included).lower():
            needed[number] = own
    if not needed:
        return parsed.root
    root = deepcopy(parsed.root.getroottree()).getroot()
    for number, element in enumerate(root.iter("*")):
        if number in needed:
            element.set(XML_LANG, needed[number])
    return root

"""Reads what an xi:include asks for. Each attribute and child is applied, has no bearing, or is reported."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from teilint.documents.faults import Range, fault, replacement, warning
from teilint.documents.names import qualified_name
from teilint.documents.reading import Parsed
from teilint.documents.scan import markup
from teilint.findings import Diagnostic, Fix, Message, TeilintError, say, suggestion
from teilint.namespaces import XINCLUDE, XML, XML_BASE, split
from teilint.phrasing import closest

INCLUDE = f"{{{XINCLUDE}}}include"
FALLBACK = f"{{{XINCLUDE}}}fallback"
_LOCAL_ATTRIBUTES = "http://www.w3.org/2001/XInclude/local-attributes"

# XInclude's own attributes, and the field of `IncludeElement` that each decides.
_FIELDS = {
    "href": "href",
    "parse": "parse",
    "xpointer": "xpointer",
    "fragid": "fragid",
    "encoding": "encoding",  # of text only: XML declares its own
    "accept": "accept",
    "accept-language": "accept_language",
    "set-xml-id": "set_xml_id",
}


class CopiedAttribute(NamedTuple):
    """An attribute to set on what is included, or to remove if `value` is None. It is asked for `at`."""

    namespace: str
    prefix: str
    local: str
    value: str | None
    at: int


class IncludeElement:
    """An xi:include (XInclude 1.1, section 3.1). What has no effect goes to `warnings`; errors raise."""

    def __init__(self, parsed: Parsed, element: etree._Element, warnings: list[Diagnostic]) -> None:
        self.parsed, self.element, self._warnings = parsed, element, warnings
        self.tag = parsed.offsets.opening(element)
        self._written = parsed.written_attributes(element)
        self.href, self.parse = "", "xml"
        self.xpointer: str | None = None
        self.fragid: str | None = None
        self.encoding: str | None = None
        self.accept = self.accept_language = ""
        self.set_xml_id: str | None = None
        self.copied: list[CopiedAttribute] = []
        for name, value in element.items():
            if name in _FIELDS:
                setattr(self, _FIELDS[name], value)
            elif name != XML_BASE:
                self._other_attribute(name, value)
        if self.set_xml_id is not None:
            at = self._written["set-xml-id"].start(1)
            self.copied.append(CopiedAttribute(XML, "xml", "id", self.set_xml_id or None, at))
        self.fallback = self._read_children()
        self.kind = self._read_parse()
        self.pointer = self._read_pointer()
        self._check()

    def fault(self, message: Message, *fixes: Fix | None) -> TeilintError:
        return fault(self.parsed.text, self.tag.span(), message, *fixes)

    def warn(self, message: Message, attribute: str | None = None, fix: Fix | None = None) -> None:
        at = self.tag.span() if attribute is None else self._range(attribute)
        if not self.parsed.text.is_dtd_default(at[0]):
            self._warnings.append(warning(self.parsed.text, at, message, fix))

    def _range(self, attribute: str) -> Range:
        return self._written[attribute].start(1), self._written[attribute].end()

    def _other_attribute(self, name: str, value: str) -> None:
        """Section 4.3: one in a namespace is copied, unless that is XML's own."""
        namespace, local = split(name)
        written = self._written[name]
        if namespace == _LOCAL_ATTRIBUTES and local != "xmlns":
            self.copied.append(CopiedAttribute("", "", local, value, written.start(1)))
        elif namespace not in ("", XML, XINCLUDE, _LOCAL_ATTRIBUTES):
            prefix = written[1].partition(":")[0]
            self.copied.append(CopiedAttribute(namespace, prefix, local, value, written.start(1)))
        else:
            message, fix = say("xinclude-ignored.attribute", attribute=written[1], element="xi:include"), None
            absent = [known for known in _FIELDS if known not in self._written]
            meant = local if local in absent else closest(local, absent)
            if namespace == XML:
                advice = say("xinclude-ignored.set-xml-id" if local == "id" else "xinclude-ignored.move")
            elif meant:
                advice = say("common.did-you-mean", name=f"@{meant}")
                title, safe = say("xml.write-for", new=meant, old=written[1]), local.lower() == meant
                fix = replacement(self.parsed.text, written.span(1), meant, title, safe=safe)
            else:
                advice = say("xinclude-ignored.move")
            self.warn(message.then(advice), name, fix)

    def _read_children(self) -> etree._Element | None:
        own = list(self.element.iterchildren(f"{{{XINCLUDE}}}*"))
        if len(own) > 1 or (own and own[0].tag != FALLBACK):
            raise self.fault(say("xinclude.children"))
        texts = [self.element.text, *(child.tail for child in self.element)]
        has_text = any(text and text.strip() for text in texts)
        if has_text or any(child not in own for child in self.element.iterchildren("*")):
            self.warn(say("xinclude-ignored.content"))
        for name, written in self.parsed.written_attributes(own[0]).items() if own else ():
            if name != XML_BASE and not self.parsed.text.is_dtd_default(written.start(1)):
                message = say("xinclude-ignored.attribute", attribute=written[1], element="xi:fallback")
                self._warnings.append(warning(self.parsed.text, (written.start(1), written.end()), message))
        return own[0] if own else None

    def _read_parse(self) -> str | None:
        """Which of "xml" and "text" it is. None for a media type that is neither."""
        if self.parse in ("xml", "text"):
            return self.parse
        media_type, _, parameters = self.parse.lower().partition(";")
        if not re.fullmatch(r"[\w.+-]+/[\w.+-]+", media_type := media_type.strip()):
            fix = None
            if media_type in ("xml", "text"):
                title, value = say("xml.write", text=f'parse="{media_type}"'), self._written["parse"].span(2)
                fix = replacement(self.parsed.text, value, f'"{media_type}"', title, safe=not parameters)
            raise self.fault(say("xinclude.parse", value=self.parse[:60]), fix)
        if self.encoding is None and (charset := re.search(r'\bcharset="?([^\s";]+)', parameters)):
            self.encoding = charset[1]
        if media_type in ("application/xml", "text/xml") or media_type.endswith("+xml"):
            return "xml"
        return "text" if media_type.startswith("text/") else None

    def _read_pointer(self) -> str | None:
        if self.xpointer is None:
            return None if self.fragid is None else self.fragid.strip()
        if self.kind == "text":
            raise self.fault(say("xinclude.xpointer-on-text"))
        if self.fragid is not None and self.fragid.strip() != self.xpointer.strip():
            self.warn(say("xinclude-ignored.fragid"), "fragid")
        return self.xpointer.strip()

    def _check(self) -> None:
        if "#" in self.href:
            raise self.fault(say("xinclude.fragment"), self._fragment_as_pointer())
        if self.kind == "xml" and not self.href and self.pointer is None:
            raise self.fault(say("xinclude.no-href"))
        for name, value in (("accept", self.accept), ("accept-language", self.accept_language)):
            if not (value.isascii() and value.isprintable()):
                raise self.fault(say("xinclude.accept-characters", attribute=name))
        if self.kind == "text":
            for each in self.copied:
                name = next(name for name, match in self._written.items() if match.start(1) == each.at)
                self.warn(say("xinclude-ignored.on-text", attribute=self._written[name][1]), name)

    def _fragment_as_pointer(self) -> Fix | None:
        file, _, fragment = self.href.partition("#")
        if self.pointer is not None or not fragment:
            return None
        new = markup.as_attribute("href", file) if file else ""
        new = (new + markup.as_attribute("fragid" if self.kind == "text" else "xpointer", fragment)).lstrip()
        return replacement(self.parsed.text, self._range("href"), new, say("xml.write", text=new))


def outermost_includes(
    parsed: Parsed, within: etree._Element, warnings: list[Diagnostic]
) -> Iterator[etree._Element]:
    """The includes in `within` that are in no other. XInclude's other elements are out of place there."""
    end = 0
    for element in within.iter(f"{{{XINCLUDE}}}*"):
        tag = parsed.offsets.opening(element)
        if tag.start() < end:
            continue
        name = qualified_name(element)
        if element.tag == INCLUDE:
            end = parsed.offsets.closing(element).end()
            yield element
        elif element.tag == FALLBACK:
            raise fault(parsed.text, tag.span(), say("xinclude.stray-fallback", element=name))
        else:
            local = split(str(element.tag))[1]
            hint = suggestion(local, ["include"], f"<{name.removesuffix(local)}{{}}>")
            if next(element.iterancestors(FALLBACK), None) is not None:
                raise fault(parsed.text, tag.span(), say("xinclude.in-fallback", element=name).then(hint))
            warnings.append(
                warning(parsed.text, tag.span(), say("xinclude-ignored.element", element=name).then(hint))
            )

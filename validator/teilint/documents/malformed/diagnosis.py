"""Says in plain words, and at its exact place, why a text is not well-formed.

libxml2 decides whether a document is well-formed. Its messages and columns are not for readers, so
a text that it refuses is read again here, up to the first fault.
"""

import re
from collections import ChainMap
from typing import NamedTuple

from teilint.documents.encoding import codec_named
from teilint.documents.faults import NotWellFormed, fault, replacement
from teilint.documents.malformed.references import NO_DTD, KnownEntities
from teilint.documents.malformed.scanning import TextScanner
from teilint.documents.malformed.start_tags import check_prefixes, read_attributes
from teilint.documents.scan import markup
from teilint.documents.text import Text
from teilint.findings import Message, say
from teilint.namespaces import XML

_NEXT = re.compile(r"[<&]|\]\]>")
_TEXT_AND_TAG = re.compile(f"[^<]*+(?:{markup.TAG.pattern})")
_CONFLICT = re.compile(r"^<{7}(?: .*)?$", re.MULTILINE)
_DECLARATION = re.compile(
    r"""<\?xml\s+version\s*=\s*(["'])1\.[0-9]+\1(?:\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\2)?"""
    r"""(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>"""
)
# A "<" that cannot be meant for a tag: a number follows, or a space and no ">" before the next tag.
_LESS_THAN = re.compile(r"<(?:[0-9=]|\s++[^\s/!?<>])[^<>]*+<(?![\s0-9=])")


def conflict_marker(text: Text) -> NotWellFormed | None:
    """A conflict explains any other fault near it, so it is reported instead."""
    marker = _CONFLICT.search(text.string) if "<<<<<<<" in text.string else None
    return fault(text, marker.span(), say("conflict-marker.found")) if marker else None


def diagnose(text: Text, entities: KnownEntities = NO_DTD, sound: int = 0) -> None:
    """Raise the first fault of a document, if one is found. None lies before the offset `sound`."""
    if not text.string.strip():
        raise fault(text, (0, 0), say("empty-file.empty"))
    finder = _FaultFinder(text, entities, is_document=True)
    finder.read(finder.skim(sound))


def diagnose_entity(text: Text, start: int, entities: KnownEntities) -> None:
    """Raise the first fault of an entity's text, which must be complete in itself (section 4.3.2)."""
    _FaultFinder(text, entities, is_document=False).read(start)


class _OpenTag(NamedTuple):
    name: str
    start: int
    end: int
    prefixes: ChainMap[str, str]


class _FaultFinder(TextScanner):
    def __init__(self, text: Text, entities: KnownEntities, *, is_document: bool) -> None:
        super().__init__(text, entities, is_document=is_document)
        self.open: list[_OpenTag] = []
        self.root, self.root_name_end = "", 0
        self.outermost = ChainMap({"xml": XML, "xmlns": ""})

    def skim(self, sound: int) -> int:
        """Note only which elements are open, through text that is known to be well-formed."""
        at, opened = 0, self.open
        while (tag := _TEXT_AND_TAG.match(self.string, at)) and tag.end() <= sound:
            if name := tag["start"]:
                if not opened or "xmlns:" in tag[0]:
                    self.start_tag(tag.start("start") - 1)
                elif not tag["empty"]:
                    opened.append(_OpenTag(name, tag.start("start") - 1, tag.end(), opened[-1].prefixes))
            elif tag["end"]:
                opened.pop()
            at = tag.end()
        return at

    def read(self, at: int) -> None:
        try:
            self.read_to_end(at)
        except NotWellFormed as error:
            raise conflict_marker(self.text) or error from None

    def read_to_end(self, at: int) -> None:
        string = self.string
        forbidden = markup.forbidden_character().search(string)
        stop = forbidden.start() if forbidden else len(string)
        while at <= stop:
            found = _NEXT.search(string, at)
            end = found.start() if found else len(string)
            if self.is_document and not self.open:
                self.outside_root(at, min(stop, end + (string[end : end + 1] != "<")))
            if end >= stop:
                break
            at = self.construct(end)
        if forbidden:
            code = f"{ord(forbidden[0]):04X}"
            fix = replacement(self.text, forbidden.span(), "", say("xml.delete", text=f"U+{code}"))
            raise self.fault(forbidden.span(), say("forbidden-character.written", code=code), fix)
        if self.open:
            name, start, end, _ = self.open[-1]
            fix = self.insertion(len(string.rstrip()), f"</{name}>")
            raise self.fault((start, end), say("unclosed-element.never-closed", element=name), fix)
        if self.is_document and not self.root:
            raise self.fault((0, 0), say("not-well-formed.no-element"))

    def outside_root(self, start: int, end: int) -> None:
        at = self.skip_space(start)
        if at >= end:
            return
        run = self.string[at:end]
        place, words = (at, at + len(run.rstrip(" \t\r\n"))), run[:200]
        if self.root:
            raise self.fault(place, say("not-well-formed.text-after", text=words, root=self.root))
        raise self.fault(place, say("not-well-formed.text-before", text=words))

    def construct(self, at: int) -> int:
        """Read the markup that starts at `at`, and return where it ends."""
        string = self.string
        if string[at] == "&":
            return self.reference(at)
        if string[at] == "]":
            place = (at, at + 3)
            raise self.fault(place, say("not-well-formed.cdata-end"), self.rewrite(place, "]]&gt;"))
        match string[at + 1 : at + 2]:
            case "/":
                return self.end_tag(at)
            case "?":
                return self.instruction(at)
            case "!":
                return self.comment_or_cdata(at)
        return self.start_tag(at)

    def end_of(self, pattern: str, start: int, content: int, unclosed: Message) -> int:
        if not (whole := re.compile(pattern).match(self.string, start)):
            raise self.fault((start, content), unclosed)
        return whole.end()

    def instruction(self, at: int) -> int:
        target = self.name(at + 2)
        if target.lower() == "xml":
            self.declaration(at)
        if not target:
            raise self.fault((at, at + 2), say("not-well-formed.no-target"))
        end = self.end_of(markup.INSTRUCTION, at, at + 2, say("not-well-formed.unclosed-instruction"))
        after = at + 2 + len(target)
        if after < end - 2 and self.skip_space(after) == after:
            raise self.fault((after, after + 1), say("not-well-formed.after-target", target=target))
        return end

    def declaration(self, at: int) -> None:
        written = re.compile(r"<\?xml(?:[^<>]*+>)?", re.IGNORECASE).match(self.string, at)
        place, before = written.span() if written else (at, at), self.string[:at]
        if before:
            message = say("misplaced-declaration.late")
            fix = replacement(self.text, (0, at), "", say("misplaced-declaration.delete"), safe=True)
            if before.strip() or fix is None:  # A DOCTYPE has been cut out of the text, and leaves no fix.
                raise self.fault(place, message.then(say("misplaced-declaration.only-once")))
            advice = say(
                "misplaced-declaration.blank-line" if "\n" in before else "misplaced-declaration.space"
            )
            raise self.fault(place, message.then(advice), fix)
        if not _DECLARATION.match(self.string):
            # Advice to declare UTF-8 would spoil a file that has another encoding.
            named = re.search(r"encoding\W*([a-z][\w.-]*)", self.string[: place[1]], re.IGNORECASE)
            encoding = named[1] if named and codec_named(named[1]) else "UTF-8"
            meant = f'<?xml version="1.0" encoding="{encoding}"?>'
            fix = self.rewrite(place, meant) if self.string.endswith(">", 0, place[1]) else None
            advice = say("not-well-formed.write-declaration", text=meant)
            raise self.fault(place, say("not-well-formed.declaration").then(advice), fix)

    def comment_or_cdata(self, at: int) -> int:
        if self.string.startswith("<!--", at):
            end = self.end_of(markup.COMMENT, at, at + 4, say("not-well-formed.unclosed-comment"))
            if (dashes := self.string.find("--", at + 4)) < end - 3:
                is_nested = self.string.startswith("<!", dashes - 2)
                fix = None if is_nested else self.insertion(dashes + 1, " ", say("xml.insert-space"))
                raise self.fault((dashes, dashes + 2), say("not-well-formed.hyphens"), fix)
            return end
        if self.string.startswith("<![CDATA[", at) and (self.open or not self.is_document):
            return self.end_of(markup.CDATA, at, at + 9, say("not-well-formed.unclosed-cdata"))
        if (keyword := self.string[at : at + 9]).upper() == "<!DOCTYPE":
            place, is_miscased = (at, at + 9), self.is_document and not self.root and not keyword.isupper()
            fix = self.rewrite(place, "<!DOCTYPE", safe=True) if is_miscased else None
            raise self.fault(place, say("not-well-formed.doctype"), fix)
        raise self.fault((at, at + 2), say("not-well-formed.markup"))

    def end_tag(self, at: int) -> int:
        name = self.name(at + 2)
        end = self.skip_space(at + 2 + len(name)) + 1
        if not name or self.string[end - 1 : end] != ">":
            raise self.fault((at, at + 2 + len(name)), say("not-well-formed.end-tag", element=name or "p"))
        place = (at, end)
        if not self.open:
            fix = replacement(self.text, place, "", say("xml.delete", text=f"</{name}>"))
            raise self.fault(place, say("mismatched-tag.no-start", element=name), fix)
        expected, start, _, _ = self.open.pop()
        if name == expected:
            return end
        line = self.text.position(start).line
        if any(name == outer.name for outer in self.open):
            message = say("mismatched-tag.still-open", element=name, expected=expected, line=line)
            raise self.fault(place, message, self.insertion(at, f"</{expected}>"))
        message = say("mismatched-tag.other", element=name, expected=expected, line=line)
        fix = self.rewrite(place, f"</{expected}>", safe=name.lower() == expected.lower())
        raise self.fault(place, message, fix)

    def start_tag(self, start: int) -> int:
        name = self.name(start + 1)
        if not name:
            place, is_plain = (start, start + 1), bool(self.open and _LESS_THAN.match(self.string, start))
            raise self.fault(place, say("bare-less-than.bare"), self.rewrite(place, "&lt;", safe=is_plain))
        name_end = start + 1 + len(name)
        if self.is_document and self.root and not self.open:
            raise self.fault(
                (start, name_end), say("not-well-formed.second-root", element=name, root=self.root)
            )
        if not self.root:
            self.root, self.root_name_end = name, name_end
        attributes, closing = read_attributes(self, name, start)
        scope = self.open[-1].prefixes if self.open else self.outermost
        if self.is_document:
            scope = check_prefixes(self, name, start, attributes, scope, self.root_name_end)
        if self.string[closing] == ">":
            self.open.append(_OpenTag(name, start, closing + 1, scope))
        return self.string.index(">", closing) + 1

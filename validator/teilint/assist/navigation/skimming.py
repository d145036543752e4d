"""The identifiers, prefixes and includes of files, found quickly in text that need not be well-formed."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from teilint.assist.navigation.labels import label_at
from teilint.documents.encoding import codec_of
from teilint.documents.scan import markup, tags
from teilint.findings import TeilintError
from teilint.links.shared_ids import PrefixDef
from teilint.links.syntax import ID_ATTRIBUTE
from teilint.resources import Resolver, is_url

# Each begins with plain letters, which are found many times faster than every tag could be read.
_PREFIX_DEF = re.compile(r"prefixDef(?<=[<:]prefixDef)(?=\s)")
_INCLUDE = re.compile(r"include(?<=[<:]include)(?=\s)")
_OPAQUE = re.compile(markup.TOLERANT_OPAQUE)
_TAG_SO_FAR = re.compile(rf"<([^\s<>/]*+){markup.TAG_CONTENT}")
_MOST_FILES = 5_000


class IdElement(NamedTuple):
    """The element that has an identifier, and the offset of its start tag."""

    label: str
    element: str
    start: int


class SkimmedFile:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        self._holders: dict[str, IdElement | None] = {}

    @cached_property
    def ids(self) -> dict[str, int]:
        """What looks like an identifier, with the offset of its attribute. `holder` makes sure."""
        found: dict[str, int] = {}
        for match in ID_ATTRIBUTE.finditer(self.text):
            if match[1] not in found or not self.tag_around(found[match[1]]):
                found[match[1]] = match.start()
        return found

    def holder(self, identifier: str) -> IdElement | None:
        if identifier not in self._holders:
            tag = self.tag_around(self.ids[identifier]) if identifier in self.ids else None
            self._holders[identifier] = tag and IdElement(
                label_at(self.text, tag.start()), tag[1], tag.start()
            )
        return self._holders[identifier]

    def tag_around(self, offset: int) -> re.Match[str] | None:
        """The start tag up to `offset`, with its name as group 1, unless that is in text or a comment."""
        if bisect_right(self._opaque, offset) % 2:
            return None
        return _TAG_SO_FAR.fullmatch(self.text, self.text.rfind("<", 0, offset), offset)

    @cached_property
    def definitions(self) -> list[tuple[int, PrefixDef]]:
        """Its <prefixDef>s, each with its offset."""
        names = ("ident", "matchPattern", "replacementPattern")
        return [
            (start, PrefixDef._make([*(attributes.get(name, "") for name in names), self.path]))
            for start, attributes in self._tags(_PREFIX_DEF)
        ]

    @cached_property
    def includes(self) -> list[dict[str, str]]:
        """The attributes of each include of another XML file."""
        return [each for _, each in self._tags(_INCLUDE) if each.get("href") and each.get("parse") != "text"]

    def part(self, identifier: str) -> "SkimmedFile":
        """Just the element with that identifier, at the same offsets."""
        if not (holder := self.holder(identifier)):
            return SkimmedFile(self.path, "")
        text, tag = self.text, tags.token_at(self.text, holder.start)
        last = tags.end_tag_of(text, tag.name, tag.end, len(text)) if tag.kind == "start" else tag
        end = last.end if last else len(text)
        return SkimmedFile(self.path, text[holder.start : end].rjust(end))

    def _tags(self, name: re.Pattern[str]) -> Iterator[tuple[int, dict[str, str]]]:
        for match in name.finditer(self.text):
            if (tag := self.tag_around(match.end())) and tag.end(1) == match.end():
                written = markup.attributes(self.text, tag.start())
                yield tag.start(), {each[1]: markup.unescaped(each[2][1:-1]).strip() for each in written}

    @cached_property
    def _opaque(self) -> list[int]:
        """Where comments and the like begin and end, by turns."""
        return [offset for match in _OPAQUE.finditer(self.text) for offset in match.span()]


class SkimmedFiles:
    """A cache of skimmed files. Each file is read once, and again only when it has changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[str | None, SkimmedFile]] = {}

    def of(self, path: str, resolver: Resolver) -> SkimmedFile:
        """The skimmed file, which is empty if it cannot be read."""
        checksum = resolver.digest_of(path)
        if path not in self._known or self._known[path][0] != checksum:
            text = ""
            with suppress(TeilintError):
                data = resolver.read_location(path).data
                text = data.decode(codec_of(data), "replace").removeprefix("\ufeff")
            if len(self._known) >= _MOST_FILES:
                self._known.clear()
            self._known[path] = checksum, SkimmedFile(path, text)
        return self._known[path][1]

    def with_parts(self, files: list[SkimmedFile], resolver: Resolver) -> list[SkimmedFile]:
        """The files, and then what they include. Nothing is downloaded for this."""
        found, seen = list(files), {(each.path, "") for each in files}
        for file in found:
            for include in file.includes:
                try:
                    path = resolver.locate(include["href"], file.path)
                except TeilintError:
                    continue
                pointer = include.get("xpointer", "")
                key = path, "" if "(" in pointer else pointer
                if not is_url(path) and seen.isdisjoint([key, (path, "")]) and len(found) < _MOST_FILES:
                    seen.add(key)
                    included = self.of(path, resolver)
                    found.append(included.part(pointer) if key[1] else included)
        return found

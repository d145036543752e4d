"""The identifiers that one file defines and lacks, found in text that need not be well-formed."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import unquote

from teilint.documents.encoding import codec_of
from teilint.documents.scan import markup
from teilint.documents.scan.tags import find_tags, tokens
from teilint.links.near_ids import NearIds
from teilint.links.syntax import ID_ATTRIBUTE
from teilint.namespaces import TEI
from teilint.project.file_kind import has_schema_spec, is_odd

# What is in these is there to be pointed at, unlike a note or a page.
_LISTS = (
    r"list\w*+|standOff|taxonomy|category|castList|charDecl|particDesc|settingDesc|interpGrp|fv?Lib"
    r"|person|personGrp|place|org|event|object|nym|bibl|biblStruct|entry"
)
_NOT_TEXT = re.compile(markup.TOLERANT_OPAQUE)
_POINTING = re.compile(r"""=\s*+(?:"([^"<#]*+#[^"<]*+)"|'([^'<#]*+#[^'<]*+)')""")
_MOST_WITH_TOKENS = 100
_TOKEN = re.compile(rf"""<{markup.PREFIX}(?:w|pc|c|m)\s[^<>]*?xml:id\s*+=\s*+["']([^\s"'<>]++)""")
_INCLUDE = re.compile(r"""include(?<=[<:]include)\s[^<>]*?\bhref\s*+=\s*+["']([^"'<>]++)""")
_ENTITY = re.compile(
    rf"""<!ENTITY\s++{markup.NAME}\s++(?:SYSTEM|PUBLIC\s++{markup.VALUE})\s++["']([^"']++)"""
)
_SPEC = re.compile(rf"<{markup.PREFIX}(?:specGrp|(?:element|class|macro|data)Spec)[\s/>]")


class FileIds(NamedTuple):
    """One file's part of the index of identifiers. It depends on the file's bytes alone."""

    # The local name of the root element, if that is TEI's.
    root: str = ""
    defined: frozenset[str] = frozenset()
    # Those of the defined ones that are in a list or a header, and those that are in a list.
    entries: frozenset[str] = frozenset()
    listed: frozenset[str] = frozenset()
    # Pointed at and not defined, and those of them that are spelt nearly like a defined one.
    lacking: frozenset[str] = frozenset()
    near_misses: frozenset[str] = frozenset()
    # What its running text points at, as far as that may be an entry of its own or of a part.
    used_in_text: frozenset[str] = frozenset()
    # The addresses of its includes and external entities, as written.
    includes: frozenset[str] = frozenset()

    @property
    def is_text(self) -> bool:
        """Whether it has its entries for its own use, as a play has its cast, unlike a list."""
        # The header of a corpus is there for the files that it includes.
        if not self.defined or not self.root or (self.root == "teiCorpus" and self.includes):
            return False
        return not self.entries.isdisjoint(self.used_in_text) or (self.root == "TEI" and not self.listed)

    def with_parts(self, parts: list["FileIds"]) -> "FileIds":
        """The same for the document that it makes with the files that it includes."""
        defined = self.defined.union(*(each.defined for each in parts))
        lacking = self.lacking.union(*(each.lacking for each in parts))
        return self._replace(
            defined=defined,
            entries=self.entries.union(*(each.entries for each in parts)),
            listed=self.listed.union(*(each.listed for each in parts)),
            lacking=lacking - defined,
            near_misses=_near_misses(lacking - defined, defined),
            used_in_text=self.used_in_text.union(*(each.used_in_text | each.lacking for each in parts)),
        )


def scan_ids(data: bytes) -> FileIds:
    """Search a file's text. An ODD or a part of one gives nothing, as its pointers are examples."""
    whole = data.decode(codec_of(data), "replace")
    text = _NOT_TEXT.sub("", whole)
    has_specs = ("Spec" in text or "specGrp" in text) and _SPEC.search(text)
    if is_odd("", whole) or (has_specs and not has_schema_spec(whole)):
        return FileIds()
    tag = next((each for each in tokens(text) if each.kind in ("start", "empty")), None)
    root = tag.local_name if tag and TEI in text[tag.start : tag.end] else ""
    defined = entries = listed = _defined([text])
    pointed, used = _pointed_at([text]), frozenset[str]()
    lacking = pointed - defined
    includes = frozenset(map(markup.unescaped, _INCLUDE.findall(text) + _ENTITY.findall(whole)))
    if root and (defined or includes):
        listed = _defined(_pieces(text, _LISTS, inside=True))
        entries = listed | _defined(_pieces(text, "teiHeader|msDesc", inside=True))
        texts = _pieces(text, "text", inside=True) if includes or entries & pointed else ()
        prose = (piece for each in texts for piece in _pieces(each, r"list\w*", inside=False))
        used = _pointed_at(prose) & (entries | lacking)
    ids = FileIds(root, defined, entries, listed, lacking, _near_misses(lacking, defined), used, includes)
    if len(defined) > _MOST_WITH_TOKENS and (ids.is_text or not entries):
        # A corpus has millions of words with identifiers, and no other file points to them by a bare `#`.
        return ids._replace(defined=defined.difference(_TOKEN.findall(text)) | entries)
    return ids


def _defined(texts: Iterable[str]) -> frozenset[str]:
    return frozenset(each for text in texts for each in ID_ATTRIBUTE.findall(text))


def _pointed_at(texts: Iterable[str]) -> frozenset[str]:
    values = {double or single for text in texts for double, single in _POINTING.findall(text)}
    return frozenset(unquote(word[1:]) for value in values for word in value.split() if word[0] == "#")


def _near_misses(lacking: frozenset[str], defined: frozenset[str]) -> frozenset[str]:
    return frozenset(filter(NearIds(defined).meant, lacking) if lacking and defined else ())


def _pieces(text: str, names: str, *, inside: bool) -> Iterator[str]:
    """The outermost elements whose local names match, or else what lies between them."""
    depth = start = 0
    for tag in find_tags(text, names):
        if not depth:
            if tag.kind == "end":
                continue
            if not inside:
                yield text[start : tag.start]
            start = tag.start
        depth += {"start": 1, "end": -1}.get(tag.kind, 0)
        if not depth:
            if inside:
                yield text[start : tag.end]
            start = tag.end
    if inside == bool(depth):
        yield text[start:]

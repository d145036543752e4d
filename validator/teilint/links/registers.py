"""Find the files that hold what other documents point at, and that are safe to name in `shared_ids`."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from teilint.documents import Document
from teilint.links.near_ids import NearIds
from teilint.links.shared_ids import targets_of
from teilint.namespaces import TEI, XML, split

_POINTING = etree.XPath("//@*[contains(., '#')]", smart_strings=False)
_POINTING_IN_PROSE = etree.XPath(
    "//t:text//@*[contains(., '#')][not(ancestor::*[starts-with(local-name(), 'list')])]",
    namespaces={"t": TEI},
    smart_strings=False,
)
_ID = f"{{{XML}}}id"
# What is in these is there to be pointed at, unlike a note or a page. Every text has a header, though.
_LISTS = re.compile(
    r"list\w*|standOff|taxonomy|category|castList|charDecl|particDesc|settingDesc|interpGrp|fv?Lib"
    r"|person|personGrp|place|org|event|object|nym|bibl|biblStruct|entry"
)
_LISTS_AND_HEADER = re.compile(rf"{_LISTS.pattern}|teiHeader|msDesc")


class Register(NamedTuple):
    """`users` point at its identifiers. `slip` is a pointer that sharing it would wrongly excuse.

    `pointers` counts each identifier once for each file that uses it.
    """

    location: str
    users: list[str]
    slip: str | None
    pointers: int


class _Identifiers(NamedTuple):
    """`lacking` are pointed at and not defined. A file `is_text` if it has its `entries` for itself."""

    defined: frozenset[str]
    entries: frozenset[str]
    lacking: frozenset[str]
    is_text: bool
    parts: frozenset[str]


class Registers:
    """`real` gives the file that a link stands for."""

    def __init__(self, real: Callable[[str], str]) -> None:
        self._real = real
        self._files: dict[str, _Identifiers] = {}

    def add(self, document: Document, parts: set[str]) -> None:
        root, defined = document.root, targets_of(document).ids
        entries, is_text = defined, False
        if defined and str(root.tag).startswith(f"{{{TEI}}}"):
            entries = _ids_within(root, _LISTS_AND_HEADER)
            # The header of a corpus is there for the files that it includes.
            is_corpus = bool(parts) and root.tag == f"{{{TEI}}}teiCorpus"
            is_used = not is_corpus and not entries.isdisjoint(_pointed_at(_POINTING_IN_PROSE(root)))
            is_text = is_used or (root.tag == f"{{{TEI}}}TEI" and not _ids_within(root, _LISTS))
        lacking = _pointed_at(_POINTING(root)) - defined
        self._files[self._real(document.location)] = _Identifiers(
            defined, entries, lacking, is_text, frozenset(map(self._real, parts))
        )

    def found(self) -> list[Register]:
        files = self._files
        wanted = frozenset[str]().union(*(each.lacking for each in files.values()))
        definers: dict[str, set[str]] = defaultdict(set)
        for location, each in files.items():
            for identifier in each.defined & wanted:
                definers[identifier].add(location)
        owners = {identifier: self._owner(identifier, each) for identifier, each in definers.items()}
        users: dict[str, Counter[str]] = defaultdict(Counter)
        doubtful: set[str] = set()
        for location, each in files.items():
            near = None
            for identifier in each.lacking & owners.keys():
                near = near or NearIds(each.defined)
                owner = owners[identifier]
                # Records that have identifiers in common each number their own.
                is_alike = owner and not each.is_text and not each.defined.isdisjoint(files[owner].defined)
                if owner and not near.meant(identifier) and not (is_alike and each.parts.isdisjoint([owner])):
                    users[owner][location] += 1
                else:
                    doubtful.add(identifier)
        others = sum(bool(each.lacking) or each.is_text for each in files.values()) - 1
        return [
            Register(
                location,
                list(its_users),
                min(doubtful & files[location].defined, default=None),
                its_users.total(),
            )
            for location, its_users in sorted(users.items())
            # A play that points at the cast of another has made a slip, unless most texts do so.
            if not files[location].is_text or len(its_users) > max(1, others / 2)
        ]

    def _owner(self, identifier: str, definers: set[str]) -> str | None:
        """The one file that has it as an entry. Texts may repeat the entry of a list."""
        files = self._files
        # What a corpus has from a file that it includes is that file's.
        own = [each for each in definers if files[each].parts.isdisjoint(definers)]
        if any(identifier not in files[each].entries for each in own):
            return None
        owners = [each for each in own if not files[each].is_text] or own
        return owners[0] if len(owners) == 1 else None


def _pointed_at(values: list[str]) -> frozenset[str]:
    return frozenset(unquote(word[1:]) for value in set(values) for word in value.split() if word[0] == "#")


def _ids_within(root: etree._Element, holders: re.Pattern[str]) -> frozenset[str]:
    found: set[str] = set()
    pending = [root]
    while pending:
        element = pending.pop()
        if holders.fullmatch(split(str(element.tag))[1]):
            found.update(each.get(_ID, "").strip() for each in element.iter("*"))
        elif len(element):
            pending += element.iterchildren("*")
    return frozenset(found - {""})

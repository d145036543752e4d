"""Declarations for the elements and attributes of other namespaces."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from teilint.inference.places import Slot
from teilint.inference.stock import StockTei, is_foreign
from teilint.inference.usage import CorpusUsage, ElementUsage
from teilint.namespaces import split
from teilint.odd.contents import parts_of
from teilint.odd.patterns import EXPANSIONS, Ref

# Of classes that serve as many parents, the earlier is chosen.
_GENERAL = (
    "model.phrase",
    "model.limitedPhrase",
    "model.inter",
    "model.divPart",
    "model.global",
    "model.graphicLike",
)
_EMPTY_WORDS = ("http", "https", "urn", "www", "org", "com", "net", "edu", "ns", "namespace", "xml", "schema")
_USUAL_PREFIXES = {"http://www.w3.org/2000/svg": "svg", "http://www.w3.org/1998/Math/MathML": "mml"}


@dataclass
class NewElement:
    """A foreign element to declare. `gaps` are the places (parent, number) where no class admits it."""

    name: str
    usage: ElementUsage
    classes: list[str] = field(default_factory=list)
    gaps: list[tuple[str, int]] = field(default_factory=list)


class Extensions:
    """`classes` has the foreign attributes, grouped by the elements that use them.

    An ODD tells specs apart by `idents`, so a name that is not unique gets one with its prefix.
    """

    def __init__(self, usage: CorpusUsage, kept: Collection[str]) -> None:
        """`kept` are the names of the elements that the ODD is to have."""
        self._tei = tei = usage.tei
        self.prefixes = dict(_prefixes(usage.prefixes))
        parents = {tei.keys[name] for name in kept if name in tei.keys}
        self._closed = set(_closed_classes(tei, parents))
        self.elements = [
            self._placed(name, usage.elements[name], parents) for name in sorted(kept) if is_foreign(name)
        ]
        used = sorted(usage.elements.keys() & kept)
        by_users: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in sorted(usage.foreign_attributes):
            if users := tuple(each for each in used if name in usage.elements[each].attributes):
                by_users[users].append(name)
        stock = {each for key in tei.keys.values() for each in tei.attributes(key)}
        own = {name for each in self.elements for name in each.usage.values}
        self.attribute_idents = self._idents([n for names in by_users.values() for n in names], stock | own)
        self.idents = self._idents([each.name for each in self.elements], tei.specs.keys())
        self.classes: dict[str, tuple[list[str], tuple[str, ...]]] = {}
        for users, names in by_users.items():
            ident = _unused(f"att.{self.shown(names[0]).replace(':', '.')}", {*tei.specs, *self.classes})
            self.classes[ident] = (names, users)

    def shown(self, name: str) -> str:
        namespace, local = split(name)
        return f"{self.prefixes[namespace]}:{local}" if namespace in self.prefixes else local

    def _idents(self, names: list[str], taken: Collection[str]) -> dict[str, str]:
        idents: dict[str, str] = {}
        for name in names:
            local, used = split(name)[1], {*taken, *idents.values()}
            idents[name] = _unused(self.shown(name).replace(":", "_"), used) if local in used else local
        return idents

    def _placed(self, name: str, usage: ElementUsage, parents: set[str]) -> NewElement:
        """With as few classes as admit it wherever it is used."""
        element, ancestry = NewElement(name, usage), self._tei.ancestry
        needs = [(parent, slots) for parent, slots in usage.needs if parent in parents]
        named = sorted({slot for _, slots in needs for slot in slots if isinstance(slot, str)})
        named.sort(key=lambda key: -len(ancestry(key)))
        candidates = [key for key in (*_GENERAL, *named) if self._is_open(key)]

        def serves(key: str) -> list[tuple[str, frozenset[Slot]]]:
            return [need for need in needs if not ancestry(key).isdisjoint(need[1])]

        while candidates and (served := serves(best := max(candidates, key=lambda key: len(serves(key))))):
            element.classes.append(best)
            needs = [need for need in needs if need not in served]
        gaps = [(parent, sorted(s for s in slots if isinstance(s, int))) for parent, slots in needs]
        for parent, numbers in sorted(gaps, key=lambda pair: (len(pair[1]), pair)):
            if numbers and not any((parent, number) in element.gaps for number in numbers):
                element.gaps.append((parent, numbers[-1]))
        return element

    def _is_open(self, key: str) -> bool:
        return key in self._tei.specs and self._closed.isdisjoint(self._tei.ancestry(key))


def _closed_classes(tei: StockTei, selected: Collection[str]) -> Iterator[str]:
    """Classes whose new member would be required, or would change what may follow beside a wildcard."""
    for key in tei.keys.values():
        for part in parts_of(tei.schema, tei.specs[key].content):
            if isinstance(part, Ref) and part.kind == "class":
                is_required = part.expand and EXPANSIONS[part.expand][0]
                if is_required or (key in selected and tei.has_wildcard(key)):
                    yield part.key


def _prefixes(written: dict[str, str | None]) -> Iterator[tuple[str, str]]:
    """One for each namespace: that of the documents, if they have one."""
    taken = {"tei", "teix", "xml", "xmlns"}
    for namespace, prefix in sorted(written.items()):
        words = [word for word in re.findall("[a-z]{2,}", namespace.lower()) if word not in _EMPTY_WORDS]
        last_word = words[-1] if words else "ext"
        taken.add(chosen := _unused(prefix or _USUAL_PREFIXES.get(namespace, last_word), taken))
        yield namespace, chosen


def _unused(name: str, taken: Collection[str]) -> str:
    unique, number = name, 1
    while unique in taken:
        number += 1
        unique = f"{name}{number}"
    return unique

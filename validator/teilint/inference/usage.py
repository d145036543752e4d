"""What a corpus uses. It grows with the vocabulary, and not with the number of documents or of values."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, islice

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.names import attribute_prefix
from teilint.documents.xinclude.include_element import INCLUDE
from teilint.findings import TeilintError
from teilint.inference.places import FOREIGN, SOME_TEXT, Places, Slot
from teilint.inference.stock import GLOBAL, StockTei, is_enumerated, is_foreign
from teilint.inference.values import ValueCounts
from teilint.namespaces import XML, split
from teilint.relaxng.datatypes.xmlnames import WHITESPACE, collapse, tokens

_MOST_FOREIGN_NAMES = 2000


@dataclass
class ElementUsage:
    """`attributes` has those that can be adopted. The last three fields are only for a foreign element.

    `needs` are pairs of a TEI parent and the slots in it, of which the element must get one.
    """

    uses: int = 0
    attributes: set[str] = field(default_factory=set)
    values: dict[str, ValueCounts] = field(default_factory=dict)
    has_text: bool = False
    children: set[str] = field(default_factory=set)
    needs: set[tuple[str, frozenset[Slot]]] = field(default_factory=set)


class CorpusUsage:
    """A corpus's usage, by `{namespace}local`. `in_wildcards` has the foreign elements that TEI admits."""

    def __init__(self, tei: StockTei) -> None:
        self.tei = tei
        self.places = Places(tei)
        self.documents = 0
        self.roots: set[str] = set()
        self.elements: dict[str, ElementUsage] = {}
        self.foreign_attributes: dict[str, ValueCounts] = {}
        self.prefixes: dict[str, str | None] = {}
        self.in_wildcards: set[str] = set()
        self.has_includes = False
        self._foreign_names = 0

    def add(self, document: Document, counted_before: Collection[str] = ()) -> None:
        """Counts a document. What is in the shared files `counted_before` counts only once."""
        self.documents += 1
        if document.root.tag in self.tei.keys:
            self.roots.add(str(document.root.tag))
        self.has_includes |= next(document.unexpanded.root.iter(INCLUDE), None) is not None
        pending = [document.root]
        while pending:
            element = pending.pop()
            children = list(self._children(element, self.tei.keys.get(str(element.tag))))
            pending += reversed(children)
            if usage := self._usage_of(element):
                is_repeat = bool(counted_before) and document.parsed.file_of(element) in counted_before
                usage.uses += not is_repeat
                self._content(usage, element, children)
                for name, value in element.items():
                    place = partial(document.position, element, name)
                    if (noted := self._attribute(usage, element, name, value)) is not None:
                        noted[0].add(noted[1], place, is_repeat=is_repeat)

    def _usage_of(self, element: _Element) -> ElementUsage | None:
        name = str(element.tag)
        if name not in self.elements:
            if name not in self.tei.keys:
                if not is_foreign(name):
                    return None
                self._count_name(name, element.prefix)
            self.elements[name] = ElementUsage()
        return self.elements[name]

    def _count_name(self, name: str, prefix: str | None) -> None:
        if is_foreign(name) and not self.prefixes.get(namespace := split(name)[0]):
            self.prefixes[namespace] = prefix
        self._foreign_names += 1
        if self._foreign_names > _MOST_FOREIGN_NAMES:
            raise TeilintError(
                f"The documents use more than {_MOST_FOREIGN_NAMES:,} names outside TEI, such as {name}. "
                "That is too many to declare as extensions."
            )

    def _children(self, element: _Element, key: str | None) -> Iterator[_Element]:
        is_open = key and self.tei.has_wildcard(key)
        for child in element.iterchildren("*"):
            if not is_open or child.tag in self.tei.keys:
                yield child
            elif len(self.in_wildcards) < _MOST_FOREIGN_NAMES:
                self.in_wildcards.update(filter(is_foreign, {str(each.tag) for each in child.iter("*")}))

    def _content(self, usage: ElementUsage, element: _Element, children: list[_Element]) -> None:
        keys = self.tei.keys
        names = {str(child.tag) for child in children}
        foreign_names = [name for name in names if name not in keys and is_foreign(name)]
        if (key := keys.get(str(element.tag))) is None:
            usage.children.update(foreign_names, names & keys.keys())
            usage.has_text |= SOME_TEXT in _sequence(element)
            return
        for foreign in foreign_names:
            kinds = (FOREIGN if each == foreign else keys.get(each, each) for each in _sequence(element))
            # Two in a row say as much as many.
            shortened = tuple(each for _, run in groupby(kinds) for each in islice(run, 2))
            if own := self._usage_of(next(child for child in children if child.tag == foreign)):
                own.needs.update((key, slots) for slots in self.places.needs(key, shortened))

    def _attribute(
        self, usage: ElementUsage, element: _Element, name: str, value: str
    ) -> tuple[ValueCounts, list[str]] | None:
        """Notes it if it can be adopted. Returns where its values are counted, and those, if they are."""
        key, namespace = self.tei.keys.get(str(element.tag)), split(name)[0]
        if (key or namespace == XML) and (attribute := self.tei.attributes(key or GLOBAL).get(name)):
            usage.attributes.add(name)
            datatype = attribute.definition.datatype
            if not key or not (is_enumerated(attribute.definition) or name == "rend"):
                return None
            values = tokens(value) if datatype and datatype.most != 1 else [collapse(value)]
            counts = usage.values.get(name) or usage.values.setdefault(name, ValueCounts())
            is_known = all(each in counts.uses for each in values)
            return (counts, values) if is_known or self.tei.accepts(str(element.tag), name, value) else None
        if not is_foreign(name) and (key or namespace):
            return None
        usage.attributes.add(name)
        known = self.foreign_attributes if namespace else usage.values
        if name not in known:
            self._count_name(name, attribute_prefix(namespace, element))
            known[name] = ValueCounts()
        return known[name], [collapse(value)]


def _sequence(element: _Element) -> Iterator[str]:
    """The names of the children, with the text between them."""
    if (element.text or "").strip(WHITESPACE):
        yield SOME_TEXT
    for child in element:
        if isinstance(child.tag, str):
            yield child.tag
        if (child.tail or "").strip(WHITESPACE):
            yield SOME_TEXT

"""Where in the content of a TEI element a foreign one could be allowed.

A slot is a model class that the content names, or else a gap, by number, among the content's outermost parts.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import TypeAlias

from teilint.inference.stock import StockTei, engine_pattern
from teilint.odd.contents import children_of, parts_of
from teilint.odd.patterns import EMPTY, EXPANSIONS, TEXT, Group, Pattern, Ref, Repeat, repeated
from teilint.relaxng import patterns as rng
from teilint.relaxng.engine.derivatives import Derivatives

Slot: TypeAlias = str | int
# Among the keys of an element's children, these stand for text and for the foreign element in question.
SOME_TEXT, FOREIGN = "#text", "#foreign"
_MOST_TRIED_ALONE = 20


class Places:
    def __init__(self, tei: StockTei) -> None:
        self._tei = tei
        self._builder = rng.Builder()
        self._derivatives = Derivatives(self._builder)
        self._leaf = cache(partial(self._builder.leaf, rng.ELEMENT, ()))  # By the key of an element or class.
        self._content = cache(self._content_of)
        self.parts = cache(self._parts)
        self._slots = cache(self._slots_of)
        self._children = cache(lambda parent: {SOME_TEXT, FOREIGN, *children_of(tei.schema, parent)})
        self.needs = lru_cache(256)(self._needs)

    def _parts(self, parent: str) -> list[Pattern]:
        """The outermost parts of an element's content, in order."""

        def flat(part: Pattern) -> Iterator[Pattern]:
            if isinstance(part, Ref) and part.expand:
                part = self._expanded(part)
            if isinstance(part, Group) and part.kind == "group":
                yield from (each for item in part.items for each in flat(item))
            elif part != EMPTY:
                yield part

        return list(flat(self._tei.specs[parent].content or EMPTY))

    def _expanded(self, reference: Ref) -> Pattern:
        members = (self._tei.specs[key] for key, _ in self._tei.schema.members.get(reference.key, ()))
        items = (Ref("element" if each.kind == "element" else "class", each.key) for each in members)
        return Group("group", tuple(repeated(each, *EXPANSIONS[reference.expand or ""]) for each in items))

    def _slots_of(self, parent: str) -> list[Slot]:
        parts = list(parts_of(self._tei.schema, self._tei.specs[parent].content))
        references = [each for each in parts if isinstance(each, Ref)]
        if not all(isinstance(each, Ref | Group | Repeat) or each in (TEXT, EMPTY) for each in parts):
            return []  # It holds a value, beside which no element may stand.
        classes = dict.fromkeys(each.key for each in references if each.kind == "class" and not each.expand)
        return [*classes, *range(len(self.parts(parent)) + 1)]

    def _needs(self, parent: str, children: tuple[str, ...]) -> list[frozenset[Slot]]:
        """Sets of slots. The foreign element needs one of each to be allowed where it is in `children`."""
        children = tuple(each for each in children if each in self._children(parent))
        if slots := self._fitting(parent, children, lenient=False):
            return [slots]
        # They stand in several places, or the element is faulty in other ways.
        positions = [at for at, each in enumerate(children) if each == FOREIGN]
        needs = []
        for position in dict.fromkeys(positions[:_MOST_TRIED_ALONE] + positions[-1:]):
            alone = [each for at, each in enumerate(children) if each != FOREIGN or at == position]
            needs.append(
                self._fitting(parent, alone, lenient=False)
                or self._fitting(parent, alone, lenient=True)
                or frozenset(self._slots(parent))
            )
        return needs

    def _fitting(self, parent: str, children: Sequence[str], *, lenient: bool) -> frozenset[Slot]:
        """The slots in which the foreign element makes these children match.

        If `lenient`, required children may be missing.
        """

        def fits(slot: Slot) -> bool:
            rest = self._content(parent, slot if isinstance(slot, int) else None, lenient)
            for child in children:
                keys = (FOREIGN, str(slot)) if child == FOREIGN else self._tei.ancestry(child)
                rest = self._derivatives.after(rest, frozenset(map(self._leaf, keys)))
            return rest.nullable

        return frozenset(filter(fits, self._slots(parent)))

    def _content_of(self, parent: str, gap: int | None, lenient: bool) -> rng.Pattern:
        """An element's content for the engine, with any number of the foreign element in the `gap`."""

        def leaf(part: Pattern) -> rng.Pattern:
            if not isinstance(part, Ref):
                return self._builder.optional(self._leaf(SOME_TEXT)) if part == TEXT else rng.EMPTY
            if part.kind == "macro":
                return engine_pattern(self._tei.specs[part.key].content or EMPTY, self._builder, leaf)
            if part.expand:
                return engine_pattern(self._expanded(part), self._builder, leaf)
            return self._builder.optional(self._leaf(part.key)) if lenient else self._leaf(part.key)

        parts = self.parts(parent)[:]
        if gap is not None:
            parts.insert(gap, Repeat(Ref("element", FOREIGN), 0, None))
        return engine_pattern(Group("group", tuple(parts)), self._builder, leaf)

"""The children that selected elements cannot do without.

A reference to an element that is not selected is dropped from a content model, in teilint as in the TEI
Stylesheets. The model may then allow what TEI does not, or no longer let the element be empty.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, combinations

from teilint.inference.stock import StockTei, engine_pattern
from teilint.odd.compile.references import References
from teilint.odd.contents import parts_of
from teilint.odd.patterns import EMPTY, EXPANSIONS, Group, Pattern, Ref, Repeat, grouped, repeated
from teilint.odd.places import Warnings
from teilint.relaxng import patterns as rng
from teilint.relaxng.engine.derivatives import ONLY_TEXT, Derivatives

# Of several elements that would do, the plainest.
_PLAINEST = ("p", "body", "text", "title", "bibl", "item", "desc", "note", "l")
_MOST_COMBINED = 2


class RequiredChildren:
    """Adds required children to `selected`. `needed_by` has each, and the element that needs it."""

    def __init__(self, tei: StockTei, used: Iterable[str]) -> None:
        self._tei = tei
        self.selected = set(used)
        self.needed_by: dict[str, str] = {}
        size = 0
        while size != len(self.selected):
            size, self._contents = len(self.selected), _SelectedContents(tei, frozenset(self.selected))
            for key in sorted(self.selected):
                content = tei.specs[key].content or EMPTY
                for child in self._least(content, key) or self._lost(content):
                    self.selected.add(child)
                    self.needed_by.setdefault(child, key)
                if size != len(self.selected):
                    self._contents = _SelectedContents(tei, frozenset(self.selected))

    def pruned(self, pattern: Pattern) -> Pattern | None:
        """Without its references to elements that are not selected; None if nothing is left."""
        return _without_empties(self._contents.references.resolved(pattern) or EMPTY)

    def _lost(self, content: Pattern) -> Iterable[str]:
        """Few further elements with which the content keeps its meaning."""
        references = [part for part in parts_of(self._tei.schema, content) if isinstance(part, Ref)]
        named = (self._tei.members(each.key) for each in references if each.kind == "element" or each.expand)
        absent = sorted(set(chain(*named)) - self.selected, key=lambda key: (_price([key]), key))
        if not absent or self._contents.keeps_meaning(content):
            return ()

        def suffice(keys: Iterable[str]) -> bool:
            return _SelectedContents(self._tei, frozenset((*self.selected, *keys))).keeps_meaning(content)

        few = (keys for size in range(1, _MOST_COMBINED + 1) for keys in combinations(absent, size))
        if found := next(filter(suffice, few), None):
            return found
        for key in absent[::-1]:
            if suffice(rest := [each for each in absent if each != key]):
                absent = rest
        return absent

    def _least(self, pattern: Pattern, holder: str) -> list[str] | None:
        """The fewest further elements with which something matches; None if only the `holder` would."""
        if isinstance(pattern, Repeat):
            return self._least(pattern.item, holder) if pattern.least else []
        if isinstance(pattern, Ref) and pattern.kind == "macro":
            return self._least(self._tei.specs[pattern.key].content or EMPTY, holder)
        if isinstance(pattern, Ref) and pattern.kind in ("element", "class") and not pattern.expand:
            members = self._tei.members(pattern.key) - {holder}
            if not members.isdisjoint(self.selected):
                return []
            return min(([key] for key in sorted(members)), key=_price, default=None)
        if not isinstance(pattern, Group):
            return []
        each = [self._least(item, holder) for item in pattern.items]
        possible = [keys for keys in each if keys is not None]
        if pattern.kind == "choice":
            return min(possible, key=_price, default=None)
        return list(chain(*possible)) if possible == each else None


def _without_empties(pattern: Pattern) -> Pattern | None:
    """The TEI Stylesheets ignore `empty` as an alternative."""
    if isinstance(pattern, Repeat):
        item = _without_empties(pattern.item)
        return item and replace(pattern, item=item)
    if isinstance(pattern, Group):
        items = list(filter(None, map(_without_empties, pattern.items)))
        is_optional = pattern.kind == "choice" and len(items) < len(pattern.items)
        return repeated(grouped(pattern.kind, items), 0 if is_optional else 1, 1) if items else None
    return None if pattern == EMPTY else pattern


def _price(keys: list[str]) -> tuple[int, int]:
    return len(keys), sum(_PLAINEST.index(key) if key in _PLAINEST else len(_PLAINEST) for key in keys)


class _SelectedContents:
    """TEI's content models, when only some elements are `selected`."""

    def __init__(self, tei: StockTei, selected: frozenset[str]) -> None:
        self._tei, self._selected = tei, selected
        specs = {key: spec for key, spec in tei.specs.items() if spec.kind != "element" or key in selected}
        self.references = References(replace(tei.schema, specs=specs), (), set, Warnings())
        self._builder = rng.Builder()
        self._leaves_by_element: dict[str, set[rng.Pattern]] = defaultdict(set)

    def keeps_meaning(self, content: Pattern) -> bool:
        """Whether it takes the same sequences of selected elements as it does in TEI."""
        self._leaves_by_element.clear()
        start = self._built(content, dropping=False), self._resolved(content)
        children = {ONLY_TEXT, *map(frozenset, self._leaves_by_element.values())}
        after, seen, pending = Derivatives(self._builder).after, {start}, [start]
        for stock, ours in pending:
            if stock.nullable != ours.nullable:
                return False
            if stock is not ours:
                fresh = {(after(stock, child), after(ours, child)) for child in children} - seen
                seen |= fresh
                pending += fresh
        return True

    def _resolved(self, content: Pattern | None) -> rng.Pattern:
        return self._built((content and self.references.resolved(content)) or EMPTY, dropping=True)

    def _built(self, pattern: Pattern, *, dropping: bool) -> rng.Pattern:
        return engine_pattern(pattern, self._builder, partial(self._leaf, dropping=dropping))

    def _leaf(self, pattern: Pattern, *, dropping: bool) -> rng.Pattern:
        """A reference is one leaf, which matches each of its selected members."""
        if not isinstance(pattern, Ref) or pattern.kind not in ("element", "class", "macro"):
            return rng.EMPTY if pattern == EMPTY else rng.TEXT
        if pattern.kind == "macro":
            content = self._tei.specs[pattern.key].content or EMPTY
            return self._resolved(content) if dropping else self._built(content, dropping=False)
        members = self._tei.members(pattern.key)
        if pattern.expand:
            keys = sorted(members & self._selected if dropping else members)
            items = tuple(Repeat(Ref("element", key), *EXPANSIONS[pattern.expand]) for key in keys)
            return self._built(Group("group", items), dropping=dropping)
        if members.isdisjoint(self._selected):
            return rng.NOT_ALLOWED
        leaf = self._builder.leaf(rng.ELEMENT, (), pattern.key)
        for key in members & self._selected:
            self._leaves_by_element[key].add(leaf)
        return leaf

"""Lays out the attributes in force so that none can occur twice (RELAX NG 7.3)."""

from collections.abc import Sequence

from teilint.odd.model import Attribute, Attributes, Layout, LayoutItem
from teilint.odd.patterns import Name, Ref


class Arranger:
    def __init__(self, key: str, in_force: dict[Name, Attribute], classes: dict[str, Attributes]) -> None:
        self._key = key
        self._in_force = in_force
        self._classes = classes

    def group(self, items: Sequence[LayoutItem], taken: set[object]) -> list[LayoutItem]:
        return [placed for item in items for placed in self._place(item, taken)]

    def _place(self, item: LayoutItem, taken: set[object]) -> list[LayoutItem]:
        if isinstance(item, Layout):
            return self._choice(item, taken) if item.choice else self._list(item, taken)
        mark: object
        if isinstance(item, Ref):
            mark = item.key
        else:
            if item.owner != self._key:
                if item.definition.key not in self._in_force:
                    return []
                item = self._in_force[item.definition.key]
            mark = item.name
        if mark in taken:
            return []
        taken.add(mark)
        return [item]

    def _list(self, layout: Layout, taken: set[object]) -> list[LayoutItem]:
        if layout.whole:
            whole = self._classes[layout.whole]
            in_force = self._in_force
            if taken.isdisjoint(whole.marks) and all(in_force.get(k) is a for k, a in whole.by_key.items()):
                taken |= whole.marks
                return [layout] if layout.items else []
        return self.group(layout.items, taken)

    def _choice(self, layout: Layout, taken: set[object]) -> list[LayoutItem]:
        before, branches = set(taken), []
        for item in layout.items:
            marks = set(before)
            if placed := self._place(item, marks):
                branches.append(placed[0] if len(placed) == 1 else Layout(False, tuple(placed)))
            taken |= marks
        return [Layout(True, tuple(branches))] if len(branches) > 1 else branches

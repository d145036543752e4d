"""The class or datatype through which a change between two ODDs comes."""

from collections.abc import Hashable
from functools import cache

from teilint.graphs import closure
from teilint.namespaces import join
from teilint.odd import Customisation
from teilint.odd.model import Attribute, Spec, ancestry
from teilint.odd.patterns import Ref, walk


class _Model:
    def __init__(self, customisation: Customisation) -> None:
        self.schema = customisation.merged
        self.specs = self.schema.specs
        self.elements = {join(*self.schema.name_of(s)): s for s in self.specs.values() if s.kind == "element"}
        self.attributes = cache(self._attributes)
        self.used_by = cache(self._used_by)
        self.above = cache(lambda key: ancestry(key, self.specs))

    def _attributes(self, element: str) -> dict[str, Attribute]:
        spec = self.elements.get(element)
        return {join(*a.name): a for a in self.schema.attributes[spec.key].by_key.values()} if spec else {}

    def _used_by(self, element: str) -> set[str]:
        """The classes that its content refers to, directly or through macros."""

        def referred(spec: Spec | None) -> list[str]:
            parts = walk(spec.content) if spec and spec.content else ()
            keys = (part.key for part in parts if isinstance(part, Ref))
            return [key for key in keys if key in self.specs and self.specs[key].kind != "element"]

        return closure(referred(self.elements.get(element)), lambda key: referred(self.specs[key]))

    def class_of(self, attribute: Attribute | None, *, as_changed: bool = False) -> str | None:
        spec = attribute and self.specs.get(attribute.owner if as_changed else attribute.origin)
        return f"class {spec.ident}" if spec and spec.kind == "atts" else None


class ChangeCauses:
    """Finds the class or datatype behind a change. `wide` accepts what `narrow` refuses."""

    def __init__(self, wide: Customisation, narrow: Customisation) -> None:
        self._wide, self._narrow = _Model(wide), _Model(narrow)

    def of(self, kind: str, name: str, holder: str) -> str | None:
        if kind == "child":
            return self._of_child(name, holder)
        if kind == "attribute":
            return self._wide.class_of(self._wide.attributes(holder).get(name))
        return self._of_value(name, holder) if kind == "value" else None

    def _of_child(self, name: str, holder: str) -> str | None:
        """Where the holder takes a class on both sides, and the child is in it on one only."""
        wide, narrow = self._wide, self._narrow
        child, namesake = wide.elements.get(name), narrow.elements.get(name)
        if child is None or namesake is None:
            return None
        left = (
            (wide.above(child.key) - narrow.above(namesake.key))
            & wide.used_by(holder)
            & narrow.used_by(holder)
        )
        return next(
            (f"class {m.key}" for m in child.memberships if not left.isdisjoint(wide.above(m.key))), None
        )

    def _of_value(self, name: str, holder: str) -> str | None:
        mine, theirs = (side.attributes(holder).get(name) for side in (self._wide, self._narrow))
        if mine is None or theirs is None:
            return None
        if (datatype := _only_datatype(mine)) and datatype == _only_datatype(theirs):
            return f"datatype {datatype[0]}"
        cause = self._wide.class_of(mine, as_changed=True)
        return cause if cause == self._narrow.class_of(theirs, as_changed=True) else None


def _only_datatype(attribute: Attribute) -> tuple[str, Hashable] | None:
    """The key of its datatype and how that is used, unless a closed list decides its values."""
    datatype, values = attribute.definition.datatype, attribute.definition.values
    if datatype is None or not isinstance(datatype.pattern, Ref) or (values and values.type == "closed"):
        return None
    return datatype.pattern.key, (datatype.least, datatype.most, datatype.pattern.facets)

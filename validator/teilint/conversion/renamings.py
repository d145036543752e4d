"""What each name in the documents of a customisation is called in TEI."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from teilint.findings import Message, say
from teilint.namespaces import TEI, join, split
from teilint.odd import Customisation
from teilint.odd.contents import children_of, has_wildcard, parts_of
from teilint.odd.documentation import Docs
from teilint.odd.model import Attribute, Spec
from teilint.odd.patterns import AltIdents, Pattern, ValItem, ValList
from teilint.odd.places import Element
from teilint.odd.syntax import token

_OF_TEI = re.compile(r"https?://(www\.)?tei-c\.org(/|$)")
_REFERENCE_PAGE = re.compile(r"/ref-([\w.-]+)\.html")


class ValueNames:
    """The names of values. `originals` has, for each in documents, those of the ODD that it may stand for."""

    def __init__(self, items: Iterable[tuple[str, ValItem]] = ()) -> None:
        """Each item comes with its name in documents."""
        self.originals: dict[str, list[str]] = {}
        self.filters: dict[str, list[str]] = {}
        items = list(items)
        for name, item in items:
            self.originals[name] = list(dict.fromkeys([*self.originals.get(name, ()), item.ident]))
            if filters := _filters(item.docs):
                self.filters[name] = filters
        for _, item in items:
            for _, name in item.alt_idents:
                self.originals.setdefault(name, [item.ident])

    def __bool__(self) -> bool:
        return bool(self.filters) or any(found != [name] for name, found in self.originals.items())


class AttributeNames(NamedTuple):
    """An attribute's names. `original` is TEI's, or else its own. `filters` are those of its equivs."""

    original: str
    values: ValueNames
    is_list: bool
    filters: list[str]


class ElementNames(NamedTuple):
    """`original` is None for an element that TEI has no name for. `remarks` tell of equivs not applied.

    `attributes` are by their names in documents, of which a faulty ODD may give one to several.
    """

    key: str
    original: str | None
    attributes: dict[str, list[AttributeNames]]
    content: ValueNames
    remarks: list[Message]


class Renamings:
    """TEI's names for those of a customisation. The project's own additions keep theirs."""

    def __init__(self, customisation: Customisation, tei_all: Customisation) -> None:
        self._schema = schema = customisation.schema
        self._tei = tei = tei_all.schema
        self._tei_names = {key: join(*tei.name_of(s)) for key, s in tei.specs.items() if s.kind == "element"}
        elements = [spec for spec in schema.specs.values() if spec.kind == "element"]
        self._keys: dict[str, list[str]] = defaultdict(list)
        for spec in elements:
            self._keys[join(*schema.name_of(spec))].append(spec.key)
        # Documents may have been written for the schema in another of its languages.
        taken = {*self._keys, *self._tei_names.values()}
        for spec in elements:
            for name in _translations(schema.name_of(spec).namespace, spec.alt_idents) - taken:
                self._keys[name].append(spec.key)
        self._children = cache(lambda key: children_of(schema, key))
        self._has_wildcard = cache(lambda key: has_wildcard(schema, key))
        self._names = cache(self._names_of)

    def describes(self, root: str) -> bool:
        """Whether a file with this root is of the customisation's kind."""
        return root in self._keys or split(root)[0] in (TEI, self._schema.namespace)

    def elements(self, name: str, parent: str | None) -> list[ElementNames]:
        """The declarations that an element may have, inside that with the key `parent`."""
        keys = self._keys.get(name, [])
        if len(keys) > 1 and parent:
            keys = [key for key in keys if key in self._children(parent)] or keys
        return list(map(self._names, keys))

    def is_foreign(self, name: str, parent: str | None) -> bool:
        """Whether it stands where any markup may, as in xenoData, and so is none of the ODD's."""
        if not (parent and self._has_wildcard(parent)):
            return False
        return self._children(parent).isdisjoint(self._keys.get(name, ()))

    def _names_of(self, key: str) -> ElementNames:
        spec, remarks = self._schema.specs[key], []
        shown = f"<{self._schema.name_of(spec).local}>"
        remarks += [say("convert.filter", name=shown, filter=each) for each in _filters(spec.docs)]
        actions = {each.action for each in self._schema.touches_of(key, "spec")}
        is_of_tei = self._is_of_tei(spec, actions)
        originals: list[str] = []
        for equiv in spec.docs.all("equiv") if "add" in actions or not is_of_tei else ():
            if named := self._named_by(equiv):
                if predicate := equiv.get("predicate"):
                    remarks.append(say("convert.predicate", name=shown, predicate=predicate))
                elif named not in originals:
                    originals.append(named)
        if len(originals) > 1:
            remarks.append(say("convert.several-equivalents", name=shown, names=originals))
        original = originals[0] if len(originals) == 1 else spec.ident if is_of_tei else None
        attributes: dict[str, list[AttributeNames]] = defaultdict(list)
        in_force = self._schema.attributes[key].by_key.values()
        for each in in_force:
            attributes[join(*each.name)].append(self._attribute(each, original))
        taken = {*attributes, *(join(*each.definition.key) for each in in_force)}
        for each in in_force:
            for name in _translations(each.name.namespace, each.definition.alt_idents) - taken:
                attributes[name].append(self._attribute(each, original))
        content = self._values(spec.content) if original else ValueNames()
        return ElementNames(key, original and self._tei_names[original], dict(attributes), content, remarks)

    def _is_of_tei(self, spec: Spec, actions: set[str]) -> bool:
        """A new element in another namespace may share its ident with one of TEI's."""
        if spec.ident not in self._tei_names:
            return False
        if self._schema.name_of(spec).namespace == split(self._tei_names[spec.ident])[0]:
            return True
        if actions & {"add", "replace"}:
            return "add" not in actions
        # A compiled ODD no longer says what it added.
        return spec.places[0].is_in_release or spec.module == self._tei.specs[spec.ident].module

    def _named_by(self, equiv: Element) -> str | None:
        """The TEI element. Beside a filter, the name is that of a procedure; beside a URI, it is of that."""
        uri = token(equiv, "uri")
        if token(equiv, "filter") or (uri and not _OF_TEI.match(uri)):
            return None
        page = _REFERENCE_PAGE.search(uri or "")
        names = ((token(equiv, "name") or "").removeprefix("tei:"), page and page[1])
        return next((name for name in names if name in self._tei_names), None)

    def _attribute(self, attribute: Attribute, element: str | None) -> AttributeNames:
        definition, tei = attribute.definition, self._tei
        holders = [element] if element else []
        holders += [attribute.origin] if self._schema.specs[attribute.origin].kind == "atts" else []
        filters = _filters(definition.docs)
        if not any(definition.key in tei.attributes[key].by_key for key in holders if key in tei.attributes):
            return AttributeNames(join(*attribute.name), ValueNames(), False, filters)
        datatype, own = definition.datatype, definition.values
        typed = None if not datatype or (own and own.type == "closed") else datatype.pattern
        is_list = datatype is not None and datatype.most != 1
        return AttributeNames(join(*definition.key), self._values(own, typed), is_list, filters)

    def _values(self, *patterns: Pattern | None) -> ValueNames:
        parts = (part for pattern in patterns for part in parts_of(self._schema, pattern))
        items = (item for part in parts if isinstance(part, ValList) for item in part.items)
        return ValueNames(
            (self._schema.settings.renamed(item.ident, item.alt_idents), item) for item in items
        )


def _translations(namespace: str, alt_idents: AltIdents) -> set[str]:
    return {join(namespace, name) for _, name in alt_idents if ":" not in name}


def _filters(docs: Docs) -> list[str]:
    return [named for equiv in docs.all("equiv") if (named := token(equiv, "filter"))]

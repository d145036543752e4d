"""Write out a document that shows a widening, and check it against both grammars."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import chain, islice

from lxml import etree

from teilint.conformance.compare.filling import AttributeItem, Child, Item
from teilint.conformance.compare.widening import Route, Sides, Widening
from teilint.conformance.values.comparison import texts_of
from teilint.documents import parse
from teilint.findings import TeilintError
from teilint.namespaces import XML, XML_ID, split
from teilint.relaxng.engine.states import id_type_of
from teilint.relaxng.engine.validate import Validator
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import Pattern
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.resources.plain_xml import new_element

_MAX_ELEMENTS = 5_000


class _TooLarge(Exception):
    pass


class Witnesses:
    """Makes the documents that prove widenings. `theirs` is the grammar that must refuse them."""

    def __init__(self, sides: Sides, theirs: Grammar) -> None:
        self.sides = sides
        self._mine = Validator(Grammar(sides.mine.grammar.table))
        self._theirs = Validator(Grammar(theirs.table))
        self._resolver = Resolver(NO_FILES)

    def first(self, widenings: Iterable[Widening]) -> str | None:
        """The first document found that one grammar accepts and the other refuses, or None."""
        return next(filter(None, map(self._of, widenings)), None)

    def _of(self, widening: Widening) -> str | None:
        try:
            draft = _Draft(self.sides, widening)
        except (_TooLarge, ValueError):
            return None
        for root in chain([draft.root], draft.variants()):
            try:
                text = _written(root)
                document = parse(Resource("witness.xml", text.encode()), self._resolver, xinclude=False)
            except (TeilintError, ValueError):
                continue
            if not self._mine.validate(document, 1).findings and self._theirs.validate(document, 1).findings:
                return text
        return None


def _written(root: etree._Element) -> str:
    """With the root's namespace as the default one, unless some element has none."""
    spaces = {split(str(element.tag))[0] for element in root.iter()}
    default = "" if "" in spaces else split(str(root.tag))[0]
    prefixed = (spaces - {default}) | {
        split(str(name))[0] for element in root.iter() for name in element.attrib
    }
    prefixes: dict[str | None, str] = {None: default} if default else {}
    prefixes |= {f"ns{n}": namespace for n, namespace in enumerate(sorted(prefixed - {"", XML}), 1)}
    top = new_element(root.tag, dict(root.attrib), prefixes)
    top.text = root.text
    top.extend(deepcopy(child) for child in root)
    return etree.tostring(top, encoding="unicode", pretty_print=True)


class _Draft:
    def __init__(self, sides: Sides, widening: Widening) -> None:
        self.filling = sides.filling
        self.difference = difference = widening.difference
        self.ids: list[str] = []
        self.references: list[tuple[etree._Element, str]] = []
        self.size = 0
        self.subject = inner = self._element(widening.route.name, difference.items, None, difference.rest)
        route: Route = widening.route
        while route.parent is not None:
            inner = self._element(route.parent.name, route.descent.items, inner, route.descent.rest)
            route = route.parent
        self.root = inner
        for element, name in self.references:
            element.set(name, self.ids[0] if self.ids else "a1")

    def _element(
        self, name: str, items: Sequence[Item], inner: etree._Element | None, rest: Pattern
    ) -> etree._Element:
        self.size += 1
        if self.size > _MAX_ELEMENTS:
            raise _TooLarge
        element = new_element(name)
        for item in (*items, *([] if inner is None else [inner]), *self.filling.items(rest)):
            if isinstance(item, AttributeItem):
                element.set(item.name, self._value(item) if item.value is None else item.value)
                if item.value is None and id_type_of(item.pattern) in ("IDREF", "IDREFS"):
                    self.references.append((element, item.name))
            elif isinstance(item, Child):
                element.append(self._element(item.name, (), None, self.filling.grammar.content(item.element)))
            elif not isinstance(item, str):
                element.append(item)
            elif len(element):
                element[-1].tail = item
            else:
                element.text = item
        return element

    def _value(self, attribute: AttributeItem) -> str:
        sample = self.filling.sample(attribute.pattern) or ""
        if id_type_of(attribute.pattern) != "ID":
            return sample
        derivatives = self.filling.derivatives
        changed = (f"{stem}{n}" for n in range(len(self.ids) + 2) for stem in (sample, sample[:-1]))
        texts = chain(
            islice(texts_of(attribute.pattern, derivatives), 1),
            changed,
            texts_of(attribute.pattern, derivatives),
        )
        fresh = (t for t in texts if t not in self.ids and derivatives.accepts_text(attribute.pattern, t))
        self.ids.append(next(fresh, sample))
        return self.ids[-1]

    def variants(self) -> Iterator[etree._Element]:
        """For what spans elements: a target for references, and an identifier that is used twice."""
        if self.references:
            yield from self._with_attribute(XML_ID, "a1")
        if self.difference.kind == "identifier":
            name = self.difference.name
            yield from self._with_attribute(name, self.subject.get(name, ""))
            for twin in (self.subject, *self.subject.iterancestors()):
                if (parent := twin.getparent()) is not None:
                    twin.addnext(copy := deepcopy(twin))
                    yield self.root
                    parent.remove(copy)

    def _with_attribute(self, name: str, value: str) -> Iterator[etree._Element]:
        for element in islice(self.root.iter(), 40):
            if name not in element.attrib:
                element.set(name, value)
                yield self.root
                del element.attrib[name]

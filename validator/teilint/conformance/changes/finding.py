"""What one grammar accepts and another refuses: a change for each name, form and cause."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from teilint.conformance.changes.wording import FORMS, Statement
from teilint.conformance.compare.copies import wildcard_copies
from teilint.conformance.compare.filling import EXAMPLE_NAMESPACE, Child
from teilint.conformance.compare.inclusion import Comparison
from teilint.conformance.compare.widening import ATTRIBUTE_KINDS, Pair, Sides, Widening
from teilint.conformance.compare.witness import Witnesses
from teilint.conformance.results import Change
from teilint.conformance.wording import Names, example
from teilint.namespaces import split
from teilint.relaxng.engine.derivatives import ByName, Leaves
from teilint.relaxng.engine.states import States
from teilint.relaxng.grammar import Grammar
from teilint.relaxng.patterns import ELEMENT, LIST, VALUE, Pattern, leaves

_MAX_ATTEMPTS = 4

# Given a kind, a name and the element that holds it: the class or datatype that causes the change.
CauseOf = Callable[[str, str, str], str | None]


class _Key(NamedTuple):
    """The widenings of one change differ only in their holder. `name` is empty where that is the subject."""

    form: str
    kind: str
    name: str = ""
    details: tuple[str, ...] = ()
    cause: str = ""
    wanted: tuple[str, ...] = ()


def names_for(grammar: Grammar, prefixes: dict[str, str]) -> Names:
    usual = Counter(split(name)[0] for name in grammar.elements_by_name).most_common(1)
    return Names(prefixes, usual[0][0] if usual else "")


def only_accepted_by(
    first: Grammar,
    second: Grammar,
    *,
    is_gain: bool = False,
    names: Names | None = None,
    cause_of: CauseOf | None = None,
) -> list[Change]:
    """The changes by which `first` accepts more, elements first. It `is_gain` if `first` is the newer."""
    sides, names = Sides(Grammar(first.table), Grammar(second.table)), names or names_for(first, {})
    groups: dict[_Key, dict[str, Widening]] = {}
    for key, holder, widening in _Sorter(sides, names, cause_of).sorted():
        groups.setdefault(key, {}).setdefault(holder, widening)
    witnesses, changes = Witnesses(sides, second), []
    for key in sorted(
        groups, key=lambda key: (FORMS.index(key.form), key.name, key.details, key.cause, key.wanted)
    ):
        holders = sorted(filter(None, groups[key]), key=names.element)
        label = (
            (names.attribute if key.kind in ATTRIBUTE_KINDS else names.element)(key.name) if key.name else ""
        )
        statement = Statement(
            key.form,
            is_gain,
            (label,),
            tuple(map(names.element, holders)),
            key.details,
            (key.cause,) if key.cause else (),
        )
        witness = witnesses.first(list(groups[key].values())[:_MAX_ATTEMPTS])
        name = label or next(iter(statement.holders), "*")
        kind = key.kind if witness else "undetermined"
        changes.append(Change(kind, name, statement, witness, key.name, tuple(holders), key.wanted))
    return changes


class _Sorter:
    """Says which change each widening belongs to, and in which elements."""

    def __init__(self, sides: Sides, names: Names, cause_of: CauseOf | None) -> None:
        self._sides = sides
        self._names = names
        self._cause_of = cause_of
        self._comparison = Comparison(sides)
        self._widenings = self._comparison.widenings()
        self._copies = wildcard_copies(sides.mine.grammar)
        self._absent = {each.difference.name for each in self._widenings if each.difference.kind == "element"}
        self._their_children = cache(self._children_of)
        self._holders = cache(self._named_holders)

    def sorted(self) -> Iterator[tuple[_Key, str, Widening]]:
        for widening in self._widenings:
            route, kind = widening.route, widening.difference.kind
            if not self._is_any(route.element):
                if key := self._of_named(widening):
                    yield key, "" if kind in ("element", "root") else route.name, widening
            elif route.parent is None:
                yield _Key("any-root", "root", "", _namespace_phrase(route.name)), "", widening
            elif kind != "element":  # That the other grammar lacks it is told of the element that holds it.
                for holder in self._holders(route.descent.pair) or [route.parent.name]:
                    yield _Key("wildcard-content", kind if kind == "ambiguity" else "child"), holder, widening

    def _is_any(self, element: Pattern) -> bool:
        return element.payload.names.is_wildcard or element in self._copies

    def _named_holders(self, pair: Pair) -> list[str]:
        """The nearest elements that have a name of their own."""
        queue = [pair]
        found: dict[str, None] = {}
        for each in queue:
            for parent in self._comparison.parents.get(each, ()):
                if not self._is_any(parent.child.element):
                    found[parent.child.name] = None
                elif parent not in queue:
                    queue.append(parent)
        return list(found)

    def _children_of(self, declarations: Leaves) -> ByName:
        contents = map(self._sides.theirs.grammar.content, declarations)
        return ByName.of([leaf for content in contents for leaf in leaves(content) if leaf.kind is ELEMENT])

    def _of_named(self, widening: Widening) -> _Key | None:
        difference, names = widening.difference, self._names
        kind, name, details = difference.kind, difference.name, difference.details
        cause = (self._cause_of and self._cause_of(kind, name, widening.route.name)) or ""
        match kind:
            case "element":
                lacks_namespace = names.default and not split(name)[0]
                return _Key(kind, kind, name, (" in no namespace",) if lacks_namespace else ())
            case "child":
                return self._of_child(widening, cause)
            case "missing-child":
                elements = tuple(f"<{each}>" for each in names.elements(details))
                return _Key(kind, kind, "", elements or ("further content",), wanted=details)
            case "missing-attribute" | "attribute-combination":
                others = tuple(f"@{each}" for each in names.attributes(details))
                return _Key(kind, kind, name, others or ("some further attribute",), wanted=details)
            case "attribute" if name not in _attributes(self._sides.mine, [widening.route.element]):
                return _Key("any-attribute", kind, "", _namespace_phrase(name))
            case "value" if details and (values := self._new_list(widening)):
                return _Key("value-list", kind, name, values, cause)
            case "value" | "content":
                examples = tuple(str(example(text)) for text in details)
                return _Key(kind if details else f"some-{kind}", kind, name, examples, cause)
        return _Key(kind, kind, "" if kind == "ambiguity" else name, (), cause)

    def _of_child(self, widening: Widening, cause: str) -> _Key | None:
        name, last = widening.difference.name, widening.difference.items[-1]
        is_elsewhere = self._their_children(widening.route.descent.pair.others).matching(name)
        if isinstance(last, Child) and self._is_any(last.element):
            form = "wildcard-place" if is_elsewhere else "wildcard"
            kind = "element" if name in self._absent else "child"
            return _Key(form, kind, "", _namespace_phrase(name), wanted=split(name)[:1])
        if name in self._absent:
            return None
        return _Key("place" if is_elsewhere else "child", "child", name, (), cause)

    def _new_list(self, widening: Widening) -> tuple[str, ...]:
        """The values of a closed list that only they have, which say more than one that it refuses."""
        name, (child, others) = widening.difference.name, widening.route.descent.pair
        mine = _closed_list(_attributes(self._sides.mine, [child.element]).get(name, []))
        theirs = _closed_list(_attributes(self._sides.theirs, others).get(name, []))
        return () if mine else tuple(str(example(text)) for text in theirs)


def _attributes(side: States, elements: Iterable[Pattern]) -> dict[str, list[Pattern]]:
    return side.derivatives.attributes(side.grammar.builder.choice(map(side.grammar.content, elements))).named


def _closed_list(attributes: list[Pattern]) -> list[str]:
    """The attributes' values; empty unless they take only listed ones, singly or several."""
    options = [leaf for attribute in attributes for leaf in leaves(attribute.parts[0])]
    words = [word for each in options for word in (leaves(each.parts[0]) if each.kind is LIST else [each])]
    return [*{each.payload.text: None for each in words}] if all(each.kind is VALUE for each in words) else []


def _namespace_phrase(name: str) -> tuple[str]:
    """The name is only an example of those that a wildcard admits, and so may its namespace be."""
    namespace = split(name)[0]
    if namespace.startswith(EXAMPLE_NAMESPACE):
        return ("in a foreign namespace",)
    return (f"in the namespace {namespace}" if namespace else "in no namespace",)

"""Which change of a grammar an error in a document comes from."""

from collections.abc import Iterator, Sequence

from lxml.etree import _Element

from teilint.conformance.results import Change
from teilint.findings import Diagnostic
from teilint.namespaces import split

# The forms of change, the name and the holder that would explain an error. None stands for any name.
_Guess = tuple[tuple[str, ...], str | None, str]
_WILDCARDS = ("wildcard", "wildcard-place")
# The number of a change, and the label of the holder in which a document meets it.
Hit = tuple[int, str]


class Attribution:
    def __init__(self, changes: Sequence[Change]) -> None:
        self._hits: dict[tuple[str, str | None, str], list[Hit]] = {}
        for number, change in enumerate(changes):
            said = change.statement
            for holder, label in list(zip(change.holders, said.holders, strict=True)) or [("", "")]:
                for name in (change.subject, None):
                    self._hits.setdefault((said.form, name, holder), []).append((number, label))
        self._changes = changes

    def of(self, error: Diagnostic, element: _Element, attribute: str | None) -> list[Hit]:
        """The changes that explain an error at `element` and `attribute`; perhaps none."""
        for forms, name, holder in _guesses(error, element, attribute or ""):
            if hits := [hit for form in forms for hit in self._hits.get((form, name, holder), ())]:
                return [hit for hit in hits if self._fits(hit, element)] or hits
        return []

    def removed_within(self, element: _Element) -> Iterator[tuple[Hit, _Element]]:
        """The validator says nothing of the unknown elements inside one that it refuses."""
        for inner in element.iterdescendants("*"):
            yield from ((hit, inner) for hit in self._hits.get(("element", str(inner.tag), ""), ()))

    def _fits(self, hit: Hit, element: _Element) -> bool:
        """Of several changes to one element, those of which this one is a case."""
        change = self._changes[hit[0]]
        match change.statement.form:
            case "missing-attribute":
                return not any(name in element.attrib for name in change.wanted)
            case "missing-child":
                return not any(child.tag in change.wanted for child in element)
            case "wildcard" | "wildcard-place":
                return split(str(element.tag))[0] in change.wanted
        return True


def _guesses(error: Diagnostic, element: _Element, attribute: str) -> Iterator[_Guess]:
    """The likeliest first."""
    name, parent = str(element.tag), element.getparent()
    around = "" if parent is None else str(parent.tag)
    match error.rule:
        case "wrong-root":
            yield ("element", "root"), name, ""
            yield ("any-root",), None, ""
        case "element-not-allowed":
            yield ("element",), name, ""
            yield ("child", "place"), name, around
            yield _WILDCARDS, None, around
        case "element-missing" if error.wording.key == "element-missing.before":
            yield ("place",), name, around
            yield ("missing-child",), None, around
        case "element-missing":
            yield ("missing-child",), None, name
        case "text-not-allowed" | "invalid-content":
            yield ("text", "content", "some-content"), None, name
        case "attribute-not-allowed":
            yield ("attribute", "attribute-combination"), attribute, name
            yield ("any-attribute",), None, name
            yield ("attribute-combination",), None, name  # Whichever comes second is refused.
        case "attribute-missing":
            yield ("missing-attribute",), None, name
        case "invalid-value":
            yield ("value", "value-list", "some-value"), attribute, name
        case "duplicate-id" | "unknown-id":
            yield ("identifier",), attribute, name
    for each in element.iterancestors():
        yield ("wildcard-content",), None, str(each.tag)
    yield ("ambiguity",), None, name
    yield ("ambiguity",), None, around

"""The values that may be written in an attribute, or as an element's text."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from teilint.assist.completion.attributes import in_start_tag
from teilint.assist.completion.feeding import value_context
from teilint.assist.completion.identifiers import PointerFinder
from teilint.assist.completion.situation import GrammarGuide, Situation
from teilint.assist.completion.suggestion import Suggestion, SuggestionKind, Suggestions
from teilint.documents.differences import Replacement
from teilint.documents.scan import tags
from teilint.documents.scan.tags import TagAttribute, TextElement
from teilint.escaping import escaped_attribute
from teilint.links.syntax import NO_POINTERS
from teilint.relaxng.engine.value_options import ValueOptions
from teilint.relaxng.patterns import NOT_ALLOWED

# URIs that seldom lead to an element. They get pointers only after a #.
_NO_POINTERS = (*NO_POINTERS, "url")


class ValueSlot(NamedTuple):
    """What a new value replaces, what is `typed` of that, and the other tokens of a list."""

    start: int
    end: int
    typed: str
    others: Sequence[str] = ()
    quote: str = '"'
    opening: str = ""
    closing: str = ""

    @classmethod
    def of(cls, situation: Situation, attribute: TagAttribute, *, is_list: bool) -> "ValueSlot":
        (_, text, offset), place = situation.cursor, situation.place
        first, last, quote = attribute.value_start, attribute.value_end, place.quote or '"'
        # An editor's change cannot span lines.
        by_token = is_list or any(each in text[first:last] for each in "\r\n")
        start, end = (place.start, place.end) if by_token else (first, last)
        others = tags.attribute_value(f"{text[first:start]} {text[end:last]}").split()
        slot = cls(start, end, tags.attribute_value(text[start:offset]), others, quote)
        if place.quote and text.startswith(quote, last) and text.find("<", first, last) < 0:
            return slot
        # Until the value is closed, what follows the cursor may be the writer's text.
        return slot._replace(end=offset, opening="" if place.quote else quote, closing=quote)

    def suggestion(
        self, kind: SuggestionKind, value: str, detail: str = "", description: str = ""
    ) -> Suggestion:
        written = self.opening + escaped_attribute(value, self.quote) + self.closing
        return Suggestion(kind, value, Replacement(self.start, self.end, written), detail, description)


def attribute_values(
    situation: Situation, element: TextElement, attribute: TagAttribute, identifiers: PointerFinder
) -> Suggestions:
    name = tags.expanded(attribute.name, element.namespaces, is_attribute=True)
    before = tags.attribute_value(
        situation.cursor.text[attribute.value_start : situation.place.start]
    ).split()
    options: list[tuple[GrammarGuide, ValueOptions]] = []
    for guide in in_start_tag(situation, element, attribute):
        if (pattern := guide.matcher.attribute_value(name)) is not NOT_ALLOWED:
            derivatives = guide.matcher.states.derivatives
            options.append(
                (guide, ValueOptions(pattern, derivatives, before, value_context(element.namespaces)))
            )
    datatypes = {datatype for _, each in options for datatype in each.datatypes}
    slot = ValueSlot.of(situation, attribute, is_list=all(each.is_list for _, each in options))
    found = [each for pair in options for each in _listed(*pair, element.name, name, slot)]
    complete = True
    is_reference = not datatypes.isdisjoint(("IDREF", "IDREFS"))
    if is_reference or "#" in slot.typed or ("anyURI" in datatypes and name not in _NO_POINTERS):
        pointers, complete = _pointers(situation, slot, identifiers, is_reference)
        found += pointers
    accepted: dict[str, Suggestion] = {}
    for each in found:
        if each.label not in slot.others and all(option.accepts(each.label) for _, option in options):
            accepted.setdefault(each.label, each)
    return Suggestions(sorted(accepted.values(), key=lambda each: each.is_deprecated), complete)


def _listed(
    guide: GrammarGuide, options: ValueOptions, element: str, attribute: str, slot: ValueSlot
) -> Iterator[Suggestion]:
    suggested = guide.descriptions.suggested(element, attribute)
    descriptions = guide.descriptions.of_values(guide.matcher.current, attribute) | suggested
    for value in filter(None, [*options.listed, *suggested]):
        suggestion = slot.suggestion("value", value, description=descriptions.get(value, ""))
        yield suggestion._replace(is_deprecated=(element, attribute, value) in guide.deprecations.notices)


def _pointers(
    situation: Situation, slot: ValueSlot, identifiers: PointerFinder, is_reference: bool
) -> Suggestions:
    """A reference is a bare identifier."""
    context, sign = situation.context, "#" if is_reference else ""
    known = identifiers.pointers(context.project, situation.cursor, sign + slot.typed, whole=context.whole)
    found = []
    for pointer in known.pointers:
        value = pointer.written.removeprefix(sign)
        suggestion = slot.suggestion(
            "pointer", value, pointer.label, f"<{pointer.element}> {pointer.label}".strip()
        )
        found.append(suggestion._replace(sought_by=f"{value} {pointer.label}".strip()))
    return Suggestions(found, known.complete)


def content_values(situation: Situation) -> list[Suggestion]:
    """The values for an element whose text is one of a list."""
    (_, text, offset), place = situation.cursor, situation.place
    typed = [g for g in situation.guides if g.matcher.content_value() is not NOT_ALLOWED]
    if not typed:
        return []
    first = max(text.rfind(each, 0, offset) for each in ">\r\n") + 1
    start = offset - len(text[first:offset].lstrip())
    context = value_context(place.namespaces)
    options = [
        ValueOptions(g.matcher.content_value(), g.matcher.states.derivatives, (), context) for g in typed
    ]
    if options[0].is_list:
        start = max(start, text.rfind(" ", start, offset) + 1)
    slot = ValueSlot(start, offset, text[start:offset])
    found: dict[str, Suggestion] = {}
    for guide, option in zip(typed, options, strict=True):
        descriptions = guide.descriptions.of_content(guide.matcher.current)
        for value in filter(None, option.listed):
            if all(each.accepts(value) for each in options):
                found.setdefault(
                    value, slot.suggestion("value", value, description=descriptions.get(value, ""))
                )
    return list(found.values())

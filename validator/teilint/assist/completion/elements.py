"""The elements and the end tag that may come at the cursor."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from teilint.assist.completion.situation import Situation
from teilint.assist.completion.spelling import TagSpeller
from teilint.assist.completion.suggestion import Suggestion
from teilint.documents.differences import Replacement
from teilint.documents.scan import tags
from teilint.documents.scan.tags import TextToken

_BARE_ENDING = re.compile(r"[ \t]*+/?>")
_LAST_WORD = re.compile(r"(?<![\w:.&#-])\w[\w:.-]*+\Z")


class _NameSlot(NamedTuple):
    """What a new element replaces. In a tag that `exists`, only its name and that of its `end_tag` change."""

    start: int
    end: int
    exists: bool = False
    end_tag: TextToken | None = None


def after_bracket(situation: Situation) -> list[Suggestion]:
    """The suggestions after a <. The end tag leads if the open element is complete and has none yet."""
    slot = _slot_in_tag(situation)
    elements = _elements(situation, slot, "")
    if slot.exists or not (ancestors := situation.place.ancestors):
        return elements
    name = ancestors[-1].tag.name
    end_tag = Suggestion("end-tag", f"/{name}", Replacement(slot.start, slot.end, f"/{name}>"))
    is_complete = all(guide.matcher.state.complete for guide in situation.guides)
    leads = is_complete and not _has_end_tags(situation, name, situation.cursor.offset)
    return [end_tag, *elements] if leads else [*elements, end_tag]


def in_text(situation: Situation) -> list[Suggestion]:
    """The elements for a place in text. A word that is being typed begins a name, but not in prose."""
    _, text, offset = situation.cursor
    word = _LAST_WORD.search(text, max(offset - 100, 0), offset)
    if word and any(guide.matcher.allows_text for guide in situation.guides):
        return []
    return _elements(situation, _NameSlot(word.start() if word else offset, offset), "<")


def in_end_tag(situation: Situation) -> list[Suggestion]:
    (_, text, offset), place = situation.cursor, situation.place
    if not place.ancestors:
        return []
    name = place.ancestors[-1].tag.name
    # Until the tag has its >, what follows the cursor is the writer's text.
    is_finished = _BARE_ENDING.match(text, place.end)
    edit = (
        Replacement(place.start, place.end, name)
        if is_finished
        else Replacement(place.start, offset, f"{name}>")
    )
    return [Suggestion("end-tag", name, edit)]


def _has_end_tags(situation: Situation, name: str, start: int, more: int = 0) -> bool:
    """Whether each open element of that name has its end tag after `start`, with `more` to spare."""
    text, depth = situation.cursor.text, sum(each.tag.name == name for each in situation.place.ancestors)
    return tags.end_tag_of(text, name, start, len(text), depth + more) is not None


def _slot_in_tag(situation: Situation) -> _NameSlot:
    (_, text, offset), place = situation.cursor, situation.place
    ending = _BARE_ENDING.match(text, place.end)
    if place.element and place.element.attributes:
        after = place.element.tag.end if place.element.tag.kind == "start" else None
    elif ending:
        after = None if ending[0].endswith("/>") else ending.end()
    else:
        return _NameSlot(place.start, offset)  # What follows the cursor is the writer's text.
    end_tag = None if after is None else _own_end_tag(situation, after)
    if ending and not end_tag:
        return _NameSlot(place.start, ending.end())
    return _NameSlot(place.start, place.end, True, end_tag)


def _own_end_tag(situation: Situation, start: int) -> TextToken | None:
    """The next one on this level, under whatever name, unless an open element needs it."""
    end_tag = next(
        (token for token in tags.siblings(situation.cursor.text, start) if token.kind == "end"), None
    )
    return end_tag if end_tag and _has_end_tags(situation, end_tag.name, end_tag.start, 1) else None


def _elements(situation: Situation, slot: _NameSlot, bracket: str) -> list[Suggestion]:
    if situation.is_outside_root and any(token.name for token in situation.place.levels[0].content):
        return []
    uses = situation.uses()
    found = list(_unsorted(situation, slot, bracket))
    return sorted(
        found,
        key=lambda each: (each.is_deprecated, not each.detail, -uses[each.label], each.label.casefold()),
    )


def _unsorted(situation: Situation, slot: _NameSlot, bracket: str) -> Iterator[Suggestion]:
    (_, text, offset), place = situation.cursor, situation.place
    namespaces = place.namespaces if slot.exists else place.levels[-1].namespaces
    keep_default = bool(slot.exists and place.element and place.element.get("xmlns") is not None)
    required = {name for guide in situation.guides for name in guide.matcher.required_elements()}
    for name, guide in sorted(situation.elements().items()):
        speller = TagSpeller(namespaces, guide.descriptions.prefixes, text[slot.start : offset])
        if not speller.suits_typed(name):
            continue
        written = speller.element(name, is_root=situation.is_outside_root, keep_default=keep_default)
        if slot.exists:
            new = written + speller.declarations
        else:
            new = bracket + speller.template(written, guide.skeletons.of(name, guide.matcher))[1:]
        yield Suggestion(
            "element",
            written,
            Replacement(slot.start, slot.end, new),
            "expected next" if name in required else "",
            guide.descriptions.of_element(guide.matcher.declarations(name)),
            is_deprecated=(name, None, None) in guide.deprecations.notices,
            also=Replacement(slot.end_tag.start, slot.end_tag.end, f"</{written}>") if slot.end_tag else None,
        )

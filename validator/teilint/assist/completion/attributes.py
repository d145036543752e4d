"""The attributes that a start tag may still be given."""

from teilint.assist.completion.feeding import feed_attributes
from teilint.assist.completion.situation import GrammarGuide, Situation
from teilint.assist.completion.spelling import TagSpeller
from teilint.assist.completion.suggestion import BLANK, Suggestion
from teilint.documents.differences import Replacement
from teilint.documents.scan import tags
from teilint.documents.scan.tags import TagAttribute, TextElement
from teilint.relaxng.messages.offers import names_of
from teilint.relaxng.patterns import NOT_ALLOWED


def in_start_tag(situation: Situation, element: TextElement, but: TagAttribute | None) -> list[GrammarGuide]:
    """The guides, after all of the tag's attributes but the one that is being written."""
    guides = [guide._replace(matcher=guide.matcher.fork()) for guide in situation.guides]
    for guide in guides:
        guide.matcher.start_tag(element.name)
        feed_attributes(guide.matcher, element, but.start if but else -1)
    return guides


def attributes(situation: Situation, element: TextElement) -> list[Suggestion]:
    (_, text, offset), place = situation.cursor, situation.place
    # At the very start of an attribute, another is put before it.
    renamed = place.attribute if offset > place.start else None
    end = place.end if renamed else offset
    gap = "" if renamed or text[offset : offset + 1] in " \t\r\n/><" else " "
    others = (each.name for each in element.attributes if each != renamed)
    given = {tags.expanded(name, element.namespaces, is_attribute=True) for name in others}
    guides = in_start_tag(situation, element, renamed)
    required = {name for g in guides for step in g.matcher.required_attributes() for name in names_of(step)}
    found: dict[str, Suggestion] = {}
    for guide in guides:
        descriptions = guide.descriptions.of_attributes(guide.matcher.current)
        for name in guide.matcher.attributes() - given - found.keys():
            speller = TagSpeller(element.namespaces, guide.descriptions.prefixes, text[place.start : offset])
            is_allowed = all(each.matcher.attribute_value(name) is not NOT_ALLOWED for each in guides)
            if is_allowed and speller.suits_typed(name):
                written = speller.attribute(name)
                new = f"{speller.declarations} {written}".lstrip() + ("" if renamed else f'="{BLANK}"{gap}')
                found[name] = Suggestion(
                    "attribute",
                    written,
                    Replacement(place.start, end, new),
                    "required" if name in required else "",
                    descriptions.get(name, ""),
                    is_deprecated=(element.name, name, None) in guide.deprecations.notices,
                )
    return sorted(
        found.values(), key=lambda each: (not each.detail, each.is_deprecated, each.label.casefold())
    )

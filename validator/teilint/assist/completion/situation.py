"""Where the cursor is in each grammar that applies."""

from collections import Counter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from teilint.assist.completion.descriptions import SchemaDescriptions
from teilint.assist.completion.expansions import Expansions
from teilint.assist.completion.feeding import TextFeeder
from teilint.assist.editing.buffers import Cursor, text_of
from teilint.assist.editing.context import EditingContext
from teilint.documents.scan import tags
from teilint.documents.scan.markup import TAG_NAME
from teilint.documents.scan.places import CursorPlace, place_at
from teilint.documents.xinclude.include_element import FALLBACK, INCLUDE
from teilint.namespaces import split
from teilint.relaxng.datatypes.xmlnames import is_ncname
from teilint.relaxng.engine.matcher import EventMatcher
from teilint.relaxng.engine.skeletons import Skeletons
from teilint.schemas.schema import Deprecations, LoadedSchema

# How many characters on each side of the cursor show what the writer uses.
_NEAR = 30_000


class GrammarGuide(NamedTuple):
    """A grammar's `matcher` at the cursor, outside any tag that the cursor is in, and what else it tells."""

    matcher: EventMatcher
    descriptions: SchemaDescriptions
    skeletons: Skeletons
    deprecations: Deprecations


class Situation(NamedTuple):
    cursor: Cursor
    context: EditingContext
    place: CursorPlace
    feeder: TextFeeder
    guides: list[GrammarGuide]

    @property
    def is_outside_root(self) -> bool:
        """Then there is room for one element only. An entity may have any number."""
        inclusions = self.context.inclusions
        return len(self.place.levels) == 1 and not (inclusions and inclusions[0].is_entity)

    def elements(self) -> dict[str, GrammarGuide]:
        """The elements that every grammar allows here, each with the first grammar that names it."""
        found: dict[str, GrammarGuide] = {}
        for guide in self.guides:
            others = [each.matcher for each in self.guides if each is not guide]
            for name in guide.matcher.elements():
                if all(other.allows(name) for other in others):
                    found.setdefault(name, guide)
        if self.guides and all(guide.matcher.expects_wildcard for guide in self.guides):
            for name in self._names_near():
                if all(guide.matcher.allows(name) for guide in self.guides):
                    found.setdefault(name, self.guides[0])
        return found

    def uses(self) -> Counter[str]:
        """How often each element is used around the cursor, by its name as written."""
        _, text, offset = self.cursor
        return Counter(TAG_NAME.findall(text, max(offset - _NEAR, 0), offset + _NEAR))

    def _names_near(self) -> set[str]:
        """Where the grammar takes any element, these are all that is known."""
        (_, text, offset), namespaces = self.cursor, self.place.levels[-1].namespaces
        names = set()
        for match in TAG_NAME.finditer(text, max(offset - _NEAR, 0), offset + _NEAR):
            if not match.start() < offset <= match.end():
                names.add(tags.element_of(text, tags.token_at(text, match.start()), namespaces).name)
        return {name for name in names - {INCLUDE, FALLBACK} if is_ncname(split(name)[1])}


class Situations:
    """Works out what the grammars allow at a cursor.

    Keep one for as long as the editor runs: it remembers what it has learnt of schemas and includes.
    """

    def __init__(self, *, xinclude: bool) -> None:
        self._expansions = Expansions(xinclude)
        self._of_schema: WeakKeyDictionary[LoadedSchema, tuple[SchemaDescriptions, Skeletons]]
        self._of_schema = WeakKeyDictionary()

    def at(self, cursor: Cursor, context: EditingContext) -> Situation:
        guides, project = self.guides(context), context.project
        namespaces, doctype = tags.NO_DECLARATIONS, None
        way: list[TextFeeder] = []
        for inclusion in reversed(context.inclusions):
            text = text_of(inclusion.path, project.resolver)
            levels = tags.levels_at(text, inclusion.start, namespaces)[0]
            feeder = TextFeeder(inclusion.path, text, levels, project, self._expansions, doctype)
            # A file of which only a part is taken may have any root, which a matcher looks up by its name.
            way = [] if inclusion.pointer else [*way, feeder]
            inherited = (levels[-1].namespaces, feeder.doctype)
            namespaces, doctype = inherited if inclusion.is_entity else (tags.NO_DECLARATIONS, None)
        place = place_at(cursor.text, cursor.offset, namespaces)
        feeder = TextFeeder(cursor.path, cursor.text, place.levels, project, self._expansions, doctype)
        for guide in guides:
            for each in (*way, feeder):
                each.descend(guide.matcher)
        return Situation(cursor, context, place, feeder, guides)

    def guides(self, context: EditingContext) -> list[GrammarGuide]:
        """A guide for each grammar, at the start of a document."""
        guides = []
        for request, schema in context.grammars:
            if schema not in self._of_schema:
                store = context.project.store_for(request)
                self._of_schema[schema] = SchemaDescriptions(request, schema, store), Skeletons()
            assert schema.validator is not None
            matcher = EventMatcher(schema.validator.recovery)
            guides.append(GrammarGuide(matcher, *self._of_schema[schema], schema.deprecations))
        return guides

"""What may be written at the cursor, whatever kind of place that is."""

from teilint.assist.completion import elements, values
from teilint.assist.completion.attributes import attributes
from teilint.assist.completion.identifiers import PointerFinder
from teilint.assist.completion.odd_names import NAMING, OddNames
from teilint.assist.completion.situation import Situations
from teilint.assist.completion.suggestion import Suggestions
from teilint.assist.editing.buffers import Cursor
from teilint.assist.editing.context import EditingContext
from teilint.session.session import Session


class Completer:
    """Suggests what may be written at the cursor. Keep one for as long as the editor runs."""

    def __init__(self, situations: Situations) -> None:
        self._situations = situations
        self._identifiers = PointerFinder()
        self._odd_names = OddNames(self._identifiers.files)

    def at(self, cursor: Cursor, context: EditingContext, session: Session) -> Suggestions:
        situation = self._situations.at(cursor, context)
        kind, element, attribute = situation.place.kind, situation.place.element, situation.place.attribute
        if kind == "element-name":
            return Suggestions(elements.after_bracket(situation))
        if kind == "end-tag":
            return Suggestions(elements.in_end_tag(situation))
        if kind == "text":
            return Suggestions(values.content_values(situation) + elements.in_text(situation))
        if kind == "attribute-name" and element:
            return Suggestions(attributes(situation, element))
        if kind == "attribute-value" and element and attribute:
            if (element.name, attribute.name) in NAMING:
                return Suggestions(self._odd_names.at(situation, element, attribute, session))
            return values.attribute_values(situation, element, attribute, self._identifiers)
        return Suggestions([])

"""What is said of children that are missing, and how to add them."""

from collections import Counter
from collections.abc import Iterator

from lxml.etree import _Element

from teilint.documents import edits
from teilint.documents.names import qualified_name, written_element
from teilint.escaping import escaped_attribute
from teilint.findings import Fix, Message, say
from teilint.namespaces import split
from teilint.relaxng.engine.derivatives import Leaves
from teilint.relaxng.engine.states import State
from teilint.relaxng.messages.offers import Complaint, Offers, names_of, namesakes, shown_element
from teilint.relaxng.patterns import Pattern

Steps = list[list[Pattern]]
_MOST_FIXES = 3


class GapMessages:
    """Messages and fixes for one document's missing children. `steps` are those not yet reported."""

    def __init__(self, offers: Offers) -> None:
        self.offers = offers
        self._ways: dict[tuple[State, Leaves | None, str], list[str] | None] = {}

    def too_early(self, state: State, steps: Steps, child: _Element, parent: _Element) -> Complaint:
        name = str(child.tag)
        wanted = names_of(pattern for step in steps for pattern in step)
        message = say("element-missing.before", element=qualified_name(child), parent=qualified_name(parent))
        message = message.then(
            say("element-missing.must-precede", missing=self._missing(steps, parent, name)),
            self.offers.namespace_advice(child) if namesakes(name, wanted) else None,
        )
        # What comes later is to be moved, and to add it would double it.
        for step in steps:
            if len(names := names_of(step)) == 1 and next(child.itersiblings(*names), None) is not None:
                return Complaint(message)
        goal = frozenset(self.offers.grammar.elements_by_name[name])
        return Complaint(message, self._additions(state, goal, steps, parent, child))

    def incomplete(self, state: State, steps: Steps, element: _Element) -> Complaint:
        message = say("element-missing.incomplete", element=qualified_name(element))
        if missing := self._missing(steps, element):
            message = message.then(say("element-missing.add", missing=missing))
        return Complaint(message, self._additions(state, None, steps, element, None))

    def _missing(self, steps: Steps, near: _Element, beside: str | None = None) -> list[Message]:
        each: Counter[Message] = Counter()
        for step in filter(None, steps):
            elements = self.offers.elements(step, near, beside=beside)
            is_choice = len(self.offers.ranked(step)) > 1
            each[
                say("element-missing.one-of" if is_choice else "element-missing.just", elements=elements)
            ] += 1
        return [
            say("element-missing.times", what=what, count=n) if n > 1 else what for what, n in each.items()
        ]

    def _additions(
        self, state: State, goal: Leaves | None, steps: Steps, parent: _Element, before: _Element | None
    ) -> Iterator[Fix]:
        """A fix for each of the likeliest ways to begin."""
        gap = self.offers.recovery.gap(state, goal)
        if gap is None or not steps or gap.steps != steps:
            return
        for first in self.offers.ranked(steps[0])[:_MOST_FIXES]:
            if (state, goal, first) not in self._ways:
                self._ways[state, goal, first] = self._way(state, goal, first, len(steps))
            if names := self._ways[state, goal, first]:
                title = say(
                    "element-missing.insert", elements=[shown_element(name, parent) for name in names]
                )
                xml = "".join(_empty_element(name, parent) for name in names)
                yield from edits.as_fixes(title, edits.add_child(self.offers.document, parent, xml, before))

    def _way(self, state: State, goal: Leaves | None, first: str, length: int) -> list[str] | None:
        """Children that close the gap. What may come second depends on what is chosen first."""
        states, names = self.offers.states, [first]
        while len(names) <= length:
            state = states.after(state, states.elements_named(state, names[-1]))
            if (gap := self.offers.recovery.gap(state, goal)) is None:
                break
            if not gap.steps:
                return names
            if not (options := self.offers.ranked(gap.steps[0])):
                break
            names.append(options[0])
        return None


def _empty_element(name: str, parent: _Element) -> str:
    namespace, local = split(name)
    written = written_element(name, parent)
    return f"<{written}/>" if written else f'<{local} xmlns="{escaped_attribute(namespace)}"/>'

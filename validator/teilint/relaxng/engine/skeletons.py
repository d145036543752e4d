"""The attributes and children that an element cannot do without."""

from typing import NamedTuple

from teilint.relaxng.engine.derivatives import Leaves
from teilint.relaxng.engine.matcher import EventMatcher
from teilint.relaxng.engine.value_options import ValueOptions
from teilint.relaxng.messages.offers import names_of

# Requirements may multiply at each level, or never end.
_MOST_ELEMENTS = 60


class Skeleton(NamedTuple):
    """An element's required parts. None is left to the writer; without `content` the element is empty."""

    name: str
    attributes: tuple[tuple[str, str | None], ...]
    content: "tuple[Skeleton | None, ...]"
    takes_text: bool
    size: int = 1


def required_attributes(matcher: EventMatcher) -> tuple[tuple[str, str | None], ...]:
    """Gives a start tag what it lacks: of alternatives the first, and a value where there is only one."""
    given: dict[str, str | None] = {}
    while steps := matcher.required_attributes():
        name = next((name for each in steps[0] for name in sorted(names_of([each]) - given.keys())), None)
        if name is None:
            break
        given[name] = ValueOptions(matcher.attribute_value(name), matcher.states.derivatives).sole
        matcher.attribute(name, given[name])
    return tuple(given.items())


class Skeletons:
    """The skeletons of one grammar, each made once."""

    def __init__(self) -> None:
        self._made: dict[tuple[str, Leaves], Skeleton] = {}

    def of(self, name: str, matcher: EventMatcher) -> Skeleton:
        """The skeleton of a child that may come next."""
        key = (name, matcher.declarations(name))
        if key not in self._made:
            inner = matcher.fork()
            inner.start_tag(name)
            attributes = required_attributes(inner)
            inner.start_content()
            is_empty = not inner.recovery.expected(inner.state)
            # An element that requires itself finds this one.
            bare = self._made[key] = Skeleton(
                name, attributes, () if is_empty else (None,), inner.allows_text
            )
            if content := self._children(inner):
                size = 1 + sum(child.size for child in content if child)
                self._made[key] = bare._replace(content=content, size=size)
        return self._made[key]

    def _children(self, matcher: EventMatcher) -> tuple[Skeleton | None, ...]:
        gap, room = matcher.recovery.gap(matcher.state, None), _MOST_ELEMENTS
        content: list[Skeleton | None] = []
        for step in gap.steps if gap else ():
            names = names_of(step)
            child = self.of(min(names), matcher) if len(names) == 1 else None
            if child and child.size <= room:
                room -= child.size
                content.append(child)
            elif content[-1:] != [None]:
                content.append(None)
            leaves = frozenset(step) or matcher.recovery.expected(matcher.state)
            matcher.state = matcher.states.after(matcher.state, leaves)
        return tuple(content)

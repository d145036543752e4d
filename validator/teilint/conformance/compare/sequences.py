"""Compare the children that two contents allow, as automata."""

from collections.abc import Callable, Container

from teilint.conformance.compare.filling import Child, Item, representative_names
from teilint.conformance.compare.widening import Descent, Difference, Kind, Pair, Sides
from teilint.graphs import closure
from teilint.namespaces import split
from teilint.relaxng.engine.derivatives import ONLY_TEXT, Derivatives, Leaves
from teilint.relaxng.engine.recovery import Recovery
from teilint.relaxng.messages.offers import names_of
from teilint.relaxng.patterns import (
    ELEMENT,
    EMPTY,
    GROUP,
    INTERLEAVE,
    NOT_ALLOWED,
    TEXT,
    TYPED,
    Pattern,
    leaves,
)

_MAX_STATES = 20_000


class SequenceComparison:
    """Compares two contents. After a difference it goes on as the validator would, to note each cause once.

    A stray child may stand in for a required one, unless that one's name is `irreplaceable`.
    `holds` guesses whether a pair is included; each pair that is relied on is also among the `descents`.
    """

    def __init__(
        self,
        sides: Sides,
        recovery: Recovery,
        irreplaceable: Container[str],
        holds: Callable[[Pair], bool],
        contents: tuple[Pattern, Pattern],
    ) -> None:
        self.sides = sides
        self.mine = sides.mine.derivatives
        self.theirs = sides.theirs.derivatives
        self.recovery = recovery
        self.irreplaceable = irreplaceable
        self.holds = holds
        self.differences: dict[tuple[Kind, str], Difference] = {}
        self.descents: dict[Pair, Descent] = {}
        self._onward: dict[Pattern, Pattern] = {}
        is_typed = self._compare_whole_text(*contents)
        if not is_typed and _has_many_states(contents[0]) and self._holds_in_any_order(*contents):
            return
        self._queue: list[tuple[Pattern, Pattern, bool, tuple[Item, ...]]] = [(*contents, is_typed, ())]
        self._seen = {(*contents, is_typed)}
        for mine, theirs, settled, items in self._queue:
            if len(self._queue) > _MAX_STATES:
                self._note("ambiguity", "", items, mine)
                break
            self._explore(mine, theirs, settled, items)

    def _note(self, kind: Kind, name: str, items: tuple[Item, ...], rest: Pattern, *details: str) -> None:
        self.differences.setdefault((kind, name), Difference(kind, name, items, rest, details))

    def _compare_whole_text(self, mine: Pattern, theirs: Pattern) -> bool:
        """Where there are datatypes, content without children is compared as a value. Returns whether so."""
        if not any(leaf.kind in TYPED for leaf in self.mine.firsts(mine) | self.theirs.firsts(theirs)):
            return False
        proved, examples = self.sides.values.inclusion(
            as_value(self.mine, mine), as_value(self.theirs, theirs)
        )
        if not proved:
            self._note("content", "", examples[:1], EMPTY if examples else mine, *examples)
        return True

    def _holds_in_any_order(self, mine: Pattern, theirs: Pattern) -> bool:
        """Whether they take these children in any order and number, which spares following ours."""
        parts = [leaf for leaf in leaves(mine) if self.sides.filling.can_satisfy(leaf)]
        if any(leaf is not TEXT and leaf.payload.names.is_wildcard for leaf in parts):
            return False
        children = [Child(e, name) for e in parts if e is not TEXT for name in sorted(e.payload.names.names)]
        states = [theirs]
        pairs: dict[tuple[Child, Leaves], None] = {}
        for state in states:
            available = self.theirs.next_elements(state)
            rivals = {child: frozenset(available.matching(child.name)) for child in children}
            if not state.nullable or any(len(each) != 1 for each in rivals.values()):
                return False
            pairs |= dict.fromkeys(rivals.items())
            steps = [*rivals.values(), ONLY_TEXT] if TEXT in parts else list(rivals.values())
            states += [
                s for s in dict.fromkeys(self.theirs.after(state, step) for step in steps) if s not in states
            ]
        for child, others in pairs:
            if around := self.sides.filling.around(mine, child.element):
                self._descend(child, others, *around, True)
        return True

    def _go(self, mine: Pattern, theirs: Pattern, settled: bool, items: tuple[Item, ...], item: Item) -> None:
        if (mine, theirs, settled) not in self._seen:
            self._seen.add((mine, theirs, settled))
            self._queue.append((mine, theirs, settled, (*items, item)))

    def _explore(self, mine: Pattern, theirs: Pattern, settled: bool, items: tuple[Item, ...]) -> None:
        """`settled`: no child has come yet, and content without children has been compared."""
        can_satisfy = self.sides.filling.can_satisfy
        if mine.nullable and not theirs.nullable and not settled:
            self._missing(theirs, None, items, EMPTY)
        firsts = self.mine.firsts(mine)
        if TEXT in firsts and can_satisfy(rest := self.mine.after(mine, ONLY_TEXT)):
            following = self.theirs.after(theirs, ONLY_TEXT)
            if following is NOT_ALLOWED and not settled:
                self._note("text", "", (*items, "text"), rest)
                following = self._past_stray(theirs)
            self._go(rest, following, settled, items, "text")
        available = self.theirs.next_elements(theirs)
        for element in sorted((e for e in firsts if e.kind is ELEMENT), key=lambda e: e.payload.number):
            rest = self.mine.after(mine, frozenset((element,)))
            if not (can_satisfy(element) and can_satisfy(rest)):
                continue
            others = (e.payload.names for e in self.theirs.firsts(theirs) if e.kind is ELEMENT)
            refused: set[str] = set()
            for name in representative_names(element.payload.names, others):
                child = Child(element, name)
                # One name shows that a wildcard admits too much of a namespace; hundreds would add nothing.
                if refused and split(name)[0] in refused:
                    continue
                if rivals := available.matching(name):
                    following = self._matched(child, rivals, theirs, items, rest)
                else:
                    following = self._stray(child, theirs, items, rest)
                    if element.payload.names.is_wildcard:
                        refused.add(split(name)[0])
                self._go(rest, following, False, items, child)

    def _descend(
        self, child: Child, others: Leaves, items: tuple[Item, ...], rest: Pattern, allowed: bool
    ) -> None:
        pair = Pair(child, others)
        if pair not in self.descents or (allowed and not self.descents[pair].allowed):
            self.descents[pair] = Descent(pair, items, rest, allowed)

    def _matched(
        self, child: Child, rivals: list[Pattern], theirs: Pattern, items: tuple[Item, ...], rest: Pattern
    ) -> Pattern:
        """What follows in their grammar. It may depend on which of several declarations the child matches."""
        by_rest: dict[Pattern, Leaves] = {}
        for rival in sorted(rivals, key=lambda rival: rival.payload.number):
            after = self.theirs.after(theirs, one := frozenset((rival,)))
            by_rest[after] = by_rest.get(after, one) | one
        if len(by_rest) > 1:
            if sure := {after: each for after, each in by_rest.items() if self.holds(Pair(child, each))}:
                by_rest = sure
            else:
                self._note("ambiguity", child.name, (*items, child), rest)
                by_rest = {self.theirs.builder.choice(by_rest): frozenset(rivals)}
        for each in by_rest.values():
            self._descend(child, each, items, rest, True)
        return self.theirs.builder.choice(by_rest) if len(by_rest) > 1 else next(iter(by_rest))

    def _stray(self, child: Child, theirs: Pattern, items: tuple[Item, ...], rest: Pattern) -> Pattern:
        declarations = frozenset(self.sides.theirs.grammar.elements_by_name.get(child.name, ()))
        self._descend(child, declarations, items, rest, False)
        onward = self._past_stray(theirs)
        if declarations and (beyond := self._missing(theirs, declarations, (*items, child), rest)):
            return self.theirs.builder.choice((onward, self.theirs.after(beyond, declarations)))
        self._note("child", child.name, (*items, child), rest)
        return onward

    def _missing(
        self, theirs: Pattern, before: Leaves | None, items: tuple[Item, ...], rest: Pattern
    ) -> Pattern | None:
        """Notes what their grammar needs before an element or the end. Returns what follows it."""
        gap = self.recovery.gap(self.sides.theirs.in_content([(EMPTY, theirs)]), before)
        if gap is None and before is not None:
            return None
        names = sorted(names_of(gap.steps[0])) if gap and gap.steps else []
        last = items[-1] if items else None
        present = names_of(leaves(rest)) | {item.name for item in items if isinstance(item, Child)}
        if isinstance(last, Child) and len(names) == 1 and names[0] in present - {last.name}:
            self._note("child", last.name, items, rest)  # It is there, but in another order.
        else:
            self._note("missing-child", names[0] if names else "", items, rest, *names)
        return self.theirs.builder.choice(each for _, each in gap.beyond.candidates) if gap else None

    def _past_stray(self, theirs: Pattern) -> Pattern:
        if theirs not in self._onward:
            firsts = self.theirs.firsts(theirs)
            kept = frozenset(e for e in firsts if not any(n in self.irreplaceable for n in names_of((e,))))
            self._onward[theirs] = self.theirs.builder.choice((theirs, self.theirs.after(theirs, kept)))
        return self._onward[theirs]


def _has_many_states(content: Pattern) -> bool:
    """An interleave has a state for each subset of its parts, and a counted part one for each count."""
    parts = closure([content], lambda part: part.parts)
    return any(part.kind is INTERLEAVE or (part.kind is GROUP and len(part.parts) > 50) for part in parts)


def as_value(derivatives: Derivatives, content: Pattern) -> Pattern:
    if derivatives.after(content, ONLY_TEXT).nullable:
        return TEXT
    typed = [leaf for leaf in leaves(content) if leaf.kind in TYPED]
    return derivatives.builder.choice([*typed, EMPTY] if content.nullable else typed)

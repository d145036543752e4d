"""Compiles and runs the rules of one phase, and finds out which of them fail."""

from collections.abc import Callable, Iterator, Sequence

from teilint.documents import Document
from teilint.findings import Message, say
from teilint.resources.dependencies import MOMENT, UNREPEATABLE, environment_value
from teilint.schematron.model import Declaration, Unrunnable
from teilint.schematron.run.plan import Engine, Event, Plan, Planner, parts_of

# Documents of one project use much the same elements. After this many compilations, all rules are compiled.
_MOST_GROWTHS = 3


class RuleRunner:
    """Runs one planner's rules. If it `grows`, it keeps what was compiled for earlier documents."""

    def __init__(self, planner: Planner, engine: Engine, *, grows: bool) -> None:
        self._planner = planner
        self._rules = planner.rules
        self._engine = engine
        self._grows = grows
        self._growths = 0
        self._covered: set[int] = set()
        self._compiled: object = None
        self._broken: dict[int, Message] = {}

    def run(self, document: Document) -> tuple[list[Event], dict[int, Message]]:
        """What happened at the nodes, and why parts could not be compiled or run at all."""
        parts = self._planner.parts_for(document)
        self._cover(parts)
        failed = {number: self._broken[number] for number in parts if number in self._broken}
        for cause in document.unread_dtds[:1]:
            why = say("unrunnable.idref-without-dtd", cause=cause)
            failed |= dict.fromkeys(self._planner.users_of("fn:idref", parts), why)
        asked = self._planner.environment_dependencies(parts)
        self._depend_on(asked)
        events = self._run(document, parts, failed)
        self._depend_on(asked)  # Midnight may have passed meanwhile.
        return events, failed

    def _depend_on(self, keys: list[str]) -> None:
        self._engine.resolver.depend_on(
            {key: UNREPEATABLE.get(key) or environment_value(key) for key in keys}
        )

    def broken_parts(self) -> dict[int, Message]:
        self._cover(parts_of(self._planner.active))
        return self._broken

    def broken_declarations(self) -> Iterator[Message]:
        """The faults of declarations that no rule uses."""
        planner = self._planner
        used, _ = planner.reached(self._rules.parts[number].code for number in parts_of(planner.active))
        for each in self._rules.declarations:
            is_tried = each not in used and not each.phase and (self._grows or each.code.sch is not None)
            if is_tried and (why := self._fault(each)):
                yield why

    def _fault(self, declaration: Declaration) -> Message | None:
        if why := self._planner.evident_problem(declaration.code):
            return declaration.blamed(why)
        needed, symbols = self._planner.reached([declaration.code._replace(uses=declaration.provides[:1])])
        try:
            self._engine.compile(Plan([], needed, symbols))
        except Unrunnable as failure:
            return declaration.blamed(failure.reason)
        return None

    def _cover(self, parts: Sequence[int]) -> None:
        """Have the parts compiled, or known to be broken."""
        if self._covered.issuperset(parts) and (self._grows or len(parts) == len(self._covered)):
            return
        if self._grows:
            self._growths += 1
            more = parts_of(self._planner.active) if self._growths > _MOST_GROWTHS else parts
            parts = sorted(self._covered.union(more))
        for number in self._planner.runnable(parts, self._broken):
            if why := self._planner.evident_problem(self._rules.parts[number].code):
                self._broken[number] = why
        done = self._planner.isolate(parts, self._broken, self._engine.compile)
        if len(done) > 1:
            done = self._planner.isolate(parts, self._broken, self._engine.compile)
        self._compiled = done[0][1] if len(done) == 1 else None
        self._covered = set(parts)

    def _run(self, document: Document, parts: list[int], failed: dict[int, Message]) -> list[Event]:
        live = list(self._planner.runnable(parts, failed))
        if not live:
            return []
        try:
            run = self._engine.open(document)
        except Unrunnable as failure:
            self._depend_on([MOMENT])  # The engine may only be short of memory.
            failed.update(dict.fromkeys(live, failure.reason))
            return []
        done = self._run_together(run, live)
        if done is None:
            # Some errors cannot be caught inside a run: in a global variable, or too deep a recursion.
            done = self._planner.isolate(parts, failed, lambda plan: run(self._engine.compile(plan)))
        return [event for group, events in done for event in self._own(events, group)]

    def _run_together(
        self, run: Callable[[object], list[Event]], live: list[int]
    ) -> list[tuple[list[int], list[Event]]] | None:
        try:
            return None if self._compiled is None else [(live, run(self._compiled))]
        except Unrunnable:
            return None

    def _own(self, events: list[Event], group: list[int]) -> list[Event]:
        """Without the events of rules that were only compiled along with the group."""
        rules = self._rules
        own = {*group, *(rules.rules[rules.parts[number].rule].first for number in group)}
        return [event for event in events if event.part in own]

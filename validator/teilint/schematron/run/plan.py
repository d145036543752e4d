"""Which parts of a rule set run together, and how a part that fails is told from the rest."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

from lxml import etree

from teilint.documents import Document
from teilint.findings import Message, say
from teilint.resources import Resolver
from teilint.resources.dependencies import is_environment_dependency
from teilint.schematron.model import Code, Declaration, FlatRule, Part, Purpose, RuleSet, Unrunnable

T = TypeVar("T")


class Event(NamedTuple):
    """An assertion that fired, or a part that failed, at a node."""

    part: int
    failure: Message | None
    text: str
    document: Document
    order: int
    node: etree._Element | None  # None is the document node
    detail: str  # "", "text" or "tail" of the node, or "@" and an attribute's name
    grade: str = ""  # a severity or role that was computed
    is_doubtful: bool = False  # it may have fired only because an earlier rule could not


class Plan(NamedTuple):
    rules: list[tuple[FlatRule, list[int]]]  # each with the parts of its body that run
    declarations: list[Declaration]  # those used by others come first
    uses: set[str]
    start: str = ""  # XSLT that selects the nodes to which the phase is confined


class Engine(Protocol):
    resolver: Resolver

    def compile(self, plan: Plan) -> object:
        """The plan, compiled for the function that `open` returns. Raises Unrunnable."""

    def open(self, document: Document) -> Callable[[object], list[Event]]:
        """A function that runs compiled plans on the document. Both raise Unrunnable."""


class Planner:
    """The rules of one purpose, in one phase."""

    def __init__(self, rules: RuleSet, phase: str | None, purpose: Purpose = "check") -> None:
        self.rules = rules
        ids = None if phase is None else {None, *rules.phases[phase]} if purpose == "check" else {phase}
        wanted = [each.purpose == purpose and (ids is None or each.id in ids) for each in rules.patterns]
        self.active = [rule for rule in rules.rules if wanted[rule.pattern]]
        self._start = [rules.starts[phase]] if phase in rules.starts and purpose == "check" else []
        self._providers: dict[str, list[Declaration]] = {}
        of_phase = {each.provides[0] for each in rules.declarations if phase and each.phase == phase}
        for each in rules.declarations:
            is_hidden = each.provides[0] in of_phase and each.provides[0].startswith("$")
            if each.phase == phase or (each.phase is None and not is_hidden):
                for symbol in each.provides:
                    self._providers.setdefault(symbol, []).append(each)

    def parts_for(self, document: Document) -> list[int]:
        """The parts of the rules whose context can occur in the document."""
        names: set[object] = set()
        attributes: set[str] = set()
        for element in document.root_with_languages.iter("*"):
            names.add(element.tag)
            attributes.update(element.keys())
        names.update(f"@{name}" for name in attributes)
        return parts_of(rule for rule in self.active if any(map(names.issuperset, rule.requires)))

    def reached(self, codes: Iterable[Code]) -> tuple[list[Declaration], set[str]]:
        """The declarations and the symbols that the code needs, directly or not."""
        ordered: list[Declaration] = []
        symbols: set[str] = set()
        seen: set[int] = set()
        stack: list[str | tuple[Declaration, bool]] = [symbol for code in codes for symbol in code.uses]
        while stack:
            item = stack.pop()
            if isinstance(item, str):
                if item not in symbols:
                    symbols.add(item)
                    stack += [(each, False) for each in reversed(self._providers.get(item, ()))]
            elif item[1]:
                ordered.append(item[0])
            elif id(item[0]) not in seen:
                seen.add(id(item[0]))
                stack += [(item[0], True), *item[0].code.uses]
        return ordered, symbols

    def environment_dependencies(self, parts: Iterable[int]) -> list[str]:
        """What the parts may ask of the environment, such as the date."""
        _, symbols = self.reached([*(self.rules.parts[number].code for number in parts), *self._start])
        return list(filter(is_environment_dependency, symbols))

    def users_of(self, symbol: str, parts: Iterable[int]) -> list[int]:
        return [number for number in parts if symbol in self.reached([self.rules.parts[number].code])[1]]

    def evident_problem(self, code: Code) -> Message | None:
        """What is wrong with the code or with what it uses, as far as no engine is needed to see it."""
        if code.problem or not code.uses:
            return code.problem
        declarations, symbols = self.reached([code])
        for each in declarations:
            if each.code.problem:
                return each.blamed(each.code.problem)
        for symbol in sorted(symbols):
            if symbol.startswith("{") and symbol not in self._providers:
                namespace, _, call = symbol[1:].rpartition("}")
                return say("unrunnable.undefined-function", call=call, namespace=namespace)
        return None

    def runnable(self, parts: Iterable[int], broken: Mapping[int, Message]) -> Iterator[int]:
        """The parts that are not broken, and follow no broken context or variable in their rule."""
        every = self.rules.parts
        stops: dict[int, int] = {}
        for number in sorted(broken, reverse=True):
            if every[number].kind != "assertion":
                stops[every[number].rule] = number
        return (n for n in parts if n not in broken and n < stops.get(every[n].rule, n + 1))

    def plan(self, parts: Sequence[int], among: Sequence[int], broken: Mapping[int, Message]) -> Plan:
        """`parts` with their variables, and the earlier rules `among` that take nodes from them."""
        every, rules = self.rules.parts, self.rules.rules
        wanted = set(parts)
        last_of_rule = {every[n].rule: n for n in parts}
        last_of_pattern = {rules[every[n].rule].pattern: n for n in parts}
        bodies: dict[int, list[int]] = {}
        for number in self.runnable(among, broken):
            part: Part = every[number]
            if part.kind == "context":
                if number <= last_of_pattern.get(rules[part.rule].pattern, -1):
                    bodies[part.rule] = []
            elif number in wanted or (part.kind == "let" and number < last_of_rule.get(part.rule, -1)):
                bodies[part.rule].append(number)
        planned = [(rules[index], body) for index, body in bodies.items()]
        codes = (every[n].code for rule, body in planned for n in (rule.first, *body))
        start = "".join(code.xslt for code in self._start)
        return Plan(planned, *self.reached([*codes, *self._start]), start)

    def isolate(
        self, parts: Sequence[int], broken: dict[int, Message], attempt: Callable[[Plan], T]
    ) -> list[tuple[list[int], T]]:
        """Attempt the parts together, halving on failure. Those that fail alone are added to `broken`."""
        done = []
        waiting = [parts]
        while waiting:
            group = list(self.runnable(waiting.pop(), broken))
            if not group:
                continue
            try:
                done.append((group, attempt(self.plan(group, parts, broken))))
            except Unrunnable as failure:
                if len(group) == 1:
                    broken[group[0]] = failure.reason
                else:
                    waiting += [group[len(group) // 2 :], group[: len(group) // 2]]
        return done


def parts_of(rules: Iterable[FlatRule]) -> list[int]:
    return [number for rule in rules for number in range(rule.first, rule.stop)]


def as_sentence(text: str) -> str:
    """An engine's own words, on one line and not too long."""
    text = " ".join(text.split())
    text = text if len(text) <= 600 else f"{text[:600]}…"
    return text if text.endswith((".", "?", "…")) else f"{text}."

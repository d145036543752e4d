"""Rules after reading: flat, screened, translated, and cheap to store as JSON."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from teilint.escaping import escaped_attribute
from teilint.findings import Diagnostic, Message, Severity, Span, TeilintError, say
from teilint.phrasing import did_you_mean, listing

ANY_PHASE = "#ANY"
# Symbols for what code asks of its context node: its position, an attribute, or what lies around it.
POSITION, OWN_ATTRIBUTE, AROUND = "focus:position", "focus:attribute", "focus:around"
DTD_TYPES = "dtd:types"  # The symbol for code that asks which attributes are IDs or IDREFs.
Purpose = Literal["check", "when", "from"]
_SEVERITIES = {
    **dict.fromkeys(("warn", "warning", "nonfatal"), Severity.WARNING),
    **dict.fromkeys(("info", "information"), Severity.INFO),
}


def severity_of_role(role: str) -> Severity:
    """The severity that a `role` or `severity` attribute stands for."""
    return _SEVERITIES.get(role.lower(), Severity.ERROR)


class Unrunnable(Exception):
    """A piece of a schema cannot be read, compiled or run. The other pieces still run."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


def root_cause(message: Message) -> Message:
    """The innermost `reason` of a message; the outer ones only say where or through what a rule fails."""
    while isinstance(inner := message.arguments.get("reason"), Message):
        message = inner
    return message


class Code(NamedTuple):
    """One piece of a schema, translated for each engine."""

    place: Span
    xslt: str = ""
    sch: str | None = None  # None if it needs what pyschematron lacks
    uses: Sequence[str] = ()  # symbols such as $variable, {namespace}function() and key:name
    problem: Message | None = None


class Declaration(NamedTuple):
    """A global variable, key, function or template. It is compiled only with rules that use it."""

    code: Code
    kind: str  # variable, key, function, or the name of another XSLT element
    name: str
    provides: Sequence[str]
    phase: str | None = None

    @property
    def label(self) -> Message:
        if self.kind == "variable":
            return say("unrunnable.the-variable", name=self.name)
        if self.kind == "key":
            return say("unrunnable.the-key", name=self.name)
        if self.kind == "function":
            return say("unrunnable.the-function", name=self.name)
        if self.name:
            return say("unrunnable.the-named", element=self.kind, name=self.name)
        return say("unrunnable.the-element", element=self.kind)

    def blamed(self, reason: Message) -> Message:
        """Why what uses this declaration cannot run."""
        file, line, column = self.code.place.file, self.code.place.line, self.code.place.column
        return say(
            "unrunnable.uses", declaration=self.label, file=file, line=line, column=column, reason=reason
        )


class Part(NamedTuple):
    """The smallest thing that can fail alone. Its number is its index in `RuleSet.parts`."""

    code: Code
    rule: int
    kind: Literal["context", "let", "assertion"]
    name: str
    severity: str = Severity.ERROR.value
    message: str = ""  # for when the stylesheet computes none; empty if the assertion has no words
    test: str = ""  # an assertion's kind and test, by which two schemas are compared


class FlatRule(NamedTuple):
    """A rule. Its context, variables and assertions are the parts from `first` up to `stop`."""

    pattern: int
    context: str
    first: int
    stop: int
    requires: Sequence[Sequence[str]] = ((),)  # it can fire only if all names of one entry occur
    kinds: str = ""  # which nodes it might match: see contexts.ContextFacts
    probe: Sequence[str] = ()  # the match attribute and the test that expose an error in the context
    attributes: str = ""  # of its template
    visit: str = ""  # its visit-each


class FlatPattern(NamedTuple):
    """Rules of which only the first that matches fires. Each rule of a `group` has one to itself.

    The `when` and the `from` of a phase are each tried as a pattern of one rule, under the phase's id.
    """

    id: str | None  # None is active in every phase
    documents: str | None = None  # XSLT that selects the subordinate documents
    purpose: Purpose = "check"


class RuleSet(NamedTuple):
    """A whole schema, with includes and abstract rules and patterns expanded."""

    parts: Sequence[Part]
    rules: Sequence[FlatRule]
    patterns: Sequence[FlatPattern]
    declarations: Sequence[Declaration]
    namespaces: dict[str, str]
    phases: dict[str, list[str]]  # name -> ids of its patterns
    starts: dict[str, Code]  # name of a phase -> XSLT that selects the nodes to which it is confined
    default_phase: str | None
    version: str  # "1.0" is XPath 1.0 compatibility mode
    warnings: Sequence[Diagnostic]  # about what has no effect, and cannot change a verdict

    def phase_named(self, name: str | None) -> str | None:
        """The phase that `name` stands for; None means all patterns, and ANY_PHASE that documents choose."""
        if name is None or name == "#DEFAULT":
            name = self.default_phase
        if name is None or name == "#ALL":
            return None
        if name not in self.phases and name != ANY_PHASE:
            known = listing([*self.phases, "#ALL"])
            hint = did_you_mean(name, self.phases)
            raise TeilintError(f'The Schematron rules have no phase "{name}".{hint} Choose {known}.')
        return name


def attributes(pairs: Iterable[tuple[str, str]]) -> str:
    return "".join(f' {name}="{escaped_attribute(value)}"' for name, value in pairs)

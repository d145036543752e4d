"""Flattens a schema to its minimal form (ISO/IEC 19757-3, 6.2): its phases and its patterns."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from teilint.findings import Message, say, suggestion
from teilint.schematron.model import Code, Declaration, RuleSet
from teilint.schematron.read.assembly import Assembly, SchemaNode, by_id, first_conflicting, repeated_id
from teilint.schematron.read.declarations import declarations
from teilint.schematron.read.prefix_table import PrefixTable
from teilint.schematron.read.rule_table import RuleTable
from teilint.schematron.read.vocabulary import BINDINGS, PATTERNS, VARIABLES
from teilint.schematron.translate.translation import PartTranslator, RuleScope


class _Instance(NamedTuple):
    """A pattern to run. If it names an abstract one, that one's content comes first."""

    node: SchemaNode
    content: list[SchemaNode]
    params: dict[str, str]
    with_documents: SchemaNode | None


class RuleSetBuilder:
    """Builds a RuleSet. What is not understood becomes a rule with a problem: neither fatal nor skipped.

    Rules `gathered` from a grammar or an ODD were written apart, and cannot know each other's names.
    """

    def __init__(self, assembly: Assembly, top: list[SchemaNode], binding: str, *, gathered: bool) -> None:
        self._assembly = assembly
        self._top = top
        self._gathered = gathered
        holders = self._all(*PATTERNS, "phase", "rules", "diagnostics", "properties")
        self._contents = {node: assembly.children(node) for node in holders}
        nodes = [*top, *(node for content in self._contents.values() for node in content)]
        prefixes = PrefixTable([node for node in nodes if node.kind == "ns"])
        self._faults = [*(node for node in nodes if node.problem), *prefixes.faults()]
        for node in nodes:
            if node.kind == "ns" and not node.get("prefix"):
                assembly.warn(node, say("schematron-unused.empty-prefix"))
        self._scope = RuleScope(BINDINGS[binding], prefixes, set())
        self._declarations: list[Declaration] = []
        self._models = by_id(node for node in self._all(*PATTERNS) if node.is_abstract)
        # ISO Schematron keeps an abstract rule to its pattern, but the XSLT 2 processors never did.
        sharing = self._all("rules", *(PATTERNS if binding else ()))
        shared = [*top, *(node for holder in sharing for node in self._contents[holder])]
        self._table = RuleTable(assembly, nodes, shared, gathered=gathered)

    def _all(self, *kinds: str) -> list[SchemaNode]:
        return [node for node in self._top if node.kind in kinds]

    def _fault(self, node: SchemaNode, why: Message) -> None:
        self._faults.append(node._replace(problem=why))

    def build(self, default_phase: str | None) -> RuleSet:
        table, scope = self._table, self._scope
        self._declare(self._top, scope)
        phases, starts = self._phases()
        self._add_patterns()
        for holder in self._all("rules"):
            for node in self._contents[holder]:
                if node.kind == "rule" and not node.is_abstract:
                    self._fault(node, say("unrunnable.not-abstract"))
        for node in dict.fromkeys(self._faults):
            table.add_fault(node)
        table.warn_of_unused()
        built = (table.parts, table.rules, table.patterns, [*self._declarations, *table.keys])
        namespaces, warnings = scope.prefixes.namespaces, list(self._assembly.warnings)
        return RuleSet(*built, namespaces, phases, starts, default_phase, scope.version, warnings)

    def _declare(self, nodes: Sequence[SchemaNode], scope: RuleScope, phase: str | None = None) -> None:
        found, repeated = declarations(nodes, scope, phase, merge=self._gathered)
        self._declarations += found
        # In one schema a repeated variable is an error even if nothing uses it.
        if not self._gathered:
            self._faults += repeated

    def _phases(self) -> tuple[dict[str, list[str]], dict[str, Code]]:
        ids = {node.get("id") for node in self._all(*PATTERNS) if not node.is_abstract} - {""}
        phases, starts = {}, {}
        for name, namesakes in by_id(self._all("phase")).items():
            phase, content = namesakes[0], self._contents[namesakes[0]]
            if not name:
                self._fault(phase, say("unrunnable.missing-attribute", element="phase", attribute="id"))
                continue
            if other := first_conflicting(namesakes):
                self._fault(other, repeated_id(name, phase, other))
            self._declare(content, self._scope, name)
            active = [node for node in content if node.kind == "active"]
            phases[name] = [node.get("pattern") for node in active]
            for node in active:
                if (wanted := node.get("pattern")) in self._models and wanted not in ids:
                    self._fault(node, say("unrunnable.active-abstract", id=wanted))
                elif wanted not in ids:
                    self._fault(node, say("unrunnable.no-pattern", id=wanted).then(suggestion(wanted, ids)))
            if "when" in phase.element.attrib:
                self._table.add_trial(phase, "when", self._scope)
            if "from" in phase.element.attrib:
                self._table.add_trial(phase, "from", self._scope)
                starts[name] = PartTranslator(phase, self._scope).code(PartTranslator.start)
        return phases, starts

    def _add_patterns(self) -> None:
        written = [node for node in self._all(*PATTERNS, "rule") if not node.is_abstract]
        instances = list(filter(None, map(self._instance, written)))
        of_schema = _variables(self._top) | {node.get("name") for node in self._all("param")}
        definers = Counter(name for each in instances for name in _variables(each.content))
        definers.update(of_schema)
        definers.update(name for phase in self._all("phase") for name in _variables(self._contents[phase]))
        for number, instance in enumerate(instances):
            variables = [node for node in instance.content if node.kind in VARIABLES]
            for node in variables:
                if node.get("name") in of_schema and not self._gathered:
                    self._fault(node, say("unrunnable.redefined", name=node.get("name")))
            # A pattern's variables are global, unless another of the same name would get in the way.
            renamed = {name: f"{name}--{number}" for name in _variables(variables) if definers[name] > 1}
            scope = self._scope._replace(params=instance.params, renamed=renamed, filled_in=set())
            self._add_pattern(instance, scope)
        named = {node.get("is-a") for node in written}
        for name, models in self._models.items():
            # A library offers more than any one schema needs.
            if name not in named and len(models[0].trail) < 2 and named <= {"", *self._models}:
                self._assembly.warn(models[0], say("schematron-unused.abstract-pattern", id=name))

    def _instance(self, node: SchemaNode) -> _Instance | None:
        if node.kind == "rule":
            return _Instance(node, [node], {}, None)
        holders = [node]
        if name := node.get("is-a"):
            if not (models := self._models.get(name)):
                self._fault(
                    node, say("unrunnable.no-abstract-pattern", id=name).then(suggestion(name, self._models))
                )
                return None
            if other := first_conflicting(models):
                self._fault(node, repeated_id(name, models[0], other))
                return None
            holders.append(models[0])
        params = self._params(holders) if name else {}
        if params is None:
            return None
        content = [each for holder in reversed(holders) for each in self._contents[holder]]
        with_documents = next((each for each in holders if "documents" in each.element.attrib), None)
        return _Instance(node, content, params, with_documents)

    def _params(self, holders: list[SchemaNode]) -> dict[str, str] | None:
        """An instance's values, over the defaults of its abstract pattern. None if any is in doubt."""
        values: dict[str, str] = {}
        before = len(self._faults)
        for holder in holders:
            own: dict[str, str] = {}
            for node in (each for each in self._contents[holder] if each.kind == "param"):
                name, value = node.get("name"), node.element.get("value", "")
                if name in values:
                    continue
                if not value.strip():
                    self._fault(holders[0], say("unrunnable.param-without-value", name=name))
                elif own.setdefault(name, value) != value:
                    self._fault(node, say("unrunnable.repeated-param", name=name))
            values |= own
        return values if len(self._faults) == before else None

    def _add_pattern(self, instance: _Instance, scope: RuleScope) -> None:
        node, content, _, with_documents = instance
        self._declare([each for each in content if each.kind != "param"], scope)
        documents = Code(node.place)
        if with_documents:
            documents = PartTranslator(with_documents, scope).code(PartTranslator.subordinate_documents)
        self._table.add_pattern(node, [each for each in content if each.kind == "rule"], scope, documents)
        for each in self._contents.get(node, ()):
            if each.kind == "param" and each.get("name") not in scope.filled_in:
                self._assembly.warn(each, say("schematron-unused.param", name=each.get("name")))


def _variables(nodes: Sequence[SchemaNode]) -> set[str]:
    return {node.get("name") for node in nodes if node.kind in VARIABLES}

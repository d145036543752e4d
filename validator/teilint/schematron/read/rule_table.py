"""Flattens the rules of each pattern, with the abstract rules that they extend, and numbers their parts."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal

from teilint.findings import Message, say, suggestion
from teilint.namespaces import ORIGIN
from teilint.schematron.model import Code, Declaration, FlatPattern, FlatRule, Part, Unrunnable
from teilint.schematron.read.assembly import Assembly, SchemaNode, by_id, first_conflicting, repeated_id
from teilint.schematron.read.coverage import EarlierContexts
from teilint.schematron.read.declarations import declarations
from teilint.schematron.read.vocabulary import VARIABLES
from teilint.schematron.translate import contexts
from teilint.schematron.translate.translation import PartTranslator, RuleScope, plain_message

_DEEPEST_EXTENDS = 100
_ById = dict[str, list[SchemaNode]]


class RuleTable:
    """The flat rules. `nodes` are all that the schema and its patterns hold; any rule may extend `shared`."""

    def __init__(
        self, assembly: Assembly, nodes: Sequence[SchemaNode], shared: Sequence[SchemaNode], *, gathered: bool
    ) -> None:
        self.parts: list[Part] = []
        self.rules: list[FlatRule] = []
        self.patterns: list[FlatPattern] = [FlatPattern(None)]
        self.keys: list[Declaration] = []  # Schematron 1.5 has them inside rules
        self._assembly = assembly
        self._gathered = gathered
        self._abstract, self._shared = _abstract_rules(nodes), _abstract_rules(shared)
        self._extended: set[str] = set()
        self._diagnostics = by_id(node for node in nodes if node.kind == "diagnostic")
        self._properties = by_id(node for node in nodes if node.kind == "property")

    def add_fault(self, node: SchemaNode) -> None:
        self._add_whole(0, Part(Code(node.place, problem=node.problem), len(self.rules), "context", "schema"))

    def add_trial(self, phase: SchemaNode, attribute: Literal["when", "from"], scope: RuleScope) -> None:
        """A rule on the document node that evaluates this attribute of a phase."""
        self.patterns.append(FlatPattern(phase.get("id"), None, attribute))
        trial = partial(PartTranslator.trial, number=len(self.parts) + 1, attribute=attribute)
        context = Part(Code(phase.place, "/", "/"), len(self.rules), "context", "schema")
        code = PartTranslator(phase, scope).code(trial)
        self._add_whole(len(self.patterns) - 1, context, context._replace(code=code, kind="assertion"))

    def _add_whole(self, pattern: int, *parts: Part) -> None:
        self.rules.append(FlatRule(pattern, "", len(self.parts), len(self.parts) + len(parts)))
        self.parts += parts

    def add_pattern(
        self, node: SchemaNode, rules: list[SchemaNode], scope: RuleScope, documents: Code
    ) -> None:
        own, ident = _abstract_rules(rules), node.get(f"{{{ORIGIN}}}ident")
        running = [rule for rule in rules if not rule.is_abstract]
        for members in [[rule] for rule in running] if node.kind == "group" else [running]:
            self.patterns.append(FlatPattern(node.get("id"), documents.xslt or None))
            earlier: EarlierContexts[SchemaNode] = EarlierContexts()
            for rule in members:
                translator = PartTranslator(rule, scope)
                name = ident or rule.get("id") or node.get("id") or node.get("name") or "schematron"
                flat = self._add_context(translator, documents, name)
                self._add_body(rule, list(self._body(rule, own, ())), scope, name, ident)
                self.rules.append(flat._replace(stop=len(self.parts)))
                if len(members) > 1 and (
                    first := earlier.add(flat.context, translator.screen.namespaces, rule)
                ):
                    where = say("schematron-shadowed-rule.fix", line=first.place.line)
                    self._assembly.warn(
                        rule, say("schematron-shadowed-rule.never", context=flat.context).then(where)
                    )
                if line := rule.get(f"{{{ORIGIN}}}covered-by"):
                    where = say("schematron-shadowed-rule.fix", line=line)
                    self._assembly.warn(
                        rule, say("schematron-shadowed-rule.apart", context=flat.context).then(where)
                    )

    def warn_of_unused(self) -> None:
        if not self._extended <= self._abstract.keys():
            return  # One may be what a misspelt name was meant for, and that is reported.
        for name, rules in self._abstract.items():
            # A library offers more than any one schema needs.
            if name not in self._extended and len(rules[0].trail) < 2:
                self._assembly.warn(rules[0], say("schematron-unused.abstract-rule", id=name))

    def _add_context(self, translator: PartTranslator, documents: Code, name: str) -> FlatRule:
        code, screen = translator.code(PartTranslator.context), translator.screen
        facts, visit = contexts.ContextFacts([[]], "", []), Code(code.place)
        try:
            if not code.problem:
                facts = contexts.analyse(translator.expression("context"), screen.namespaces)
        except Unrunnable as problem:
            code = code._replace(problem=problem.reason)
        if "visit-each" in translator.node.element.attrib:
            visit = translator.code(PartTranslator.visit)
        code = code._replace(
            uses=[*code.uses, *visit.uses, *documents.uses],
            problem=code.problem or visit.problem or documents.problem,
        )
        context, first = screen.filled(translator.node.get("context")), len(self.parts)
        self.parts.append(Part(code, len(self.rules), "context", name))
        requires = [[]] if documents.xslt else facts.requires
        pattern, setting = len(self.patterns) - 1, translator.setting(f"{context} {visit.xslt}")
        return FlatRule(
            pattern, context, first, first + 1, requires, facts.kinds, facts.probe, setting, visit.xslt
        )

    def _body(self, rule: SchemaNode, own: _ById, trail: tuple[str, ...]) -> Iterator[SchemaNode]:
        for node in self._assembly.children(rule):
            if node.kind != "extends":
                yield node
                continue
            try:
                abstract = self._extended_by(node, own, trail)
            except Unrunnable as problem:
                yield node._replace(problem=problem.reason)
            else:
                yield from self._body(abstract, own, (*trail, node.get("rule")))

    def _extended_by(self, node: SchemaNode, own: _ById, trail: tuple[str, ...]) -> SchemaNode:
        if not (name := node.get("rule")):
            raise Unrunnable(say("unrunnable.missing-attribute", element="extends", attribute="rule"))
        self._extended.add(name)
        if name in trail or len(trail) > _DEEPEST_EXTENDS:
            raise Unrunnable(say("unrunnable.extends-itself", id=name))
        if name not in self._abstract:
            raise Unrunnable(
                say("unrunnable.no-abstract-rule", id=name).then(suggestion(name, self._abstract))
            )
        if not (found := own.get(name) or _nearest(self._shared.get(name, []), node)):
            raise Unrunnable(say("unrunnable.abstract-rule-elsewhere", id=name))
        if other := first_conflicting(found):
            raise Unrunnable(repeated_id(name, found[0], other))
        return found[0]

    def _add_body(
        self, rule: SchemaNode, body: list[SchemaNode], scope: RuleScope, name: str, ident: str
    ) -> None:
        names = [node.get("name") for node in body if node.kind in VARIABLES]
        # Variables hold for the whole rule, unless a second of one name takes over where it is written.
        if len(set(names)) == len(names):
            body.sort(key=lambda node: node.kind not in VARIABLES)
        local: set[str] = set()
        for node in body:
            if node.kind == "key":
                self.keys += declarations([node], scope, None, merge=True)[0]
            if node.kind in ("key", "title", "p"):
                continue
            part = self._part(node, rule, scope, ident or node.get("id") or name)
            code = part.code._replace(uses=[symbol for symbol in part.code.uses if symbol not in local])
            if part.kind == "let":
                symbol = "$" + scope.renamed.get(node.get("name"), node.get("name"))
                if symbol in local and not self._gathered:
                    code = code._replace(problem=say("unrunnable.redefined", name=node.get("name")))
                local.add(symbol)
            self.parts.append(part._replace(code=code))

    def _part(self, node: SchemaNode, rule: SchemaNode, scope: RuleScope, name: str) -> Part:
        index = len(self.rules)
        if node.problem:
            return Part(Code(node.place, problem=node.problem), index, "assertion", name)
        translator = PartTranslator(node, scope)
        if node.kind in VARIABLES:
            return Part(translator.code(PartTranslator.variable), index, "let", name)
        diagnostics = list(self._named(node, "diagnostics", self._diagnostics))
        list(self._named(node, "properties", self._properties))  # Reports leave them out.
        assertion = partial(
            PartTranslator.assertion, number=len(self.parts), rule=rule, diagnostics=diagnostics
        )
        code, test = translator.code(assertion), translator.screen.filled(node.get("test"))
        severity, message = translator.severity(rule).value, plain_message(node, diagnostics)
        return Part(code, index, "assertion", name, severity, message, f"{node.kind} {test}")

    def _named(self, node: SchemaNode, attribute: str, known: _ById) -> Iterator[SchemaNode]:
        """They only add words to a finding, so a name that leads nowhere leaves the verdict alone."""
        for name in node.get(attribute).split():
            found = _nearest(known.get(name, []), node)
            warning: Message | None = None
            if not found:
                warning = say("schematron-unused.reference", attribute=attribute, id=name).then(
                    suggestion(name, known)
                )
            elif first_conflicting(found):
                warning = say("schematron-unused.namesake", element=found[0].kind, id=name)
            if warning:
                self._assembly.warn(node, warning)
            yield from found[:1]


def _abstract_rules(nodes: Sequence[SchemaNode]) -> _ById:
    return by_id(node for node in nodes if node.kind == "rule" and node.is_abstract)


def _nearest(namesakes: list[SchemaNode], node: SchemaNode) -> list[SchemaNode]:
    """Those of the same constraint in an ODD, or else of the same file, if there are any."""
    if len(namesakes) < 2:
        return namesakes
    home = node.document, node.marked("constraint")
    return [each for each in namesakes if (each.document, each.marked("constraint")) == home] or namesakes

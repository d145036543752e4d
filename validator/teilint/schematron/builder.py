"""Flattens a schema to its minimal form (ISO/IEC 19757-3, 6.2) and numbers its parts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from lxml import etree

from teilint.namespaces import ORIGIN, XSLT
from teilint.phrasing import did_you_mean
from teilint.schematron import contexts
from teilint.schematron.assembly import Assembly, Node
from teilint.schematron.declarations import VARIABLES, declarations
from teilint.schematron.model import Code, Declaration, Part, Pattern, Rule, RuleSet, Unusable, escape
from teilint.schematron.runtime import PREFIX
from teilint.schematron.screening import STANDARD_PREFIXES
from teilint.schematron.translation import Piece, Scope, plain_message, severity

_PROSE = ("title", "p")
_IN_SCHEMA = ("ns", "let", "phase", "pattern", "rule", "diagnostics", "diagnostic", "properties", *_PROSE)
_IN_PATTERN = ("let", "rule", "param", "ns", *_PROSE)
_IN_RULE = ("assert", "report", "key", *VARIABLES, *_PROSE)
_DEEPEST_EXTENDS = 100


class Builder:
    """What is not understood becomes a rule with a problem, so it is neither fatal nor passed over."""

    def __init__(self, assembly: Assembly, top: list[Node], version: str, *, gathered: bool) -> None:
        self._assembly = assembly
        self._top = top
        # Rules gathered from a grammar or an ODD were written apart, and cannot know each other's names.
        self._gathered = gathered or any(node.origin for node in top)
        self._parts: list[Part] = []
        self._rules: list[Rule] = []
        self._patterns: list[Pattern] = [Pattern(None)]
        self._faults: list[tuple[Node, str]] = []
        self._declarations: list[Declaration] = []
        self._contents = {node: list(assembly.children(node)) for node in self._all("pattern", "phase")}
        self._shared_rules = self._all("rule") if self._gathered else []  # any pattern may extend these
        self._diagnostics = {node.get("id"): node for node in self._all("diagnostic")}
        for group in self._all("diagnostics"):
            self._diagnostics |= {node.get("id"): node for node in assembly.children(group)}
        self._scope = self._outermost_scope(version)

    def _all(self, *kinds: str) -> list[Node]:
        return [node for node in self._top if node.kind in kinds]

    def _outermost_scope(self, version: str) -> Scope:
        declared: dict[str, list[str]] = {}
        for node in (*self._top, *(node for nodes in self._contents.values() for node in nodes)):
            prefix, uri = node.get("prefix"), node.get("uri")
            if node.kind == "ns" and prefix not in ("", "xml", "xmlns", "xsl", PREFIX):
                try:
                    etree.QName(prefix)
                    usable = bool(uri) and "{" not in prefix and uri != STANDARD_PREFIXES["xml"]
                except ValueError:
                    usable = False
                if usable:
                    declared.setdefault(prefix, []).append(uri)
                else:
                    self._faults.append((node, "<ns> needs a prefix that is an XML name, and a uri"))
        namespaces = {**STANDARD_PREFIXES, **{prefix: uris[0] for prefix, uris in declared.items()}}
        return Scope(version, {**namespaces, "xsl": XSLT}, declared)

    def build(self, default_phase: str | None) -> RuleSet:
        self._expect(self._top, _IN_SCHEMA, "schema")
        self._declare(self._top, self._scope)
        ids = {node.get("id") for node in self._all("pattern")}
        phases = {}
        for phase in self._all("phase"):
            content = self._contents[phase]
            self._expect(content, ("let", "active", *_PROSE), "phase")
            self._declare(content, self._scope, phase.get("id"))
            active = [node for node in content if node.kind == "active"]
            phases[phase.get("id")] = [node.get("pattern") for node in active]
            for node in active:
                if (name := node.get("pattern")) not in ids:
                    self._faults.append((node, f'no pattern has the id "{name}".{did_you_mean(name, ids)}'))
        self._add_patterns()
        for node, why in self._faults:
            number = len(self._parts)
            self._parts.append(Part(Code(node.place, problem=why), len(self._rules), "context", "schema"))
            self._rules.append(Rule(0, "", number, number + 1))
        namespaces = dict(self._scope.namespaces)
        built = (self._parts, self._rules, self._patterns, self._declarations)
        return RuleSet(*built, namespaces, phases, default_phase, self._scope.version)

    def _expect(self, nodes: Sequence[Node], kinds: Sequence[str], parent: str) -> None:
        for node in nodes:
            if node.problem:
                self._faults.append((node, node.problem))
            elif node.kind not in kinds and (parent == "rule" or not node.kind.startswith("xsl:")):
                hint = did_you_mean(node.kind, kinds, "<{}>")
                self._faults.append((node, f"<{node.kind}> is not allowed in <{parent}>.{hint}"))

    def _declare(self, nodes: Sequence[Node], scope: Scope, phase: str | None = None) -> None:
        found, repeated = declarations(nodes, scope, phase, merge=self._gathered)
        self._declarations += found
        self._faults += [(node, f"the variable ${node.get('name')} is defined twice") for node in repeated]

    def _add_patterns(self) -> None:
        instances = [found for node in self._all("pattern", "rule") if (found := self._instance(node))]
        of_schema = _variables(self._top)
        definers = Counter(name for _, content, _ in instances for name in _variables(content))
        definers.update(of_schema)
        definers.update(name for phase in self._all("phase") for name in _variables(self._contents[phase]))
        for node, content, params in instances:
            for each in content:
                if each.kind in VARIABLES and each.get("name") in of_schema and not self._gathered:
                    self._faults.append((each, f"the variable ${each.get('name')} is defined twice"))
            # A pattern's variables are global, unless another of the same name would get in the way.
            renamed = {n: f"{n}--{len(self._patterns)}" for n in _variables(content) if definers[n] > 1}
            self._add_pattern(node, content, self._scope._replace(params=params, renamed=renamed))

    def _instance(self, node: Node) -> tuple[Node, list[Node], dict[str, str]] | None:
        """A pattern to run, with its content and its parameters."""
        if node.get("abstract") == "true":
            return None
        if node.kind == "rule":
            return node, [node], {}
        content = self._contents[node]
        self._expect(content, _IN_PATTERN, "pattern")
        if not (name := node.get("is-a")):
            return node, content, {}
        models = {each.get("id"): each for each in self._all("pattern") if each.get("abstract") == "true"}
        if name not in models:
            self._faults.append(
                (node, f'no abstract pattern has the id "{name}".{did_you_mean(name, models)}')
            )
            return None
        self._expect(self._contents[models[name]], _IN_PATTERN, "pattern")
        content = [*self._contents[models[name]], *content]
        params = {each.get("name"): each.element.get("value", "") for each in content if each.kind == "param"}
        if not node.get("documents") and models[name].get("documents"):
            content.append(models[name])
        return node, content, params

    def _add_pattern(self, node: Node, content: list[Node], scope: Scope) -> None:
        self._declare(content, scope)
        documents = Code(node.place)
        if holder := next((each for each in (node, *content) if each.get("documents")), None):
            documents = Piece(holder, scope).code(_subordinate_documents)
        self._patterns.append(Pattern(node.get("id"), documents.xslt or None))
        rules = [each for each in content if each.kind == "rule"]
        usable = [*self._shared_rules, *rules]
        abstract = {rule.get("id"): rule for rule in usable if rule.get("abstract") == "true"}
        ident = node.get(f"{{{ORIGIN}}}ident")
        for rule in rules:
            if rule.get("abstract") != "true":
                name = rule.get("id") or node.get("id") or node.get("name") or "schematron"
                self._add_rule(rule, list(self._body(rule, abstract, ())), scope, documents, ident, name)

    def _body(self, rule: Node, abstract: dict[str, Node], trail: tuple[str, ...]) -> Iterator[Node]:
        for node in self._assembly.children(rule):
            name = node.get("rule")
            if node.kind != "extends" or node.problem:
                yield node
            elif name not in abstract:
                why = f'this pattern has no abstract rule "{name}".{did_you_mean(name, abstract)}'
                yield node._replace(problem=why)
            elif name in trail or len(trail) > _DEEPEST_EXTENDS:
                yield node._replace(problem=f'the abstract rule "{name}" extends itself')
            else:
                yield from self._body(abstract[name], abstract, (*trail, name))

    def _add_rule(
        self, rule: Node, body: list[Node], scope: Scope, documents: Code, ident: str, name: str
    ) -> None:
        index, first = len(self._rules), len(self._parts)
        piece = Piece(rule, scope)
        code = piece.code(_context)
        analysis = contexts.Context([[]], "", [])
        try:
            if not code.problem:
                analysis = contexts.analyse(piece.expression("context"), piece.screen.namespaces)
        except Unusable as problem:
            code = code._replace(problem=str(problem))
        code = code._replace(uses=[*code.uses, *documents.uses], problem=code.problem or documents.problem)
        self._parts.append(Part(code, index, "context", ident or name))
        local: set[str] = set()
        for node in sorted(body, key=lambda node: node.kind not in VARIABLES):
            part = self._part(node, rule, scope, index, ident or node.get("id") or name)
            if part is None:
                continue
            code = part.code._replace(uses=[symbol for symbol in part.code.uses if symbol not in local])
            if part.kind == "let":
                symbol = "$" + scope.renamed.get(node.get("name"), node.get("name"))
                if symbol in local and not self._gathered:
                    code = code._replace(problem=f"the variable ${node.get('name')} is defined twice")
                local.add(symbol)
            self._parts.append(part._replace(code=code))
        context = piece.screen.filled(rule.get("context"))
        requires = [[]] if documents.xslt else analysis.requires
        described = (requires, analysis.kinds, analysis.probe, piece.setting(context))
        self._rules.append(Rule(len(self._patterns) - 1, context, first, len(self._parts), *described))

    def _part(self, node: Node, rule: Node, scope: Scope, index: int, name: str) -> Part | None:
        if node.kind in _PROSE:
            return None
        if node.kind == "key":
            self._declare([node], scope)
            return None
        piece = Piece(node, scope)
        if node.kind in VARIABLES:
            return Part(piece.code(Piece.variable), index, "let", name)
        problem = node.problem
        if node.kind not in _IN_RULE and not problem:
            problem = f"<{node.kind}> is not allowed in <rule>.{did_you_mean(node.kind, _IN_RULE, '<{}>')}"
        if problem:
            return Part(Code(node.place, problem=problem), index, "assertion", name)
        diagnostics = [
            self._diagnostics[n] for n in node.get("diagnostics").split() if n in self._diagnostics
        ]
        code = piece.code(
            partial(Piece.assertion, number=len(self._parts), rule=rule, diagnostics=diagnostics)
        )
        test = piece.screen.filled(node.get("test"))
        message, grade = plain_message(node, diagnostics, test), severity(node, rule, piece.screen)
        return Part(code, index, "assertion", name, grade.value, message, f"{node.kind} {test}")


def _variables(nodes: Sequence[Node]) -> set[str]:
    return {node.get("name") for node in nodes if node.kind in VARIABLES}


def _context(piece: Piece) -> tuple[str, str]:
    if piece.node.get("visit-each"):
        raise Unusable("the visit-each attribute is not supported")
    context = escape(piece.expression("context"))
    return context, context


def _subordinate_documents(piece: Piece) -> tuple[str, None]:
    select = escape(piece.expression("documents"))
    piece.screen.uses.add("read:subordinate")
    call = f"{PREFIX}:documents('included', ({select}), base-uri(/), ())"
    return f'<xsl:sequence select="{call}"{piece.setting(select)}/>', None

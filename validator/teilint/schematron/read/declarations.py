"""Global variables, keys, functions and templates, each with the symbols by which rules reach it."""

from collections.abc import Iterator, Sequence
from functools import partial

from teilint.findings import say
from teilint.namespaces import XSLT
from teilint.schematron.model import Code, Declaration, Unrunnable, attributes
from teilint.schematron.read.assembly import SchemaNode
from teilint.schematron.read.vocabulary import DECLARATIONS, VARIABLES
from teilint.schematron.translate.foreign import screened_xslt
from teilint.schematron.translate.precedence import ranked_template
from teilint.schematron.translate.screening import key_symbol
from teilint.schematron.translate.translation import PartTranslator, RuleScope
from teilint.schematron.xpath import expand

_SYMBOLS = {
    "xsl:template": "xsl:template",
    "xsl:mode": "xsl:template",
    "xsl:attribute-set": "xsl:attribute-set",
    "xsl:decimal-format": "fn:format-number",
}


def declarations(
    nodes: Sequence[SchemaNode], scope: RuleScope, phase: str | None, *, merge: bool
) -> tuple[list[Declaration], list[SchemaNode]]:
    """The declarations among `nodes`, and a fault for each variable that repeats a name.

    What is imported gives way. Otherwise neither of two namesakes can be used, unless they are true copies;
    for a `let`, that needs `merge`.
    """
    found: dict[object, tuple[SchemaNode, Declaration]] = {}
    repeated = []
    for node, declaration in _translated(nodes, scope, phase):
        earlier, kept = found.setdefault(_identity(node, declaration) or len(found), (node, declaration))
        is_copy = kept.code.xslt == declaration.code.xslt and (merge or node.kind not in ("let", "param"))
        if kept is declaration or is_copy or earlier.imports < node.imports:
            continue
        why = say("unrunnable.defined-twice", other_file=earlier.place.file, other_line=earlier.place.line)
        unusable = declaration._replace(code=Code(node.place, problem=why))
        found[_identity(node, declaration)] = earlier, unusable
        if declaration.kind == "variable":
            repeated.append(node._replace(problem=say("unrunnable.redefined", name=declaration.name)))
    return [declaration for _, declaration in found.values()], repeated


def _identity(node: SchemaNode, declaration: Declaration) -> tuple[object, ...]:
    """Empty where XSLT merges the declarations of one name, as it does keys."""
    if declaration.kind == "function":
        return declaration.provides[0], len(node.element.findall(f"{{{XSLT}}}param"))
    is_single = declaration.kind == "variable" or (declaration.kind == "xsl:template" and declaration.name)
    return (declaration.kind, declaration.name) if is_single else ()


def _translated(
    nodes: Sequence[SchemaNode], scope: RuleScope, phase: str | None
) -> Iterator[tuple[SchemaNode, Declaration]]:
    """Those of the highest import precedence come first."""
    wanted = [node for node in nodes if node.kind in DECLARATIONS or node.kind == "param"]
    depths = {imports: depth for depth, imports in enumerate(sorted({node.imports for node in wanted}))}
    for node in sorted(wanted, key=lambda node: node.imports):
        declaration = _declaration(node, scope, phase)
        code, depth = declaration.code, depths[node.imports]
        if node.kind == "xsl:template" and node.get("match") and depth and not code.problem:
            named, matching = ranked_template(code.xslt, depth)
            yield node, declaration._replace(code=code._replace(xslt=matching), name="")
            if named:
                yield node, declaration._replace(code=code._replace(xslt=named))
        else:
            yield node, declaration


def _declaration(node: SchemaNode, scope: RuleScope, phase: str | None) -> Declaration:
    translator, name = PartTranslator(node, scope), node.get("name")
    if node.kind in VARIABLES or node.kind == "param":
        code = translator.code(partial(PartTranslator.variable, is_global=True))
        return Declaration(code, "variable", name, ["$" + scope.renamed.get(name, name)], phase)
    code = translator.code(_old_key if node.kind == "key" else _as_written)
    if node.kind.endswith("key"):
        return Declaration(code, "key", name, [key_symbol(name), "key:*"], phase)
    if node.kind != "xsl:function":
        return Declaration(code, node.kind, name, [_SYMBOLS[node.kind]], phase)
    written = {prefix: uri for prefix, uri in node.element.nsmap.items() if prefix}
    try:
        namespace, local = expand(name, {**translator.screen.namespaces, **written})
    except Unrunnable as problem:
        namespace, local, code = "", name, code._replace(problem=problem.reason)
    return Declaration(code, "function", name, [f"{{{namespace}}}{local}()"], phase)


def _as_written(translator: PartTranslator) -> tuple[str, None]:
    version = translator.scope.version
    return screened_xslt(translator.node.element, translator.screen, version, is_global=True), None


def _old_key(translator: PartTranslator) -> tuple[str, None]:
    """Schematron 1.5 has keys inside rules, over the rule's context."""
    node, rule = translator.node, translator.node.element.getparent()
    if node.get("match") or rule is None or node.at(rule).kind != "rule":
        match = translator.expression("match")
    else:
        match = translator.expression("context", node.at(rule))
    written = attributes(
        [("name", node.get("name")), ("match", match), ("use", translator.expression("path"))]
    )
    return f'<xsl:key{written} version="{translator.scope.version}"{translator.setting(written)}/>', None

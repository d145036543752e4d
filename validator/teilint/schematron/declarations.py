"""Global variables, keys, functions and templates, each with the symbols by which rules reach it."""

from collections.abc import Sequence
from functools import partial

from teilint.namespaces import XSLT
from teilint.schematron.assembly import Node
from teilint.schematron.foreign import screened_xslt
from teilint.schematron.model import Declaration, Unusable, attributes
from teilint.schematron.screening import key_symbol
from teilint.schematron.translation import Piece, Scope
from teilint.schematron.xpath import expand

VARIABLES = ("let", "xsl:variable", "xsl:param")
_KINDS = (*VARIABLES, "key", "xsl:key", "xsl:function", "xsl:template", "xsl:decimal-format")


def declarations(
    nodes: Sequence[Node], scope: Scope, phase: str | None, *, merge: bool
) -> tuple[list[Declaration], list[Node]]:
    """Those among `nodes`, and the variables that repeat a name. With `merge`, a true copy is no repeat."""
    found: dict[tuple[str, int], tuple[Node, Declaration]] = {}
    repeated = []
    # What is imported gives way to what is nearer to the schema (XSLT 3.0 section 3.11.3).
    for node in sorted((node for node in nodes if node.kind in _KINDS), key=lambda node: node.imports):
        declaration = _declaration(node, scope, phase)
        if node.kind in VARIABLES:
            identity = (declaration.label, 0)
        elif node.kind == "xsl:function":
            identity = (declaration.provides[0], len(node.element.findall(f"{{{XSLT}}}param")))
        elif node.kind == "xsl:template" and node.get("name"):
            identity = (declaration.label, 0)
        else:
            identity = ("", len(found))
        if identity not in found:
            found[identity] = node, declaration
            continue
        earlier, kept = found[identity]
        is_copy = kept.code.xslt == declaration.code.xslt and (merge or node.kind != "let")
        if is_copy or earlier.imports < node.imports:
            continue
        if node.kind in VARIABLES:
            repeated.append(node)
        else:
            found["", len(found)] = node, declaration  # Saxon reports the clash
    return [declaration for _, declaration in found.values()], repeated


def _declaration(node: Node, scope: Scope, phase: str | None) -> Declaration:
    piece, name = Piece(node, scope), node.get("name")
    if node.kind in VARIABLES:
        code = piece.code(partial(Piece.variable, is_global=True))
        return Declaration(code, f"the variable ${name}", ["$" + scope.renamed.get(name, name)], phase)
    if node.kind.endswith("key"):
        code = piece.code(_old_key if node.kind == "key" else _as_written)
        return Declaration(code, f'the key "{name}"', [key_symbol(name), "key:*"], phase)
    code = piece.code(_as_written)
    if node.kind == "xsl:function":
        written = {prefix: uri for prefix, uri in node.element.nsmap.items() if prefix}
        try:
            namespace, local = expand(name, {**scope.namespaces, **written})
        except Unusable as problem:
            namespace, local, code = "", name, code._replace(problem=str(problem))
        return Declaration(code, f"the function {name}()", [f"{{{namespace}}}{local}()"], phase)
    symbol = "xsl:template" if node.kind == "xsl:template" else "fn:format-number"
    return Declaration(code, f"the <{node.kind}> {name}".strip(), [symbol], phase)


def _as_written(piece: Piece) -> tuple[str, None]:
    return screened_xslt(piece.node.element, piece.screen, piece.scope.version, is_global=True), None


def _old_key(piece: Piece) -> tuple[str, None]:
    """Schematron 1.5 has keys inside rules, over the rule's context."""
    node, rule = piece.node, piece.node.element.getparent()
    match = (
        piece.expression("match")
        if node.get("match") or rule is None
        else piece.expression("context", node.at(rule))
    )
    written = attributes([("name", node.get("name")), ("match", match), ("use", piece.expression("path"))])
    return f'<xsl:key{written} version="{piece.scope.version}"{piece.setting(written)}/>', None

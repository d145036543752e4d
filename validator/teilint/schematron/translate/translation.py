"""From one variable, assertion or declaration to its code for each engine."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from teilint.escaping import escaped_attribute
from teilint.findings import Severity, say
from teilint.schematron.model import Code, Unrunnable, attributes, severity_of_role
from teilint.schematron.read.assembly import SchemaNode
from teilint.schematron.read.prefix_table import PrefixTable
from teilint.schematron.read.vocabulary import QUICK_FIXES
from teilint.schematron.translate.foreign import screened_xslt
from teilint.schematron.translate.runtime import MATCHED, PREFIX, WHY, as_uri
from teilint.schematron.translate.screening import ExpressionScreen
from teilint.schematron.xpath import NCNAME

_Translated = tuple[str, str | None]  # for Saxon, and for pyschematron


class RuleScope(NamedTuple):
    """What surrounds a piece of a schema."""

    version: str
    prefixes: PrefixTable
    filled_in: set[str]  # gathers the names of the `params` that are used
    params: Mapping[str, str] = {}
    renamed: Mapping[str, str] = {}


class PartTranslator:
    """Translates one element."""

    def __init__(self, node: SchemaNode, scope: RuleScope) -> None:
        self.node = node
        self.scope = scope
        self.screen = ExpressionScreen(
            scope.prefixes.namespaces,
            *scope.prefixes.at(node),
            as_uri(node.base),
            params=scope.params,
            filled_in=scope.filled_in,
            renamed=scope.renamed,
        )

    def code(self, translate: Callable[["PartTranslator"], _Translated]) -> Code:
        try:
            xslt, sch = translate(self)
        except Unrunnable as problem:
            return Code(self.node.place, problem=problem.reason)
        return Code(self.node.place, xslt, sch, sorted(self.screen.uses))

    def expression(self, attribute: str, node: SchemaNode | None = None) -> str:
        node = node or self.node
        if not node.get(attribute):
            raise Unrunnable(say("unrunnable.missing-attribute", element=node.kind, attribute=attribute))
        return self.screen.expression(node.element.get(attribute, ""))

    def setting(self, code: str) -> str:
        """The attributes that give `code` its namespaces and its base URI."""
        pairs = [
            (f"xmlns:{prefix}", uri)
            for prefix, uri in self.screen.local.items()
            if re.search(rf"(?<![\w.]){re.escape(prefix)}:", code)
        ]
        if "-uri" in code:
            pairs.append(("xml:base", self.screen.base))
        return attributes(pairs)

    def context(self) -> _Translated:
        context = escaped_attribute(self.expression("context"))
        return context, context

    def visit(self) -> _Translated:
        return escaped_attribute(self.expression("visit-each")), None

    def start(self) -> _Translated:
        return self._sequence(escaped_attribute(self.expression("from"))), None

    def subordinate_documents(self) -> _Translated:
        select = escaped_attribute(self.expression("documents"))
        self.screen.uses.add("read:subordinate")
        return self._sequence(f"{PREFIX}:documents('included', ({select}), base-uri(/), ())"), None

    def _sequence(self, select: str) -> str:
        return f'<xsl:sequence select="{select}"{self.setting(select)}/>'

    def trial(self, number: int, attribute: str) -> _Translated:
        """Fires if a phase's `when` holds. Its `from` never fires, but fails unless it selects nodes."""
        test = escaped_attribute(self.expression(attribute))
        test = test if attribute == "when" else f"count(({test})/self::node()) lt 0"
        setting = self.setting(test)
        body = f'<xsl:if test="{test}"><xsl:sequence select="{PREFIX}:found({number}, ., \'\')"/></xsl:if>'
        xslt = f'<xsl:try{setting}>{body}<xsl:catch select="{PREFIX}:failed({number}, ., {WHY})"/></xsl:try>'
        sch = f'<report id="p{number}" test="boolean({self._bracketed(test)})"{setting}/>'
        return xslt, sch if attribute == "when" else None

    def variable(self, is_global: bool = False) -> _Translated:
        node = self.node
        if node.kind.startswith("xsl:"):
            return screened_xslt(node.element, self.screen, self.scope.version, is_global), None
        name = self.scope.renamed.get(node.get("name"), node.get("name"))
        if not re.fullmatch(f"({NCNAME}:)?{NCNAME}", name):
            raise Unrunnable(say("unrunnable.variable-name", name=node.get("name")))
        start = attributes([("name", name), *([("as", node.get("as"))] if node.get("as") else [])])
        version = f' version="{self.scope.version}"' if is_global else ""
        if "value" not in node.element.attrib and (len(node.element) or (node.element.text or "").strip()):
            content = _text(node.element.text or "") if (node.element.text or "").strip() else ""
            for child in node.element:
                if isinstance(child.tag, str):
                    content += screened_xslt(child, self.screen, self.scope.version)
                content += _text(child.tail or "") if (child.tail or "").strip() else ""
            return f"<xsl:variable{start}{version}{self.setting(start)}>{content}</xsl:variable>", None
        value = escaped_attribute(self.expression("value"))
        setting = self.setting(start + value)
        return (
            f'<xsl:variable{start} select="{value}"{version}{setting}/>',
            None if node.get("as") else f'<let name="{escaped_attribute(name)}" value="{value}"{setting}/>',
        )

    def _grade(self, rule: SchemaNode) -> str:
        stated = (each.get(name) for name in ("severity", "role") for each in (self.node, rule))
        return self.screen.filled(next(filter(None, stated), "")).strip()

    def severity(self, rule: SchemaNode) -> Severity:
        """Of an assertion, unless it is computed. A parameter may have put it in quotation marks."""
        return severity_of_role(self._grade(rule).strip("'\""))

    def _computed_grade(self, rule: SchemaNode) -> str:
        """XSLT for a severity or role that is a variable or a value template; otherwise empty."""
        grade = self._grade(rule)
        if re.fullmatch(rf"\$(?:{NCNAME}:)?{NCNAME}", grade):
            grade = f"{{{grade}}}"
        if "{" not in grade:
            return ""
        value = escaped_attribute(self.screen.template(grade))
        return f'<xsl:variable name="{PREFIX}:grade"><a is="{value}"/></xsl:variable>'

    def assertion(self, number: int, rule: SchemaNode, diagnostics: Sequence[SchemaNode]) -> _Translated:
        test = escaped_attribute(self.expression("test"))
        holder = next((each for each in (self.node, rule) if each.get("subject")), None)
        subject = escaped_attribute(self.expression("subject", holder)) if holder else ""
        # What visit-each gives may be no node of the document, and then the matched node stands for it.
        here = f"{PREFIX}:node-or(., {MATCHED})" if "visit-each" in rule.element.attrib else "."
        target = f"{PREFIX}:node-or(({subject}), {here})" if subject else here
        message = [
            piece for each in (self.node, *diagnostics) for piece in (*self._message(each), ("text", " "))
        ]
        grade = self._computed_grade(rule)
        part = f"concat({number}, ' ', normalize-space(${PREFIX}:grade/*/@is))" if grade else number
        caught = f"{PREFIX}:failed({number}, {here}, {WHY})"
        action = f"<xsl:sequence select=\"{PREFIX}:found({part}, {target}, '')\"/>"
        if any(kind != "text" for kind, _ in message):
            content = "".join(_in_xslt(kind, value) for kind, value in message)
            # A message that cannot be computed does not undo the finding.
            action = (
                f'<xsl:try><xsl:variable name="{PREFIX}:text">{content}</xsl:variable>'
                f'<xsl:sequence select="{PREFIX}:found({part}, {target}, ${PREFIX}:text)"/>'
                f"<xsl:catch select=\"{PREFIX}:found({part}, {here}, ''), {caught}\"/></xsl:try>"
            )
        action = grade + action
        if self.node.kind == "report":
            body = f'<xsl:if test="{test}">{action}</xsl:if>'
        else:
            body = (
                f'<xsl:choose><xsl:when test="{test}"/><xsl:otherwise>{action}</xsl:otherwise></xsl:choose>'
            )
        setting = self.setting(body)
        xslt = f'<xsl:try{setting}>{body}<xsl:catch select="{caught}"/></xsl:try>'
        if grade or any(kind == "xslt" for kind, _ in message):
            return xslt, None
        fires = f"{'boolean' if self.node.kind == 'report' else 'not'}({self._bracketed(test)})"
        content = "".join(self._in_sch(kind, value, fires) for kind, value in message)
        setting += f' subject="{subject}"' if subject else ""
        return xslt, f'<report id="p{number}" test="{fires}"{setting}>{content}</report>'

    def _bracketed(self, expression: str) -> str:
        return expression if self.scope.version == "1.0" else f"({expression})"

    def _in_sch(self, kind: str, value: str, fires: str) -> str:
        """pyschematron computes messages even when nothing is wrong, and writes nodes as markup."""
        if kind == "text":
            return escaped_attribute(value)
        select = f"string({escaped_attribute(value)})"
        if self.scope.version != "1.0":
            select = f"if ({fires}) then string-join(({escaped_attribute(value)}) ! string(.), ' ') else ''"
        return f'<value-of select="{select}"/>'

    def _message(self, node: SchemaNode) -> Iterator[tuple[str, str]]:
        for piece in _content(node):
            if isinstance(piece, str):
                yield "text", piece
            elif piece.kind == "value-of":
                yield "select", self.expression("select", piece)
            elif piece.kind == "name":
                yield "select", self._name(piece)
            else:
                yield "xslt", screened_xslt(piece.element, self.screen, self.scope.version)

    def _name(self, node: SchemaNode) -> str:
        if not node.get("path"):
            return "name()"
        path = self.expression("path", node)
        # Schemas are written both ways: path=".." and path="name(..)".
        if self.scope.version == "1.0":
            return path if re.match(r"\s*[\w-]*name\s*\(", path) else f"name(({path}))"
        return f"({path}) ! (if (. instance of node()) then name() else .)"


def _content(node: SchemaNode) -> Iterator[str | SchemaNode]:
    """The text of a message, and the elements in it that compute something."""
    stack: list[str | SchemaNode] = [node]
    while stack:
        item = stack.pop()
        if isinstance(item, str) or item.kind in ("name", "value-of") or item.kind.startswith("xsl:"):
            yield item
            continue
        yield item.element.text or ""
        for child in reversed(item.element):
            stack.append(child.tail or "")
            if isinstance(child.tag, str) and not child.tag.startswith(QUICK_FIXES):
                stack.append(item.at(child))


def _text(text: str) -> str:
    return f"<xsl:text>{escaped_attribute(text)}</xsl:text>" if text else ""


def _in_xslt(kind: str, value: str) -> str:
    if kind == "select":
        return f'<xsl:value-of select="{escaped_attribute(value)}"/>'
    return _text(value) if kind == "text" else value


def plain_message(assertion: SchemaNode, diagnostics: Sequence[SchemaNode]) -> str:
    """The message without what is computed; empty if there are no words."""
    pieces = [piece for each in (assertion, *diagnostics) for piece in (*_content(each), " ")]
    if not any(isinstance(piece, str) and piece.strip() for piece in pieces):
        return ""
    text = "".join(piece if isinstance(piece, str) else "…" for piece in pieces)
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")

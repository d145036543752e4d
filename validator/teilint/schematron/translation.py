"""From one variable, assertion or declaration to its code for each engine."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from teilint.findings import Severity
from teilint.phrasing import quoted
from teilint.schematron.assembly import Node
from teilint.schematron.foreign import screened_xslt
from teilint.schematron.model import Code, Unusable, attributes, escape, severity_of_role
from teilint.schematron.runtime import PREFIX, as_uri
from teilint.schematron.screening import Screen
from teilint.schematron.xpath import NCNAME

_QUICK_FIXES = "{http://www.schematron-quickfix.com/validator/process}"


class Scope(NamedTuple):
    """What surrounds a piece of a schema."""

    version: str
    namespaces: Mapping[str, str]  # of the whole stylesheet
    declared: Mapping[str, Sequence[str]]  # by sch:ns; a grammar's files may disagree about a prefix
    params: Mapping[str, str] = {}
    renamed: Mapping[str, str] = {}


class Piece:
    """Translates one element. A prefix that no sch:ns declares means what it means where it is written."""

    def __init__(self, node: Node, scope: Scope) -> None:
        self.node = node
        self.scope = scope
        self._own_prefixes = {
            prefix: uri
            for prefix, uri in node.element.nsmap.items()
            if prefix
            and prefix not in ("xsl", PREFIX)
            and uri != scope.namespaces.get(prefix)
            and uri in scope.declared.get(prefix, (uri,))
        }
        namespaces = {**scope.namespaces, **self._own_prefixes}
        self.screen = Screen(namespaces, as_uri(node.base), scope.params, scope.renamed)

    def code(self, translate: Callable[["Piece"], tuple[str, str | None]]) -> Code:
        try:
            if self.node.problem:
                raise Unusable(self.node.problem)
            xslt, sch = translate(self)
        except Unusable as problem:
            return Code(self.node.place, problem=str(problem))
        return Code(self.node.place, xslt, sch, sorted(self.screen.uses))

    def expression(self, attribute: str, node: Node | None = None) -> str:
        node = node or self.node
        if not node.get(attribute):
            raise Unusable(f"<{node.kind}> needs a {attribute} attribute")
        return self.screen.expression(node.element.get(attribute, ""))

    def setting(self, code: str) -> str:
        """The attributes that give `code` its namespaces and its base URI."""
        pairs = [
            (f"xmlns:{prefix}", uri)
            for prefix, uri in self._own_prefixes.items()
            if re.search(rf"(?<![\w.]){re.escape(prefix)}:", code)
        ]
        if "-uri" in code:
            pairs.append(("xml:base", self.screen.base))
        return attributes(pairs)

    def variable(self, is_global: bool = False) -> tuple[str, str | None]:
        node = self.node
        if node.kind != "let":
            return screened_xslt(node.element, self.screen, self.scope.version, is_global), None
        name = self.scope.renamed.get(node.get("name"), node.get("name"))
        if not re.fullmatch(f"({NCNAME}:)?{NCNAME}", name):
            raise Unusable(f"{quoted(name)} is not a name for a variable")
        start = attributes([("name", name), *([("as", node.get("as"))] if node.get("as") else [])])
        version = f' version="{self.scope.version}"' if is_global else ""
        if "value" not in node.element.attrib and (len(node.element) or node.element.text):
            content = _text(node.element.text or "") if (node.element.text or "").strip() else ""
            for child in node.element:
                if isinstance(child.tag, str):
                    content += screened_xslt(child, self.screen, self.scope.version)
                content += _text(child.tail or "") if (child.tail or "").strip() else ""
            return f"<xsl:variable{start}{version}{self.setting(start)}>{content}</xsl:variable>", None
        value = escape(self.expression("value"))
        setting = self.setting(start + value)
        return (
            f'<xsl:variable{start} select="{value}"{version}{setting}/>',
            f'<let name="{escape(name)}" value="{value}"{setting}/>',
        )

    def assertion(self, number: int, rule: Node, diagnostics: Sequence[Node]) -> tuple[str, str | None]:
        test = escape(self.expression("test"))
        holder = next((each for each in (self.node, rule) if each.get("subject")), None)
        subject = escape(self.expression("subject", holder)) if holder else ""
        target = f"(({subject})[. instance of node()][root(.) is root(current())], .)[1]" if subject else "."
        message = [
            piece for each in (self.node, *diagnostics) for piece in (*self._message(each), ("text", " "))
        ]
        caught = f"{PREFIX}:failed({number}, ., $Q{{http://www.w3.org/2005/xqt-errors}}description)"
        action = f"<xsl:sequence select=\"{PREFIX}:found({number}, {target}, '')\"/>"
        if any(kind != "text" for kind, _ in message):
            content = "".join(_in_xslt(kind, value) for kind, value in message)
            # A message that cannot be computed does not undo the finding.
            action = (
                f'<xsl:try><xsl:variable name="{PREFIX}:text">{content}</xsl:variable>'
                f'<xsl:sequence select="{PREFIX}:found({number}, {target}, ${PREFIX}:text)"/>'
                f"<xsl:catch select=\"{PREFIX}:found({number}, ., ''), {caught}\"/></xsl:try>"
            )
        if self.node.kind == "report":
            body = f'<xsl:if test="{test}">{action}</xsl:if>'
        else:
            body = (
                f'<xsl:choose><xsl:when test="{test}"/><xsl:otherwise>{action}</xsl:otherwise></xsl:choose>'
            )
        setting = self.setting(body)
        xslt = f'<xsl:try{setting}>{body}<xsl:catch select="{caught}"/></xsl:try>'
        if any(kind == "xslt" for kind, _ in message):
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
            return escape(value)
        select = f"string({escape(value)})"
        if self.scope.version != "1.0":
            select = f"if ({fires}) then string-join(({escape(value)}) ! string(.), ' ') else ''"
        return f'<value-of select="{select}"/>'

    def _message(self, node: Node) -> Iterator[tuple[str, str]]:
        for piece in _content(node):
            if isinstance(piece, str):
                yield "text", piece
            elif piece.kind == "value-of":
                yield "select", self.expression("select", piece)
            elif piece.kind == "name":
                yield "select", self._name(piece)
            else:
                yield "xslt", screened_xslt(piece.element, self.screen, self.scope.version)

    def _name(self, node: Node) -> str:
        if not node.get("path"):
            return "name()"
        path = self.expression("path", node)
        if self.scope.version == "1.0" and not re.match(r"\s*[\w-]*name\s*\(", path):
            return f"name({path})"
        # Schemas are written both ways: path=".." and path="name(..)".
        return (
            path
            if self.scope.version == "1.0"
            else f"({path}) ! (if (. instance of node()) then name() else .)"
        )


def _content(node: Node) -> Iterator[str | Node]:
    """The text of a message, and the elements in it that compute something."""
    stack: list[str | Node] = [node]
    while stack:
        item = stack.pop()
        if isinstance(item, str) or item.kind in ("name", "value-of") or item.kind.startswith("xsl:"):
            yield item
            continue
        yield item.element.text or ""
        for child in reversed(item.element):
            stack.append(child.tail or "")
            if isinstance(child.tag, str) and not child.tag.startswith(_QUICK_FIXES):
                stack.append(item.at(child))


def _text(text: str) -> str:
    return f"<xsl:text>{escape(text)}</xsl:text>" if text else ""


def _in_xslt(kind: str, value: str) -> str:
    if kind == "select":
        return f'<xsl:value-of select="{escape(value)}"/>'
    return _text(value) if kind == "text" else value


def plain_message(assertion: Node, diagnostics: Sequence[Node], test: str) -> str:
    """The message without what is computed; if there are no words, what was tested."""
    pieces = [piece for each in (assertion, *diagnostics) for piece in (*_content(each), " ")]
    if any(isinstance(piece, str) and piece.strip() for piece in pieces):
        text = "".join(piece if isinstance(piece, str) else "…" for piece in pieces)
        return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")
    verb = "requires" if assertion.kind == "assert" else "objects to"
    return f"A rule without a message {verb} {quoted(test, 200)} here."


def severity(assertion: Node, rule: Node, screen: Screen) -> Severity:
    role = screen.filled(assertion.get("role") or rule.get("role"))
    return severity_of_role(role)

"""Translate RELAX NG's compact syntax to the XML syntax, keeping each part on its line.

rnc2rng is not used: it ignores the overrides of an `include`, opens files and URLs itself,
and cannot read the single-quoted strings and escapes in TEI's own schemas.
"""

from typing import NamedTuple, NoReturn

from teilint.documents import Document, NotWellFormed, parse
from teilint.escaping import escaped_attribute
from teilint.findings import Message, say
from teilint.namespaces import ANNOTATIONS, RELAXNG, XML, XSD_DATATYPES
from teilint.relaxng.syntax.compact_tokens import CompactToken, refuse, tokenise
from teilint.relaxng.syntax.tree import TRANSLATED
from teilint.resources import Resolver, Resource

_OPERATORS = {",": "group", "|": "choice", "&": "interleave"}
_REPEATS = {"?": "optional", "*": "zeroOrMore", "+": "oneOrMore"}
_ASSIGNMENTS = {"=": {}, "|=": {"combine": "choice"}, "&=": {"combine": "interleave"}}
_DECLARATIONS = ("namespace", "default", "datatypes")
_RESERVED = (*_DECLARATIONS, "div", "include", "inherit", "start")


class _Xml(NamedTuple):
    name: str
    attributes: dict[str, str]
    children: list["_Xml | str"]
    line: int


def translated(resource: Resource, resolver: Resolver, documented: bool = False) -> Document:
    try:
        return parse(Resource(resource.location, to_xml(resource, documented)), resolver, xinclude=False)
    except NotWellFormed as error:
        fault = error.diagnostics[0]
        refuse(say("invalid-grammar.not-xml", fault=fault.wording), resource.location, fault.line)


def to_xml(resource: Resource, documented: bool) -> bytes:
    parser = _Parser(resource, documented)
    try:
        root = parser.top_level()
        root.attributes["xmlns"] = RELAXNG
        root.attributes.update({f"xmlns:{p}": ns for p, ns in parser.prefixes.items() if ns and ns != XML})
        pieces = [f"<?{TRANSLATED}?>", "\n" * (root.line - 1)]
        _write(root, pieces, root.line)
    except RecursionError:
        refuse(say("invalid-grammar.too-deep"), resource.location, parser.next.line)
    return "".join(pieces).encode()


def _write(node: _Xml, pieces: list[str], line: int) -> int:
    """Returns the line reached. Line breaks go inside the tag before, where they are not content."""
    if pieces and pieces[-1] == ">" and node.line > line:
        pieces.insert(-1, "\n" * (node.line - line))
        line = node.line
    attributes = "".join(f' {name}="{escaped_attribute(value)}"' for name, value in node.attributes.items())
    pieces += [f"<{node.name}{attributes}", ">"]
    for child in node.children:
        if isinstance(child, str):
            pieces.append(escaped_attribute(child))
        else:
            line = _write(child, pieces, line)
    pieces += [f"</{node.name}", ">"]
    return line


class _Parser:
    def __init__(self, resource: Resource, documented: bool) -> None:
        self.location = resource.location
        self.tokens = tokenise(resource, documented)
        self.index = 0
        # None stands for `inherit`.
        self.prefixes: dict[str, str | None] = {"xml": XML}
        self.default: str | None = None
        self.libraries = {"xsd": XSD_DATATYPES}

    @property
    def next(self) -> CompactToken:
        return self.tokens[self.index]

    def fail(self, wanted: Message) -> NoReturn:
        is_end = self.next.kind == "end"
        found = (
            say("invalid-grammar.end-of-file")
            if is_end
            else say("invalid-grammar.token", text=self.next.text)
        )
        refuse(say("invalid-grammar.expected", wanted=wanted, found=found), self.location, self.next.line)

    def at(self, *texts: str, ahead: int = 0) -> bool:
        token = self.tokens[self.index + ahead]
        return token.text in texts and token.kind != "literal"

    def skip(self, text: str) -> bool:
        found = self.at(text)
        self.index += found
        return found

    def expect(self, text: str) -> None:
        if not self.skip(text):
            self.fail(say("invalid-grammar.token", text=text))

    def take(self, *kinds: str) -> str:
        if self.next.kind not in kinds:
            self.fail(
                say("invalid-grammar.a-string") if "literal" in kinds else say("invalid-grammar.a-name")
            )
        self.index += 1
        token = self.tokens[self.index - 1]
        return token.text if token.kind == "literal" else token.text.lstrip("\\")

    def literal(self) -> str:
        text = self.take("literal")
        while self.skip("~"):
            text += self.take("literal")
        return text

    def bound(self, prefix: str, table: dict[str, str] | dict[str, str | None]) -> str | None:
        if prefix not in table:
            refuse(say("invalid-grammar.prefix", prefix=prefix), self.location, self.next.line)
        return table[prefix]

    def top_level(self) -> _Xml:
        while self.at(*_DECLARATIONS):
            self.declaration()
        start = self.index
        self.annotations()
        is_grammar = (
            self.next.kind == "end"
            or self.at("start", "div", "include")
            or self.at(*_ASSIGNMENTS, "[", ahead=1)
        )
        self.index = start
        root = _Xml("grammar", {}, self.components(), 1) if is_grammar else self.pattern()
        if self.next.kind != "end":
            self.fail(
                say("invalid-grammar.a-definition") if is_grammar else say("invalid-grammar.end-of-file")
            )
        return root

    def declaration(self) -> None:
        is_default = self.skip("default")
        if not is_default and self.skip("datatypes"):
            prefix = self.take("name")
            self.expect("=")
            self.libraries[prefix] = self.literal()
            return
        self.expect("namespace")
        prefix = "" if is_default and self.at("=") else self.take("name")
        self.expect("=")
        namespace = None if self.skip("inherit") else self.literal()
        if prefix:
            self.prefixes[prefix] = namespace
        if is_default:
            self.default = namespace

    def components(self) -> list[_Xml | str]:
        found: list[_Xml | str] = []
        while self.next.kind != "end" and not self.at("}"):
            first = self.next
            found += self.annotations()
            found.append(self.foreign() if self.at("[", ahead=1) else _documented(self.component(), first))
        return found

    def component(self) -> _Xml:
        line = self.next.line
        if self.skip("div"):
            return _Xml("div", {}, self.braced_components(), line)
        if self.skip("include"):
            return _Xml("include", self.reference(), self.braced_components() if self.at("{") else [], line)
        kind, name = ("start", {}) if self.skip("start") else ("define", {"name": self.take("name")})
        if not self.at(*_ASSIGNMENTS):
            self.fail(say("invalid-grammar.token", text="="))
        combine = _ASSIGNMENTS[self.take("sign")]
        return _Xml(kind, name | combine, [self.pattern()], line)

    def braced_components(self) -> list[_Xml | str]:
        self.expect("{")
        found = self.components()
        self.expect("}")
        return found

    def reference(self) -> dict[str, str]:
        href, namespace = self.literal(), self.default
        if self.skip("inherit"):
            self.expect("=")
            namespace = self.bound(self.take("name"), self.prefixes)
        return {"href": href} | _ns(namespace)

    def pattern(self) -> _Xml:
        operands = [self.particle()]
        sign = self.next.text
        while sign in _OPERATORS and self.skip(sign):
            operands.append(self.particle())
        if self.at(*_OPERATORS):
            self.fail(say("invalid-grammar.parentheses"))
        return _Xml(_OPERATORS[sign], {}, [*operands], operands[0].line) if len(operands) > 1 else operands[0]

    def particle(self) -> _Xml:
        first = self.next
        notes = self.annotations()
        node = _documented(self.primary(), first)
        notes += self.following()
        if self.at(*_REPEATS):
            node = _Xml(_REPEATS[self.take("sign")], {}, [node], node.line)
            notes += self.following()
        if notes and node.name == "element":
            node.children.extend(notes)
        elif notes:
            return _Xml("group", {}, [node, *notes], node.line)
        return node

    def primary(self) -> _Xml:
        line, word = self.next.line, self.next.text
        if self.next.kind == "literal":
            return _Xml("value", {}, [self.literal()], line)
        if self.skip("("):
            inner = self.pattern()
            self.expect(")")
            return inner
        if self.next.kind == "prefixed" or self.at("string", "token"):
            return self.typed()
        if self.at(*_RESERVED) or self.next.kind != "name":
            self.fail(say("invalid-grammar.a-pattern"))
        name = self.take("name")
        if word in ("element", "attribute", "list", "mixed"):
            names = [self.name_class(word == "attribute")] if word in ("element", "attribute") else []
            self.expect("{")
            content = self.pattern()
            self.expect("}")
            return _Xml(word, {}, [*names, content], line)
        if word in ("empty", "text", "notAllowed"):
            return _Xml(word, {}, [], line)
        if word == "external":
            return _Xml("externalRef", self.reference(), [], line)
        if word == "grammar":
            return _Xml(word, {}, self.braced_components(), line)
        if word == "parent":
            return _Xml("parentRef", {"name": self.take("name")}, [], line)
        return _Xml("ref", {"name": name}, [], line)

    def typed(self) -> _Xml:
        line = self.next.line
        prefix, _, name = self.take("name", "prefixed").rpartition(":")
        library = str(self.bound(prefix, self.libraries)) if prefix else ""
        attributes = {"type": name, "datatypeLibrary": library}
        if self.next.kind == "literal":
            return _Xml("value", attributes | _ns(self.default), [self.literal()], line)
        children: list[_Xml | str] = []
        if self.skip("{"):
            while not self.skip("}"):
                self.annotations()
                facet = self.take("name")
                self.expect("=")
                children.append(_Xml("param", {"name": facet}, [self.literal()], line))
        if self.skip("-"):
            self.annotations()
            children.append(_Xml("except", {}, [self.primary()], line))
        return _Xml("data", attributes, children, line)

    def name_class(self, is_attribute: bool) -> _Xml:
        options = [self.simple_name_class(is_attribute)]
        while self.skip("|"):
            options.append(self.simple_name_class(is_attribute))
        return _Xml("choice", {}, [*options], options[0].line) if len(options) > 1 else options[0]

    def simple_name_class(self, is_attribute: bool) -> _Xml:
        self.annotations()
        line = self.next.line
        if self.skip("("):
            node = self.name_class(is_attribute)
            self.expect(")")
        elif self.skip("*"):
            node = _Xml("anyName", {}, self.excepted_names(is_attribute), line)
        else:
            prefix, _, local = self.take("name", "prefixed", "wildcard").rpartition(":")
            ns = _ns(self.bound(prefix, self.prefixes) if prefix else "" if is_attribute else self.default)
            if local == "*":
                node = _Xml("nsName", ns, self.excepted_names(is_attribute), line)
            else:
                node = _Xml("name", ns, [local], line)
        self.following()
        return node

    def excepted_names(self, is_attribute: bool) -> list[_Xml | str]:
        line = self.next.line
        return [_Xml("except", {}, [self.simple_name_class(is_attribute)], line)] if self.skip("-") else []

    def annotations(self) -> list[_Xml | str]:
        """Only the elements are kept, as they may be Schematron rules."""
        return self.bracketed()[1] if self.at("[") else []

    def following(self) -> list[_Xml | str]:
        found: list[_Xml | str] = []
        while self.skip(">>"):
            found.append(self.foreign())
        return found

    def foreign(self) -> _Xml:
        line, name = self.next.line, self.foreign_name()
        attributes, children = self.bracketed()
        return _Xml(name, attributes | ({} if ":" in name else {"xmlns": ""}), children, line)

    def foreign_name(self) -> str:
        name = self.take("name", "prefixed")
        prefix, _, local = name.rpartition(":")
        return name if prefix and self.bound(prefix, self.prefixes) else local

    def bracketed(self) -> tuple[dict[str, str], list[_Xml | str]]:
        self.expect("[")
        attributes = {}
        children: list[_Xml | str] = []
        while not self.skip("]"):
            if self.next.kind == "literal":
                children.append(self.literal())
            elif self.at("=", ahead=1):
                name = self.foreign_name()
                self.expect("=")
                attributes[name] = self.literal()
            else:
                children.append(self.foreign())
        return attributes, children


def _documented(node: _Xml, first: CompactToken) -> _Xml:
    """With the documentation that precedes its first token. A value can hold none, and is followed by it."""
    if not first.comments:
        return node
    note = _Xml("documentation", {"xmlns": ANNOTATIONS}, [first.documentation], node.line)
    if node.name == "value":
        return _Xml("group", {}, [node, note], node.line)
    node.children.insert(0, note)
    return node


def _ns(namespace: str | None) -> dict[str, str]:
    return {} if namespace is None else {"ns": namespace}

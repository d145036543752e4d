"""The declarations of a DTD, with its parameter entities and conditional sections resolved by expat."""

import re
from collections import Counter
from itertools import accumulate
from typing import NamedTuple
from xml.parsers import expat

from teilint.documents.dtd import Dtd
from teilint.documents.malformed.scanning import NAME
from teilint.documents.scan import markup
from teilint.documents.text import SourceFile
from teilint.escaping import escaped_attribute
from teilint.findings import Span, TeilintError, say
from teilint.libxml.complaints import refusal

# libxml2 reads no deeper, and takes time by the cube of a sequence's length.
_GREATEST_DEPTH = 100
_MOST_NAMES = 5000
_GREATEST_LENGTH = 1000
_PARAMETER = re.compile(rf"%({NAME.pattern});")
_LITERAL = re.compile(r""""[^"]*"|'[^']*'""")
_LAST = "teilint.end"


class ElementDeclaration(NamedTuple):
    tokens: tuple[str, ...]
    is_external: bool

    @property
    def is_mixed(self) -> bool:
        return "#PCDATA" in self.tokens[:2]


class AttributeDeclaration(NamedTuple):
    """`type` is as it is written, without spaces. With a `default`, `is_required` means that it is fixed."""

    type: str
    default: str | None
    is_required: bool
    is_external: bool

    @property
    def choices(self) -> list[str]:
        return self.type.partition("(")[2].rstrip(")").split("|") if "(" in self.type else []

    def fits(self, value: str) -> bool:
        """XML 1.0, section 3.3.1, for a value whose spaces are collapsed."""
        if self.type == "CDATA":
            return True
        if choices := self.choices:
            return value in choices
        start = "a" if self.type.startswith("NMTOKEN") else ""  # A token may begin as a name goes on.
        words = value.split(" ") if self.type.endswith("S") else [value]
        return all(word and NAME.fullmatch(start + word) for word in words)


class DtdDeclarations:
    """A DTD's declarations. `dtd` has been read within the limits already, and opens its files again."""

    def __init__(self, dtd: Dtd) -> None:
        self.elements: dict[str, ElementDeclaration] = {}
        self.attributes: dict[str, dict[str, AttributeDeclaration]] = {}
        self.unparsed_entities: set[str] = set()
        self._dtd = dtd
        self._notations: set[str] = set()
        self._notation_uses: dict[str, Span] = {}
        self._parameters: set[str] = set()
        self._open: list[tuple[expat.XMLParserType, SourceFile]] = []
        self._tokens: list[str] | None = None
        self._latest = self._element_place = Span(dtd.file.location)  # of an entity, and of an element
        self._reads_declarations = False

        parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        # Not ElementDeclHandler: Python builds its content models by a recursion that has no limit.
        parser.DefaultHandlerExpand = self._token
        parser.AttlistDeclHandler = self._attribute
        parser.EntityDeclHandler = self._entity
        parser.NotationDeclHandler = lambda name, *_: self._notations.add(name)
        parser.SkippedEntityHandler = lambda name, _: self._refuse_parameter(name, self._here())
        parser.ExternalEntityRefHandler = self._external
        parser.EndDoctypeDeclHandler = self._require_declarations_read
        self._parse(parser, dtd.file, dtd.file.string[: dtd.end] + "<root/>")
        for name, place in self._notation_uses.items():
            if name not in self._notations:
                raise refusal(say("libxml.undeclared-notation", name=name), place)

    def flattened(self) -> bytes:
        """For libxml2: one text that refers to nothing."""
        lines = [f"<!ELEMENT {name} {''.join(each.tokens)}>" for name, each in self.elements.items()]
        for element, attributes in self.attributes.items():
            for name, each in attributes.items():
                use = "#REQUIRED" if each.is_required else "#IMPLIED"
                if each.is_required and each.default is not None:
                    use = f'#FIXED "{escaped_attribute(each.default)}"'
                lines.append(f"<!ATTLIST {element} {name} {each.type.removeprefix('NOTATION')} {use}>")
        return "\n".join(lines).encode()

    def _parse(self, parser: expat.XMLParserType, file: SourceFile, string: str) -> None:
        start = markup.after_declaration(string)  # The text is decoded already.
        parser.SetBase(file.location.encode(errors="replace").decode())
        self._open.append((parser, file))
        try:
            parser.Parse(re.sub("[^\n]", " ", string[:start]) + string[start:], True)
        except expat.ExpatError as error:
            raise refusal(
                say("libxml.malformed", reason=expat.ErrorString(error.code)), self._here()
            ) from None
        finally:
            self._open.pop()

    def _external(self, _context: object, base: str | None, system: str | None, public: str | None) -> int:
        parser, file = self._open[-1]
        try:
            part = self._dtd.open(system or "", public, base or file.location)
        except TeilintError as error:
            wording = say("libxml.unreadable", name=system or "", cause=error.message)
            raise refusal(wording, self._here(), "unreadable-reference") from None
        self._parse(parser.ExternalEntityParserCreate(None), part, part.string)
        return 1

    def _require_declarations_read(self) -> None:
        """After an undeclared parameter entity in an entity's value, expat silently ignores the rest."""
        parser = self._open[-1][0].ExternalEntityParserCreate(None)
        parser.DefaultHandlerExpand = None
        parser.AttlistDeclHandler = lambda *_: setattr(self, "_reads_declarations", True)
        parser.Parse(f"<!ATTLIST {_LAST} {_LAST} CDATA #IMPLIED>", True)
        if not self._reads_declarations:
            raise refusal(say("libxml.undeclared-parameter-in-value"), self._latest)

    def _here(self) -> Span:
        parser, file = self._open[-1]
        return Span(file.location, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def _is_external(self) -> bool:
        """Section 2.9 counts what any parameter entity declares. Inside one, expat stays at its reference."""
        place = self._here()
        line = self._open[-1][1].line(place.line) or ""
        return len(self._open) > 1 or line.startswith("%", place.column - 1)

    def _refuse_parameter(self, name: str, place: Span) -> None:
        raise refusal(say("libxml.undeclared-parameter", name=name), place)

    def _token(self, token: str) -> None:
        if token[0] == "%" and (reference := _PARAMETER.fullmatch(token)):
            if reference[1] not in self._parameters:
                self._refuse_parameter(reference[1], self._here())
        elif token == "<!ELEMENT":
            self._tokens, self._element_place = [], self._here()
        elif self._tokens is not None and token == ">":
            self._element(self._tokens[0], tuple(self._tokens[1:]), self._element_place)
            self._tokens = None
        elif self._tokens is not None and not token.isspace():
            self._tokens.append(token)
            if len(self._tokens) > 4 * _MOST_NAMES:
                raise self._too_large(self._element_place)

    def _too_large(self, place: Span) -> TeilintError:
        wording = say(
            "libxml.model-too-large", size=_MOST_NAMES, length=_GREATEST_LENGTH, depth=_GREATEST_DEPTH
        )
        return refusal(wording, place, "limit-exceeded")

    def _element(self, name: str, tokens: tuple[str, ...], place: Span) -> None:
        if name in self.elements:
            raise refusal(say("libxml.element-declared-twice", element=name), place)
        depth = max(accumulate((token == "(") - (token[0] == ")") for token in tokens))
        names = Counter(token for token in tokens if token[0] not in "(),|")
        if depth > _GREATEST_DEPTH or names.total() > _MOST_NAMES or tokens.count(",") >= _GREATEST_LENGTH:
            raise self._too_large(place)
        declaration = self.elements[name] = ElementDeclaration(tokens, self._is_external())
        child, count = names.most_common(1)[0]
        if declaration.is_mixed and count > 1:
            raise refusal(say("libxml.child-listed-twice", element=name, child=child), place)

    def _attribute(self, element: str, name: str, kind: str, default: str | None, required: bool) -> None:
        own = self.attributes.setdefault(element, {})
        if name in own:
            return  # The first declaration is binding (section 3.3).
        declaration = AttributeDeclaration(kind, default, bool(required), self._is_external())
        if kind == "ID" and any(each.type == "ID" for each in own.values()):
            raise refusal(say("libxml.two-ids", element=element), self._here())
        if default is not None and (kind == "ID" or not declaration.fits(default)):
            raise refusal(
                say("libxml.bad-default", attribute=name, element=element, value=default), self._here()
            )
        if kind.startswith("NOTATION"):
            self._notation_uses |= dict.fromkeys(declaration.choices, self._here())
        own[name] = declaration

    def _entity(self, name: str, is_parameter: bool, *details: str | None) -> None:
        self._latest = self._here()
        file = self._open[-1][1]
        value = _LITERAL.match(file.string, file.line_starts[self._latest.line - 1] + self._latest.column - 1)
        if value and details[0] is not None:
            for reference in _PARAMETER.finditer(file.string, *value.span()):
                if reference[1] not in self._parameters:
                    self._refuse_parameter(reference[1], file.position(*reference.span()))
        if is_parameter:
            self._parameters.add(name)
        elif notation := details[-1]:
            self.unparsed_entities.add(name)
            self._notation_uses[notation] = self._latest

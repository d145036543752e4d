"""Reads the entities and attribute defaults of a DOCTYPE, and which elements it declares.

expat does this because libxml2 drops the namespace of an element that comes from an entity, and
silently skips an entity whose file name is not ASCII.
"""

import os
import re
from typing import NamedTuple
from xml.parsers import expat

from teilint.documents.allowance import Allowance
from teilint.documents.faults import NotWellFormed, fault
from teilint.documents.malformed.diagnosis import conflict_marker, diagnose
from teilint.documents.malformed.references import KnownEntities
from teilint.documents.scan import markup
from teilint.documents.text import SourceFile
from teilint.findings import TeilintError, say
from teilint.resources import Unavailable, is_url, join
from teilint.resources.files.identity import is_inside

_DOCTYPE = re.compile(markup.DOCTYPE)
_REFERENCE = re.compile(r"[&%](?!lt;|amp;|gt;|quot;|apos;)[^\s#;&%]++;")
# Before 2.7, expat follows a chain of entities by recursion, and a long one overflows its stack.
_MOST_LINKED_ENTITIES = 5000
_AMPLIFICATION_REFUSED = 43  # XML_ERROR_AMPLIFICATION_LIMIT_BREACH


class Entity(NamedTuple):
    value: str | None  # None if it is external
    system: str
    public: str | None
    base: str
    is_unparsed: bool


class AttributeRule(NamedTuple):
    type: str
    default: str | None


class Dtd:
    """The DTD of the DOCTYPE in `file`, from `start` to `end`. `unread` says why parts were not read."""

    def __init__(self, file: SourceFile, start: int, allowance: Allowance) -> None:
        self.file = file
        self.name = ""
        self.system: str | None = None
        self.public: str | None = None
        self.elements: set[str] = set()
        self._expects_element_name = False
        self.entities: dict[str, Entity] = {}
        self.attributes: dict[str, dict[str, AttributeRule]] = {}
        self._allowance = allowance
        self.unread: list[str] = []
        self._mapped_folders: dict[str, str] = {}
        self._linked = self._declared_length = self._depth = 0
        doctype = _DOCTYPE.match(file.string, start)
        self.start, self.end = start, doctype.end() if doctype else file.length
        # expat expands a DTD's own references up to 100 times the size of what it is given.
        most = allowance.limits.max_entity_bytes // 8
        if self.end > most and doctype is None:
            self._refuse_unclosed(file)
        if self.end > most and _REFERENCE.search(file.string, start, self.end):
            what = f"The DOCTYPE of {file.location} uses entities and is longer than {most:,} characters"
            raise self._allowance.too_much_expansion(what)

        parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.StartDoctypeDeclHandler = self._declare_doctype
        # Not ElementDeclHandler: Python builds its content models by a recursion that has no limit.
        parser.DefaultHandlerExpand = self._other_token
        parser.EntityDeclHandler = self._declare_entity
        parser.AttlistDeclHandler = self._declare_attribute
        if doctype is None:
            parser.StartElementHandler = lambda *_: self._refuse_unclosed(file)
        self._parse(parser, file, file.string[: self.end] + ("<root/>" if doctype else ""))
        if doctype is None:
            self._refuse_unclosed(file)

    def id_attributes(self) -> dict[str, str]:
        rules = self.attributes.items()
        return {element: name for element, own in rules for name, rule in own.items() if rule.type == "ID"}

    def known_entities(self) -> KnownEntities:
        return KnownEntities(self.entities, self.unread[0] if self.unread else None)

    def mapping(self, system: str, public: str | None, base: str) -> str | None:
        """Where the mappings or catalogs send an external entity or DTD, if anywhere."""
        written = None if is_url(base) else system
        return self._allowance.resolver.mapped(join(system, base), written=written, public=public)

    def open(self, system: str, public: str | None, base: str) -> SourceFile:
        """An external entity or DTD: a file in the project, or one to which the user has mapped it."""
        resolver = self._allowance.resolver
        mapped = self.mapping(system, public, base)
        location = mapped or join(system, base)
        resolver.files.admit(location, system)
        if not os.path.isabs(location):
            raise Unavailable(
                f"{location} is not a local file, and DTDs and entities are never downloaded. "
                "Put a copy in the project, and map the address to it in teilint.toml or an XML catalog."
            )
        folder = os.path.dirname(location) if mapped else self._mapped_folders.get(base)
        if folder and (mapped or is_inside(location, folder, resolver.files)):
            self._mapped_folders[location] = folder  # a mapped DTD may use the files beside it
        elif not is_inside(location, self._allowance.project, resolver.files):
            raise Unavailable(
                f"{location} is outside the project folder, {self._allowance.project}. "
                "Move it there, or put a teilint.toml in a folder that holds both."
            )
        return self._allowance.decode(resolver.read_location(location))

    def _refuse_unclosed(self, file: SourceFile) -> None:
        raise fault(file, (self.start, self.start + len("<!DOCTYPE")), say("doctype.unclosed"))

    def _parse(self, parser: expat.XMLParserType, file: SourceFile, string: str) -> None:
        def read_external(_context: object, base: str | None, system: str | None, public: str | None) -> int:
            try:
                part = self.open(system or "", public, base or file.location)
            except Unavailable as error:
                self.unread.append(error.message)
                self._allowance.unread_dtds.append(error.message)
                part = SourceFile(file.location, "")
            self._depth += 1
            self._allowance.check_nesting(self._depth)
            self._spend(part.length + 1024)  # opening a file costs time, however small it is
            self._parse(parser.ExternalEntityParserCreate(None), part, part.string)
            self._depth -= 1
            return 1

        parser.SetBase(file.location.encode(errors="replace").decode())
        parser.ExternalEntityRefHandler = read_external
        # The text is decoded already, so its declaration is blanked out.
        start = markup.after_declaration(string)
        try:
            parser.Parse(re.sub("[^\n]", " ", string[:start]) + string[start:], True)
        except expat.ExpatError as error:
            if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
                raise MemoryError from None
            if error.code == _AMPLIFICATION_REFUSED:
                what = (
                    f"The entities in the DTD of {self._allowance.location} expand to over 100 times its size"
                )
                raise self._allowance.too_much_expansion(what) from None
            if not (self.unread and self._depth):  # else it may only lack what was not read
                raise self._fault(file, error) from None

    def _fault(self, file: SourceFile, error: expat.ExpatError) -> NotWellFormed:
        offset = file.line_starts[min(error.lineno, len(file.line_starts)) - 1] + error.offset
        if offset < self.start and not self._depth:
            diagnose(file)
        offset = min(offset, file.length)
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_INVALID_TOKEN]:
            message = say("doctype.unexpected-character")
        else:
            message = say("doctype.malformed", error=expat.ErrorString(error.code))
        return conflict_marker(file) or fault(file, (offset, offset + 1), message)

    def _spend(self, length: int) -> None:
        self._declared_length += length
        self._allowance.check_length(self._declared_length)

    def _declare_doctype(self, name: str, system: str | None, public: str | None, _has_subset: bool) -> None:
        self.name, self.system, self.public = name, system, public

    def _other_token(self, token: str) -> None:
        if not token.isspace():
            if self._expects_element_name:
                self.elements.add(token)
            self._expects_element_name = token == "<!ELEMENT"

    def _declare_entity(
        self,
        name: str,
        is_parameter: bool,
        value: str | None,
        base: str | None,
        system: str | None,
        public: str | None,
        notation: str | None,
    ) -> None:
        self._spend(len(value or ""))
        self._linked += bool(value and _REFERENCE.search(value))
        if self._linked > _MOST_LINKED_ENTITIES:
            raise TeilintError(
                f"The DTD of {self._allowance.location} has more than {_MOST_LINKED_ENTITIES:,} entities "
                "that refer to other entities, which is more than can be read safely."
            )
        if not is_parameter:
            self.entities.setdefault(name, Entity(value, system or "", public, base or "", bool(notation)))
        if notation:
            self._allowance.unparsed_entities.add(name)

    def _declare_attribute(
        self, element: str, name: str, kind: str, default: str | None, _required: bool
    ) -> None:
        self._spend(len(default or ""))
        rule = self.attributes.setdefault(element, {}).setdefault(name, AttributeRule(kind, default))
        if rule.type in ("ID", "IDREF", "IDREFS"):
            self._allowance.id_types.setdefault((element, name), rule.type)

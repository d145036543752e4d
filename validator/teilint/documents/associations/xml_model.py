"""What <?xml-model?> says (W3C, Associating Schemas with XML documents), and oXygen's forerunner of it."""

from collections.abc import Callable

from teilint.documents.associations.association import Association, NamedSchemas, SchemaLanguage
from teilint.documents.associations.instructions import SchemaInstruction
from teilint.findings import Message, say, suggestion
from teilint.namespaces import RELAXNG, SCHEMATRON_DIALECTS, TEI, XSD
from teilint.phrasing import closest

_BY_NAMESPACE: dict[str, SchemaLanguage] = {
    RELAXNG: "relaxng",
    **dict.fromkeys(SCHEMATRON_DIALECTS, "schematron"),
    XSD: "xsd",
    "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0": "nvdl",
    TEI: "odd",
}
_BY_MEDIA_TYPE: dict[str, SchemaLanguage | None] = {
    "application/xml": None,
    "text/xml": None,
    "application/relax-ng-compact-syntax": None,  # Only schematypens asks for a grammar without its rules.
    "application/xml-dtd": "dtd",
    "application/tei+xml": "odd",
}
_OXYGEN_SCHEMAS: dict[str, SchemaLanguage] = {
    "RNGSchema": "relaxng",
    "SCHSchema": "schematron",
    "NVDLSchema": "nvdl",
}


class _XmlModelReader:
    """Has a method for each pseudo-attribute that can bear on a verdict."""

    def __init__(self, instruction: SchemaInstruction, named: NamedSchemas) -> None:
        self.association = Association("", None, "xml-model", instruction.position)
        self.problem = instruction.flaw
        self._named = named

    def href(self, value: str) -> None:
        self.association = self.association._replace(href=value)
        if fragment := value.partition("#")[2]:
            self.refuse(say("association.fragment", fragment=fragment))

    def schematypens(self, value: str) -> None:
        meant = next((known for known in _BY_NAMESPACE if _loosely(known) == _loosely(value)), None)
        if meant is None:
            self.refuse(say("association.unknown-language", value=value))
            return
        if meant != value:
            self._named.note(say("association.loose-language", value=value, meant=meant))
        self.association = self.association._replace(language=_BY_NAMESPACE[meant])

    def media_type(self, value: str) -> None:
        """It is only advice, so schematypens and the file itself come first."""
        essence, declared = value.partition(";")[0].strip().lower(), self.association.language
        language = _BY_MEDIA_TYPE.get(essence)
        if essence not in _BY_MEDIA_TYPE or (declared and language == "dtd"):
            self._named.note(say("association.unused-type", kind="xml-model", value=value))
        self.association = self.association._replace(language=declared or language)

    def phase(self, value: str) -> None:
        if self.association.language in ("xsd", "dtd", "nvdl"):
            self._named.note(say("association.unused-phase", phase=value, href=self.association.href))
        else:
            self.association = self.association._replace(phase=value)

    def charset(self, value: str) -> None:
        if value.lower() not in ("utf-8", "us-ascii"):
            self._named.note(say("association.unused-charset", value=value, href=self.association.href))

    def unknown(self, name: str) -> None:
        meant = closest(name, XML_MODEL)
        if meant in ("href", "group", "phase"):  # Without one of these, other rules would run.
            self.refuse(say("association.misspelt", name=name).then(suggestion(name, [meant])))
        else:
            note = say("association.unknown", kind="xml-model", name=name)
            self._named.note(note.then(suggestion(name, XML_MODEL)))

    def refuse(self, problem: Message) -> None:
        self.problem = self.problem or problem


# Every pseudo-attribute, in the order in which they are applied. An empty one is as good as absent.
XML_MODEL: dict[str, Callable[[_XmlModelReader, str], None] | None] = {
    "group": None,  # decides whether the others are read at all
    "href": _XmlModelReader.href,
    "schematypens": _XmlModelReader.schematypens,
    "type": _XmlModelReader.media_type,
    "phase": _XmlModelReader.phase,
    "charset": _XmlModelReader.charset,
    "title": None,  # for people
}


def read_xml_model(instruction: SchemaInstruction, named: NamedSchemas) -> None:
    values = instruction.values
    if values.get("group") and not instruction.flaw:
        named.note(say("association.group", href=values.get("href", "a schema"), group=values["group"]))
        return
    reader = _XmlModelReader(instruction, named)
    for name, apply in XML_MODEL.items():
        if apply and values.get(name):
            apply(reader, values[name])
    for name in values:
        if name not in XML_MODEL:
            reader.unknown(name)
    if not values.get("href"):
        reader.refuse(say("association.no-href"))
    _add(reader.association, reader.problem, named)


def read_oxygen(instruction: SchemaInstruction, named: NamedSchemas) -> None:
    blank = Association("", None, "oxygen", instruction.position)
    if instruction.flaw:
        _add(blank, instruction.flaw, named)
        return
    for name, value in instruction.values.items():
        if language := _OXYGEN_SCHEMAS.get(name):
            fragment = value.partition("#")[2]
            problem = say("association.fragment", fragment=fragment) if fragment else None
            association = blank._replace(href=value, language=language)
            _add(association, problem if value else say("association.empty", name=name), named)
        elif name == "type":  # The syntax of RNGSchema, which the file shows too.
            if value not in ("xml", "compact"):
                named.note(say("association.unused-type", kind="oxygen", value=value))
        elif name == "NRLSchema":
            _add(blank._replace(href=value), say("association.nrl"), named)
        elif "schema" in name.lower() or closest(name, _OXYGEN_SCHEMAS):
            problem = say("association.unknown-oxygen-schema", name=name, known=list(_OXYGEN_SCHEMAS))
            _add(blank._replace(href=value), problem, named)
        else:
            named.note(say("association.unknown", kind="oxygen", name=name))


def _add(association: Association, problem: Message | None, named: NamedSchemas) -> None:
    if problem is None:
        named.associations.append(association)
    else:
        line = association.position.line
        named.refuse(association, say("association.unusable", kind=association.how, line=line).then(problem))


def _loosely(namespace: str) -> str:
    return namespace.lower().replace("https:", "http:", 1).rstrip("/")

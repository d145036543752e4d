"""The schemas that a document names: by xml-model, else oXygen's instruction, else xsi, else its DOCTYPE."""

from typing import get_args

from teilint.documents.associations.association import Association, NamedBy, NamedSchemas, SchemaLanguage
from teilint.documents.associations.instructions import SchemaInstruction, schema_instructions
from teilint.documents.associations.xml_model import read_oxygen, read_xml_model
from teilint.documents.names import qualified_name
from teilint.documents.reading import Parsed
from teilint.findings import Message, say
from teilint.namespaces import XSI


def named_schemas(document: Parsed, unexpanded: Parsed) -> NamedSchemas:
    """The schemas that a document names. What included files say before their roots is not read."""
    named = NamedSchemas()
    instructions = list(schema_instructions(unexpanded))
    for instruction in instructions:
        if _is_in_force(instruction):
            _read(instruction, named)
    if document.text.mentions("chemaLocation"):
        _read_schema_locations(document, named)
    _read_doctype(unexpanded, qualified_name(document.root), named)

    kinds = {each.how for each in named.associations}
    first = next((kind for kind in get_args(NamedBy) if kind in kinds), None)
    outranked = [each for each in named.associations if each.how != first]
    named.associations = [each for each in named.associations if each.how == first]
    followed = {(each.href, each.language) for each in named.associations}
    for each in outranked:
        if first and followed.isdisjoint([(each.href, each.language), (each.href, None)]):
            named.note(say("association.outranked", way=_way(each.how), first=_way(first)))
    for instruction in instructions:
        if not _is_in_force(instruction):
            _report_misplaced(instruction, followed, named)
    named.notes = list(dict.fromkeys(named.notes))
    return named


def _is_in_force(instruction: SchemaInstruction) -> bool:
    return instruction.placement == "prolog" and instruction.target == instruction.kind


def _read(instruction: SchemaInstruction, named: NamedSchemas) -> None:
    (read_xml_model if instruction.kind == "xml-model" else read_oxygen)(instruction, named)


def _report_misplaced(
    instruction: SchemaInstruction,
    followed: set[tuple[str, SchemaLanguage | None]],
    named: NamedSchemas,
) -> None:
    """Editors pass over such an instruction. If it was meant to count, no verdict can be trusted."""
    kind, line = instruction.kind, instruction.position.line
    if instruction.placement == "part":
        named.note(say("association.of-a-part", kind=kind))
        return
    if instruction.placement == "prolog":
        reason = say("association.miswritten", target=instruction.target, kind=kind, line=line)
    else:
        is_in_doctype = instruction.placement == "doctype"
        reason = say("association.in-doctype" if is_in_doctype else "association.late", kind=kind, line=line)
    meant = NamedSchemas()
    _read(instruction, meant)
    lost = [each for each in meant.associations if (each.href, each.language) not in followed]
    if lost and (kind == "xml-model" or all(each.how != "xml-model" for each in named.associations)):
        named.associations = [each for each in named.associations if each.how == kind]
        named.refuse(lost[0], reason)
    else:
        named.note(reason)


def _read_schema_locations(document: Parsed, named: NamedSchemas) -> None:
    """XML Schema, part 1, section 4.3.2. The first location that is given for a namespace counts."""
    locations: dict[str | None, str] = {}
    is_named_by_root = False
    path = "//@xsi:schemaLocation | //@xsi:noNamespaceSchemaLocation"
    for value in document.root.xpath(path, namespaces={"xsi": XSI}):
        holder, words = value.getparent(), value.split()
        name = value.attrname.rpartition("}")[2]
        if not words:
            named.note(say("association.empty-location", name=name))
            continue
        is_named_by_root |= holder is document.root
        if not is_named_by_root:
            named.note(say("association.inner-location", name=name, element=qualified_name(holder)))
            continue
        blank = Association("", "xsd", "xsi", document.position(holder, value.attrname))
        if name == "schemaLocation" and len(words) % 2:
            named.refuse(blank, say("association.unpaired", line=blank.position.line, count=len(words)))
            continue
        is_paired = name == "schemaLocation"
        pairs = zip(words[::2], words[1::2], strict=True) if is_paired else [(None, " ".join(words))]
        for namespace, href in pairs:
            association = blank._replace(href=href, namespace=namespace)
            if namespace in locations:
                if locations[namespace] != href:
                    named.note(say("association.second-location", href=href, first=locations[namespace]))
            elif fragment := href.partition("#")[2]:
                problem = say("association.unusable-location", name=name, line=blank.position.line)
                named.refuse(association, problem.then(say("association.fragment", fragment=fragment)))
            else:
                named.associations.append(association)
            locations.setdefault(namespace, href)


def _read_doctype(parsed: Parsed, root: str, named: NamedSchemas) -> None:
    if (dtd := parsed.dtd) is None:
        return
    position = dtd.file.position(dtd.start, dtd.end)
    association = Association(dtd.system or "", "dtd", "doctype", position, public=dtd.public)
    if dtd.unread:
        named.refuse(association, say("association.unread-dtd", cause=dtd.unread[0]))
    elif not dtd.elements.isdisjoint((root, dtd.name)):
        named.associations.append(association)


def _way(how: NamedBy) -> Message:
    if how in ("xsi", "doctype"):
        return say("association.by-xsi" if how == "xsi" else "association.by-doctype")
    return say("association.by-instruction", kind=how)

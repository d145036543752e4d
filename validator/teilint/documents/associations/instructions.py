"""Finds the processing instructions that name schemas, and reads their pseudo-attributes."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from lxml import etree

from teilint.documents.reading import Parsed
from teilint.documents.scan import markup
from teilint.documents.text import Text
from teilint.findings import Message, Span, say
from teilint.namespaces import TEI, TEI_EXAMPLES

# `part`: at the head of a text that is complete in itself, such as a <TEI> in a corpus, or an example.
Placement = Literal["prolog", "doctype", "content", "part"]

_ITEM = re.compile(rf"\s++|{markup.COMMENT}|{markup.INSTRUCTION_PARTS}")
_IN_DOCTYPE = f"{markup.QUOTED}|{markup.COMMENT}|{markup.INSTRUCTION_PARTS}"
_PSEUDO_ATTRIBUTE = re.compile(r"""\s*+([^\s="']++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_WHOLE_TEXTS = (f"{{{TEI}}}TEI", f"{{{TEI}}}teiCorpus")


class SchemaInstruction(NamedTuple):
    """An instruction that names a schema. `kind` is the target meant; `flaw` says why `values` may be off."""

    kind: Literal["xml-model", "oxygen"]
    target: str
    values: dict[str, str]
    flaw: Message | None
    position: Span
    placement: Placement


def schema_instructions(parsed: Parsed) -> Iterator[SchemaInstruction]:
    at = 0
    while item := _ITEM.match(parsed.prolog.string, at):
        yield from _read(item, parsed.prolog, "prolog")
        at = item.end()
    if dtd := parsed.dtd:
        for item in re.compile(_IN_DOCTYPE).finditer(dtd.file.string, dtd.start, dtd.end):
            yield from _read(item, dtd.file, "doctype")
    for nodes in (parsed.root.iter(etree.PI), parsed.root.itersiblings(etree.PI)):
        for node in nodes:
            if _kind(getattr(node, "target", "")) and (
                item := _ITEM.match(parsed.text.string, parsed.offsets.start(node))
            ):
                yield from _read(item, parsed.text, "part" if _heads_a_part(node, parsed) else "content")


def _kind(target: str) -> Literal["xml-model", "oxygen"] | None:
    letters = "".join(filter(str.isalnum, target.lower()))
    return "xml-model" if letters in ("xmlmodel", "xmlmodels") else "oxygen" if letters == "oxygen" else None


def _heads_a_part(node: etree._Element, parsed: Parsed) -> bool:
    following = node.getnext()
    while following is not None and not isinstance(following.tag, str):
        following = following.getnext()
    return (
        (following is not None and following.tag in _WHOLE_TEXTS)
        or next(node.iterancestors(f"{{{TEI_EXAMPLES}}}*"), None) is not None
        or parsed.file_of(node) != parsed.file_of(parsed.root)
    )


def _read(item: re.Match[str], text: Text, placement: Placement) -> Iterator[SchemaInstruction]:
    if not item["target"] or not (kind := _kind(item["target"])):
        return
    values: dict[str, str] = {}
    flaw, at = None, 0
    while pair := _PSEUDO_ATTRIBUTE.match(item["data"], at):
        value = markup.unescaped(pair[2] or pair[3] or "").strip()
        if values.setdefault(pair[1], value) != value:
            flaw = say("association.repeated", name=pair[1])
        at = pair.end()
    if rest := item["data"][at:].strip():
        flaw = say("association.malformed", text=rest)
    yield SchemaInstruction(kind, item["target"], values, flaw, text.position(*item.span()), placement)

"""What kind of file this is, by its name, the configuration and its content."""

import os
import re
from collections.abc import Iterator

from teilint.namespaces import TEI
from teilint.project.config import NAMES, Config

DOCUMENT_ENDINGS = (".xml", ".tei", ".mei", ".odd")
RELAX_NG_ENDINGS = (".rng", ".rnc")
SCHEMA_ENDINGS = (*RELAX_NG_ENDINGS, ".sch", ".isosch", ".xsd", ".dtd")
ODD_ENDINGS = (".odd", ".odd.xml")
P4_ROOTS = ("TEI.2", "teiCorpus.2")
WHOLE_ROOTS = (f"{{{TEI}}}TEI", f"{{{TEI}}}teiCorpus")
WHAT_IS_SEARCHED = (
    "Folders are searched for .xml, .tei, .mei and .odd files, and for those that [[documents]] lists."
)
NO_DOCUMENT_TO_CHECK = f"No document was found to check. {WHAT_IS_SEARCHED}"
_MEDIA = """aac aif aiff avi avif bmp djvu doc docx eps epub flac gif glb gltf heic j2k jp2 jpeg jpg jpx m4a
    m4v mid midi mkv mov mp3 mp4 mpeg mpg obj odt oga ogg ogv opus pdf ply png ptif stl svg tif tiff wav
    webm webp wma wmv xls xlsx zip"""
_MEDIA_ENDINGS = frozenset(_MEDIA.split())
_XML_START = re.compile(rb"\s*<(?!(?i:!doctype\s+html|html\b))(?:\?xml|!DOCTYPE|(?s:.*?)(?:xmlns|\bTEI\b))")
_BYTES_LOOKED_AT = 8192


def is_media(name: str) -> bool:
    return "." in name and name.rpartition(".")[2].lower() in _MEDIA_ENDINGS


def has_document_ending(path: str) -> bool:
    return path.lower().endswith(DOCUMENT_ENDINGS)


def may_be_document(location: str, config: Config) -> bool:
    """Whether a search of its folder takes it: by its ending, or because a [[documents]] group matches it.

    A pattern for a whole folder does not mean its pictures, its schemas or the configuration.
    """
    if has_document_ending(location) or is_listed_by_name(location, config):
        return True
    name = os.path.basename(location)
    is_other = is_media(name) or name in NAMES or name.lower().endswith(SCHEMA_ENDINGS)
    return not is_other and config.lists(location)


def is_listed_by_name(location: str, config: Config) -> bool:
    """Whether a [[documents]] group matches its own ending or name, as `*.txt` does and `a/*` does not."""
    if not (choice := config.choice_for(location)) or not choice.is_group:
        return False
    return not choice.files.match(f"{os.path.splitext(location)[0]}.~")


def is_surely_meant(location: str, config: Config) -> bool:
    """Whether it is a document whatever it holds. Nobody lists an ending other than .xml by chance."""
    return not location.lower().endswith(".xml") and is_listed_by_name(location, config)


def is_other_text(location: str, config: Config, data: bytes) -> bool:
    """Whether a file that is not well-formed only lies in a listed folder, and was never meant as XML."""
    is_named = has_document_ending(location) or is_listed_by_name(location, config)
    return not is_named and config.lists(location) and not looks_like_xml(data)


def looks_like_xml(data: bytes) -> bool:
    """Whether it begins as XML does. Markdown or HTML may begin with a tag, but declares no namespace."""
    head = data[:_BYTES_LOOKED_AT].lstrip(b"\xef\xbb\xbf\xff\xfe\0").replace(b"\0", b"")
    return bool(_XML_START.match(head))


def has_odd_ending(path: str) -> bool:
    return path.lower().endswith(ODD_ENDINGS)


def is_odd(path: str, content: str | bytes) -> bool:
    """Whether it is an ODD and no document. A text whose header records its schema is a document.

    The content need not be well-formed. A <schemaSpec> in an example does not count.
    """
    return has_odd_ending(path) or not all(_schema_specs_in_header(content))


def has_schema_spec(content: str | bytes) -> bool:
    """Whether it can serve as an ODD."""
    return any(True for _ in _schema_specs_in_header(content))


def _schema_specs_in_header(content: str | bytes) -> Iterator[bool]:
    """For each <schemaSpec>, whether it is in a <teiHeader>."""
    if isinstance(content, bytes):
        from teilint.documents.encoding import codec_of

        content = content.decode(codec_of(content), "replace")
    if "schemaSpec" not in content:
        return
    from teilint.documents.scan.tags import find_tags

    is_in_header = False
    for tag in find_tags(content, "schemaSpec|teiHeader"):
        if tag.local_name == "teiHeader":
            # Its start tag may still lack the ">".
            is_in_header = tag.kind != "end" and not content.endswith("/>", tag.start, tag.end)
        elif tag.kind != "end":
            yield is_in_header

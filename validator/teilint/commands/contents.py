"""What the files of a project are, by their content. Nothing is compiled or checked."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from teilint.documents import Document, parse
from teilint.documents.xinclude.include_element import INCLUDE
from teilint.findings import TeilintError
from teilint.libxml.dtd import is_dtd
from teilint.namespaces import RELAXNG, SCHEMATRON_DIALECTS, TEI, XSD, split
from teilint.odd.read.files import outside_examples
from teilint.project.config import NAMES, NO_CONFIG, Config, read_config
from teilint.project.file_kind import (
    SCHEMA_ENDINGS,
    has_document_ending,
    has_schema_spec,
    is_listed_by_name,
    is_odd,
    looks_like_xml,
    may_be_document,
)
from teilint.resources import Resolver, Resource, TeiSources
from teilint.resources.files.globs import HIDDEN
from teilint.session.session import Session

ContentKind = Literal["document", "odd", "schema", "config", "other"]

_SCHEMA_NAMESPACES = (RELAXNG, *SCHEMATRON_DIALECTS, XSD)
_SCHEMA_SPEC = f"{{{TEI}}}schemaSpec"
_POINTERS = {f"{{{TEI}}}specGrpRef": "target", f"{{{TEI}}}moduleRef": "url"}


class ProjectFile(NamedTuple):
    """A file and its kind. `phases` are those of a schema's Schematron."""

    path: str
    kind: ContentKind
    names_schema: bool = False
    phases: Sequence[str] = ()


class ProjectOdd(NamedTuple):
    """An ODD and the release that it pins. `used_by_other`: it is another ODD's source or part."""

    path: str
    schema_specs: Sequence[str] = ()
    phases: Sequence[str] = ()
    tei_source: str | None = None
    used_by_other: bool = False


class ProjectContents(NamedTuple):
    files: list[ProjectFile]
    odds: list[ProjectOdd]


def contents_of(session: Session, locations: Sequence[str]) -> ProjectContents:
    files, odds, used = [], [], set()
    for location in locations:
        resolver, config = session.resolver, NO_CONFIG
        with suppress(TeilintError):
            resolver, config = (project := session.project(location)).resolver, project.config
        with resolver.recording() as read:
            kind, document = _kind_of(location, resolver, config)
        phases = _phases(document) if document and kind in ("odd", "schema") else []
        files.append(ProjectFile(location, kind, bool(document and document.associations), phases))
        if kind == "odd":
            odds.append(_described(location, document, phases))
            others = {*read, *(_pointed_to(document, resolver) if document else ())}
            used |= set(map(session.files.real_path, others)) - {session.files.real_path(location)}
    return ProjectContents(files, [odd._replace(used_by_other=odd.path in used) for odd in odds])


def is_schema(location: str, resolver: Resolver) -> bool:
    """Whether it is a schema that is no ODD."""
    return _kind_of(location, resolver, NO_CONFIG)[0] == "schema"


def _kind_of(location: str, resolver: Resolver, config: Config) -> tuple[ContentKind, Document | None]:
    """The name decides only for a file that cannot be read as XML, or whose root is unknown to us."""
    name = os.path.basename(location)
    if name in NAMES:
        return "config" if _configures(location, resolver) else "other", None
    if name.startswith(HIDDEN):
        return "other", None
    by_name: ContentKind = (
        "document" if has_document_ending(name) or is_listed_by_name(location, config) else "other"
    )
    try:
        resource = resolver.read_location(location)
    except TeilintError:
        return by_name, None
    if may_be_document(location, config) and looks_like_xml(resource.data):
        by_name = "document"
    if (document := _parsed(resource, resolver)) is None:
        if name.lower().endswith(SCHEMA_ENDINGS) or (
            by_name == "other" and is_dtd(Resource(location, resource.data[:4096]))
        ):
            return "schema", None
        is_markup = by_name == "document" or looks_like_xml(resource.data)
        return "odd" if is_markup and is_odd(name, resource.data) else by_name, None
    namespace = split(str(document.root.tag))[0]
    if namespace in _SCHEMA_NAMESPACES:
        return "schema", document
    if has_schema_spec(text := document.text.string) and is_odd(name, text):
        return "odd", document
    return "document" if namespace == TEI or may_be_document(location, config) else by_name, document


def _configures(location: str, resolver: Resolver) -> bool:
    try:
        return read_config(location, resolver) is not None
    except TeilintError:
        return True


def _parsed(resource: Resource, resolver: Resolver) -> Document | None:
    """With its includes, where they can be had: an ODD's schemaSpec may be in one."""
    if not resource.data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return None
    document = None
    with suppress(TeilintError):
        document = parse(resource, resolver, xinclude=False, project=resolver.project)
        if next(document.root.iter(INCLUDE), None) is not None:
            document = parse(resource, resolver, project=resolver.project)
    return document


def _phases(document: Document) -> list[str]:
    tags = (f"{{{namespace}}}phase" for namespace in SCHEMATRON_DIALECTS)
    return list(
        dict.fromkeys(name for each in outside_examples(document.root, *tags) if (name := each.get("id")))
    )


def _described(location: str, document: Document | None, phases: list[str]) -> ProjectOdd:
    if document is None:
        return ProjectOdd(location)
    specs = list(outside_examples(document.root, _SCHEMA_SPEC))
    idents = [each.get("ident", "").strip() for each in specs]
    return ProjectOdd(location, idents, phases, TeiSources.release_named(specs[0].get("source", "")))


def _pointed_to(document: Document, resolver: Resolver) -> Iterator[str]:
    for element in outside_examples(document.root, f"{{{TEI}}}*"):
        for reference in (element.get("source"), element.get(_POINTERS.get(str(element.tag), "source"))):
            with suppress(TeilintError):
                if reference and not reference.startswith("#"):
                    yield resolver.locate(reference, document.base(element))

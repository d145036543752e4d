"""Rules about TEI documents. This part runs for every document, so it only looks for suspects.

It works from what validation has gathered. The tree is walked, and the code that words findings is
imported, only if there is a suspect.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic
from teilint.links.syntax import PREFIX_DEF, PUBLIC_SCHEMES, private_prefix
from teilint.lint.documents.suggestions import Suggestions
from teilint.namespaces import TEI
from teilint.project.config import DEFAULT_LINKS, Config, LinkSettings
from teilint.project.file_kind import is_media
from teilint.relaxng.engine.validate import Occurrence, Validation
from teilint.schemas.schema import Deprecations

if TYPE_CHECKING:
    from teilint.links.shared_ids import Targets

# A use of a value, and what each doubtful pointer in it hinges on: `#id`, `prefix:`, or an id without its #.
_Suspect = tuple[Occurrence, dict[str, str]]
_BARE_NAME = re.compile(r"[\w-]+")
_HEADER = f"{{{TEI}}}teiHeader"
_REMOTE = tuple(f"{scheme}:" for scheme in ("https", "http", *PUBLIC_SCHEMES) if scheme != "file")


def lint_document(
    document: Document,
    validation: Validation,
    deprecations: Deprecations,
    suggestions: Suggestions,
    shared: "Callable[[], Targets] | None" = None,
    settings: LinkSettings = DEFAULT_LINKS,
) -> list[Diagnostic]:
    """The findings about a document that no schema makes.

    `shared` gives what the project's other files define. It is called only if that matters.
    """
    root = document.root
    if not is_tei(document):
        return []
    found: list[Diagnostic] = []
    if suspects := _unexempted(_suspects(root, validation, has_shared=shared is not None), settings):
        from teilint.lint.documents.pointers import pointer_findings

        found += pointer_findings(document, validation, suspects, shared, suggestions)
    elements = list(root.iter(*deprecations.elements)) if deprecations.elements else []
    if elements or validation.watched:
        from teilint.lint.documents.deprecations import deprecation_findings

        found += deprecation_findings(document, elements, validation.watched, deprecations)
    return found


def is_tei(document: Document) -> bool:
    return str(document.root.tag).startswith(f"{{{TEI}}}")


def possible_links(document: Document, validation: Validation, config: Config) -> list[Occurrence]:
    """The first uses of values with a pointer that may lead to a local file."""
    mapped = ("",) if config.catalogs else tuple(config.mappings)
    ids, found = validation.ids, []
    has_bases = cache(lambda: bool(document.root.xpath("boolean(//@xml:base)")))
    for occurrence in validation.uris:
        value = occurrence.value
        if value[:1] == "#" and value[1:] in ids:
            continue
        for pointer in value.split():
            if pointer[0] == "#":
                is_link = pointer[1:] not in ids and has_bases()
            elif pointer.startswith(_REMOTE):
                is_link = pointer.startswith(mapped)
            else:
                is_link = config.links.media or not (_BARE_NAME.fullmatch(pointer) or is_media(pointer))
            if is_link:
                found.append(occurrence)
                break
    return found


def _unexempted(suspects: list[_Suspect], settings: LinkSettings) -> list[_Suspect]:
    left = (
        (use, {pointer: need for pointer, need in needs.items() if not settings.exempts_pointer(pointer)})
        for use, needs in suspects
        if not settings.exempts_attribute(str(use.element.tag), use.attribute)
    )
    return [(use, needs) for use, needs in left if needs]


def _suspects(root: _Element, validation: Validation, *, has_shared: bool) -> list[_Suspect]:
    """The first uses of values with a pointer that the identifiers and the header do not explain."""
    ids, found = validation.ids, []
    prefixes: set[str | None] | None = None
    for occurrence in validation.uris:
        value = occurrence.value
        if value[:1] == "#" and value[1:] in ids:
            continue
        needs = {}
        for pointer in value.split():
            if pointer[0] == "#":
                if pointer[1:] not in ids:
                    needs[pointer] = pointer
            elif prefix := private_prefix(pointer):
                prefixes = set(_header_prefixes(root)) if prefixes is None else prefixes
                if prefix not in prefixes:
                    needs[pointer] = f"{prefix}:"
            elif pointer in ids or (has_shared and _BARE_NAME.fullmatch(pointer)):
                needs[pointer] = pointer
        if needs:
            found.append((occurrence, needs))
    return found


def _header_prefixes(root: _Element) -> Iterator[str | None]:
    header = next(root.iterchildren("*"), None)
    if header is not None and header.tag == _HEADER:
        yield from (each.get("ident") for each in header.iter(PREFIX_DEF))

"""Where a URI reference leads, and whether it is meant as a link to a file at all."""

import re
from collections.abc import Callable
from typing import Literal, NamedTuple
from urllib.parse import unquote

from teilint.findings import TeilintError
from teilint.links.syntax import NO_ID
from teilint.project.file_kind import is_media
from teilint.resources import Resolver, is_url, join
from teilint.resources.files.paths import common_folder
from teilint.resources.locations import scheme_of

_XML_FILE = re.compile(r"\.(xml|tei|odd|mei|rng|sch|xsd|xslt?|rdf|owl|xhtml|kml|gml)$", re.IGNORECASE)
_TEXT_FILE = re.compile(r"\.(html?|txt|md|csv|tsv|json|jsonld|ttl|bib|tex|css|js|dtd|rnc)$", re.IGNORECASE)


class Destination(NamedTuple):
    """The file, and the element in it, that a reference leads to.

    `identifier` is None if there is no fragment, or it is not one that names an element.
    What is not `surely_a_file` may be a word or a key, so it is no fault if nothing has that name.
    """

    path: str
    identifier: str | None
    kind: Literal["xml", "text", "media", "other"]
    surely_a_file: bool


def address_in(reference: str) -> str:
    """A reference without its query and its fragment."""
    return reference.partition("#")[0].partition("?")[0]


def destination(reference: str, base: str, resolver: Resolver, *, shows_media: bool) -> Destination | None:
    """Where a reference leads from a base.

    None for what is remote, and for a plain word. `shows_media` is for attributes such as @facs.
    """
    address, has_fragment = address_in(reference), "#" in reference
    if address.startswith("//") or (not address and not reference.startswith("#")):
        return None
    if scheme_of(base) and not is_url(base) and not scheme_of(address):  # Such as a URN.
        return None
    try:
        location = join(address, base)
        mapped = resolver.mapped(location, written=address or None)
    except TeilintError:
        return None
    if scheme_of(path := mapped or location):
        return None
    fragment = unquote(reference.partition("#")[2])
    identifier = fragment if has_fragment and not NO_ID.search(fragment) else None
    if _XML_FILE.search(path):
        found = Destination(path, identifier, "xml", True)
    elif is_media(path) or (shows_media and address):
        found = Destination(path, None, "media", True)
    elif _TEXT_FILE.search(path):
        found = Destination(path, None, "text", True)
    else:
        is_named = address.startswith(("./", "../")) or address[-1:] == "/" or scheme_of(address) == "file"
        if not is_named and not has_fragment:
            return None
        found = Destination(path, identifier, "other", is_named)
    # A path from the root is mostly one on a web site or in a database, not one on this computer.
    if address[:1] == "/" and not mapped and not _is_near(path, base):
        return None
    return found


def prefixed_destination(
    seen_from: Callable[[str], Destination | None],
    base: str,
    definition_base: str,
    is_present: Callable[[Destination], bool],
) -> Destination | None:
    """Where an expanded prefix leads: beside the pointer's file, or else beside that of the `prefixDef`.

    A header that serves several folders is often written as seen from its own.
    """
    first = seen_from(base)
    if first is None or definition_base == base or is_present(first):
        return first
    other = seen_from(definition_base)
    return other if other is None or is_present(other) else first


def _is_near(path: str, base: str) -> bool:
    return common_folder([path, base]) is not None

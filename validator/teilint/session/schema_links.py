"""Loads a schema that is reached by several links only once."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from teilint.findings import TeilintError
from teilint.resources import Dependencies, Resolver
from teilint.resources.dependencies import Listing
from teilint.resources.files.identity import identity
from teilint.resources.files.paths import relative_path
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema

if TYPE_CHECKING:
    from teilint.session.project import Followed, Loaded

# Symbols of Schematron code whose result depends on where its file lies.
_LOCATED = ("read:", "fn:static-base-uri", "fn:resolve-uri")


def follow(
    request: Request, real: str, load: "Callable[[Request], Loaded]", resolver: Resolver
) -> "Followed":
    """Load a linked schema. The real file stands in only if relative references lead to the same files."""
    link, real_path = request.name, resolver.files.real_path
    original = request._replace(name=real)
    schema, read = shared = load(original)
    if (
        read.get(real)
        and (seen := _as_seen_from(link, original, read, resolver))
        and not _reads(schema, link, real)
    ):
        return original, shared._replace(dependencies=read | seen), real, {}
    own = load(request)
    hashes = {each.hash if isinstance(each, LoadedSchema) else id(each) for each in (schema, own.schema)}
    real_names = {file: real_path(file) for file in own.dependencies if os.path.isabs(file)}
    # The name depends on the real file's references too.
    loaded = own._replace(dependencies=read | own.dependencies)
    return request, loaded, real if len(hashes) == 1 else link, real_names


def _as_seen_from(
    link: str, original: Request, read: Dependencies, resolver: Resolver
) -> Dependencies | None:
    """The local files among `read` as the link would name them, if it would find those very files."""
    seen, files = {link: read[original.name]}, resolver.files
    for key, checksum in read.items():
        if (
            not os.path.isabs(key)
            or key in (original.name, original.tei_source)
            or key in resolver.catalogs_read
        ):
            continue
        relative = relative_path(key, os.path.dirname(original.name))
        twin = os.path.normpath(os.path.join(os.path.dirname(link), relative))
        if Listing.of(key) or identity(twin, files) != identity(key, files):
            return None
        seen[twin] = checksum
    return seen


def _reads(schema: LoadedSchema | TeilintError, link: str, real: str) -> bool:
    """Whether its rules might find other files from the link's folder."""
    if isinstance(schema, TeilintError) or not schema.rules or os.path.dirname(link) == os.path.dirname(real):
        return False
    codes = [each.code for each in schema.rules.parts] + [each.code for each in schema.rules.declarations]
    return any(
        symbol.startswith(_LOCATED)
        for code in (*codes, *schema.rules.starts.values())
        for symbol in code.uses
    )

"""The files of a collection: a folder inside the project, with Saxon's parameters after a `?`."""

import os
import re
from collections.abc import Iterator
from urllib.parse import unquote

from teilint.findings import say
from teilint.resources import Resolver
from teilint.resources.dependencies import UNREPEATABLE
from teilint.resources.files.identity import identity, is_inside
from teilint.resources.locations import scheme_of
from teilint.schematron.model import Unrunnable
from teilint.schematron.translate.runtime import as_uri

MOST_FILES = 10_000
MOST_ENTRIES = 100_000  # that are looked at, selected or not
# Beside `select`. The values of the last five ask for what is done anyway.
_VALUES = {
    "recurse": ("yes", "no", "true", "false"),
    "on-error": ("fail", "warning", "ignore"),
    "stable": ("yes", "no", "true", "false"),
    "content-type": ("application/xml", "text/xml"),
    "validation": ("strip", "preserve"),
    "strip-space": ("no",),
    "xinclude": ("no",),
}


def listing(reference: str, base: str, document: str, resolver: Resolver) -> list[str]:
    """The value of `on-error`, and then the URIs of the files, sorted by name within each folder."""
    if not reference:
        raise Unrunnable(say("unrunnable.default-collection"))
    path, _, query = reference.partition("?")
    parameters = _parameters(query)
    folder = resolver.locate(path or ".", base)
    if scheme_of(folder) or resolver.files.kind(folder) == "file":
        resolver.depend_on({} if scheme_of(folder) else {os.path.join(folder, ""): None})
        raise Unrunnable(say("unrunnable.not-a-folder", reference=path))
    project = (
        [str(resolver.project)] if resolver.project else [os.path.dirname(each) for each in (base, document)]
    )
    roots = list(filter(os.path.isabs, project))
    selected = _selector(parameters.get("select", "*"))
    found = [parameters.get("on-error", "fail")]
    for file in _files(folder, parameters.get("recurse") in ("yes", "true"), roots, resolver):
        if selected.fullmatch(os.path.basename(file)):
            found.append(as_uri(file))
            if len(found) > MOST_FILES + 1:
                raise Unrunnable(say("unrunnable.large-collection", file=folder, most=MOST_FILES))
    return found


def _parameters(query: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in filter(None, re.split("[;&]", query)):
        name, _, value = (unquote(each).strip() for each in pair.partition("="))
        is_known = name == "select" or value in _VALUES.get(name, ())
        if not is_known or found.setdefault(name, value) != value:
            raise Unrunnable(say("unrunnable.collection-parameter", parameter=pair))
    return found


def _selector(select: str) -> re.Pattern[str]:
    """To Saxon it is a regular expression but for `.`, `*` and `?`, so `*.(xml|tei)` is allowed."""
    try:
        return re.compile(select.replace(".", r"\.").replace("?", ".?").replace("*", ".*"), re.DOTALL)
    except (re.error, OverflowError, RecursionError):
        raise Unrunnable(say("unrunnable.collection-parameter", parameter=f"select={select}")) from None


def _files(start: str, recurse: bool, roots: list[str], resolver: Resolver) -> Iterator[str]:
    pending, seen, looked_at = [start], set(), 0
    while pending:
        folder = pending.pop()
        # An upload is a project, and has nothing outside it.
        if resolver.files.trusted and not any(is_inside(folder, root, resolver.files) for root in roots):
            resolver.depend_on(UNREPEATABLE)  # A link may come to lead elsewhere, which no digest would show.
            raise Unrunnable(say("unrunnable.outside-project", file=folder))
        if (real := identity(folder, resolver.files)) in seen:
            continue
        seen.add(real)
        entries = resolver.entries(folder)
        looked_at += len(entries)
        if looked_at > MOST_ENTRIES:
            raise Unrunnable(say("unrunnable.large-folder", file=start, most=MOST_ENTRIES))
        paths = {os.path.join(folder, name): kind for name, kind in entries.items()}
        yield from (path for path, kind in paths.items() if kind == "file")
        if recurse:
            pending += (path for path in reversed(paths) if paths[path] == "folder")

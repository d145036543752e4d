"""OASIS XML Catalogs 1.1."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import unquote

from teilint.findings import TeilintError
from teilint.namespaces import XML_BASE
from teilint.resources.files.disk import digest
from teilint.resources.locations import Resource, Unavailable, join, rewritten

_NAMESPACE = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"
# Entry element -> what it is asked about, how it matches, and the attributes of its key and target.
_FORMS = {
    "uri": ("uri", "exact", "name", "uri"),
    "rewriteURI": ("uri", "rewrite", "uriStartString", "rewritePrefix"),
    "uriSuffix": ("uri", "suffix", "uriSuffix", "uri"),
    "delegateURI": ("uri", "delegate", "uriStartString", "catalog"),
    "system": ("system", "exact", "systemId", "uri"),
    "rewriteSystem": ("system", "rewrite", "systemIdStartString", "rewritePrefix"),
    "systemSuffix": ("system", "suffix", "systemIdSuffix", "uri"),
    "delegateSystem": ("system", "delegate", "systemIdStartString", "catalog"),
    "public": ("public", "exact", "publicId", "uri"),
    "delegatePublic": ("public", "delegate", "publicIdStartString", "catalog"),
    "nextCatalog": ("next", "next", "catalog", "catalog"),
}


class _Entry(NamedTuple):
    subject: str
    match: str
    key: str
    target: str
    prefers_system: bool


class Catalogs:
    """A list of catalogs. The `named` ones must be readable; others are skipped if not (section 8)."""

    def __init__(self, named: Sequence[str], ambient: Sequence[str], read: Callable[[str], Resource]) -> None:
        self._named = named
        self.files = [*named, *ambient]
        self._read = read
        self.digests: dict[str, str | None] = {}
        self._loaded: dict[str, list[_Entry]] = {}

    def lookup(self, subject: str, name: str) -> str | None:
        """Sections 7.1.2 and 7.2.2. `subject` is "uri", "system" or "public".

        In XML a public identifier comes with a system identifier, which stands where prefer="system".
        """
        wanted = _normalised(subject, name)
        pending, seen, has_system = self.files[::-1], set(), subject == "public"
        while pending:
            file = pending.pop()
            if file in seen:
                continue
            seen.add(file)
            entries = self._entries(file)
            relevant = [entry for entry in entries if entry.subject == subject]
            relevant = [entry for entry in relevant if not (has_system and entry.prefers_system)]
            for entry in relevant:
                if entry.match == "exact" and entry.key == wanted:
                    return entry.target
            for entry in _longest_first(relevant, "rewrite", wanted.startswith):
                return rewritten(name, _written_prefix(name, entry.key), entry.target)
            for entry in _longest_first(relevant, "suffix", wanted.endswith):
                return entry.target
            if delegates := _longest_first(relevant, "delegate", wanted.startswith):
                pending, has_system = [entry.target for entry in reversed(delegates)], False
            else:
                pending += [entry.target for entry in reversed(entries) if entry.match == "next"]
        return None

    def locations(self) -> list[str]:
        """The catalogs' own, and the targets of all their entries."""
        catalogs, targets = list(self.files), []
        for file in catalogs:
            with suppress(TeilintError):
                for entry in self._entries(file):
                    if entry.match not in ("next", "delegate"):
                        targets.append(entry.target)
                    elif entry.target not in catalogs:
                        catalogs.append(entry.target)
        return catalogs + targets

    def _entries(self, file: str) -> list[_Entry]:
        if file not in self._loaded:
            try:
                catalog = self._read(file)
                self.digests[file] = digest(catalog.data)
                self._loaded[file] = _parse(catalog)
            except TeilintError as error:
                self.digests.setdefault(file, None)
                if file in self._named:
                    raise TeilintError(f"An XML catalog cannot be used. {error.message}") from None
                self._loaded[file] = []
        return self._loaded[file]


def _normalised(subject: str, name: str) -> str:
    """Sections 6.2 and 6.3: spacing and %-escapes make no difference."""
    return " ".join(name.split()) if subject == "public" else unquote(name)


def _written_prefix(name: str, key: str) -> str:
    """The start of `name` that is `key` once its escapes are undone."""
    return next((name[:end] for end in range(len(key), len(name)) if unquote(name[:end]) == key), name)


def _longest_first(entries: Iterable[_Entry], match: str, fits: Callable[[str], bool]) -> list[_Entry]:
    found = [entry for entry in entries if entry.match == match and fits(entry.key)]
    return sorted(found, key=lambda entry: -len(entry.key))


def _parse(catalog: Resource) -> list[_Entry]:
    from lxml import etree

    from teilint.resources.plain_xml import parse_plain

    root = parse_plain(catalog)
    if root.tag != f"{_NAMESPACE}catalog":
        raise Unavailable(f"{catalog.location} has no <catalog> in the namespace {_NAMESPACE[1:-1]}.")
    entries = []
    for element in root.iter(*(_NAMESPACE + name for name in _FORMS)):
        subject, match, key_attribute, target_attribute = _FORMS[etree.QName(element).localname]
        key, target = element.get(key_attribute), element.get(target_attribute)
        lineage = [element, *element.iterancestors()]
        if key is None or target is None or not all(str(e.tag).startswith(_NAMESPACE) for e in lineage):
            continue
        with suppress(Unavailable):  # an entry that leads to no permitted place maps nothing
            base = catalog.location
            for holder in reversed(lineage):
                base = join(holder.get(XML_BASE, ""), base)
            prefer = next(filter(None, (holder.get("prefer", "").strip() for holder in lineage[1:])), "")
            entries.append(
                _Entry(subject, match, _normalised(subject, key), join(target, base), prefer == "system")
            )
    return entries

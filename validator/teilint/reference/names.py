"""How elements and attributes are written for a reader, and the file names of their pages."""

import re
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256

from teilint.namespaces import SCHEMATRON, XML, split
from teilint.odd import Customisation
from teilint.odd.syntax import is_name


class Labels:
    """Names as a reader sees them. One outside the schema's namespace gets the ODD's prefix for it."""

    def __init__(self, customisation: Customisation, elements: Iterable[str]) -> None:
        self._namespace = customisation.schema.namespace
        self._namesakes = Counter(split(name)[1] for name in elements)
        self.prefixes = {XML: "xml"}
        root = customisation.odd.place.node.getroottree().getroot()
        for node in (
            root,
            *(spec.places[0].node for spec in customisation.odd.specs),
            *root.iter("{*}attDef"),
        ):
            for prefix, namespace in node.nsmap.items():
                self._bind(prefix, namespace)
        for node in root.iter(f"{{{SCHEMATRON}}}ns"):
            self._bind(node.get("prefix"), node.get("uri", ""))
        self._declared = set(self.prefixes)

    def _bind(self, prefix: str | None, namespace: str) -> None:
        if prefix and is_name(prefix) and prefix not in self.prefixes.values():
            self.prefixes.setdefault(namespace, prefix)

    def element(self, name: str) -> str:
        namespace, local = split(name)
        if namespace == self._namespace or (namespace not in self._declared and self._namesakes[local] < 2):
            return local
        return f"{self.prefix(namespace)}:{local}"

    def attribute(self, name: str) -> str:
        namespace, local = split(name)
        return f"{self.prefix(namespace)}:{local}" if namespace else local

    def prefix(self, namespace: str) -> str:
        """The ODD's, or else one made from the namespace's last word."""
        words = re.findall(r"[a-z]{2,}", namespace.lower())
        stem, number = words[-1] if words else "ns", 0
        while namespace not in self.prefixes:
            self._bind(f"{stem}{number or ''}", namespace)
            number += 1
        return self.prefixes[namespace]


def slug(name: str, *, marked: bool = False) -> str:
    """The name made safe for a file name, an address and an id. A checksum stands for what is left out."""
    plain = name.replace(":", "_")
    safe = re.sub(r"[^A-Za-z0-9_.-]+|\.{2,}", "-", plain)[:60]
    if safe == plain and not marked:
        return safe
    return f"{safe}-{sha256(name.encode()).hexdigest()[:10]}"


def file_names(stems: Iterable[str]) -> dict[str, str]:
    """A name for each stem, which differs from the others by more than letter case."""
    slugs = {stem: slug(stem) for stem in stems}
    attempt = 0
    while True:
        counts = Counter(name.lower() for name in slugs.values())
        clashing = [stem for stem, name in slugs.items() if counts[name.lower()] > 1]
        if not clashing:
            return {stem: f"{name}.html" for stem, name in slugs.items()}
        for stem in clashing:
            slugs[stem] = slug(f"{stem}{'-' * attempt}", marked=True)
        attempt += 1

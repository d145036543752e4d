"""What the prefixes in a schema's expressions mean."""

import re
from collections.abc import Iterator, Sequence

from teilint.findings import Message, say
from teilint.namespaces import XSLT
from teilint.schematron.read.assembly import SchemaNode
from teilint.schematron.translate.runtime import PREFIX
from teilint.schematron.translate.screening import STANDARD_PREFIXES
from teilint.schematron.xpath import NCNAME

_FIXED = {"xml": STANDARD_PREFIXES["xml"], "xsl": XSLT}


def _is_usable(prefix: str, uri: str) -> bool:
    is_reserved = prefix in (*_FIXED, "xmlns", PREFIX) or uri == _FIXED["xml"]
    return bool(uri and re.fullmatch(NCNAME, prefix)) and not is_reserved


class PrefixTable:
    """A schema's prefixes. `namespaces` hold for the whole stylesheet, though its files may disagree."""

    def __init__(self, declarations: Sequence[SchemaNode]) -> None:
        self._declarations = declarations
        self._declared: dict[str, list[SchemaNode]] = {}
        for node in declarations:
            if _is_usable(node.get("prefix"), node.get("uri")):
                self._declared.setdefault(node.get("prefix"), []).append(node)
        first = {prefix: nodes[0].get("uri") for prefix, nodes in self._declared.items()}
        self.namespaces = {**STANDARD_PREFIXES, **first, **_FIXED}
        self._contested = [
            prefix
            for prefix, nodes in self._declared.items()
            if any(n.get("uri") != first[prefix] for n in nodes)
        ]

    def faults(self) -> Iterator[SchemaNode]:
        for node in self._declarations:
            prefix, uri = node.get("prefix"), node.get("uri")
            if prefix and not _is_usable(prefix, uri) and _FIXED.get(prefix) != uri:
                yield node._replace(problem=say("unrunnable.ns"))

    def at(self, node: SchemaNode) -> tuple[dict[str, str], dict[str, Message]]:
        """The prefixes that mean something else here, and those that cannot be used here.

        One that no `ns` declares means what it means where it is written.
        """
        written = node.element.nsmap
        found = {
            prefix: uri
            for prefix, uri in (*written.items(), *node.prefixes)
            if prefix and prefix not in self._declared and prefix not in _FIXED and _is_usable(prefix, uri)
        }
        ambiguous = {}
        for prefix in self._contested:
            declared = self._declared[prefix]
            uris = sorted({each.get("uri") for each in _nearest(declared, node)})
            if any(each.get("uri") == written.get(prefix) for each in declared):
                found[prefix] = written[prefix]
            elif len(uris) == 1:
                found[prefix] = uris[0]
            else:
                ambiguous[prefix] = say("unrunnable.ambiguous-prefix", prefix=prefix, namespaces=uris)
        return {prefix: uri for prefix, uri in found.items() if uri != self.namespaces.get(prefix)}, ambiguous


def _nearest(declarations: list[SchemaNode], node: SchemaNode) -> list[SchemaNode]:
    for ancestor in node.element.iterancestors():
        if beside := [each for each in declarations if each.element.getparent() is ancestor]:
            return beside
    return [each for each in declarations if each.document is node.document] or declarations

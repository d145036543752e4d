"""One table of namespace prefixes for rules that were written under many."""

import re
from collections.abc import Callable

from teilint.namespaces import RELAXNG, SCHEMATRON, XINCLUDE, XML, XSD, XSLT
from teilint.odd.patterns import Name
from teilint.odd.syntax import KNOWN_PREFIXES

USUAL = KNOWN_PREFIXES | {
    "xs": XSD,
    "xsd": XSD,
    "rng": RELAXNG,
    "sch": SCHEMATRON,
    "xi": XINCLUDE,
    "xsl": XSLT,
    "fn": "http://www.w3.org/2005/xpath-functions",
    "map": "http://www.w3.org/2005/xpath-functions/map",
    "array": "http://www.w3.org/2005/xpath-functions/array",
    "math": "http://www.w3.org/2005/xpath-functions/math",
}
_PREFIX_OR_STRING = re.compile(r"""'[^']*'|"[^"]*"|(?<![\w.])([^\W\d][\w.-]*):(?=[^\W\d]|\*)""")


class Prefixes:
    def __init__(self) -> None:
        self.bound: dict[str, str] = {}

    def bind(self, prefix: str, namespace: str) -> str:
        """That prefix, or a numbered one if it means something else already."""
        if namespace == XML:
            return "xml"
        candidate, number = prefix, 1
        while self.bound.setdefault(candidate, namespace) != namespace:
            number += 1
            candidate = f"{prefix}{number}"
        return candidate

    def qualified(self, name: Name) -> str:
        if not name.namespace:
            return name.local
        known = (
            prefix for table in (self.bound, USUAL) for prefix, ns in table.items() if ns == name.namespace
        )
        return f"{self.bind(next(known, 'ns'), name.namespace)}:{name.local}"

    def rewritten(self, expression: str, meaning: Callable[[str], str | None]) -> str:
        """The XPath with each prefix bound to its `meaning` where it was written."""

        def one(match: re.Match[str]) -> str:
            namespace = meaning(match[1]) if match[1] else None
            return f"{self.bind(match[1], namespace)}:" if namespace else match[0]

        return _PREFIX_OR_STRING.sub(one, expression) if ":" in expression else expression

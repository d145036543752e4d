"""IDs, references to them, and the names of unparsed entities."""

import re
from collections.abc import Collection

from lxml.etree import _Element

from teilint.documents.malformed.scanning import NAME
from teilint.findings import say
from teilint.libxml.violations import Violations

WORD = re.compile(r"[^ \t\r\n]+")


class Identifiers:
    """For one document. A word that is no name is a wrong value, which is reported as that."""

    def __init__(self, violations: Violations, entities: Collection[str]) -> None:
        self._violations, self._entities = violations, entities
        self.known: dict[str, _Element] = {}
        self._references: list[tuple[_Element, str | None, str]] = []

    def note(self, kind: str, element: _Element, attribute: str | None, value: str) -> None:
        """`kind` is the type of each word of `value`. Only ID, IDREF and ENTITY ask for anything."""
        if kind not in ("ID", "IDREF", "ENTITY"):
            return
        for name in filter(NAME.fullmatch, WORD.findall(value)):
            if kind == "IDREF":
                self._references.append((element, attribute, name))
            elif kind == "ENTITY":
                if name not in self._entities:
                    need = say("libxml.need-entity")
                    self._violations.value(element, attribute, value, need, sorted(self._entities))
            elif name in self.known:
                self._violations.repeated_id(element, attribute, name, self.known[name])
            else:
                self.known[name] = element

    def finish(self) -> None:
        for element, attribute, name in self._references:
            if name not in self.known:
                self._violations.unknown_id(element, attribute, name, self.known)

"""Suggested changes to pointers. None is safe, since only the editor knows what a pointer means.

One that the project's schemas would refuse is not made at all.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Fix, Message

_ADVICE = ("datatypes.did-you-mean", "dangling-pointer.add-hash")
# Checks the document as its tree now is, and gives the XPaths of the findings that it did not have before.
NewFindings = Callable[[], Collection[str]]


class PointerChange(NamedTuple):
    element: _Element
    attribute: str
    old: str
    new: str


class Suggestions:
    """The changes that are suggested to one document's pointers."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._changes: dict[Fix, Sequence[PointerChange]] = {}

    def fixes(self, title: Message, changes: Sequence[PointerChange]) -> tuple[Fix, ...]:
        from teilint.documents import edits  # Most documents need no suggestion.

        made = edits.together(edits.replace_token(self._document, *change) for change in changes)
        fixes = edits.as_fixes(title, made)
        self._changes.update(dict.fromkeys(fixes, changes))
        return fixes

    def vetted(self, findings: list[Diagnostic], new_findings: NewFindings) -> list[Diagnostic]:
        """The findings, without the suggestions that bring a new one. All are tried at once."""
        if not self._changes:
            return findings
        with _applied(change for changes in self._changes.values() for change in changes):
            objections = set(new_findings())
        return list(self._kept(findings, objections)) if objections else findings

    def _kept(self, findings: list[Diagnostic], objections: set[str]) -> Iterator[Diagnostic]:
        places = {fix: set(self._places(changes)) for fix, changes in self._changes.items()}
        # A rule may be about an ancestor. Then any change below that may be to blame.
        distant = tuple(f"{each.rstrip('/')}/" for each in objections.difference(*places.values()))
        for finding in findings:
            own = places.get(finding.fixes[0], set()) if finding.fixes else set()
            is_refused = not own.isdisjoint(objections)
            if is_refused and finding.wording.key == "dangling-pointer.without-hash":
                continue  # The schema wants bare keys, so this is no slip.
            if is_refused or any(each.startswith(distant) for each in own):
                wording = finding.wording
                rest = tuple(each for each in wording.advice if each.key not in _ADVICE)
                finding = finding._replace(wording=Message(wording.key, wording.arguments, rest), fixes=())
            yield finding

    def _places(self, changes: Iterable[PointerChange]) -> Iterator[str]:
        for element, attribute, _, _ in changes:
            yield from (self._document.xpath(element), self._document.xpath(element, attribute))


@contextmanager
def _applied(changes: Iterable[PointerChange]) -> Iterator[None]:
    """Apply them to the tree for the length of the block. Values have no bearing on its positions."""
    originals: dict[tuple[_Element, str], str] = {}
    try:
        for element, attribute, old, new in changes:
            originals.setdefault((element, attribute), value := element.get(attribute, ""))
            parts = re.split(r"([ \t\r\n]+)", value)
            element.set(attribute, "".join(new if part == old else part for part in parts))
        yield
    finally:
        for (element, attribute), value in originals.items():
            element.set(attribute, value)

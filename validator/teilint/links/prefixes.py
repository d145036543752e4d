"""Expand a pointer such as `psn:alice` by the `prefixDef`s in force."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from lxml.etree import _Element

from teilint.documents import Document
from teilint.links.match_patterns import MatchPattern, StepBudget, UnusablePattern, match_pattern
from teilint.links.shared_ids import PrefixDef, Targets, prefix_def
from teilint.links.syntax import PREFIX_DEF
from teilint.namespaces import TEI

_REFERENCE = re.compile(r"\\([\\$])|\$([0-9]{1,4})")


class Expansion(NamedTuple):
    """A pointer with its prefix expanded.

    Without a `reference`, no definition matches, or `definition` is not `usable`.
    """

    definition: PrefixDef
    reference: str | None = None
    usable: bool = True


class UriPrefixes:
    """One document's prefixes. In a corpus, a text's own header comes before the corpus's."""

    def __init__(self, document: Document, shared: Callable[[], Targets] | None) -> None:
        self._by_text: dict[_Element, list[PrefixDef]] = defaultdict(list)
        self._anywhere: dict[str, list[PrefixDef]] = defaultdict(list)
        self._expander = PrefixExpander(shared)
        for element in document.root.iter(PREFIX_DEF):
            header = next(element.iterancestors(f"{{{TEI}}}teiHeader"), None)
            text = None if header is None else header.getparent()
            definition = prefix_def(document, element)
            self._by_text[document.root if text is None else text].append(definition)
            self._anywhere[definition.ident].append(definition)

    def scope(self, element: _Element) -> tuple[_Element, ...]:
        """The texts around an element whose headers define prefixes, if it matters which they are."""
        if len(self._by_text) < 2:
            return ()
        return tuple(each for each in (element, *element.iterancestors()) if each in self._by_text)

    def expand(self, pointer: str, scope: tuple[_Element, ...]) -> Expansion | None:
        prefix = pointer.partition(":")[0]
        own = [each for text in scope for each in self._by_text[text] if each.ident == prefix]
        return self._expander.expand(pointer, own or self._anywhere.get(prefix, []))


class PrefixExpander:
    """Applies one document's definitions, within a limit of work."""

    def __init__(self, shared: Callable[[], Targets] | None) -> None:
        self._shared = shared
        self._patterns: dict[str, MatchPattern | None] = {}
        self._budget = StepBudget()

    def expand(self, pointer: str, own: list[PrefixDef]) -> Expansion | None:
        """Expand by the first definition that matches. None if the prefix has none with both patterns."""
        prefix, _, rest = pointer.partition(":")
        self._budget.allow_for(pointer)
        if found := self._first(own, rest):
            return found
        shared = self._shared().definitions.get(prefix, []) if self._shared else []
        definitions = [each for each in (*own, *shared) if each.match and each.replacement]
        if not definitions:
            return None
        # Some write the prefix into the pattern.
        return self._first(shared, rest) or self._first(definitions, pointer) or Expansion(definitions[0])

    def _first(self, definitions: list[PrefixDef], text: str) -> Expansion | None:
        for definition in definitions:
            if not definition.match or not definition.replacement:
                continue
            try:
                if definition.match not in self._patterns:
                    self._patterns[definition.match] = match_pattern(definition.match)
                if (pattern := self._patterns[definition.match]) is None:
                    raise UnusablePattern
                groups = pattern.groups(text, self._budget)
            except UnusablePattern:
                self._patterns[definition.match] = None
                return Expansion(definition, usable=False)
            if groups is not None:
                return Expansion(definition, _replaced(definition.replacement, groups))
        return None


def _replaced(replacement: str, groups: list[str]) -> str:
    """As XPath's replace(): $12 is group 1 and a 2, unless there are twelve groups."""

    def value(reference: re.Match[str]) -> str:
        if reference[1]:
            return reference[1]
        digits, rest = reference[2], ""
        while len(digits) > 1 and int(digits) >= len(groups):
            digits, rest = digits[:-1], digits[-1] + rest
        return (groups[int(digits)] if int(digits) < len(groups) else "") + rest

    return _REFERENCE.sub(value, replacement)

"""From bytes to a parsed document, which knows where each part of it is written."""

import re
from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree

from teilint.documents.allowance import Allowance
from teilint.documents.associations.association import Association, NamedSchemas
from teilint.documents.names import qualified_name, written_attribute
from teilint.documents.reading import Parsed, read
from teilint.findings import Span, TeilintError
from teilint.namespaces import XINCLUDE
from teilint.resources import Resolver, Resource

if TYPE_CHECKING:
    from teilint.documents.dtd import Dtd


class Document:
    """A parsed document. Positions come from the tree's shape, so change only a copy of `root`."""

    def __init__(self, resource: Resource, parsed: Parsed, unexpanded: Parsed, allowance: Allowance) -> None:
        self.location, self.data = resource
        self.root = parsed.root
        self.unexpanded = unexpanded  # without its includes
        self.unparsed_entities = frozenset(allowance.unparsed_entities)
        self.id_types = allowance.id_types
        self.unread_dtds = allowance.unread_dtds
        self.warnings = tuple(dict.fromkeys(allowance.warnings))
        self.parsed, self.text, self.offsets = parsed, parsed.text, parsed.offsets
        self._files = allowance.files
        self._languages = allowance.languages
        self._numbers: dict[etree._Element, dict[etree._Element, int]] = {}

    @property
    def associations(self) -> list[Association]:
        """The schemas that the document names, in the first of the ways in which it names any."""
        return self._named_schemas.associations

    @property
    def schema_dtd(self) -> "Dtd | None":
        """Its DTD, if that is the schema which it names, and could be read."""
        named = self.associations
        return self.unexpanded.dtd if named and named[0].how == "doctype" and not named[0].problem else None

    @property
    def association_notes(self) -> list[str]:
        """What else it says about schemas, which is rightly not applied."""
        return self._named_schemas.notes

    @cached_property
    def _named_schemas(self) -> NamedSchemas:
        from teilint.documents.associations.named_schemas import named_schemas

        return named_schemas(self.parsed, self.unexpanded)

    @cached_property
    def root_with_languages(self) -> etree._Element:
        """`root`, or a copy in which included elements have the xml:lang that keeps their language."""
        from teilint.documents.xinclude.languages import with_languages

        return with_languages(self.parsed, self._languages) if self._languages else self.root

    def is_supplied_by_dtd(self, element: etree._Element, attribute: str) -> bool:
        """Whether the attribute is a default of a DTD, and is not written in the tag."""
        match = self.written_attributes(element).get(attribute)
        return match is not None and self.text.is_dtd_default(match.start(1))

    def position(self, node: etree._Element, attribute: str | None = None) -> Span:
        """The start tag of a node, or its attribute (the tag, if it has no such attribute)."""
        return self.parsed.position(node, attribute)

    def text_position(self, node: etree._Element, *, tail: bool = False) -> Span:
        """`node.text` or `node.tail`, without the white space around it unless that is all."""
        tag = self.offsets.closing(node) if tail else self.offsets.opening(node)
        if not tail and tag["empty"] != "":
            return self.text.position(*tag.span())
        is_blank = not ((node.tail if tail else node.text) or "").strip(" \t\r\n")
        start, end = self.offsets.text_after(tag, trimmed=not is_blank)
        return self.text.position(start, end if end > start else None)

    def xpath(self, node: etree._Element, attribute: str | None = None) -> str:
        """A path with the document's own prefixes, and a number only where there are namesakes."""
        steps = [] if attribute is None else [f"@{written_attribute(attribute, node) or 'Q' + attribute}"]
        current: etree._Element | None = node
        while current is not None:
            parent = current.getparent()
            number = None if parent is None else self._numbered(parent).get(current)
            steps.append(f"{_step(current)}[{number}]" if number else _step(current))
            current = parent
        return "/" + "/".join(reversed(steps))

    def base(self, node: etree._Element) -> str:
        """The location against which references in `node` resolve: its own file, and xml:base there."""
        return self.parsed.base(node)

    def source_line(self, file: str, line: int) -> str | None:
        return self._files[file].line(line) if file in self._files else None

    def _numbered(self, parent: etree._Element) -> dict[etree._Element, int]:
        """The number of each child among its namesakes, if it has any."""
        if parent not in self._numbers:
            totals = Counter(child.tag for child in parent)
            seen = dict.fromkeys(totals, 0)
            numbers = {}
            for child in parent:
                if totals[tag := child.tag] > 1:
                    numbers[child] = seen[tag] = seen[tag] + 1
            self._numbers[parent] = numbers
        return self._numbers[parent]

    def written_attributes(self, element: etree._Element) -> dict[str, re.Match[str]]:
        """By name, the matches of `markup.ATTRIBUTE` in `text`."""
        return self.parsed.written_attributes(element)


def parse(
    resource: Resource, resolver: Resolver, *, xinclude: bool = True, project: Path | None = None
) -> Document:
    """Parse within `resolver.limits`. DTDs and entities are read only from inside `project`.

    NotWellFormed means that the document is invalid. Any other TeilintError leaves no verdict.
    """
    location = resource.location
    allowance = Allowance(location, resolver, project)
    try:
        parsed = unexpanded = read(resource, allowance)
        if xinclude and next(parsed.root.iter(f"{{{XINCLUDE}}}*"), None) is not None:
            from teilint.documents.xinclude.expansion import expand_includes

            parsed = expand_includes(parsed, allowance)
    except RecursionError:
        raise TeilintError(
            f"The entities, includes or fallbacks of {location} are nested too deeply."
        ) from None
    except MemoryError:
        raise TeilintError(f"There is not enough memory to read {location}.") from None
    return Document(resource, parsed, unexpanded, allowance)


def _step(node: etree._Element) -> str:
    if isinstance(node, etree._Comment):
        return "comment()"
    if isinstance(node, etree._ProcessingInstruction):
        return "processing-instruction()"
    return qualified_name(node)

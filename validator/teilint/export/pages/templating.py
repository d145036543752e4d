"""The templates of the reference pages. Jinja2 escapes every value that they write."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from teilint.export.pages.prose import language_tag
from teilint.phrasing import counted
from teilint.reference.model import AttributeEntry
from teilint.reference.names import slug

# An element, or the dotted ident of a class, macro or datatype.
_MENTION = re.compile(r"(<[^<>\s]+>|(?<![\w.-])[\w-]+(?:\.[\w-]+)+)")


class Templates:
    """One ODD's templates. `pages` has the file of each name as a sentence writes it; all see `shared`."""

    def __init__(self, pages: Mapping[str, str], **shared: object) -> None:
        self._pages = pages
        self._rows: dict[tuple[int, bool], str] = {}
        self._environment = Environment(
            loader=FileSystemLoader(Path(__file__).parent / "templates"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
        )
        self._environment.globals.update(shared, pages=pages, attribute_row=self._attribute_row)
        self._environment.filters.update(
            counted=counted, language_tag=language_tag, mentions=self._mentions, by_owner=_by_owner, slug=slug
        )

    def render(self, template: str, /, **values: object) -> str:
        return self._environment.get_template(template).render(values)

    def _mentions(self, sentence: str) -> Iterator[tuple[str, bool]]:
        """Its pieces, each with whether it is a name."""
        for at, part in enumerate(_MENTION.split(sentence)):
            yield part, at % 2 == 1 and (part in self._pages or part[0] == "<")

    def _attribute_row(self, attribute: AttributeEntry, is_inherited: bool) -> str:
        """Hundreds of pages share the attributes of a class, so each is written once."""
        key = (id(attribute), is_inherited)
        if key not in self._rows:
            macros = vars(self._environment.get_template("attribute.html").module)
            self._rows[key] = macros["row"](attribute, is_inherited)
        return self._rows[key]


def _by_owner(attributes: list[AttributeEntry]) -> list[tuple[str, list[AttributeEntry]]]:
    """Jinja2's own groupby would sort them."""
    return [(owner, list(group)) for owner, group in groupby(attributes, lambda each: each.owner or "")]

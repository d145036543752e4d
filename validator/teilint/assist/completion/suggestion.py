"""One thing that may be written at the cursor."""

from typing import Literal, NamedTuple

from teilint.documents.differences import Replacement

# Marks a place that the writer is to fill. No XML text has this character.
BLANK = "\0"

SuggestionKind = Literal["element", "end-tag", "attribute", "value", "pointer", "name"]


class Suggestion(NamedTuple):
    """A completion. The text of `edit` may have BLANKs, and its line breaks and tabs are only layout.

    `sought_by` is what typing is matched against, if that is not the label. `also` is a change elsewhere.
    """

    kind: SuggestionKind
    label: str
    edit: Replacement
    detail: str = ""
    description: str = ""
    sought_by: str = ""
    is_deprecated: bool = False
    also: Replacement | None = None


class Suggestions(NamedTuple):
    """Completions, best first. Unless they are `complete`, further typing may bring up others."""

    items: list[Suggestion]
    complete: bool = True


def without_blanks(template: str) -> str:
    """A template as one plain line, for an editor that cannot fill it and may not indent."""
    return template.translate({ord(BLANK): None, ord("\n"): None, ord("\t"): None})

"""A place in a text that is being written."""

from typing import NamedTuple


class Cursor(NamedTuple):
    """A place in an open text.

    `text` is as the editor has it, and need not be well-formed. `offset` counts its characters.
    """

    path: str
    text: str
    offset: int

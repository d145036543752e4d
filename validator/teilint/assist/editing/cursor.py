"""A place in a text that is being written, and a change to that text."""

from typing import NamedTuple


class Cursor(NamedTuple):
    """`text` is as the editor has it, and need not be well-formed. `offset` counts its characters."""

    path: str
    text: str
    offset: int


class Replacement(NamedTuple):
    """`text` takes the place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str

"""Text that is safe to print, in colour or not."""

import re
from collections.abc import Iterable
from unicodedata import combining, east_asian_width

_CONTROL = "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
_STYLE = re.compile("\x1b\\[[0-9;]*m")
_CODES = {"bold": "1", "dim": "2", "error": "1;31", "warning": "1;33", "info": "1;36", "good": "1;32"}


def plain(text: str) -> str:
    """Users' text with its control characters disarmed, one character for one."""
    if text.isprintable():
        return text
    return re.sub(_CONTROL, lambda match: " " if match[0] in "\t\n\r" else "\ufffd", text)


def width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def unstyled(text: str) -> str:
    return _STYLE.sub("", text)


def rows_of(lines: Iterable[str], columns: int | None) -> int:
    """How many rows they take where long lines wrap after so many `columns`."""
    return sum(max(-(-width(unstyled(line)) // columns), 1) if columns else 1 for line in lines)


class Styler:
    """Styles text for a terminal, in colour or not."""

    def __init__(self, colour: bool) -> None:
        self.colour = colour

    def __call__(self, style: str, text: str) -> str:
        return f"\x1b[{_CODES[style]}m{plain(text)}\x1b[0m" if self.colour else plain(text)

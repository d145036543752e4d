"""Patterns for files, written as in .gitignore."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec


class Globs:
    def __init__(self, folder: str, patterns: Sequence[str]) -> None:
        self.prefix = os.path.join(folder, "")
        self.patterns = tuple(patterns)

    @cached_property
    def spec(self) -> "GitIgnoreSpec":
        """Raises ValueError for a malformed pattern."""
        from pathspec import GitIgnoreSpec

        return GitIgnoreSpec.from_lines(p[1:] if p.startswith("./") else p for p in self.patterns)

    def decision(self, path: str) -> bool | None:
        """Whether the last pattern that applies takes `path` in or out. A folder's path ends in a slash."""
        if not self.patterns or not path.startswith(self.prefix):
            return None
        return self.spec.check_file(path[len(self.prefix) :]).include

    def match(self, path: str) -> bool:
        return bool(self.decision(path))

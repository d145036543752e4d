"""Patterns for files, written as in .gitignore."""

import os
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from teilint.resources.files.paths import as_stored, composed, folded

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

# Version control, editors' locks, and the "._" companions that macOS writes.
HIDDEN = (".", "~$")


class Globs:
    def __init__(self, folder: str, patterns: Sequence[str]) -> None:
        self.prefix = os.path.join(folder, "")
        self.patterns = tuple(patterns)

    @cached_property
    def spec(self) -> "GitIgnoreSpec":
        """Raises ValueError for a malformed pattern."""
        from pathspec import GitIgnoreSpec

        return GitIgnoreSpec.from_lines(composed(p[1:] if p.startswith("./") else p) for p in self.patterns)

    @cached_property
    def _folded(self) -> "Globs":
        return Globs(folded(self.prefix), [folded(pattern) for pattern in self.patterns])

    def decision(self, path: str) -> bool | None:
        """Whether the last pattern that applies takes `path` in or out. A folder's path ends in a slash."""
        if not self.patterns:
            return None
        found = self._below(self.prefix, path)
        # These open a file under other spellings too. The name that it really has counts, as on Linux.
        if sys.platform in ("win32", "darwin"):
            blind = self._folded
            if found != blind._below(blind.prefix, folded(path)):
                return self._below(as_stored(self.prefix), as_stored(path))
        return found

    def _below(self, prefix: str, path: str) -> bool | None:
        prefix, path = (composed(each).replace(os.sep, "/") for each in (prefix, path))
        return self.spec.check_file(path[len(prefix) :]).include if path.startswith(prefix) else None

    def match(self, path: str) -> bool:
        return bool(self.decision(path))

    def may_match(self, path: str, is_folder: bool) -> bool:
        """Whether a file matches, or something below a folder might. Hidden names never do."""
        if os.path.basename(path).startswith(HIDDEN):
            return False
        if not is_folder:
            return self.match(path)
        return any(_leads_to(composed(path[len(self.prefix) :]), composed(each)) for each in self.patterns)


def _leads_to(folder: str, pattern: str) -> bool:
    """As in .gitignore, a slash ties a pattern to the top."""
    if pattern.startswith("!"):
        return False
    if "/" not in pattern.rstrip("/"):
        return True
    steps = pattern.removeprefix("./").strip("/").split("/")
    for name, step in zip(folder.split(os.sep), steps, strict=False):
        if any(each in step for each in "*?[\\"):
            return True
        if name != step:
            return False
    return True

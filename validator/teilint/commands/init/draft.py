"""The text of a first teilint.toml, and what is said about it."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable

from teilint.findings import TeilintError
from teilint.project.config import FORMAT
from teilint.resources import Resolver
from teilint.resources.files.paths import relative_path


class Draft:
    """The configuration that is being written.

    `remarks` say what was found and what is left to do. A setting with an `objection` is commented out.
    """

    def __init__(self, folder: str, resolver: Resolver, release: str | None) -> None:
        self.folder = folder
        self.remarks: list[str] = []
        self._resolver = resolver
        self._release = release
        self._shared: list[str] = []
        self._groups: list[str] = []
        self._mappings: list[str] = []
        self._has_mapping = False

    def shown(self, location: str) -> str:
        """A file as the configuration names it. An address stays as it is."""
        if not os.path.isabs(location):
            return location
        path = relative_path(location, self.folder).replace(os.sep, "/")
        return f"./{path}" if path.startswith("~") else path

    def add_group(
        self, documents: Iterable[str], odd: str | None, schemas: Iterable[str], objection: str | None
    ) -> None:
        choice = (
            f"odd = {_toml(self.shown(odd))}" if odd else f"schema = {_toml([*map(self.shown, schemas)])}"
        )
        lines = ["[[documents]]", f"files = {_toml(self._patterns(documents))}", choice]
        self._groups += ["", *_unless(objection, lines)]

    def add_mapping(self, named: str, copy: str, objection: str | None) -> None:
        self._mappings += _unless(objection, [f"{_toml(self.shown(named))} = {_toml(self.shown(copy))}"])
        self._has_mapping |= objection is None

    def set_shared_ids(self, files: Iterable[str], objection: str | None) -> None:
        self._shared = _unless(objection, [f"shared_ids = {_toml([*map(self._pattern, files)])}"])

    def text(self) -> str:
        lines = [f"version = {FORMAT}", "", "# The TEI release, for ODDs that name none."]
        lines += [f'{"" if self._release else "# "}tei_source = "{self._release or "4.10.2"}"']
        lines += ["", "# Files to pass over, written as in .gitignore.", "exclude = []"]
        if self._shared:
            lines += ["", "# Files whose identifiers count for every document.", *self._shared]
        lines += self._groups or [
            "",
            "# This would override the schemas that documents name.",
            "# [[documents]]",
            '# files = ["*.xml"]',
            '# odd = "project.odd"',
        ]
        if self._mappings:
            heading = "[mappings]" if self._has_mapping else "# [mappings]"
            lines += ["", "# Local copies of the schemas that documents name.", heading, *self._mappings]
        return "\n".join([*lines, ""])

    def _patterns(self, documents: Iterable[str]) -> list[str]:
        """They take in these files and no other. A wildcard is used where it needs few exceptions."""
        kinds = defaultdict(set)
        for document in documents:
            kinds[os.path.dirname(document), os.path.splitext(document)[1]].add(document)
        patterns = []
        for (parent, ending), own in sorted(kinds.items()):
            others = self._others(parent, ending, own)
            if others is not None and len(others) < len(own):
                prefix = "" if parent == self.folder else self._pattern(parent).removeprefix("/")
                patterns += [f"/{prefix}/*{ending}" if prefix[:1].isspace() else f"{prefix}/*{ending}"]
                patterns += [f"!{self._pattern(each)}" for each in others]
            else:
                patterns += map(self._pattern, sorted(own))
        return patterns

    def _others(self, parent: str, ending: str, own: set[str]) -> list[str] | None:
        """What else a wildcard would match, or None if that is not just files."""
        try:
            entries = self._resolver.entries(parent)
        except TeilintError:
            return None
        kinds = {os.path.join(parent, name): kind for name, kind in entries.items() if name.endswith(ending)}
        return None if "folder" in kinds.values() else [path for path in kinds if path not in own]

    def _pattern(self, location: str) -> str:
        path = relative_path(location, self.folder).replace(os.sep, "/")
        start = "/" if "/" not in path or path[0].isspace() else ""
        return start + re.sub(r"[][*?!#\\]", r"\\\g<0>", path)


def _unless(objection: str | None, lines: list[str]) -> list[str]:
    if objection is None:
        return lines
    return [f"# Not in use, as {objection}. To use it, remove the # below.", *(f"# {each}" for each in lines)]


def _toml(value: str | list[str]) -> str:
    """JSON's strings and arrays are TOML's too, but for one character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

"""What a folder holds: ODDs, documents, and files that may be copies of the schemas that documents name."""

import os
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from teilint.documents import Association, Document, parse
from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.project.config import NAMES, NO_CONFIG, is_config
from teilint.project.file_kind import (
    SCHEMA_ENDINGS,
    WHOLE_ROOTS,
    has_odd_ending,
    has_schema_spec,
    is_odd,
)
from teilint.project.walk import Search, walk
from teilint.resources import Resolver

# The name of a stage, and how many of its steps are done, of how many.
OnStage = Callable[[str, int, int], None]

_SPECS = [f"{{{TEI}}}{name}" for name in ("specGrp", "elementSpec", "classSpec", "macroSpec", "dataSpec")]
_NO_PLAIN_DOCUMENT = rb"xml-model|<\?oxygen|<!DOCTYPE|chemaLocation|Spec\b"
_ELEMENTS_LOOKED_AT = 5000
_VALUES_KEPT = 200


class SurveyedDocument(NamedTuple):
    """A document. If it names no schema, `names` and `values` are some that it uses."""

    location: str
    root: str
    associations: tuple[Association, ...]
    names: frozenset[str] = frozenset()
    values: frozenset[str] = frozenset()


class Survey:
    """The files of a folder. `read` fills `paths`, `odds` and `documents`."""

    def __init__(self, folder: str, resolver: Resolver) -> None:
        self.folder = folder
        self._resolver = resolver
        self._has_nearer_config = cache(self._finds_nearer_config)
        self.paths: list[str] = []
        self.odds: list[str] = []
        self.documents: list[SurveyedDocument] = []
        self._parts: set[str] = set()
        self._parts_of_odds: set[str] = set()
        self._spare_odds: set[str] = set()

    def read(self, progress: OnStage) -> None:
        targets = Search([self.folder], lambda _: NO_CONFIG, self._resolver.files).targets
        self.paths = [
            each.path for each in targets if not self._has_nearer_config(os.path.dirname(each.path))
        ]
        for done, path in enumerate(self.paths):
            progress("Reading files", done, len(self.paths))
            self._look_at(path)
        self.odds = [odd for odd in dict.fromkeys(self.odds) if odd not in self._spare_odds]
        self.documents = [
            each
            for each in self.documents
            if each.location not in self._parts_of_odds
            and (each.root in WHOLE_ROOTS or each.associations or each.location not in self._parts)
        ]

    def real(self, path: str) -> str:
        """The file that a link leads to, if that is in the folder too."""
        real, top = (Path(self._resolver.files.real_path(each)) for each in (path, self.folder))
        return os.path.join(self.folder, real.relative_to(top)) if real.is_relative_to(top) else path

    def schema_files(self) -> dict[str, list[str]]:
        """The schema files by name. Git often ignores generated ones, so this looks everywhere."""
        found: dict[str, list[str]] = defaultdict(list)
        for path in walk([self.folder], self._resolver):
            if path.endswith((*SCHEMA_ENDINGS, ".odd")):
                found[os.path.basename(path)].append(self.real(path))
        return found

    def _finds_nearer_config(self, folder: str) -> bool:
        """Whether a folder has a nearer configuration than the one that is being drafted."""
        if len(folder) <= len(self.folder):
            return False
        paths = (os.path.join(folder, name) for name in NAMES)
        has_own = any(is_config(path, self._resolver) for path in paths)
        return has_own or self._has_nearer_config(os.path.dirname(folder))

    def _look_at(self, path: str) -> None:
        with self._resolver.recording() as read:
            document = self._parsed(path)
        if document is None:
            if self._is_broken_document(path):
                self.documents.append(SurveyedDocument(path, WHOLE_ROOTS[0], ()))
            return
        root, parts = document.root, read.keys() - {path}
        text = document.text.string
        self.odds += [self.real(path)] if has_schema_spec(text) else []
        is_part_of_odd = not has_schema_spec(text) and next(root.iter(*_SPECS), None) is not None
        if is_part_of_odd or is_odd(path, text):
            specs = sum(1 for _ in root.iter(f"{{{TEI}}}schemaSpec"))
            self._parts_of_odds |= parts
            # A manual that gathers several schemas does not stand for each of them.
            self._spare_odds.update(map(self.real, parts if specs == 1 else ()))
            return
        self._parts |= parts
        tag, named = str(root.tag), tuple(document.associations)
        is_tei = tag.startswith(f"{{{TEI}}}")
        if any(is_tei or each.how in ("xml-model", "oxygen") for each in named):
            self.documents.append(SurveyedDocument(path, tag, named))
        elif is_tei:
            self.documents.append(SurveyedDocument(path, tag, (), *_vocabulary(document)))

    def _is_broken_document(self, path: str) -> bool:
        """One that, once fixed, will name no schema and be no ODD. It belongs with its neighbours."""
        with suppress(TeilintError):
            data = self._resolver.read_location(path).data
            return b"<TEI " in data and not has_odd_ending(path) and not re.search(_NO_PLAIN_DOCUMENT, data)
        return False

    def _parsed(self, path: str) -> Document | None:
        """A document whose includes fail still shows what kind it is."""
        for xinclude in (True, False):
            with suppress(TeilintError):
                resource = self._resolver.read_location(path)
                return parse(resource, self._resolver, xinclude=xinclude, project=Path(self.folder))
        return None


def _vocabulary(document: Document) -> tuple[frozenset[str], frozenset[str]]:
    names: set[str] = set()
    values: dict[str, None] = {}
    for element in islice(document.root.iter("*"), _ELEMENTS_LOOKED_AT):
        names.add(str(element.tag))
        for name, value in element.items():
            names.add(f"@{name}")
            if value[:1].isalpha() and not name.endswith("}id"):
                values[value] = None
    return frozenset(names), frozenset(islice(values, _VALUES_KEPT))

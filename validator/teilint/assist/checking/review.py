"""What a check of one document or ODD gives an editor."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from teilint.findings import Diagnostic


class Review(NamedTuple):
    """A check's result. Every finding names its file in full, and an open file as the editor does.

    `is_cut_short`: the text or its schema is not well-formed.
    `may_be_part`: the file is no complete TEI document, so it is judged as part of what includes it.
    `needs_whole`: it cannot even be checked alone.
    `parts` are the identities of the files that it is made of. `omitted` counts findings past the limit.
    `dependencies` are the local ones, and `places` has their keys by the identity of the file or folder.
    """

    verdict: Literal["valid", "invalid", "none", "skipped"]
    findings: tuple[Diagnostic, ...] = ()
    schema_findings: tuple[Diagnostic, ...] = ()
    schemas: tuple[str, ...] = ()
    schema_hashes: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    omitted: int = 0
    is_cut_short: bool = False
    is_odd: bool = False
    is_excluded: bool = False
    may_be_part: bool = False
    needs_whole: bool = False
    parts: tuple[str, ...] = ()
    dependencies: Mapping[str, str | None] = MappingProxyType({})
    places: Mapping[str, list[str]] = MappingProxyType({})

"""What a user asks of a check."""

from typing import NamedTuple


class Options(NamedTuple):
    """A check's options. `odd` is a path, URL or exemplar. `config` replaces the search for a configuration.

    `excerpts` adds each finding's source line. `conformance` also compares each valid document with tei_all.
    `select` and `ignore` filter findings by rule. `cache` lets an earlier result stand for a check.
    """

    odd: str | None = None
    schemas: tuple[str, ...] = ()
    tei_source: str | None = None
    schema_spec: str | None = None
    phase: str | None = None
    schematron: bool = True
    schematron_engine: str = "saxon"
    xinclude: bool = True
    offline: bool = False
    config: str | None = None
    excerpts: bool = False
    conformance: bool = False
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    cache: bool = True

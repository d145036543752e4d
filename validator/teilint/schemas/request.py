"""Which schema is wanted."""

from typing import Literal, NamedTuple

TEI_ALL = "tei_all"


class Request(NamedTuple):
    """A schema that is wanted. `name` is a location, or for an exemplar a name such as tei_lite.

    A `file` may turn out to be a schema of any kind. With `data`, it is not read from `name`.
    `companions` are the XML Schemas of further namespaces, which are loaded with it.
    """

    kind: Literal["odd", "exemplar", "file"]
    name: str
    tei_source: str | None = None
    schema_spec: str | None = None
    data: bytes | None = None
    companions: tuple[str, ...] = ()

"""A schema that a document names."""

from typing import Literal, NamedTuple

from teilint.findings import Message, Span

SchemaLanguage = Literal["relaxng", "schematron", "xsd", "dtd", "nvdl", "odd"]
NamedBy = Literal["xml-model", "oxygen", "xsi", "doctype"]


class Association(NamedTuple):
    """A named schema. `href` is relative to `position.file`, and empty for a DTD within the DOCTYPE.

    `language` is what the document declares, if it does. `namespace` is the one that xsi:schemaLocation
    pairs with `href`. `problem` says why the association cannot be followed, which leaves no verdict.
    """

    href: str
    language: SchemaLanguage | None
    how: NamedBy
    position: Span
    phase: str | None = None
    namespace: str | None = None
    public: str | None = None
    problem: str | None = None


class NamedSchemas:
    """A document's associations, and `notes` on what is written but rightly not applied."""

    def __init__(self) -> None:
        self.associations: list[Association] = []
        self.notes: list[str] = []

    def note(self, message: Message) -> None:
        self.notes.append(str(message))

    def refuse(self, association: Association, problem: Message) -> None:
        self.associations.append(association._replace(problem=str(problem)))

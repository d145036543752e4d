"""How to fix a finding, as changes to the text."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from teilint.findings.message import Message, verbatim
from teilint.findings.span import Span


class Edit(NamedTuple):
    """Replace what is written at `span` with `text`. A span that ends where it starts inserts."""

    span: Span
    text: str


class Fix(NamedTuple):
    """A fix is `safe` only if it is the one possible reading, and loses no text. Its edits do not overlap."""

    wording: Message
    safe: bool
    edits: tuple[Edit, ...]

    @property
    def title(self) -> str:
        return str(self.wording)

    def relocated(self, rename: Callable[[str], str]) -> Self:
        edits = (Edit(span._replace(file=rename(span.file)), text) for span, text in self.edits)
        return self._replace(wording=self.wording.relocated(rename), edits=tuple(edits))

    def to_json(self) -> dict[str, Any]:
        edits = [{**span.to_json(), "text": text} for span, text in self.edits]
        return {"title": self.title, "safe": self.safe, "edits": edits}

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        edits = (Edit(Span(*(each[key] for key in Span._fields)), each["text"]) for each in fields["edits"])
        return cls(verbatim(fields["title"]), fields["safe"], tuple(edits))

"""Safe parsing of XML: encodings, entities, XInclude, exact positions and the schemas that are named."""

from teilint.documents.associations.association import Association
from teilint.documents.document import Document, parse
from teilint.documents.faults import NotWellFormed

__all__ = ["Association", "Document", "NotWellFormed", "parse"]

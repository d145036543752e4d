"""Safe parsing of XML: encodings, entities, XInclude, exact positions and xml-model."""

from teilint.documents.document import Document
from teilint.documents.faults import NotWellFormed
from teilint.documents.models import XmlModel
from teilint.documents.parsing import parse

__all__ = ["Document", "NotWellFormed", "XmlModel", "parse"]

"""Runs a validator of libxml2, finds the element of each complaint, and refuses a schema that cannot run."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any, NamedTuple

from lxml import etree
from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Message, Severity, Span, TeilintError

# A complaint has only a line, of 16 bits. So each element of a copy gets its own number as its line,
# one digit in this base at a time.
_BASE = 65_000


class LibxmlComplaint(NamedTuple):
    """An entry of libxml2's log. `kind` is the name of its error code."""

    element: _Element | None
    kind: str
    text: str


class Respelling(NamedTuple):
    """What libxml2 is to see as the value of an attribute, or as the text of an element."""

    element: _Element
    attribute: str | None
    value: str


def complaints_of(
    validator: etree.XMLSchema | etree.DTD, document: Document, respellings: Iterable[Respelling] = ()
) -> list[LibxmlComplaint]:
    """Validates a document. The validator holds its log, so only one thread may use it at a time."""
    originals = list(document.root.iter("*"))

    def run(unit: int) -> list[Any]:
        root = deepcopy(document.root)  # libxml2 marks the identifiers in the tree that it is given
        copies = list(root.iter("*"))
        for number, element in enumerate(copies):
            element.sourceline = number // unit % _BASE + 1  # type: ignore[misc]
        copy_of = dict(zip(originals, copies, strict=True)) if changes else {}
        for original, attribute, value in changes:
            if attribute is None:
                copy_of[original][:], copy_of[original].text = [], value
            else:
                copy_of[original].set(attribute, value)
        return _log_of(validator, root, document.location)

    changes = list(respellings)
    log = run(1)
    numbers = [entry.line - 1 for entry in log]
    if log and len(originals) > _BASE:
        numbers = [low + (high.line - 1) * _BASE for low, high in zip(numbers, run(_BASE), strict=True)]
    return [
        LibxmlComplaint(
            originals[number] if 0 <= number < len(originals) else None, entry.type_name, entry.message
        )
        for number, entry in zip(numbers, log, strict=True)
    ]


def _log_of(validator: etree.XMLSchema | etree.DTD, root: _Element, location: str) -> list[Any]:
    try:
        is_valid = validator(root)
    except (etree.XMLSchemaValidateError, etree.DTDValidateError):
        is_valid = None
    log = list(validator.error_log)
    failures = [entry for entry in log if entry.type_name.endswith(("INTERNAL", "INTERNAL_ERROR", "MEMORY"))]
    # A DTD fails in silence on a model that is not deterministic, of which it has complained before.
    is_unexplained = not (is_valid or log or isinstance(validator, etree.DTD))
    if failures or is_valid is None or is_unexplained:
        cause = " ".join(failures[0].message.split()).rstrip(".") if failures else "it gave no reason"
        raise TeilintError(
            f"libxml2, which runs the schema, could not finish checking {location} ({cause}). "
            "If the schema also exists as RELAX NG or an ODD, use that."
        )
    return log


def refusal(wording: Message, place: Span, rule: str = "invalid-grammar") -> TeilintError:
    """The error for a schema that cannot be run."""
    finding = Diagnostic("lint", rule, Severity.ERROR, wording, place)
    return TeilintError(f"The schema {place.file} cannot be used.", [finding])

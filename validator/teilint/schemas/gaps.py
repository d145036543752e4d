"""What an ODD or its source says that teilint cannot apply, and the documents that this could affect."""

import re
from typing import TYPE_CHECKING, Any

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Message, say
from teilint.findings.packing import packed, unpacked
from teilint.namespaces import SCHEMATRON_DIALECTS, TEI, split

if TYPE_CHECKING:
    from teilint.odd import Customisation

_MOST_REASONS = 3
_OF_RULES = (f"{{{TEI}}}constraintSpec", f"{{{TEI}}}constraintDecl")


def gaps_of(customisation: "Customisation") -> list[Any]:
    """The gaps as JSON values, which are cached with the schema.

    Each has the reason, the elements that are affected (None for all), by element the attributes, and
    the sources of the errors that the markup might have prevented.
    """
    gaps: list[Any] = []
    for each in customisation.unapplied:
        from teilint.odd.diagnose.reach import reach

        if each.spec is None:
            gaps.append([packed(each.reason), None, {}, _sources(each.place.node)])
        else:
            elements, attributes = reach(customisation.schema, each.spec, each.place.node)
            by_element = {element: sorted(names) for element, names in sorted(attributes.items())}
            gaps.append([packed(each.reason), sorted(elements), by_element, _sources(each.place.node)])
    return gaps


def _sources(node: _Element) -> list[str]:
    if any(each.tag in _OF_RULES for each in (node, *node.iterancestors())):
        return ["schematron"]
    return [] if split(str(node.tag))[0] in SCHEMATRON_DIALECTS else ["grammar"]


def may_explain(gaps: list[Any], finding: Diagnostic) -> bool:
    """Whether the error might be none, had all been applied. Names are compared without their namespaces."""
    steps = [re.sub(r"\[\d+\]$|(?<=@).*[:}]|^[^@].*:", "", step) for step in (finding.xpath or "").split("/")]
    attribute = steps.pop()[1:] if steps[-1].startswith("@") else None
    around = set(steps[-2:])
    for _, elements, attributes, sources in gaps:
        own = (
            name for element, names in attributes.items() if split(element)[1] == steps[-1] for name in names
        )
        if finding.source in sources and (
            elements is None
            or any(split(element)[1] in around for element in elements)
            or any(split(name)[1] == attribute for name in own)
        ):
            return True
    return False


def not_checked(gaps: list[Any], document: Document) -> list[str]:
    """The reasons why the gaps keep this document from being called valid."""
    present: dict[str, set[str]] = {}
    for node in document.root.iter("{*}*"):
        present.setdefault(str(node.tag), set()).update(node.keys())
    found: dict[Message, Message] = {}
    for reason, elements, attributes, _ in gaps:
        if lead := _affected(present, elements, attributes):
            found.setdefault(unpacked(Message, reason), lead)
    return [str(lead.then(reason)) for reason, lead in list(found.items())[:_MOST_REASONS]]


def _affected(
    present: dict[str, set[str]], elements: list[str] | None, attributes: dict[str, list[str]]
) -> Message | None:
    if elements is None:
        return say("odd-markup.document-not-checked")
    for element in elements:
        if element in present:
            return say("odd-markup.element-not-checked", name=split(element)[1])
    for element, names in attributes.items():
        for name in sorted(present.get(element, set()).intersection(names)):
            return say("odd-markup.attribute-not-checked", name=split(name)[1], element=split(element)[1])
    return None

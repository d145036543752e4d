"""Examples that are marked valid, held against the ODD's own grammar."""

from collections.abc import Iterator
from copy import deepcopy

from teilint.documents import Document
from teilint.findings import Diagnostic, Span, say
from teilint.findings.catalogue import graded
from teilint.lint.odd.subject import Subject, finding
from teilint.namespaces import TEI_EXAMPLES, join, split
from teilint.odd.places import Element, Place
from teilint.odd.read.files import EXAMPLE, in_example
from teilint.odd.syntax import T, token
from teilint.relaxng.engine.validate import Validator
from teilint.resources.plain_xml import new_element


def check(subject: Subject) -> Iterator[Diagnostic]:
    validator = None
    for document in subject.documents:
        for example in document.root.iter(EXAMPLE):
            if token(example, "valid") == "true" and _is_about(subject, example):
                validator = validator or Validator(subject.grammar.with_any_root())
                yield from _check(subject, validator, document, example)


def _is_about(subject: Subject, example: Element) -> bool:
    holder = next(example.iterancestors(T + "schemaSpec"), None)
    return not in_example(example) and (holder is None or holder is subject.odd.place.node)


def _check(
    subject: Subject, validator: Validator, document: Document, example: Element
) -> Iterator[Diagnostic]:
    """One finding for an example, at its first fault."""
    faults: list[Diagnostic] = []
    for node in example.iterchildren("{*}*"):
        fragment = _Fragment(document, node, subject.schema.namespace)
        if str(fragment.root.tag) in subject.grammar.elements_by_name:
            # What an example points at need not be in it.
            faults += (each for each in validator.validate(fragment).findings if each.rule != "unknown-id")
        else:
            absent = say("invalid-example.no-element", element=split(str(node.tag))[1])
            faults.append(finding(Place(document, node), absent))
    if faults:
        more = say("invalid-example.more", count=len(faults) - 1) if faults[1:] else None
        message = say("invalid-example.rejected", fault=faults[0].wording).then(
            more, say("invalid-example.fix")
        )
        yield graded(faults[0]._replace(source="lint", rule="invalid-example", wording=message, xpath=None))


class _Fragment(Document):
    """A copy of part of an example, in the namespace that it stands for, with the original's positions."""

    def __init__(self, document: Document, node: Element, namespace: str) -> None:
        vars(self).update(vars(document))
        self._document = document
        self._originals: dict[Element, Element] = {}
        self.root = self._copy(node, None, namespace)

    def _copy(self, node: Element, parent: Element | None, namespace: str) -> Element:
        if isinstance(node.tag, str):
            own, local = split(node.tag)
            tag = join(namespace, local) if own == TEI_EXAMPLES and node.tag != EXAMPLE else node.tag
            prefixes = {key: namespace if uri == TEI_EXAMPLES else uri for key, uri in node.nsmap.items()}
            copy = new_element(tag, dict(node.items()), {key: uri for key, uri in prefixes.items() if uri})
            copy.text = node.text
            for child in node:
                self._copy(child, copy, TEI_EXAMPLES if node.tag == EXAMPLE else namespace)
        else:
            copy = deepcopy(node)
        if parent is not None:
            copy.tail = node.tail
            parent.append(copy)
        self._originals[copy] = node
        return copy

    def position(self, node: Element, attribute: str | None = None) -> Span:
        return self._document.position(self._originals[node], attribute)

    def text_position(self, node: Element, *, tail: bool = False) -> Span:
        return self._document.text_position(self._originals[node], tail=tail)

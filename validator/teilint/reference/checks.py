"""The Schematron assertions of an ODD, and the elements that each is about."""

import re
from collections import defaultdict
from collections.abc import Iterator

from teilint.namespaces import join, split
from teilint.odd.compile.rules import (
    ASSERTIONS,
    ConstraintInForce,
    contexts,
    expanded,
    rules_in_force,
    schematron_kind,
    untranslated,
)
from teilint.odd.model import CustomisedSchema
from teilint.odd.places import Element, Place
from teilint.reference.facts import Facts
from teilint.reference.model import Check
from teilint.schematron.model import severity_of_role

_ATTRIBUTE = re.compile(r"@([\w.:-]*\w)")
_NEEDS_ATTRIBUTE = re.compile(r"\[\s*(@[\w.:-]+)\s*\]\s*(?=\||$)")
_INNERMOST = re.compile(r"\[[^][]*\]")


class Checks:
    """The assertions by holder and by element. A context counts by its last step, without conditions."""

    def __init__(self, schema: CustomisedSchema, facts: Facts) -> None:
        self._facts = facts
        self._by_local: dict[str, set[str]] = defaultdict(set)
        for name in facts.elements:
            self._by_local[split(name)[1]].add(name)
        self.general: list[Check] = []
        self.by_holder: dict[str, list[Check]] = defaultdict(list)
        self.by_element: dict[str, list[Check]] = defaultdict(list)
        for rule in rules_in_force(schema):
            implied = {join(*element) for element, _ in contexts(schema, rule)} & facts.elements.keys()
            for check in _checks(rule, rule.constraint.body_places, None, schema.settings.doc_languages):
                (self.by_holder[rule.holder.key] if rule.holder else self.general).append(check)
                for name in (
                    implied if check.context is None else self._selected(check.context, implied, rule)
                ):
                    self.by_element[name].append(check)

    def _selected(self, context: str, implied: set[str], rule: ConstraintInForce) -> set[str]:
        path, removed = re.sub(r"""'[^']*'|"[^"]*\"""", "", context), 1
        path = _NEEDS_ATTRIBUTE.sub(r"/\1", path)
        while removed:
            path, removed = _INNERMOST.subn("", path)
        found: set[str] = set()
        for branch in re.sub(r"[()\s]", "", path.replace("text()", "#text")).split("|"):
            *before, last = branch.split("/")
            attribute = last[1:].rpartition(":")[2] if last.startswith("@") else None
            if attribute or last == "#text":
                last = (before[-1] if before else "") or "*"
            local = last.rpartition(":")[2]
            if local in ("*", "node") or local.startswith("$"):
                names = implied if rule.holder or local.startswith("$") else set(self._facts.elements)
            else:
                names = self._by_local.get(local, set())
            found |= {name for name in names if attribute in (None, "*") or self._has(name, attribute)}
        return found

    def _has(self, element: str, attribute: str | None) -> bool:
        return any(split(name)[1] == attribute for name in self._facts.elements[element].attributes)


def _checks(
    rule: ConstraintInForce, places: list[Place], within: Element | None, languages: tuple[str, ...]
) -> Iterator[Check]:
    by_node = {place.node: place for place in expanded(rule.constraint, places)}
    for node in untranslated(list(by_node), languages):
        kind = schematron_kind(node)
        if kind in ("pattern", "group", "rule"):
            inner = [by_node[node].at(child) for child in node.iterchildren("{*}*")]
            yield from _checks(rule, inner, node if kind == "rule" else None, languages)
        elif kind is not None and kind in ASSERTIONS:
            around = {} if within is None else dict(within.attrib)
            grades = (holder.get(name) for name in ("severity", "role") for holder in (node, around))
            role = next(filter(None, grades), "")
            context = " ".join(around.get("context", "").split()) or None
            test = " ".join(node.get("test", "").split())
            attributes = {
                *_ATTRIBUTE.findall(f"{context} {test}"),
                *([rule.attribute.local] if rule.attribute else []),
            }
            severity = severity_of_role(role.strip()).value
            message = " ".join(_message(node).split())
            yield Check(rule.constraint.ident, message, severity, kind, context, test, sorted(attributes))


def _message(node: Element) -> str:
    """With a gap where the message quotes the document."""
    if schematron_kind(node) in ("name", "value-of"):
        return "[name]" if schematron_kind(node) == "name" else "[…]"
    parts = ((_message(child) if isinstance(child.tag, str) else "") + (child.tail or "") for child in node)
    return (node.text or "") + "".join(parts)

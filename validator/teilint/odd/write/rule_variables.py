"""Renames variables so that each constraint keeps its own, even if another uses the same names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from teilint.graphs import closure
from teilint.odd.places import Element
from teilint.schematron.read.assembly import fingerprint
from teilint.schematron.read.vocabulary import PATTERNS, VARIABLES, kind_of
from teilint.schematron.xpath import NCNAME

GLOBALS = (*VARIABLES, "param")
_STRING_OR_VARIABLE = re.compile(rf"""'[^']*'|"[^"]*"|\$\s*({NCNAME}(?::{NCNAME})?)""")
_Definitions = dict[str, list[Element]]


def keep_variables_apart(private: Sequence[list[Element]], shared: Sequence[list[Element]]) -> None:
    """Renames the variables that clash.

    Each list is what one constraint adds to the schema. Where a name has several values, the `private`
    ones are numbered; a rule without a variable of its own then gets the `shared` one, or none.
    """
    definitions = [_definitions(parts) for parts in (*shared, *private)]
    definers: dict[str, list[int]] = {}
    for index, own in enumerate(definitions):
        for name in own:
            definers.setdefault(name, []).append(index)
    renamed: dict[int, dict[str, str]] = {}
    taken: set[str] = set()
    for name, indexes in definers.items():
        values = {index: _value(name, definitions[index]) for index in indexes} if indexes[1:] else {}
        if len(set(values.values())) < 2:
            continue
        taken = taken or {each for parts in (*shared, *private) for part in parts for each in _names(part)}
        unused = (each for number in count(1) if (each := f"{name}-{number}") not in taken)
        names = {values[index]: name for index in indexes if index < len(shared)}
        for index in indexes:
            if values[index] not in names:
                names[values[index]] = next(unused)
            renamed.setdefault(index, {})[name] = names[values[index]]
        taken.update(names.values())
    for index, parts in enumerate(private, len(shared)):
        for part in parts if index in renamed else ():
            _rename(part, renamed[index])


def _definitions(parts: list[Element]) -> _Definitions:
    """A pattern's variables count too, as XSLT processors make them global."""
    found: _Definitions = {}
    for part in parts:
        is_concrete = kind_of(part) in PATTERNS and part.get("abstract") != "true" and not part.get("is-a")
        for node in part if is_concrete else [part]:
            if kind_of(node) in (VARIABLES if is_concrete else GLOBALS):
                found.setdefault(node.get("name", "").strip(), []).append(node)
    return found


def _value(name: str, own: _Definitions) -> frozenset[object]:
    """With the constraint's other variables on which it rests."""
    needed = closure(
        [name], lambda each: (used for node in own[each] for used in _names(node) if used in own)
    )
    return frozenset(fingerprint(node) for each in needed for node in own[each])


def _names(part: Element) -> Iterator[str]:
    for node in part.iter("*"):
        if kind_of(node) in GLOBALS:
            yield node.get("name", "").strip()
        for value in node.values():
            yield from filter(None, _STRING_OR_VARIABLE.findall(value))


def _rename(part: Element, names: Mapping[str, str]) -> None:
    def in_expression(text: str) -> str:
        return _STRING_OR_VARIABLE.sub(
            lambda each: f"${names[each[1]]}" if each[1] in names else each[0], text
        )

    def in_template(text: str | None) -> str | None:
        return text and re.sub(r"\{[^{}]*\}", lambda each: in_expression(each[0]), text)

    expands_text = any(name.endswith("expand-text") for node in part.iter("*") for name in node.attrib)
    for node in part.iter("*"):
        kind = kind_of(node)
        for attribute, value in node.items():
            if attribute == "name" and (
                kind in (*VARIABLES, "xsl:with-param") or (kind == "param" and node is part)
            ):
                node.set(attribute, names.get(value.strip(), value))
            elif not attribute.startswith("{"):
                node.set(attribute, in_expression(value) if kind else in_template(value) or "")
        if expands_text:
            node.text, node.tail = in_template(node.text), in_template(node.tail)

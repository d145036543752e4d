"""Puts libxml2's complaints under an XML Schema into plain words."""

import re
from collections.abc import Mapping
from functools import partial

from lxml.etree import _Element

from teilint.documents.names import element_name, qualified_attribute, qualified_name
from teilint.documents.scan.markup import declaration_name
from teilint.findings import Message, say
from teilint.libxml.complaints import LibxmlComplaint
from teilint.libxml.violations import Violations, subject, texts_in
from teilint.libxml.xsd_outline import XSI_TYPE, TypeOutline, XsdOutline
from teilint.namespaces import XSI, join, split

_SUBJECT = re.compile(r"Element '.*?'(?:, attribute '(.*?)')?: ", re.DOTALL)
_OF_VALUES = re.compile(r"DATATYPE_VALID.*|\w+_VALID|AU|ATTRIBUTE_4|ELT_5_2_2_2_[12]")
_MOST_NAMED = 10  # libxml2 names no more of the elements that it expects.
_NAME, _NUMBER = say("libxml.need-name"), say("libxml.need-number")
_NEEDS = {
    **dict.fromkeys(("ID", "IDREF", "NCName", "Name"), _NAME),
    **dict.fromkeys(("decimal", "float", "double"), _NUMBER),
    "NMTOKEN": say("libxml.need-word"),
    "integer": say("libxml.need-whole-number"),
    "nonNegativeInteger": say("libxml.need-whole-number-from", least=0),
    "positiveInteger": say("libxml.need-whole-number-from", least=1),
    "boolean": say("libxml.need-one-of", values=("true", "false", "1", "0")),
    "anyURI": say("libxml.need-pointer"),
    "language": say("libxml.need-language"),
    "date": say("libxml.need-date", example="1865-11-26"),
    "gYear": say("libxml.need-date", example="1865"),
    "gYearMonth": say("libxml.need-date", example="1865-11"),
    "dateTime": say("libxml.need-date", example="1865-11-26T14:30:00"),
    "time": say("libxml.need-date", example="14:30:00"),
}


class XsdComplaints:
    """Turns complaints into violations. `types` has the type of each element of the document."""

    def __init__(
        self, violations: Violations, outline: XsdOutline, types: Mapping[_Element | None, TypeOutline]
    ) -> None:
        self._violations, self._outline, self._types = violations, outline, types
        self._with_value_fault: set[_Element] = set()

    def report(self, complaints: list[LibxmlComplaint]) -> None:
        # Attributes that are not allowed come first, as one of them may be a missing one, misspelt.
        for element, kind, text in sorted(complaints, key=lambda each: "TYPE_3_2_" not in each.kind):
            about = _SUBJECT.match(text)
            rest = text[about.end() :] if about else text
            element = self._violations.document.root if element is None else element
            self._report_one(
                element, about[1] if about else None, kind.removeprefix("SCHEMAV_CVC_"), rest.strip()
            )

    def _report_one(self, element: _Element, attribute: str | None, kind: str, text: str) -> None:
        violations, name = self._violations, qualified_name(element)
        if kind == "SCHEMAV_ELEMENT_CONTENT" and text.startswith("Missing"):
            violations.incomplete(element, partial(_expected, text, element))
        elif kind == "SCHEMAV_ELEMENT_CONTENT":
            self._stray(element, text)
        elif kind == "ELT_1" and element is violations.document.root:
            violations.wrong_root(self._roots(element))
        elif kind == "ELT_1":
            violations.unknown_element(element)
        elif kind == "COMPLEX_TYPE_2_1":
            violations.not_empty(element)
        elif kind == "COMPLEX_TYPE_2_3" and any(each.strip() for _, each in texts_in(element)):
            violations.text(element)
        elif kind in ("COMPLEX_TYPE_2_2", "TYPE_3_1_2") and (child := element.find("*")) is not None:
            self._with_value_fault.add(element)
            violations.element(child, (), lambda: say("libxml.only-text"))
        elif attribute and kind in ("COMPLEX_TYPE_3_2_1", "COMPLEX_TYPE_3_2_2", "TYPE_3_1_1", "WILDCARD"):
            own = self._types.get(element, TypeOutline()).attributes
            usable = (
                each for each in own if split(each)[0] == "" or ":" in qualified_attribute(each, element)
            )
            violations.attribute(element, attribute, (qualified_attribute(each, element) for each in usable))
        elif kind == "COMPLEX_TYPE_4" and (missing := re.match("The attribute '(.*)' is required", text)):
            violations.missing_attribute(element, qualified_attribute(missing[1], element))
        elif _OF_VALUES.fullmatch(kind):
            self._value(element, attribute, text)
        elif kind == "IDC":
            self._key(element, text)
        elif kind in ("ELT_4_1", "ELT_4_2", "ELT_4_3"):
            violations.value(element, XSI_TYPE, element.get(XSI_TYPE, ""), say("libxml.need-type"))
        elif kind == "ELT_3_1":
            violations.other(say("libxml.not-nillable", element=name), element, join(XSI, "nil"))
        elif kind == "ELT_3_2_1":
            violations.other(say("libxml.nil-with-content", element=name), element)
        elif kind == "ELT_2":
            violations.other(say("libxml.abstract", element=name), element)
        elif not violations.has("invalid-value", element, XSI_TYPE):
            wording = say("libxml.other-violation", subject=subject(element, attribute), text=text)
            violations.other(wording, element, attribute)

    def _roots(self, root: _Element) -> Message | None:
        names, local = self._outline.global_elements(), split(str(root.tag))[1]
        if twin := next((name for name in names if split(name)[1] == local), None):
            return _other_namespace(root, twin)
        if 0 < len(names) <= _MOST_NAMED:
            return say("libxml.roots", names=[_written(name, root) for name in names])
        return say("libxml.no-such-element")

    def _stray(self, child: _Element, text: str) -> None:
        parent = child.getparent()
        near = child if parent is None else parent
        names, (namespace, local) = self._types.get(parent, TypeOutline()).children, split(str(child.tag))
        twin = next((name for name in names if split(name)[1] == local), child.tag)
        if child.tag not in names and twin != child.tag:
            self._violations.element(child, (), partial(_other_namespace, child, str(twin)))
        else:
            prefix = f"{child.prefix}:" if child.prefix else ""
            possible = [prefix + split(name)[1] for name in names if split(name)[0] == namespace]
            self._violations.element(child, possible, partial(_expected, text, near))

    def _value(self, element: _Element, attribute: str | None, text: str) -> None:
        is_reported = self._violations.has("duplicate-id", element, attribute)
        if not is_reported and (attribute or element not in self._with_value_fault):
            value = (
                element.get(attribute, "") if attribute else "".join(each for _, each in texts_in(element))
            )
            owner = self._types.get(element, TypeOutline())
            kind = self._outline.of_attribute(attribute, owner) if attribute else owner.text
            if listed := re.search(r"is not an element of the set \{'(.*)'\}", text, re.DOTALL):
                choices = listed[1].split("', '")
                need = say("libxml.need-one-of", values=choices)
            else:
                choices = sorted(kind.values) if kind else []
                need = _need(text, sorted(kind.builtins) if kind else [])
            self._violations.value(element, attribute, value, need, choices)
            self._with_value_fault.add(element)

    def _key(self, element: _Element, text: str) -> None:
        name = qualified_name(element)
        key = re.search(r"key-sequence \['(.*)'\] (in|of) .* '(.*)'", text, re.DOTALL)
        if key is None:
            if element not in self._with_value_fault:  # else the key lacks only the value that was refused
                constraint = split(text.rpartition("constraint '")[2].partition("'")[0])[1]
                if text.startswith("Not all fields"):
                    wording = say("libxml.key-missing", element=name, key=constraint)
                else:
                    wording = say("libxml.other-violation", subject=subject(element, None), text=text)
                self._violations.other(wording, element)
            return
        values, constraint = key[1].split("', '"), split(key[3])[1]
        attribute = next((each for each, value in element.items() if [value.strip()] == values), None)
        if text.startswith("Duplicate"):
            wording = say("libxml.key-repeated", element=name, values=values, key=constraint)
        elif text.startswith("No match"):
            wording = say("libxml.key-unknown", element=name, values=values, key=constraint)
        else:
            wording = say("libxml.other-violation", subject=subject(element, None), text=text)
        self._violations.other(wording, element, attribute)


def _need(text: str, builtins: list[str]) -> Message:
    if fixed := re.search("the fixed value constraint '(.*)'", text, re.DOTALL):
        return say("libxml.need-one-of", values=[fixed[1]])
    if pattern := re.search("by the pattern '(.*)'", text, re.DOTALL):
        if pattern[1] in (r"[^\p{C}\p{Z}]+", r"\S+"):
            return say("libxml.need-no-spaces")
        return say("libxml.need-pattern", pattern=pattern[1])
    if facet := re.match(r"\[facet '(\w+)'\].*'([^']*)'", text, re.DOTALL):
        limit = facet[2]
        return {
            "length": say("libxml.need-length", limit=limit),
            "minLength": say("libxml.need-min-length", limit=limit),
            "maxLength": say("libxml.need-max-length", limit=limit),
            "minInclusive": say("libxml.need-at-least", limit=limit),
            "maxInclusive": say("libxml.need-at-most", limit=limit),
            "minExclusive": say("libxml.need-above", limit=limit),
            "maxExclusive": say("libxml.need-below", limit=limit),
            "totalDigits": say("libxml.need-digits", limit=limit),
            "fractionDigits": say("libxml.need-fraction-digits", limit=limit),
        }.get(facet[1], say("libxml.need-allowed"))
    if "date" in builtins:
        return _NEEDS["date"]
    if len(builtins) == 1 and "union type" not in text:
        return _NEEDS.get(builtins[0], say("libxml.need-builtin", type=builtins[0]))
    return say("libxml.need-allowed")


def _expected(text: str, parent: _Element) -> Message | None:
    """libxml2 also gives no list in some places where elements may follow."""
    listed = re.search(r"Expected is (?:one of )?\( (.*) \)", text, re.DOTALL)
    if listed is None:
        return None
    options = listed[1].split(", ")
    names = [
        say("libxml.wildcard")
        if name.endswith("*")
        else say("libxml.an-element", element=_written(name, parent))
        for name in options
    ]
    names = list(dict.fromkeys(names))
    if len(options) >= _MOST_NAMED:
        return say("libxml.expected-among-others", names=names[:6])
    return say("libxml.expected", names=names)


def _written(name: str, near: _Element) -> str:
    """What goes between the brackets of its start tag."""
    return element_name(name, near)[1:-1]


def _other_namespace(element: _Element, wanted: str) -> Message:
    declaration = declaration_name(element.prefix)
    if namespace := split(wanted)[0]:
        return say("libxml.wants-namespace", declaration=declaration, namespace=namespace)
    return say("libxml.wants-no-namespace", namespace=split(str(element.tag))[0])

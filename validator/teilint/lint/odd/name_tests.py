"""The element names that an XPath expression selects."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from teilint.schematron.xpath import XPathToken

_TYPE_OPERATORS = ("instance", "cast", "castable", "treat")
_BINDERS = ("for", "let", "some", "every")
_READERS = ("doc", "document", "parse-xml", "parse-xml-fragment", "json-to-xml", "analyze-string")
_CALLS = ("(", "::", "#", "{")


class NameTest(NamedTuple):
    """A name that an XPath expression tests for.

    One that `is_step` is on the expression's own path, not in a predicate or in brackets.
    """

    name: str
    is_step: bool


def name_tests(items: Sequence[XPathToken], *, is_step: bool = True) -> Iterator[NameTest]:
    """The name tests in an expression.

    Whether a name is an operator depends on what precedes it (XPath 1.0, section 3.7).

    A path that starts at a variable or in another file is passed over, as it may be about any vocabulary.
    """
    wants_operand, is_elsewhere, skipped = True, False, 0
    for index, item in enumerate(items):
        before = [each.text for each in items[max(0, index - 2) : index]]
        after = items[index + 1] if index + 1 < len(items) else None
        if skipped:
            skipped -= 1
        elif item.kind in ("(", "[", "{"):
            is_kind_test = before[-1:] in (["attribute"], ["processing-instruction"])
            if not is_elsewhere and not is_kind_test:
                yield from name_tests(item.inside, is_step=False)
            wants_operand = False
        elif item.kind == "name" and not wants_operand:
            skipped = 2 if item.text in _TYPE_OPERATORS else 0
            wants_operand, is_elsewhere = not skipped, False
        elif item.kind == "name":
            if after and (after.kind in _CALLS or after.text in _CALLS):
                is_elsewhere |= item.text.removeprefix("fn:") in _READERS
            elif not (item.text in _BINDERS and after and after.kind == "variable"):
                wants_operand = False
                on_other_axis = before in (["attribute", "::"], ["namespace", "::"])
                if not (is_elsewhere or on_other_axis or before[-1:] in (["@"], ["?"])):
                    yield NameTest(item.text, is_step)
        elif item.kind != "symbol":
            wants_operand, is_elsewhere = False, is_elsewhere or item.kind == "variable"
        elif item.text in (".", "..") or (item.text == "*" and wants_operand):
            wants_operand = False
        else:
            wants_operand = True
            is_elsewhere &= item.text in ("/", "//", "::", "@", "!", "?")

"""A built-in datatype with its facets, as RELAX NG's guidelines for XML Schema datatypes define it."""

from collections.abc import Callable, Hashable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from teilint.findings import Message, say, suggestion
from teilint.namespaces import XSD_DATATYPES
from teilint.relaxng.datatypes.builtin import BUILTINS, NO_CONTEXT, ValueContext
from teilint.relaxng.datatypes.matcher import matcher
from teilint.relaxng.datatypes.regex import RegexError
from teilint.relaxng.datatypes.temporal import Duration, Moment
from teilint.relaxng.datatypes.xmlnames import collapse

DTD_DATATYPES = "http://relaxng.org/ns/compatibility/datatypes/1.0"
ID_TYPES = ("ID", "IDREF", "IDREFS")
KEEPS_SPACE = ("string", "untypedAtomic", "anyAtomicType")
LENGTHS = ("length", "minLength", "maxLength")
BOUNDS = ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive")
DIGITS = ("totalDigits", "fractionDigits")
_FACETS = {"length": LENGTHS, "order": BOUNDS, "digits": BOUNDS + DIGITS, "none": ()}
_LIBRARIES = {"": ("string", "token"), DTD_DATATYPES: ID_TYPES, XSD_DATATYPES: tuple(BUILTINS)}
_SPACES = str.maketrans("\t\n\r", "   ")

Parameters = tuple[tuple[str, str], ...]


class DatatypeError(ValueError):
    """A schema names a datatype or a facet that cannot be used."""

    def __init__(self, wording: Message) -> None:
        super().__init__(wording)
        self.wording = wording


def precedes(first: Any, second: Any) -> bool:
    """The order of two values of one type, which is partial for NaN, moments and durations."""
    if isinstance(first, Moment | Duration):
        return first.precedes(second)
    return not isinstance(first, str) and not isinstance(second, str) and bool(first < second)


def _digits(number: Decimal) -> tuple[int, int]:
    whole, _, fraction = f"{number:f}".lstrip("-").partition(".")
    fraction = fraction.rstrip("0")
    return len((whole + fraction).lstrip("0")), len(fraction)


_FACET_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "length": lambda value, limit: len(value) == limit,
    "minLength": lambda value, limit: len(value) >= limit,
    "maxLength": lambda value, limit: len(value) <= limit,
    "minInclusive": lambda value, limit: value == limit or precedes(limit, value),
    "minExclusive": lambda value, limit: precedes(limit, value),
    "maxInclusive": lambda value, limit: value == limit or precedes(value, limit),
    "maxExclusive": precedes,
    "totalDigits": lambda value, limit: _digits(value)[0] <= limit,
    "fractionDigits": lambda value, limit: _digits(value)[1] <= limit,
}


class Datatype:
    def __init__(self, name: str, parameters: Parameters) -> None:
        self.name = name
        self.parameters = parameters
        self.builtin = BUILTINS[name]
        self.patterns = [source for facet, source in parameters if facet == "pattern"]
        self.limits = [(facet, self._limit(facet, text)) for facet, text in parameters if facet != "pattern"]
        self._matchers = []
        for source in self.patterns:
            try:
                self._matchers.append(matcher(source))
            except RegexError as error:
                raise DatatypeError(
                    say("datatypes.bad-pattern", pattern=source, fault=error.fault, character=error.character)
                ) from None

    def _limit(self, facet: str, text: str) -> Any:
        allowed = ("pattern", *_FACETS[self.builtin.facets])
        if facet not in allowed:
            raise DatatypeError(
                say("datatypes.unknown-facet", datatype=self.name, facet=facet).then(
                    suggestion(facet, allowed)
                )
            )
        counts = "positiveInteger" if facet == "totalDigits" else "nonNegativeInteger"
        kind = self.builtin if facet in BOUNDS else BUILTINS[counts]
        if (limit := kind.read(collapse(text), NO_CONTEXT)) is None:
            raise DatatypeError(say("datatypes.bad-facet", facet=facet, what=kind.description, value=text))
        return limit

    def normalise(self, text: str) -> str:
        if self.name in KEEPS_SPACE:
            return text
        return text.translate(_SPACES) if self.name == "normalizedString" else collapse(text)

    def value(self, text: str, context: ValueContext = NO_CONTEXT) -> Hashable | None:
        """What `text` means, or None if it is not of this type."""
        text = self.normalise(text)
        value = self.builtin.read(text, context)
        if value is None:
            return None
        for expression in self._matchers:
            if not expression.matches(text):
                return None
        measured = text if self.name in ("QName", "NOTATION") else value
        for facet, limit in self.limits:
            if not _FACET_TESTS[facet](measured, limit):
                return None
        return value


@lru_cache(maxsize=1024)
def datatype(name: str, parameters: Parameters = ()) -> Datatype:
    return Datatype(name, parameters)


def from_library(library: str, name: str, parameters: Parameters = ()) -> Datatype:
    """A library's datatype. Those of the other two libraries behave as XML Schema's of that name."""
    if library not in _LIBRARIES:
        raise DatatypeError(say("datatypes.unknown-library", library=library, supported=XSD_DATATYPES))
    if name not in _LIBRARIES[library]:
        advice = (
            say("datatypes.add-library", library=XSD_DATATYPES)
            if name in BUILTINS
            else suggestion(name, _LIBRARIES[library])
        )
        raise DatatypeError(say("datatypes.unknown", datatype=name).then(advice))
    if parameters and library != XSD_DATATYPES:
        raise DatatypeError(say("datatypes.no-facets", datatype=name, library=XSD_DATATYPES))
    return datatype(name, parameters)

"""The attribute values of ODD: names, lists, modes and counts."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lxml import etree

from teilint.findings import Message, Severity, say
from teilint.limits import LimitExceeded, Limits
from teilint.namespaces import RELAXNG, TEI, TEI_EXAMPLES, XML, XSI
from teilint.odd.patterns import Mode, Name, NameClass, Wildcard
from teilint.odd.places import BrokenOdd, Element, Place
from teilint.phrasing import closest, quoted

T, R = f"{{{TEI}}}", f"{{{RELAXNG}}}"
KNOWN_PREFIXES = {
    "xml": XML,
    "tei": TEI,
    "teix": TEI_EXAMPLES,
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": XSI,
}
_MODES: dict[str, Mode] = {"add": "add", "change": "change", "replace": "replace", "delete": "delete"}


def local_name(node: Element) -> str:
    return str(node.tag).rpartition("}")[2]


def token(node: Element, attribute: str) -> str | None:
    value = node.get(attribute)
    return None if value is None else value.strip()


def tokens(node: Element, attribute: str) -> tuple[str, ...] | None:
    value = node.get(attribute)
    return None if value is None else tuple(value.split())


def required(place: Place, attribute: str) -> str:
    if value := token(place.node, attribute):
        return value
    raise BrokenOdd(
        place, say("missing-odd-attribute.needed", element=local_name(place.node), name=attribute)
    )


@lru_cache(maxsize=8192)
def is_name(text: str) -> bool:
    """Whether this is an XML name without a colon."""
    try:
        return etree.QName(text).localname == text
    except ValueError:
        return False


def checked_name(place: Place, text: str, attribute: str | None = None) -> str:
    """An XML name, perhaps with a prefix."""
    if not all(map(is_name, text.split(":", 1))):
        raise BrokenOdd(place, say("invalid-name.not-xml", text=text), attribute)
    return text


def namespace_of(place: Place, prefix: str) -> str:
    if namespace := place.node.nsmap.get(prefix) or KNOWN_PREFIXES.get(prefix):
        return namespace
    raise BrokenOdd(place, say("undeclared-prefix.in-odd", prefix=prefix))


def mode_of(place: Place, default: Mode = "add") -> Mode:
    value = token(place.node, "mode")
    if not value:
        return default
    if value not in _MODES:
        raise BrokenOdd(place, about_value(place, "mode", _MODES)[0], "mode")
    return _MODES[value]


def about_value(place: Place, name: str, allowed: Iterable[str]) -> tuple[Message, str | None]:
    """The message about an attribute value that is not allowed, and the value that was probably meant."""
    value, words = place.node.get(name, "").strip(), [each for each in allowed if len(each) > 1]
    # People write out what ODD shortens: required, optional, attributes.
    stems = [each for each in words if value.lower().startswith(each[:3])]
    meant = stems[0] if len(stems) == 1 else closest(value, words)
    message = say("invalid-odd-value.not-listed", element=local_name(place.node), name=name, value=value)
    hint = say("common.did-you-mean", name=f'"{meant}"') if meant else None
    return message.then(say("invalid-odd-value.one-of", values=words), hint), meant


def exceptions(node: Element, attribute: str) -> NameClass | None:
    """A list of namespaces and prefixed element names."""

    def one(word: str) -> Name | Wildcard:
        prefix, _, local = word.partition(":")
        namespace = node.nsmap.get(prefix) or KNOWN_PREFIXES.get(prefix)
        return Name(namespace, local) if namespace and is_name(local) else Wildcard(word)

    words = tokens(node, attribute)
    return None if words is None else tuple(map(one, words))


def occurrences(
    place: Place, limits: Limits, low: str = "minOccurs", high: str = "maxOccurs"
) -> tuple[int, int | None]:
    """The least and most counts; None for unbounded. A least without a most means exactly that many."""
    least, most = token(place.node, low), token(place.node, high)
    minimum = 1 if least is None else _count(place, low, least, limits)
    if most is None or most == "unbounded":
        return minimum, None if most else max(minimum, 1)
    maximum = _count(place, high, most, limits)
    if maximum == 0 and least is None:
        return 0, 0
    if maximum < minimum:
        message = say("invalid-odd-value.counts", low=low, least=minimum, high=high, most=maximum)
        raise BrokenOdd(place, message, high)
    return minimum, maximum


def _count(place: Place, attribute: str, text: str, limits: Limits) -> int:
    if text in ("0", "1"):
        return int(text)
    if not re.fullmatch(r"\+?[0-9]+", text):
        is_most = attribute.startswith("max")
        message = say(
            "invalid-odd-value.most" if is_most else "invalid-odd-value.least", name=attribute, value=text
        )
        raise BrokenOdd(place, message, attribute)
    digits = text.lstrip("+0") or "0"
    if len(digits) > 18 or int(digits) > limits.max_occurs:
        error = LimitExceeded(f"{attribute} is {quoted(text)}, more than {limits.max_occurs:,}", "max_occurs")
        message = say("limit-exceeded.count", name=attribute, value=text[:100], most=f"{limits.max_occurs:,}")
        error.diagnostics = (place.finding(Severity.ERROR, message, attribute),)
        raise error
    return int(digits)

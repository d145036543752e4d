"""Builds the lxml tree of a text that has no DOCTYPE."""

from typing import TYPE_CHECKING, Any, NoReturn

from lxml import etree

from teilint.documents.faults import fault
from teilint.documents.text import SourceFile, Text
from teilint.findings import say
from teilint.limits import LimitExceeded, Limits
from teilint.resources.plain_xml import closed_parser

if TYPE_CHECKING:
    from teilint.documents.malformed.references import KnownEntities

# libxml2 keeps to the first depth unless it is told that the input is huge, and always to the second.
_ORDINARY_DEPTH = 256
_GREATEST_DEPTH = 2048


def quick_tree(data: bytes, location: str, limits: Limits) -> etree._Element | None:
    """The tree of UTF-8 bytes, or None if libxml2 has any complaint."""
    root, errors = _attempt(data)
    if root is None or errors:
        return None
    if limits.max_depth <= _ORDINARY_DEPTH:
        _check_depth(root, location, limits)
    return root


def build_tree(
    text: Text, location: str, limits: Limits, entities: "KnownEntities | None" = None
) -> etree._Element:
    """The tree of any text, or the reason why it has none."""
    data = text.string.encode(errors="surrogatepass")
    root, errors = _attempt(data, huge=True)
    # libxml2 wants namespace names to be ASCII URIs. XML does not.
    real = [error for error in errors if error.type_name != "WAR_NS_URI"]
    if real and "Excessive depth" in real[0].message:
        raise _too_deep(location, limits)
    if errors or root is None:
        from teilint.documents.malformed.diagnosis import diagnose
        from teilint.documents.malformed.references import NO_DTD

        diagnose(text, entities or NO_DTD, _line_start(text, errors))
        root = None if real else _attempt(data, huge=True, recover=True)[0]
        if root is None:
            _refuse(text, real or errors)
    _check_depth(root, location, limits)
    return root


def _attempt(data: bytes, **options: bool) -> tuple[etree._Element | None, list[Any]]:
    parser = closed_parser(encoding="utf-8", **options)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        root = None
    # lxml returns a tree in spite of an error if a warning follows it, so the log has the last word.
    errors = list(parser.error_log.filter_from_errors())
    if any(error.type_name == "ERR_NO_MEMORY" for error in errors):
        raise MemoryError
    return root, errors


def _line_start(text: Text, errors: list[Any]) -> int:
    """Where the line of libxml2's first complaint begins. Its columns are only approximate."""
    starts = SourceFile("", text.string).line_starts
    return starts[min(max(errors[0].line, 1), len(starts)) - 1] if errors else 0


def _refuse(text: Text, errors: list[Any]) -> NoReturn:
    """A fault for which we have no words of our own."""
    if not errors:
        raise fault(text, (0, 0), say("not-well-formed.unparsable"))
    offset = min(_line_start(text, errors) + max(errors[0].column - 1, 0), text.length)
    raise fault(
        text, (offset, offset + 1), say("not-well-formed.other", error=" ".join(errors[0].message.split()))
    )


def _check_depth(root: etree._Element, location: str, limits: Limits) -> None:
    if not root.xpath(f"boolean({'/*' * (min(limits.max_depth, _ORDINARY_DEPTH) + 1)})"):
        return  # the usual case, decided without a walk in Python
    depth = 0
    for event, _ in etree.iterwalk(root, events=("start", "end")):
        depth += 1 if event == "start" else -1
        if depth > limits.max_depth:
            raise _too_deep(location, limits)


def _too_deep(location: str, limits: Limits) -> LimitExceeded:
    most = min(limits.max_depth, _GREATEST_DEPTH)
    remark = ", the most that can be read" if most == _GREATEST_DEPTH else ""
    return LimitExceeded(f"{location} nests elements more than {most:,} levels deep{remark}", "max_depth")

"""One finding for all the uses of one thing, so that a slip made a hundred times is said once."""

from collections.abc import Sequence

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic, Fix, Message, Severity, say

Use = tuple[_Element, str | None]
_MOST_LINES = 3


def finding_for(
    document: Document, uses: Sequence[Use], message: Message, fixes: tuple[Fix, ...] = ()
) -> Diagnostic:
    """A finding at the first use. It is always a warning, so the catalogue need not be read."""
    element, attribute = uses[0]
    place = document.position(element, attribute)
    if attribute is not None and document.is_supplied_by_dtd(element, attribute):
        message = message.then(say("relaxng.from-dtd"))
    if more := len(uses) - 1:
        others = [document.position(*use) for use in uses[1 : _MOST_LINES + 1]]
        elsewhere = (each for each in others if each.file == place.file and each.line != place.line)
        if lines := list(dict.fromkeys(each.line for each in elsewhere)):
            again = say(
                "uses.next-on-lines" if more > len(others) else "uses.on-lines", count=more, lines=lines
            )
        else:
            again = say("uses.again", count=more)
        message = message.then(again)
    xpath = document.xpath(element, attribute)
    return Diagnostic("lint", message.rule, Severity.WARNING, message, place, xpath, fixes)

"""What is said of a broken link, and how to fix it."""

import os
from collections.abc import Callable, Iterator
from urllib.parse import quote, unquote

from teilint.findings import Diagnostic, Fix, Message, say
from teilint.links.destinations import address_in
from teilint.links.following import Break, BrokenUse, DocumentLinks
from teilint.links.near_ids import has_same_label
from teilint.lint.documents.pointer_messages import holder
from teilint.lint.documents.suggestions import PointerChange, Suggestions
from teilint.lint.documents.uses import finding_for
from teilint.resources.files.paths import relative_path
from teilint.resources.locations import scheme_of

_MOST_GUESSES = 500
_Advice = tuple[Message | None, tuple[Fix, ...]]
_NO_ADVICE: _Advice = (None, ())


def link_findings(
    links: DocumentLinks, broken: dict[Break, list[BrokenUse]], suggestions: Suggestions
) -> Iterator[Diagnostic]:
    for number, (fault, uses) in enumerate(broken.items()):
        advice, fixes = _NO_ADVICE
        if number < _MOST_GUESSES and fault.kind == "file":
            advice, fixes = _near_file(links, fault.subject, uses, suggestions)
        elif number < _MOST_GUESSES and fault.kind == "identifier":
            advice, fixes = _near_identifier(links, fault, uses, suggestions)
        places = list(dict.fromkeys((use.pointer.element, use.pointer.attribute) for use in uses))
        yield finding_for(links.document, places, _message(fault, uses[0]).then(advice), fixes)


def _message(fault: Break, use: BrokenUse) -> Message:
    (attribute, element), pointer = holder(use.pointer[:2]), use.pointer.value
    if fault.kind == "pattern":
        return say("broken-link.pattern", prefix=f"{fault.detail}:", pattern=fault.subject)
    if fault.kind == "unmatched":
        return say(
            "broken-link.unmatched",
            attribute=attribute,
            element=element,
            pointer=pointer,
            pattern=fault.detail,
        )
    file, address = fault.subject, address_in(use.reference)
    if fault.kind == "unreadable":
        return say("broken-link.unreadable", attribute=attribute, element=element, address=address, file=file)
    if fault.kind == "file":
        message = say(
            "broken-link.no-file", attribute=attribute, element=element, address=address or pointer, file=file
        )
    elif fault.detail:
        message = say("broken-link.no-id", attribute=attribute, element=element, pointer=pointer, file=file)
    else:
        message = say("broken-link.empty", attribute=attribute, element=element, pointer=pointer)
    if pointer == use.reference:
        return message
    return message.then(say("broken-link.expanded", pointer=pointer, reference=use.reference))


def _near_identifier(
    links: DocumentLinks, fault: Break, uses: list[BrokenUse], suggestions: Suggestions
) -> _Advice:
    wrong, targets = fault.detail, links.targets(fault.subject)
    if (
        not wrong
        or not targets
        or not (meant := targets.near.meant(wrong))
        or not has_same_label(wrong, meant)
    ):
        return _NO_ADVICE

    def corrected(use: BrokenUse) -> str | None:
        old, fragment = use.pointer.value, use.reference.partition("#")[2]
        new = old.removesuffix(fragment) + meant
        return new if old.endswith(fragment) and links.follow(new, use.context)[0] is None else None

    return _suggested(uses, corrected, suggestions) or (say("datatypes.did-you-mean", value=f"#{meant}"), ())


def _near_file(links: DocumentLinks, path: str, uses: list[BrokenUse], suggestions: Suggestions) -> _Advice:
    first, files = uses[0], links.files
    address, value = (
        unquote(address_in(first.reference)),
        first.pointer.element.get(first.pointer.attribute, ""),
    )
    if address.startswith("www."):
        return say("broken-link.add-scheme"), ()
    whole = links.destination(value.strip(), first.context)
    if len(value.split()) > 1 and whole and files.is_listed(whole.path):
        return say("broken-link.spaces"), ()
    meant = files.meant(os.path.normpath(path.replace("\\", "/"))) or next(
        filter(files.is_listed, _other_levels(address, first.context.base)), None
    )
    if meant is None:
        return _NO_ADVICE
    meant += os.sep if path.endswith(os.sep) else ""

    def corrected(use: BrokenUse) -> str | None:
        old = use.pointer.value
        written = address_in(old)
        if old != use.reference or not written:
            return None
        if os.path.dirname(meant) == os.path.dirname(path):
            new = written[: written.rfind("/") + 1] + _encoded(os.path.basename(meant))
        elif scheme_of(written) or scheme_of(use.context.base):
            return None
        else:
            relative = relative_path(meant, os.path.dirname(use.context.base)).replace(os.sep, "/")
            start, end = "./" if written.startswith("./") else "", "/" if written.endswith("/") else ""
            new = f"{start}{_encoded(relative)}{end}"
        leads_to = links.destination(new, use.context)
        return new + old[len(written) :] if leads_to and leads_to.path == meant else None

    return _suggested(uses, corrected, suggestions) or (say("broken-link.near-file", file=meant), ())


def _other_levels(address: str, base: str) -> Iterator[str]:
    """Where the file would be if the address had a ../ or two more, or fewer, or no folders."""
    if not address or scheme_of(address) or scheme_of(base) or address[0] == "/":
        return
    folder = os.path.dirname(base)
    lower = address.removeprefix("../")
    for other in (
        f"../{address}",
        lower,
        f"../../{address}",
        lower.removeprefix("../"),
        address.split("/")[-1],
    ):
        if other and other != address:
            yield os.path.normpath(os.path.join(folder, other))


def _encoded(path: str) -> str:
    """Letters of any script stay as they are."""
    return "".join(each if each.isalnum() else quote(each, "/,+", errors="surrogateescape") for each in path)


def _suggested(
    uses: list[BrokenUse], corrected: Callable[[BrokenUse], str | None], suggestions: Suggestions
) -> _Advice | None:
    """None if the first use cannot be fixed by another text. There is a fix only if all can."""
    changes = [PointerChange(*use.pointer, corrected(use) or "") for use in uses]
    if not (first := changes[0].new):
        return None
    is_whole = all(change.new for change in changes)
    fixes = suggestions.fixes(say("relaxng.change", value=first), changes) if is_whole else ()
    return say("datatypes.did-you-mean", value=first), fixes

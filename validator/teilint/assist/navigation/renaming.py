"""The edits that give an identifier another name: all of them, or none and the reason why."""

import os
from typing import NamedTuple

from teilint.assist.navigation.linked_documents import LinkedDocuments
from teilint.assist.navigation.mentions import IdMention
from teilint.assist.navigation.usage import IdUsage
from teilint.documents.encoding import codec_of
from teilint.escaping import escaped_attribute
from teilint.findings import Edit, Span, TeilintError
from teilint.phrasing import listing, quoted
from teilint.relaxng.datatypes.xmlnames import is_ncname

_MOST_NAMED = 5


class IdRenaming(NamedTuple):
    """The edits that rename an identifier. `cautions` say what may still have the old name."""

    edits: list[Edit]
    cautions: list[str]


def check_name(name: str) -> None:
    if not is_ncname(name):
        raise TeilintError(
            f"{quoted(name)} cannot be an identifier. It must begin with a letter or _, and go on with "
            "letters, digits, _, - or full stops. Leave out the # and any prefix."
        )


def renaming(usage: IdUsage, name: str, documents: LinkedDocuments) -> IdRenaming:
    """The edits for a new name. Raises TeilintError rather than leave a pointer broken."""
    old = usage.anchor.identifier
    refusal = f"{quoted(old)} was not renamed"
    for path, why in usage.unread.items():
        if usage.may_hide_mentions(path):
            raise TeilintError(f"{refusal}: {path} may use it, and cannot be read. Fix that first. {why}")
    definitions = [each.span for each in usage.mentions if each.role == "definition"]
    if len(definitions) != 1:
        raise TeilintError(
            f"{refusal}: it is defined more than once, at {_places(definitions)}. Change one by hand."
            if definitions
            else f"{refusal}: {usage.anchor.span.file}, which defines it, cannot be read."
        )
    if doubtful := [each.span for each in usage.ambiguous if each.role == "pointer"]:
        raise TeilintError(f"{refusal}: at {_places(doubtful)} it also stands for another file's element.")
    for path, targets in usage.scopes:
        shared = documents.shared_anchors(documents.session.project(path), name)
        if name in targets.ids or shared:
            where = shared[0].span.file if shared else path
            raise TeilintError(f"{refusal}: {quoted(name)} is already an identifier in {where}.")
    edits = [_edit(each, name, refusal, documents) for each in usage.mentions if each.role != "lookalike"]
    cautions = [unread_caution(usage)] if usage.unread else []
    if left := [each.span for each in usage.mentions if each.role == "lookalike"]:
        cautions.append(
            f"{quoted(old)} was left as it is at {_places(left)}, where teilint does not take it for a "
            "pointer. Look whether it should change there too."
        )
    return IdRenaming(edits, cautions)


def unread_caution(usage: IdUsage) -> str:
    files = listing(list(usage.unread), "and", _MOST_NAMED)
    return (
        f"{files} could not be read, so pointers to {quoted(usage.anchor.identifier)} there were not found."
    )


def _edit(mention: IdMention, name: str, refusal: str, documents: LinkedDocuments) -> Edit:
    span = mention.span
    if not os.path.isabs(span.file):
        raise TeilintError(f"{refusal}: it is used in {span.file}, which is not on this computer.")
    if mention.respell is None:
        raise TeilintError(
            f"{refusal}: at {_places([span])} it is not written out, but comes from an entity, a DTD "
            "or an include's attribute."
        )
    if (text := mention.respell(name)) is None:
        raise TeilintError(
            f"{refusal}: the pointer at {_places([span])} has a prefix, and no pointer with that prefix "
            f"would lead to {quoted(name)}. Choose a name that fits the <prefixDef>, or change that first."
        )
    text = escaped_attribute(text).replace("'", "&apos;")
    if not text.isascii():
        codec = codec_of(documents.session.resolver.read_location(span.file).data)
        text = text.encode(codec, "xmlcharrefreplace").decode(codec)
    return Edit(span, text)


def _places(spans: list[Span]) -> str:
    return listing(list(dict.fromkeys(f"{each.file}:{each.line}" for each in spans)), "and", _MOST_NAMED)

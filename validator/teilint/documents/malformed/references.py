"""What is wrong with an "&", and how to fix it and its like in the rest of the file."""

import html
import re
import unicodedata
from collections.abc import Callable, Collection
from functools import cache, partial
from html.entities import html5, name2codepoint
from itertools import islice
from typing import NamedTuple

from teilint.documents.faults import Range, fault, replacement, unavailable
from teilint.documents.scan import markup
from teilint.documents.scan.markup import PREDEFINED
from teilint.documents.text import Text
from teilint.findings import Fix, Message, TeilintError, say, suggestion
from teilint.phrasing import closest, resembling

_AMPERSANDS = re.compile(rf"{markup.OPAQUE}|(?P<unclosed><[!?])|(?P<ampersand>&)")
_AFTER_AMPERSAND = re.compile(r"&(?P<gap> ?)(?P<word>#?\w{0,40})(?P<next> ?;|=|)")
# A file is judged by its first fault alone, so one fix fixes those like it too, up to this many.
_MOST_FIXED = 1000
_MOST_EXAMINED = 20_000


class KnownEntities(NamedTuple):
    """`unread` says why a part of the DTD, which may declare more, was not read."""

    declared: Collection[str] = ()
    unread: str | None = None


NO_DTD = KnownEntities()


def undeclared_entity(text: Text, at: Range, name: str, known: KnownEntities) -> TeilintError:
    """An entity that is not known is a fault only if the whole DTD was read."""
    if known.unread:
        return unavailable(text, at, say("entity-unavailable.dtd-not-read", name=name, cause=known.unread))
    names = [*known.declared, *PREDEFINED]
    written, meant = f"&{name};", closest(name, names)
    hint = suggestion(name, [meant], "&{};") if meant else None
    renaming = replacement(text, at, f"&{meant};", _write(f"&{meant};", written)) if meant else None
    if not (meaning := html5.get(f"{name};")):
        message = say("undeclared-entity.unknown", name=name).then(hint or say("undeclared-entity.declare"))
        return fault(text, at, message, renaming)
    numeric = _numeric(meaning)
    title, safe = _write(numeric, written), _is_surely_html(name, meaning) and not resembling(name, names)
    fix = _everywhere(text, at, numeric, title, safe, lambda other: text.string.startswith(written, other))
    message = say("undeclared-entity.html", name=name).then(
        say("undeclared-entity.write", text=numeric), hint
    )
    return fault(text, at, message, fix, renaming)


def _is_surely_html(name: str, meaning: str) -> bool:
    """Projects call their own signs &and;, &par; or &cross; too, and HTML changed the meaning of &lang;."""
    is_sign = unicodedata.category(meaning[0]) in ("Sm", "So") and meaning[0] >= "\u2200"
    return not is_sign and name not in ("lang", "rang") and (name in name2codepoint or len(name) > 2)


def bare_ampersand(text: Text, start: int, known: KnownEntities) -> TeilintError:
    string, at, message = text.string, (start, start + 1), say("bare-ampersand.bare")
    after = _AFTER_AMPERSAND.match(string, start)
    word = after["word"] if after and not after["gap"] and after["next"] != "=" else ""
    whole, written = (start, start + 1 + len(word)), f"&{word}"
    if word in PREDEFINED or word in known.declared or markup.character(word):
        fix = replacement(text, whole, f"{written};", _write(f"{written};", written))
        return fault(text, whole, message.then(say("bare-ampersand.semicolon", name=word)), fix)

    may_be_slip = cache(partial(_may_be_slip, known=known))

    def is_plain(other: int) -> bool:
        match = _AFTER_AMPERSAND.match(string, other)
        return not (match is None or markup.REFERENCE.match(string, other) or may_be_slip(*match.groups()))

    title, message = _write("&amp;", "&"), message.then(say("bare-ampersand.escape"))
    if is_plain(start):
        return fault(text, at, message, _everywhere(text, at, "&amp;", title, True, is_plain))
    escaping = replacement(text, at, "&amp;", title)
    if word not in name2codepoint:
        return fault(text, at, message, escaping)
    numeric = _numeric(html5[f"{word};"])
    message = message.then(say("bare-ampersand.html", name=word, text=numeric))
    return fault(text, whole, message, replacement(text, whole, numeric, _write(numeric, written)), escaping)


def _may_be_slip(gap: str, word: str, following: str, known: KnownEntities) -> bool:
    """Whether an "&" may begin a reference that is mistyped, as in `&nbsp`, `& amp;` or `&233;`."""
    is_name = word in PREDEFINED or word in known.declared or f"{word};" in html5
    if gap:
        return following.endswith(";") and (is_name or word.startswith("#") or known.unread is not None)
    if following.endswith(";") or word.startswith("#"):
        return True
    if following == "=":  # the query of an address
        return word.startswith("amp") or word in PREDEFINED
    if not word:
        return False
    beginnings = (word[:length] for length in range(1, len(word)))
    begins_with_name = html.unescape(f"&{word}") != f"&{word}" or any(
        each in known.declared or each in PREDEFINED for each in beginnings
    )
    is_near = len(word) > 1 and bool(resembling(word, [*PREDEFINED, "nbsp"]))
    return is_name or begins_with_name or is_near or known.unread is not None


def _everywhere(
    text: Text, at: Range, new: str, title: Message, safe: bool, is_alike: Callable[[int], bool]
) -> Fix | None:
    if (first := text.edit(*at, new)) is None:
        return None
    edits, length = {first: None}, at[1] - at[0]
    for token in islice(_AMPERSANDS.finditer(text.string, at[1]), _MOST_EXAMINED):
        if token["unclosed"] or len(edits) == _MOST_FIXED:
            break
        if token["ampersand"] and is_alike(token.start()):
            edit = text.edit(token.start(), token.start() + length, new)
            if edit and edit.span.file == first.span.file:
                edits[edit] = None
    return Fix(title, safe, tuple(edits))


def _write(new: str, old: str) -> Message:
    return say("xml.write-for", new=new, old=old)


def _numeric(characters: str) -> str:
    return "".join(f"&#{ord(letter)};" for letter in characters)

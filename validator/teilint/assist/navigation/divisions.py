"""The outline of a text that need not be well-formed: its divisions by their heads, and an ODD's specs."""

from dataclasses import dataclass, field

from teilint.assist.navigation.labels import words_of
from teilint.documents.scan import tags

# Editors ask after every change, so only these tags are looked at.
_NAMES = "TEI|teiHeader|text|group|front|body|back|floatingText|standOff|div[1-7]?|[a-z]+Spec|specGrp"
_MOST_BEFORE_HEAD = 4000
_DEEPEST = 100


@dataclass
class Division:
    """An entry of the outline. `name_end` is where the name ends in its element's start tag."""

    title: str
    element: str
    start: int
    name_end: int
    end: int
    parts: list["Division"] = field(default_factory=list)


def outline(text: str) -> list[Division]:
    whole = Division("", "", 0, 0, len(text))
    opened = [whole]
    for token in tags.find_tags(text, _NAMES):
        if token.kind != "end":
            name_end = token.start + 1 + len(token.name)
            end = token.end if token.kind == "empty" else len(text)
            division = Division(_title(text, token), token.name, token.start, name_end, end)
            opened[min(len(opened) - 1, _DEEPEST)].parts.append(division)
            if token.kind == "start":
                opened.append(division)
        elif any(each.element == token.name for each in reversed(opened)):
            while (division := opened.pop()).element != token.name:
                division.end = token.start
            division.end = token.end
    # The root says nothing, unless there are several texts.
    is_one_text = len(whole.parts) == 1 and whole.parts[0].element.rpartition(":")[2] == "TEI"
    return whole.parts[0].parts if is_one_text else whole.parts


def _title(text: str, tag: tags.TextToken) -> str:
    element = tags.element_of(text, tag, tags.NO_DECLARATIONS)
    head = _head(text, tag) if tag.kind == "start" else ""
    kind = element.get("type") or tag.name
    number = element.get("n") or element.get("xml:id") or ""
    return head or words_of(element.get("ident") or "") or words_of(f"{kind} {number}") or tag.name


def _head(text: str, tag: tags.TextToken) -> str:
    """The first child of that name that has words. A figure's or an inner division's is not this one's."""
    at, limit = tag.end, min(len(text), tag.end + _MOST_BEFORE_HEAD)
    if text.find("head", at, limit) < 0:
        return ""
    while at < limit and (token := tags.token_at(text, at)).kind != "end":
        at = token.end
        if token.kind == "start":
            local = token.local_name
            end = tags.end_tag_of(text, token.name, at, limit)
            if local == "head" and (words := words_of(text[at : end.start if end else text.find("<", at)])):
                return words
            if end is None or local.startswith("div"):
                break
            at = end.end
    return ""

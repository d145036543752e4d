"""A few words by which a reader knows an element: a person's name, a division's head, or how it begins."""

import re
from functools import lru_cache
from html import unescape
from textwrap import dedent, indent

from teilint.documents.scan.markup import PREFIX, TAG_CONTENT, TOLERANT_COMMENT
from teilint.documents.scan.tags import end_tag_of, token_at

_LONGEST = 60
_MOST_READ = 3000
_MOST_SHOWN, _MOST_LINES = 800, 12
_START_TAG = re.compile(rf"<([^\s<>/!?]++){TAG_CONTENT}>")
_NAMES = """persName placeName orgName objectName eventName geogName name settlement title head label catDesc
    role orth term desc"""
_NAMING = re.compile(rf"<({PREFIX}(?:{'|'.join(_NAMES.split())}))(?=[\s>]){TAG_CONTENT}(?<!/)>")
# In these a name is only mentioned.
_PROSE = re.compile(r"p|ab|l|lg|s|seg|sp|u|q|quote|said|note|stage|div\d?")
_HEAD = re.compile(rf"(?:\s++|<[^<>]*/>)*+<({PREFIX}head)(?=[\s>]){TAG_CONTENT}(?<!/)>")
_UNREAD = re.compile(rf"(?s){TOLERANT_COMMENT}|<({PREFIX}(?:note|fw))(?=[\s>])[^<>]*+(?<!/)>.*?(?:</\1>|\Z)")
_JOINED = re.compile(rf"""\s*+<{PREFIX}[lpc]b\s[^<>]*break=["']no["'][^<>]*>\s*+""")
_APART = re.compile(
    rf"<{PREFIX}(?:lb|p|l|forename|surname|nameLink|roleName|addName|genName|author|title)(?=[\s/>])[^<>]*+>"
)
_MARKUP = re.compile(r"<[^<>]*+>?")
_NUMBER = re.compile(r"""\sn\s*=\s*(["'])(.*?)\1""")


def label_at(text: str, start: int) -> str:
    """The label of the element whose start tag is at `start`. The text need not be well-formed."""
    if not (tag := _START_TAG.match(text, start)):
        return ""
    end = tag.end() if tag[0].endswith("/>") else text.find(f"</{tag[1]}>", tag.end(), start + _MOST_READ)
    return _label(text[start : end if end >= 0 else max(tag.end(), start + _MOST_READ)])


def source_at(text: str, start: int) -> str:
    """The first lines of that element, as they are written but for their common indentation."""
    tag, limit = token_at(text, start), start + _MOST_SHOWN
    last = end_tag_of(text, tag.name, tag.end, limit) if tag.kind == "start" else tag
    shown = text[start : min(last.end, limit) if last else limit].splitlines() or [""]
    is_whole = last and last.end <= limit and len(shown) <= _MOST_LINES
    rest = dedent("\n".join(shown[1:_MOST_LINES]))
    closes = is_whole and shown[-1].lstrip().startswith("</")
    return f"{shown[0]}\n{rest if closes else indent(rest, '  ')}".rstrip() + ("" if is_whole else " …")


@lru_cache(maxsize=50_000)  # Between two keystrokes, hardly any element changes.
def _label(element: str) -> str:
    tag = _START_TAG.match(element)
    assert tag is not None
    content = _UNREAD.sub("", element[tag.end() :])
    is_prose = _PROSE.fullmatch(tag[1].rpartition(":")[2])
    for naming in filter(None, [_HEAD.match(content)]) if is_prose else _NAMING.finditer(content):
        if words := words_of(content[naming.end() :].partition(f"</{naming[1]}>")[0]):
            return words
    number = _NUMBER.search(tag[0])
    return words_of(content) or (words_of(number[2]) if number else "")


def words_of(content: str) -> str:
    """The beginning of some content on one line, without its markup and notes."""
    content = _APART.sub(" ", _JOINED.sub("", _UNREAD.sub("", content[:_MOST_READ])))
    words = " ".join(unescape(_MARKUP.sub("", content)).split())
    return words if len(words) <= _LONGEST else f"{words[: _LONGEST - 1].rstrip()}…"

"""Puts a message into words.

The key `unknown-name.in-module` is the template `in-module` under `[messages]` in `rules/unknown-name.toml`.
Templates that serve several rules are in `phrases/`, in files of the same form. A template has fields such
as `{name}` or `{names:element or=6}`, whose filters apply from left to right:

    element, attribute     <name>, @name; of a list, each item
    quoted, quoted=N       users' text in quotation marks, on one line, cut after N characters; each item
    exact                  the same, for a value whose white space counts: it is all shown
    or, and, or=N, and=N   a list as `a, b or c`, with a count of those after the Nth
    count=NOUN             a number with its noun: `1 file`, `2,000 files`; _ in NOUN is a space
    plural=S, plural=A/B   S unless the number, or the list's length, is 1; A if it is and B if not

A list that no filter joins is joined with spaces.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Protocol

from teilint.phrasing import counted, listing, quoted
from teilint.shipped_data import shipped

# Stands for an argument of any type that differs among the findings of one mistake.
VARIES = "…"
PHRASES = Path(__file__).parent / "phrases"
# `quoted` would even out white space. No text of XML has the character 0.
_VISIBLE = str.maketrans({" ": "\0", "\xa0": "␣", "\t": "→", "\n": "↵", "\r": "↵"})
FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


class Templated(Protocol):
    """The parts of a `Message` that its words are made from."""

    key: str

    @property
    def arguments(self) -> Mapping[str, Any]: ...

    @property
    def advice(self) -> Sequence["Templated"]: ...


def worded(message: Templated) -> str:
    if message.key == "common.verbatim" and not message.advice:  # Schematron's findings need no catalogue.
        return str(message.arguments["text"])
    group, _, name = message.key.partition(".")
    own = _filled(_tables(group)["messages"][name], message.arguments, str)
    return " ".join([own, *map(str, message.advice)])


def worded_for_baseline_1(message: Templated) -> str:
    """What a baseline of format 1 knows the message by: its words then, which `[baseline_1]` keeps."""
    group, _, name = message.key.partition(".")
    template = _tables(group).get("baseline_1", {}).get(name, "")
    own = _filled(template, message.arguments, worded_for_baseline_1)
    return " ".join(filter(None, [own, *map(worded_for_baseline_1, message.advice)]))


@cache
def _tables(group: str) -> dict[str, Any]:
    import tomllib

    path = PHRASES / f"{group}.toml"
    path = path if path.exists() else shipped("rules") / path.name
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _filled(template: str, arguments: Mapping[str, Any], word: Callable[[Templated], str]) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, tuple):
            return [plain(item) for item in value]
        return value if isinstance(value, str | int) else word(value)

    def field(match: re.Match[str]) -> str:
        value = plain(arguments[match[1]])
        for step in (match[2] or "").split():
            name, _, parameter = step.partition("=")
            value = _filtered(value, name, parameter)
        return " ".join(map(str, value)) if isinstance(value, list) else str(value)

    return FIELD.sub(field, template)


def _filtered(value: Any, name: str, parameter: str) -> Any:
    if name in ("or", "and"):
        return listing([str(item) for item in value], name, int(parameter or 8))
    if name == "count":
        noun = parameter.replace("_", " ")
        return f"{VARIES} {noun}s" if value == VARIES else counted(value, noun)
    if name == "plural":
        one, _, several = parameter.replace("_", " ").rpartition("/")
        return one if (len(value) if isinstance(value, list) else value) == 1 else several
    if isinstance(value, list):
        return [_filtered(item, name, parameter) for item in value]
    if name == "quoted":
        return quoted(value, int(parameter or 60))
    if name == "exact":
        return quoted(value.translate(_VISIBLE)).replace("\0", " ")
    return {"element": "<{}>", "attribute": "@{}"}[name].format(value)

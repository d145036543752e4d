"""Which of a project's files an address stands for, by its path and version alone."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from teilint.documents.scan import markup
from teilint.resources import is_url
from teilint.resources.files.paths import folded

_WHOLE_STEP = re.compile(r"(?:v|r|ver|version|rel|release)?[-_ =]?(\d+(?:[-._]\d+)*[a-z]?(?:-\w+)?)")
_INSIDE_A_STEP = re.compile(r"\d+(?:\.\d+)+|(?<=[-_]v)\d+")
_STATED = re.compile(r"\b(?:Version|Release) v?(\d+(?:\.\d+)+)")
_HEAD_BYTES = 2048
_COMMIT = re.compile(r"(?=.*\d)[0-9a-f]{7,40}")


class Likeness(NamedTuple):
    """How like an address a path is; the greater, the better. `common_folders` count from the end."""

    has_same_version: bool
    common_folders: int


def likeness(address: str, path: str) -> Likeness:
    pairs = zip(reversed(_folders(address)), reversed(_folders(path)), strict=False)
    same = [one == other for one, other in pairs]
    return Likeness(versions_in(address) == versions_in(path), [*same, False].index(False))


def likeliest(address: str, paths: Iterable[str]) -> list[str]:
    """The paths, relative to the project, that are most like the address."""
    scores = {path: likeness(address, path) for path in paths}
    return [path for path, score in scores.items() if score == max(scores.values())]


def versions_in(address: str) -> frozenset[str]:
    """The versions in an address's folders or query, such as "2.1" for v2.1.0, or a commit's hash."""
    found = set()
    query = address.partition("?")[2].split("&") if is_url(address) else []
    for step in (*_folders(address), *map(folded, query)):
        if _COMMIT.fullmatch(step):
            found.add(step)
        elif whole := _WHOLE_STEP.fullmatch(step):
            found.add(whole[1])
        else:
            found.update(_INSIDE_A_STEP.findall(step))
    return frozenset(re.sub(r"(?:\.0+)+$", "", re.sub("[-_]", ".", each)) for each in found)


def _folders(address: str) -> list[str]:
    with suppress(ValueError):
        address = unquote(urlsplit(address).path) if is_url(address) else address
    return [step for step in re.split(r"[/\\]", folded(address))[:-1] if step not in ("", ".", "..")]


def states_version(data: bytes, address: str) -> bool:
    """Whether a schema says at its top, as generated ones do, that it has the address's version."""
    head = re.sub(rf"(?=<\?xml){markup.INSTRUCTION}", "", data[:_HEAD_BYTES].decode(errors="replace"))
    stated = "".join(f"{number}/" for number in _STATED.findall(head))
    return bool(stated) and versions_in(stated) == versions_in(address)

"""The TEI Stylesheets drop a repeated reference when the pattern after it repeats the same name.

That is meant for `a*, (a | b)*`, where it changes nothing, but it also takes `a+` from `a+ | (b, a)+`. It
is done to the finished RELAX NG, so the outline of that is worked out here.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from teilint.findings import say
from teilint.odd.patterns import REPEATS
from teilint.odd.places import Element
from teilint.odd.stylesheets.slips import PURE_REFERENCES, Slip, counts, parts, remove
from teilint.odd.syntax import R, T, local_name, token


class _Outline(NamedTuple):
    """An element of the Stylesheets' RELAX NG, and the markup that it comes from."""

    tag: str
    node: Element
    children: "tuple[_Outline, ...]" = ()
    name: str | None = None

    @property
    def sole(self) -> "_Outline | None":
        return self.children[0] if len(self.children) == 1 else None

    def refers_to(self, name: str) -> bool:
        return any(child.name == name for child in self.children)


def dropped_repetitions(content: Element, is_left_out: Callable[[str], bool]) -> Iterator[Slip]:
    pending = [_outline(content, is_left_out)]
    for outline in filter(None, pending):
        pending += outline.children
        for first, second in pairwise(outline.children):
            name = first.sole.name if first.tag in REPEATS.values() and first.sole else None
            if name and _repeats(second, name) and not _is_redundant(outline, first, second):
                group = "rng:group" if str(first.node.tag).startswith(R) else "sequence"
                warning = say("unportable-content.repeated-name", name=name, group=group)
                yield Slip(first.node, warning, remove, ignored=True)


def _repeats(following: _Outline, name: str) -> bool:
    inner = following.sole
    if inner and inner.tag == "group" and inner.sole and inner.sole.refers_to(name):
        return True
    return inner is not None and inner.refers_to(name)


def _is_redundant(parent: _Outline, first: _Outline, second: _Outline) -> bool:
    """The usual case, which is worth no comparison of grammars."""
    repeats_choice = second.tag in ("zeroOrMore", "oneOrMore") and second.children[0].tag == "choice"
    return repeats_choice and parent.tag != "choice" and first.tag != "oneOrMore"


def _outline(node: Element, is_left_out: Callable[[str], bool]) -> _Outline | None:
    def counted(*items: _Outline) -> tuple[_Outline, ...]:
        if counts(node) == (1, 1):
            return items
        return (_Outline(REPEATS.get(counts(node), "counted"), node, items),)

    if node.tag in (*PURE_REFERENCES, R + "ref"):
        name = token(node, "key") or token(node, "name") or ""
        is_plain = not any(map(node.get, ("expand", "include", "except")))
        reference = _Outline("ref", node, name=name if is_plain else None)
        return None if is_left_out(name) else counted(reference)[0]
    children = tuple(filter(None, (_outline(part, is_left_out) for part in parts(node))))
    if node.tag == T + "alternate":
        return counted(_Outline("choice", node, children))[0]
    if node.tag == T + "interleave" or token(node, "preserveOrder") == "false":
        return _Outline("group", node, counted(_Outline("interleave", node, children)))
    if node.tag == T + "sequence":
        return _Outline("group", node, counted(*children))
    if node.tag == R + "choice" and len(children) == len(parts(node)) == 1:
        return children[0]
    return _Outline(local_name(node), node, children)

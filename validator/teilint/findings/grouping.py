"""Which findings, or reasons for no verdict, are one."""

from collections.abc import Callable, Hashable, Iterable
from typing import Literal, NamedTuple, TypeVar

from teilint.findings.diagnostic import Diagnostic, Severity
from teilint.findings.errors import NotChecked
from teilint.findings.message import Argument, Message, identifies

Item = TypeVar("Item")
# What findings must share to be one, from the strictest to the loosest:
#   "message": all that they say;
#   "mistake": the template and the names in it, whatever the document's own values are;
#   "template": the template alone.
Likeness = Literal["message", "mistake", "template"]

# Arguments that hold a document's own values, which differ wherever one mistake is made.
VALUE_ARGUMENTS = ("value", "text", "identifier", "pointer", "address", "href", "id")
_PARTICULARS = frozenset((*VALUE_ARGUMENTS, "values", "identifiers", "pointers", "count"))
# Arguments in which a message wraps another, which says what is wrong.
_WRAPPED = ("fault", "reason", "why")
_MERGED_ADVICE = ("dangling-pointer.elsewhere", "undefined-uri-prefix.well-known")


def key_of(item: Diagnostic | NotChecked, likeness: Likeness = "mistake") -> Hashable:
    """A key that is equal for findings, or reasons, that are one."""
    if isinstance(item, NotChecked):
        return item.cause
    kind: Hashable
    if likeness == "message":
        kind = item.assertion, item.wording, item.span if is_unevaluated(item) else None
    elif likeness == "template":
        kind = item.assertion or _template(item.wording)
    elif is_unevaluated(item):
        kind = item.span
    elif is_merged_warning(item):
        kind = item.wording
    else:
        kind = item.assertion or _without_values(item.wording)
    return item.rule, item.severity, kind


def group_by(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items with equal keys, in the order of their first occurrence."""
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


class SharedReason(NamedTuple):
    """One reason for no verdict: as the `first` of the `paths` has it, and its places in the others."""

    first: NotChecked
    paths: list[str]
    other_places: list[str]


def group_reasons(reasons: Iterable[tuple[str, NotChecked]]) -> list[SharedReason]:
    """Each reason once. They come with the paths of their files."""
    shared = []
    for group in group_by(reasons, lambda pair: key_of(pair[1])):
        _, *other_places = dict.fromkeys(reason.place for _, reason in group)
        shared.append(SharedReason(group[0][1], list(dict.fromkeys(path for path, _ in group)), other_places))
    return shared


def is_unevaluated(finding: Diagnostic) -> bool:
    """Whether it says that a rule could not be run on a document. `lint` has that as a fault of the ODD."""
    return finding.wording.key in ("schema.rule", "schema.part") and finding.severity is Severity.WARNING


def is_merged_warning(finding: Diagnostic) -> bool:
    """Whether it is said once for the run, in place of many."""
    return any(each.key in _MERGED_ADVICE for each in finding.wording.advice)


def _without_values(value: Argument) -> Hashable:
    if isinstance(value, tuple):
        return tuple(map(_without_values, value))
    if not isinstance(value, Message):
        return value
    if value.key == "common.verbatim":
        return value.arguments["text"]
    lasting = (name for name in value.arguments if name not in _PARTICULARS and identifies(name))
    return value.key, frozenset((name, _without_values(value.arguments[name])) for name in lasting)


def _template(value: Argument) -> Hashable:
    if not isinstance(value, Message):
        return None
    if value.key == "common.verbatim":
        return value
    return value.key, *(_template(value.arguments.get(name, "")) for name in _WRAPPED)

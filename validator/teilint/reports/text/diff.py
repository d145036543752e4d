"""The differences between two schemas, for people."""

import sys
from collections.abc import Iterator, Sequence

from teilint.conformance.results import Change, ComparedSchema, SchemaDiff
from teilint.phrasing import counted, listing
from teilint.reports.text.change_groups import ChangeGroup, grouped, with_arrangements_joined
from teilint.reports.text.diff_documents import document_lines
from teilint.reports.text.terminal import Styler, plain

_VERDICTS = {
    True: ("good", "Every document that the old grammar accepts is valid against the new one."),
    False: ("error", "Some documents that the old grammar accepts are invalid against the new one."),
    None: ("warning", "It could not be decided whether the new grammar accepts all that the old one does."),
}
# With the headings, a report stays within 100 lines. What breaks documents has first call on them.
_MOST_GROUPS = 84
_MOST_LOSSES = 64
_MOST_NAMES = 40
_MOST_SUBJECTS = 8
_MOST_HOLDERS = 4
_ALWAYS_SHOWN = ("element", "root", "any-root", "arrangement")


def render_diff(result: SchemaDiff, styler: Styler, *, show_all: bool = False) -> str:
    """The diff as text. Changes are grouped and long lists cut short, unless it is to `show_all`."""
    lines = [plain(f"From {_side(result.old)} to {_side(result.new)}")]
    if result.documents:
        return "\n".join([*lines, *document_lines(result, result.documents, styler, show_all=show_all), ""])
    lines.append(styler(*_VERDICTS[result.compatible]))
    lost, gained = (_groups(each, show_all) for each in (result.became_invalid, result.became_valid))
    most = sys.maxsize if show_all else _MOST_GROUPS
    if len(lost) + len(gained) > most:
        gained = with_arrangements_joined(gained)
    shown = min(len(lost), most if show_all else max(_MOST_LOSSES, most - len(gained)))
    lines += _section("Became invalid:", lost, shown, styler, show_all)
    lines += _section("Became valid:", gained, most - shown, styler, show_all)
    most = sys.maxsize if show_all else _MOST_NAMES
    if added := result.rules_added:
        heading = styler("warning", "New or changed Schematron rules, which may refuse documents:")
        lines += ["", heading, f"  {plain(listing(added, 'and', most))}"]
    if removed := [name for name in result.rules_removed if name not in added]:
        lines += [
            "",
            styler("bold", "Schematron rules that are gone:"),
            f"  {plain(listing(removed, 'and', most))}",
        ]
    if hints := list(_hints(result, show_all)):
        lines += ["", styler("dim", " ".join(hints))]
    return "\n".join([*lines, ""])


def _side(side: ComparedSchema) -> str:
    source = "the starter" if side.tei == "starter" else f"TEI {side.tei}"
    return f"{side.name} on {source}" if side.tei else side.name


def _groups(changes: Sequence[Change], show_all: bool) -> list[ChangeGroup]:
    return [ChangeGroup(each.statement, (each,)) for each in changes] if show_all else grouped(changes)


def _section(
    heading: str, groups: list[ChangeGroup], most: int, styler: Styler, show_all: bool
) -> Iterator[str]:
    """Of more than `most`, the smallest are only counted."""
    by_weight = sorted(groups, key=lambda each: (each.statement.form not in _ALWAYS_SHOWN, -each.size))
    hidden = {id(each): each for each in by_weight[most:]}
    if groups:
        yield from ("", styler("bold", heading))
    for statement, changes in (each for each in groups if id(each) not in hidden):
        subjects = _MOST_NAMES if statement.form == "element" else _MOST_SUBJECTS
        others = _MOST_NAMES if statement.form == "arrangement" else _MOST_HOLDERS
        words = statement.worded(*((sys.maxsize,) * 2 if show_all else (others, subjects)))
        yield f"  {'undetermined: ' if changes[0].witness is None else ''}{plain(words)}"
        if files := [change.witness_file for change in changes if change.witness_file]:
            yield styler("dim", f"    see {listing(files, 'and', 1)}")
    if hidden:
        names = sorted({f"<{name}>" for each in hidden.values() for name in each.statement.holders if name})
        yield plain(
            f"  … and {counted(len(hidden), 'smaller change')}, to {listing(names, 'and', _MOST_NAMES)}"
        )


def _hints(result: SchemaDiff, show_all: bool) -> Iterator[str]:
    changes = (*result.became_invalid, *result.became_valid)
    if changes and not show_all:
        yield "--all lists every change and name."
    if any(change.witness and not change.witness_file for change in changes):
        yield "--witness-dir DIR writes a document that shows each."
    if result.became_invalid or result.rules_added:
        yield "--documents PATH says which changes break yours."

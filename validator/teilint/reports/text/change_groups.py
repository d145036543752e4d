"""Changes that have one cause, or the same effect, as one statement."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from teilint.conformance.changes.wording import FORMS, Statement
from teilint.conformance.results import Change
from teilint.findings.grouping import group_by

_ARRANGEMENTS = ("place", "wildcard-place", "missing-child")


class ChangeGroup(NamedTuple):
    statement: Statement
    changes: tuple[Change, ...]

    @property
    def size(self) -> int:
        return len(self.statement.subjects) * len(self.statement.holders)


# The change that holds for each subject and holder.
_Cells = dict[tuple[str, str], Change]


def grouped(changes: Iterable[Change]) -> list[ChangeGroup]:
    """The changes in groups that say all that they do, and no more. The undetermined ones come last."""
    alike: dict[tuple[bool, Statement], _Cells] = {}
    for change in changes:
        said = change.statement
        cells = alike.setdefault((change.witness is None, said._replace(subjects=(), holders=())), {})
        cells.update({(said.subjects[0], holder): change for holder in said.holders or ("",)})
    merged: dict[tuple[bool, Statement, bool], list[ChangeGroup]] = {}
    for (is_open, said), cells in alike.items():
        for group in _of_one_cause(said, cells):
            # Several classes that come to the same elements at once make one statement.
            has_class = group.statement.form != "datatype" and bool(said.causes)
            shared = group.statement._replace(subjects=(), causes=() if has_class else said.causes)
            merged.setdefault((is_open, shared, has_class), []).append(group)
    order = sorted(
        merged, key=lambda key: (key[0], FORMS.index(key[1].form), -sum(each.size for each in merged[key]))
    )
    return [_joined(merged[key]) for key in order]


def with_arrangements_joined(groups: list[ChangeGroup]) -> list[ChangeGroup]:
    """One group for all that only concerns the order and number of an element's children."""
    found = [each for each in groups if each.statement.form in _ARRANGEMENTS and each.changes[0].witness]
    if len(found) < 2:
        return groups
    holders = tuple(sorted({name for each in found for name in each.statement.holders}))
    statement = Statement("arrangement", found[0].statement.is_gain, (), holders)
    joined = ChangeGroup(statement, tuple(change for each in found for change in each.changes))
    return [joined if each is found[0] else each for each in groups if each not in found[1:]]


def _of_one_cause(said: Statement, cells: _Cells) -> Iterator[ChangeGroup]:
    """The largest block of subjects and holders first, and so on with what is left."""
    if said.form == "value" and "".join(said.causes).startswith("datatype "):
        said, blocks = said._replace(form="datatype"), [list(cells)]
    else:
        blocks, rest = [], set(cells)
        while rest:
            blocks.append(max((*_blocks(rest, 0), *_blocks(rest, 1)), key=len))
            rest.difference_update(blocks[-1])
    for block in blocks:
        subjects, holders = (tuple(sorted({cell[side] for cell in block})) for side in (0, 1))
        changes = {id(cells[cell]): cells[cell] for cell in block}
        yield ChangeGroup(said._replace(subjects=subjects, holders=holders), tuple(changes.values()))


def _blocks(cells: set[tuple[str, str]], side: int) -> Iterable[list[tuple[str, str]]]:
    """The subjects that have the very same holders; on the other `side`, the reverse."""
    rows = group_by(sorted(cells), lambda cell: cell[side])
    blocks = group_by(rows, lambda row: tuple(cell[1 - side] for cell in row))
    return ([cell for row in block for cell in row] for block in blocks)


def _joined(groups: list[ChangeGroup]) -> ChangeGroup:
    subjects = sorted({name for each in groups for name in each.statement.subjects})
    causes = sorted({cause for each in groups for cause in each.statement.causes})
    statement = groups[0].statement._replace(subjects=tuple(subjects), causes=tuple(causes))
    return ChangeGroup(statement, tuple(change for each in groups for change in each.changes))

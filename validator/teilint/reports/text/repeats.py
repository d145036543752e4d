"""An ODD's findings for people, with each repeated mistake shown once and counted."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest

from teilint.findings import FileReport, Finding, Severity
from teilint.findings.message import Argument, identifies
from teilint.findings.mistakes import mistake_of
from teilint.phrasing import listing
from teilint.reports.formats import text
from teilint.reports.text.terminal import Pen, plain

# So many findings that differ only in the names that they give are still shown one by one.
_MOST_APART = 3
_MOST_LISTED = 12


def grouped_lines(file: FileReport, pen: Pen) -> Iterator[str]:
    times = Counter(map(_template, file.findings))
    groups: dict[Hashable, list[int]] = {}
    for index, finding in enumerate(file.findings):
        # Each error has to be fixed, so only the very same are counted.
        is_habit = finding.severity is not Severity.ERROR and times[_template(finding)] > _MOST_APART
        key = _template(finding) if is_habit else _mistake(finding)
        groups.setdefault(key, []).append(index)
    shown = list(zip_longest(file.findings, file.excerpts))
    for indexes in groups.values():
        yield from text.finding_lines(*shown[indexes[0]], pen)
        if len(indexes) > 1:
            yield f"    {plain(_others([file.findings[index] for index in indexes]))}"
    yield from text.omitted_lines(file, pen)


def _template(finding: Finding) -> Hashable:
    own = finding.diagnostic
    return own.rule, own.severity, own.assertion or _keys(own.wording)


def _keys(value: Argument) -> Hashable:
    """A message may only wrap another, which says what is wrong."""
    if isinstance(value, str | int | tuple):
        return None
    if value.key == "common.verbatim":
        return value
    return value.key, *(_keys(value.arguments.get(name, "")) for name in ("fault", "reason", "why"))


def _mistake(finding: Finding) -> Hashable:
    return mistake_of(finding.diagnostic), finding.message


def _others(group: Sequence[Finding]) -> str:
    first, *others = group
    arguments = [each.diagnostic.wording.arguments for each in group]
    varying = [
        name
        for name in arguments[0]
        if identifies(name)
        and name != "text"
        and any(each.get(name) != arguments[0][name] for each in arguments)
    ]
    places, file = [], first.file
    for finding, own in zip(others, arguments[1:], strict=True):
        place = f"line {finding.line}{f' of {finding.file}' * (finding.file != file)}"
        file = finding.file
        about = _words(own.get(varying[0], "")) if varying else ""
        places.append(f"{place} ({about})" if about else place)
    return f"{len(group):,} times in all; also on {listing(places, 'and', _MOST_LISTED)}. --all shows each."


def _words(value: Argument) -> str:
    return listing([str(each) for each in value], "and", 3) if isinstance(value, tuple) else str(value)

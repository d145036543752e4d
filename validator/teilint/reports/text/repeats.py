"""An ODD's findings for people, with each repeated mistake shown once and counted."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest

from teilint.findings import Diagnostic, Finding, Severity
from teilint.findings.grouping import group_by, key_of
from teilint.findings.message import Argument, identifies
from teilint.findings.results import FileReport
from teilint.phrasing import listing
from teilint.reports.text.lines import finding_lines, omitted_lines
from teilint.reports.text.terminal import Styler, plain

# So many findings that differ only in the names that they give are still shown one by one.
_MOST_APART = 3
_MOST_LISTED = 12


def grouped_lines(file: FileReport, styler: Styler) -> Iterator[str]:
    times = Counter(key_of(finding.diagnostic, "template") for finding in file.findings)

    def key(finding: Diagnostic) -> Hashable:
        template = key_of(finding, "template")
        # Each error has to be fixed, so only the very same are counted.
        is_habit = finding.severity is not Severity.ERROR and times[template] > _MOST_APART
        return template if is_habit else key_of(finding, "message")

    for group in group_by(zip_longest(file.findings, file.excerpts), lambda pair: key(pair[0].diagnostic)):
        yield from finding_lines(*group[0], styler)
        if len(group) > 1:
            yield f"    {plain(_others([finding for finding, _ in group]))}"
    yield from omitted_lines(file, styler)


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
        place = f"line {finding.line}" if finding.file == file else f"line {finding.line} of {finding.file}"
        file = finding.file
        about = _words(own.get(varying[0], "")) if varying else ""
        places.append(f"{place} ({about})" if about else place)
    return f"{len(group):,} times in all; also on {listing(places, 'and', _MOST_LISTED)}. --all shows each."


def _words(value: Argument) -> str:
    return listing([str(each) for each in value], "and", 3) if isinstance(value, tuple) else str(value)

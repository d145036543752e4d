"""The lines that end a report on ODDs: what each is, and how far from clean.

They are made from the fields of the JSON report, which every front end has.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from teilint.findings.results import FileReport
from teilint.phrasing import counted, listing
from teilint.reports.text.terminal import Styler

_MOST_LINES = 5

_Fields = Mapping[str, Any]


def verdict_line(file: FileReport, styler: Styler) -> str:
    style, words = _verdict(file)
    unmet = (each for each in file.findings if each.rule == "requirement-not-met")
    if finding := next(unmet, None):
        style, words = "error", f"{words} --require {finding.arguments['require']} is not met."
    return f"{styler('bold', f'{file.path}:')} {styler(style, words)}"


def _verdict(file: FileReport) -> tuple[str, str]:
    found = file.details
    match found["classification"]:
        case None:
            return "error", "no verdict, as it could not be used."
        case "not-tei":
            return "info", "not a customisation of TEI."
        case "conformant":
            lost = [each for each in found["reasons"] if not each["caused_by_tei"]]
            if lost:
                return "good", f"TEI-conformant, but short of a strict subset {_distance(lost, file)}."
            if roots := listing([f"<{name}>" for name in found["part_roots"]], "or", 3):
                parts = f"Documents that start with {roots} are valid as parts of a TEI document."
                return "good", f"TEI-conformant. {parts}"
            return "good", "TEI-conformant."
        case "extension" if found["clean"]:
            return "info", "a clean extension of TEI."
        case "extension" if found["clean"] is False:
            return "warning", f"an extension of TEI, unclean {_distance(_with('unclean', found), file)}."
    doubts = _distance(_with("undetermined", found), file, "see")
    if found["classification"] == "extension":
        return "warning", f"an extension of TEI. Whether it is clean is undetermined {doubts}."
    return "warning", f"undetermined {doubts}."


def _with(effect: str, found: _Fields) -> list[_Fields]:
    return [each for each in found["reasons"] if each["effect"] == effect]


def _distance(reasons: Sequence[_Fields], file: FileReport, verb: str = "fix") -> str:
    words = f"for {counted(len(reasons), 'reason')}"
    new = [each for each in reasons if not each["baselined"]]
    if not new:
        return f"{words}, which the baseline lists"
    if len(new) < len(reasons):
        words += f", of which {len(new):,} {'is' if len(new) == 1 else 'are'} new"
    return f"{words}; {verb} {', and '.join(_places(new, file))}"


def _places(reasons: Sequence[_Fields], file: FileReport) -> Iterator[str]:
    by_file: dict[str, dict[str, None]] = {}
    for each in reasons:
        by_file.setdefault(each["file"], {})[str(each["line"])] = None
    own = {file.path, *(schema.name for schema in file.schemas)}
    for name, lines in by_file.items():
        words = f"line{'s' if len(lines) > 1 else ''} {listing(list(lines), 'and', _MOST_LINES)}"
        yield words if name in own and len(by_file) == 1 else f"{words} of {name}"

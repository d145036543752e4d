"""An ODD's classification and its reasons, for people."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from teilint.conformance.results import Classification
from teilint.findings.results import FileReport
from teilint.phrasing import counted, listing
from teilint.reports.text.terminal import Styler, plain

_MOST_LINES = 5
_Fields = Mapping[str, Any]


def _headline(found: Classification) -> tuple[str, str]:
    """A style and a sentence."""
    if found.classification == "conformant":
        if found.subset and not found.part_roots:
            return "good", "TEI-conformant. Every document that it accepts is valid TEI."
        if all(reason.caused_by_tei for reason in found.reasons):
            return "good", "TEI-conformant. It only restricts TEI."
        return "good", "TEI-conformant, but not a strict subset: an element has lost a required child."
    if found.classification == "extension":
        if found.clean:
            return "info", "a clean extension of TEI. All that it adds is in a namespace of its own."
        if found.clean is None:
            return "warning", "an extension of TEI. Whether it is a clean one could not be decided."
        return "warning", "an extension of TEI, and not a clean one: it changes TEI's own names or their use."
    if found.classification == "not-tei":
        return "info", "not a customisation of TEI."
    return "warning", "undetermined. It could be neither proved nor refuted that it accepts only valid TEI."


def classification_lines(path: str, found: Classification, styler: Styler) -> Iterator[str]:
    yield f"{styler('bold', f'{path}:')} {styler(*_headline(found))}"
    yield from (f"  {plain(sentence)}" for sentence in found.summary)
    reasons = [reason for reason in found.reasons if not reason.baselined]
    for reason in reasons:
        if not reason.is_finding:
            labels = f"{reason.kind}, convertible" if reason.convertible else reason.kind
            place = styler("bold", f"{reason.place}:")
            yield f"{place} {plain(reason.message)} {styler('dim', f'[{labels}]')}"
        if reason.witness_file:
            yield styler("dim", f"    witness for {reason.name}: {reason.witness_file}")
    if any(reason.witness and not reason.witness_file and not reason.caused_by_tei for reason in reasons):
        yield styler("dim", "  --witness-dir DIR writes a document that proves each reason.")


def verdict_line(file: FileReport, styler: Styler) -> str:
    """The closing line on an ODD. It is made from the JSON report's fields, which every front end has."""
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
                return (
                    "good",
                    f"TEI-conformant, but short of a strict subset {_reasons_and_places(lost, file)}.",
                )
            if roots := listing([f"<{name}>" for name in found["part_roots"]], "or", 3):
                parts = f"Documents that start with {roots} are valid as parts of a TEI document."
                return "good", f"TEI-conformant. {parts}"
            return "good", "TEI-conformant."
        case "extension" if found["clean"]:
            return "info", "a clean extension of TEI."
        case "extension" if found["clean"] is False:
            return (
                "warning",
                f"an extension of TEI, unclean {_reasons_and_places(_reasons_with('unclean', found), file)}.",
            )
    doubts = _reasons_and_places(_reasons_with("undetermined", found), file, "see")
    if found["classification"] == "extension":
        return "warning", f"an extension of TEI. Whether it is clean is undetermined {doubts}."
    return "warning", f"undetermined {doubts}."


def _reasons_with(effect: str, found: _Fields) -> list[_Fields]:
    return [each for each in found["reasons"] if each["effect"] == effect]


def _reasons_and_places(reasons: Sequence[_Fields], file: FileReport, verb: str = "fix") -> str:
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

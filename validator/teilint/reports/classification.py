"""An ODD's classification and its reasons, for people."""

from collections.abc import Iterator

from teilint.findings import FileReport
from teilint.reports.terminal import Pen, plain


def headline(file: FileReport) -> tuple[str, str]:
    """A style and a sentence."""
    details = file.details
    if details["classification"] == "conformant":
        if details["subset"]:
            return "good", "TEI-conformant. Every document that it accepts is valid TEI."
        return "good", "TEI-conformant, but not a strict subset: an element has lost a required child."
    if details["classification"] == "extension":
        if details["clean"]:
            return "info", "a clean extension of TEI. All that it adds is in a namespace of its own."
        if details["clean"] is None:
            return "warning", "an extension of TEI. Whether it is a clean one could not be decided."
        return "warning", "an extension of TEI, and not a clean one: it widens TEI's own names."
    if details["classification"] == "not-tei":
        return "info", "not a customisation of TEI."
    return "warning", "undetermined. It could be neither proved nor refuted that it accepts only valid TEI."


def classification_lines(file: FileReport, pen: Pen) -> Iterator[str]:
    yield f"{pen('bold', f'{file.path}:')} {pen(*headline(file))}"
    yield from (f"  {plain(sentence)}" for sentence in file.details["summary"])
    reasons = file.details["reasons"]
    for reason in reasons:
        # A reason that is also a finding is shown there.
        if not any(finding.message.endswith(reason["message"]) for finding in file.findings):
            place = pen("bold", f"{reason['file']}:{reason['line']}:{reason['column']}:")
            labels = reason["kind"] + ", convertible" * reason["convertible"]
            yield f"{place} {plain(reason['message'])} {pen('dim', f'[{labels}]')}"
        if "witness_file" in reason:
            yield pen("dim", f"    witness for {reason['name']}: {reason['witness_file']}")
    if any(reason["witness"] and "witness_file" not in reason for reason in reasons):
        yield pen("dim", "  --witness-dir DIR writes a document that proves each reason.")

"""An ODD's classification and its reasons, for people."""

from collections.abc import Iterator

from teilint.conformance.results import Classification
from teilint.reports.text.terminal import Styler, plain


def headline(found: Classification) -> tuple[str, str]:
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
    yield f"{styler('bold', f'{path}:')} {styler(*headline(found))}"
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

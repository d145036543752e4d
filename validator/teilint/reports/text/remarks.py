"""Remarks on a corpus, for people."""

from collections.abc import Iterable, Iterator

from teilint.display import shortened
from teilint.findings.remarks import Remark
from teilint.reports.text.terminal import Styler, plain


def remark_lines(heading: str, remarks: Iterable[Remark], styler: Styler) -> Iterator[str]:
    """The remarks under a heading, which is left out if there are none."""
    for number, (wording, place, times) in enumerate(remarks):
        if not number:
            yield styler("bold", heading)
        # A remark on a whole file has no line.
        where = f"{shortened(str(place) if place.line else place.file)}: " if place else ""
        again = styler("dim", f" (and {times - 1:,} more like it)") if times > 1 else ""
        yield f"  {plain(where)}{plain(str(wording.relocated(shortened)))}{again}"

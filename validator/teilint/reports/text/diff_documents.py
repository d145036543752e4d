"""The changes of a schema that break some of a project's documents, for people."""

import sys
from collections.abc import Iterator

from teilint.conformance.results import Breakage, DocumentImpact, SchemaDiff
from teilint.findings.errors import NotChecked
from teilint.findings.grouping import group_reasons
from teilint.phrasing import counted, listing
from teilint.reports.text.lines import same_for
from teilint.reports.text.terminal import Styler, plain

_MOST_NAMED = 3

# What breaks documents, where, and the file of its witness.
_Entry = tuple[str, Breakage, str | None]


def document_lines(
    result: SchemaDiff, impact: DocumentImpact, styler: Styler, *, show_all: bool
) -> Iterator[str]:
    most = sys.maxsize if show_all else _MOST_NAMED
    changes: list[_Entry] = []
    for change in result.became_invalid:
        assert change.breaks is not None
        # Of the many elements that a change may affect, these are the ones that the documents use.
        used = tuple(each for each in change.statement.holders if each in change.breaks.holders)
        words = change.statement._replace(holders=used).worded(most + 1)
        changes.append((words, change.breaks, change.witness_file))
    sections: dict[str, list[_Entry]] = {
        "Changes to the grammar that break documents:": changes,
        "Schematron rules that break documents:": [(*each, None) for each in impact.rules.items()],
        "Other new errors, which could not be traced to one change:": [
            (*each, None) for each in impact.unattributed.items()
        ],
    }
    for heading, entries in sections.items():
        if entries:
            yield from ("", styler("bold", heading))
        for words, breakage, witness in entries:
            yield f"  {plain(words.rstrip('.'))}: {styler('bold', _amount(breakage))}"
            yield from (f"    {plain(line)}" for line in _places(breakage, most))
            if witness:
                yield styler("dim", f"    see {witness}")
    yield from _unchecked(impact, most, styler)
    yield ""
    yield from (styler("dim", line) for line in _context(result, impact, most))
    yield _verdict(impact, styler)


def _amount(breakage: Breakage) -> str:
    return f"{counted(breakage.occurrences, 'place')} in {counted(len(breakage.first), 'document')}"


def _places(breakage: Breakage, most: int) -> Iterator[str]:
    places = [str(finding.span) for finding in breakage.first.values()]
    first = next(iter(breakage.first.values()))
    yield f"{places[0]}: {first.claim}"
    if places[1:]:
        yield f"also {listing(places[1:], 'and', most)}"


def _unchecked(impact: DocumentImpact, most: int, styler: Styler) -> Iterator[str]:
    reasons = group_reasons(
        (path, NotChecked.of(text, path)) for path, texts in impact.not_checked.items() for text in texts
    )
    if reasons:
        yield from ("", styler("warning", "Not fully checked:"))
    for reason, paths, other_places in reasons[: most * 3]:
        yield plain(f"  {listing(paths, 'and', most)}: {reason.text}")
        if other_places:
            yield f"    {same_for(other_places, most)}"
    if rest := reasons[most * 3 :]:
        yield f"  … and {counted(len(rest), 'other cause')}; --all lists them."


def _context(result: SchemaDiff, impact: DocumentImpact, most: int) -> Iterator[str]:
    if impact.harmless:
        yield f"Not listed: {counted(impact.harmless, 'change')} that could break only other documents."
    if impact.schematron:
        yield "The Schematron rules of both schemas were run, and their errors count."
    elif result.rules_added:
        rules = counted(len(result.rules_added), "new or changed rule")
        yield f"Schematron was not run, so {rules} may break more."
    else:
        yield "Schematron was not run."
    if impact.skipped:
        yield f"Skipped as schemas, included files or not TEI: {listing(impact.skipped, 'and', most)}."


def _verdict(impact: DocumentImpact, styler: Styler) -> str:
    broken, old = len(impact.became_invalid), len(impact.already_invalid)
    words = f"{broken:,} become{'s' if broken == 1 else ''} invalid" if broken else "none becomes invalid"
    if impact.not_checked and not broken:
        words = "none is known to become invalid"
    parts = [styler("error" if broken else "warning" if impact.not_checked else "good", words)]
    if old:
        parts.append(f"{old:,} {'was' if old == 1 else 'were'} invalid already")
        if worse := len(impact.worsened):
            parts[-1] += f", of which {worse:,} get{'s' if worse == 1 else ''} new errors"
    if impact.not_checked:
        parts.append(styler("warning", f"{len(impact.not_checked):,} could not be fully checked"))
    return f"{counted(impact.total, 'document')}: {'; '.join(parts)}."

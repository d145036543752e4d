"""The lines of a report for people: findings, reasons for no verdict, the schemas used and the summary."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import zip_longest

from teilint.findings import Excerpt, Finding, SchemaUse, Severity
from teilint.findings.errors import UNEVALUATED, NotChecked
from teilint.findings.results import SKIP_REASONS, FileReport, Report
from teilint.phrasing import counted, listing
from teilint.reports.text.terminal import Styler, plain, width

_MOST_ABOUT_SCHEMAS = 3
_MOST_NAMED = 3


def failures(report: Report, most: int | None = None) -> str:
    """What could not be checked, each cause once with the files that it affects.

    Of more than `most` causes, those are left out that affect the fewest files.
    """
    if not any(file.not_checked for file in report.files):
        return ""
    from teilint.findings.grouping import group_reasons
    from teilint.reports.text.unevaluated import set_apart

    reasons = group_reasons((file.path, reason) for file in report.files for reason in file.all_reasons())
    shown, lines = reasons, []
    if most is not None and len(reasons) > most:
        shown = sorted(reasons, key=lambda reason: -len(reason.paths))[:most]
    for reason, paths, other_places in shown:
        # Each file counts its own rules, and the report those of the whole run.
        if reason.cause == UNEVALUATED and (rules := set_apart(report)[1]):
            reason = NotChecked.unevaluated(len(rules))
        lines.append(f"Not fully checked: {plain(listing(paths, 'and', 1 if most else _MOST_NAMED))}")
        lines += [f"  {plain(line)}" for line in reason.text.split("\n")[: most and 2]]
        if other_places and not most:
            lines.append(f"  {same_for(other_places, _MOST_NAMED)}")
    if rest := len(reasons) - len(shown):
        lines.append(f"… and {counted(rest, 'other cause')}, listed further up.")
    return "".join(f"{line}\n" for line in lines)


def same_for(places: list[str], most: int) -> str:
    """The sentence after a reason that holds at other places too."""
    return plain(f"The same for {listing(places, 'and', most)}.")


def file_lines(file: FileReport, styler: Styler, is_shown: Callable[[Finding], bool] = bool) -> Iterator[str]:
    shown = [pair for pair in zip_longest(file.findings, file.excerpts) if is_shown(pair[0])]
    for finding, excerpt in shown:
        yield from finding_lines(finding, excerpt, styler)
    yield from omitted_lines(file, styler)


def omitted_lines(file: FileReport, styler: Styler) -> Iterator[str]:
    if omitted := [
        counted(number, f"more {severity}") for severity, number in file.omitted.items() if number
    ]:
        yield f"{styler('bold', file.path)}: {listing(omitted, 'and')} not shown (the limit max_findings)."


def finding_lines(finding: Finding, excerpt: Excerpt | None, styler: Styler) -> Iterator[str]:
    place = styler("bold", f"{finding.file}:{finding.line}:{finding.column}:")
    severity = styler(finding.severity, f"{finding.severity}:")
    yield f"{place} {severity} {plain(finding.message)} {styler('dim', f'[{finding.rule}]')}"
    if excerpt:
        text = plain(excerpt.text)
        yield f"    {text}"
        indent = " " * width(text[: excerpt.caret])
        yield f"    {indent}{styler(finding.severity, underline(finding, excerpt))}"


def underline(finding: Finding, excerpt: Excerpt) -> str:
    """Carets under as much of the finding's range as the excerpt shows."""
    rest = excerpt.text[excerpt.caret :]
    marked = rest[: finding.end_column - finding.column] if finding.end_line == finding.line else rest
    return "^" * max(width(plain(marked)), 1)


def is_lint(report: Report) -> bool:
    return bool(report.files) and all(file.is_lint for file in report.files)


def closing(report: Report, styler: Styler) -> str:
    """The summary, and after it the verdict on each ODD that was linted."""
    if not is_lint(report):
        return summary_line(report, styler)
    from teilint.reports.text.classification import verdict_line

    return "\n".join([summary_line(report, styler), *(verdict_line(file, styler) for file in report.files)])


def summary_line(report: Report, styler: Styler) -> str:
    totals = {severity: sum(file.total(severity) for file in report.files) for severity in Severity}
    found = listing([counted(n, "note" if s is Severity.INFO else s) for s, n in totals.items() if n], "and")
    if is_lint(report):
        return f"{counted(len(report.files), 'ODD')} linted{f': {found}' if found else ''}."
    verdicts = Counter(file.valid for file in report.files)
    labels = ((True, "good", "valid"), (False, "error", "invalid"), (None, "warning", "without a verdict"))
    parts = [styler(style, f"{verdicts[key]:,} {label}") for key, style, label in labels if verdicts[key]]
    line = f"{counted(len(report.files), 'file')} checked{': ' if parts else ''}{', '.join(parts)}."
    if found:
        line += f" {found}."
    if report.skipped:
        line += f" {counted(len(report.skipped), 'file')} skipped."
    return line


def about_schemas(report: Report, styler: Styler) -> Iterator[str]:
    """The first warnings about the schemas. Their errors are among the failures."""
    warnings = [finding for finding in report.schema_findings if finding.severity is not Severity.ERROR]
    for finding in warnings[:_MOST_ABOUT_SCHEMAS]:
        yield from finding_lines(finding, None, styler)
    if rest := warnings[_MOST_ABOUT_SCHEMAS:]:
        yield f"{counted(len(rest), 'more warning')} about the ODD; `teilint lint` lists them all."


def context_lines(report: Report, *, names_all: bool) -> Iterator[str]:
    """Which schemas applied and why, what was left out on request, and which files were skipped."""
    whys: defaultdict[SchemaUse, dict[str, None]] = defaultdict(dict)
    subjects: Counter[SchemaUse | str] = Counter()
    for file in report.files:
        for schema in file.schemas:
            whys[schema._replace(why="", hash="")][schema.why] = None
        subjects.update(
            [*dict.fromkeys(each._replace(why="", hash="") for each in file.schemas), *file.notes]
        )
    for subject, files in subjects.items():
        line = subject if isinstance(subject, str) else _described(subject, list(whys[subject]))
        yield line if files == len(report.files) else f"{line} ({counted(files, 'file')})"
    by_reason = defaultdict(list)
    for path in report.skipped:
        by_reason[SKIP_REASONS.get(report.skip_reasons.get(path, ""), "no document")].append(path)
    for reason, paths in by_reason.items():
        yield f"Skipped as {reason}: {listing(paths, 'and', len(paths) if names_all else _MOST_NAMED)}."


def _described(schema: SchemaUse, whys: list[str]) -> str:
    why = "" if whys == ["linted"] else f", {listing(whys, 'or', 2)}"
    return f"Schema: {schema.name}{on_source(schema.tei)}{why}."


def on_source(tei: str | None, *, starter_stood_in: bool = False) -> str:
    """The TEI release that a schema builds on, to append to its name; empty if there is none."""
    source = " on teilint's starter source" if tei == "starter" else f" on TEI {tei}" if tei else ""
    return f"{source} (no TEI release is at hand)" if starter_stood_in else source

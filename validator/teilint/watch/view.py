"""The state of the watched folders, laid out to fit one screen."""

import textwrap
from collections.abc import Iterator
from itertools import islice, zip_longest

from teilint.findings import Excerpt, Finding, Severity
from teilint.findings.results import FileReport, Report
from teilint.phrasing import counted, listing
from teilint.reports.text.lines import failures, summary_line, underline
from teilint.reports.text.terminal import Styler, plain, width
from teilint.reports.text.unevaluated import set_apart
from teilint.watch.watcher import Round

Line = tuple[str | None, str]  # a style of Styler, and text

_MOST_FIXED = 3
_MOST_RECENT = 50
_MOST_UNEVALUATED = 3


class View:
    """The screen's lines. It keeps the latest save, which later rounds of a long re-check do not repeat."""

    def __init__(self, folders: str, styler: Styler) -> None:
        self._folders = folders
        self._styler = styler
        self._round: Round | None = None
        self._clock = ""
        self._recent: list[str] = []
        self._saved: str | None = None
        self._gone: dict[str, tuple[Finding, ...]] = {}
        self._removed: tuple[str, ...] = ()

    def update(self, latest: Round, clock: str) -> None:
        if latest.saved or not (self._round and self._round.pending):
            self._saved, self._gone, self._removed = next(iter(latest.saved), None), {}, ()
        self._recent = list(dict.fromkeys([*latest.saved, *self._recent]))[:_MOST_RECENT]
        self._gone.update(latest.gone)
        self._removed += latest.removed
        self._round, self._clock = latest, clock

    def lines(self, columns: int, rows: int) -> list[str]:
        """At most `rows` lines of at most `columns` cells."""
        head = [("dim", f"Watching {self._folders}. {self._clock} Ctrl-C ends it."), *self._counts(columns)]
        room = max(rows - len(head), 0)
        body = list(islice(self._body(columns, room), room + 1))
        if len(body) > room > 0:
            body[room - 1 :] = [("dim", "… and more. `teilint check` lists everything.")]
        fitted = ((style, _cut(plain(line), columns)) for style, line in [*head, *body][:rows])
        return [self._styler(style, line) if style else line for style, line in fitted]

    def _counts(self, columns: int) -> Iterator[Line]:
        if self._round is None:
            yield "bold", "Looking for documents…"
            return
        report = self._round.report._replace(files=tuple(self._settled()), skipped=())
        style = "bold" if self._round.pending else ("good", "error", "warning")[report.exit_status]
        if report.files:
            yield from _wrapped(style, summary_line(report, Styler(colour=False)), columns)
        if self._round.pending:
            yield "warning", f"Checking: {counted(self._round.pending, 'file')} to go…"
        elif not report.files:
            yield from _wrapped("warning", "No document yet: no file here is TEI, or has a schema.", columns)

    def _settled(self) -> list[FileReport]:
        latest = self._round
        return [file for file in latest.report.files if file.path not in latest.waiting] if latest else []

    def _body(self, columns: int, room: int) -> Iterator[Line]:
        if self._round is None:
            return
        rank = {path: index for index, path in enumerate(self._recent)}
        files = sorted(self._settled(), key=lambda f: (rank.get(f.path, len(rank)), f.valid is not False))
        whole = self._round.report._replace(files=tuple(files))
        report, rules = set_apart(whole)
        files = list(report.files)
        troubled = [file for file in files if file.findings or file.valid is not True]
        saved = next((file for file in files if file.path == self._saved), None)
        others = [file for file in troubled if file is not saved and file.findings]
        yield from self._news(columns)
        if saved:
            yield from _file(saved, "Just saved: ", columns)
        yield from _failures(whole, columns)
        for finding in (rule.finding for rule in rules[:_MOST_UNEVALUATED]):
            yield from _wrapped(None, f"{finding.file}:{finding.line} {finding.message}", columns, indent=2)
        if len(others) * 6 <= room:
            for file in others:
                yield from _file(file, "", columns)
            return
        yield None, ""
        for file in others:
            first = min(file.findings, key=lambda finding: finding.severity is not Severity.ERROR)
            yield None, f"{file.path}: {_status(file)}. Line {first.line}: {first.message}"

    def _news(self, columns: int) -> Iterator[Line]:
        if self._gone or self._removed:
            yield None, ""
        if self._gone:
            findings = [finding for each in self._gone.values() for finding in each]
            where = listing(list(self._gone), "and", 2)
            yield from _wrapped("good", f"Fixed: {counted(len(findings), 'error')} in {where}.", columns)
            for message in islice(dict.fromkeys(finding.message for finding in findings), _MOST_FIXED):
                yield "dim", f"  was: {message}"
        if self._removed:
            yield from _wrapped("dim", f"No longer here: {listing(self._removed, 'and', 2)}.", columns)


def _status(file: FileReport) -> str:
    totals = {"note" if s is Severity.INFO else s.value: file.total(s) for s in Severity}
    verdict = {True: ["valid"], False: [], None: ["no verdict"]}[file.valid]
    return ", ".join([*verdict, *(counted(number, noun) for noun, number in totals.items() if number)])


def _file(file: FileReport, label: str, columns: int) -> Iterator[Line]:
    yield None, ""
    style = {True: "good", False: "error", None: "warning"}[file.valid]
    yield from _wrapped(style, f"{label}{file.path}: {_status(file)}", columns)
    pairs = sorted(
        zip_longest(file.findings, file.excerpts), key=lambda p: p[0].severity is not Severity.ERROR
    )
    for finding, excerpt in pairs:
        place = f"{finding.line}:{finding.column}" if finding.file == file.path else finding.diagnostic.span
        words = f"{place} {finding.severity}: {finding.message} [{finding.rule}]"
        yield from _wrapped(None, words, columns, indent=2)
        if excerpt:
            yield from _source(finding, excerpt, columns)


def _source(finding: Finding, excerpt: Excerpt, columns: int) -> Iterator[Line]:
    before, after = plain(excerpt.text[: excerpt.caret]), excerpt.text[excerpt.caret :]
    if width(before) > columns // 2:
        before = _cut(before[::-1], columns // 3)[::-1]
    yield "dim", f"      {before}{after}"
    yield finding.severity, f"      {' ' * width(before)}{underline(finding, excerpt)}"


def _failures(report: Report, columns: int) -> Iterator[Line]:
    if reasons := failures(report):
        yield None, ""
    for line in reasons.splitlines():
        is_cause = line.startswith(" ")
        yield from _wrapped(
            None if is_cause else "warning", line.strip(), columns, indent=2 if is_cause else 0
        )


def _wrapped(style: str | None, words: str, columns: int, indent: int = 0) -> Iterator[Line]:
    words = plain(words)
    # textwrap counts characters, and some take two cells.
    room = columns if width(words) <= len(words) else columns // 2
    wrapper = textwrap.TextWrapper(
        max(room, 10), " " * indent, " " * (indent + 2), break_on_hyphens=False, max_lines=40
    )
    return ((style, line) for line in wrapper.wrap(words))


def _cut(line: str, columns: int) -> str:
    if width(line) <= columns:
        return line
    line = line[: columns * 2]
    while line and width(line) >= columns:
        line = line[:-1]
    return f"{line}…"

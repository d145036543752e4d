"""An open text's verdict in words: for the status bar, and as diagnostics where it would look clean."""

from collections.abc import Iterator, Sequence
from typing import Any

from lsprotocol import types

from teilint.assist.checking.review import Review
from teilint.display import shortened
from teilint.findings import Diagnostic, Severity, Span
from teilint.lsp.checking.subjects import CheckedFile
from teilint.lsp.diagnostics import diagnostic
from teilint.lsp.workspace import EditorWorkspace, OpenText
from teilint.phrasing import counted, listing
from teilint.resources import is_url

_WORST_FIRST = ("invalid", "none", "valid", "skipped")
_MOST_RELATED = 10


def status(text: OpenText, owners: Sequence[CheckedFile]) -> dict[str, Any]:
    """The verdict for the status bar.

    `owners` are the text itself, or the documents of which it is a part.
    """
    reviews = _reviews(owners)
    verdict = min((review.verdict for review in reviews.values()), key=_WORST_FIRST.index)
    includers = [shortened(path) for path in reviews if path != text.path]
    sentences = [f"Checked as part of {listing(includers, 'and', 3)}."] if includers else []
    findings = list(dict.fromkeys(each for review in reviews.values() for each in review.findings))
    if verdict != "skipped":
        sentences.append(_summary(verdict, findings, text.path))
    for review in reviews.values():
        sentences += [*_obstacles(text, review), *review.notes]
    schemas = [name for review in reviews.values() for name in review.schemas]
    detail = " ".join(dict.fromkeys(sentences))
    return {"verdict": verdict, "schemas": list(dict.fromkeys(schemas)), "detail": detail}


def remarks(text: OpenText, owners: Sequence[CheckedFile], editor: EditorWorkspace) -> list[types.Diagnostic]:
    """The diagnostics about the whole file, placed on its first line."""
    first_line, found = text.lines.range_of(Span(text.path, 1, 1, 1, 200)), []

    def add(severity: Severity, rule: str, message: str, related: Sequence[Diagnostic] = ()) -> None:
        found.append(diagnostic(first_line, severity, rule, message))
        shown = [each for each in related if not is_url(each.file)][:_MOST_RELATED]
        places = editor.locations(each.span for each in shown)
        pairs = zip(places, (each.message for each in shown), strict=True)
        found[-1].related_information = [types.DiagnosticRelatedInformation(*each) for each in pairs] or None

    for path, review in _reviews(owners).items():
        errors = _errors(review.findings)
        elsewhere = [each for each in errors if each.file != text.path]
        lead = "No verdict" if review.verdict == "none" else "Not fully checked"
        for cause in _obstacles(text, review):
            related = _errors(review.schema_findings) or elsewhere
            add(Severity.ERROR, "not-checked", f"{lead}. {cause}", related)
        if review.is_excluded:
            add(Severity.INFO, "not-checked", review.notes[0])
        if review.omitted:
            message = f"{review.omitted:,} more are not shown, past the limit `max_findings` of teilint.toml."
            add(Severity.INFO, "too-many-findings", f"Of the findings in {shortened(path)}, {message}")
        if (
            path == text.path
            and elsewhere
            and len(elsewhere) == len(errors)
            and not _blocking_finding(text, review)
        ):
            files = listing(list(dict.fromkeys(shortened(each.file) for each in elsewhere)), "and", 3)
            message = f"This is not valid, because of {counted(len(elsewhere), 'error')} in {files}."
            add(Severity.INFO, "errors-elsewhere", message, elsewhere)
    return found


def _reviews(owners: Sequence[CheckedFile]) -> dict[str, Review]:
    return {each.path: each.review for each in owners if each.review}


def _errors(findings: Sequence[Diagnostic]) -> list[Diagnostic]:
    return [each for each in findings if each.severity is Severity.ERROR]


def _blocking_finding(text: OpenText, review: Review) -> Diagnostic | None:
    """A finding in another file, because of which this one was not checked."""
    blockers = [each for each in review.findings if each.hides_the_rest]
    return blockers[0] if blockers and all(each.file != text.path for each in blockers) else None


def _obstacles(text: OpenText, review: Review) -> Iterator[str]:
    yield from review.not_checked
    if blocker := _blocking_finding(text, review):
        yield f"The check stops at line {blocker.line} of {shortened(blocker.file)}: {blocker.message}"


def _summary(verdict: str, findings: Sequence[Diagnostic], path: str) -> str:
    numbers = {kind: sum(each.severity == kind for each in findings) for kind in ("error", "warning")}
    amounts = [counted(number, kind) for kind, number in numbers.items() if number]
    others = sum(each.file != path and each.severity != "info" for each in findings)
    word = {"valid": "Valid", "invalid": "Not valid", "none": "No verdict"}[verdict]
    where = f", {others:,} of them in other files" if others else ""
    return f"{word}, with {listing(amounts, 'and')}{where}." if amounts else f"{word}."

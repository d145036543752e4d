from hypothesis import given
from hypothesis import strategies as st

from teilint.findings import Diagnostic, Excerpt, Finding, Message, Severity, Span
from teilint.findings.results import FileReport, Report
from teilint.reports.text.terminal import Styler, width
from teilint.watch.view import View
from teilint.watch.watcher import Round, fixed_errors


def invalid(path, *messages, line=1):
    findings = tuple(Finding("grammar", "r", Severity.ERROR, message, path, line) for message in messages)
    return FileReport(path, False, findings, excerpts=tuple(Excerpt(m, len(m) // 2) for m in messages))


def screen(*rounds, columns=80, rows=24):
    view = View("letters", Styler(colour=False))
    for files, news in rounds:
        view.update(Round(Report(tuple(files)), (), (), {}, (), {})._replace(**news), "")
    return view.lines(columns, rows)


def test_the_saved_file_comes_first_and_stays_while_the_rest_is_checked():
    files = [invalid(f"{number}.xml", f"Fault {number}.") for number in range(99)]
    news = {"saved": ("70.xml",), "gone": {"70.xml": files[0].findings}, "pending": 5}
    shown = "\n".join(screen((files, news), (files, {})))
    places = [
        shown.index(words) for words in ("99 invalid", "Fixed: 1 error", "Fault 70.", "1.xml", "and more")
    ]
    assert places == sorted(places)
    assert "Fixed" not in "".join(screen((files, news), (files, {}), (files, {})))


def test_waiting_files_are_neither_counted_nor_listed_as_failures():
    waiting = FileReport("b.xml", None, not_checked=("Waiting.",))
    lines = screen(([FileReport("a.xml", True), waiting], {"pending": 1, "waiting": {"b.xml"}}))
    assert lines[1:3] == ["1 file checked: 1 valid.", "Checking: 1 file to go…"]
    assert "b.xml" not in "".join(lines)


@given(
    st.lists(st.text("ab 漢\x1b\n\u0301", max_size=150), max_size=6), st.integers(1, 90), st.integers(1, 30)
)
def test_it_fits_any_terminal_and_passes_on_no_control_character(texts, columns, rows):
    files = [invalid(text, *texts)._replace(not_checked=(text,)) for text in texts]
    lines = screen((files, {"saved": tuple(texts)}), columns=columns, rows=rows)
    assert 0 < len(lines) <= rows
    assert all(width(line) <= columns and line.isprintable() for line in lines)


def test_an_error_is_not_mended_by_moving_or_by_going_unchecked():
    def repeating(first_line, *messages):
        repeated = Message("common.verbatim", {"text": "Repeated.", "first_line": first_line})
        finding = Finding.of(
            Diagnostic("grammar", "r", Severity.ERROR, repeated, Span("a.xml", first_line + 1))
        )
        return FileReport("a.xml", False, (finding, *invalid("a.xml", *messages, line=first_line).findings))

    old, new = repeating(3, "Twice.", "Twice."), repeating(9, "Twice.")
    assert [finding.message for finding in fixed_errors(old, new)] == ["Twice."]
    assert fixed_errors(old, FileReport("a.xml", None, not_checked=("No schema.",))) == ()
    assert fixed_errors(old, new._replace(omitted={"error": 1})) == ()

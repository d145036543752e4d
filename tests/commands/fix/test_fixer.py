"""Which fixes are tried together, and when a trial is given up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import odd, tei, write
from teilint.commands.check import check_paths
from teilint.commands.fix import fix_documents, fixer, trial
from teilint.commands.fix.trial import Proposal
from teilint.findings import Edit, Span, TeilintError
from teilint.session.options import Options
from teilint.session.session import Session

WRONG = tei("<p><Hi>a</Hi></p>")


@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(1, 12), st.integers(0, 3)), max_size=8))
def test_a_fix_waits_exactly_if_it_touches_an_earlier_one(ranges):
    spans = [Span(file, 1, start, 1, start + length) for file, start, length in ranges]
    expected = []
    for span in spans:
        if not any(
            s.file == span.file and s.column <= span.end_column and span.column <= s.end_column
            for s in expected
        ):
            expected.append(span)
    kept = fixer.without_overlaps(Proposal(None, frozenset([Edit(span, "")])) for span in spans)
    assert [edit.span for each in kept for edit in each.edits] == expected


@pytest.fixture
def fix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a.odd", odd())

    def run(text, progress=None):
        file, session = write(tmp_path / "a.xml", text), Session(Options(odd="a.odd"))
        report = check_paths(session, ["a.xml"], jobs=1)
        result = fix_documents(session, report, ["a.xml"], write=True, progress=progress)
        return file.read_text(), result.refused

    return run


def test_a_file_that_cannot_be_edited_is_refused_with_the_cause(fix, monkeypatch):
    def refuse(data, edits):
        raise TeilintError("Not in this encoding.")

    monkeypatch.setattr(trial, "rewritten", refuse)
    assert fix(WRONG) == (WRONG, {"a.xml": "Not in this encoding."})


def test_fixes_that_are_not_done_within_the_steps_are_dropped(fix, monkeypatch):
    nested = tei("<p><Hi><Hi>a</Hi></Hi></p>")
    assert fix(nested) == (nested.replace("Hi>", "hi>"), {})
    monkeypatch.setattr(fixer, "_MOST_STEPS", 0)
    assert fix(nested)[0] == nested


def test_progress_counts_both_passes(fix):
    steps = []
    fix(WRONG, lambda *step: steps.append(step))
    assert steps[:2] == [(1, 2), (2, 2)]

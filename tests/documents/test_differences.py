import difflib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.documents.differences import differences, line_edits, unified_diff
from teilint.documents.rewriting import rewritten

TEXTS = st.lists(st.sampled_from(["a", "b", "𐌰", "\n", "\r", "\r\n", "\u2028"]), max_size=12).map("".join)


@given(old=TEXTS, new=TEXTS)
def test_they_turn_the_old_text_into_the_new_and_divide_no_line_ending(old, new):
    result, limit = old, len(old)
    for start, end, text in reversed(differences(old, new)):
        assert start <= end <= limit
        assert all(old[at - 1 : at + 1] != "\r\n" for at in (start, end) if at)
        result, limit = result[:start] + text + result[end:], start
    assert result == new


def test_what_lies_between_two_changes_is_left():
    assert differences("a & b\nsame\n<Hi/>", "a &amp; b\nsame\nnew\n<hi/>")[0] == (3, 3, "amp;")


def test_lines_between_two_changes_keep_their_own_line_ends():
    edits = line_edits("a\nb\nc\nd\n", "a\nnew\nb\nc\nD\n")
    assert rewritten(b"a\nb\nc\r\nd\r\n", edits) == b"a\nnew\nb\nc\r\nD\r\n"


@pytest.mark.parametrize(
    "changes",
    [{0: "x\n"}, {29: ""}, {5: "x\n", 12: "y\n"}, {5: "x\n", 13: "y\n"}, {3: "x\ny\n", 4: "", 20: "z\n20\n"}],
)
def test_a_diff_has_the_usual_hunks(changes):
    old = "".join(f"{number}\n" for number in range(30))
    new = "".join(changes.get(number, f"{number}\n") for number in range(30))
    expected = "".join(difflib.unified_diff(old.splitlines(True), new.splitlines(True), "a", "a"))
    assert b"".join(unified_diff(b"a", old.encode(), new.encode())).decode() == expected


LINES = st.lists(st.sampled_from([b"a\n", b"b\n", b"c\r\n", b"\n"]), max_size=25)


@given(old=LINES, new=LINES)
def test_a_diff_turns_the_old_file_into_the_new(old, new):
    result, at = [], 0
    for line in list(unified_diff(b"a", b"".join(old), b"".join(new)))[2:]:
        if header := re.match(rb"@@ -(\d+),\d+ \+(\d+),", line):
            result += old[at : (at := int(header[1]) - 1)]
            assert len(result) + 1 == int(header[2])
            continue
        if not line.startswith(b"+"):
            assert line[1:] == old[at]
            at += 1
        if not line.startswith(b"-"):
            result.append(line[1:])
    assert result + old[at:] == new


def test_a_long_text_is_compared_finely():
    old = "".join(f"<l n='{number}'/>\n<lb/>\n" for number in range(20_000))
    found = differences(old, old.replace("<l n='1", "<pb/>\n<l n='1"))
    assert {(end - start, text) for start, end, text in found} == {(0, "<pb/>\n")}

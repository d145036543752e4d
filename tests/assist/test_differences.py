from hypothesis import given
from hypothesis import strategies as st

from teilint.assist.editing.differences import differences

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

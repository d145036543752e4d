import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.daemon import only_file, problem
from support import tei
from teilint.findings import TeilintError
from teilint.service.routes.editing import with_text

DECLARATION = '<?xml version="1.0" encoding="{}"?>'


def edit(daemon, data, **parts):
    return daemon.post("/edit", files={name: (name, part) for name, part in {"file": data, **parts}.items()})


@pytest.mark.parametrize(
    ("declared", "codec", "mark", "letters"),
    [
        ("UTF-8", "utf-8", "\ufeff", "\U0001d504é"),
        ("UTF-16", "utf-16-be", "\ufeff", "\U0001d504é"),
        ("ISO-8859-1", "latin-1", "", "é\x85"),
        ("Shift_JIS", "shift_jis", "", "源氏"),
    ],
)
def test_a_fix_changes_only_its_own_bytes(daemon, declared, codec, mark, letters):
    text = (
        mark
        + DECLARATION.format(declared)
        + tei(f"<p>{letters}<Emph>\r{letters}</Emph></p>").replace("\n", "\r\n")
    )
    (finding,) = only_file(daemon.check(text.encode(codec), name="letters/a.xml"))["findings"]
    answer = edit(daemon, text.encode(codec), edits=json.dumps(finding["fixes"][0]["edits"]))
    assert answer.content == text.replace("Emph>", "emph>").encode(codec)


@pytest.mark.parametrize("declared", ["UTF-16", "US-ASCII", "ISO-8859-1", "nonesuch"])
def test_the_fix_of_a_false_declaration_leaves_the_text_alone(daemon, declared):
    text = DECLARATION + tei("<p>é</p>")
    (finding,) = only_file(daemon.check(text.format(declared).encode(), name="letters/a.xml"))["findings"]
    answer = edit(daemon, text.format(declared).encode(), edits=json.dumps(finding["fixes"][0]["edits"]))
    assert answer.content == text.format("UTF-8").encode()


@pytest.mark.parametrize(
    ("old", "typed", "expected"),
    [
        (b"<a>\r\n<b/>\n<c/>\r</a>", "<A>\n<b/>\n<c/>\n</A>", b"<A>\r\n<b/>\n<c/>\r</A>"),
        (b"\xef\xbb\xbf<a>\r\n</a>", "<a>\n<b/>\n</a>\n", b"\xef\xbb\xbf<a>\r\n<b/>\r\n</a>\r\n"),
        (
            b'<?xml version="1.0" encoding="latin1"?>\r\n<a>\xe9</a>',
            '<?xml version="1.0" encoding="latin1"?>\n<a>éèж</a>',
            b'<?xml version="1.0" encoding="latin1"?>\r\n<a>\xe9\xe8&#1078;</a>',
        ),
        (
            b'<?xml version="1.0" encoding="latin1"?>\r\n<a>\xe9</a>',
            '<?xml version="1.0" encoding="UTF-8"?>\n<a>éж</a>',
            '<?xml version="1.0" encoding="UTF-8"?>\r\n<a>éж</a>'.encode(),
        ),
        (b'<?xml version="1.0" encoding="latin1"?><a>\xe9</a>', "<a>é</a>", "<a>é</a>".encode()),
        (
            "\ufeff<a>é</a>".encode(),
            '<?xml version="1.0" encoding="latin1"?><a>é</a>',
            b'<?xml version="1.0" encoding="latin1"?><a>\xe9</a>',
        ),
        (
            '\ufeff<?xml version="1.0" encoding="UTF-16"?><a/>'.encode("utf-16-be"),
            "<a/>",
            b"\xfe\xff\0<\0a\0/\0>",
        ),
    ],
)
def test_typed_text_is_written_as_the_file_was_or_as_it_now_declares(old, typed, expected):
    assert with_text(old, typed.encode()) == expected


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.text("ab\n\U0001d504", max_size=12), st.text("ab\n\U0001d504", max_size=12))
def test_any_typing_gives_what_was_typed(old, new):
    def saved(text):
        return f"<a>\n{text}".replace("\n", "\r\n").encode()

    assert with_text(saved(old), f"<a>\n{new}".encode()) == saved(new)


def test_an_unknown_encoding_is_not_declared():
    with pytest.raises(TeilintError, match="nonesuch"):
        with_text(b"<a/>", (DECLARATION.format("nonesuch") + "<a/>").encode())


def test_refusals(daemon):
    one = {"line": 1, "column": 2, "end_line": 1, "end_column": 3, "text": "b"}
    slips = [{"line": 0}, {"end_line": 2}, {"end_column": 6}, {"column": 4}, {"text": 1}, {"column": 1.0}]
    for edits in (
        "",
        "{",
        "[1]",
        "[{}]",
        json.dumps([one, one]),
        *(json.dumps([one | slip]) for slip in slips),
    ):
        assert "inside the file" in problem(edit(daemon, b"<a/>", edits=edits), 400)["detail"]
    assert '"edits" or "text"' in problem(edit(daemon, b"<a/>"), 400)["detail"]
    assert "UTF-8" in problem(edit(daemon, b"<a/>", text=b"\xff"), 400)["detail"]
    assert problem(edit(daemon, b"<a>\xff</a>", text="<a/>"), 422)["code"] == "uneditable"

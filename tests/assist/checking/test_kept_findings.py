import pytest

from teilint.assist.checking.kept_findings import TextChange
from teilint.findings import Edit, Span


@pytest.mark.parametrize(
    ("replaced", "text", "expected"),
    [
        ((2, 5, 2, 5), "<", (2, 6, 2, 10)),
        ((2, 9, 2, 9), "<", (2, 5, 2, 9)),
        ((2, 7, 2, 7), "<", (2, 5, 2, 10)),
        ((2, 8, 2, 9), "", (2, 5, 2, 8)),
        ((1, 1, 2, 2), "a\r\n\rb", (3, 5, 3, 9)),
        ((2, 5, 2, 9), "", None),
        ((1, 1, 3, 1), "new", None),
    ],
)
def test_a_span_follows_its_text(replaced, text, expected):
    moved = TextChange("a", [Edit(Span("a", *replaced), text)]).moved(Span("a", 2, 5, 2, 9))
    assert moved == (expected and Span("a", *expected))

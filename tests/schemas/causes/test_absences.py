import re

import pytest

import teilint
from editing import edited
from support import odd, tei, write

DOCUMENT = tei("<p><hi>very</hi></p>")
WITHOUT_HI = '<moduleRef key="core" include="p title"/>'
OTHERS = "tei header textstructure"


def finding(folder, text, document=DOCUMENT):
    (found,) = teilint.load_schema(write(folder / "test.odd", text)).validate(document.encode()).findings
    return found


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (odd(WITHOUT_HI, OTHERS), "of the module core, which your ODD leaves out."),
        (
            odd('<elementSpec ident="hi" mode="change"><classes mode="replace"/></elementSpec>'),
            "no element of this schema may contain it",
        ),
        (
            odd('<elementSpec ident="hi" mode="delete"/>'),
            "which your ODD deletes. To use it, remove its deletion at .*test.odd:3",
        ),
        (
            odd(f'{WITHOUT_HI}\n<elementSpec ident="hi" mode="delete"/>', OTHERS),
            "which your ODD deletes. To use it, add hi .*:3 and remove its deletion at .*test.odd:4",
        ),
        (
            odd(f'{WITHOUT_HI}<elementSpec ident="core"/><elementSpec ident="core" mode="delete"/>', OTHERS),
            "leaves out",
        ),
        (odd(f'{WITHOUT_HI}<elementSpec ident="hi" ns="urn:x"/>', OTHERS), "leaves out"),
        (
            odd('<elementSpec ident="hi" mode="change"><altIdent>marked</altIdent></elementSpec>'),
            "renames it to <marked>.",
        ),
    ],
    ids=[
        "left out",
        "unreachable",
        "deleted",
        "deleted and left out",
        "named as its module",
        "namesake",
        "renamed",
    ],
)
def test_the_reason_is_the_real_one(tmp_path, text, words):
    message = finding(tmp_path, text).message
    assert re.search(words, message)
    assert ("leaves out" in message) == ("leaves out" in words)


def test_an_addition_that_nothing_contains(tmp_path):
    message = finding(tmp_path, odd('<elementSpec ident="tea"/>'), tei("<p><tea/></p>")).message
    assert "no element of this schema may contain it" in message


def test_a_renaming_is_offered_as_a_fix(tmp_path):
    text = odd('<elementSpec ident="hi" mode="change"><altIdent>marked</altIdent></elementSpec>')
    (fix,) = finding(tmp_path, text).fixes
    assert (edited(DOCUMENT, fix.edits), fix.safe) == (tei("<p><marked>very</marked></p>"), False)


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        ('<moduleRef key="core"/>', "builds on base.odd, which does not have it"),
        (WITHOUT_HI, "test.odd:3 and add hi to the include list"),
    ],
)
def test_what_a_parent_left_out_comes_back_as_advised(tmp_path, selection, words):
    write(tmp_path / "base.odd", odd(WITHOUT_HI, OTHERS))
    message = finding(tmp_path, odd(selection, OTHERS, "base.odd")).message
    assert words in message
    advised = message[message.index("<elementRef") : message.index("/>") + 2]
    fixed = write(tmp_path / "fixed.odd", odd(selection + advised, OTHERS, "base.odd"))
    assert teilint.load_schema(fixed).validate(DOCUMENT.encode()).valid

import re
from collections import Counter

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from editing import edited
from grammars import check, validator
from teilint.namespaces import XINCLUDE

LETTER = validator("""
default namespace = "urn:l"
start = element letter { attribute xml:id { xsd:ID }, head, para+, element signed { "Alice" | "Dinah" } }
head = element head { element title { text }, (element author { text } | element editor { text }) }
para = element para {
  attribute kind { "prose" | "verse" }, attribute rend { list { ("bold" | "italic")+ } }?,
  attribute next { xsd:IDREFS }?, attribute draft { xsd:boolean }?, (text | element persName { text })*
}
""")
VALID = """<letter xmlns="urn:l" xml:id="first">
  <head>
    <title>Tea</title>
    <author>Carroll</author>
  </head>
  <para kind='prose' rend="bold italic" draft="true">Dear <persName>Hatter</persName> &amp; é</para>
  <para next="first" kind="verse"/>
  <signed>Alice</signed>
</letter>"""
WORDS = (
    "letter head title author para persName signed kind rend next draft prose verse bold italic true Alice"
)
CUTS = [
    r' xmlns="urn:l"',
    r' kind="verse"',
    r"<title>.*",
    r"<author>.*",
    r"(?s)<head>.*</head>",
    r"<signed>.*",
]


def mistakes(text):
    return Counter((each.rule, str(each.wording.identity())) for each in check(LETTER, text))


@st.composite
def damaged(draw):
    text = VALID
    for word in draw(st.lists(st.sampled_from(WORDS.split()), max_size=3, unique=True)):
        slips = [
            word.upper(),
            word.swapcase(),
            word + word[-1],
            word[1] + word[0] + word[2:],
            "zz" + word[::-1],
        ]
        text = re.sub(rf"\b{word}\b", draw(st.sampled_from(slips)), text)
    for cut in draw(st.lists(st.sampled_from(CUTS), max_size=2)):
        text = re.sub(cut, "", text)
    return text


@settings(max_examples=80)
@given(damaged())
def test_each_fix_removes_its_finding(text):
    found, before = check(LETTER, text), mistakes(text)
    assume(any(each.fixes for each in found))
    for finding in found:
        mistake = (finding.rule, str(finding.wording.identity()))
        for fix in finding.fixes:
            mended = edited(text, fix.edits)
            assert mistakes(mended)[mistake] < before[mistake], fix.title
            if fix.safe:
                assert mended.casefold().replace(' xmlns="urn:l"', "") == text.casefold().replace(
                    ' xmlns="urn:l"', ""
                )


@pytest.mark.parametrize(
    ("right", "wrong", "safe"),
    [
        ("persName", "persname", True),
        ("persName", "presName", False),
        ("letter", "Letter", True),
        ("rend=", "Rend=", True),
        ("rend=", "rnd=", False),
        ("xml:id", "id", False),
        ("prose", "Prose", True),
        ("prose", "porse", False),
        ("bold italic", "Bold ITALIC", True),
        ("italic", "italics", False),
        ("true", "True", True),
        ("Alice", "alice", False),
        ('next="first"', 'next="First"', False),
        ("<title>Tea</title>", "<titel>Tea</titel>", False),
    ],
)
def test_a_slip_is_undone(right, wrong, safe):
    text = VALID.replace(right, wrong)
    finding = check(LETTER, text)[0]
    assert (edited(text, finding.fixes[0].edits), finding.fixes[0].safe) == (VALID, safe)


def fixes(schema, text):
    return [(edited(text, fix.edits), fix.safe) for each in check(schema, text) for fix in each.fixes]


@pytest.mark.parametrize(
    ("schema", "text", "expected"),
    [
        ('default namespace = "urn:l" element r { empty }', "<r/>", [('<r xmlns="urn:l"/>', True)]),
        (
            'default namespace = "urn:l" element r { empty }',
            '<r xmlns="u:"/>',
            [('<r xmlns="urn:l"/>', False)],
        ),
        (
            'default namespace = "urn:l" element r { element a { empty } }',
            '<r xmlns="urn:l" xmlns:x="urn:x"><x:a></x:a></r>',
            [('<r xmlns="urn:l" xmlns:x="urn:x"><a></a></r>', False)],
        ),
        (
            "element r { empty }",
            '<r xmlns:xi="urn:old"><xi:include/></r>',
            [(f'<r xmlns:xi="{XINCLUDE}"><xi:include/></r>', False)],
        ),
        ("element r { empty }", '<r n="1"/>', [("<r/>", False)]),
        ('element r { attribute n { "a" | "b" } }', "<r/>", [('<r n="a"/>', False), ('<r n="b"/>', False)]),
        ("element r { attribute a { xsd:date }, attribute b { text } }", "<r/>", [('<r a="" b=""/>', False)]),
        (
            "element r { (element a { empty }, element d { empty }) "
            "| (element b { empty }, element c { empty }) }",
            "<r/>",
            [("<r><a/><d/></r>", False), ("<r><b/><c/></r>", False)],
        ),
        ("element r { element a { empty }, element b { empty } }", "<r><b/><a/></r>", []),
    ],
)
def test_the_fixes_on_offer(schema, text, expected):
    assert fixes(schema, text) == expected


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("(element ab { empty } | element AB { empty })?", "<r><Ab/></r>"),
        ("element ab { empty }", "<r><Ab/><ab/></r>"),
        ("element c { empty }, element ab { empty }?", "<r><Ab/></r>"),
        ("attribute ab { text }?", '<r Ab="1" AB="2"/>'),
        ("attribute ab { xsd:integer }?", '<r Ab="x"/>'),
        ("(attribute ab { text } | attribute c { text })", '<r Ab="" c=""/>'),
        ("element a { attribute id { xsd:ID }? }*", '<r><a ID="x"/><a id="x"/></r>'),
        ('attribute n { "ab" | "AB" }', '<r n="Ab"/>'),
        ('attribute n { list { "ab"+ } }', '<r n="Ab ab"/>'),
    ],
)
def test_letter_case_is_not_safe_to_mend_with_a_second_reading_or_a_collision(content, text):
    assert {safe for _, safe in fixes(f"element r {{ {content} }}", text)} == {False}

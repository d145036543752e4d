"""The samples do what they say, by teilint and by Jing."""

import json
import re

import pytest
from lxml import etree

from support import SAMPLES, jing, needs_jing, tei, teilint, write

ALICE_ODD, READING_ODD = SAMPLES / "alice.odd", SAMPLES / "reading.odd"
ALICE, BROKEN = SAMPLES / "alice.xml", SAMPLES / "alice-broken.xml"

# In document order: what is written, its fixing, who finds it, and words that the message must have.
MISTAKES = [
    ('when="11/1865"', 'when="1865-11"', "grammar", ["when", "11/1865"]),
    ('<hi rend="italic">Mad</hi>', "Mad", "grammar", ["<hi>", "core"]),
    ('"imaginary"', '"fantastic"', "grammar", ["imaginary", "realistic", "mythological", "fantastic"]),
    ("<persname>Hatter</persname>", "<persName>Hatter</persName>", "grammar", ["<persname>", "<persName>"]),
    ('"fantastic">Dormouse', '"fantastic" ref="#dormouse">Dormouse', "schematron", ["Dormouse", "@ref"]),
    ("<q>", '<q who="#alice">', "grammar", ["<q>", "who"]),
]


def line_of(written):
    text = BROKEN.read_text(encoding="utf-8")
    return text.count("\n", 0, text.index(written)) + 1


def check(odd, *documents):
    done = teilint("check", "--odd", odd, "--format", "json", *documents)
    assert done.returncode in (0, 1), done.stderr
    return done.returncode, json.loads(done.stdout)["files"]


def compiled(odd, folder):
    done = teilint("compile", odd, "--rng", folder / "grammar.rng")
    assert done.returncode == 0, done.stderr
    return folder / "grammar.rng"


@pytest.fixture
def reading_texts(tmp_path):
    """A text that reading.odd accepts, then valid TEI that it refuses."""
    bodies = [
        '<div type="poem"><lg><l>A <hi rend="italic">short</hi> line</l></lg></div>',
        "<div><p>No type.</p></div>",
        '<p><hi rend="gothic">Not in the list.</hi></p>',
        '<p cert="low">A deleted attribute.</p>',
        "<p><emph>Not selected.</emph></p>",
    ]
    return [write(tmp_path / f"text{n}.xml", tei(body)) for n, body in enumerate(bodies)]


def test_alice_is_valid_with_nothing_to_remark():
    status, [report] = check(ALICE_ODD, ALICE)
    assert (status, report["valid"], report["findings"]) == (0, True, [])
    assert report["schema"]["tei"] == "starter"


def test_each_mistake_is_reported_once_on_its_line():
    status, [report] = check(ALICE_ODD, BROKEN)
    assert (status, report["valid"]) == (1, False)
    findings = sorted(report["findings"], key=lambda finding: finding["line"])
    assert [(f["line"], f["source"], f["severity"]) for f in findings] == [
        (line_of(written), source, "error") for written, _, source, _ in MISTAKES
    ]
    for finding, (*_, words) in zip(findings, MISTAKES, strict=True):
        assert all(word in finding["message"] for word in words), finding["message"]


def test_mending_the_mistakes_makes_the_page_valid(tmp_path):
    text = BROKEN.read_text(encoding="utf-8")
    for written, mended, *_ in MISTAKES:
        text = text.replace(written, mended)
    status, [report] = check(ALICE_ODD, write(tmp_path / "mended.xml", text))
    assert (status, report["findings"]) == (0, [])


def test_the_examples_in_the_odd_are_valid(tmp_path):
    examples = "http://www.tei-c.org/ns/Examples"
    bodies = [
        etree.tostring(example, encoding="unicode").replace(examples, "http://www.tei-c.org/ns/1.0")
        for example in etree.parse(ALICE_ODD).iterfind(f".//{{{examples}}}egXML/*")
    ]
    _, reports = check(ALICE_ODD, *(write(tmp_path / f"{n}.xml", tei(b)) for n, b in enumerate(bodies)))
    assert [report["findings"] for report in reports] == [[], []]


@pytest.mark.parametrize("page", [ALICE, BROKEN], ids=lambda page: page.name)
def test_pages_name_their_odd_and_every_pointer_has_a_target(page):
    tree = etree.parse(page)
    assert [model.get("href") for model in tree.xpath("/processing-instruction('xml-model')")] == [
        "alice.odd"
    ]
    pointers = {word[1:] for value in tree.xpath("//@*") for word in value.split() if word.startswith("#")}
    assert pointers
    assert pointers <= set(tree.xpath("//@xml:id"))


def test_the_reading_odd_narrows_tei(reading_texts):
    _, reports = check(READING_ODD, *reading_texts)
    assert [report["valid"] for report in reports] == [True, False, False, False, False]


@needs_jing
def test_jing_agrees_on_the_alice_pages(tmp_path):
    complaints = jing(compiled(ALICE_ODD, tmp_path), ALICE, BROKEN)
    places = {(name, int(line)) for name, line in re.findall(r"([\w-]+\.\w+):(\d+):\d+: ", complaints)}
    assert places == {
        (BROKEN.name, line_of(written)) for written, _, source, _ in MISTAKES if source == "grammar"
    }


@needs_jing
def test_jing_agrees_on_the_reading_texts(tmp_path, reading_texts):
    complaints = jing(compiled(READING_ODD, tmp_path), *reading_texts)
    assert [text.name not in complaints for text in reading_texts] == [True, False, False, False, False]

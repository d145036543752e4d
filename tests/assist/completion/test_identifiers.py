import pytest

from pointing import ANY_TEI, XI, in_tei, prefix
from support import write
from teilint.assist.completion.identifiers import PointerFinder
from teilint.assist.editing.buffers import Cursor
from teilint.assist.navigation.labels import label_at
from teilint.project.walk import Target
from teilint.resources.files.overlay import Overlay
from teilint.session.options import Options
from teilint.session.session import Session

PEOPLE = """<listPerson xmlns="http://www.tei-c.org/ns/1.0">
<person xml:id="p_ann"><persName><forename>Ann</forename><surname>Lee</surname></persName></person>
<!-- <person xml:id="p_gone"/> --><person xml:id="p_7"><persName>Bo &amp; Co</persName></person>
</listPerson>"""


@pytest.fixture
def offered(tmp_path):
    files, identifiers = Overlay(), PointerFinder()
    session = Session(Options(), files)
    write(tmp_path / "people.xml", PEOPLE)

    def offered(text, typed="", **options):
        path = str(tmp_path / "letter.xml")
        cursor = Cursor(path, text, text.index("|") if "|" in text else len(text))
        found = identifiers.pointers(session.project(path), cursor, typed, **options)
        offered.complete = found.complete
        return {each.written: each.label for each in found.pointers}

    offered.buffers = files
    return offered


def test_a_text_that_is_not_well_formed_has_its_identifiers_on_both_sides_of_the_cursor(offered):
    text = """<TEI><p xml:id="a">One xml:id="text"</p><name ref="|
        <![CDATA[<p xml:id="quoted"/>]]><pb n="3 > 2" xml:id = 'b'/>"""
    assert offered(text) == {"#a": 'One xml:id="text"', "#b": "3 > 2"}


def test_shared_identifiers_follow_unsaved_changes(offered, tmp_path):
    write(tmp_path / "teilint.toml", 'shared_ids = ["people.xml"]')
    assert offered("<TEI>") == {"#p_ann": "Ann Lee", "#p_7": "Bo & Co"}
    offered.buffers.put(str(tmp_path / "people.xml"), b'<listPerson><person xml:id="cy"><name>Cy</name')
    assert offered("<TEI>") == {"#cy": "Cy"}


@pytest.mark.parametrize(
    ("match", "replacement", "expected"),
    [
        ("(.+)", "people.xml#$1", ["psn:p_ann", "psn:p_7"]),
        (".+", "people.xml#$0", ["psn:p_ann", "psn:p_7"]),
        ("([a-z]+)", "people.xml#p_$1", ["psn:ann"]),
        (r"^no\.(\d+)$", "people.xml#p_$1", ["psn:no.7"]),
        ("psn:(.+)", "people.xml#p_$1", ["psn:ann", "psn:7"]),
        ("([a-z])/([a-z]+)", "people.xml#$1_$2", ["psn:p/ann"]),
        ("her", "people.xml#p_ann", ["psn:her"]),
        ("(.+)", "https://example.org/people.xml#$1", []),
        ("(.+", "people.xml#$1", []),
    ],
)
def test_a_prefix_gives_the_pointers_that_check_accepts(offered, tmp_path, match, replacement, expected):
    definition = prefix("psn", match, replacement)
    assert list(offered(f"<TEI>{definition}")) == expected
    text = in_tei(f'{definition}<p corresp="{" ".join(expected)}"/>')
    options = Options(schemas=(str(write(tmp_path / "any.rng", ANY_TEI)),))
    report = Session(options).check(Target(str(write(tmp_path / "letter.xml", text)))).report
    assert (report.valid, report.findings) == (True, ())


def test_each_text_of_a_corpus_has_its_own_prefixes(offered):
    first, second = prefix("psn", "(ann)", "people.xml#p_$1"), prefix("psn", "(7)", "people.xml#p_$1")
    assert list(offered(f"<teiCorpus><TEI>{first}</TEI><TEI>{second}|</TEI>")) == ["psn:7"]
    assert list(offered(f"<teiCorpus><TEI>{first}|</TEI><TEI>{second}</TEI>")) == ["psn:ann"]


def test_a_fragment_has_what_its_whole_defines_and_includes(offered, tmp_path):
    includes = '<xi:include href="people.xml" xpointer="p_7"/><xi:include href="letter.xml"/>'
    whole = write(tmp_path / "book.xml", f'<TEI {XI} xml:id="book">{prefix("my", "(b.+)", "#$1")}{includes}')
    assert list(offered('<div xml:id="d"/>', whole=str(whole))) == ["#d", "#book", "#p_7", "my:book"]


def test_what_is_typed_is_sought_in_pointers_and_in_names(offered):
    text = f'<TEI xml:id="lee1"/>{prefix("psn", "(.+)", "people.xml#$1")}'
    assert list(offered(text, "lee")) == ["#lee1", "psn:p_ann"]
    assert list(offered(text, "#lee")) == ["#lee1"]
    assert list(offered(text, "psn:bo")) == ["psn:p_7"]
    assert list(offered(text, "people.xml#")) == ["people.xml#p_ann", "people.xml#p_7"]


def test_a_long_list_is_cut_and_says_so(offered):
    text = "".join(f'<w xml:id="w{number}"/>' for number in range(30))
    assert (len(offered(text, most=11)), offered.complete) == (11, False)
    assert (len(offered(text, "#w2", most=11)), offered.complete) == (11, True)


@pytest.mark.parametrize(
    ("element", "label"),
    [
        ('<place><idno>7</idno><placeName n="1"/><placeName>K&#246;ln</placeName></place>', "Köln"),
        ("<div>\n<pb/><head>Act <hi>I</hi>I<note>Lost.</note></head><p>Text</p></div>", "Act II"),
        ('<p>To <name>Ann</name>, my da\n<lb break="no"/>ughter</p>', "To Ann, my daughter"),
        ("<t:role>Lear</t:role>", "Lear"),
        (f"<p>{'word ' * 900}</p>", f"{'word ' * 11}word…"),
    ],
)
def test_labels(element, label):
    assert label_at(f"<a>{element}<name>Next</name>", 3) == label

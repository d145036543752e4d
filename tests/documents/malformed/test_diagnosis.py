import pickle
from xml.parsers import expat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from teilint.documents import NotWellFormed, parse
from teilint.resources import NO_FILES, Resolver, Resource

CASES = [
    ("", "empty-file", 1, 1, "empty"),
    ("\ufeff \n", "empty-file", 1, 1, "empty"),
    ('\n<?xml version="1.0"?><a/>', "misplaced-declaration", 2, 1, "Delete the blank line"),
    ('<!--c--><?xml version="1.0"?><a/>', "misplaced-declaration", 1, 9, "very start"),
    ("<a>\né&nbsp;</a>", "undeclared-entity", 2, 2, "&#160;"),
    ("<a>&ampp;</a>", "undeclared-entity", 1, 4, "Did you mean &amp;?"),
    ("<a>Tom & Jerry</a>", "bare-ampersand", 1, 8, "&amp;"),
    ('<a href="?a=1&b=2"/>', "bare-ampersand", 1, 14, "&amp;"),
    ("<a>\n<<<<<<< HEAD\nx\n=======\ny\n>>>>>>> b\n</a>", "conflict-marker", 2, 1, "Git conflict"),
    ("<!DOCTYPE a [\n<<<<<<< HEAD\n]><a/>", "conflict-marker", 2, 1, "Git conflict"),
    ("<a>\n<p>\n<hi>\n</p></a>", "mismatched-tag", 4, 1, "<hi>, opened on line 3"),
    ("<a>\n<p>\n</P></a>", "mismatched-tag", 3, 1, "does not match <p>, opened on line 2"),
    ("<a/></a>", "mismatched-tag", 1, 5, "no start tag"),
    ("<a>\n<p>cut\n\n", "unclosed-element", 2, 1, "<p> is never closed"),
    ("<a><xi:include/></a>", "undeclared-prefix", 1, 4, 'xmlns:xi="http://www.w3.org/2001/XInclude"'),
    ('<a><b xmlns:x="u"/>\n<b x:n="1"/></a>', "undeclared-prefix", 2, 4, '"x"'),
    ('<a><x:b/><c xml:space="warned"/></a>', "undeclared-prefix", 1, 4, '"x"'),
    ('<a><b xmlns:x="u">\n<x:c/>&</b></a>', "bare-ampersand", 2, 7, "&amp;"),
    ('<a n="1"\n n="2"\n\n/>', "repeated-attribute", 2, 2, "@n twice"),
    ('<a xmlns:x="u" xmlns:y="u" x:n="" y:n=""/>', "repeated-attribute", 1, 35, "two prefixes"),
    ("<a>1 < 2</a>", "bare-less-than", 1, 6, "&lt;"),
    ("<a>\x0b</a>", "forbidden-character", 1, 4, "U+000B"),
    ("<a>&#0;</a>", "forbidden-character", 1, 4, "&#0;"),
    ("<a n=“1”/>", "not-well-formed", 1, 6, "straight quotes"),
    ('<a n="1>\n<b/></a>', "not-well-formed", 1, 6, "lacks its closing"),
    ('<a n="1"m="2"/>', "not-well-formed", 1, 9, "space is missing"),
    ("<a checked/>", "not-well-formed", 1, 4, "has no value"),
    ("<a><b\n</a>", "not-well-formed", 1, 4, "not finished"),
    ("<a><!-- a -- b --></a>", "not-well-formed", 1, 11, '"--"'),
    ("<a><!-- <b>\n</a>\n", "not-well-formed", 1, 4, "comment is never closed"),
    ("<a>]]></a>", "not-well-formed", 1, 4, "]]&gt;"),
    ("<a/>\n<b/>", "not-well-formed", 2, 1, "only one root"),
    ("<a/>\n x", "not-well-formed", 2, 2, "after the end of <a>"),
    ("%PDF-1.4", "not-well-formed", 1, 1, "before the first element"),
    ("<!-- only -->", "not-well-formed", 1, 1, "no element"),
    ('<?xml encoding="UTF-8"?><a/>', "not-well-formed", 1, 1, "declaration is malformed"),
    ('<?xml version="1.0" encoding=none?><a/>', "not-well-formed", 1, 1, 'encoding="UTF-8"'),
    ('<a xmln:x="u"/>', "undeclared-prefix", 1, 4, 'Did you mean "xmlns"?'),
    ('<a xmlns:xml="u"/>', "not-well-formed", 1, 17, "xml namespace prefix"),
    ("<!DOCTYPE a [<!ENTITY e>]><a/>", "doctype", 1, 24, "malformed"),
    ("<a>" + "\n" * 70_000 + "</b>", "mismatched-tag", 70_001, 1, "line 1"),
]


@pytest.mark.parametrize(
    ("text", "rule", "line", "column", "words"), CASES, ids=lambda value: str(value)[:20]
)
def test_the_cause_is_named_at_its_place(refusal, text, rule, line, column, words):
    finding = refusal(text)
    assert (finding.rule, finding.line, finding.column) == (rule, line, column)
    assert words in finding.message


@pytest.mark.parametrize(
    "text",
    [
        '<a xml:id="1 2"><b xml:id="1 2"/></a>',
        '<a xmlns="http://example.org/é ü"><!--\n<<<<<<< HEAD\n--></a>',
        '<?xml version="1.1"?><a xml:space="x" xml:lang="?"/>',
    ],
)
def test_what_is_for_the_grammar_to_judge_is_parsed(load, text):
    assert load(text).root.tag.endswith("a")


def test_the_failure_carries_its_line_to_another_process(load):
    with pytest.raises(NotWellFormed) as caught:
        load("<a>\nx & y</a>")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.source_line(error.findings[0].file, 2) == "x & y</a>"


SEEDS = [
    '<!--c--><a xmlns="u" xmlns:x="v" b=\'1>\'>t &amp;\n&#233;<x:b x:c="d"/>\n'
    '<![CDATA[<x>]]><p\nn="2">é</p></a>\n',
    "<!DOCTYPE a [<!ENTITY e \"v<b n='&f;'>&f;</b>\"><!ENTITY f 'q\"&#38;#60; r'><!-- ] -->"
    '<!ATTLIST b d CDATA "x&f;" t NMTOKENS #IMPLIED>]>\n'
    '<a xmlns="u" k="&f;">&e;<b t=" a  &f; "/><!--&e;--></a>',
]
SLIPS = [*"<>&;\"'/=!?-[] \n#x\x01", "", "&e;", "</a>", "<a>", "<!--", "]]>", "<b/>"]


def as_expat_reads(data):
    parser, tags, text = expat.ParserCreate(namespace_separator="}"), [], []
    parser.StartElementHandler = lambda *tag: tags.append(tag)
    parser.CharacterDataHandler = text.append
    try:
        parser.Parse(data, True)
    except expat.ExpatError:
        return None
    return tags, "".join(text)


@settings(max_examples=1500)
@given(st.sampled_from(SEEDS), st.integers(0, 200), st.integers(0, 3), st.sampled_from(SLIPS))
def test_verdict_and_content_agree_with_expat(seed, at, length, slip):
    at %= len(seed)
    data = (seed[:at] + slip + seed[at + length :]).encode()
    try:
        root = parse(Resource("memory", data), Resolver(NO_FILES)).root
    except NotWellFormed as error:
        assert as_expat_reads(data) is None
        assert "This is not well-formed XML" not in error.message
    else:
        tags = [(e.tag.lstrip("{"), {k.lstrip("{"): v for k, v in e.items()}) for e in root.iter("*")]
        assert (tags, root.xpath("string()")) == as_expat_reads(data)

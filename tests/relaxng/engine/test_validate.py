import pytest

from grammars import check, rng, validator
from teilint.documents import parse
from teilint.relaxng.engine import validate
from teilint.resources import Resolver, Resource

BOOK = """
default namespace = "urn:book"
namespace x = "urn:x"
start = element book { head, chapter+ }
head = element head { element title { text }, element author { text }, element year { xsd:gYear }? }
chapter = element chapter {
  attribute xml:id { xsd:ID }?, attribute next { xsd:IDREFS }?, attribute kind { "prose" | "verse" },
  (attribute n { xsd:positiveInteger } | attribute label { text })?,
  attribute x:size { list { xsd:decimal, xsd:decimal } }?, para*
}
para = element para { (text | element persName { text } | element lb { empty })* }
"""
HEAD = "<head><title/><author/></head>"


def book(body, head=HEAD):
    return f'<book xmlns="urn:book" xmlns:x="urn:x">\n{head}\n{body}\n</book>'


def chapter(content="", attributes='kind="prose"'):
    return f"<chapter {attributes}>{content}</chapter>"


@pytest.mark.parametrize(
    ("document", "rule", "place", "words"),
    [
        (
            book(chapter("<para><persname/></para>")),
            "element-not-allowed",
            (3, 29),
            "Did you mean <persName>?",
        ),
        (book(chapter("<persName/>")), "element-not-allowed", (3, 23), "can go inside <para>"),
        (
            book(chapter('<para xmlns=""><lb/></para>')),
            "element-not-allowed",
            (3, 23),
            "<para> in no namespace is not allowed",
        ),
        (
            book(chapter("<table><row><cell/></row></table>")),
            "element-not-allowed",
            (3, 23),
            "no such element",
        ),
        (book(chapter() + HEAD), "element-not-allowed", (3, 33), "in <book>. It comes after <chapter>."),
        (book(chapter(), head=""), "element-missing", (3, 1), "<head> must come before it"),
        (book(chapter(), "<head/>"), "element-missing", (2, 1), "Add <title> and <author>"),
        (book(chapter(), "<head><author/><title/></head>"), "element-missing", (2, 7), "<title> must come"),
        (book(chapter(), "<head><titel/><author/></head>"), "element-not-allowed", (2, 7), "mean <title>?"),
        (book(chapter("  stray")), "text-not-allowed", (3, 25), "Put it inside <para>"),
        (book(chapter("<para/>\u00a0")), "text-not-allowed", (3, 30), "invisible character U+00A0"),
        (book(chapter("<para><lb>x</lb></para>")), "text-not-allowed", (3, 33), "<lb> must be empty"),
        (
            book(chapter(), "<head><title/><author/><year>'65</year></head>"),
            "invalid-content",
            (2, 30),
            "1865",
        ),
        (book(chapter(attributes="")), "attribute-missing", (3, 1), '@kind. It must be "prose" or "verse"'),
        (book(chapter(attributes='knid="prose"')), "attribute-not-allowed", (3, 10), "Did you mean @kind?"),
        (book(chapter(attributes='kind="Prose"')), "invalid-value", (3, 10), 'Did you mean "prose"?'),
        (book(chapter(attributes='kind="prose" n="0"')), "invalid-value", (3, 23), "at least 1"),
        (
            book(chapter(attributes='n="1" label="a" kind="prose"')),
            "attribute-not-allowed",
            (3, 16),
            "with @n",
        ),
        (
            book(chapter(attributes='kind="prose" size="1 2"')),
            "attribute-not-allowed",
            (3, 23),
            "@x:size (in the namespace urn:x)?",
        ),
        (book(chapter(attributes='kind="prose" x:size="1"')), "invalid-value", (3, 23), "needs 2 values"),
        (book(chapter(attributes='kind="prose" x:size="1 b"')), "invalid-value", (3, 23), '"b" is at fault'),
        (book(chapter(attributes='xml:id="a" kind="prose"') * 2), "duplicate-id", (3, 53), "on line 3"),
        (book(chapter(attributes='next="one" xml:id="One" kind="prose"')), "unknown-id", (3, 10), '"One"?'),
        (book(chapter()).replace(' xmlns="urn:book"', ""), "wrong-root", (1, 1), 'Write xmlns="urn:book"'),
    ],
)
def test_one_mistake_gets_one_message_at_its_place(document, rule, place, words):
    (finding,) = check(BOOK, document)
    assert (finding.rule, (finding.line, finding.column)) == (rule, place)
    assert words in finding.message


def test_every_mistake_is_reported():
    body = chapter("<para><a/><b/></para>", 'kind="x"') + chapter("text", "")
    assert len(check(BOOK, book(body, "<head><title/></head>"))) == 6


def test_a_misplaced_element_is_still_checked_inside():
    rules = [f.rule for f in check(BOOK, book(chapter(chapter(attributes='kind="x"'))))]
    assert rules == ["element-not-allowed", "invalid-value"]


def test_a_comment_does_not_split_a_value():
    assert not check("element a { xsd:date }", "<a>1865-<!-- -->11-<?x?>26</a>")
    assert check("element a { xsd:integer }", "<a>1<!-- -->x</a>")


def test_declarations_of_one_name_decide_what_follows():
    schema = (
        'element r { (element a { "x" }, element b { empty }) | (element a { "y" }, element c { empty }) }'
    )
    checker = validator(schema)
    verdicts = [not check(checker, f"<r><a>{v}</a><{e}/></r>") for v in "xy" for e in "bc"]
    assert verdicts == [True, False, False, True]


def test_a_remembered_qname_is_not_carried_to_another_context():
    checker = validator("element r { element a { attribute q { xsd:QName } }* }")
    assert len(check(checker, '<r><a xmlns:p="urn:p" q="p:x"/><a q="p:x"/></r>')) == 1


def test_errors_are_not_remembered_as_valid():
    checker, document = validator(BOOK), book(chapter("<x/>t", 'n="0" z=""'))
    assert len(first := check(checker, document)) == 5
    assert check(checker, document) == first


def test_each_document_gets_its_own_uris_and_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(validate, "_MAX_REMEMBERED", 30)
    checker = validator("element r { element a { attribute to { xsd:anyURI }, attribute n { text } }* }")
    for round_ in range(3):
        data = "".join(f'<a to="#b" n="{round_}{n}"/>' for n in range(50))
        result = checker.validate(parse(Resource("d", f"<r>{data}</r>".encode()), Resolver()))
        assert ([use.value for use in result.uris], result.findings) == (["#b"], [])
        assert checker.remembered < 60


def test_findings_past_the_limit_are_counted():
    document = parse(Resource("d", b"<r>" + b"<x/>" * 50 + b"</r>"), Resolver())
    result = validator("element r { empty }").validate(document, 10)
    assert (len(result.findings), result.omitted) == (10, 40)


def test_long_lists_and_deep_documents():
    values = "".join(f"<value>v{n}</value>" for n in range(20_000))
    checker = validator(rng(f'<element name="a"><choice>{values}</choice></element>'))
    assert not check(checker, "<a>v19999</a>")
    assert len(check(checker, "<a>w</a>")[0].message) < 300
    assert not check("start = a a = element a { a? }", "<a>" * 999 + "</a>" * 999)
    counted = "start = element r { " + ", ".join(["a?"] * 1000) + " } a = element a { empty }"
    assert [len(check(counted, f"<r>{'<a/>' * n}</r>")) for n in (1000, 1001)] == [0, 1]

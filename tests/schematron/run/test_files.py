import pytest

from schematron.helpers import check, checker, document, messages, pattern, report, show
from support import write
from teilint.resources import Resolver


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("doc('list.xml')/list/@n", "é"),
        ("('list.xml' => doc())/list/@n, doc#1('list.xml')/list/@n", "é é"),
        ("doc('list.xml') is document('./list.xml')", "true"),
        ("doc(base-uri(/)) is /", "true"),
        ("document(/a/@near), document('near.xml', /)", "near near"),
        ("document('list.xml#i')", "item"),
        ("doc(doc('list.xml')/list/@next)", "near"),
        ("count((doc(()), document(()), unparsed-text(())))", "0"),
        (
            "doc-available('list.xml'), doc-available('no.xml'), doc-available('data.json')",
            "true false false",
        ),
        ("string-join(unparsed-text-lines('lines.txt', 'latin1'), '|')", "é||b"),
        ("unparsed-text-available('lines.txt'), unparsed-text-available('data.json')", "false true"),
        ("string-length(unparsed-text('data.json')), json-doc('data.json')?n", "8 1"),
        ("doc(resolve-uri('list.xml'))/*/@n", "é"),
    ],
)
def test_functions_that_read(tmp_path, expression, value):
    write(tmp_path / "é s/list.xml", '<list n="é" next="../d é/near.xml"><i xml:id="i">item</i></list>')
    write(tmp_path / "é s/data.json", '{"n": 1}')
    write(tmp_path / "é s/lines.txt", b"\xe9\r\n\nb\n")
    write(tmp_path / "d é/near.xml", "<n>near</n>")
    rules = checker(show(expression), location=tmp_path / "é s/rules.sch")
    assert messages(rules.check(document('<a near="near.xml"/>', tmp_path / "d é/a.xml"))) == [value]


@pytest.mark.parametrize(
    "rules",
    [
        pattern("a", report("doc('list.xml') = 'yes'")),
        pattern("a[doc('list.xml') = 'yes']", report()),
        """<let name="v" value="doc('list.xml')"/>""" + pattern("a[$v = 'yes']", report()),
        """<xsl:key name="k" match="a[doc('list.xml') = 'yes']" use="1"/>"""
        + pattern("a", report("key('k', 1)")),
    ],
)
def test_each_check_reads_anew_and_is_recorded(tmp_path, rules):
    resolver = Resolver()
    kept = checker(rules, resolver=resolver, location=tmp_path / "rules.sch")
    for content, expected in (("yes", ["hit"]), ("yes", ["hit"]), ("no", [])):
        path = write(tmp_path / "list.xml", f"<list>{content}</list>")
        with resolver.recording() as read:
            assert messages(kept.check(document("<a/>"))) == expected
        assert list(read) == [str(path)]


@pytest.mark.parametrize("call", ["doc", "document", "doc-available", "unparsed-text-available", "json-doc"])
@pytest.mark.parametrize("where", ["test", "context", "variable"])
def test_offline_a_remote_file_leaves_the_rule_unevaluated(server, call, where):
    test = f"deep-equal({call}('{server.url}/a.xml'), /a/@n)"
    rules = {
        "test": pattern("a", report(test)),
        "context": pattern(f"a[{test}]", report()),
        "variable": f'<let name="v" value="{test}"/>' + pattern("a", report("$v")),
    }
    outcome = check(rules[where])
    assert (outcome.findings, server.requests) == ([], [])
    [fault] = outcome.unevaluated
    assert f"{server.url}/a.xml" in fault.message


def test_a_missing_file_is_recorded_and_leaves_the_rule_unevaluated(tmp_path):
    resolver = Resolver()
    with resolver.recording() as read:
        outcome = check(pattern("a", report("doc('no.xml')")), resolver=resolver, location=tmp_path / "r.sch")
    assert "no.xml" in outcome.unevaluated[0].message
    assert read == {str(tmp_path / "no.xml"): None}


def test_a_file_missed_by_a_key_is_not_passed_over(tmp_path):
    rules = """<xsl:key name="k" match="a[doc('no.xml')]" use="1"/>""" + pattern("a", report("key('k', 1)"))
    outcome = check(rules + pattern("a", report()), location=tmp_path / "rules.sch")
    assert len(outcome.findings) == 1
    assert "no.xml" in outcome.unevaluated[0].message


def test_urls_are_mapped_or_downloaded(server, tmp_path, monkeypatch):
    monkeypatch.delenv("TEILINT_OFFLINE")
    resolver = Resolver(mappings={f"{server.url}/mapped.xml": str(write(tmp_path / "m.xml", "<a>local</a>"))})
    rules = show(f"doc('{server.url}/mapped.xml'), doc('{server.url}/a.xml')")
    assert messages(check(rules, resolver=resolver)) == ["local CANARY"]
    assert server.requests == ["/a.xml"]


def test_subordinate_documents(tmp_path):
    other = write(tmp_path / "other.xml", "<o>\n<b/></o>")
    rules = checker(f'<pattern documents="//@ref"><rule context="b">{report()}</rule></pattern>')
    outcome = rules.check(document('<a ref="other.xml"><b/></a>', tmp_path / "a.xml"))
    assert [(finding.file, finding.line) for finding in outcome.findings] == [(str(other), 2)]
    assert (
        "gone.xml" in rules.check(document('<a ref="gone.xml"/>', tmp_path / "a.xml")).unevaluated[0].message
    )


def test_document_uri_is_the_address_of_a_file_and_of_nothing_else(tmp_path):
    other = write(tmp_path / "é #/other.xml", '<o xml:base="elsewhere/"/>')
    values = "document-uri($d), $d/document-uri(), for-each($d, document-uri#1), base-uri($d)"
    nothing = "count((document-uri($d/*), document-uri(parse-xml('<a/>')), document-uri(())))"
    rules = show(f"let $d := doc('other.xml') return ({values}, {nothing})")
    assert messages(check(rules, location=other.with_name("r.sch"))) == [f"{other.as_uri()} " * 4 + "0"]


@pytest.mark.parametrize("call", ["doc-available", "unparsed-text-available"])
def test_what_can_never_be_a_document_is_not_available(tmp_path, call):
    never = [
        "psn:abc",
        "urn:isbn:1",
        "mailto:a",
        "folder",
        "folder/",
        "http://[",
        "http:///a",
        "%00",
        "a" * 300,
    ]
    (tmp_path / "folder").mkdir()
    resolver = Resolver(offline=True)
    rules = checker(pattern("b", report(f"not({call}(@at))")), resolver=resolver, location=tmp_path / "r.sch")
    with resolver.recording() as read:
        outcome = rules.check(document("<a>" + "".join(f'<b at="{each}"/>' for each in never) + "</a>"))
    assert len(messages(outcome)) == len(never)
    assert resolver.still_holds(read)


def test_a_private_address_that_is_mapped_is_available(tmp_path):
    resolver = Resolver(mappings={"psn:abc": str(write(tmp_path / "a.xml", "<a/>"))})
    assert messages(check(show("doc-available('psn:abc')"), resolver=resolver)) == ["true"]


def test_an_archive_that_others_can_open_leaves_no_verdict():
    assert len(check(show("doc-available('jar:file:a.zip!/a.xml')")).unevaluated) == 1

"""An error that may exist only because something could not be applied gives no verdict."""

from pathlib import Path

import pytest

from support import odd, schematron, tei, write
from teilint import check

REMOTE_DTD = '<!DOCTYPE a SYSTEM "https://example.invalid/a.dtd">'
GRAMMAR = 'default namespace = "urn:a" element a { attribute n { text }, element b { empty }* }'


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def checked(text, files=None, **options):
    for name, content in {"a.xml": text, **(files or {})}.items():
        write(Path(name), content)
    (report,) = check("a.xml", **options).files
    return report


def said(report):
    return " ".join([*(each.message for each in report.findings), *report.not_checked, *report.notes])


@pytest.mark.parametrize(
    ("text", "valid"),
    [
        ('<a xmlns="urn:a" n="1"/>', True),
        ('<a xmlns="urn:a"/>', None),
        ('<a n="1"/>', None),
        ('<a xmlns="urn:a" n="1"><x:b/></a>', None),
        ('<a xmlns="urn:a"><c/></a>', False),
    ],
)
def test_a_dtd_that_was_not_read_may_have_defaults(text, valid):
    report = checked(REMOTE_DTD + text, {"g.rnc": GRAMMAR}, schemas=["g.rnc"])
    assert report.valid is valid
    assert "attribute defaults were not applied" in said(report)


def test_no_setting_makes_a_doubt_an_error():
    files = {"g.rnc": GRAMMAR, "teilint.toml": 'schema = "g.rnc"\n[severity]\nattribute-missing = "error"'}
    assert checked(f'{REMOTE_DTD}<a xmlns="urn:a"/>', files).valid is None


@pytest.mark.parametrize(
    "body", ['<assert test="@n">No.</assert>', "<report test=\"idref('x')\">No.</report>"]
)
def test_rules_may_need_that_dtd_too(body):
    assert checked(f"{REMOTE_DTD}<a/>", {"r.sch": schematron(body)}, schemas=["r.sch"]).valid is None


@pytest.mark.parametrize(("apart", "valid"), [("", None), ("</pattern><pattern>", False)])
@pytest.mark.parametrize("context", ["a[no-such()]", "a[doc('https://example.invalid/a')]"])
def test_a_rule_that_could_not_run_may_have_shadowed_the_next(context, apart, valid):
    later = f'</rule>{apart}<rule context="a"><report test="1">Later.</report>'
    rules = schematron(f'<assert test="1">Never.</assert>{later}', context)
    assert checked("<a/>", {"r.sch": rules}, schemas=["r.sch"]).valid is valid


@pytest.mark.parametrize(("body", "valid"), [("<p><hi><note/></hi></p>", None), ("<p><hi/><pp/></p>", False)])
def test_odd_markup_that_was_not_applied_may_have_allowed_it(body, valid):
    parts = '<classes><memberOf key="model.hiLike"/></classes><content><textNode/></content><newThing/>'
    write(
        Path("base.odd"), odd(f'<elementSpec ident="hi" mode="replace" module="core">{parts}</elementSpec>')
    )
    report = checked(tei(body), {"p.odd": odd(source="base.odd")}, odd="p.odd")
    assert report.valid is valid and report.not_checked


def test_an_include_of_another_scheme_is_not_missing():
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="ftp://example.invalid/a.xml"/>'
    assert checked(tei(include), tei_source="starter").valid is None


@pytest.mark.parametrize(
    "body", ["<p>&#1;</p>", '<p n="&#x1F;"/>', '<p xmlns:x=""/>', '<p\x85n="1"/>', "<p/>\u2028<p/>"]
)
def test_what_only_xml_1_1_allows_is_said_to_be_that(body):
    report = checked('<?xml version="1.1"?>' + tei(body), tei_source="starter")
    assert report.valid is None and "XML 1.1" in said(report)
    assert checked('<?xml version="1.0"?>' + tei(body), tei_source="starter").valid is False


@pytest.mark.parametrize("body", ["<p>&#0;</p>", "<p>\x01</p>", "<p>"])
def test_what_no_xml_allows_is_invalid(body):
    assert checked('<?xml version="1.1"?>' + tei(body), tei_source="starter").valid is False


@pytest.mark.parametrize(("content", "valid"), [("<text/>", True), ("", False)])
def test_p4_is_held_to_its_own_dtd(content, valid):
    dtd = {"p4.dtd": "<!ELEMENT TEI.2 (text)><!ELEMENT text EMPTY>"}
    report = checked(f'<!DOCTYPE TEI.2 SYSTEM "p4.dtd"><TEI.2>{content}</TEI.2>', dtd)
    assert (report.valid, report.schemas[0].name) == (valid, "p4.dtd")
    assert "TEI P4" in said(report)

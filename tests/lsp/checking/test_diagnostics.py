import json

import pytest

from lsp.client import CAPABILITIES, Editor, covered
from support import odd, tei, teilint, write

BAD = '<p colour="red">x</p>'
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
DIV = '<div xmlns="http://www.tei-c.org/ns/1.0">\n{}\n</div>'
NO_HI = '<elementSpec ident="hi" mode="delete"/>'
RULES = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<ns prefix="tei" uri="http://www.tei-c.org/ns/1.0"/>
<pattern><rule context="tei:p"><report test="{}">Not here.</report></rule></pattern></schema>"""


def marked(editor, uri, verdict=None):
    """Each diagnostic's rule, and the text under it."""
    return [
        (each["code"], covered(editor.texts[uri], each["range"])) for each in editor.diagnostics(uri, verdict)
    ]


def rules(editor, uri, verdict=None):
    return [each["code"] for each in editor.diagnostics(uri, verdict)]


def as_reported(diagnostics):
    return sorted(
        (
            each["code"],
            each["message"],
            each["range"]["start"]["line"] + 1,
            each["range"]["end"]["character"] + 1,
        )
        for each in diagnostics
    )


def reported(environment, *arguments):
    report = json.loads(teilint(*arguments, "--format", "json", env=environment).stdout)
    findings = report["files"][0]["findings"]
    return sorted((each["rule"], each["message"], each["line"], each["end_column"]) for each in findings)


def test_a_document_has_the_findings_of_check(editor, tmp_path, environment):
    write(tmp_path / "teilint.toml", "")
    body = f'{BAD}\n<p><ref target="#nobody">a</ref>\n<date when="1900" from="1800"/></p>'
    uri = editor.open(path := write(tmp_path / "a.xml", tei(body)))
    found = editor.diagnostics(uri)
    assert len(found) == 3 and as_reported(found) == reported(environment, "check", path)
    assert [each["severity"] for each in found[:2]] == [1, 2]
    status = editor.status(uri)
    assert (status["verdict"], status["schemas"]) == ("invalid", ["tei_all"])
    editor.change(uri, tei("<p/>"))
    assert editor.diagnostics(uri) == [] and editor.status(uri)["verdict"] == "valid"
    assert editor.sent("textDocument/publishDiagnostics")[-1]["version"] == editor.versions[uri]
    assert "checking" in [each["verdict"] for each in editor.sent("teilint/status")]


def test_an_odd_has_the_findings_of_lint(editor, tmp_path, environment):
    path = write(tmp_path / "a.odd", odd('<elementSpec ident="nonesuch" mode="delete"/>'))
    found = editor.diagnostics(uri := editor.open(path))
    assert found and as_reported(found) == reported(environment, "lint", path)
    editor.replace(uri, "</body>", "</body")
    assert editor.diagnostics(uri, "none")[1:] == found


@pytest.mark.parametrize(
    ("ending", "declared"), [("\r\n", "UTF-8"), ("\n", "ISO-8859-1"), ("\r\n", "UTF-16"), ("\r", "gbk")]
)
def test_places_are_right_in_any_encoding(editor, tmp_path, ending, declared):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + tei(f"<p>\u2028é</p>\n<p>𐌰é</p>{BAD}")
    uri = editor.open(
        tmp_path / "a.xml", text.replace("\n", ending).replace("<teiHeader", '<teiHeader a="𐌰"')
    )
    editor.replace(uri, "é</p><p c", "𐌰𐌰</p><p c")
    assert marked(editor, uri) == [
        ("attribute-not-allowed", 'a="𐌰"'),
        ("attribute-not-allowed", 'colour="red"'),
    ]


def test_a_file_in_another_encoding_than_it_declares_is_not_valid(editor, tmp_path):
    text = tei("<p>é</p>")
    uri = editor.open(path := write(tmp_path / "a.xml", text.encode("latin-1")), text)
    assert marked(editor, uri, "invalid") == [("encoding", "é")]
    write(path, text)
    editor.notify("textDocument/didSave", {"textDocument": {"uri": uri}})
    assert editor.diagnostics(uri, "valid") == []


def test_findings_stay_and_move_while_the_text_is_not_well_formed(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei(f'<p>a</p>{BAD}\n<p size="1"/>'))
    assert len(editor.diagnostics(uri)) == 2
    editor.replace(uri, "<p>a", "<p>\n𐌰<hi")
    assert [text for _, text in marked(editor, uri)[1:]] == ['colour="red"', 'size="1"']
    editor.change(uri, editor.texts[uri].replace("<text>", "\n\n<text>").replace(' size="1"', ""))
    assert [text for _, text in marked(editor, uri)[1:]] == ['colour="red"']
    editor.replace(uri, "<hi", "")
    assert marked(editor, uri) == [("attribute-not-allowed", 'colour="red"')]


def test_an_unsaved_odd_governs_the_open_documents(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'odd = "a.odd"')
    schema = editor.open(write(tmp_path / "a.odd", odd("<!--here-->")))
    uri = editor.open(tmp_path / "a.xml", tei("<p><hi/></p>"))
    assert editor.diagnostics(uri) == []
    editor.replace(schema, "<!--here-->", NO_HI)
    assert marked(editor, uri, "invalid") == [("element-not-allowed", "<hi/>")]
    editor.replace(schema, NO_HI, "<")
    assert rules(editor, uri, "none") == ["not-checked", "element-not-allowed"]
    assert editor.published[uri][0]["relatedInformation"][0]["location"]["uri"] == schema
    editor.close(schema)
    assert editor.diagnostics(uri, "valid") == []
    editor.until(lambda: editor.published[schema] == [])


def test_changes_on_disk_are_followed(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei('<p><hi><ref target="b.xml"/></hi></p>'))
    assert rules(editor, uri) == ["broken-link"]
    write(tmp_path / "b.xml", tei("<p/>"))
    editor.until(lambda: editor.published[uri] == [])
    write(tmp_path / "teilint.toml", 'odd = "a.odd"')
    assert rules(editor, uri, "none") == ["not-checked"]
    assert "a.odd" in editor.published[uri][0]["message"] and editor.published[uri][0]["severity"] == 1
    write(tmp_path / "a.odd", odd(NO_HI))
    assert rules(editor, uri, "invalid") == ["element-not-allowed"]
    write(tmp_path / "teilint.toml", "odd = ")
    assert "not valid TOML" in editor.diagnostics(uri, "none")[0]["message"]
    write(tmp_path / "teilint.toml", "")
    assert editor.diagnostics(uri, "valid") == []


def test_an_unsaved_text_counts_where_it_is_linked(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'shared_ids = ["lists/*.xml"]')
    write(tmp_path / "lists/places.xml", tei("<p/>"))
    uri = editor.open(tmp_path / "a.xml", tei('<p><ref target="#ada"/></p>'))
    assert rules(editor, uri) == ["dangling-pointer"]
    other = editor.open(tmp_path / "lists/people.xml", tei('<p xml:id="ada"/>'))
    editor.until(lambda: editor.published[uri] == [])
    editor.replace(other, "ada", "eve")
    editor.until(lambda: editor.published[uri])


def test_a_fragment_is_checked_as_part_of_its_document(editor, tmp_path):
    write(tmp_path / "teilint.toml", "")
    write(tmp_path / "book.xml", tei(f'<div xml:id="first"><p/></div>{INCLUDE.format("parts/one.xml")}'))
    write(tmp_path / "parts/one.xml", DIV.format(INCLUDE.format("two.xml")))
    uri = editor.open(write(tmp_path / "parts/two.xml", DIV.format('<p><ref target="#first"/></p>')))
    assert editor.diagnostics(uri) == [] and "book.xml" in editor.status(uri, "valid")["detail"]
    sent = editor.sent("textDocument/publishDiagnostics")
    assert [each["diagnostics"] for each in sent if each["uri"] == uri] == [[]]
    editor.replace(uri, "<p>", '<p xml:id="first">')
    assert marked(editor, uri) == [("duplicate-id", 'xml:id="first"')]
    book = editor.open(tmp_path / "book.xml")
    assert rules(editor, book) == ["errors-elsewhere"]
    editor.replace(book, "</div>", "")
    editor.until(lambda: "not-checked" in rules(editor, uri))
    assert rules(editor, uri) == ["not-checked", "duplicate-id"]
    editor.change(book, tei("<p/>"))
    editor.until(lambda: rules(editor, uri) == ["wrong-root"])


def test_an_entity_is_a_fragment_even_if_it_is_excluded(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'exclude = ["parts/"]')
    doctype = '<!DOCTYPE TEI [<!ENTITY one SYSTEM "parts/one.xml"><!ENTITY me "Ada">]>'
    write(tmp_path / "book.xml", doctype + tei("&one;"))
    uri = editor.open(write(tmp_path / "parts/one.xml", f"<p>&me;</p>{BAD}"))
    assert marked(editor, uri) == [("attribute-not-allowed", 'colour="red"')]
    stray = editor.open(tmp_path / "parts/stray.xml", tei(BAD))
    assert [(each["code"], each["severity"]) for each in editor.diagnostics(stray, "skipped")] == [
        ("not-checked", 3)
    ]


def test_a_part_that_the_schema_would_take_alone_is_a_fragment_too(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'odd = "a.odd"')
    write(tmp_path / "a.odd", odd().replace('start="TEI"', 'start="TEI div"'))
    write(tmp_path / "book.xml", tei(f'<p xml:id="first"/>{INCLUDE.format("one.xml")}'))
    text = DIV.format('<p><ref target="#first">é</ref></p>')
    uri = editor.open(write(tmp_path / "one.xml", text.encode("latin-1")), text)
    assert marked(editor, uri, "invalid") == [("encoding", "é")]
    write(tmp_path / "one.xml", text)
    editor.notify("textDocument/didSave", {"textDocument": {"uri": uri}})
    assert editor.diagnostics(uri, "valid") == []


def test_a_part_with_a_schema_of_its_own_is_held_to_both(editor, tmp_path):
    write(tmp_path / "part.odd", odd(NO_HI).replace('start="TEI"', 'start="div"'))
    write(tmp_path / "book.xml", tei(f'<p xml:id="first"/>{INCLUDE.format("one.xml")}'))
    text = '<?xml-model href="part.odd"?>' + DIV.format('<p xml:id="first"><hi/></p>')
    uri = editor.open(write(tmp_path / "one.xml", text))
    assert sorted(rules(editor, uri)) == ["duplicate-id", "element-not-allowed"]
    editor.replace(uri, "first", "second")
    assert rules(editor, uri, "invalid") == ["element-not-allowed"]


def test_a_fragment_is_adopted_by_a_new_document(editor, tmp_path):
    uri = editor.open(write(tmp_path / "one.xml", DIV.format("<p/>")))
    assert rules(editor, uri) == ["wrong-root"]
    editor.open(tmp_path / "book.xml", tei(INCLUDE.format("one.xml")))
    assert editor.diagnostics(uri, "valid") == []


def test_findings_in_a_closed_part_are_shown_while_its_document_is_open(editor, tmp_path):
    part = write(tmp_path / "one é.xml", DIV.format(BAD)).as_uri()
    uri = editor.open(tmp_path / "book.xml", tei(INCLUDE.format("one%20é.xml")))
    assert editor.diagnostics(uri, "invalid")[0]["relatedInformation"][0]["location"]["uri"] == part
    assert [each["range"]["start"] for each in editor.published[part]] == [{"line": 1, "character": 3}]
    editor.close(uri)
    editor.until(lambda: editor.published[part] == editor.published[uri] == [])


def test_a_document_in_a_corpus_has_the_findings_of_both(editor, tmp_path):
    write(tmp_path / "b.xml", tei('<p xml:id="twice"/>'))
    header = tei("").partition("<text>")[0].replace("<TEI", "<teiCorpus")
    write(tmp_path / "all.xml", f"{header}{INCLUDE.format('b.xml')}{INCLUDE.format('a.xml')}</teiCorpus>")
    uri = editor.open(write(tmp_path / "a.xml", tei(f'{BAD}<p xml:id="twice"/>')))
    editor.until(lambda: len(editor.published.get(uri, ())) > 1)
    assert rules(editor, uri) == ["attribute-not-allowed", "duplicate-id"]


def test_a_part_of_an_odd_is_linted_with_it(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'odd = "a.odd"')
    write(tmp_path / "a.odd", odd('<specGrpRef target="more.odd#more"/>'))
    group = '<specGrp xml:id="more"><elementSpec ident="nonesuch" mode="delete"/></specGrp>'
    uri = editor.open(write(tmp_path / "more.odd", tei(group)))
    assert rules(editor, uri) == ["delete-of-absent"]


@pytest.mark.parametrize(
    ("name", "text"),
    [("pom.xml", "<project><oops></project>"), ("rules.sch", RULES), ("notes.txt", "Not XML.")],
)
def test_other_files_are_left_alone(editor, tmp_path, name, text):
    assert editor.diagnostics(editor.open(tmp_path / name, text), "skipped") == []


def test_unsaved_rules_are_run_and_their_faults_are_shown_in_them(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'schema = "a.sch"')
    schema = editor.open(write(tmp_path / "a.sch", RULES.format("@n")))
    uri = editor.open(tmp_path / "a.xml", tei('<p rend="a"/>'))
    assert editor.diagnostics(uri) == []
    editor.replace(schema, "@n", "@rend")
    assert [each["message"] for each in editor.diagnostics(uri, "invalid")] == ["Not here."]
    editor.replace(schema, "@rend", "@rend[")
    assert rules(editor, uri, "none") == ["not-checked"]
    assert editor.until(lambda: editor.published[schema])[0]["range"]["start"]["line"] == 2


def test_a_text_is_seen_through_a_link(editor, tmp_path):
    write(tmp_path / "teilint.toml", "")
    write(tmp_path / "real/one.xml", DIV.format("<p/>"))
    try:
        (tmp_path / "link").symlink_to(tmp_path / "real", target_is_directory=True)
    except OSError:
        pytest.skip("this system allows no links")
    write(tmp_path / "book.xml", tei(INCLUDE.format("link/one.xml")))
    assert rules(editor, editor.open(tmp_path / "real/one.xml", DIV.format(BAD))) == ["attribute-not-allowed"]


def test_uris_are_kept_as_they_are_spelt_and_hide_no_file(editor, tmp_path):
    path = write(tmp_path / "a-b.xml", tei("<p/>"))
    spelt = editor.open(path.as_uri().replace("a-b", "a%2db"), tei("<p/>"))
    for uri in ("untitled:Untitled-1", path.as_uri().replace("file:", "git:") + "?%7B%7D"):
        assert rules(editor, editor.open(uri, tei(BAD))) == ["attribute-not-allowed"]
    assert editor.diagnostics(spelt) == [] and path.as_uri() not in editor.published


def test_findings_past_the_limit_are_counted(editor, tmp_path):
    write(tmp_path / "teilint.toml", "[limits]\nmax_findings = 1")
    found = editor.diagnostics(editor.open(tmp_path / "a.xml", tei(BAD * 3)))
    assert [each["code"] for each in found] == ["too-many-findings", "attribute-not-allowed"]
    assert "2 more" in found[0]["message"]


def test_an_entity_outside_the_project_is_not_read(editor, tmp_path):
    write(tmp_path / "secret.txt", "<secret/>")
    write(tmp_path / "inner/teilint.toml", "")
    text = '<!DOCTYPE TEI [<!ENTITY s SYSTEM "../secret.txt">]>' + tei("<p>&s;</p>")
    assert rules(editor, editor.open(tmp_path / "inner/a.xml", text), "none") == ["not-checked"]


def test_flags_a_baseline_and_utf_8_positions(tmp_path, environment):
    path = write(tmp_path / "a.xml", tei(BAD))
    teilint(
        "check", "a.xml", "--write-baseline", "old.json", "--no-schematron", env=environment, cwd=tmp_path
    )
    flags = ("--stdio", "--baseline", "old.json", "--no-schematron", "--ignore", "dangling-pointer")
    capabilities = {**CAPABILITIES, "general": {"positionEncodings": ["utf-8", "utf-16"]}}
    with Editor(*flags, capabilities=capabilities, env=environment, cwd=tmp_path) as editor:
        assert editor.capabilities["positionEncoding"] == "utf-8"
        uri = editor.open(path, tei(f'{BAD}\n<p>é𐌰<ref size="1" target="#nobody"/></p>'))
        assert [each["range"]["start"] for each in editor.diagnostics(uri)] == [{"line": 2, "character": 14}]
        assert "old.json" in editor.status(uri)["detail"]
        write(tmp_path / "old.json", "<<<<<<<")
        assert "merge conflict" in editor.diagnostics(uri, "none")[0]["message"]

from lsp.client import Editor, edited, edits_by_uri, position
from support import odd, tei, teilint, write

SLIPS = "<p>𐌰 <persname>Ada</persname></p>\n<p>R & D <Hi>x</Hi></p>"
MENDED = "<p>𐌰 <persName>Ada</persName></p>\n<p>R &amp; D <hi>x</hi></p>"
ALL = "Fix all that are safe"


def actions(editor, uri, words="<", only=("quickfix",)):
    at = position(editor.texts[uri], editor.texts[uri].index(words))
    asked = {"range": {"start": at, "end": at}, "context": {"diagnostics": [], "only": only}}
    return editor.request("textDocument/codeAction", {"textDocument": {"uri": uri}, **asked})


def after(editor, uri, action):
    edits = edits_by_uri(action["edit"])
    assert list(edits) == [uri]
    return edited(editor.texts[uri], edits[uri])


def test_a_finding_offers_its_fix_for_the_text_as_it_is_now(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei("<p>𐌰 <Hi>x\r\n</Hi></p>"))
    editor.diagnostics(uri)
    editor.replace(uri, "𐌰", "𐌰\n𐌰")
    (action,) = actions(editor, uri, "Hi>")
    assert after(editor, uri, action) == tei("<p>𐌰\n𐌰 <hi>x\r\n</hi></p>")
    assert action["isPreferred"] and action["diagnostics"] == editor.diagnostics(uri)
    assert action["edit"]["documentChanges"][0]["textDocument"]["version"] == editor.versions[uri]
    assert actions(editor, uri, "<body") == []
    editor.replace(uri, "</p>", "</p")
    assert actions(editor, uri, "Hi>") == []


def test_fix_all_does_what_check_does_and_writes_nothing(editor, tmp_path, environment):
    text = '<?xml version="1.0" encoding="UTF-16"?>\r\n' + tei(SLIPS).replace("\n", "\r\n")
    path = write(tmp_path / "a.xml", text.encode("utf-16"))
    uri = editor.open(path, text)
    (action,) = actions(editor, uri, only=["source.fixAll"])
    assert (action["title"], path.read_bytes()) == (ALL, text.encode("utf-16"))
    assert MENDED in after(editor, uri, action).replace("\r\n", "\n")
    teilint("check", "--fix", path, env=environment)
    assert after(editor, uri, action) == path.read_bytes().decode("utf-16")


def test_fix_all_leaves_unsafe_fixes_and_other_files(editor, tmp_path):
    include = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="one.xml"/>'
    write(tmp_path / "book.xml", tei(f"<p><Hi/></p>{include}"))
    text = '<p xmlns="http://www.tei-c.org/ns/1.0"><Hi/><Date/><dates/></p>'
    uri = editor.open(write(tmp_path / "one.xml", text))
    own, every = actions(editor, uri, "Hi/")
    assert after(editor, uri, own) == text.replace("Hi", "hi")
    assert after(editor, uri, every) == text.replace("Hi", "hi").replace("Date", "date")
    assert [each["isPreferred"] for each in actions(editor, uri, "dates")] == [False]


def test_nothing_is_offered_for_a_valid_text(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei("<p/>"))
    assert actions(editor, uri, only=["quickfix", "source"]) == []


def test_fix_all_mends_an_odd(editor, tmp_path):
    text = odd('<elementspec ident="hi" mode="delete"/>\n<elementSpec ident="q" Mode="delete"/>')
    uri = editor.open(tmp_path / "a.odd", text)
    (action,) = actions(editor, uri, only=["source.fixAll"])
    assert after(editor, uri, action) == text.replace("elementspec", "elementSpec").replace("Mode", "mode")


def test_fix_all_is_worked_out_when_it_is_chosen(environment):
    capabilities = {"textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}}
    with Editor("--no-schematron", capabilities=capabilities, env=environment) as editor:
        uri = editor.open("untitled:Untitled-1", tei(SLIPS))
        (action,) = [each for each in actions(editor, uri, only=None) if each["title"] == ALL]
        assert "edit" not in action
        resolved = editor.request("codeAction/resolve", action)
        assert "changes" in resolved["edit"] and after(editor, uri, resolved) == tei(MENDED)
